//! The large primes of a window: one bit per n, set by the first hit.
//!
//! A prime's least root is skipped, so only primes below 2n hit. At most two large primes divide
//! an n² + 1, so a hit on a set bit happens once at most, and means that n is reducible. A prime
//! whose square divides n² + 1 hits twice.

use super::Window;
use super::buckets::Buckets;
use super::small::lift;
use crate::cost::{self, Pulse, beat};
use crate::kernel::{Engine, dispatch};
use crate::lanes::{Modulus, count, integers, load, store};
use crate::mapping::Mapping;
use crate::roots::{self, BATCH, Batch};
use crate::tallies::Tallies;
use crate::{Error, Root};
use fearless_simd::prelude::*;
use std::hint::black_box;

/// Hits applied between two looks at the second hits among them.
const RUN: usize = 1024;

fn regions(window: &Window) -> u64 {
    window.len().div_ceil(window.geometry.region as u64)
}

/// The memory that [`mark`] takes besides the map and the root stream.
pub(super) fn memory(window: &Window) -> u64 {
    Buckets::memory(regions(window), window.geometry.region_capacity)
}

/// Returns the map of the n that a large prime hits, and tallies those that two hit.
pub(super) fn mark(
    window: &Window,
    engine: Engine,
    tallies: &mut Tallies,
    pulse: Pulse,
) -> Result<Mapping<u64>, Error> {
    let regions = regions(window) as usize;
    let mut marker = Marker {
        window,
        buckets: Buckets::new(regions, window.geometry.region_capacity)?,
        map: Map {
            window,
            engine,
            words: Mapping::new(window.len().div_ceil(64) as usize)?,
            tallies,
        },
    };
    roots::stream(window.bound + 1..=window.cut, engine, &mut |batch| {
        let hits = dispatch!(
            engine,
            simd => marker.add_in_lanes(simd, batch),
            marker.add_in_integers(batch)
        );
        let stream = batch.len as f64 * cost::root(batch.primes[0]);
        beat(pulse, stream + hits as f64 * cost::LARGE_HIT)
    })?;
    for region in 0..regions {
        marker.map.apply(region, marker.buckets.take(region));
        beat(pulse, 0.0)?;
    }
    Ok(marker.map.words)
}

struct Marker<'a> {
    window: &'a Window,
    buckets: Buckets,
    map: Map<'a>,
}

