//! `table`: counts and densities beside the model.

use stormer::Result;

use super::source::Source;
use crate::args::{Options, TableOptions};
use crate::output::end_with_reader;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    table: TableOptions,
}

pub(crate) fn run(Args { source, table }: &Args, options: &Options) -> Result<()> {
    end_with_reader();
    let counted = source.table(table.kind(), table.layout.rows()?, options);
    table.print(counted.map_err(|error| table.layout.blame(error))?)
}
