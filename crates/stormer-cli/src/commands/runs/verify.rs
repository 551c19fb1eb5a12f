//! `verify`: checksums first, then a recomputed sample or a comparison with a second run.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use stormer::Status;
use stormer::text::{format_ranges, format_share, parse_duration};

use super::messages::{damage, note_missing, resume_command};
use super::stop::{Stop, working_time};
use crate::args::{OnDevice, Options};
use crate::error::{Error, Result};
use crate::output::{Output, note};

/// Check a run file, and recompute a random sample of its work
///
/// The sample is recomputed in other windows and, unless --simd names one, with a vector kernel
/// that the run did not use, if the processor has one. With --device it is recomputed there.
/// Ctrl-C prints what was checked so far.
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
    #[command(flatten)]
    device: OnDevice,
}

const DEFAULT_TIME: Duration = Duration::from_secs(60);

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<()> {
    let status = read_sound(&arguments.file)?;
    let mut report = String::from("checksums   all valid\n");
    if let Some(other) = &arguments.against {
        report += &against(&status, other)?;
    }
    let mut stopped = false;
    let is_asked = arguments.time_limit.is_some() || arguments.device.device.is_some();
    if arguments.against.is_none() || is_asked {
        let time = working_time(arguments.time_limit.unwrap_or(DEFAULT_TIME));
        let stop = Stop::arm(None)?;
        let check = |options| {
            status.check(
                time,
                &arguments.device.apply(options).stop_flag(stop.flag()),
            )
        };
        let checked = options.watch("verifying", |options| Ok(check(options)?))?;
        report += &checked.to_string();
        stopped = checked.stopped;
    }
    note_missing(&status);
    Output::print(report)?;
    match stopped {
        true => Err(Error::stopped("stopped by a signal")),
        false => Ok(()),
    }
}

fn read_sound(path: &Path) -> Result<Status> {
    let (status, resume) = (Status::read(path)?, resume_command(path));
    match damage(&status) {
        Some(damage) => Err(Error::failed(format!("{damage}; heal it with: {resume}"))),
        None => Ok(status),
    }
}

fn against(status: &Status, other: &Path) -> Result<String> {
    let agreement = status.compare(&read_sound(other)?)?;
    if agreement.same_cut > agreement.numbers / 2 {
        note("warning: the runs mostly used the same cuts; another --cut makes a stronger check");
    }
    let (first, last) = status.range().into_inner();
    let (least, greatest) = agreement.ends.unwrap_or((first, last));
    Ok(format!(
        "compared    {} block{} with {}, {} of the range: all agree\nwithin      n = {}, in {} column{}\n",
        agreement.blocks,
        if agreement.blocks == 1 { "" } else { "s" },
        other.display(),
        format_share(agreement.numbers as f64 / (last - first + 1) as f64),
        format_ranges(&[least..=greatest]),
        agreement.columns,
        if agreement.columns == 1 { "" } else { "s" },
    ))
}
