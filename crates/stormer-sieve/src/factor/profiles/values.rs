//! The values of a segment in floats, and whether the square of a prime divides one.

use std::ops::RangeInclusive;

use stormer_integer::{Quadratic, magnitudes};

use crate::lanes::{ROUNDER, float};

/// |f(first + i)| = c + i·(b + a·i), unless f changes sign. Each is below 2¹⁰².
#[derive(Clone, Copy, Default)]
pub(super) struct Values {
    pub(super) poly: Quadratic,
    pub(super) first: u64,
    /// Those a, b and c, rounded.
    floats: [f64; 3],
    /// And modulo 2⁶⁴.
    words: [u64; 3],
    /// Whether the values have one sign, and differ by a factor of 4 at most. Only then do the
    /// floats give each within 24 roundings, and only then may the methods that use them be trusted.
    pub(super) is_even: bool,
}

impl Values {
    pub(super) fn new(poly: Quadratic, range: &RangeInclusive<u64>) -> Self {
        let (first, (a, b, _)) = (*range.start(), poly.coefficients());
        let slope = 2 * i128::from(a) * i128::from(first) + i128::from(b);
        let (value, sizes) = (poly.value(first), magnitudes(poly, range));
        let shifted = [a.into(), slope, value].map(|x| value.signum() * x);
        Self {
            poly,
            first,
            floats: shifted.map(|x| x as f64),
            words: shifted.map(|x| x as u64),
            is_even: *sizes.start() > 1 && sizes.end() / 4 < *sizes.start(),
        }
    }

    pub(super) fn exact(&self, offset: usize) -> u128 {
        self.poly.value(self.first + offset as u64).unsigned_abs()
    }

    #[inline(always)]
    pub(super) fn rounded(&self, offset: f64) -> f64 {
        let [a, b, c] = self.floats;
        c + offset * (b + a * offset)
    }

    /// True if the square of the prime divides the value: the quotient is then whole, to 2⁻⁴⁷ of
    /// itself. It is also true of most quotients from 2⁴⁵ on.
    #[inline(always)]
    pub(super) fn is_near_multiple(&self, prime: u64, offset: u64) -> bool {
        let quotient = self.rounded(float(offset)) / (float(prime) * float(prime));
        (quotient + ROUNDER - ROUNDER - quotient).abs() <= quotient / (1u64 << 47) as f64
    }

    /// True in the same case, and seldom otherwise. A quotient that is rounded to an integer of 50
    /// significant bits then leaves a multiple of the square below 2⁵⁶ in size, so the last word shows it.
    #[inline(always)]
    pub(super) fn may_repeat(&self, prime: u64, i: u64) -> bool {
        let ([a, b, c], p) = (self.words, float(prime));
        let word = c.wrapping_add(i.wrapping_mul(b.wrapping_add(a.wrapping_mul(i))));
        let (square, inverse) = (prime.wrapping_mul(prime), 1.0 / (p * p));
        let quotient = (self.rounded(float(i)) * inverse).to_bits();
        let excess = (quotient >> 52).saturating_sub(1022 + 50) & 63;
        let near = nearest(f64::from_bits(quotient - (excess << 52))) << excess;
        let rest = word.wrapping_sub(near.wrapping_mul(square));
        // The square exceeds 2²⁸, so the last byte of the rest does not move its quotient.
        let upper = float((rest.wrapping_add(1 << 57) >> 8) % (1 << 50)) - (1u64 << 49) as f64;
        rest == square.wrapping_mul(nearest(256.0 * upper * inverse))
    }
}

/// The integer nearest to a number below 2⁵¹ in size, modulo 2⁶⁴.
#[inline(always)]
pub(super) fn nearest(number: f64) -> u64 {
    (number + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits())
}
