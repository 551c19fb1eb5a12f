//! A window's verdict on each n, as a bit.
//!
//! The map alone cannot tell two large hits from none. So a second map notes each n whose bit was
//! flipped back, and the second pass adds to it those that their sums count. The bits must then
//! number as many as the window's own tally.

use super::passes::{self, Passes};
use super::shape::Shape;
use super::small::verdict::{BAND, gaps};
use crate::kernel::{CheckedKernel, dispatch};
use crate::lanes::load;
use crate::{Error, Workspace, lock};
use fearless_simd::prelude::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The bytes that [`find`] takes on top of a tally.
pub(super) fn memory(shape: &Shape) -> u64 {
    let segments = shape.len().div_ceil(shape.geometry.segment as u64);
    4 * passes::words(shape, 1)[0] as u64 + 32 * segments
}

/// A bit for each n, in whole pairs of words. The `passes` tally in one block.
pub(super) fn find<'r>(
    passes: Passes,
    shape: &Shape,
    kernel: CheckedKernel,
    workspace: &'r mut Workspace,
) -> Result<&'r [u32], Error> {
    let (map, space) = passes.prepare(workspace, 2)?;
    let (marks, bits) = map.split_at_mut(map.len() / 2);
    let primes = passes.mark([marks, bits], space)?;

    let segment = shape.geometry.segment;
    let segments: Vec<_> = bits.chunks_mut(segment / 32).map(Mutex::new).collect();
    let (ones, mut tally) = (AtomicU64::new(0), 0);
    let note = |first: u64, sums: &[u8], marks: &[u32]| {
        let mut bits = lock(&segments[(first - shape.first) as usize / segment]);
        ones.fetch_add(add(shape, first, sums, marks, kernel, &mut bits), Relaxed);
    };
    passes.judge(marks, space, &primes, &note, &mut |some| {
        tally += some[0].reducible as u64
    })?;
    drop(segments);
    match ones.into_inner() == tally {
        true => Ok(bits),
        false => Err(Error::Check(format!(
            "the verdicts from {} to {} differ from their tally",
            shape.first, shape.last
        ))),
    }
}

/// Sets the bits of the n from `first` on that their sums count. Returns how many are then set.
fn add(
    shape: &Shape,
    first: u64,
    sums: &[u8],
    marks: &[u32],
    kernel: CheckedKernel,
    bits: &mut [u32],
) -> u64 {
    let band = (first / BAND / 64 * 64) as usize;
    for (index, sums) in sums.chunks(band).enumerate() {
        let (start, word) = (first + (index * band) as u64, index * band / 32);
        let least = gaps(shape, start, start + sums.len() as u64 - 1).map(|gap| gap.end);
        let (marks, bits) = (&marks[word..], &mut bits[word..]);
        let done = dispatch!(kernel, simd => add_in_lanes(simd, sums, marks, least, bits), 0);
        for (at, &sum) in sums.iter().enumerate().skip(done) {
            let mark = marks[at / 32] >> (at % 32) & 1;
            bits[at / 32] |= u32::from(sum >= least[mark as usize]) << (at % 32);
        }
    }
    let words = &bits[..sums.len().div_ceil(32)];
    dispatch!(
        kernel,
        words.iter().map(|word| u64::from(word.count_ones())).sum()
    )
}

/// Does the whole groups of 64, and returns their length.
#[inline(always)]
fn add_in_lanes<S: Simd>(
    simd: S,
    sums: &[u8],
    marks: &[u32],
    least: [u8; 2],
    bits: &mut [u32],
) -> usize {
    let least = [S::u8s::splat(simd, least[0]), S::u8s::splat(simd, least[1])];
    let words = marks.as_chunks().0.iter().zip(bits.as_chunks_mut().0);
    for (sums, (&[low, high], [below, above])) in sums.chunks_exact(64).zip(words) {
        let mut counted = 0;
        for at in (0..64).step_by(S::u8s::LEN) {
            let marked =
                S::mask8s::from_bitmask(simd, (u64::from(high) << 32 | u64::from(low)) >> at);
            let sums: S::u8s = load(simd, sums, at);
            counted |= sums.simd_ge(marked.select(least[1], least[0])).to_bitmask() << at;
        }
        *below |= counted as u32;
        *above |= (counted >> 32) as u32;
    }
    sums.len() / 64 * 64
}
