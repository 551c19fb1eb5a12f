//! `table`, `stats`, `plot` and `heuristic`: densities, measured and predicted.

mod heuristic;
mod source;
mod stats;

use std::path::PathBuf;

use clap::{Subcommand, ValueEnum};
use stormer::stats::By;
use stormer::{Error, Kind, Result, Rows};

use crate::args::{Number, Options, TableKind, TableOptions, note_no_prediction};
use crate::destination::Destination;
use source::Source;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Print counts and densities at each power of ten, beside the model's prediction
    ///
    /// `excess` is the density minus ln 2, `predicted` is the count that the model expects, and `z`
    /// is the count minus the prediction, in binomial standard deviations. With --only prime the
    /// model is that of Bateman and Horn, and there is no `excess`.
    Table {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        table: TableOptions,
    },
    /// Print statistics of the factors of n²+1, at the speed of a sieve
    ///
    /// Each row counts the Størmer numbers, the primes and the squarefree values up to its n, and
    /// adds up μ, λ, ω and Ω of the values. --by and --mod describe the whole range instead.
    Stats(Box<stats::Arguments>),
    /// Draw the density, the model and the residuals as an SVG
    Plot {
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
    },
    /// Compare estimates of the chance that X is a Størmer number
    ///
    /// Prints the sum of 2/(p-1) over the primes p ≡ 1 mod 4 from 2X+1 to X²+1, its Mertens
    /// estimate, the refined model and ln 2.
    Heuristic {
        /// From 2 to 10^18; the sum is computed up to 10^5
        #[arg(value_name = "X")]
        x: Number,
    },
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum View {
    /// The density up to n, against n
    Density,
    /// The density of each stretch of n against 1/ln n, down to 0, where the model meets ln 2
    Limit,
    /// The share of n with a prime above n^θ, for several decades, beside Dickman's curve
    Largest,
}

pub(crate) fn run(command: Command, options: &Options) -> Result<()> {
    match command {
        Command::Table { source, table } => {
            crate::output::end_with_reader();
            let counted = source.table(table.kind(), table.layout.rows()?, options);
            table.print(counted.map_err(|error| table.layout.blame(error))?)
        }
        Command::Plot {
            source,
            output,
            view,
            kind,
        } => {
            let destination = Destination::for_picture(&output, source.origin.run.as_deref())?;
            let kind = kind.only.kind();
            let table = || {
                let table = source.table(kind, Rows::default(), options);
                table.inspect(|table| note_no_prediction(table.no_prediction()))
            };
            destination.write(&match view {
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
        Command::Stats(arguments) => stats::run(&arguments, options),
        Command::Heuristic { x } => heuristic::run(&x, options),
    }
}
