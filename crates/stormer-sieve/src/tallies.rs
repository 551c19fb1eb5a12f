//! Counts per block. With a given step, block j holds the n in (j·step, (j+1)·step].

use crate::Error;
use std::ops::RangeInclusive;

/// The most blocks in one call.
const MOST_BLOCKS: u64 = 1 << 24;

/// A count for each block that meets a range.
pub(crate) struct Tallies {
    /// The first n of the first block.
    pub(crate) origin: u64,
    pub(crate) step: u64,
    pub(crate) counts: Vec<u64>,
}

impl Tallies {
    pub(crate) fn new(range: &RangeInclusive<u64>, step: u64) -> Result<Self, Error> {
        let (first, last) = (*range.start(), *range.end());
        if step == 0 || (last - first) / step >= MOST_BLOCKS {
            return Err(Error::Invalid(format!(
                "a step of {step} makes more than {MOST_BLOCKS} blocks from {first} to {last}"
            )));
        }
        let step = step.min(last);
        let origin = (first - 1) / step * step + 1;
        let counts = vec![0; ((last - origin) / step + 1) as usize];
        Ok(Self {
            origin,
            step,
            counts,
        })
    }

    /// The count of the block that holds n.
    #[inline(always)]
    pub(crate) fn at(&mut self, n: u64) -> &mut u64 {
        &mut self.counts[((n - self.origin) / self.step) as usize]
    }

    /// The last number of the block that holds n.
    pub(crate) fn block_end(&self, n: u64) -> u64 {
        n.next_multiple_of(self.step)
    }
}
