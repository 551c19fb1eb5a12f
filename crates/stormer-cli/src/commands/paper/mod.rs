//! `root`, `squares` and `arctan`: the mathematics of the paper, apart from the count.

mod check;
mod expand;
mod find;
mod pi;
mod root;

use clap::Subcommand;
use stormer::Result;

use crate::args::Options;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Print S(p), the least root of -1 modulo p, for a prime or a range of primes
    ///
    /// Each line of text is `p S(p)`. Primes are 1 mod 4 and below 2^120.
    Root(root::RootArgs),
    /// Write a prime as a sum of two squares, with Smith's palindromic continuant
    Squares(root::SquaresArgs),
    /// Reduce, expand, check and find sums of t(x) = arctan(1/x), and get digits of pi from them
    #[command(subcommand)]
    Arctan(Arctan),
}

#[derive(Debug, Subcommand)]
pub(crate) enum Arctan {
    /// Write t(A/B) as its unique sum over Størmer numbers
    ///
    /// In lowest terms, A² + B² must be below 2^120.
    Reduce(expand::ReduceArgs),
    /// Write t(A/B) as Lehmer's alternating sum
    Lehmer(expand::LehmerArgs),
    /// Decide exactly whether formulas are true
    ///
    /// An equation or a chain is true when its sides are equal, and a bare sum when it is a
    /// rational multiple of pi. Each formula gets a tab-separated line: true or false, its value or
    /// how far it misses, its Lehmer measure, and its label if it has one. The exit code is 1 if a
    /// formula is false, and 2 if one cannot be read.
    Check(check::Args),
    /// Search for the best formulas for pi with a given number of terms
    ///
    /// It covers every formula of K terms whose arguments x are whole, and whose x²+1 have K-1 odd
    /// primes between them, within the bounds. Each one printed has passed the exact check. Ctrl-C
    /// prints the best so far.
    Find(find::Args),
    /// Print pi, cut after DIGITS decimals
    Pi(pi::Args),
}

pub(crate) fn run(command: Command, options: &Options) -> Result<()> {
    match command {
        Command::Root(args) => root::roots(&args, options),
        Command::Squares(args) => root::squares(&args),
        Command::Arctan(Arctan::Reduce(args)) => expand::reduce(&args),
        Command::Arctan(Arctan::Lehmer(args)) => expand::lehmer(&args),
        Command::Arctan(Arctan::Check(args)) => check::run(&args, options),
        Command::Arctan(Arctan::Find(args)) => find::run(&args, options),
        Command::Arctan(Arctan::Pi(args)) => pi::run(&args, options),
    }
}
