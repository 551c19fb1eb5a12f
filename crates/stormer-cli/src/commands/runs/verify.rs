//! `verify`: checksums first, then a recomputed sample or a comparison with a second run.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use stormer::text::{format_ranges, format_share, parse_duration};
use stormer::{Error, Result, Status};

use super::messages::{note_missing, resume_command};
use super::stop::Stop;
use crate::args::{OnDevice, Options};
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

/// The engine stops within a second; the rest is for a busy machine.
const MARGIN: Duration = Duration::from_secs(3);

pub(crate) fn run(arguments: &Arguments, options: &Options) -> Result<()> {
    let status = read_sound(&arguments.file)?;
    let mut report = String::from("checksums   all valid\n");
    if let Some(other) = &arguments.against {
        report += &against(&status, other)?;
    }
    let mut stopped = false;
    let is_asked = arguments.time_limit.is_some() || arguments.device.device.is_some();
    if arguments.against.is_none() || is_asked {
        let time = arguments.time_limit.unwrap_or(DEFAULT_TIME);
        let time = time - MARGIN.min(time / 4);
        let stop = Stop::arm()?;
        let checked = options.watch("verifying", |options| {
            let options = arguments.device.apply(options).stop_flag(stop.flag());
            status.check(time, &options)
        })?;
        report += &checked.to_string();
        stopped = checked.stopped;
    }
    note_missing(&status);
    Output::print(report)?;
    match stopped {
        true => Err(Error::new(
            stormer::ErrorKind::Stopped,
            "stopped by a signal",
        )),
        false => Ok(()),
    }
}

fn read_sound(path: &Path) -> Result<Status> {
    let (status, resume) = (Status::read(path)?, resume_command(path));
    match status.damage() {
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
    let plural = if agreement.blocks == 1 { "" } else { "s" };
    let mut report = format!(
        "compared    {} block{plural} with {}: all agree\n",
        agreement.blocks,
        other.display()
    );
    let mut lines = Vec::new();
    for (column, ranges) in &agreement.by_column {
        let label = match column.split_once('=') {
            None if column == "primitive" => "count".to_owned(),
            None if column == "prime" => "primes".to_owned(),
            Some(("primitive" | "prime", class)) => class
                .trim_start_matches(char::is_numeric)
                .replace("mod", "mod "),
            _ => "statistics".to_owned(),
        };
        let numbers: u64 = ranges.iter().map(|n| n.end() - n.start() + 1).sum();
        let share = format_share(numbers as f64 / (last - first + 1) as f64);
        let line = match numbers {
            0 => format!("{label:12}not compared\n"),
            _ => format!(
                "{label:12}n = {}, {share} of the range\n",
                format_ranges(ranges)
            ),
        };
        if !lines.contains(&line) {
            report += &line;
            lines.push(line);
        }
    }
    Ok(report)
}
