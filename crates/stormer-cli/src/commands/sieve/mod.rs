//! `count`, `factor`, `list` and `explain`: the questions that the sieves answer directly.

mod count;
mod explain;
mod factor;
mod lines;
mod list;

use clap::Subcommand;

use crate::args::Options;
use crate::error::Result;

pub(crate) use count::count_blocks;

/// The largest integer that every JSON reader keeps exactly. Larger ones are written as strings.
const JSON_SAFE: u64 = (1 << 53) - 1;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Count the Størmer numbers in a range
    ///
    /// TO may reach 10^14, and 10^18 if the range holds at most 10^8 numbers. Nothing is saved on
    /// the way: for a count that takes hours, use `stormer run`.
    #[command(after_help = "\
Examples:
  stormer count 1e9                 Up to a billion
  stormer count 1e12 1e12+1e6       A short range far out
  stormer count 1e9 --double-check  Twice, with different cuts
  stormer count 3e9 -t 2 --memory 128MiB")]
    Count(count::Args),

    /// Print the primes of n²+1, for one n or for each n of a range
    ///
    /// Each n gets a line, in order, with its primes ascending and repeated. n may reach 10^18.
    #[command(after_help = "\
Examples:
  stormer factor 70                  70: 13 13 29
  stormer factor 1e12 1e12+1000      A line for each n
  stormer factor 1 1e6 --format csv  With a header, and the verdicts")]
    Factor(factor::Args),

    /// List the Størmer numbers in a range, or the other n
    ///
    /// Each gets a line, in order. TO may reach 10^18.
    #[command(after_help = "\
Examples:
  stormer list 100                   1, 2, 4, 5, 6, 9 and so on
  stormer list 100 --only reducible  3, 7, 8, 13 and so on
  stormer list 1e6 2e6 --only prime  Where n²+1 is prime
  stormer list 1e4 --format bfile    Numbered, for the OEIS")]
    List(list::Args),

    /// Say whether N is a Størmer number, and why
    ///
    /// Prints the factors of N²+1, the verdict, and the prime whose Størmer number N is.
    #[command(after_help = "\
Examples:
  stormer explain 239
  stormer explain 2^32 --format json")]
    Explain(explain::Args),
}

pub(crate) fn run(command: Command, options: &Options) -> Result<()> {
    match command {
        Command::Count(args) => count::run(&args, options),
        Command::Factor(args) => factor::run(&args, options),
        Command::List(args) => list::run(&args, options),
        Command::Explain(args) => explain::run(&args),
    }
}
