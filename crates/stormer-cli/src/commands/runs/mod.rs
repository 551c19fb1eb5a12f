//! `run`, `resume`, `status`, `verify` and `merge`.

use clap::Subcommand;

use crate::args::Options;
use crate::error::Result;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {}

pub(crate) fn run(command: Command, _options: &Options) -> Result<()> {
    match command {}
}
