//! Strides longer than a segment.
//!
//! Most of them miss any one segment. So their hits are generated for a whole span of segments at
//! once, in lanes, and sorted into a list per segment. Strides are grouped by weight and rough
//! length, so that the lanes of a vector run out of hits together.

use crate::buckets::{self, Buckets, Overflow};
use crate::cost;
use crate::kernel::{CheckedKernel, dispatch};
use crate::lanes::{GROUP, Modulus, floats, load};
use crate::roots::{BATCH, first_hits};
use crate::window::geometry::{Geometry, LONGEST_SPAN};
use crate::window::runners::{Runners, longest_swept, next_hits};
use fearless_simd::prelude::*;

/// The longest stride here.
pub(crate) const LONGEST_STRIDE: u32 = u32::MAX;

/// A hit holds its offset in the span above this many bits of weight.
const WEIGHT_BITS: u32 = 6;
const _: () = assert!(LONGEST_SPAN.ilog2() + WEIGHT_BITS <= 30);

/// Strides of one weight, with lengths within a factor of √2.
#[repr(C, align(64))]
struct Page {
    /// A t in the high half and its length in the low. From `len` on, zeros.
    strides: [u64; BATCH],
    len: usize,
    shortest: u32,
    weight: u32,
}

/// The strides. All threads read the same ones.
pub(crate) struct Pages {
    // Boxed, so that growing never holds two copies.
    #[allow(clippy::vec_box)]
    pages: Vec<Box<Page>>,
    /// The page being filled, by weight and by ⌊2·log₂ length⌋.
    open: Vec<[Option<u32>; 64]>,
}

impl Pages {
    pub(crate) fn new() -> Self {
        Self {
            pages: Vec::new(),
            open: vec![[None; 64]; 1 << WEIGHT_BITS],
        }
    }

    /// The memory for the primes up to `bound`.
    pub(crate) fn memory(bound: u64) -> u64 {
        let pages = (1.02 * cost::primes_below(bound as f64)) as u64 / BATCH as u64 + 200;
        pages * (size_of::<Page>() as u64 + 128)
    }

    pub(crate) fn add(&mut self, length: u32, root: u32, weight: u8) {
        let open = &mut self.open[usize::from(weight)][u64::from(length).pow(2).ilog2() as usize];
        let index = *open.get_or_insert_with(|| {
            self.pages.push(Box::new(Page {
                strides: [0; BATCH],
                len: 0,
                shortest: length,
                weight: weight.into(),
            }));
            self.pages.len() as u32 - 1
        });
        let page = &mut self.pages[index as usize];
        page.strides[page.len] = u64::from(root) << 32 | u64::from(length);
        page.shortest = page.shortest.min(length);
        page.len += 1;
        if page.len == BATCH {
            *open = None;
        }
    }
}

/// One thread's lists of the hits in a span.
pub(crate) struct Medium<'a> {
    kernel: CheckedKernel,
    geometry: Geometry,
    runners: Box<Runners>,
    buckets: Buckets<'a>,
    /// For each segment, the hits that its list had no room for.
    spilled: Vec<Vec<u32>>,
}

impl<'a> Medium<'a> {
    /// The number of `entries` that [`new`](Self::new) takes.
    pub(crate) fn entries(geometry: &Geometry) -> usize {
        geometry.span / geometry.segment * buckets::capacity(geometry.segment_capacity)
    }

    pub(crate) fn new(geometry: Geometry, kernel: CheckedKernel, entries: &'a mut [u32]) -> Self {
        assert!(geometry.span <= LONGEST_SPAN);
        Self {
            kernel,
            geometry,
            runners: Box::new(Runners::new()),
            buckets: Buckets::new(entries, buckets::capacity(geometry.segment_capacity)),
            spilled: vec![Vec::new(); geometry.span / geometry.segment],
        }
    }

    /// Lists the hits of the `len` numbers from m = `first` on, which are a span at most.
    pub(crate) fn list(&mut self, pages: &Pages, first: u64, len: usize) {
        let Self {
            runners,
            buckets,
            spilled,
            ..
        } = self;
        let spill: Overflow = &mut |buckets, segment| {
            spilled[segment].extend(buckets.get(segment));
            buckets.clear(segment..segment + 1);
        };
        let span = Span {
            first,
            len,
            segment: self.geometry.segment,
            longest: self.geometry.span,
        };
        for page in &pages.pages {
            dispatch!(
                self.kernel,
                simd => span.list_in_lanes(simd, page, runners, buckets, spill),
                span.list_in_integers(page, buckets, spill)
            );
        }
    }

    /// Adds the listed hits of a segment to its sums.
    pub(crate) fn apply(&mut self, segment: usize, sums: &mut [u8]) {
        let spilled = std::mem::take(&mut self.spilled[segment]);
        for hits in [self.buckets.get(segment), &spilled] {
            dispatch!(self.kernel, add_hits(hits, sums));
        }
        self.buckets.clear(segment..segment + 1);
    }
}

#[inline(always)]
fn add_hits(hits: &[u32], sums: &mut [u8]) {
    assert!(sums.len().is_power_of_two());
    let mask = sums.len() - 1;
    let add = |hit: u32| {
        let sum = &mut sums[(hit >> WEIGHT_BITS) as usize & mask];
        *sum = sum.wrapping_add((hit % (1 << WEIGHT_BITS)) as u8);
    };
    buckets::read(hits, || (), add);
}

struct Span {
    /// Its first m.
    first: u64,
    len: usize,
    segment: usize,
    longest: usize,
}

impl Span {
    fn list_in_integers<'a>(
        &self,
        page: &Page,
        buckets: &mut Buckets<'a>,
        spill: Overflow<'a, '_>,
    ) {
        let shift = self.segment.ilog2() + WEIGHT_BITS;
        for stride in &page.strides[..page.len] {
            let (length, root) = (stride & u64::from(u32::MAX), stride >> 32);
            for start in first_hits(self.first, length, root) {
                for offset in (start..self.len as u64).step_by(length as usize) {
                    let hit = offset << WEIGHT_BITS | u64::from(page.weight);
                    buckets.scatter(&[hit], shift, spill);
                }
            }
        }
    }

    #[inline(always)]
    fn list_in_lanes<'a, S: Simd>(
        &self,
        simd: S,
        page: &Page,
        runners: &mut Runners,
        buckets: &mut Buckets<'a>,
        spill: Overflow<'a, '_>,
    ) {
        let padded = page.len.next_multiple_of(GROUP);
        let span = S::f64s::splat(simd, self.longest as f64);
        for at in (0..padded).step_by(S::f64s::LEN) {
            let strides: S::u64s = load(simd, &page.strides, at);
            // The padding has the length 0, which makes its offsets NaN.
            let length = Modulus::new(simd, floats::<S>(strides & u64::from(u32::MAX)));
            let offsets = next_hits(
                &length,
                floats::<S>(strides >> 32) * 0.5,
                0.5 * self.first as f64,
            );
            runners.place::<S>(at, length.value, offsets, span, (WEIGHT_BITS, page.weight));
        }
        let [size, end] = [self.segment, self.len].map(|n| (n << WEIGHT_BITS) as i32);
        if u64::from(page.shortest) < longest_swept::<S>() * self.segment as u64 {
            runners.sweep(simd, padded, buckets, (0, size, end), spill);
        } else {
            for _ in 0..self.len.div_ceil(page.shortest as usize) {
                buckets.scatter(runners.round(simd, padded, end), size.ilog2(), spill);
            }
        }
    }
}
