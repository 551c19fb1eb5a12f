//! From blocks to rows, and to the disjoint samples that the fit and the picture use.

use std::f64::consts::LN_2;

use stormer_count::{Block, Stage};
use stormer_model::Sample;

use crate::error::{Error, Result};

/// The first power of ten that has a row.
const FIRST_POWER: u64 = 100;

/// Blocks, and the choice of rows.
pub(super) struct Table<'a> {
    pub(super) blocks: &'a [Block],
    /// A row at each multiple of this; otherwise at each power of ten.
    pub(super) step: Option<u64>,
    pub(super) exclude_one: bool,
}

/// The figures for the range from the table's start to `n`.
pub(super) struct Row {
    pub(super) n: u64,
    pub(super) count: u64,
    pub(super) density: f64,
    pub(super) excess: f64,
    pub(super) predicted: u64,
    pub(super) z: f64,
    /// The excess that the model expects.
    pub(super) predicted_excess: f64,
    /// The binomial deviation of the density.
    pub(super) density_sigma: f64,
}

impl Table<'_> {
    /// The first n that is counted.
    pub(super) fn start(&self) -> u64 {
        self.blocks.first().map_or(1, |block| block.first)
    }

    /// The rows, made one at a time: a million of them take no memory.
    pub(super) fn rows(&self) -> impl Iterator<Item = Result<Row>> {
        let end = self.blocks.last().map(|block| block.last);
        let wanted = move |n: u64| match self.step {
            _ if Some(n) == end => true,
            Some(step) => n.is_multiple_of(step),
            None => n >= FIRST_POWER && n == 10u64.pow(n.ilog10()),
        };
        running_totals(self.blocks, wanted).map(|total| Ok(self.row(&total?)))
    }

    /// Leaving out n = 1 takes one from the count and one from the prediction, so z stays.
    fn row(&self, total: &Sample) -> Row {
        let dropped = u64::from(self.exclude_one && total.first() == 1);
        let count = total.count().saturating_sub(dropped);
        let predicted = (total.predicted() - dropped as f64).max(0.0);
        let length = total.length() as f64;
        let density = count as f64 / length;
        Row {
            n: total.last(),
            count,
            density,
            excess: density - LN_2,
            predicted: predicted.round() as u64,
            z: total.z(),
            predicted_excess: predicted / length - LN_2,
            density_sigma: total.sigma() / length,
        }
    }
}

/// The count from the start of `blocks` to each block end that is `wanted`.
pub(crate) fn running_totals(
    blocks: &[Block],
    mut wanted: impl FnMut(u64) -> bool,
) -> impl Iterator<Item = Result<Sample>> {
    let mut count = 0;
    blocks.iter().filter_map(move |block| {
        count += block.count;
        wanted(block.last).then(|| sample(blocks[0].first, block.last, count))
    })
}

/// `blocks` joined up to the edges of the standard grid. The scatter depends on the length of the
/// blocks, and should not follow a fine `--every` or the points where a run was extended.
pub(crate) fn grid_samples(blocks: &[Block]) -> Result<Vec<Sample>> {
    let mut samples = Vec::new();
    let mut rest = blocks;
    while let Some(head) = rest.first() {
        let step = Stage::new(head.first..=head.first, None)
            .map_err(Error::failed)?
            .step();
        let edge = head.first.next_multiple_of(step);
        let taken = rest.partition_point(|block| block.last < edge) + 1;
        let joined;
        (joined, rest) = rest.split_at(taken.min(rest.len()));
        let count = joined.iter().map(|block| block.count).sum();
        samples.push(sample(head.first, joined[joined.len() - 1].last, count)?);
    }
    Ok(samples)
}

fn sample(first: u64, last: u64, count: u64) -> Result<Sample> {
    Sample::new(first..=last, count).map_err(Error::failed)
}
