//! Starting, continuing and extending a run.
//!
//! A request is checked in full before the file is made or its plan is changed.

use std::ops::{RangeBounds, RangeInclusive};
use std::path::{Path, PathBuf};
use std::time::Duration;

use stormer_count::{Backend, COUNT_LIMIT, Column, Cpu, Job, Plan, Question, Stage};
use stormer_integer::Quadratic;
use stormer_runfile::{Fault, Run as Saved, RunFile, Shard, Snapshot};
use stormer_sieve::factor::Kind;

use super::counts::{block_ends, check_column, modulus};
use super::estimate::Estimate;
use super::limit::Limit;
use super::status::{Status, damage};
use crate::error::{Argument, Error, Result};
use crate::machine::default_memory;
use crate::note::Note;
use crate::options::Options;
use crate::range::Ends;
use crate::stats::check_modulus;
use crate::subject::Subject;
use crate::table::Rows;
use crate::text::{format_number, format_ranges};

/// A count that saves its work in a file as it goes, and so survives a kill or a power cut. It
/// counts the primes too.
///
/// This value only says what is wanted. [`work`](Self::work) does it.
#[derive(Clone, Debug)]
#[must_use = "nothing is done before `work` is called"]
pub struct Run {
    path: PathBuf,
    /// `None` to take the range and the shard from the file.
    range: Option<Ends>,
    shard: Option<Shard>,
    /// `None` for the file's, or n²+1.
    poly: Option<Quadratic>,
    /// Whether statistics are asked for, and with which modulus.
    stats: Option<Option<u16>>,
    gaps: bool,
    rows: Rows,
    kind: Kind,
    time_limit: Option<Duration>,
}

impl Run {
    /// The run of `range` in the file at `path`, which is made if it does not exist.
    ///
    /// If it does, its run is continued, and a later end extends it. The start cannot change, and
    /// one that is left open, as in `..=n`, is the file's. The limit is [`COUNT_LIMIT`].
    pub fn new(path: impl AsRef<Path>, range: impl RangeBounds<u64>) -> Self {
        Self {
            range: Some(Ends::of(range)),
            ..Self::resume(path)
        }
    }

    /// Whatever run or shard the file at `path` holds.
    pub fn resume(path: impl AsRef<Path>) -> Self {
        Self {
            path: path.as_ref().to_owned(),
            range: None,
            shard: None,
            poly: None,
            stats: None,
            gaps: false,
            rows: Rows::default(),
            kind: Kind::Stormer,
            time_limit: None,
        }
    }

    /// Does only one share of the work. [`merge`](super::merge) joins the shares.
    pub fn shard(mut self, shard: Shard) -> Self {
        self.shard = Some(shard);
        self
    }

    /// Counts the values of `poly`. The default is the polynomial of the file, or n²+1 for a new
    /// one. A file's cannot change.
    pub fn poly(mut self, poly: Quadratic) -> Self {
        self.poly = Some(poly);
        self
    }

    /// Keeps all that [`Status::stats`] can give, by residue too if there is a `modulus`. That takes
    /// several times as long, and makes the blocks longer. A file that has statistics goes on with
    /// its own, and one that has none cannot gain them.
    pub fn stats(mut self, modulus: Option<u16>) -> Self {
        self.stats = Some(modulus);
        self
    }

    /// Makes it a run of the primes and their gaps, for [`Status::gaps`]. It counts nothing else, and
    /// has no cut. A file stays the kind of run that it is.
    pub fn gaps(mut self) -> Self {
        self.gaps = true;
        self
    }

    /// Refuses the run, before any work, unless it will give a whole table of this kind of n.
    pub fn require_kind(mut self, kind: Kind) -> Self {
        self.kind = kind;
        self
    }

    /// Refuses the run, before any work, unless its table can have these rows.
    pub fn require_rows(mut self, rows: Rows) -> Self {
        self.rows = rows;
        self
    }

