//! `factor`: a line of primes for each n.

use stormer::Result;
use stormer::lines::{FactorFormat, write_factors_of};

use crate::args::{Number, Options, Poly, Prove, one_of, range_of};
use crate::output::{Stdout, end_with_reader};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The n to factor n²+1 for, or the start of a range
    n: Number,
    /// The end of the range, included
    to: Option<Number>,
    #[command(flatten)]
    poly: Poly,
    /// How to print each line
    #[arg(long, value_name = "F", default_value = "text")]
    #[arg(value_parser = one_of([FactorFormat::Text, FactorFormat::Csv, FactorFormat::Jsonl]))]
    format: FactorFormat,
    #[command(flatten)]
    proofs: Prove,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let poly = args.poly.value();
    let range = match &args.to {
        Some(to) => range_of(poly, Some(&args.n), to)?,
        None if !args.n.exceeds(0u64) && poly.least() == 0 => 0..=0,
        None => args.n.positive("N", poly.limit()).map(|n| n..=n)?,
    };
    end_with_reader();
    options.watch("factoring", |options| {
        let options = options.prove(args.proofs.prove);
        write_factors_of(poly, Stdout, range, args.format, &options)
    })
}
