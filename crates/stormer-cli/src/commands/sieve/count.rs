//! `count`: a range, counted in memory or read from a run file.

use std::path::PathBuf;

use stormer::text::format_number;
use stormer::{COUNT_LIMIT, Result, count_of};

use crate::args::{Counting, ExcludeOne, Only, Options, Poly, Prove, RangeArgs};
use crate::output::{Output, end_with_reader};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    range: RangeArgs,
    /// Which n to count; prime means that n²+1 is prime
    #[arg(long, value_name = "KIND", default_value = "stormer")]
    only: Only,
    #[command(flatten)]
    poly: Poly,
    /// Take the count from a run file; an end inside a block is counted afresh from the nearest edge
    #[arg(long, value_name = "FILE", conflicts_with_all = ["cut", "double_check"])]
    run: Option<PathBuf>,
    #[command(flatten)]
    one: ExcludeOne,
    #[command(flatten)]
    counting: Counting,
    #[command(flatten)]
    proofs: Prove,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let (status, poly) = args.poly.with_run(args.run.as_deref())?;
    let (to, kind) = (args.range.to(), args.only.kind());
    if to.exceeds(poly.limit()) {
        let [long, short] = [COUNT_LIMIT, poly.limit()].map(|limit| format_number(limit.into()));
        let limits = format!("{long}, or {short} for a short range");
        return Err(to.past_limit("TO", limits));
    }
    let range = args.range.of(poly)?;
    let leaves_one = args.one.exclude_one && range.contains(&1);
    end_with_reader();
    let count = options.watch("counting", |options| {
        let options = args.counting.apply(options)?.prove(args.proofs.prove);
        match &status {
            Some(status) => status.count_with(range, kind, &options),
            None => count_of(poly, range, kind, &options),
        }
    })?;
    let left_out = match leaves_one {
        true => count_of(poly, 1..=1, kind, &options.library()?)?,
        false => 0,
    };
    Output::print(format!("{}\n", count - left_out))
}
