//! Where the blocks of a table or a picture come from: a count made now, or a run file.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use stormer_count::{Block, COUNT_LIMIT, Plan, Stage};

use crate::args::{Cut, DoubleCheck, Number, Options, range};
use crate::commands::runs::final_blocks;
use crate::commands::sieve::count_blocks;
use crate::error::{Error, Result};

/// Blocks may be this many times shorter than the standard ones, to meet the rows of a table.
const FINEST_SPLIT: u64 = 100;

#[derive(Debug, Args)]
pub(crate) struct Source {
    /// Count from 1 to here, at most 10^14
    #[arg(value_name = "TO", required_unless_present = "run")]
    to: Option<Number>,

    /// Take the counts that are final in a run file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["to", "cut", "double_check"])]
    run: Option<PathBuf>,

    #[command(flatten)]
    cut: Cut,

    #[command(flatten)]
    check: DoubleCheck,
}

impl Source {
    pub(super) fn run_file(&self) -> Option<&Path> {
        self.run.as_deref()
    }

    /// The blocks. A new count ends one at each multiple of what `row_step` gives for its range.
    pub(super) fn blocks(
        &self,
        row_step: impl FnOnce(&RangeInclusive<u64>) -> Result<Option<u64>>,
        options: &Options,
    ) -> Result<Vec<Block>> {
        let range = match (&self.run, &self.to) {
            (Some(path), _) => return final_blocks(path),
            (None, Some(to)) => range(None, to, COUNT_LIMIT)?,
            (None, None) => return Err(Error::usage("give TO, or --run FILE")),
        };
        let (last, cut, resources) = (*range.end(), self.cut.get()?, options.resources()?);
        let standard = Stage::new(last..=last, None)?.step();
        let plan = match row_step(&range)? {
            Some(step) if step < last && !step.is_multiple_of(standard) => {
                Plan::with_step(range, block_step(step, standard), cut, &resources)?
            }
            _ => Plan::new(range, cut, Some(&resources))?,
        };
        count_blocks(&plan, &resources, &self.check, options.quiet)
    }
}

/// A divisor of `row_step` near the `standard` length of a block, if there is one, so that a table
/// with few rows still has enough blocks to fit the limit.
fn block_step(row_step: u64, standard: u64) -> u64 {
    let fewest = row_step.div_ceil(standard);
    let parts = (fewest..=fewest * FINEST_SPLIT).find(|&parts| row_step.is_multiple_of(parts));
    row_step / parts.unwrap_or(1)
}
