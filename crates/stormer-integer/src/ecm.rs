//! Lenstra's elliptic curve method, on Montgomery curves in (X : Z) coordinates.
//!
//! Modulo a prime p of n, a curve is a group of about p points. Stage 1 multiplies a point by
//! every prime power up to a bound; stage 2 tries each single prime some way beyond. If that
//! covers the point's order, p divides a coordinate. Whatever is returned is a gcd with n, so a
//! curve can be unlucky but never wrong.

use std::hint::select_unpredictable;
use std::sync::LazyLock;

use crate::euclid::{common_divisor, invert};
use crate::is_prime;
use crate::montgomery::Ring;

/// Stage 1 bounds, each with the number of curves that use it; the last is used for ever.
/// They suit factors of about 22, 27, 31, 35, 40, 46, 54 and 62 bits.
const SCHEDULE: [(u64, u64); 8] = [
    (60, 1),
    (125, 1),
    (300, 4),
    (450, 8),
    (700, 12),
    (1400, 20),
    (3000, 30),
    (7000, 1),
];

/// How many times further than stage 1 stage 2 goes. The two then take about as long.
const REACH: u64 = 50;

/// Stage 2 writes each prime as a multiple of this, plus or minus a number coprime to it.
const GIANT_STEP: u64 = 2 * 3 * 5 * 7;

/// How many numbers below half of [`GIANT_STEP`] are coprime to it.
const BABY_STEPS: usize = 24;

/// For each bound of [`SCHEDULE`], lcm(1..=bound) in little-endian words.
static MULTIPLIERS: LazyLock<[Vec<u64>; SCHEDULE.len()]> =
    LazyLock::new(|| SCHEDULE.map(|(bound, _)| least_common_multiple(bound)));

fn least_common_multiple(bound: u64) -> Vec<u64> {
    let mut words = vec![1];
    for prime in (2..=bound).filter(|&p| is_prime(p.into())) {
        let power = u128::from(prime.pow(bound.ilog(prime)));
        let mut carry = 0;
        for word in &mut words {
            carry += u128::from(*word) * power;
            *word = carry as u64;
            carry >>= 64;
        }
        if carry != 0 {
            words.push(carry as u64);
        }
    }
    words
}

/// The gcd that the curve numbered `index` finds: 1, a proper divisor, or the modulus itself.
/// Later curves work harder.
pub(crate) fn try_curve<R: Ring>(ring: &R, index: u64) -> u128 {
    let mut curves = 0;
    let level = SCHEDULE.iter().position(|&(_, count)| {
        curves += count;
        index < curves
    });
    let level = level.unwrap_or(SCHEDULE.len() - 1);
    // A failed inversion has found a divisor too.
    let attempt = || {
        let (curve, x) = Curve::suyama(ring, u128::from(index) + 6)?;
        let point = curve.multiply(x, &MULTIPLIERS[level]);
        curve.stage_two(point, SCHEDULE[level].0 * REACH)
    };
    attempt().unwrap_or_else(|divisor| divisor)
}

/// X and Z.
type Point<R> = (<R as Ring>::Residue, <R as Ring>::Residue);

/// By² = x³ + Ax² + x.
struct Curve<'a, R: Ring> {
    ring: &'a R,
    /// (A + 2)/4.
    a24: R::Residue,
}

impl<'a, R: Ring> Curve<'a, R> {
    /// Suyama's curve, whose order is a multiple of 12, and the x of a point on it.
    fn suyama(ring: &'a R, sigma: u128) -> Result<(Self, R::Residue), u128> {
        let residue = |x| ring.residue(x % ring.modulus());
        let cube = |x| ring.mul(ring.square(x), x);
        let (u, v) = (residue(sigma * sigma - 5), residue(4 * sigma));
        let (u3, v3) = (cube(u), cube(v));
        // x = u³/v³ and a24 = (v - u)³(3u + v) / 16u³v share one inversion.
        let above = ring.mul(cube(ring.sub(v, u)), ring.add(ring.mul(residue(3), u), v));
        let below = ring.mul(u3, residue(64 * sigma));
        let inverse = invert(ring, ring.mul(below, v3))?;
        let a24 = ring.mul(above, ring.mul(inverse, v3));
        Ok((Self { ring, a24 }, ring.mul(u3, ring.mul(inverse, below))))
    }

