//! `heuristic X`: the chance that X is a Størmer number, by four estimates.

use std::f64::consts::LN_2;

use stormer::model::{HEURISTIC_LIMIT, SMALL, heuristic_sum, local_density, mertens_estimate};
use stormer::{FACTOR_LIMIT, Result};

use crate::args::{Number, Options};
use crate::output::{Output, end_with_reader};

pub(crate) fn run(typed: &Number, options: &Options) -> Result<()> {
    let x = typed.at_most("X", FACTOR_LIMIT)?;
    if x < 2 {
        return Err(typed.refuse("X", "it must be at least 2, or 2X+1 is above X²+1"));
    }
    end_with_reader();
    let sum = |options| (x <= HEURISTIC_LIMIT).then(|| heuristic_sum(x, &options));
    let sum = options.watch("summing", |options| sum(options).transpose())?;

    let mut out = Output::default();
    let mut line =
        |name: &str, value: f64, meaning: &str| writeln!(out, "{name:<9}{value:.6}  {meaning}");
    if let Some(sum) = sum {
        let (first, last) = (2 * x + 1, x * x + 1);
        let terms = format!("2/(p-1) over the primes p ≡ 1 mod 4 from {first} to {last}");
        line("sum", sum, &terms)?;
    }
    let mertens = "ln(ln X² / ln 2X), the estimate of the sum";
    line("Mertens", mertens_estimate(x), mertens)?;
    let mut model = String::from("the refined density at X");
    if x < SMALL {
        model += &format!(", held at its value for {SMALL}");
    }
    line("model", local_density(x), &model)?;
    line("ln 2", LN_2, "the limit of each")?;
    if sum.is_none() {
        writeln!(
            out,
            "\nThese are estimates alone: the sum of 2/(p-1) is computed only for X up to {HEURISTIC_LIMIT}."
        )?;
    }
    out.flush()
}
