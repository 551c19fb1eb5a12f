//! From the sum and the mark of each n to its verdict.
//!
//! Let s be the part of n² + 1 made of small primes. The window counts n when
//!
//! | large hits | counted | not counted |
//! |---|---|---|
//! | none | s = n² + 1 | s < (n² + 1)/B |
//! | one | s > n/2 | s < (n² + 1)/B² |
//!
//! With two hits n is counted already, and its s reads as "not counted". Rounding moves a sum by
//! less than 8%, and the two columns lie much further apart. So a *gap* of sums cannot occur, and
//! a sum in it reveals a fault.

use crate::Error;
use crate::kernel::{Engine, dispatch};
use crate::lanes::{count, load};
use crate::tallies::Tallies;
use bitvec::prelude::*;
use fearless_simd::prelude::*;
use std::ops::Range;

/// The least and greatest weight(p)/(2·log₂ p), rounded outward. They belong to 13 and to 5.
pub(super) const WEIGHT_ERROR: (f64, f64) = (0.945, 1.077);

/// One gap serves the n from `first` to `first + first/BAND`.
const BAND: u64 = 16;

/// The sums that cannot occur, without a mark and with one. Higher sums are counted.
pub(super) fn gaps(first: u64, last: u64, bound: u64) -> [Range<u8>; 2] {
    let log = |x: u64| 2.0 * (x as f64).log2();
    let (low, high) = (log(first), log(last + 1));
    let counted = [2.0 * low, low - 2.0];
    let not_counted = [2.0 * high - log(bound), 2.0 * high - 2.0 * log(bound)];
    [0, 1].map(|marks| {
        let start = (not_counted[marks] * WEIGHT_ERROR.1) as u8 + 1;
        let end = (counted[marks] * WEIGHT_ERROR.0).ceil() as u8;
        assert!(start < end, "the margins close at {first}");
        start..end
    })
}

/// Tallies the n from `first` on that their `sums` and `marks` show to be reducible.
pub(super) fn judge(
    first: u64,
    sums: &[u8],
    marks: &[u64],
    bound: u64,
    engine: Engine,
    tallies: &mut Tallies,
) -> Result<(), Error> {
    let last = first + sums.len() as u64 - 1;
    let mut n = first;
    while n <= last {
        let band_end = last.min(n + n / BAND);
        let gaps = gaps(n, band_end, bound);
        while n <= band_end {
            let end = band_end.min(tallies.block_end(n));
            let part = (n - first) as usize..(end - first) as usize + 1;
            let [from_gap, above_gap] = dispatch!(
                engine,
                simd => count_in_lanes(simd, sums, marks, part.clone(), &gaps),
                count_one_by_one(sums, marks, part.clone(), &gaps)
            );
            if from_gap != above_gap {
                return Err(Error::Check(format!(
                    "a sum of logarithms for an n from {n} to {end} has an impossible value"
                )));
            }
            *tallies.at(n) += above_gap as u64;
            n = end + 1;
        }
    }
    Ok(())
}

/// How many sums of `part` reach the start of their gap, and how many its end.
fn count_one_by_one(
    sums: &[u8],
    marks: &[u64],
    part: Range<usize>,
    gaps: &[Range<u8>; 2],
) -> [usize; 2] {
    let marks = marks.view_bits::<Lsb0>()[part.clone()].iter().by_vals();
    let mut counts = [0; 2];
    for (&sum, marked) in sums[part].iter().zip(marks) {
        let gap = &gaps[usize::from(marked)];
        counts[0] += usize::from(sum >= gap.start);
        counts[1] += usize::from(sum >= gap.end);
    }
    counts
}

#[inline(always)]
fn count_in_lanes<S: Simd>(
    simd: S,
    sums: &[u8],
    marks: &[u64],
    part: Range<usize>,
    gaps: &[Range<u8>; 2],
) -> [usize; 2] {
    let start = part.start.next_multiple_of(64).min(part.end);
    let end = (part.end / 64 * 64).max(start);
    let head = count_one_by_one(sums, marks, part.start..start, gaps);
    let foot = count_one_by_one(sums, marks, end..part.end, gaps);
    let mut counts = [head[0] + foot[0], head[1] + foot[1]];
    let edges = [
        [
            S::u8s::splat(simd, gaps[0].start),
            S::u8s::splat(simd, gaps[1].start),
        ],
        [
            S::u8s::splat(simd, gaps[0].end),
            S::u8s::splat(simd, gaps[1].end),
        ],
    ];
    for (sums, word) in sums[start..end].chunks_exact(64).zip(&marks[start / 64..]) {
        for at in (0..64).step_by(S::u8s::LEN) {
            let marked = S::mask8s::from_bitmask(simd, word >> at);
            let sums: S::u8s = load(simd, sums, at);
            for (total, edge) in counts.iter_mut().zip(edges) {
                *total += count(sums.simd_ge(marked.select(edge[1], edge[0])));
            }
        }
    }
    counts
}
