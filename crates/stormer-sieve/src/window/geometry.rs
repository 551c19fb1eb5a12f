//! The sizes that fit a window to the caches. None of them changes a result.
//!
//! Every write goes to memory that is in a cache. A *stride* is a power of a prime, as the distance between hits.
//!
//! | primes | where their hits go |
//! |---|---|
//! | below 200 | added as ready-made patterns |
//! | to 2¹⁴, and to 2¹⁹ | straight into a *strip* of bytes, and into a *segment* |
//! | to B | into a list for each segment of a *span* of 8 to 32 segments |
//! | to 2²², if above B | straight into a *region* of the bits, in windows from 2³⁰ wide and blocks from 2²² long |
//! | to 1/128 of the width | into a list for each region of a *pane*, an eighth of the window, which finds their roots again |
//! | to the cut | into a list for each region of the window |
//!
//! A stride that is a few lists long is *swept*: lanes ask every stride for a hit in each list in turn. Longer ones
//! are *scattered* hit by hit, in *bundles* of up to 16,384 primes and a *leg* of regions at a time, so that the end
//! of a list is fetched once for many hits. Those of primes above 2³³ go first to a list for each 256 regions.

use crate::cost::hits_per_n;

/// Bytes in a strip: the smallest level-1 data cache in common use.
const STRIP: usize = 32 << 10;

/// Bytes in a segment, or in a region of the map: half of a 1 MiB level-2 cache.
const SEGMENT: usize = 512 << 10;

/// A region holds one hit for this many n. That is eight hits for each of its cache lines. Half
/// as many made the first pass a fifth slower on Zen 4, and twice as many made it no faster.
const N_PER_HELD_HIT: usize = 64;

/// From this width on, the large primes up to a region walk through the map, so B need not pass a
/// segment. Longer ones walked more slowly than they are listed.
const LEAST_WALKED_WINDOW: u64 = 1 << 30;

/// The ends of so many lists stay in the level-2 cache, and in the table of pages.
const REGIONS_PER_LEG: u64 = 1024;

/// A full bundle of primes of so many regions has 16 hits for each list. Larger ones gain by the relay.
const REGIONS_IN_REACH: u64 = 2048;

/// A pane has all the window's lists to itself, so it holds this many times the hits for each n.
const PANES: u64 = 8;

/// Each pane finds the roots of its primes again. Up to this part of its width, that costs next to nothing.
const PANE_PER_PRIME: u64 = 16;

/// From 128 to 512 measured the same.
const REGIONS_PER_DISTRICT: usize = 256;

/// The shortest span and the longest. An offset in the longest shares 30 bits with a weight.
const SHORTEST_SPAN: usize = 1 << 22;
pub(crate) const LONGEST_SPAN: usize = 1 << 24;

/// Sizes in numbers n. Those of arrays are powers of two, with strip ≤ segment ≤ span.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    /// Bytes that fit the level-1 cache. The least strides go strip by strip.
    pub(crate) strip: usize,
    /// Bytes that fit the level-2 cache. Strides up to this go segment by segment.
    pub(crate) segment: usize,
    /// The hits of longer strides are sorted into segments, a span at a time.
    pub(crate) span: usize,
    /// Hits held for one segment.
    pub(crate) segment_capacity: usize,
    /// Bits of the large primes' map that fit the level-2 cache.
    pub(crate) region: usize,
    /// Hits held for one region, by all threads. More of them share the cost of fetching it.
    pub(crate) region_capacity: usize,
    /// The large primes up to this walk through the map.
    pub(crate) walked_cut: u64,
    /// The window is cut into panes of this size, a multiple of the region.
    pub(crate) pane: u64,
    /// The large primes up to this are listed pane by pane.
    pub(crate) pane_cut: u64,
    /// A bundle of primes crosses at most so many n at a time.
    pub(crate) leg: u64,
    /// The hits of primes up to this go straight to their regions' lists.
    pub(crate) reach: u64,
    /// Others are first sorted into districts of this size.
    pub(crate) district: usize,
    /// Hits held for one district, by each thread.
    pub(crate) district_capacity: usize,
}

impl Geometry {
    /// Where there is a choice, primes up to here are small, since their hits cost less that way. The
    /// others walk through the map, or are longer than a region of it.
    pub(crate) fn preferred_bound(len: u64) -> u64 {
        match len >= LEAST_WALKED_WINDOW {
            true => SEGMENT as u64,
            false => (len / 64).min(8 * SEGMENT as u64),
        }
    }

    /// The tuned sizes for a window of `len` numbers, with small primes up to `bound`.
    pub(crate) fn new(len: u64, bound: u64) -> Self {
        let fitted = len.next_power_of_two().clamp(1 << 10, 1 << 30) as usize;
        let (segment, region) = (fitted.min(SEGMENT), fitted.min(8 * SEGMENT));
        // Each span visits every stride, so it should not be much shorter than they are.
        let span = (bound.next_power_of_two() as usize / 4).clamp(SHORTEST_SPAN, LONGEST_SPAN);
        let walked_cut = u64::from(len >= LEAST_WALKED_WINDOW) * region as u64;
        // Even where primes walk, so that a wider window never takes less memory.
        let hits = hits_per_n(segment as f64, bound.max(walked_cut) as f64) + 0.01;
        let pane = len.div_ceil(PANES).next_multiple_of(region as u64);
        let pane_cut = pane / PANE_PER_PRIME;
        Self {
            strip: segment.min(STRIP),
            segment,
            span: span.min(fitted),
            segment_capacity: (1.05 * hits * segment as f64) as usize,
            region,
            region_capacity: region / N_PER_HELD_HIT,
            walked_cut,
            pane,
            pane_cut: if pane_cut > 2 * bound.max(walked_cut) {
                pane_cut
            } else {
                0
            },
            leg: REGIONS_PER_LEG * region as u64,
            reach: REGIONS_IN_REACH * region as u64,
            district: REGIONS_PER_DISTRICT * region,
            district_capacity: 16 * REGIONS_PER_DISTRICT,
        }
    }
}
