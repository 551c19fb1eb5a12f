//! Lenstra's elliptic curve method.
//!
//! Modulo a prime p of n, a curve is a group of about p points. Stage 1 multiplies a point by
//! every prime power up to a bound; stage 2 tries each single prime some way beyond. If that
//! covers the point's order, p divides a coordinate. Divisors are only ever taken as a gcd with n,
//! in integers, so a curve can be unlucky but never wrong.

mod curve;
mod level;
mod suyama;

use crate::abreast::Rings;
use crate::kernel::CheckedKernel;
use crate::lanes::{Lanes, in_lanes};
use crate::montgomery::in_ring;
use curve::Curve;
pub(crate) use level::Level;
pub(crate) use suyama::CURVES_FROM;
use suyama::{CURVES, Suyama};

/// How many curves there are. Higher numbers name them again.
pub(crate) fn curves() -> usize {
    CURVES.len()
}

/// Runs a numbered curve on each modulus: one for each of the engine's lanes, at most. Returns two
/// numbers for each, which hold the primes found by both stages, and by the first alone.
pub(crate) fn run(
    kernel: CheckedKernel,
    moduli: &[u128],
    numbers: &[usize],
    level: Level,
) -> Vec<(u128, u128)> {
    let curves: Vec<_> = numbers.iter().map(|i| CURVES[i % CURVES.len()]).collect();
    in_lanes!(
        kernel,
        moduli,
        |lanes| both_stages(lanes, &curves, level),
        in_ring!(moduli[0], |ring| both_stages(
            &Rings([*ring]),
            &curves,
            level
        ))
    )
}

#[inline(always)]
fn both_stages<L: Lanes>(lanes: &L, curves: &[Suyama], level: Level) -> Vec<(u128, u128)> {
    let (curve, tables) = (Curve::new(lanes, curves), level.tables());
    let point = curve.stage_one(&tables.multiplier);
    let product = lanes.integers(&curve.stage_two(&point, tables));
    product.into_iter().zip(lanes.integers(&point[1])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::euclid::common_divisor;
    use crate::{is_prime, lanes};

    /// Broken curve arithmetic would still factor correctly, only far more slowly. The counts, for
    /// both stages and for the first, come from the orders of the points, by PARI/GP.
    #[test]
    fn a_curve_finds_the_primes_where_its_order_is_smooth() {
        assert!(curves() > 500);
        let primes: Vec<u128> = (1 << 32..).filter(|&p| is_prime(p)).take(300).collect();
        for (bits, expected) in [(30, [28, 4]), (46, [112, 23])] {
            for kernel in CheckedKernel::available() {
                for other in [(1 << 61) - 1, (1 << 89) - 1] {
                    let mut found = [0, 0];
                    for primes in primes.chunks(lanes::count(kernel)) {
                        let moduli: Vec<u128> = primes.iter().map(|p| p * other).collect();
                        let numbers = vec![0; moduli.len()];
                        let outcomes = run(kernel, &moduli, &numbers, Level::for_bits(bits));
                        for (&p, (both, first)) in primes.iter().zip(outcomes) {
                            found[0] += u32::from(common_divisor(both, p) == p);
                            found[1] += u32::from(common_divisor(first, p) == p);
                        }
                    }
                    assert_eq!(found, expected, "{kernel:?}");
                }
            }
        }
    }
}
