//! `run`, `resume`, `status`, `verify`, `merge` and `slurm`.

mod merge;
mod messages;
mod resume;
mod slurm;
mod start;
mod status;
pub(super) mod stop;
mod verify;

use std::path::PathBuf;

use clap::Subcommand;
use stormer::Result;

use crate::args::Options;
pub(crate) use messages::note_missing;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Run(Box<start::Arguments>),
    Resume(resume::Arguments),
    Status(status::Arguments),
    Verify(verify::Arguments),
    Merge(merge::Arguments),
    Slurm(Box<slurm::Arguments>),
}

pub(crate) fn run(command: Command, options: &Options, script: Option<PathBuf>) -> Result<()> {
    match command {
        Command::Run(arguments) => start::run(&arguments, options),
        Command::Resume(arguments) => resume::run(&arguments, options),
        Command::Status(arguments) => status::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments, options),
        Command::Merge(arguments) => merge::run(&arguments, options),
        Command::Slurm(arguments) => slurm::run(&arguments, options, script),
    }
}
