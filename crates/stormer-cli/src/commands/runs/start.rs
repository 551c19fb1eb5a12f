//! `run`: starts, continues or extends a run.
//!
//! The request is checked in full before the file is made or its plan is changed.

use std::path::{Path, PathBuf};

use clap::Args;
use stormer_count::{COUNT_LIMIT, Plan, Resources, Stage, estimate};
use stormer_runfile::{Run, RunFile, Shard};

use super::messages::{resume_command, shell_word, span};
use super::resume::{Sitting, open};
use super::stop::Stop;
use super::{dry_run, read};
use crate::args::{Cut, Number, Options, range};
use crate::commands::note_raised_cut;
use crate::error::{Error, Result};
use crate::output::note;

/// Start, continue or extend a checkpointed run, then print its table
///
/// Every finished task is saved in FILE, so the run survives a kill or a power cut. The same
/// command continues it, and a larger --to extends it.
#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The run file; it is made if it does not exist
    file: PathBuf,
    /// The last n, at most 10^14
    #[arg(long, value_name = "TO")]
    to: Number,
    /// The first n [default: what FILE says, or 1]
    #[arg(long, value_name = "FROM")]
    from: Option<Number>,
    /// Do only share I, from 1, of N; `merge` joins the shares
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<Shard>,
    #[command(flatten)]
    cut: Cut,
    /// Print the plan with its core-hours, memory and file size, and change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    sitting: Sitting,
}

fn parse_shard(text: &str) -> std::result::Result<Shard, String> {
    let (index, count) = text.split_once('/').ok_or("expected I/N, such as 3/64")?;
    let [index, count] = [index, count].map(|part| {
        let number = part.parse::<Number>().map_err(|fault| fault.to_string());
        number.map(|number| number.at_most("--shard", u32::MAX).unwrap_or(u32::MAX))
    });
    Shard::new(index?, count?).map_err(|error| error.to_string())
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<()> {
    let (path, sitting) = (&arguments.file, &arguments.sitting);
    let (first, last) = range(arguments.from.as_ref(), &arguments.to, COUNT_LIMIT)?.into_inner();
    let request = Request {
        path,
        first: arguments.from.as_ref().map(|_| first),
        last,
        cut: arguments.cut.get()?,
        shard: arguments.shard,
        resources: options.resources()?,
    };
    // An empty file holds nothing to lose: it may come from mktemp.
    let exists = path.metadata().is_ok_and(|m| !m.is_file() || m.len() > 0);
    if arguments.dry_run {
        let known = exists.then(|| read(path)).transpose()?;
        let run = request.apply(known.as_ref().map(|snapshot| &snapshot.run))?;
        sitting.table.check(&run.stages())?;
        return dry_run::print(&run, &request.resources);
    }

    let stop = Stop::arm(sitting.time_limit)?;
    let known = exists.then(|| open(path)).transpose()?;
    let run = request.apply(known.as_ref().map(RunFile::run))?;
    sitting.table.check(&run.stages())?;
    estimate(&run.stages(), &run.todo(), &request.resources)?;
    let file = match known {
        Some(mut file) => file.replan(run).map(|()| file)?,
        None => RunFile::create(path, run)?,
    };
    sitting.finish(path, file, &request.resources, &stop, options.quiet)
}

struct Request<'a> {
    path: &'a Path,
    first: Option<u64>,
    last: u64,
    cut: Option<u64>,
    shard: Option<Shard>,
    resources: Resources,
}

impl Request<'_> {
    /// The run that is asked for, with the work of the one that is `known` from the file.
    fn apply(&self, known: Option<&Run>) -> Result<Run> {
        let first = match known {
            Some(known) => self.check_range(known)?,
            None => self.first.unwrap_or(1),
        };
        // Shards must plan alike on every machine.
        let resources = Some(&self.resources).filter(|_| self.shard.is_none());
        let plan = Plan::new(first..=self.last, self.cut, resources)?;
        let run = match (known, self.shard) {
            (None, None) => Run::new(&plan)?,
            (None, Some(shard)) => Run::sharded(&plan, shard)?,
            (Some(known), None) => known.extended(self.last, self.cut, &self.resources)?,
            (Some(known), Some(_)) if self.cut.is_some() && known.stages() != plan.stages() => {
                return Err(self.conflict("is a shard with another cut, which all shards share"));
            }
            (Some(known), Some(_)) => known.clone(),
        };
        note_raised_cut(&plan);
        let cuts = |stages: &[Stage]| stages.last().map(|stage| stage.cut());
        if self.cut.is_some() && cuts(&run.stages()) != cuts(plan.stages()) {
            note("note: stages that have begun keep their cuts");
        }
        Ok(run)
    }

    /// Refuses what cannot continue `known`, and returns its first n.
    fn check_range(&self, known: &Run) -> Result<u64> {
        let (first, last) = known.range().into_inner();
        let holds = span(&known.range());
        let conflict = match (known.shard(), self.shard) {
            (Some(ours), Some(asked)) if ours != asked => format!("is shard {ours}, not {asked}"),
            (Some(ours), None) => format!("is shard {ours}, and --shard is missing"),
            (None, Some(_)) => "is a whole run, not a shard".to_owned(),
            _ if self.first.is_some_and(|asked| asked != first) => {
                format!("is a run of n = {holds}, and --from cannot change")
            }
            (Some(_), _) if self.last != last => {
                format!("is a shard of n = {holds}, and --to cannot change before a merge")
            }
            _ if self.last < last => format!(
                "is a run of n = {holds}, and --to cannot shrink (`stormer table --run {}` prints \
                 its rows)",
                shell_word(self.path)
            ),
            _ => return Ok(first),
        };
        Err(self.conflict(&conflict))
    }

    fn conflict(&self, cause: &str) -> Error {
        let (name, resume) = (self.path.display(), resume_command(self.path));
        Error::usage(format!(
            "{name} {cause}; choose another file, or continue with: {resume}"
        ))
    }
}
