//! Counts per block. With a given step, block j holds the n in (j·step, (j+1)·step].

use crate::Error;
use std::ops::RangeInclusive;
use std::sync::atomic::AtomicI64;

/// The most blocks in one call.
const MOST_BLOCKS: u64 = 1 << 24;

/// What a window or a slice adds to one block. Summed over a stage, these are the block's counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The n that are not primitive.
    pub reducible: i64,
    /// The n whose value is prime.
    pub primes: i64,
}

/// The reducible n of n² + 1, of which no tally is negative.
#[cfg(test)]
pub(crate) fn reducible(tallies: &[Tally]) -> Vec<u64> {
    let each = tallies.iter().map(|tally| tally.reducible.try_into());
    each.collect::<Result<_, _>>()
        .expect("no prime below 2n is new")
}

/// A count for each block that meets a range.
pub(crate) struct Tallies<T> {
    /// The first n of the first block.
    pub(crate) origin: u64,
    pub(crate) step: u64,
    pub(crate) counts: Vec<T>,
}

/// A block's tally, while a window's threads add their parts.
#[derive(Default)]
pub(crate) struct Sums {
    /// In the end, twice the reducible n.
    pub(crate) halves: AtomicI64,
    pub(crate) primes: AtomicI64,
}

impl<T: Default> Tallies<T> {
    pub(crate) fn new(range: &RangeInclusive<u64>, step: u64) -> Result<Self, Error> {
        let (first, last) = (*range.start(), *range.end());
        if step == 0 || (last - first) / step >= MOST_BLOCKS {
            return Err(Error::Invalid(format!(
                "a step of {step} makes more than {MOST_BLOCKS} blocks from {first} to {last}"
            )));
        }
        let step = step.min(last);
        let origin = (first - 1) / step * step + 1;
        let blocks = 0..=(last - origin) / step;
        Ok(Self {
            origin,
            step,
            counts: blocks.map(|_| T::default()).collect(),
        })
    }

    /// The index of the block that holds n.
    #[inline(always)]
    pub(crate) fn index(&self, n: u64) -> usize {
        ((n - self.origin) / self.step) as usize
    }

    /// The count of that block.
    #[inline]
    pub(crate) fn of(&mut self, n: u64) -> &mut T {
        let index = self.index(n);
        &mut self.counts[index]
    }

    /// The last number of the block that holds n.
    pub(crate) fn block_end(&self, n: u64) -> u64 {
        n.next_multiple_of(self.step)
    }
}
