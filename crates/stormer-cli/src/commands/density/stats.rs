//! `stats`: sums, histograms and residue classes of the values of a range.

use clap::{Args, ValueEnum};
use stormer::stats::{By, Stats};
use stormer::{Quadratic, Result};

use super::source::Origin;
use crate::args::{Layout, Modulus, OpenRange, Options, Prove};
use crate::output::{Output, end_with_reader};

#[derive(Debug, Args)]
#[command(mut_arg("modulus", |modulus| modulus.conflicts_with_all(["by", "every", "blocks"])))]
pub(crate) struct Arguments {
    #[command(flatten)]
    range: OpenRange,
    /// Print a histogram of the whole range
    #[arg(long, value_name = "WHAT", conflicts_with_all = ["every", "blocks"])]
    by: Option<Histogram>,
    #[command(flatten)]
    modulus: Modulus,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    origin: Origin,
    #[command(flatten)]
    proofs: Prove,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Histogram {
    /// The number of distinct primes
    Omega,
    /// The number of primes with their repeats
    #[value(alias = "big_omega")]
    BigOmega,
    /// The length in bits of the largest prime
    Largest,
}

pub(crate) fn run(arguments: &Arguments, options: &Options) -> Result<()> {
    // No polynomial has a higher limit, and the library knows that of the one in hand.
    let (ends, layout) = (arguments.range.of(Quadratic::STORMER)?, &arguments.layout);
    let by = match (arguments.by, arguments.modulus.value()?) {
        (Some(Histogram::Omega), _) => By::Omega,
        (Some(Histogram::BigOmega), _) => By::BigOmega,
        (Some(Histogram::Largest), _) => By::Largest,
        (None, Some(modulus)) => By::Residue(modulus),
        (None, None) => By::Rows(layout.rows()?),
    };
    end_with_reader();
    let stats = arguments.origin.get(
        ends,
        options,
        |status| status.stats(ends, by),
        |poly, options| Stats::count(poly, ends, by, &options.prove(arguments.proofs.prove)),
    );
    let stats = stats.map_err(|error| layout.blame(error))?;
    Output::show(stats.display(layout.format(|| stats.no_prediction())))
}