impl Marker<'_> {
    /// Queues hits, given as offsets in the window.
    #[inline(always)]
    fn push(&mut self, offsets: &[u64]) {
        let shift = self.window.geometry.region.ilog2();
        let mut apply = |region, hits: &[u32]| self.map.apply(region, hits);
        self.buckets.scatter(offsets, shift, &mut apply);
    }

    /// Adds the second hit of a prime whose square divides an n² + 1 in the window. The square is
    /// above 2·last, so only its least root can lie there.
    #[inline(never)]
    fn add_square(&mut self, Root { prime, root }: Root) {
        let n = lift(prime, prime.into(), root);
        if (self.window.first.into()..=self.window.last.into()).contains(&n) {
            self.push(&[n as u64 - self.window.first]);
        }
    }

    /// Returns the number of hits.
    fn add_in_integers(&mut self, batch: &Batch) -> usize {
        let (first, len) = (self.window.first, self.window.len());
        let mut hits = 0;
        for root in batch.iter() {
            let p = root.prime;
            for start in [p - root.root, p + root.root] {
                let mut offset = start + first.saturating_sub(start).next_multiple_of(p) - first;
                while offset < len {
                    self.push(&[offset]);
                    offset += p;
                    hits += 1;
                }
            }
            self.add_square(root);
        }
        hits
    }

    /// Returns the number of hits.
    #[inline(always)]
    fn add_in_lanes<S: Simd>(&mut self, simd: S, batch: &Batch) -> usize {
        let width = S::f64s::LEN;
        let (first, len) = (self.window.first as f64, self.window.len() as f64);
        let mut offsets = [[0.0; BATCH]; 2];
        for at in (0..batch.padded_len()).step_by(width) {
            let p = Modulus::new(simd, load(simd, &batch.primes, at));
            let r: S::f64s = load(simd, &batch.roots, at);
            for (start, offsets) in [p.value - r, p.value + r].into_iter().zip(&mut offsets) {
                let offset = p.reduce(start - first);
                let offset = offset.simd_lt(0.0).select(offset + p.value, offset);
                store(offset.max(start - first), offsets, at);
            }
            // The roots mod p² are ±(r + k·p) with 2k ≡ r·(r² + 1)/p. One is in the window only if
            // k is tiny beside p, and then the residue has no other form.
            let twice_k = p.mul(p.cofactor(r), r).abs();
            let near = twice_k.simd_le(p.inverse * (2.0 * (first + len)) + 2.0);
            if near.any_true() {
                for lane in (0..width).filter(|&lane| near.test(lane)) {
                    self.add_square(batch.get(at + lane));
                }
            }
        }
        let mut hits = 0;
        let mut found = [0; 2 * BATCH + 8];
        for _ in 0..self.window.len().div_ceil(batch.least()) {
            let mut kept = 0;
            for offsets in &mut offsets {
                for at in (0..batch.padded_len()).step_by(width) {
                    let offset: S::f64s = load(simd, offsets, at);
                    let inside = offset.simd_lt(len);
                    store(integers::<S>(offset).compress(inside), &mut found, kept);
                    kept += count(inside);
                    store(
                        offset + load::<S, S::f64s>(simd, &batch.primes, at),
                        offsets,
                        at,
                    );
                }
            }
            self.push(&found[..kept]);
            hits += kept;
        }
        hits
    }
}

struct Map<'a> {
    window: &'a Window,
    engine: Engine,
    words: Mapping<u64>,
    tallies: &'a mut Tallies,
}

impl Map<'_> {
    /// Sets the bits of a region's hits, and tallies the hits that find theirs set.
    fn apply(&mut self, region: usize, hits: &[u32]) {
        dispatch!(self.engine, self.apply_inline(region, hits));
    }

    #[inline(always)]
    fn apply_inline(&mut self, region: usize, hits: &[u32]) {
        let size = self.window.geometry.region;
        let first = self.window.first + (region * size) as u64;
        let words = &mut self.words[region * size / 64..];
        let len = words.len().min(size / 64);
        let words = &mut words[..len];
        // Memory delivers a region much faster in order than at random. These are real loads,
        // because processors drop most of a long burst of prefetches.
        if hits.len() >= words.len() / 16 {
            black_box(words.chunks(8).fold(0, |all, line| all | line[0]));
        }
        let one_block = self.tallies.block_end(first) >= first + size as u64 - 1;
        if one_block && !words.is_empty() && words.len() * 64 == size {
            // The mask makes each index provably safe.
            let mask = words.len() - 1;
            let mut seconds = 0;
            for &hit in hits {
                seconds += set(&mut words[(hit as usize / 64) & mask], hit);
            }
            *self.tallies.at(first) += seconds as u64;
            return;
        }
        let mut seconds = [0; RUN];
        for run in hits.chunks(RUN) {
            let mut kept = 0;
            for &hit in run {
                let offset = hit as usize & (size - 1);
                seconds[kept % RUN] = offset as u32;
                kept += set(&mut words[offset / 64], hit);
            }
            for &offset in &seconds[..kept] {
                *self.tallies.at(first + u64::from(offset)) += 1;
            }
        }
    }
}

/// Sets a hit's bit in its word, and returns what it was.
#[inline(always)]
fn set(word: &mut u64, hit: u32) -> usize {
    let before = *word >> (hit % 64) & 1;
    *word |= 1 << (hit % 64);
    before as usize
}
