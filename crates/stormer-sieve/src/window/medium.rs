//! Strides longer than a segment.
//!
//! Most of them miss any one segment. So their hits are generated for a whole span of segments at
//! once, in lanes, and sorted into a list per segment. Strides are grouped by weight and rough
//! length, so that the lanes of a vector run out of hits together.

use super::buckets::Buckets;
use super::geometry::{Geometry, LONGEST_SPAN};
use crate::kernel::{Engine, dispatch};
use crate::lanes::{count, load, store};
use crate::{Error, cost};
use fearless_simd::prelude::*;

/// The longest stride here. With a span added, an offset still fits in 32 bits.
pub(super) const LONGEST_STRIDE: u32 = 3 << 30;

/// A hit holds its offset in the span above this many bits of weight.
const WEIGHT_BITS: u32 = 6;
const _: () = assert!(LONGEST_SPAN.ilog2() + WEIGHT_BITS <= u32::BITS);

/// Strides in a page. A page and its hits fit the level-1 cache.
const PAGE: usize = 256;

/// The memory that a [`Medium`] takes for the primes up to `bound`.
pub(super) fn memory(geometry: &Geometry, bound: u64) -> u64 {
    let segments = (geometry.span / geometry.segment) as u64;
    let pages = (1.02 * cost::primes_below(bound as f64)) as u64 / PAGE as u64 + 256;
    let page = size_of::<Page>() as u64 + 128;
    pages * page + Buckets::memory(segments, geometry.segment_capacity)
}

/// Strides of one weight, with lengths within a factor of √2.
#[repr(C, align(64))]
struct Page {
    lengths: [u32; PAGE],
    /// The next hit of each root, from the start of the next span.
    offsets: [[u32; PAGE]; 2],
    len: usize,
    shortest: u32,
    weight: u32,
}

pub(super) struct Medium {
    engine: Engine,
    geometry: Geometry,
    // Boxed, so that growing never holds two copies.
    #[allow(clippy::vec_box)]
    pages: Vec<Box<Page>>,
    /// The page being filled, by weight and by ⌊2·log₂ length⌋.
    open: Vec<[Option<u32>; 64]>,
    buckets: Buckets,
    /// For each segment, the hits that its bucket had no room for.
    spilled: Vec<Vec<u32>>,
    /// The index in its span of the next segment.
    segment: usize,
}

impl Medium {
    pub(super) fn new(geometry: Geometry, engine: Engine) -> Result<Self, Error> {
        assert!(geometry.span <= LONGEST_SPAN);
        let segments = geometry.span / geometry.segment;
        Ok(Self {
            engine,
            geometry,
            pages: Vec::new(),
            open: vec![[None; 64]; 1 << WEIGHT_BITS],
            buckets: Buckets::new(segments, geometry.segment_capacity)?,
            spilled: vec![Vec::new(); segments],
            segment: 0,
        })
    }

    pub(super) fn add(&mut self, length: u32, offsets: [u32; 2], weight: u8) {
        let open = &mut self.open[usize::from(weight)][u64::from(length).pow(2).ilog2() as usize];
        let index = *open.get_or_insert_with(|| {
            self.pages.push(Box::new(Page {
                lengths: [0; PAGE],
                offsets: [[0; PAGE]; 2],
                len: 0,
                shortest: length,
                weight: weight.into(),
            }));
            self.pages.len() as u32 - 1
        });
        let page = &mut self.pages[index as usize];
        page.lengths[page.len] = length;
        page.offsets[0][page.len] = offsets[0];
        page.offsets[1][page.len] = offsets[1];
        page.shortest = page.shortest.min(length);
        page.len += 1;
        if page.len == PAGE {
            *open = None;
        }
    }

    /// Makes sure that the hits of the next segment are listed.
    pub(super) fn prepare(&mut self) {
        if self.segment > 0 {
            return;
        }
        let span = self.geometry.span as u32;
        let shift = self.geometry.segment.ilog2() + WEIGHT_BITS;
        let mut spill = |segment: usize, hits: &[u32]| self.spilled[segment].extend(hits);
        let mut found = [0; 2 * PAGE + 16];
        for page in &mut self.pages {
            // Each round takes one hit from every root that has one left in the span.
            for _ in 0..span.div_ceil(page.shortest) {
                let len = dispatch!(
                    self.engine,
                    simd => page.round_in_lanes(simd, span, &mut found),
                    page.round_in_integers(0, span, &mut found)
                );
                let hits = &found[..len];
                dispatch!(self.engine, self.buckets.scatter(hits, shift, &mut spill));
            }
            dispatch!(self.engine, page.rewind(span));
        }
    }

    /// Adds the hits of the next segment to its sums.
    pub(super) fn apply(&mut self, sums: &mut [u8]) {
        let spilled = std::mem::take(&mut self.spilled[self.segment]);
        assert!(sums.len().is_power_of_two());
        let mask = sums.len() - 1;
        for hits in [self.buckets.take(self.segment), &spilled] {
            for &hit in hits {
                let sum = &mut sums[(hit >> WEIGHT_BITS) as usize & mask];
                *sum = sum.wrapping_add((hit % (1 << WEIGHT_BITS)) as u8);
            }
        }
        self.segment = (self.segment + 1) % self.spilled.len();
    }
}

impl Page {
    /// Makes the offsets relative to the next span.
    #[inline(always)]
    fn rewind(&mut self, span: u32) {
        for offset in self.offsets.as_flattened_mut() {
            *offset = offset.wrapping_sub(span);
        }
    }

    /// Lists one round of hits, for the strides from `start` on, and returns their number.
    #[inline(always)]
    fn round_in_integers(&mut self, start: usize, span: u32, found: &mut [u32]) -> usize {
        let mut len = 0;
        for offsets in &mut self.offsets {
            for (offset, length) in offsets[start..self.len]
                .iter_mut()
                .zip(&self.lengths[start..])
            {
                let inside = *offset < span;
                found[len] = *offset << WEIGHT_BITS | self.weight;
                len += usize::from(inside);
                *offset += u32::from(inside) * length;
            }
        }
        len
    }

    /// Lists one round of hits, and returns their number.
    #[inline(always)]
    fn round_in_lanes<S: Simd>(&mut self, simd: S, span: u32, found: &mut [u32]) -> usize {
        let whole = self.len / S::u32s::LEN * S::u32s::LEN;
        let mut len = 0;
        for at in (0..whole).step_by(S::u32s::LEN) {
            let length: S::u32s = load(simd, &self.lengths, at);
            for offsets in &mut self.offsets {
                let offset: S::u32s = load(simd, offsets, at);
                let inside = offset.simd_lt(span);
                let hit = (offset << WEIGHT_BITS) | self.weight;
                store(hit.compress(inside), found, len);
                len += count(inside);
                store(inside.select(offset + length, offset), offsets, at);
            }
        }
        len + self.round_in_integers(whole, span, &mut found[len..])
    }
}
