//! Arithmetic modulo the values of a quadratic, in two `f64` digits whose base is about their root.
//!
//! a·f(n) is t·t' + c, where t = an + ⌊b/2⌋, t' = t + (b mod 2), and c is fixed (it is f's own if a = 1
//! and b is 0 or 1). A residue is x + y·t.
//! A product of two is u + v·t, with u = xx' − c·yy' and v = xy' + x'y − (t' − t)·yy'. For any
//! integers q and r, taking r times the modulus from it leaves
//!
//! ```text
//! x = u − q·t − c·r,  y = v − r·t' + q,  where q ≈ (u − c·v/t)/t and r ≈ (v + u/t)/t'.
//! ```
//!
//! **Invariant.** Digits are at most 3t/4 in size. Let a product be doubled to G times itself, and
//! K = (|c| + 3)·G. Then u, v and the products in them are below M = 9Kt²/16. Each of u and v is the exact
//! sum of a high part and a low one, and q and r come from the high parts. Those are rounded twice on top
//! of an offset 2M, and twice on the way to q or r, which so move by at most (3 + 3 + 1 + 1)·M/(2⁵³t) and a
//! trifle. With Kt ≤ 3·2⁴⁷ they are off by 0.72 at most. The new digits are then below 0.72t' + 3|c|K,
//! and so below 0.733t if 2⁸|c|K ≤ t. With t ≥ 2²⁰ that leaves room to add a number below 2¹⁴. As
//! |v| ≤ 27Gt²/16, |c·r| ≤ 1.7Kt. So every term of those last sums is an integer below 2⁵², or a small multiple of
//! 1/4 while the offset is below 2⁵², and they are exact.
//!
//! For n² + 1 a square has u = (x + y)(x − y), and the roundings are below 3.4Gt/2⁵³. So if only
//! squares are taken, Gt ≤ 2⁴⁹ will do.

use fearless_simd::prelude::*;

use super::batch::{Digits, Masks, Pack, Pair, Words, all, both, fused, less, two_to};
use super::floats::ROUNDER;
use crate::quadratic::Quadratic;

/// The forms of a quadratic: t' is t or t + 1, or it is n² + 1.
pub(super) const EVEN: u8 = 0;
pub(super) const ODD: u8 = 1;
pub(super) const GAUSS: u8 = 2;

/// t, and the c of a·f = t·t' + c.
fn form(f: Quadratic, n: u64) -> (i128, i128) {
    let (a, b, c) = f.coefficients();
    let [a, b, c] = [a, b, c].map(i128::from);
    (
        a * i128::from(n) + (b >> 1),
        a * c - (b >> 1) * (b - (b >> 1)),
    )
}

/// The most bits of a shift for whose G the invariant holds. Zeros are told with a factor a, so K covers that.
#[inline(always)]
pub(super) fn stride(f: Quadratic, first: u64, last: u64) -> u32 {
    let ((low, c), (high, _)) = (form(f, first), form(f, last));
    let c = c.abs().min(1 << 32);
    let k = (c + 3).max(f.coefficients().0.into());
    let weight = if f == Quadratic::STORMER { 3 } else { 4 * k };
    let holds = |&g: &i128| weight * g * high <= 3 << 49 && (256 * c * k * g).max(1 << 20) <= low;
    [2, 8, 128].into_iter().take_while(holds).count() as u32
}

/// The moduli of a pack. A pair is the digits x and y, or a sum as its high part less its low part.
pub(super) struct Surds<S: Simd, const FORM: u8> {
    simd: S,
    a: f64,
    c: f64,
    /// t and t', and their inverses.
    bases: Pair<S>,
    inverses: Pair<S>,
    /// 2M, with the largest G.
    offset: Pack<S>,
}

#[inline(always)]
fn product<S: Simd>(a: Pack<S>, b: Pack<S>) -> Pair<S> {
    [a * b, less(a * b, a, b)]
}

impl<S: Simd, const FORM: u8> Surds<S, FORM> {
    /// The offset plus a·b. A square starts with a positive product, and any other has at most half the largest
    /// G. So each sum is within a factor 2 of the last and of the offset, and those differences are exact.
    #[inline(always)]
    fn start(&self, a: Pack<S>, b: Pack<S>) -> Pair<S> {
        let high = fused(a, b, self.offset);
        [high, less(high - self.offset, a, b)]
    }

    /// The product that a sum was started with, plus a·b.
    #[inline(always)]
    fn finish(&self, [first, low]: Pair<S>, a: Pack<S>, b: Pack<S>) -> Pair<S> {
        let high = fused(a, b, first);
        [high - self.offset, low + less(high - first, a, b)]
    }

