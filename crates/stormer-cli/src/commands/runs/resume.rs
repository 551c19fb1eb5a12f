//! `resume`, and the sitting that it shares with `run`: work until done or stopped, then report.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use stormer::text::{format_share, parse_duration};
use stormer::{Argument, Error, ErrorKind, Kind, Result, Run, Status};

use super::messages::{note_missing, resume_command, shell_word};
use super::stop::Stop;
use crate::args::{Cut, OnDevice, Options, TableOptions};
use crate::output::Output;

/// Continue a run with what its file says, then print its table
#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The run file
    file: PathBuf,
    #[command(flatten)]
    sitting: Sitting,
}

/// The options of both `run` and `resume`.
#[derive(Debug, Args)]
pub(super) struct Sitting {
    /// Save and stop before this much time has passed, such as 8h, with exit code 3
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    pub(super) device: OnDevice,
    #[command(flatten)]
    table: TableOptions,
}

pub(crate) fn run(Arguments { file, sitting }: &Arguments, options: &Options) -> Result<()> {
    sitting.finish(file, Run::resume(file), &Cut::default(), options)
}

impl Sitting {
    /// The run with this time limit, and for this table.
    pub(super) fn apply(&self, run: Run) -> Result<Run> {
        let run = self.time_limit.into_iter().fold(run, Run::time_limit);
        let run = run.require_rows(self.table.layout.rows()?);
        Ok(run.require_kind(self.table.kind()))
    }

    /// Does the rest of the run and prints its table, or says how to go on.
    pub(super) fn finish(&self, path: &Path, run: Run, cut: &Cut, options: &Options) -> Result<()> {
        let (run, stop) = (self.apply(run)?, Stop::arm()?);
        let (rows, kind) = (self.table.layout.rows()?, self.table.kind());
        let status = options.watch("counting", |options| {
            let options = cut.apply(self.device.apply(options))?;
            match run.work(&options.stop_flag(stop.flag())) {
                Err(error) if error.kind() == ErrorKind::Stopped => Err(Error::new(
                    stormer::ErrorKind::Stopped,
                    format!(
                        "stopped {} with {} done and saved; continue with:\n{}",
                        stop.reason(),
                        format_share(Status::read(path)?.share_done()),
                        resume_command(path),
                    ),
                )),
                outcome => outcome.map_err(|error| self.blame(path, error)),
            }
        })?;
        drop(stop);
        note_missing(&status);
        match status.missing().is_empty() {
            true if status.has_gaps() && kind != Kind::Prime => {
                Output::show(status.gaps(..)?.display(self.table.layout.format(|| None)))
            }
            true => self.table.print(status.table_of(.., kind, rows)?),
            false => Ok(()),
        }
    }

    /// Names the flag in an error that is about one.
    pub(super) fn blame(&self, path: &Path, error: Error) -> Error {
        let rule = match error.argument() {
            Some(Argument::Start) => "--from cannot change".to_owned(),
            Some(Argument::End) if Status::read(path).is_ok_and(|s| s.shard().is_some()) => {
                "--to cannot change before a merge".to_owned()
            }
            Some(Argument::End) => format!(
                "--to cannot shrink (`stormer table --run {}` prints its rows)",
                shell_word(path)
            ),
            Some(Argument::Shard) => "--shard cannot change".to_owned(),
            Some(Argument::Poly) => "--poly cannot change".to_owned(),
            Some(Argument::Stats) => "--gaps, --stats and --mod cannot change".to_owned(),
            Some(Argument::Cut) => "--cut cannot change".to_owned(),
            _ => return self.table.layout.blame(error),
        };
        let resume = resume_command(path);
        Error::usage(format!(
            "{error}, and {rule}; choose another file, or continue with: {resume}"
        ))
    }
}
