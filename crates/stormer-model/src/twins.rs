//! The n for which both n²+1 and (n+2)²+1 are prime.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use crate::euler::{PRIME_BOUND, primes_up_to};

/// Shanks's constant π²/8·Π (1 − 4/p)·((p+1)/(p−1))², over the primes p ≡ 1 (mod 4). Each factor is
/// about 1 − 8/p², which gives those past the bound.
fn twin_constant() -> f64 {
    let primes = primes_up_to(PRIME_BOUND)
        .filter(|p| p % 4 == 1)
        .map(|p| p as f64);
    let product: f64 = primes
        .map(|p| (1.0 - 4.0 / p) * ((p + 1.0) / (p - 1.0)).powi(2))
        .product();
    let bound = PRIME_BOUND as f64;
    PI * PI / 8.0 * product * (1.0 - 4.0 / (bound * (bound.ln() + 1.0)))
}

/// How many such pairs Bateman and Horn expect within `range`: a constant times ∫ dn/ln² n over the
/// middles of the pairs, from 2 on.
pub fn predicted_twins(range: RangeInclusive<u64>) -> f64 {
    const STEPS: u32 = 1 << 14;
    let first = (*range.start()).max(2);
    let (low, width) = (
        first as f64 + 0.5,
        range.end().saturating_sub(first).saturating_sub(1),
    );
    // Simpson's rule, in ln n.
    let step = (width as f64 / low).ln_1p() / f64::from(STEPS);
    let at = |steps: f64| low * (steps * step).exp() / (low.ln() + steps * step).powi(2);
    let parts = (0..STEPS)
        .map(f64::from)
        .map(|i| at(i) + 4.0 * at(i + 0.5) + at(i + 1.0));
    twin_constant() * parts.sum::<f64>() * step / 6.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The constant is OEIS A337606, and the integral is PARI/GP's.
    #[test]
    fn the_constant_and_the_integral_are_as_known() {
        assert!((twin_constant() - 0.487_622_778_1).abs() < 2e-9);
        let integral = |range| predicted_twins(range) / twin_constant();
        assert!((integral(1..=1_000_000_000) - 2_594_293.583).abs() < 0.01);
        let far = 10u64.pow(18);
        assert!((integral(far - 1001..=far) * (far as f64).ln().powi(2) - 1000.0).abs() < 1e-6);
        assert_eq!(integral(7..=8), 0.0);
    }
}
