//! The table of counts and densities, made from blocks.
//!
//! Blocks are contiguous and ascending. A row describes everything from the first block's start to
//! the row's n, so every row must fall on the end of a block.

mod formats;
mod rows;
mod summary;

use std::ops::RangeInclusive;

use clap::Args;
use stormer_count::{Block, Stage};

use crate::args::{ExcludeOne, Number, spell};
use crate::error::Result;
use crate::output::Output;
use formats::Format;
pub(crate) use rows::{grid_samples, running_totals};

/// The most rows that `--every` may ask for.
const MAX_ROWS: u64 = 1_000_000;

/// No range goes further, so no longer step has a multiple in one.
const MAX_STEP: u64 = 1_000_000_000_000_000_000;

/// What a table shows and how, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct TableOptions {
    /// A row at each multiple of STEP, not at each power of ten; at most a million rows
    #[arg(long, value_name = "STEP")]
    every: Option<Number>,

    /// The form of the table
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: Format,

    #[command(flatten)]
    one: ExcludeOne,
}

impl TableOptions {
    /// The step of `--every`, unless it makes too many rows of `range`.
    pub(crate) fn step(&self, range: &RangeInclusive<u64>) -> Result<Option<u64>> {
        let Some(every) = &self.every else {
            return Ok(None);
        };
        let step = every.positive("--every", MAX_STEP)?;
        let rows = range.end().div_ceil(step) - (range.start() - 1) / step;
        if rows > MAX_ROWS {
            let limit = spell(MAX_ROWS.into());
            return Err(every.refuse(
                "--every",
                format!("it makes {rows} rows; the limit is {limit}"),
            ));
        }
        Ok(Some(step))
    }

    /// Refuses, before any work, a table that the blocks of `stages` could not give.
    pub(crate) fn check(&self, stages: &[Stage]) -> Result<()> {
        let blocks = stages
            .iter()
            .flat_map(|stage| (0..stage.blocks()).map(|i| stage.block(i)));
        let ends: Vec<u64> = blocks.map(|block| *block.end()).collect();
        let (Some(stage), Some(&last)) = (stages.first(), ends.last()) else {
            return Ok(());
        };
        self.step_on_edges(*stage.range().start()..=last, |n| {
            ends.binary_search(&n).is_ok()
        })?;
        Ok(())
    }

    /// The step of `--every`, if each of its multiples in `range` ends a block.
    fn step_on_edges(
        &self,
        range: RangeInclusive<u64>,
        ends_block: impl Fn(u64) -> bool,
    ) -> Result<Option<u64>> {
        let Some(every) = &self.every else {
            return Ok(None);
        };
        let stray = |step: u64| {
            let multiples = (range.start().div_ceil(step)..=range.end() / step).map(|i| i * step);
            multiples.into_iter().find(|&n| !ends_block(n))
        };
        let Some(n) = stray(every.positive("--every", MAX_STEP)?) else {
            return self.step(&range);
        };
        let mut powers = (0..=MAX_STEP.ilog10()).map(|k| 10u64.pow(k));
        let finest = powers
            .find(|&step| stray(step).is_none())
            .unwrap_or(MAX_STEP);
        let cause = format!(
            "a run file answers only at its block edges, and {n} is not one; the finest step that works is {finest}, and so do its multiples"
        );
        Err(every.refuse("--every", cause))
    }
}

/// Prints the table of `blocks` on standard output. With no blocks it has no rows.
pub(crate) fn print(blocks: &[Block], options: &TableOptions) -> Result<()> {
    let ends_block = |n| blocks.binary_search_by_key(&n, |block| block.last).is_ok();
    let step = match (blocks.first(), blocks.last()) {
        (Some(first), Some(last)) => options.step_on_edges(first.first..=last.last, ends_block)?,
        _ => None,
    };
    let table = rows::Table {
        blocks,
        step,
        exclude_one: options.one.exclude_one,
    };
    let mut out = Output::new();
    options.format.write(&table, &mut out)?;
    out.finish()
}
