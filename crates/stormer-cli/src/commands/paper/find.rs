//! `arctan find`: the best formulas for π with a given number of terms.

use itertools::Itertools;
use stormer::find::{self, Format, Query, Ranking};
use stormer::text::format_number;
use stormer::{Error, Result};

use crate::args::{BoundOrSet, Number, Options, bound_or_set, one_of};
use crate::commands::runs::stop::Stop;
use crate::output::{Output, end_with_reader, note};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The number of terms, from 2 to 30
    #[arg(long, value_name = "K")]
    terms: Number,
    /// The bound on the primes, at most 10^4; or a set of them, such as 5,13 [default: from 260
    /// to 1250, by K and RANK]
    #[arg(long, value_name = "P")]
    primes: Option<String>,
    /// The bound on the arguments, at most 10^14 [default: 10^12, or less for many primes]
    #[arg(long, value_name = "N")]
    to: Option<Number>,
    /// Rank by a large smallest argument, or by a small Lehmer measure
    #[arg(long, value_name = "RANK", default_value = "smallest")]
    #[arg(value_parser = one_of([Ranking::Smallest, Ranking::Lehmer]))]
    by: Ranking,
    /// How many formulas to print, at most 10^4
    #[arg(long, value_name = "M", default_value = "10")]
    top: Number,
    /// How to print them; all but text add the measure and the primes
    #[arg(long, value_name = "F", default_value = "text")]
    #[arg(value_parser = one_of([Format::Text, Format::Latex, Format::Csv, Format::Json]))]
    format: Format,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let terms = args.terms.positive("--terms", Query::TERM_LIMIT)?;
    let mut query = Query::new(terms).top(args.top.positive("--top", Query::TOP_LIMIT)?);
    if let Some(text) = &args.primes {
        query = match bound_or_set("--primes", text, Query::PRIME_LIMIT)? {
            BoundOrSet::Bound(bound) => {
                query.primes(bound.positive("--primes", Query::PRIME_LIMIT)?)
            }
            BoundOrSet::Set(set) => query.among(&set),
        };
    }
    if let Some(to) = &args.to {
        query = query.to(to.positive("--to", Query::ARGUMENT_LIMIT)?);
    }
    let query = query.by(args.by);
    let stop = Stop::arm()?;
    end_with_reader();
    let findings = options.watch("searching", |options| {
        find::formulas(&query, &options.stop_flag(stop.flag()))
    })?;
    Output::print(find::text(&findings, args.format))?;

    let primes = match &findings.set {
        Some(set) => set.iter().join(", "),
        None => format!("up to {}", findings.primes),
    };
    let scope = format!(
        "{terms} terms over {} of the odd primes {primes}, with whole arguments up to {}",
        terms - 1,
        format_number(findings.to.into())
    );
    if !findings.is_exhaustive {
        return Err(Error::new(
            stormer::ErrorKind::Stopped,
            format!("stopped with the best so far, not exhaustive: {scope}"),
        ));
    }
    let none = match findings.formulas.is_empty() {
        true => "; there is no such formula",
        false => "",
    };
    note(format_args!("searched exhaustively: {scope}{none}"));
    Ok(())
}
