//! `count`: a plan, counted in memory.

use std::sync::atomic::AtomicBool;

use stormer_count::{Block, COUNT_LIMIT, Control, Plan, Resources};
use stormer_sieve::factor::FACTOR_LIMIT;

use crate::args::{Cut, DoubleCheck, ExcludeOne, Options, RangeArgs, spell};
use crate::commands::note_raised_cut;
use crate::error::Result;
use crate::output::{Output, end_with_reader};
use crate::progress::Progress;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    range: RangeArgs,
    #[command(flatten)]
    one: ExcludeOne,
    #[command(flatten)]
    cut: Cut,
    #[command(flatten)]
    check: DoubleCheck,
}

pub(super) fn run(args: &Args, options: &Options) -> Result<()> {
    let to = args.range.to();
    if to.exceeds(FACTOR_LIMIT) {
        let [long, short] = [COUNT_LIMIT, FACTOR_LIMIT].map(|limit| spell(limit.into()));
        let limits = format!("{long}, or {short} for a short range");
        return Err(to.past_limit("TO", limits));
    }
    let range = args.range.within(FACTOR_LIMIT)?;
    let left_out = u64::from(args.one.exclude_one && range.contains(&1));
    let resources = options.resources()?;
    let plan = Plan::new(range, args.cut.get()?, Some(&resources))?;
    end_with_reader();
    let blocks = count_blocks(&plan, &resources, &args.check, options.quiet)?;
    let count: u64 = blocks.iter().map(|block| block.count).sum();
    Output::print(format!("{}\n", count - left_out))
}

/// Counts `plan` once or twice, with progress, and says so if its cut was raised.
pub(crate) fn count_blocks(
    plan: &Plan,
    resources: &Resources,
    check: &DoubleCheck,
    quiet: bool,
) -> Result<Vec<Block>> {
    note_raised_cut(plan);
    let progress = Progress::start("counting", quiet);
    let (never, report) = (AtomicBool::new(false), |share| progress.set(share));
    let control = Control::new(&never, &report);
    Ok(if check.double_check {
        plan.count_twice(resources, &control)?
    } else {
        plan.count(resources, &control)?
    })
}
