//! `verify`: checksums first, then a recomputed sample or a comparison with a second run.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use stormer_count::Kernel;
use stormer_runfile::{Run, Snapshot, compare, recompute};

use super::messages::{counted, damage, note_missing, percent, resume_command};
use super::stop::working_time;
use crate::args::{Options, parse_duration};
use crate::error::{Error, Result};
use crate::output::{Output, note};
use crate::progress::Progress;

/// Check a run file, and recompute a random sample of its work
///
/// The sample is recomputed in other windows and, unless --simd names one, with a kernel that the
/// run did not use, if the processor has one.
#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The run file
    file: PathBuf,
    /// Compare the final counts with those of another run, made with another --cut
    #[arg(long, value_name = "OTHER")]
    against: Option<PathBuf>,
    /// How long to recompute; at least one unit is checked [default: 1m, or none with --against]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    time_limit: Option<Duration>,
}

const DEFAULT_TIME: Duration = Duration::from_secs(60);

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<()> {
    let path = &arguments.file;
    let snapshot = read_sound(path)?;
    let mut report = String::from("checksums   all valid\n");
    if let Some(other) = &arguments.against {
        report += &against(path, &snapshot.run, other)?;
    }
    if arguments.against.is_none() || arguments.time_limit.is_some() {
        let limit = arguments.time_limit.unwrap_or(DEFAULT_TIME);
        report += &sample(path, &snapshot.run, limit, options)?;
    }
    note_missing(path, &snapshot.run, snapshot.running);
    Output::print(report)
}

fn read_sound(path: &Path) -> Result<Snapshot> {
    let snapshot = Snapshot::read(path)?;
    if snapshot.damaged_bytes > 0 {
        let (damage, resume) = (damage(path, snapshot.damaged_bytes), resume_command(path));
        return Err(Error::failed(format!("{damage}; heal it with: {resume}")));
    }
    Ok(snapshot)
}

fn against(path: &Path, run: &Run, other: &Path) -> Result<String> {
    let agreement = compare((path, run), (other, &read_sound(other)?.run))?;
    let (path, other) = (path.display(), other.display());
    if agreement.blocks == 0 {
        let cause = "have no final block in common, so nothing was compared";
        return Err(Error::failed(format!("{path} and {other} {cause}")));
    }
    if agreement.same_cut > agreement.numbers / 2 {
        note("warning: the runs mostly used the same cuts; another --cut makes a stronger check");
    }
    let (first, last) = run.range().into_inner();
    Ok(format!(
        "compared    {} with {other}, {} of the range: all agree\n",
        counted(agreement.blocks, "block"),
        percent(agreement.numbers as f64 / (last - first + 1) as f64),
    ))
}

fn sample(path: &Path, run: &Run, limit: Duration, options: &Options) -> Result<String> {
    let mut resources = options.resources()?;
    if !options.forces_kernel() {
        let is_fresh = |kernel: &Kernel| !run.kernels().contains(&kernel.name());
        let fresh = Kernel::available().into_iter().find(is_fresh);
        resources.kernel = fresh.unwrap_or(resources.kernel);
    }
    let progress = Progress::start("verifying", options.quiet);
    let (time, seed) = (working_time(limit), RandomState::new().hash_one(()));
    let found = recompute(run, &resources, time, seed, &|share| progress.set(share));
    let found = found.map_err(|error| match error {
        stormer_runfile::Error::WrongTally { .. } => {
            Error::failed(format!("{} has a {error}", path.display()))
        }
        error => error.into(),
    })?;
    if found.finished_units == 0 {
        return Ok("recomputed  nothing: no unit is finished yet\n".to_owned());
    }
    Ok(format!(
        "recomputed  {} of {}, {} of the finished work, with the {} kernel: all agree\n",
        found.units,
        counted(found.finished_units as u64, "unit"),
        percent(found.share),
        resources.kernel.name(),
    ))
}
