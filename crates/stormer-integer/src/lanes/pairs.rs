//! Montgomery's arithmetic for a [batch](super::batch) with AVX-512 IFMA, on moduli m from 2⁷⁰ to 2⁹⁶.
//!
//! A residue times R = 2¹⁰⁴ is held as x + y·2⁵². The digits are signed words, and x is carried only when
//! it is used. This takes as many products as [surds](super::surds) do, but half as many sums.
//!
//! **Invariant.** A product or a fresh residue is from 0 to 2m, and a product less a term below 4m. A shift is at most 3, so any factor is
//! below 16m, and the next product below (16m)²/R + m ≤ 2m again.

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, i64x8};

use super::batch::{Digits, Masks, Pack, Pair, WORD, Words, all, both, fused};
use super::floats::ROUNDER;
use super::ifma::add_half;
use crate::quadratic::Quadratic;

const MASK: i64 = (1 << 52) - 1;

type Signed = [i64x8<Avx512>; 2];

/// `sum` plus the low halves of a·b, or the `HIGH` ones.
#[inline(always)]
fn plus<const HIGH: bool>(sum: Signed, a: Signed, b: Signed) -> Signed {
    both!(v => add_half::<HIGH>([sum[v].bitcast(), a[v].bitcast(), b[v].bitcast()]).bitcast())
}

/// The digits, with x carried into y. The last 52 bits of x are what is left of it.
#[inline(always)]
fn carried(a: Pair<Avx512>) -> [Signed; 2] {
    let [x, y] = signed(a);
    [x, both!(v => y[v] + (x[v] >> 52))]
}

#[inline(always)]
fn signed(a: Pair<Avx512>) -> [Signed; 2] {
    both!(j => both!(v => a[j].0[v].bitcast()))
}

#[inline(always)]
fn pair(a: [Signed; 2]) -> Pair<Avx512> {
    both!(j => Pack(both!(v => a[j][v].bitcast())))
}

/// The moduli of a pack.
pub(super) struct Pairs {
    simd: Avx512,
    digits: [Signed; 2],
    /// −1/m modulo 2⁵².
    inverse: Signed,
    /// R/m, to a part in 2⁵¹.
    ratio: Pack<Avx512>,
}

impl Pairs {
    #[inline(always)]
    fn all(&self, value: i64) -> Signed {
        [i64x8::splat(self.simd, value); 2]
    }

    /// The product of a and b over R, if the upper columns start with its cross terms and what is to be added. Each low column starts
    /// at 2⁵² − 1, so that its carry is rounded up, as adding the multiple of m that clears it does.
    #[inline(always)]
    fn reduce(
        &self,
        a: [Signed; 2],
        b: [Signed; 2],
        [second, third, fourth]: [Signed; 3],
    ) -> Pair<Avx512> {
        let ([m0, m1], inverse) = (self.digits, self.inverse);
        let first = plus::<false>(self.all(MASK), a[0], b[0]);
        let q = plus::<false>(inverse, first, inverse);
        let second = plus::<true>(plus::<true>(second, a[0], b[0]), q, m0);
        let carry = plus::<false>(both!(v => first[v] >> 52), q, m1);
        let second = both!(v => second[v] + carry[v]);
        let third = plus::<true>(plus::<false>(third, a[1], b[1]), q, m1);
        let fourth = plus::<true>(fourth, a[1], b[1]);
        let q = plus::<false>(inverse, second, inverse);
        let (third, carry) = (
            plus::<true>(third, q, m0),
            plus::<false>(both!(v => second[v] >> 52), q, m1),
        );
        pair([both!(v => third[v] + carry[v]), plus::<true>(fourth, q, m1)])
    }

    /// 2m − a, or 0 for none.
    #[inline(always)]
    fn negated(&self, a: Option<Pair<Avx512>>) -> [Signed; 2] {
        match a {
            Some(a) => both!(j => both!(v => (self.digits[j][v] << 1) - signed(a)[j][v])),
            None => [self.all(0); 2],
        }
    }

    /// y of k·m, modulo 2⁵².
    #[inline(always)]
    fn upper(&self, k: Signed) -> Signed {
        plus::<false>(
            plus::<true>(self.all(0), k, self.digits[0]),
            k,
            self.digits[1],
        )
    }
}

impl Digits<Avx512> for Pairs {
    const HEAD: u32 = 4;

    /// Where an + b is positive, the values ascend.
    #[inline(always)]
    fn stride(f: Quadratic, first: u64, last: u64) -> u32 {
        let (a, b, _) = f.coefficients();
        let slope = |n: u64| i128::from(a) * i128::from(n) + i128::from(b);
        let holds = slope(first) > 0 && slope(last).max(last.into()) < 1 << 51;
        2 * u32::from(holds && f.value(first) > 1 << 70 && f.value(last) < 1 << 96)
    }