    /// The digits of u + v·t.
    #[inline(always)]
    fn reduce(&self, [u, u_low]: Pair<S>, [v, v_low]: Pair<S>) -> Pair<S> {
        let c = all(self.simd, if FORM == GAUSS { 1.0 } else { self.c });
        let (t, inverse, rounder) = (self.bases, self.inverses, all(self.simd, ROUNDER));
        let (q, r) = (less(u, v, inverse[0] * c), fused(u, inverse[0], v));
        let q = fused(q, inverse[0], rounder) - rounder;
        let r = fused(r, inverse[1], rounder) - rounder;
        [
            less(u, q, t[0]) - fused(r, c, u_low),
            less(v, r, t[1]) + (q - v_low),
        ]
    }
}

impl<S: Simd, const FORM: u8> Digits<S> for Surds<S, FORM> {
    /// They give a power below t².
    const HEAD: u32 = 5;

    #[inline(always)]
    fn stride(f: Quadratic, first: u64, last: u64) -> u32 {
        stride(f, first, last)
    }

    #[inline(always)]
    fn new(simd: S, f: Quadratic, n: Pack<S>, _: [Words<S>; 2], stride: u32) -> Self {
        let (a, (start, c)) = (f.coefficients().0 as f64, form(f, 0));
        let t = fused(n, all(simd, a), all(simd, start as i64 as f64));
        let (bases, c) = (
            [t, if FORM == ODD { t + all(simd, 1.0) } else { t }],
            c as i64 as f64,
        );
        let inverses = both!(j => Pack(both!(v => S::f64s::splat(simd, 1.0) / bases[j].0[v])));
        let offset = t
            * t
            * all(
                simd,
                9.0 / 16.0 * (c.abs() + 3.0) * f64::from(1 << (1 << stride)),
            );
        Self {
            simd,
            a,
            c,
            bases,
            inverses,
            offset,
        }
    }

    #[inline(always)]
    fn small(&self, value: Pack<S>) -> Pair<S> {
        [value, all(self.simd, 0.0)]
    }

    #[inline(always)]
    fn large(&self, value: Pack<S>) -> Pair<S> {
        self.reduce(self.small(value), [all(self.simd, 0.0); 2])
    }

    #[inline(always)]
    fn add(&self, a: Pair<S>, b: Pair<S>) -> Pair<S> {
        both!(j => a[j] + b[j])
    }

    #[inline(always)]
    fn sub(&self, a: Pair<S>, b: Pair<S>) -> Pair<S> {
        both!(j => a[j] - b[j])
    }

    /// In Karatsuba's way, u and v share a product.
    #[inline(always)]
    fn mul(&self, [x, y]: Pair<S>, [z, w]: Pair<S>, term: Option<Pair<S>>) -> Pair<S> {
        assert!(
            FORM != GAUSS,
            "the bound for n² + 1 holds for squares alone"
        );
        let minus_c = all(self.simd, -self.c);
        let [shared, for_u, for_v] = match FORM {
            ODD => [z, y * minus_c, z - w],
            _ => [z + w, fused(y, minus_c, x * all(self.simd, -1.0)), z],
        };
        let shared = self.start(x, shared);
        let product = self.reduce(
            self.finish(shared, for_u, w),
            self.finish(shared, y - x, for_v),
        );
        self.sub(product, term.unwrap_or([all(self.simd, 0.0); 2]))
    }

    #[inline(always)]
    fn square(&self, [x, y]: Pair<S>, shifts: Words<S>, term: Option<Pair<S>>) -> Pair<S> {
        let g = two_to(shifts);
        let u = match FORM {
            GAUSS => product(x + y, (x - y) * g),
            _ => self.finish(self.start(x * g, x), y * all(self.simd, -self.c), y * g),
        };
        let twice = if FORM == ODD { x + x - y } else { x + x };
        let square = self.reduce(u, product(twice, y * g));
        self.sub(square, term.unwrap_or([all(self.simd, 0.0); 2]))
    }

    /// f(n) divides a number if a·f(n) divides a times it. Within the bound, zero has no other digits.
    #[inline(always)]
    fn zeros(&self, [x, y]: Pair<S>) -> Masks<S> {
        let a = all(self.simd, self.a);
        let [x, y] = match self.a == 1.0 {
            true => [x, y],
            false => self.reduce(self.small(x * a), self.small(y * a)),
        };
        both!(v => x.0[v].simd_eq(0.0) & y.0[v].simd_eq(0.0))
    }

    #[inline(always)]
    fn integer(&self, [x, y]: Pair<S>, v: usize, lane: usize) -> i128 {
        let at = |all: Pack<S>| i128::from(all.0[v].as_slice()[lane] as i64);
        at(x) + at(y) * at(self.bases[0])
    }
}
