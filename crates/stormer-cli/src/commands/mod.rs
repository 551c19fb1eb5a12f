//! The commands, in the order of the help. Each has a file with its arguments and its `run`.

mod density;
mod manual;
mod paper;
mod runs;
mod sieve;
mod smooth;

use std::path::PathBuf;

use clap::Subcommand;
use clap_complete::Shell;
use stormer::Result;

use crate::args::{Number, Options};
use crate::output::Output;
use density::{heuristic, plot, stats, table};
use paper::{check, expand, find, pi, root};
use runs::{merge, resume, slurm, start, status, verify};
use sieve::{count, explain, factor, gaps, list};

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
    /// Print counts and densities at each power of ten, beside the model's prediction
    ///
    /// `excess` is the density minus ln 2, `predicted` is the count that the model expects, and `z`
    /// is the count minus the prediction, in binomial standard deviations. With --only prime the
    /// model is that of Bateman and Horn, and there is no `excess`.
    Table(table::Args),
    /// Print statistics of the factors of n²+1, at the speed of a sieve
    ///
    /// Each row counts the Størmer numbers, the primes and the squarefree values up to its n, and
    /// adds up μ, λ, ω and Ω of the values. --by and --mod describe the whole range instead.
    Stats(Box<stats::Arguments>),
    /// Draw the density, the model and the residuals as an SVG
    Plot(plot::Args),
    /// Compare estimates of the chance that X is a Størmer number
    ///
    /// Prints the sum of 2/(p-1) over the primes p ≡ 1 mod 4 from 2X+1 to X²+1, its Mertens
    /// estimate, the refined model and ln 2.
    Heuristic {
        /// From 2 to 10^18; the sum is computed up to 10^5
        #[arg(value_name = "X")]
        x: Number,
    },
    Run(Box<start::Arguments>),
    Resume(resume::Arguments),
    Status(status::Arguments),
    Verify(verify::Arguments),
    Merge(merge::Arguments),
    Slurm(Box<slurm::Arguments>),
    /// List every n whose n²+1 has no prime above P, with a proof that there are no others
    ///
    /// Each n gets a line, in order, with its primes. Without --to the list is proven complete, and
    /// P may reach 373, or 151 for pairs; each further prime doubles the time. Standard error says
    /// which claim holds. Ctrl-C prints what has been found.
    Smooth(smooth::Args),
    /// Print S(p), the least root of -1 modulo p, for a prime or a range of primes
    ///
    /// Each line of text is `p S(p)`. Primes are 1 mod 4 and below 2^120.
    Root(root::RootArgs),
    /// Write a prime as a sum of two squares, with Smith's palindromic continuant
    Squares(root::SquaresArgs),
    /// Reduce, expand, check and find sums of t(x) = arctan(1/x), and get digits of pi from them
    #[command(subcommand)]
    Arctan(Arctan),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: Shell,
    },
    /// Print the man page
    Man,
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

/// `tree` is the whole command line, and `script` the file that starts it, if that is not this executable.
pub(crate) fn run(
    command: Command,
    options: &Options,
    tree: fn() -> clap::Command,
    script: Option<PathBuf>,
) -> Result<()> {
    match command {
        Command::Count(args) => count::run(&args, options),
        Command::Factor(args) => factor::run(&args, options),
        Command::List(args) => list::run(&args, options),
        Command::Gaps(args) => gaps::run(&args, options),
        Command::Explain(args) => explain::run(&args),
        Command::Table(args) => table::run(&args, options),
        Command::Stats(args) => stats::run(&args, options),
        Command::Plot(args) => plot::run(&args, options),
        Command::Heuristic { x } => heuristic::run(&x, options),
        Command::Run(args) => start::run(&args, options),
        Command::Resume(args) => resume::run(&args, options),
        Command::Status(args) => status::run(&args),
        Command::Verify(args) => verify::run(&args, options),
        Command::Merge(args) => merge::run(&args, options),
        Command::Slurm(args) => slurm::run(&args, options, script),
        Command::Smooth(args) => smooth::run(&args, options),
        Command::Root(args) => root::roots(&args, options),
        Command::Squares(args) => root::squares(&args),
        Command::Arctan(Arctan::Reduce(args)) => expand::reduce(&args),
        Command::Arctan(Arctan::Lehmer(args)) => expand::lehmer(&args),
        Command::Arctan(Arctan::Check(args)) => check::run(&args, options),
        Command::Arctan(Arctan::Find(args)) => find::run(&args, options),
        Command::Arctan(Arctan::Pi(args)) => pi::run(&args, options),
        Command::Completions { shell } => Output::print(manual::completions(shell, tree())),
        Command::Man => Output::print(manual::man_page(&tree())?),
    }
}
