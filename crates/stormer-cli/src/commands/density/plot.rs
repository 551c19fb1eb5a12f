//! `plot`: a picture of a table or of statistics.

use std::path::PathBuf;

use clap::ValueEnum;
use stormer::stats::By;
use stormer::{Error, Kind, Result, Rows};

use super::source::Source;
use crate::args::{Options, TableKind, note_no_prediction};
use crate::destination::Destination;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    source: Source,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "X.svg")]
    output: PathBuf,
    /// What to show
    #[arg(long, value_name = "VIEW", default_value = "density")]
    view: View,
    #[command(flatten)]
    kind: TableKind,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum View {
    /// The density up to n, against n
    Density,
    /// The density of each stretch of n against 1/ln n, down to 0, where the model meets ln 2
    Limit,
    /// The share of n with a prime above n^θ, for several decades, beside Dickman's curve
    Largest,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let source = &args.source;
    let destination = Destination::for_picture(&args.output, source.origin.run.as_deref())?;
    let kind = args.kind.only.kind();
    let table = || {
        let table = source.table(kind, Rows::default(), options);
        table.inspect(|table| note_no_prediction(table.no_prediction()))
    };
    destination.write(&match args.view {
        View::Density => table()?.svg()?,
        View::Limit => table()?.limit_svg()?,
        View::Largest if kind != Kind::Stormer => {
            return Err(Error::usage(
                "--view largest is of every n, and takes no --only",
            ));
        }
        View::Largest => source.stats(By::Largest, options)?.largest_svg()?,
    })
}