    #[inline(always)]
    fn double(&self, (x, z): Point<R>) -> Point<R> {
        let ring = self.ring;
        let (plus, minus) = (ring.square(ring.add(x, z)), ring.square(ring.sub(x, z)));
        let four_xz = ring.sub(plus, minus);
        let scaled = ring.add(minus, ring.mul(self.a24, four_xz));
        (ring.mul(plus, minus), ring.mul(four_xz, scaled))
    }

    /// P + Q, but for the factors that come from P - Q.
    #[inline(always)]
    fn unscaled_sum(&self, p: Point<R>, q: Point<R>) -> Point<R> {
        let ring = self.ring;
        let u = ring.mul(ring.sub(p.0, p.1), ring.add(q.0, q.1));
        let v = ring.mul(ring.add(p.0, p.1), ring.sub(q.0, q.1));
        (ring.square(ring.add(u, v)), ring.square(ring.sub(u, v)))
    }

    /// P + Q, given P - Q.
    fn sum(&self, p: Point<R>, q: Point<R>, difference: Point<R>) -> Point<R> {
        let (x, z) = self.unscaled_sum(p, q);
        (
            self.ring.mul(x, difference.1),
            self.ring.mul(z, difference.0),
        )
    }

    /// Montgomery's ladder from the point (x : 1), which stays the difference of its two points.
    fn multiply(&self, x: R::Residue, multiplier: &[u64]) -> Point<R> {
        let mut p = (x, self.ring.one());
        let mut q = self.double(p);
        let top = multiplier.len() - 1;
        let mut swapped = false;
        for bit in (0..64 * top + multiplier[top].ilog2() as usize).rev() {
            let set = (multiplier[bit / 64] >> (bit % 64)) & 1 == 1;
            let sum = self.unscaled_sum(p, q);
            p = self.double(select_unpredictable(set == swapped, p, q));
            q = (sum.0, self.ring.mul(sum.1, x));
            swapped = set;
        }
        if swapped { q } else { p }
    }

    /// If the order of `point` is g ± b, its multiples by g and by b have the same x.
    fn stage_two(&self, point: Point<R>, bound: u64) -> Result<u128, u128> {
        let ring = self.ring;
        let giant_steps = bound.div_ceil(GIANT_STEP) as usize;
        let mut points = Vec::with_capacity(BABY_STEPS + giant_steps);

        let twice = self.double(point);
        let (mut previous, mut current) = (point, point);
        for odd in (1..GIANT_STEP / 2).step_by(2) {
            if odd % 3 != 0 && odd % 5 != 0 && odd % 7 != 0 {
                points.push(current);
            }
            (previous, current) = (current, self.sum(current, twice, previous));
        }
        debug_assert_eq!(points.len(), BABY_STEPS);

        let giant = self.double(current);
        (previous, current) = (giant, self.double(giant));
        for _ in 0..giant_steps {
            points.push(previous);
            (previous, current) = (current, self.sum(current, giant, previous));
        }

        let xs = self.affine(&points)?;
        let (babies, giants) = xs.split_at(BABY_STEPS);
        // Two products keep the multiplier busy.
        let (mut even, mut odd) = (ring.one(), ring.one());
        for &giant in giants {
            for pair in babies.chunks_exact(2) {
                even = ring.mul(even, ring.sub(giant, pair[0]));
                odd = ring.mul(odd, ring.sub(giant, pair[1]));
            }
        }
        Ok(common_divisor(ring, ring.mul(even, odd)))
    }

    /// X/Z of each point, with one inversion for all.
    fn affine(&self, points: &[Point<R>]) -> Result<Vec<R::Residue>, u128> {
        let ring = self.ring;
        let mut product = ring.one();
        let mut xs = Vec::with_capacity(points.len());
        for &(x, z) in points {
            xs.push(ring.mul(x, product));
            product = ring.mul(product, z);
        }
        let mut inverse = invert(ring, product)?;
        for (x, &(_, z)) in xs.iter_mut().zip(points).rev() {
            *x = ring.mul(*x, inverse);
            inverse = ring.mul(inverse, z);
        }
        Ok(xs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::montgomery::Wide;

    /// Broken curve arithmetic would still factor correctly, only far more slowly. The count
    /// comes from the orders of the points, by PARI/GP.
    #[test]
    fn a_curve_finds_the_primes_where_its_order_is_smooth() {
        let primes: Vec<u128> = (1 << 32..).filter(|&p| is_prime(p)).take(300).collect();
        let found = primes
            .iter()
            .filter(|&&p| try_curve(&Wide::new(p * ((1 << 61) - 1)), 3) == p);
        assert_eq!(found.count(), 45);
    }
}
