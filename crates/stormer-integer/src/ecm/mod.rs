//! Lenstra's elliptic curve method.
//!
//! Modulo a prime p of n, a curve is a group of about p points. Stage 1 multiplies a point by
//! every prime power up to a bound; stage 2 tries each single prime some way beyond. If that
//! covers the point's order, p divides a coordinate. Whatever is returned is a gcd with n, so a
//! curve can be unlucky but never wrong.

mod curve;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod lanes;

use std::sync::OnceLock;

use crate::is_prime;
use crate::montgomery::Ring;
use curve::Curve;
use lanes::{Lanes, Single};

/// Stage 1 bounds, each with the attempts that use it: of one curve, and of eight at once.
/// They suit factors of about 22, 27, 31, 35, 40, 46, 54 and 62 bits. The last is used for ever.
const SCHEDULE: [(u64, [u64; 2]); 8] = [
    (60, [1, 0]),
    (125, [1, 1]),
    (300, [4, 1]),
    (450, [8, 2]),
    (700, [12, 2]),
    (1400, [20, 3]),
    (3000, [30, 4]),
    (7000, [1, 1]),
];

/// How many times further than stage 1 stage 2 goes. The two then take about as long.
const REACH: u64 = 50;

/// For each bound of [`SCHEDULE`], lcm(1..=bound) in little-endian words, once it is needed.
static MULTIPLIERS: [OnceLock<Vec<u64>>; SCHEDULE.len()] = [const { OnceLock::new() }; _];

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

/// The gcd that the attempt numbered `index` finds: 1, a proper divisor, or the modulus itself.
/// Later attempts work harder.
pub(crate) fn attempt<R: Ring>(ring: &R, index: u64) -> u128 {
    // One word is quick enough without vectors.
    #[cfg(target_arch = "x86_64")]
    if ring.modulus() >> 64 != 0
        && let Some(divisor) = ifma::attempt(ring.modulus(), index)
    {
        return divisor;
    }
    attempt_in(&Single(ring), index)
}

#[inline(always)]
fn attempt_in<L: Lanes>(lanes: &L, index: u64) -> u128 {
    let mut attempts = 0;
    let level = SCHEDULE.iter().position(|(_, counts)| {
        attempts += counts[usize::from(L::COUNT > 1)];
        index < attempts
    });
    let level = level.unwrap_or(SCHEDULE.len() - 1);
    // A failed inversion has found a divisor too.
    let (Ok(divisor) | Err(divisor)) = try_curves(lanes, 6 + index * L::COUNT, level);
    divisor
}

/// Both stages on the curves with Suyama's parameters from `sigma` on, one in each lane.
#[inline(always)]
fn try_curves<L: Lanes>(lanes: &L, sigma: u64, level: usize) -> Result<u128, u128> {
    let bound = SCHEDULE[level].0;
    let (curve, x) = Curve::suyama(lanes, sigma)?;
    let point = curve.multiply(
        x,
        MULTIPLIERS[level].get_or_init(|| least_common_multiple(bound)),
    );
    curve.stage_two(point, bound * REACH)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::montgomery::Wide;

    /// Broken curve arithmetic would still factor correctly, only far more slowly. The count
    /// comes from the orders of the points, by PARI/GP.
    #[test]
    fn a_curve_finds_the_primes_where_its_order_is_smooth() {
        let primes = (1 << 32..).filter(|&p| is_prime(p)).take(300);
        let found =
            primes.filter(|&p| attempt_in(&Single(&Wide::new(p * ((1 << 61) - 1))), 3) == p);
        assert_eq!(found.count(), 45);
    }
}
