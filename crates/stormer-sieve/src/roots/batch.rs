//! What the root stream hands out: primes with their roots, one at a time or as lanes want them.

use crate::lanes::{GROUP, Modulus, integer, nearest};
use crate::symmetric::Symmetric;
use fearless_simd::prelude::*;

/// A prime with the roots of a [`Symmetric`] quadratic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zero {
    pub(crate) prime: u64,
    /// The prime hits the m ≡ ±t (mod 2·prime), and 0 < t < prime.
    pub(crate) t: u64,
    /// −2/(a·t), modulo the prime and below it in size. It lifts the root to the prime's powers.
    pub(crate) slope: i64,
}

/// The steps of n from a given `m` to the next m ≡ t and the next m ≡ −t (mod 2·`modulus`). All
/// three have one parity, and 0 < t < `modulus`.
#[inline]
pub(crate) fn first_hits(m: u64, modulus: u64, t: u64) -> [u64; 2] {
    let behind = m % (2 * modulus);
    [t, 2 * modulus - t].map(|t| {
        let ahead = t.wrapping_sub(behind);
        ahead.min(ahead.wrapping_add(2 * modulus)) / 2
    })
}

/// The most primes in a batch. A batch and what is derived from it fit in the level-1 cache.
pub(crate) const BATCH: usize = 512;

/// Some ascending primes with their roots, as lanes want them.
#[repr(C, align(64))]
pub(crate) struct Batch {
    /// From `len` to the next whole group these are NaN, which fails every comparison.
    pub(crate) primes: [f64; BATCH],
    /// Each is below half its prime. For a [`Symmetric`] quadratic it is t/2, and for any other the
    /// hits are the n ≡ slope ± root.
    pub(crate) roots: [f64; BATCH],
    /// For a symmetric quadratic as in [`Zero`], and at most 3/4 of the prime in size.
    pub(crate) slopes: [f64; BATCH],
    /// At least 1.
    pub(crate) len: usize,
}

impl Batch {
    pub(super) fn new() -> Self {
        Self {
            primes: [0.0; BATCH],
            roots: [0.0; BATCH],
            slopes: [0.0; BATCH],
            len: 0,
        }
    }

    /// The length with its padding.
    pub(crate) fn padded_len(&self) -> usize {
        self.len.next_multiple_of(GROUP)
    }

    #[inline(always)]
    pub(crate) fn prime(&self, index: usize) -> u64 {
        integer(self.primes[index])
    }

    /// For a symmetric quadratic.
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Zero {
        Zero {
            prime: self.prime(index),
            t: integer(2.0 * self.roots[index]),
            slope: self.slopes[index] as i64,
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Zero> {
        (0..self.len).map(|index| self.get(index))
    }

    /// Each prime, with the two n below it whose values it divides. `f` is the quadratic if that is
    /// symmetric.
    #[inline(always)]
    pub(crate) fn residues(&self, f: Option<&Symmetric>) -> impl Iterator<Item = (u64, [u64; 2])> {
        (0..self.len).map(move |index| {
            let (prime, root) = (self.primes[index], self.roots[index]);
            let centre = f.map_or(self.slopes[index], |f| -0.5 * f.shift as f64);
            let centre = if centre.abs() < prime {
                centre
            } else {
                centre % prime
            };
            let roots = [centre + root, centre - root].map(|n| {
                let n = if n < 0.0 { n + prime } else { n - prime };
                integer(if n < 0.0 { n + prime } else { n })
            });
            (integer(prime), roots)
        })
    }

    pub(crate) fn least(&self) -> u64 {
        self.prime(0)
    }

    pub(crate) fn greatest(&self) -> u64 {
        self.prime(self.len - 1)
    }

    /// Whether [`cofactors`] is exact for these primes: each of its terms is below 2⁴⁸ in size.
    pub(crate) fn has_small_cofactors(&self, f: &Symmetric) -> bool {
        f.a.saturating_mul(self.greatest()) <= 1 << 50
            && f.spread.unsigned_abs() >> 50 < self.least().into()
    }
}

/// The value at each root over its prime. Three roundings of 2⁴⁹ at most cannot move it.
#[inline(always)]
pub(crate) fn cofactors<S: Simd>(f: &Symmetric, primes: &Modulus<S>, roots: S::f64s) -> S::f64s {
    let value = (roots * f.a as f64).mul_add_precise(roots, f.vertex);
    nearest::<S>(value, primes.inverse)
}
