//! Numbers that wait until they fill a pack of vectors.

use crate::lanes::{GROUP, count, load, store};
use crate::roots::BATCH;
use fearless_simd::prelude::*;

/// Pads a pack. It is composite, and fails both tests.
pub(super) const PADDING: i64 = 13 * 29;

/// A queue holds what earlier rows left over, a new row, and some slack.
const CAPACITY: usize = BATCH + 5 * GROUP;

/// Numbers above 150 that await a test, each with the slot to charge if it is prime.
#[repr(C, align(64))]
pub(super) struct Queue {
    pub(super) numbers: [i64; CAPACITY],
    pub(super) slots: [i64; CAPACITY],
    pub(super) len: usize,
}

impl Queue {
    pub(super) fn new() -> Self {
        Self {
            numbers: [0; CAPACITY],
            slots: [0; CAPACITY],
            len: 0,
        }
    }

    /// Appends the lanes in `keep`.
    #[inline(always)]
    pub(super) fn push<S: Simd>(&mut self, numbers: S::i64s, slots: S::i64s, keep: S::mask64s) {
        store(numbers.compress(keep), &mut self.numbers, self.len);
        store(slots.compress(keep), &mut self.slots, self.len);
        self.len += count(keep);
    }

    /// Moves the numbers above `limit` to `other`.
    #[inline(always)]
    pub(super) fn move_above<S: Simd>(&mut self, simd: S, limit: u64, other: &mut Self) {
        let len = std::mem::take(&mut self.len);
        self.numbers[len..][..S::i64s::LEN].fill(0);
        for at in (0..len).step_by(S::i64s::LEN) {
            let numbers: S::i64s = load(simd, &self.numbers, at);
            let slots = load(simd, &self.slots, at);
            let above = numbers.simd_gt(limit as i64);
            other.push::<S>(numbers, slots, above);
            self.push::<S>(numbers, slots, !above & numbers.simd_gt(0));
        }
    }

    /// The length of the whole groups.
    pub(super) fn whole(&self) -> usize {
        self.len / GROUP * GROUP
    }

    /// Fills the last group with padding.
    pub(super) fn pad(&mut self) {
        let padded = self.len.next_multiple_of(GROUP);
        self.numbers[self.len..padded].fill(PADDING);
        self.slots[self.len..padded].fill(0);
        self.len = padded;
    }

    /// Drops the whole groups.
    #[inline(always)]
    pub(super) fn drop_whole(&mut self) {
        let taken = self.whole();
        if taken > 0 {
            self.numbers.copy_within(taken..taken + GROUP, 0);
            self.slots.copy_within(taken..taken + GROUP, 0);
            self.len -= taken;
        }
    }
}
