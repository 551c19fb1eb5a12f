//! The map of a window: a bit for each n, which each hit of a large prime flips.

use crate::buckets::{self, Buckets, LINE};
use crate::kernel::{CheckedKernel, dispatch, prefetch_far};
use crate::lock;
use crate::tallies::{Sums, Tallies};
use crate::window::shape::Shape;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

/// The most regions in a part: two milliseconds of work.
const LONGEST_PART: usize = 16;

/// A region is counted in one pass for each block that it meets, up to this many. With AVX-512, the 42
/// passes of a run below 10⁸ take a third of the time of counting hit by hit.
const MOST_PASSES: u64 = 64;

/// The map while it is written, in parts that threads take in turn.
pub(crate) struct Map<'a> {
    shape: &'a Shape,
    kernel: CheckedKernel,
    parts: Vec<Mutex<&'a mut [u32]>>,
    /// The same parts of a map of the n that are hit more than once, if that is kept.
    again: Vec<Mutex<&'a mut [u32]>>,
    regions_per_part: usize,
    tallies: &'a Tallies<Sums>,
}

impl<'a> Map<'a> {
    /// `words` covers whole regions, and `again` as many or none. Each hit will add a half to `tallies`.
    pub(crate) fn new(
        shape: &'a Shape,
        kernel: CheckedKernel,
        threads: usize,
        [words, again]: [&'a mut [u32]; 2],
        tallies: &'a Tallies<Sums>,
    ) -> Self {
        let region = shape.geometry.region / 32;
        let regions_per_part = (words.len() / region / (8 * threads)).clamp(1, LONGEST_PART);
        let parts = |all: &'a mut [u32]| all.chunks_mut(regions_per_part * region).map(Mutex::new);
        Self {
            shape,
            kernel,
            parts: parts(words).collect(),
            again: parts(again).collect(),
            regions_per_part,
            tallies,
        }
    }

    pub(crate) fn parts(&self) -> usize {
        self.parts.len()
    }

    /// Flips the bits of the hits that `sets` hold for a part, and returns their number.
    pub(crate) fn apply(&self, part: usize, sets: &[Buckets]) -> usize {
        let mut words = lock(&self.parts[part]);
        let regions = words.chunks_exact_mut(self.shape.geometry.region / 32);
        let (start, mut total) = (part * self.regions_per_part, 0);
        let end = start + regions.len();
        let mut again = self.again.get(part).map(lock);
        for (region, words) in (start..).zip(regions) {
            let hits: usize = sets.iter().map(|set| set.get(region).len()).sum();
            total += hits;
            if let Some(again) = &mut again {
                let again = &mut again[(region - start) * words.len()..][..words.len()];
                dispatch!(self.kernel, {
                    flip_and_note(words, again, sets, region);
                    self.count(sets, region, hits);
                });
                continue;
            }
            dispatch!(self.kernel, {
                flip(
                    words,
                    sets,
                    (region, hits),
                    [region > start, region + 1 < end],
                );
                self.count(sets, region, hits);
            });
        }
        total
    }

    /// Adds the `hits` of a region to their blocks.
    #[inline(always)]
    fn count(&self, sets: &[Buckets], region: usize, hits: usize) {
        let (size, tallies) = (self.shape.geometry.region as u64, self.tallies);
        let first = self.shape.first + region as u64 * size;
        let last = self.shape.last.min(first + size - 1);
        let lists = || sets.iter().map(|set| set.get(region));
        let add = |n, hits: u64| {
            tallies.counts[tallies.index(n)]
                .halves
                .fetch_add(hits as i64, Relaxed)
        };
        let mask = size as u32 - 1;
        if size / MOST_PASSES > tallies.step {
            for &hit in lists().flatten() {
                add(first + u64::from(hit & mask), 1);
            }
            return;
        }
        let (mut end, mut before) = (tallies.block_end(first), 0);
        while end < last {
            let mut so_far = 0;
            for list in lists() {
                let inside = |hit: &u32| u32::from(hit & mask <= (end - first) as u32);
                so_far += u64::from(list.iter().map(inside).sum::<u32>());
            }
            add(end, so_far - before);
            (end, before) = (end + tallies.step, so_far);
        }
        add(last, hits as u64 - before);
    }
}

/// Flips the `hits` of one region.
///
/// Memory delivers a region much faster in order than at random. So one that is not `fetched` is read
/// through first, and with `fetch_next` the next is asked for, a little at a time, between the flips.
#[inline(always)]
fn flip(
    words: &mut [u32],
    sets: &[Buckets],
    (region, hits): (usize, usize),
    [fetched, fetch_next]: [bool; 2],
) {
    assert!(words.len().is_power_of_two());
    let (mask, lines) = (words.len() - 1, words.len() / LINE);
    let is_dense = 2 * hits > lines;
    if is_dense && !fetched {
        // These are real loads, because processors drop most of a long burst of prefetches.
        std::hint::black_box(words.chunks_exact(LINE).fold(0, |all, line| all | line[0]));
    }
    let mut ahead = words.as_ptr_range().end;
    let end = ahead.wrapping_add(usize::from(is_dense && fetch_next) * words.len());
    let burst = words.len().div_ceil(hits.max(1));
    for (index, set) in sets.iter().enumerate() {
        if let Some(next) = sets.get(index + 1) {
            buckets::prefetch_start(next.get(region));
        }
        let fetch = || {
            for _ in 0..if ahead < end { burst } else { 0 } {
                prefetch_far(ahead);
                ahead = ahead.wrapping_add(LINE);
            }
        };
        buckets::read(set.get(region), fetch, |hit| {
            words[(hit as usize / 32) & mask] ^= 1 << (hit % 32);
        });
    }
}

/// Flips the hits of one region, and notes in `again` each bit that it clears.
#[inline(always)]
fn flip_and_note(words: &mut [u32], again: &mut [u32], sets: &[Buckets], region: usize) {
    assert!(words.len().is_power_of_two() && again.len() == words.len());
    let mask = words.len() - 1;
    for &hit in sets.iter().flat_map(|set| set.get(region)) {
        let (at, bit) = ((hit as usize / 32) & mask, 1 << (hit % 32));
        again[at] |= words[at] & bit;
        words[at] ^= bit;
    }
}
