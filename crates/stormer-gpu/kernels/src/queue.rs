//! A warp's queue in shared memory, where work waits until there is some for every lane.

use crate::thread::{Thread, WARP};

const CAPACITY: u32 = 2 * WARP;

/// Entries of `WIDTH` words. All lanes of the warp make each call together.
pub(crate) struct Queue<const WIDTH: usize> {
    start: u32,
    len: u32,
}

impl<const WIDTH: usize> Queue<WIDTH> {
    /// The shared words of such queues in a block.
    pub(crate) const fn words(threads: u32) -> u32 {
        threads / WARP * CAPACITY * WIDTH as u32
    }

    /// The block's queues begin at the word `start`.
    pub(crate) fn new(t: impl Thread, start: u32) -> Self {
        let start = start + Self::words(t.in_block().0);
        Self { start, len: 0 }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether it has an entry for each lane. Nothing may be pushed then.
    pub(crate) fn is_ready(&self) -> bool {
        self.len >= WARP
    }

    pub(crate) fn push(&mut self, t: impl Thread, entry: Option<[u32; WIDTH]>) {
        crate::target::check(!self.is_ready());
        let lanes = t.ballot(entry.is_some());
        if let Some(words) = entry {
            let before = lanes & ((1 << (t.in_block().0 % WARP)) - 1);
            let slot = self.start + self.len + before.count_ones();
            for (i, word) in (0..).zip(words) {
                t.shared_store(slot + i * CAPACITY, word);
            }
        }
        self.len += lanes.count_ones();
    }

    /// Gives each lane an entry, as far as there are any.
    pub(crate) fn pop(&mut self, t: impl Thread) -> Option<[u32; WIDTH]> {
        let (lane, taken) = (t.in_block().0 % WARP, self.len.min(WARP));
        self.len -= taken;
        let slot = self.start + self.len + lane;
        t.sync_warp();
        let load = |i| t.shared_load(slot + i as u32 * CAPACITY);
        let entry = (lane < taken).then(|| core::array::from_fn(load));
        t.sync_warp();
        entry
    }
}
