//! Statistics of the values of any quadratic: how many primes each has, and how large the largest.
//!
//! Each n has a [`Profile`], and a [`Layout`] adds profiles up in a row of figures for each block.
//! The profiles come from factoring, or from two sieves that meet at a cut:
//!
//! - A window (`factor/profiles/`) finds the primes up to the cut, and takes what they leave of a
//!   value for a prime.
//! - The cut's cube exceeds every value, so that is wrong only where two primes are left. The tail
//!   (`tail/pairs.rs`) finds those values, takes back the wrong profile and adds the right one. Both
//!   ask `is_new` about the product of the two as if it were a prime, so any answer cancels.

use std::ops::RangeInclusive;

use stormer_integer::{Quadratic, magnitudes};

use crate::Error;
use crate::bounds::{COUNT_LIMIT, ROOT_LIMIT, least_cut_for};
use crate::factor::SMALL_BOUND;

// Then a value is below 2¹⁰².
const _: () = assert!(ROOT_LIMIT < 1 << 51);

/// The largest prime that a window of the statistics sieves by. A listed hit has 46 bits for it.
pub const HIGHEST_CUT: u64 = (1 << 46) - 1;

/// What the statistics need to know of one value, a byte each: ω, Ω, whether a prime is new, and
/// the length in bits of its largest prime, or of 1. One word suits vector lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Profile(u32);

impl Profile {
    /// The profile of 1.
    pub(crate) const ONE: Self = Self::new(0, 0, false, 1);

    #[inline(always)]
    pub(crate) const fn new(omega: u32, big_omega: u32, is_new: bool, bits: u32) -> Self {
        Self(omega | big_omega << 8 | (is_new as u32) << 16 | bits << 24)
    }

    /// From the `primes` of |f(n)|, ascending and repeated.
    #[inline]
    pub(crate) fn of(poly: Quadratic, n: u64, primes: &[u128]) -> Self {
        let (omega, big_omega) = (primes.chunk_by(u128::eq).count(), primes.len());
        let bits = primes.last().map_or(1, |largest| largest.ilog2() + 1);
        Self::new(
            omega as u32,
            big_omega as u32,
            poly.is_primitive(n, primes),
            bits,
        )
    }

    /// The profile of a product. The third byte then counts the new primes.
    #[inline(always)]
    pub(crate) fn and(self, other: Self) -> Self {
        const COUNTS: u32 = (1 << 24) - 1;
        Self((self.0 + (other.0 & COUNTS)).max(other.0 + (self.0 & COUNTS)))
    }

    /// ω, Ω, 1 if it is primitive, and the bits.
    #[inline(always)]
    pub(crate) fn parts(self) -> [u32; 4] {
        let byte = |index: u32| self.0 >> (8 * index) & 0xff;
        [byte(0), byte(1), byte(2).min(1), byte(3)]
    }
}

/// The figures of a row. Every row begins with the seven sums that have constants here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layout {
    /// Whether the three histograms follow.
    pub histograms: bool,
    /// The classes of n modulo this come last. 0 stands for none.
    pub modulus: u16,
}

impl Layout {
    /// The n that are not primitive.
    pub const REDUCIBLE: usize = 0;
    /// The prime values.
    pub const PRIME: usize = 1;
    /// The squarefree values.
    pub const SQUAREFREE: usize = 2;
    /// The sum of μ.
    pub const MOEBIUS: usize = 3;
    /// The sum of λ.
    pub const LIOUVILLE: usize = 4;
    /// The sum of ω.
    pub const OMEGA: usize = 5;
    /// The sum of Ω.
    pub const BIG_OMEGA: usize = 6;
    const SUMS: usize = 7;

    /// The bins of the histograms of ω, of Ω and of the largest prime's bits. A value is below
    /// 2¹²⁰, which the product of the first 25 primes exceeds.
    pub const BINS: [usize; 3] = [25, 120, 121];

    /// Where a bin of one of those histograms stands.
    pub fn bin(histogram: usize, bin: u8) -> usize {
        Self::SUMS + Self::BINS[..histogram].iter().sum::<usize>() + usize::from(bin)
    }

    /// Where the primitive n of a class stand. Its prime values come next.
    pub fn class(self, residue: u16) -> usize {
        let start = if self.histograms {
            Self::bin(3, 0)
        } else {
            Self::SUMS
        };
        start + 2 * usize::from(residue)
    }

    /// The number of figures.
    pub fn width(self) -> usize {
        self.class(self.modulus)
    }

