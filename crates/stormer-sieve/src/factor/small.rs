//! The small primes, which each chunk sieves for itself.
//!
//! They make most of the hits, so they divide by multiplication: times 1/p modulo 2^128, a
//! multiple of p becomes its quotient, and any other number becomes too large to be one.

use std::sync::LazyLock;

use stormer_integer::root_of_minus_one;

/// Primes up to here are small: they hit a chunk of full length about once or more.
pub(super) const SMALL_BOUND: u64 = 1 << 14;

/// The small primes ≡ 1 (mod 4), ascending.
pub(super) static SMALL_PRIMES: LazyLock<Vec<SmallPrime>> = LazyLock::new(|| {
    let sieve = primal::Sieve::new(SMALL_BOUND as usize);
    let odd_primes = sieve.primes_from(3).map(|prime| prime as u64);
    odd_primes
        .take_while(|&prime| prime <= SMALL_BOUND)
        .filter_map(SmallPrime::new)
        .collect()
});

/// An odd prime with a root of -1, prepared for exact division.
pub(super) struct SmallPrime {
    pub(super) prime: u64,
    pub(super) root: u64,
    inverse: u128,
    largest_quotient: u128,
}

impl SmallPrime {
    fn new(prime: u64) -> Option<Self> {
        let p = u128::from(prime);
        let root = root_of_minus_one(p)? as u64;
        // p is its own inverse to three bits, and each step of Newton's method doubles them.
        let inverse = (0..6).fold(p, |x, _| {
            x.wrapping_mul(2u128.wrapping_sub(p.wrapping_mul(x)))
        });
        Some(Self {
            prime,
            root,
            inverse,
            largest_quotient: u128::MAX / p,
        })
    }

    /// The quotient, if the prime divides `value`.
    #[inline]
    pub(super) fn divide(&self, value: u128) -> Option<u128> {
        Some(value.wrapping_mul(self.inverse)).filter(|&quotient| quotient <= self.largest_quotient)
    }
}
