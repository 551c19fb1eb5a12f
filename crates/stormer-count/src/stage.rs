//! A stage and its grid.
//!
//! A stage is a range within one decade, with one cut. Its *blocks* divide the range at round
//! numbers, and its *slices* divide the primes of the tail. Run files record tallies on this grid,
//! so **the grid of a given range and cut must never change**.

use crate::task::Work;
use crate::{Error, tuning};
use std::ops::RangeInclusive;
use stormer_sieve::factor::FACTOR_LIMIT;
use stormer_sieve::{COUNT_LIMIT, SIEVE_START, least_cut};

/// A part of a stage that has its own tally.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unit {
    /// The reducible n of one block whose largest prime is at most the cut.
    Block(usize),
    /// The reducible n of the whole stage whose largest prime is in one slice of the tail.
    Slice(usize),
}

/// A range within one decade (10^k, 10^(k+1)], or within 1 to 10⁴, and how it is counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    first: u64,
    last: u64,
    step: u64,
    cut: Option<u64>,
    /// Slice i holds the primes in (edges[i], edges[i + 1]].
    edges: Vec<u64>,
}

/// The last number that can share a stage with n, which is at most [`FACTOR_LIMIT`].
pub(crate) fn decade_end(n: u64) -> u64 {
    10u64.pow((n.max(SIEVE_START - 1) - 1).ilog10() + 1)
}

/// Refuses an empty range, zero, and numbers past every limit.
pub(crate) fn check_range(range: &RangeInclusive<u64>) -> Result<(), Error> {
    let (first, last) = (*range.start(), *range.end());
    if first == 0 || first > last {
        return Err(Error::Invalid(format!(
            "cannot count from {first} to {last}: a range starts at 1 or above, and runs upward"
        )));
    }
    if last > FACTOR_LIMIT {
        return Err(Error::Invalid(format!("{last} is past the limit of 10^18")));
    }
    Ok(())
}

/// The edges of the slices above `cut`: the numbers with a few leading bits and then zeros. Each
/// octave costs about the same, and has from 1 slice at 10⁶ to 32 from 10¹¹ on.
fn slice_edges(last: u64, cut: u64) -> Vec<u64> {
    let bits = last.ilog10().saturating_sub(6).min(5);
    let next = |&edge: &u64| {
        let width = 1 << (edge.ilog2() - bits);
        (edge < 2 * last).then(|| (edge + 1).next_multiple_of(width).min(2 * last))
    };
    std::iter::successors(Some(cut), next).collect()
}

impl Stage {
    /// The stage over `range` with the given cut. With no cut, it is counted by factoring.
    ///
    /// # Errors
    ///
    /// If the range does not lie within one decade, or the cut cannot serve it.
    pub fn new(range: RangeInclusive<u64>, cut: Option<u64>) -> Result<Self, Error> {
        check_range(&range)?;
        let step = decade_end(*range.start()) / 1000;
        Self::with_step(range, step, cut)
    }

    pub(crate) fn with_step(
        range: RangeInclusive<u64>,
        step: u64,
        cut: Option<u64>,
    ) -> Result<Self, Error> {
        let (first, last) = range.into_inner();
        let refuse = |why| Err(Error::Invalid(format!("the stage {first} to {last} {why}")));
        if last > decade_end(first) {
            return refuse("does not lie within one decade".into());
        }
        if let Some(cut) = cut {
            if first < SIEVE_START || last > COUNT_LIMIT {
                return refuse("can only be counted by factoring".into());
            }
            if cut < least_cut(last) {
                return refuse(format!("cannot be counted exactly with the cut {cut}"));
            }
        }
        Ok(Self {
            first,
            last,
            step,
            cut,
            edges: cut.map_or_else(Vec::new, |cut| slice_edges(last, cut)),
        })
    }

    /// The numbers n of the stage.
    pub fn range(&self) -> RangeInclusive<u64> {
        self.first..=self.last
    }

    /// The bound between windows and tail, or `None` if the stage is counted by factoring.
    pub fn cut(&self) -> Option<u64> {
        self.cut
    }

    /// Blocks end at the multiples of this, and at the end of the stage.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The number of blocks.
    pub fn blocks(&self) -> usize {
        self.block_of(self.last) + 1
    }

    /// The numbers n of a block.
    ///
    /// # Panics
    ///
    /// If the stage has no such block.
    pub fn block(&self, index: usize) -> RangeInclusive<u64> {
        assert!(index < self.blocks(), "no block {index}");
        let before = ((self.first - 1) / self.step + index as u64) * self.step;
        self.first.max(before + 1)..=self.last.min(before.saturating_add(self.step))
    }

    pub(crate) fn block_of(&self, n: u64) -> usize {
        ((n - 1) / self.step - (self.first - 1) / self.step) as usize
    }

    /// The number of slices of the tail.
    pub fn slices(&self) -> usize {
        self.edges.len().saturating_sub(1)
    }

    /// The primes of a slice.
    pub(crate) fn slice(&self, index: usize) -> RangeInclusive<u64> {
        self.edges[index] + 1..=self.edges[index + 1]
    }

    /// All the blocks, then all the slices.
    pub fn units(&self) -> impl Iterator<Item = Unit> + use<> {
        let blocks = (0..self.blocks()).map(Unit::Block);
        blocks.chain((0..self.slices()).map(Unit::Slice))
    }

    /// The numbers that a unit covers: n for a block, primes for a slice.
    pub(crate) fn extent(&self, unit: Unit) -> Option<RangeInclusive<u64>> {
        match unit {
            Unit::Block(index) => (index < self.blocks()).then(|| self.block(index)),
            Unit::Slice(index) => (index < self.slices()).then(|| self.slice(index)),
        }
    }

    /// The estimated CPU seconds of a unit on the reference machine. It is the same everywhere,
    /// so that machines can share out units without talking.
    ///
    /// # Panics
    ///
    /// If the stage has no such unit.
    pub fn cost(&self, unit: Unit) -> f64 {
        match unit {
            Unit::Block(index) => {
                let block = self.block(index);
                let len = block.end() - block.start() + 1;
                len as f64 * tuning::seconds_per_n(self, &tuning::reference(self.last))
            }
            Unit::Slice(index) => Work::tail(self, index, self.slice(index)).seconds(),
        }
    }
}
