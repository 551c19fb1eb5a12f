//! `arctan pi`: digits of π from a formula.

use stormer::arctan::{Formula, PI_DECIMAL_LIMIT};
use stormer::{Argument, Result};

use super::check;
use crate::args::{Number, Options};
use crate::output::{Output, end_with_reader};
use crate::progress;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// How many decimals, at most 10^8
    digits: Number,
    /// Any true formula for a nonzero multiple of pi [default: Størmer's of 1896]
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    formula: Option<String>,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let decimals = args.digits.positive("DIGITS", PI_DECIMAL_LIMIT)?;
    let formula = match &args.formula {
        Some(text) => check::parse(text)?,
        None => Formula::stormer_1896(),
    };
    end_with_reader();
    let digits = progress::show("computing pi", options.quiet, |gauge| {
        stormer::arctan::pi(decimals, &formula, &gauge.attach(options.limits()))
    });
    let digits = digits.map_err(|error| match error.argument() {
        Some(Argument::Memory) if options.names_memory() => args
            .digits
            .refuse("DIGITS", format!("with this --memory, {error}")),
        _ => error,
    })?;
    Output::print(digits + "\n")
}
