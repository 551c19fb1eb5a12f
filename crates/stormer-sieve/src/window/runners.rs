//! Strides placed at the start of a span, in 32-bit lanes.
//!
//! Their offsets are computed anew for each span, from the stride and its root. So nothing is
//! carried from span to span, and threads can share the strides and take spans in any order.

use crate::buckets::{Buckets, Overflow};
use crate::lanes::{Modulus, PACK, count, integers, load, store};
use crate::roots::BATCH;
use fearless_simd::prelude::*;

/// Strides up to this many lists long are swept, and longer ones scattered. Measured on Zen 4.
pub(crate) const fn longest_swept<S: Simd>() -> u64 {
    S::i32s::LEN as u64
}

/// How far from `start` the next x ≡ −r and the next x ≡ r lie.
#[inline(always)]
pub(crate) fn next_hits<S: Simd>(m: &Modulus<S>, r: S::f64s, start: f64) -> [S::f64s; 2] {
    let (below, above) = (m.reduce(-r - start), m.reduce(r - start));
    [
        below.simd_lt(0.0).select(below + m.value, below),
        above.simd_lt(0.0).select(above + m.value, above),
    ]
}

/// Up to [`BATCH`] strides. A word holds a value for each of a stride's two roots.
#[repr(C, align(64))]
pub(crate) struct Runners {
    offsets: [u64; BATCH],
    lengths: [u64; BATCH],
    found: [i32; 2 * BATCH + 16],
}

impl Runners {
    pub(crate) fn new() -> Self {
        Self {
            offsets: [0; BATCH],
            lengths: [0; BATCH],
            found: [0; 2 * BATCH + 16],
        }
    }

    /// Places a vector of strides, from index `at` on. Each hit becomes `offset << shift | tag`.
    /// `span << shift` is at most 2³⁰. A lane of NaN never hits.
    #[inline(always)]
    pub(crate) fn place<S: Simd>(
        &mut self,
        at: usize,
        length: S::f64s,
        offsets: [S::f64s; 2],
        span: S::f64s,
        (shift, tag): (u32, u32),
    ) {
        let low = integers::<S>(offsets[0].simd_lt(span).select(offsets[0], span));
        let high = integers::<S>(offsets[1].simd_lt(span).select(offsets[1], span));
        let tags = u64::from(tag) << 32 | u64::from(tag);
        store((low | high << 32) << shift | tags, &mut self.offsets, at);
        let length = integers::<S>(length.simd_lt(span).select(length, span));
        store((length | length << 32) << shift, &mut self.lengths, at);
    }

    /// [`Buckets::sweep`] for the first `len` strides, which are whole groups.
    #[inline(always)]
    pub(crate) fn sweep<'a, S: Simd>(
        &self,
        simd: S,
        len: usize,
        buckets: &mut Buckets<'a>,
        (first, size, end): (usize, i32, i32),
        overflow: Overflow<'a, '_>,
    ) {
        debug_assert!((2 * len).is_multiple_of(PACK * S::i32s::LEN));
        let offsets = bytemuck::cast_slice(&self.offsets[..len]);
        let lengths = bytemuck::cast_slice(&self.lengths[..len]);
        buckets.sweep(simd, [offsets, lengths], first, [size, end], overflow);
    }

    /// Takes one hit below `end` from each root of the first `len` strides that has one left.
    #[inline(always)]
    pub(crate) fn round<S: Simd>(&mut self, simd: S, len: usize, end: i32) -> &[u32] {
        let offsets: &mut [i32] = bytemuck::cast_slice_mut(&mut self.offsets[..len]);
        let lengths: &[i32] = bytemuck::cast_slice(&self.lengths[..len]);
        let width = S::i32s::LEN;
        let mut kept = 0;
        for (offsets, lengths) in offsets
            .chunks_exact_mut(width)
            .zip(lengths.chunks_exact(width))
        {
            let offset: S::i32s = load(simd, offsets, 0);
            let inside = offset.simd_lt(end);
            store(offset.compress(inside), &mut self.found, kept);
            kept += count(inside);
            let length: S::i32s = load(simd, lengths, 0);
            store(inside.select(offset + length, offset), offsets, 0);
        }
        bytemuck::cast_slice(&self.found[..kept])
    }
}
