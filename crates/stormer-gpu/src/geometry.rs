//! The sizes that fit the work to a card. None of them affects a count.

use crate::device::Card;
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{Flip, Judge, Root};
use stormer_sieve::cost::{hits_per_n, primes_below};

/// About the lists of one sort. With more, the pieces that are appended to them would be short.
const WAYS: u64 = 512;

/// The [disorder](Geometry::disorder) on any card with so many multiprocessors.
pub(crate) const DISORDER: u64 = 8;

/// Sizes in numbers n, unless they say otherwise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    /// Bits that fit the shared memory: a power of 2.
    pub(crate) bit_block: u64,
    /// Such blocks as one sort reaches: a power of 2.
    pub(crate) tile: u64,
    /// The large primes up to this stay in the table. Reading a larger one for each tile would cost more than
    /// a second sort.
    pub(crate) stored_to: u64,
    /// The primes of one launch come in any order, so they differ by one part in so many at most.
    pub(crate) disorder: u64,
    /// Bytes that fit the shared memory: a power of 2.
    pub(crate) block: u64,
    /// Such blocks as one sort reaches.
    pub(crate) part: u64,
    /// The widest window whose tiles one sort reaches.
    pub(crate) widest: u64,
    /// The hits that the list of a block holds, for each of its n.
    pub(crate) depth: f64,
    /// The bytes for a window's bits and for the lists of its tiles.
    pub(crate) spare: u64,
}

impl Geometry {
    /// The [`tables`](Self::tables) of a tile get about a tenth of the `memory` at most.
    pub(crate) fn new(card: &Card, memory: u64) -> Self {
        let (words, units) = (card.shared_words, u64::from(card.multiprocessors));
        let floor = |x: u64| 1u64 << x.max(32).ilog2();
        let bit_block = floor(32 * u64::from(words - Flip::SHARED_WORDS));
        let tile = floor(memory / 48).min(WAYS * bit_block);
        let fits = |block: &u64| Judge::shared_words(*block as u32) <= words;
        let block = (2..=24).map(|bits| 1 << bits).rfind(fits).unwrap_or(4);
        // With little memory, smaller blocks keep all multiprocessors at work.
        let shared_out = |len: u64| floor(2 * len / units).max(1 << 13).min(floor(len));
        let block = block.min(shared_out(memory / 48));
        let ways = (memory / 48 / block).clamp(1, WAYS.min(u64::from(words) / 16));
        Self {
            bit_block: bit_block.min(shared_out(tile)),
            tile,
            stored_to: tile,
            disorder: units.min(DISORDER),
            block,
            part: ways.next_multiple_of(if ways < units { 1 } else { units }) * block,
            widest: tile * u64::from(words) / 8,
            depth: 0.75,
            spare: memory / 2,
        }
    }

    /// The longest stride that each block places for itself. A longer one costs less to sort.
    pub(crate) fn short(self) -> u64 {
        4 * self.block
    }

    /// The large primes that are stored, and the others.
    pub(crate) fn split(self, primes: RangeInclusive<u64>) -> [RangeInclusive<u64>; 2] {
        let (low, high) = primes.into_inner();
        let edge = self.stored_to.clamp(low - 1, high.max(low - 1));
        [low..=edge, edge + 1..=high]
    }

    /// The primes that the table holds, for a cut.
    pub(crate) fn table(self, cut: u64) -> u64 {
        table_len(&(1..=cut.min(4 * self.tile)))
    }

    /// The hits that the list of a block holds.
    pub(crate) fn capacity(self, block: u64) -> u64 {
        (block as f64 * self.depth) as u64
    }

    /// For primes that are not stored: the hits that the list of a tile holds, and those of a batch for each n.
    pub(crate) fn batch(self, width: u64, primes: &RangeInclusive<u64>) -> (u64, f64) {
        let (len, lists) = (width.min(self.tile) as f64, width.div_ceil(self.tile));
        let affordable = self.spare.saturating_sub(bits_memory(width)) / 4 / lists;
        let wanted = len * (1.05 * hits(primes)).min(self.depth * 2.0 / 3.0);
        let capacity = affordable.saturating_sub(1).min(wanted as u64);
        (capacity, (capacity as f64 / len / 1.02).max(1.0 / 128.0))
    }

    /// The most bytes that tables take on the device, for windows with this B and this cut, and a tail
    /// that ends at `top`.
    pub(crate) fn tables(self, bound: u64, cut: u64, top: u64) -> u64 {
        let lists = |len: u64, block: u64| 4 * len.div_ceil(block) * (self.capacity(block) + 1);
        let table = size_of::<Root>() as u64 * self.table(cut);
        let first = table + lists(self.tile.min(top), self.bit_block);
        let part = self.part.min(top);
        let second = 17 * table_len(&(1..=bound)) + lists(part, self.block) + part;
        let sievers = 2 * 16 * table_len(&(1..=top.isqrt()));
        // The symbols and the pattern take 2.3 MB at most. A tail's divisors are fewer than the strides.
        (3 << 20) + sievers + first.max(second)
    }
}

/// A bit for each of so many n, and the hits that are listed.
fn bits_memory(width: u64) -> u64 {
    width.div_ceil(8) + width / 1024
}

/// The least bytes of a window for so many n. With shorter lists, the batches would spend more on going
/// through the bits than the width saves.
pub(crate) fn window_memory(width: u64) -> u64 {
    bits_memory(width) + width / 12
}

/// The number before the first, and the last.
pub(crate) fn ends(primes: &RangeInclusive<u64>) -> (f64, f64) {
    let low = primes.start() - 1;
    (low as f64, low.max(*primes.end()) as f64)
}

/// About how many times these primes hit each n.
pub(crate) fn hits(primes: &RangeInclusive<u64>) -> f64 {
    let (low, high) = ends(primes);
    hits_per_n(low, high)
}

/// Ample room for those of these primes that have roots.
pub(crate) fn table_len(primes: &RangeInclusive<u64>) -> u64 {
    let (low, high) = ends(primes);
    (1.1 * (primes_below(high) - primes_below(low))) as u64 + 2000
}
