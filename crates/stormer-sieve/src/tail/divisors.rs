//! The small primes that the tail divides out of a cofactor.

use crate::bounds::LEAST_TRIAL_BOUND;

/// A bound on s, where n² + 1 = s·q·R with n ≤ `last` and R > q ≥ `least_prime`.
///
/// Small bounds are raised, because a division is cheaper than the tests that it saves.
pub(super) fn trial_bound(last: u64, least_prime: u64) -> u64 {
    let bound = (u128::from(last).pow(2) + 1) / u128::from(least_prime).pow(2);
    (bound as u64).max(LEAST_TRIAL_BOUND)
}

/// An odd prime, listed once for each of its powers.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    power: u64,
    pub(super) prime: f64,
    pub(super) inverse: f64,
    /// 1/prime mod 2⁶⁴.
    pub(super) word_inverse: u64,
}

/// The powers of the primes ≡ 1 (mod 4), ascending.
pub(super) struct Divisors(Vec<Divisor>);

impl Divisors {
    pub(super) fn up_to(bound: u64) -> Self {
        let mut divisors = Vec::new();
        let sieve = primal::Sieve::new(bound as usize);
        for p in sieve.primes_from(5).filter(|p| p % 4 == 1) {
            let (prime, inverse) = (p as f64, 1.0 / p as f64);
            // Newton's method doubles the correct bits, and p is its own inverse mod 8.
            let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(p as u64)));
            let word_inverse = (0..5).fold(p as u64, newton);
            let powers = std::iter::successors(Some(p as u64), |x| x.checked_mul(p as u64));
            divisors.extend(powers.take_while(|&x| x <= bound).map(|power| Divisor {
                power,
                prime,
                inverse,
                word_inverse,
            }));
        }
        divisors.sort_by_key(|divisor| divisor.power);
        Self(divisors)
    }

    /// Dividing once by each of these that divides, and by 2, removes any factor s ≤ `bound`.
    pub(super) fn within(&self, bound: u64) -> &[Divisor] {
        &self.0[..self.0.partition_point(|divisor| divisor.power <= bound)]
    }
}
