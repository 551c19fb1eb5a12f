//! Primes that cross the window together, one *leg* of it at a time.
//!
//! The ends of all the lists of a wide window fit neither the cache nor the table of pages. A batch
//! of large primes that crossed it alone would fetch each end for a few hits. So batches wait here
//! until they have many hits for each list.

use crate::lanes::{GROUP, Modulus, count, integers, load, store};
use crate::roots::BATCH;
use crate::window::runners::next_hits;
use fearless_simd::prelude::*;

/// An offset beyond every window.
const NOWHERE: f64 = (1u64 << 50) as f64;
const _: () = assert!(crate::COUNT_LIMIT < NOWHERE as u64);

/// The most batches that wait. Twice as many were no faster.
const MOST_BATCHES: usize = 32;

/// Ascending primes of one batch, each with the offsets in the window of its next two hits.
#[repr(C, align(64))]
pub(super) struct Strides {
    offsets: [[u64; BATCH]; 2],
    lengths: [u64; BATCH],
    len: usize,
}

impl Strides {
    pub(super) fn new() -> Self {
        Self {
            offsets: [[0; BATCH]; 2],
            lengths: [0; BATCH],
            len: 0,
        }
    }

    /// Takes `len` primes with their padding, for a window that begins at x = `start`.
    #[inline(always)]
    pub(super) fn place<S: Simd>(
        &mut self,
        simd: S,
        [primes, roots]: [&[f64]; 2],
        len: usize,
        start: f64,
    ) {
        let (zero, nowhere) = (S::f64s::splat(simd, 0.0), S::f64s::splat(simd, NOWHERE));
        for at in (0..len.next_multiple_of(GROUP)).step_by(S::f64s::LEN) {
            let p = Modulus::new(simd, load(simd, primes, at));
            let real = p.value.simd_gt(0.0);
            let hits = later_hits(&p, load(simd, roots, at), start);
            for (hit, offsets) in hits.into_iter().zip(&mut self.offsets) {
                store(integers::<S>(real.select(hit, nowhere)), offsets, at);
            }
            let length = integers::<S>(real.select(p.value, zero));
            store(length, &mut self.lengths, at);
        }
        self.len = len;
    }

    pub(super) fn least(&self) -> u64 {
        self.lengths[0]
    }

    pub(super) fn greatest(&self) -> u64 {
        self.lengths[self.len - 1]
    }

    /// Passes `take` the offsets of each kind of root, with the lengths, and moves on by `rounds`.
    #[inline(always)]
    pub(super) fn advance(&mut self, rounds: u32, mut take: impl FnMut(&[u64], &[u64])) {
        for offsets in &mut self.offsets {
            take(&offsets[..self.len], &self.lengths[..self.len]);
            for (offset, length) in offsets[..self.len].iter_mut().zip(&self.lengths) {
                *offset += u64::from(rounds) * length;
            }
        }
    }

    /// Takes one hit below `end` from each root that has one left.
    #[inline(always)]
    pub(super) fn round<'f, S: Simd>(
        &mut self,
        simd: S,
        end: u64,
        found: &'f mut Found,
    ) -> &'f [u64] {
        let (width, padded) = (S::i64s::LEN, self.len.next_multiple_of(GROUP));
        let lengths: &[i64] = bytemuck::cast_slice(&self.lengths[..padded]);
        let mut kept = 0;
        for offsets in &mut self.offsets {
            let offsets: &mut [i64] = bytemuck::cast_slice_mut(&mut offsets[..padded]);
            let vectors = offsets.chunks_exact_mut(width);
            for (offsets, lengths) in vectors.zip(lengths.chunks_exact(width)) {
                let offset: S::i64s = load(simd, offsets, 0);
                let inside = offset.simd_lt(end as i64);
                store(offset.compress(inside), found, kept);
                kept += count(inside);
                let length: S::i64s = load(simd, lengths, 0);
                store(inside.select(offset + length, offset), offsets, 0);
            }
        }
        bytemuck::cast_slice(&found[..kept])
    }
}

/// The hits of one round.
pub(super) type Found = [i64; 2 * BATCH + 8];

pub(super) struct Bundle {
    strides: Vec<Strides>,
    waiting: usize,
    /// About how many hits the waiting primes have for each n.
    pub(super) density: f64,
}

impl Bundle {
    pub(super) const MEMORY: usize = MOST_BATCHES * size_of::<Strides>();

    pub(super) fn new() -> Self {
        Self {
            strides: Vec::with_capacity(MOST_BATCHES),
            waiting: 0,
            density: 0.0,
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.waiting == MOST_BATCHES
    }

    /// A place for more primes, which have so many hits for each n.
    pub(super) fn push(&mut self, density: f64) -> &mut Strides {
        if self.waiting == self.strides.len() {
            self.strides.push(Strides::new());
        }
        (self.waiting, self.density) = (self.waiting + 1, self.density + density);
        &mut self.strides[self.waiting - 1]
    }

    /// All that wait, which then wait no longer.
    pub(super) fn take(&mut self) -> &mut [Strides] {
        self.density = 0.0;
        &mut self.strides[..std::mem::take(&mut self.waiting)]
    }
}

/// [`next_hits`], but never the least root itself.
#[inline(always)]
pub(super) fn later_hits<S: Simd>(p: &Modulus<S>, r: S::f64s, start: f64) -> [S::f64s; 2] {
    let [below, above] = next_hits(p, r, start);
    [below, r.simd_ge(start).select(above + p.value, above)]
}