    #[inline(always)]
    fn new(
        simd: Avx512,
        f: Quadratic,
        n: Pack<Avx512>,
        [low, high]: [Words<Avx512>; 2],
        _: u32,
    ) -> Self {
        let m0: Signed = both!(v => (high[v] << (WORD + 1) | low[v] << 1 | 1).cast_signed() & MASK);
        let m1: Signed = both!(v => (high[v] >> (51 - WORD)).cast_signed());
        // Five bits are right at first, and each of Newton's steps doubles them.
        let mut inverse = both!(v => -((m0[v] + m0[v] + m0[v]) ^ 2));
        for _ in 0..4 {
            inverse = plus::<false>(
                inverse,
                inverse,
                plus::<false>([i64x8::splat(simd, 1); 2], m0, inverse),
            );
        }
        let (a, b, c) = f.coefficients();
        let m = fused(
            fused(n, all(simd, a as f64), all(simd, b as f64)),
            n,
            all(simd, c as f64),
        );
        let ratio = Pack(both!(v => all(simd, (1u128 << 104) as f64).0[v] / m.0[v]));
        Self {
            simd,
            digits: [m0, m1],
            inverse,
            ratio,
        }
    }

    #[inline(always)]
    fn small(&self, value: Pack<Avx512>) -> Pair<Avx512> {
        self.large(value)
    }

    /// A value from 1 to 2¹⁵ times R/m is below 2⁴⁹, so k is within 3/4 of 1 less. Then value·R − k·m is
    /// from 0 to 2m, and is −k·m modulo R.
    #[inline(always)]
    fn large(&self, value: Pack<Avx512>) -> Pair<Avx512> {
        let k = fused(value, self.ratio, all(self.simd, ROUNDER));
        let k = both!(v => k.0[v].bitcast::<i64x8<_>>() - (ROUNDER.to_bits() + 1) as i64);
        let (x, y) = (plus::<false>(self.all(0), k, self.digits[0]), self.upper(k));
        pair([both!(v => -x[v]), both!(v => -y[v] & MASK)])
    }

    #[inline(always)]
    fn add(&self, a: Pair<Avx512>, b: Pair<Avx512>) -> Pair<Avx512> {
        pair(both!(j => both!(v => signed(a)[j][v] + signed(b)[j][v])))
    }

    #[inline(always)]
    fn sub(&self, a: Pair<Avx512>, b: Pair<Avx512>) -> Pair<Avx512> {
        self.add(a, pair(self.negated(Some(b))))
    }

    #[inline(always)]
    fn mul(&self, a: Pair<Avx512>, b: Pair<Avx512>, term: Option<Pair<Avx512>>) -> Pair<Avx512> {
        let (a, b, [third, fourth]) = (carried(a), carried(b), self.negated(term));
        let second = plus::<false>(plus::<false>(self.all(MASK), a[0], b[1]), a[1], b[0]);
        let third = plus::<true>(plus::<true>(third, a[0], b[1]), a[1], b[0]);
        self.reduce(a, b, [second, third, fourth])
    }

    #[inline(always)]
    fn square(
        &self,
        a: Pair<Avx512>,
        shifts: Words<Avx512>,
        term: Option<Pair<Avx512>>,
    ) -> Pair<Avx512> {
        let (a @ [x, y], [third, fourth]) = (carried(a), self.negated(term));
        let twice = both!(v => y[v] + y[v]);
        let columns = [
            plus::<false>(self.all(MASK), x, twice),
            plus::<true>(third, x, twice),
            fourth,
        ];
        let square = signed(self.reduce(a, a, columns));
        pair(both!(j => both!(v => square[j][v] << shifts[v].cast_signed())))
    }

    /// A sum is below 32m. If it is k·m, then x gives k.
    #[inline(always)]
    fn zeros(&self, a: Pair<Avx512>) -> Masks<Avx512> {
        let [x, y] = carried(a);
        let k = plus::<false>(self.all(0), both!(v => -x[v]), self.inverse);
        let upper = self.upper(k);
        both!(v => k[v].simd_lt(32) & upper[v].simd_eq(y[v]))
    }

    fn integer(&self, a: Pair<Avx512>, v: usize, lane: usize) -> i128 {
        let [x, y] = signed(self.mul(a, pair([self.all(1), self.all(0)]), None));
        i128::from(x[v][lane]) + (i128::from(y[v][lane]) << 52)
    }
}
