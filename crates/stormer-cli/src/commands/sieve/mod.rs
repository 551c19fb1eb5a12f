//! `count`, `factor`, `list`, `gaps` and `explain`: the questions that the sieves answer directly.

mod count;
mod explain;
mod factor;
mod gaps;
mod list;

use clap::Subcommand;
use stormer::Result;

use crate::args::Options;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Count the Størmer numbers in a range, or the primes n²+1
    ///
    /// TO may reach 10^15, and 10^18 if the range holds at most 10^8 numbers. Nothing is saved on
    /// the way: for a count that takes hours, use `stormer run`.
    Count(count::Args),

    /// Print the primes of n²+1, for one n or for each n of a range
    ///
    /// Each n gets a line, in order, with its primes ascending and repeated. n may reach 10^18.
    /// With --poly they are the primes of |f(n)|, and n may reach 10^18/√a.
    Factor(factor::Args),

    /// List the Størmer numbers in a range, or the other n
    ///
    /// Each gets a line, in order. TO may reach 10^18. With --poly, the n whose value has a new
    /// prime are listed, and TO may reach 10^18/√a.
    List(list::Args),

    /// Tabulate the gaps between the n for which n²+1 is prime
    ///
    /// Each length of gap gets a row: how often it occurs, the n before the first, and whether no
    /// earlier gap is as long. TO may reach 10^18, and with --poly 10^18/√a.
    Gaps(gaps::Args),

    /// Say whether N is a Størmer number, and why
    ///
    /// Prints the factors of N²+1, the verdict, and the prime whose Størmer number N is. With
    /// --poly it prints the first value that each prime divides.
    Explain(explain::Args),
}

pub(crate) fn run(command: Command, options: &Options) -> Result<()> {
    match command {
        Command::Count(args) => count::run(&args, options),
        Command::Factor(args) => factor::run(&args, options),
        Command::List(args) => list::run(&args, options),
        Command::Gaps(args) => gaps::run(&args, options),
        Command::Explain(args) => explain::run(&args),
    }
}
