//! One n: its factorization, and the verdict that follows.

use std::ops::RangeInclusive;

use stormer_integer::{Quadratic, Splitter, magnitudes};

use crate::Error;
use crate::bounds::within;

/// The largest n whose n²+1 can be factored. Another polynomial has its own [`Quadratic::limit`].
pub const FACTOR_LIMIT: u64 = 1_000_000_000_000_000_000;

/// The primes of one n²+1, or of one |f(n)|, and what follows from them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factorization {
    /// The n of the value.
    pub n: u64,
    /// The primes of the value, ascending and repeated. A value of ±1 has none.
    pub primes: Vec<u128>,
    /// The last of `primes`, or 1. If n is a Størmer number, it is the Størmer number of this prime.
    pub largest_prime: u128,
    /// Whether n is [primitive](Quadratic::is_primitive). For n²+1, the largest prime is then at
    /// least 2n.
    pub is_stormer: bool,
    /// Whether every prime is proven: all are below 2^64, or proofs were asked for. Otherwise the
    /// largest may rest on the Baillie-PSW test.
    pub is_proven: bool,
}

impl Factorization {
    pub(super) fn new(f: Quadratic, n: u64, primes: Vec<u128>, is_proven: bool) -> Self {
        let largest_prime = primes.last().copied().unwrap_or(1);
        Self {
            n,
            largest_prime,
            is_stormer: f.is_primitive(n, &primes),
            is_proven: is_proven || largest_prime < 1 << 64,
            primes,
        }
    }
}

/// Factors one |f(n)|, without a sieve.
///
/// # Errors
/// If `n` is 0 or past the limit of `f`.
pub fn factor(f: Quadratic, n: u64, prove: bool) -> Result<Factorization, Error> {
    check_range(f, &(n..=n))?;
    let primes = Splitter::best(prove).primes(f.value(n).unsigned_abs());
    Ok(Factorization::new(f, n, primes, prove))
}

/// Whether `n` is a Størmer number, given the primes of n²+1 in ascending order. 1 is.
pub fn is_stormer(n: u64, primes: &[u128]) -> bool {
    primes
        .last()
        .is_some_and(|&largest| largest >= 2 * u128::from(n))
}

/// The square root of the largest |f(n)| of a range, rounded down: for n²+1, the last n. A sieve
/// with this bound leaves nothing to split.
pub(super) fn full_bound(f: Quadratic, range: &RangeInclusive<u64>) -> u64 {
    let last = *range.end();
    magnitudes(f, &(last.min(*range.start())..=last))
        .end()
        .isqrt() as u64
}

pub(super) fn check_range(f: Quadratic, range: &RangeInclusive<u64>) -> Result<(), Error> {
    if range.contains(&0) {
        return Err(Error::Invalid("n starts at 1, not at 0".into()));
    }
    within(*range.end(), f.limit())
}