    /// Plans the work so that [`work`](Self::work) has saved it and returned within this time, with
    /// [`ErrorKind::Stopped`](crate::ErrorKind::Stopped). A time in which nothing can be saved is
    /// refused, with the least that would do.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Does all that is left, with the file locked against other writers, and returns the status
    /// at the end. Damage in the file is healed, with a [`Note`].
    ///
    /// Progress is the share of the whole run, and its first report is the share saved earlier.
    ///
    /// # Errors
    /// If the request does not fit the file, which is then left as it was: see [`Error::argument`].
    /// After any error, and after a stop, the same call goes on from the last finished task.
    pub fn work(&self, options: &Options) -> Result<Status> {
        let limit = self.time_limit.and_then(Limit::start);
        let cpu = Cpu {
            sitting: self.time_limit.or(Some(Duration::MAX)),
            ..Cpu::new(options.resources()?)
        };
        let backend = &*options.backend_with(cpu)?;
        let known = self.existing()?.map(RunFile::open).transpose()?;
        if let Some(file) = &known {
            options.note(damage(&self.path, file.healed_bytes()));
        }
        let saved = self.plan(known.as_ref().map(RunFile::run), backend, options)?;
        let todo = saved.todo();
        if !todo.is_empty() {
            let stages = saved.stages();
            let job = Job::new(&stages, &todo);
            backend.estimate(job)?;
            options.note_idle_device(job.by_stage().map(|(stage, _)| stage));
            if known.is_some() && saved.shard().is_none() {
                // It prices plans that are not run. If they do not fit, that only spares the note.
                let _ = options.note_slow_cut(job, backend);
            }
            limit.map_or(Ok(()), |limit| limit.check(job, backend, options))?;
        }
        let mut file = match known {
            Some(mut file) => file.replan(saved).map(|()| file)?,
            None => RunFile::create(&self.path, saved).map_err(lost_race)?,
        };
        options.report(file.run().share_done());
        match options
            .watch(|progress| file.work(backend, limit.map(|limit| limit.deadline), progress))
        {
            // A stop that comes with the last task has stopped nothing.
            Err(error) if error.is_stopped() && file.run().todo().is_empty() => {}
            Err(error) if error.is_stopped() && file.run().todo() == todo => {
                options.check_stop()?;
                return Err(limit.map_or(error.into(), Limit::wasted));
            }
            outcome => outcome?,
        }
        Ok(Status::of(&self.path, file.run().clone().into()))
    }

    /// What [`work`](Self::work) would take with these options, in as many calls as its time limit
    /// needs. Nothing is changed or locked.
    pub fn estimate(&self, options: &Options) -> Result<Estimate> {
        // The plan is for the memory that was given, and the trial for what is here.
        let (resources, free_memory) = (options.given_resources()?, default_memory());
        let backend = &*options.backend_with(Cpu {
            resources,
            free_memory,
            sitting: self.time_limit.or(Some(Duration::MAX)),
        })?;
        let known = self.existing()?.map(Snapshot::read).transpose()?;
        if let Some(snapshot) = &known {
            options.note(damage(&self.path, snapshot.damaged_bytes));
        }
        let saved = self.plan(known.as_ref().map(|s| &s.run), backend, options)?;
        let (stages, todo) = (saved.stages(), saved.todo());
        if let Some(limit) = self.time_limit.and_then(Limit::start)
            && !todo.is_empty()
        {
            limit.check(Job::new(&stages, &todo), backend, options)?;
        }
        Estimate::new(saved, backend, resources.threads, options)
    }

    /// The file to go on from, if there is one. A bad range is refused before any file is touched.
    fn existing(&self) -> Result<Option<&Path>> {
        let Some(range) = self.range else {
            return Ok(Some(&self.path));
        };
        range.filled_within(COUNT_LIMIT)?;
        // An empty file holds nothing to lose: it may come from mktemp.
        let is_there = |path: &&Path| path.metadata().is_ok_and(|m| !m.is_file() || m.len() > 0);
        Ok(Some(&*self.path).filter(is_there))
    }

    /// The run that is asked for, with the work of the one that is `known` from the file.
    fn plan(
        &self,
        known: Option<&Saved>,
        backend: &dyn Backend,
        options: &Options,
    ) -> Result<Saved> {
        if options.double_check {
            return Err(Error::usage(
                "a run has no double check: verify it when it is done",
            ));
        }
        let (range, shard) = match (self.range, known) {
            (Some(range), _) => {
                let poly = self.poly.or(known.map(Saved::poly)).unwrap_or_default();
                (range.without_zero(poly)?.within(COUNT_LIMIT)?, self.shard)
            }
            (None, Some(known)) => (known.range(), self.shard.or(known.shard())),
            (None, None) => unreachable!("a resumed run has read its file"),
        };
        let (mut first, last) = range.into_inner();
        if let Some(known) = known {
            self.check_fit(known, last, shard)?;
            first = *known.range().start();
        }
        let saved = match known {
            Some(known) if known.range() == (first..=last) && options.cut.is_none() => {
                known.clone()
            }
            _ => self.plan_anew(known, first..=last, shard, backend, options)?,
        };
        self.rows.check_edges(first, &block_ends(&saved))?;
        let subject = Subject::of_table(saved.poly(), self.kind)?;
        if !saved.has_gaps() {
            check_column(&self.path, &saved, subject.column(), &saved.range())?;
        } else if self.stats.is_some() || options.cut.is_some() {
            return Err(Error::usage("a run of gaps has no statistics and no cut"));
        }
        Ok(saved)
    }

