//! `resume`, and the sitting that it shares with `run`: work until done or stopped, then report.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use stormer_count::Resources;
use stormer_runfile::RunFile;

use super::messages::{note_missing, percent, resume_command, warn_of_damage};
use super::stop::Stop;
use crate::args::{Options, parse_duration};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::table::{self, TableOptions};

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
    pub(super) time_limit: Option<Duration>,
    #[command(flatten)]
    pub(super) table: TableOptions,
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<()> {
    let Arguments {
        file: path,
        sitting,
    } = arguments;
    let stop = Stop::arm(sitting.time_limit)?;
    let resources = options.resources()?;
    let file = open(path)?;
    sitting.table.check(&file.run().stages())?;
    sitting.finish(path, file, &resources, &stop, options.quiet)
}

pub(super) fn open(path: &Path) -> Result<RunFile> {
    let file = RunFile::open(path)?;
    warn_of_damage(path, file.healed_bytes());
    Ok(file)
}

impl Sitting {
    /// Does the rest of the run and prints its table, or says how to go on.
    pub(super) fn finish(
        &self,
        path: &Path,
        mut file: RunFile,
        resources: &Resources,
        stop: &Stop,
        quiet: bool,
    ) -> Result<()> {
        let progress = Progress::resume("counting", file.run().share_done(), quiet);
        let outcome = file.work(resources, stop.flag(), &|share| progress.set(share));
        drop(progress);
        let run = file.run().clone();
        // A closed pipe ends the program on the spot, so the file is closed before any output.
        drop(file);
        match outcome {
            Err(error) if !error.is_stopped() => Err(error.into()),
            Err(_) if !run.todo().is_empty() => Err(Error::stopped(format!(
                "stopped {} with {} done and saved; continue with:\n{}",
                stop.reason(),
                percent(run.share_done()),
                resume_command(path),
            ))),
            _ if run.missing().is_empty() => table::print(&run.final_blocks(), &self.table),
            _ => {
                note_missing(path, &run, false);
                Ok(())
            }
        }
    }
}
