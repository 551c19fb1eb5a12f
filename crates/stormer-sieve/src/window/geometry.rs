//! The sizes that fit a window to the caches. None of them changes a result.

use crate::cost::hits_per_n;

/// Bytes in a block: the smallest level-1 data cache in common use.
const BLOCK: usize = 32 << 10;

/// Bytes in a segment, or in a region of the map: half of a 1 MiB level-2 cache.
const SEGMENT: usize = 512 << 10;

/// A region holds one hit for this many n. That is four hits for each of its cache lines; twice as
/// many measured no faster.
const N_PER_HELD_HIT: usize = 128;

/// The longest span: an offset in it shares 32 bits with a logarithm of 6.
pub(super) const LONGEST_SPAN: usize = 1 << 26;

/// Sizes in numbers n. All but the capacities are powers of two, with block ≤ segment ≤ span.
#[derive(Clone, Copy, Debug)]
pub(super) struct Geometry {
    /// Bytes that fit the level-1 cache. The least strides go block by block.
    pub(super) block: usize,
    /// Bytes that fit the level-2 cache. Strides up to this go segment by segment.
    pub(super) segment: usize,
    /// The hits of longer strides are sorted into segments, a span at a time.
    pub(super) span: usize,
    /// Hits held for one segment.
    pub(super) segment_capacity: usize,
    /// Bits of the large primes' map that fit the level-2 cache.
    pub(super) region: usize,
    /// Hits held for one region. More of them share the cost of fetching it.
    pub(super) region_capacity: usize,
}

impl Geometry {
    /// The tuned sizes for a window of `len` numbers, with small primes up to `bound`.
    pub(super) fn new(len: u64, bound: u64) -> Self {
        let fitted = len.next_power_of_two().clamp(1 << 10, 1 << 30) as usize;
        let segment = fitted.min(SEGMENT);
        // Each span visits every stride, so it should not be much shorter than they are.
        let span = (bound.next_power_of_two() as usize).min(fitted);
        let hits = hits_per_n(segment as f64, bound as f64) + 0.01;
        let region = fitted.min(8 * SEGMENT);
        Self {
            block: segment.min(BLOCK),
            segment,
            span: span.clamp(segment, LONGEST_SPAN),
            segment_capacity: (1.05 * hits * segment as f64) as usize,
            region,
            region_capacity: region / N_PER_HELD_HIT,
        }
    }
}
