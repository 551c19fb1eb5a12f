//! Trial division by multiplication.
//!
//! Multiplying by 1/p modulo 2^k maps the multiples of p to their quotients, and so maps every
//! other number above them. One product and one comparison therefore test and divide.

use crate::montgomery::word_inverse;

/// An odd prime, prepared for exact division.
#[derive(Clone, Copy)]
pub(crate) struct Divisor {
    pub(crate) prime: u128,
    inverse: u128,
    largest_quotient: u128,
}

impl Divisor {
    const fn new(prime: u128) -> Self {
        Self {
            prime,
            inverse: word_inverse(prime),
            largest_quotient: u128::MAX / prime,
        }
    }

    /// The quotient, if the prime divides `n`.
    #[inline]
    pub(crate) fn divide(&self, n: u128) -> Option<u128> {
        Some(n.wrapping_mul(self.inverse)).filter(|&quotient| quotient <= self.largest_quotient)
    }

    /// Whether the prime divides `n`.
    #[inline]
    pub(crate) fn divides(&self, n: u64) -> bool {
        n.wrapping_mul(self.inverse as u64) <= (self.largest_quotient >> 64) as u64
    }
}

/// The odd primes below 128, ascending.
pub(crate) static DIVISORS: [Divisor; 30] = {
    let mut divisors = [Divisor::new(3); 30];
    let (mut found, mut candidate) = (1, 5);
    while found < divisors.len() {
        let mut i = 0;
        while i < found && candidate % divisors[i].prime != 0 {
            i += 1;
        }
        if i == found {
            divisors[found] = Divisor::new(candidate);
            found += 1;
        }
        candidate += 2;
    }
    divisors
};

/// An odd number below this, with no factor in [`DIVISORS`], is 1 or a prime.
pub(crate) const SETTLED_BELOW: u128 = 128 * 128;