    /// The same, where there is no file yet, or its end or its cut is to change.
    fn plan_anew(
        &self,
        known: Option<&Saved>,
        range: RangeInclusive<u64>,
        shard: Option<Shard>,
        backend: &dyn Backend,
        options: &Options,
    ) -> Result<Saved> {
        let (last, cut) = (*range.end(), options.cut);
        let question = self.question(known)?;
        // Shards must plan alike on every machine.
        let machine = Some(backend).filter(|_| shard.is_none());
        let plan = Plan::new(&question, range, None, cut, machine)?;
        let cuts = |stages: &[Stage]| stages.iter().map(Stage::cut).collect::<Vec<_>>();
        let saved = match (known, shard) {
            (None, None) => Saved::new(&plan)?,
            (None, Some(shard)) => Saved::sharded(&plan, shard)?,
            (Some(known), None) => known.extended(&question, last, cut, backend)?,
            (Some(known), Some(_)) if cuts(&known.stages()) == cuts(plan.stages()) => known.clone(),
            (Some(_), Some(_)) => {
                let cause = "is a shard with another cut, which all shards share";
                return Err(self.refuse(Argument::Cut, cause));
            }
        };
        options.note(plan.raised_cut().map(Note::CutRaised));
        if cut.is_some() && cuts(&saved.stages()).last() != cuts(plan.stages()).last() {
            options.note(Note::CutsKept);
        }
        Ok(saved)
    }

    /// What new stages ask.
    fn question(&self, known: Option<&Saved>) -> Result<Question> {
        let poly = self.poly.unwrap_or_default();
        let last = known.and_then(|run| Some(run.stages().pop()?.question().clone()));
        Ok(match (last, self.stats) {
            (Some(last), _) if last.is_statistics() || last.has_gaps() => last,
            (Some(last), _) => Question::new(last.poly()),
            (None, _) if self.gaps => Question::gaps(poly),
            (None, Some(modulus)) => {
                Question::statistics(poly, true, modulus.map(check_modulus).transpose()?)
            }
            (None, None) => Question::new(poly),
        })
    }

    /// Refuses what cannot continue `known`.
    fn check_fit(&self, known: &Saved, last: u64, shard: Option<Shard>) -> Result<()> {
        let (start, end) = known.range().into_inner();
        let first = self.range.and_then(|range| range.first).unwrap_or(start);
        let other = |kind: &str, side: &str, n: u64| {
            let (holds, n) = (format_ranges(&[start..=end]), format_number(n.into()));
            format!("is a {kind} of n = {holds}, not {side} {n}")
        };
        let (poly, classes) = (self.poly.unwrap_or(known.poly()), self.stats.flatten());
        let (argument, cause) = match (known.shard(), shard) {
            _ if poly != known.poly() => (
                Argument::Poly,
                format!("is a run of {}, not of {poly}", known.poly()),
            ),
            _ if self.gaps && !known.has_gaps() => {
                (Argument::Stats, "is a run without gaps".to_owned())
            }
            _ if self.stats.is_some() && !known.lacking(Column::Squarefree).is_empty() => {
                (Argument::Stats, "is a run without statistics".to_owned())
            }
            _ if classes.is_some_and(|asked| Some(asked) != modulus(known)) => {
                let asked = classes.unwrap_or_default();
                (Argument::Stats, format!("does not count by n mod {asked}"))
            }
            (Some(ours), Some(asked)) if ours != asked => {
                (Argument::Shard, format!("is shard {ours}, not {asked}"))
            }
            (Some(ours), None) => (Argument::Shard, format!("is shard {ours}, not a whole run")),
            (None, Some(_)) => (Argument::Shard, "is a whole run, not a shard".to_owned()),
            _ if first != start => (Argument::Start, other("run", "from", first)),
            (Some(_), _) if last != end => (Argument::End, other("shard", "to", last)),
            _ if last < end => (Argument::End, other("run", "to", last)),
            _ => return Ok(()),
        };
        Err(self.refuse(argument, &cause))
    }

    fn refuse(&self, argument: Argument, cause: &str) -> Error {
        argument.refuse(format_args!("{} {cause}", self.path.display()))
    }
}

/// The place was free a moment ago, so a file that is there now is another run's.
fn lost_race(mut error: stormer_runfile::Error) -> stormer_runfile::Error {
    if let stormer_runfile::Error::File { fault, .. } = &mut error
        && matches!(fault, Fault::Occupied(_))
    {
        *fault = Fault::Locked;
    }
    error
}
