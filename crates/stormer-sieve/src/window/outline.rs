//! What another device needs to sieve a window as this crate does: its bounds, weights and gaps.

use super::Window;
use super::powers::{hits, members, powers, special_classes, special_flips};
use super::shape::PATTERN_LIMIT;
use super::small::{verdict, weight};
use crate::roots::{self, first_hits};
use crate::{Error, Kernel, Tail, cost};
use std::ops::{Range, RangeInclusive};
use stormer_integer::{Progress, Quadratic};

/// A modulus, a number that places its hits, and what each hit adds to a sum.
pub type SmallStride = (u32, u32, u8);

/// All that makes up the sums of a window. Each list ascends.
#[derive(Default)]
pub struct SmallStrides {
    /// Single classes of n, each with the offset of its first hit: the shortest strides, and those of the
    /// primes of 2·a·discriminant.
    pub classes: Vec<SmallStride>,
    /// The other powers of primes, each with the t of its two roots.
    pub powers: Vec<SmallStride>,
    /// The hits of the longest strides, as 256·offset + weight.
    pub listed: Vec<u64>,
}

impl Window {
    /// The polynomial.
    pub fn poly(&self) -> Quadratic {
        self.shape.f.poly
    }

    /// The n.
    pub fn range(&self) -> RangeInclusive<u64> {
        self.shape.first..=self.shape.last
    }

    /// The primes that flip bits. They are all below the first n.
    pub fn large_primes(&self) -> RangeInclusive<u64> {
        self.shape.bound + 1..=self.shape.cut
    }

    /// The slice of the primes from there to the cut, whose tallies are added.
    pub fn rest(&self) -> Option<&Tail> {
        self.rest.as_ref()
    }

    /// The last n that can share its gaps with this one, and those gaps: the sums that cannot occur under
    /// a clear bit and under a set one. Higher sums count.
    pub fn band(&self, n: u64) -> (u64, [Range<u8>; 2]) {
        let last = self.shape.last.min(n + n / verdict::BAND);
        (last, verdict::gaps(&self.shape, n, last))
    }

    /// The offset of each flip by a large prime of the discriminant. A root stream leaves those out.
    pub fn special_hits(&self) -> Vec<u64> {
        Vec::from_iter(special_flips(&self.shape).map(|n| n - self.shape.first))
    }

    /// The strides of the small primes. Those from `limit` on, which is at most 2³², are listed.
    ///
    /// # Errors
    ///
    /// If the processor lacks `kernel`, a root fails its check, or the work is stopped.
    pub fn small_strides(
        &self,
        limit: u64,
        kernel: Kernel,
        progress: Progress,
    ) -> Result<SmallStrides, Error> {
        let (shape, mut all) = (&self.shape, SmallStrides::default());
        let entry = |n: u64, weight: u8| (n - shape.first) << 8 | u64::from(weight);
        let small = 3..=shape.bound;
        roots::stream(shape.f.poly, small, kernel.checked()?, &mut |batch| {
            for zero in batch.iter() {
                let weight = weight(zero.prime);
                for (power, t) in powers(&shape.f, zero, shape.last) {
                    if power >= limit.into() {
                        (all.listed).extend(hits(power, t, shape).map(|n| entry(n, weight)));
                    } else if power >= PATTERN_LIMIT.into() {
                        all.powers.push((power as u32, t as u32, weight));
                    } else {
                        let offsets = first_hits(shape.f.m(shape.first), power as u64, t);
                        (all.classes).extend(offsets.map(|at| (power as u32, at as u32, weight)));
                    }
                }
            }
            Ok(progress.advance(batch.len as f64 * cost::SMALL_PRIME)?)
        })?;
        for (p, class) in special_classes(shape, |p| p <= shape.bound) {
            let (m, weight) = (class.modulus, weight(p).wrapping_mul(class.exponent as u8));
            if m >= limit {
                let hits = members(&class, shape.first, shape.last);
                all.listed.extend(hits.map(|n| entry(n, weight)));
            } else {
                let offset = (class.residue + m - shape.first % m) % m;
                all.classes.push((m as u32, offset as u32, weight));
            }
        }
        all.classes.sort_unstable();
        all.powers.sort_unstable();
        all.listed.sort_unstable();
        Ok(all)
    }
}