    /// Adds to a row, `weight` times, the profiles of at most 2¹⁶ consecutive n from `first` on.
    #[inline(always)]
    pub(crate) fn add(self, row: &mut [i64], first: u64, profiles: &[Profile], weight: i64) {
        let mut sums = [0; Self::SUMS];
        for profile in profiles {
            let [omega, big_omega, primitive, _] = profile.parts().map(|part| part as i32);
            let (is_squarefree, sign) = (i32::from(omega == big_omega), 1 - 2 * (big_omega & 1));
            sums[Self::REDUCIBLE] += 1 - primitive;
            sums[Self::PRIME] += i32::from(big_omega == 1);
            sums[Self::SQUAREFREE] += is_squarefree;
            sums[Self::MOEBIUS] += sign & -is_squarefree;
            sums[Self::LIOUVILLE] += sign;
            sums[Self::OMEGA] += omega;
            sums[Self::BIG_OMEGA] += big_omega;
        }
        for (figure, sum) in row.iter_mut().zip(sums) {
            *figure += weight * i64::from(sum);
        }
        if self.histograms && profiles.len() >= FEW {
            for some in profiles.chunks(PILE) {
                for (histogram, part) in [0, 1, 3].into_iter().enumerate() {
                    count_bins(some, part, &mut row[Self::bin(histogram, 0)..], weight);
                }
            }
        } else if self.histograms {
            for profile in profiles {
                let [omega, big_omega, _, bits] = profile.parts().map(|part| part as u8);
                row[Self::bin(0, omega)] += weight;
                row[Self::bin(1, big_omega)] += weight;
                row[Self::bin(2, bits)] += weight;
            }
        }
        if self.modulus > 0 {
            let classes = row[self.class(0)..self.width()].as_chunks_mut().0;
            let (mut residue, mut rest) = ((first % u64::from(self.modulus)) as usize, profiles);
            while !rest.is_empty() {
                let classes = &mut classes[std::mem::take(&mut residue)..];
                for ([primitive, prime], profile) in classes.iter_mut().zip(rest) {
                    let [_, big_omega, is_primitive, _] = profile.parts();
                    *primitive += weight * i64::from(is_primitive);
                    *prime += weight * i64::from(big_omega == 1);
                }
                rest = &rest[classes.len().min(rest.len())..];
            }
        }
    }
}

/// Fewer profiles go to their bins one by one.
const FEW: usize = 512;
/// So many are counted together. No lane of a byte overflows.
const PILE: usize = 2048;

/// Adds `weight` to a bin for each profile with that number as its `part`. Few bins are in use, so
/// it is quicker to count each in lanes of a byte than to add to memory for each profile.
#[inline(always)]
fn count_bins(profiles: &[Profile], part: usize, bins: &mut [i64], weight: i64) {
    let (mut bytes, mut least, mut most) = ([u8::MAX; PILE], u8::MAX, 0);
    for (byte, profile) in bytes.iter_mut().zip(profiles) {
        *byte = (profile.0 >> (8 * part)) as u8;
    }
    for &byte in &bytes[..profiles.len()] {
        (least, most) = (least.min(byte), most.max(byte));
    }
    for bin in least..=most {
        let mut counts = [0u8; 64];
        for some in bytes.as_chunks::<64>().0 {
            for (count, &byte) in counts.iter_mut().zip(some) {
                *count = count.wrapping_add(u8::from(byte == bin));
            }
        }
        let count = counts
            .iter()
            .fold(0u32, |sum, &count| sum.wrapping_add(count.into()));
        bins[usize::from(bin)] += weight * i64::from(count);
    }
}

/// A row for each block (j·step, (j+1)·step] that meets a range.
pub(crate) struct Rows {
    pub(crate) layout: Layout,
    step: u64,
    first_block: u64,
    /// One row after another.
    pub(crate) figures: Vec<i64>,
}

impl Rows {
    /// The step is not 0, and makes no more blocks than the memory holds.
    pub(crate) fn new(layout: Layout, range: &RangeInclusive<u64>, step: u64) -> Self {
        let first_block = (range.start() - 1) / step;
        let blocks = (range.end() - 1) / step + 1 - first_block;
        Self {
            layout,
            step,
            first_block,
            figures: vec![0; blocks as usize * layout.width()],
        }
    }

    /// The row of the block that holds n.
    #[inline]
    pub(crate) fn of(&mut self, n: u64) -> &mut [i64] {
        let (block, width) = ((n - 1) / self.step - self.first_block, self.layout.width());
        &mut self.figures[block as usize * width..][..width]
    }
}

/// The least cut at which the two sieves can meet on a range, and the top of the tail, which is
/// never lower. `None` if the range can only be factored.
///
/// The small primes must be old. The cut must leave two primes at most, spare them in the tail's
/// divisions, and keep the cofactors below 2⁶³, where the Baillie-PSW test is a proof.
pub fn cuts(poly: Quadratic, range: &RangeInclusive<u64>) -> Option<RangeInclusive<u64>> {
    let is_inside = SMALL_BOUND < *range.start() && *range.end() <= COUNT_LIMIT;
    let largest = (is_inside && !range.is_empty()).then(|| *magnitudes(poly, range).end())?;
    let top = Some(largest.isqrt() as u64).filter(|&top| top <= ROOT_LIMIT)?;
    let least = least_cut_for(largest).max(SMALL_BOUND);
    Some(least..=top.max(least))
}

/// The top of the tail, if the `cut` is exact on the range.
pub(crate) fn check(poly: Quadratic, range: &RangeInclusive<u64>, cut: u64) -> Result<u64, Error> {
    let cuts = cuts(poly, range).filter(|cuts| *cuts.start() <= cut);
    cuts.map(|cuts| *cuts.end()).ok_or_else(|| {
        let (first, last) = (range.start(), range.end());
        Error::Invalid(format!(
            "cannot sieve {poly} from {first} to {last} with the cut {cut}"
        ))
    })
}

#[cfg(test)]
mod tests;
