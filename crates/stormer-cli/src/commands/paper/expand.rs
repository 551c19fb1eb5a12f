//! `arctan reduce` and `arctan lehmer`: two ways to write t(A/B) with whole arguments.

use std::str::FromStr;

use stormer::Result;
use stormer::arctan::LEHMER_DIGIT_LIMIT;

use crate::args::Number;
use crate::output::{Output, note};

#[derive(Debug, clap::Args)]
pub(crate) struct ReduceArgs {
    /// A positive whole number or fraction, such as 239 or 18/5, or a term such as 't(239)'
    #[arg(value_name = "A[/B]")]
    fraction: Fraction,
    /// First show the Gaussian products that lead to the sum
    #[arg(long)]
    steps: bool,
}

#[derive(Debug, clap::Args)]
pub(crate) struct LehmerArgs {
    /// A positive fraction, such as 79/3, or a term such as 't(79/3)'; A and B are below 2^128
    #[arg(value_name = "A/B")]
    fraction: Fraction,
    /// Cut the sum short before a term with more digits than this, at most 10^6
    #[arg(long, value_name = "N", default_value = "1000")]
    max_digits: Number,
}

/// `A` or `A/B`, each written as any other number is, or the term t(A/B).
#[derive(Clone, Debug)]
struct Fraction(Number, Number);

impl FromStr for Fraction {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let part = |name, text: &str| text.parse().map_err(|fault| format!("in {name}, {fault}"));
        let parts = |a: &str, b: &str| Ok(Self(part("A", a)?, part("B", b)?));
        let (a, b) = text.split_once('/').unwrap_or((text, "1"));
        parts(a, b).or_else(|fault| match stormer::arctan::parse_term(text) {
            Ok((a, b)) => parts(&a.to_string(), &b.to_string()),
            Err(error) if text.contains(['t', 'T', '[']) => Err(error.to_string()),
            Err(_) => Err(fault),
        })
    }
}

pub(crate) fn reduce(args: &ReduceArgs) -> Result<()> {
    // A and B have no limit of their own, so one past 128 bits is refused by that of the norm.
    let part = |number: &Number, name| {
        let limit = "it is past the limit: A^2 + B^2 must be below 2^120";
        let _: u128 = (number.at_most(name, u128::MAX)).map_err(|_| number.refuse(name, limit))?;
        number.positive(name, u128::MAX)
    };
    let Fraction(a, b) = &args.fraction;
    let reduction = stormer::arctan::reduce(part(a, "A")?, part(b, "B")?)?;
    let mut out = Output::default();
    if args.steps {
        for step in reduction.steps() {
            writeln!(out, "{step}")?;
        }
    }
    writeln!(out, "{reduction}")?;
    out.flush()
}

pub(crate) fn lehmer(args: &LehmerArgs) -> Result<()> {
    let Fraction(a, b) = &args.fraction;
    let (a, b) = (a.positive("A", u128::MAX)?, b.positive("B", u128::MAX)?);
    let digits = args
        .max_digits
        .positive("--max-digits", LEHMER_DIGIT_LIMIT)?;
    let expansion = stormer::arctan::lehmer(a, b, digits)?;
    Output::print(format!("{expansion}\n"))?;
    if !expansion.is_complete() {
        note(format_args!(
            "cut short: the next term has more than {digits} digits, the limit that --max-digits sets"
        ));
    }
    Ok(())
}
