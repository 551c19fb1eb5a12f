//! `run`, `resume`, `status`, `verify` and `merge`.

mod dry_run;
mod merge;
mod messages;
mod resume;
mod start;
mod status;
mod stop;
mod verify;

use std::path::Path;

use clap::Subcommand;
use stormer_count::Block;
use stormer_runfile::Snapshot;

use crate::args::Options;
use crate::error::{Error, Result};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Run(Box<start::Arguments>),
    Resume(resume::Arguments),
    Status(status::Arguments),
    Verify(verify::Arguments),
    Merge(merge::Arguments),
}

pub(crate) fn run(command: Command, options: &Options) -> Result<()> {
    match command {
        Command::Run(arguments) => start::run(&arguments, options),
        Command::Resume(arguments) => resume::run(&arguments, options),
        Command::Status(arguments) => status::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments, options),
        Command::Merge(arguments) => merge::run(&arguments),
    }
}

/// The final leading blocks of a run file. Standard error is told what is missing.
pub(crate) fn final_blocks(path: &Path) -> Result<Vec<Block>> {
    let snapshot = read(path)?;
    messages::note_missing(path, &snapshot.run, snapshot.running);
    Ok(snapshot.run.final_blocks())
}

/// Reads a run file, and warns of any damage.
fn read(path: &Path) -> Result<Snapshot> {
    let snapshot = Snapshot::read(path)?;
    messages::warn_of_damage(path, snapshot.damaged_bytes);
    Ok(snapshot)
}

impl From<stormer_runfile::Error> for Error {
    fn from(error: stormer_runfile::Error) -> Self {
        match error {
            stormer_runfile::Error::Count(error) => error.into(),
            error if error.is_usage() => Self::usage(error),
            error => Self::failed(error),
        }
    }
}
