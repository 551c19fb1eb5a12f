//! The exact factorization of n²+1, for one n or for every n of a range.
//!
//! A range is cut into windows. In each, the primes up to a bound are found by sieving, and what
//! they leave of n²+1 is its cofactor. On a long range the bound reaches n, so the cofactor is 1
//! or a prime. On a short range far out the bound is lower, and cofactors are tested and split.
//!
//! Every prime below 2^64 is proven. A larger one is proven where the bound reaches its square
//! root, and has otherwise passed the Baillie-PSW test.
//!
//! ```
//! use std::ops::ControlFlow;
//! use stormer_sieve::Kernel;
//! use stormer_sieve::factor::{factor_each, factor_one, is_stormer};
//!
//! assert_eq!(factor_one(70)?.primes, [13, 13, 29]);
//!
//! let mut reducible = Vec::new();
//! let _ = factor_each(1..=20, Kernel::best(), 1 << 30, |n, primes| {
//!     if !is_stormer(n, primes) {
//!         reducible.push(n);
//!     }
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(reducible, [3, 7, 8, 13, 17, 18]);
//! # Ok::<(), stormer_sieve::Error>(())
//! ```

mod budget;
mod chunk;
mod cost;
mod hits;
mod ordered;
mod small;
mod stream;
#[cfg(test)]
mod tests;
mod window;

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::atomic::AtomicBool;

pub use chunk::Chunk;
pub use stream::FactorStream;

use crate::bounds::within;
use crate::{Error, Kernel};
use budget::Budget;
use chunk::Sieve;
use hits::Hits;
use window::Windows;

/// The largest n whose n²+1 can be factored.
pub const FACTOR_LIMIT: u64 = 1_000_000_000_000_000_000;

/// The primes of one n²+1, and what follows from them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factorization {
    /// The n of n²+1.
    pub n: u64,
    /// The primes of n²+1, ascending and repeated.
    pub primes: Vec<u128>,
    /// The last of `primes`. If n is a Størmer number, it is the Størmer number of this prime.
    pub largest_prime: u128,
    /// Whether the largest prime is at least 2n.
    pub is_stormer: bool,
    /// Whether every prime is proven. If not, the largest has passed the Baillie-PSW test.
    pub is_proven: bool,
}

/// Factors one n²+1, without a sieve.
///
/// # Errors
/// If `n` is 0 or above [`FACTOR_LIMIT`].
pub fn factor_one(n: u64) -> Result<Factorization, Error> {
    check_range(&(n..=n))?;
    let primes = stormer_integer::factorize(square_plus_one(n));
    let largest_prime = primes[primes.len() - 1];
    Ok(Factorization {
        n,
        largest_prime,
        is_stormer: is_stormer(n, &primes),
        is_proven: largest_prime < 1 << 64,
        primes,
    })
}

/// Whether `n` is a Størmer number, given the primes of n²+1 in ascending order. 1 is.
pub fn is_stormer(n: u64, primes: &[u128]) -> bool {
    primes
        .last()
        .is_some_and(|&largest| largest >= 2 * u128::from(n))
}

/// Calls `visit` with each n of `range` in order, and the primes of n²+1, ascending and repeated.
///
/// Works on the calling thread within `memory` bytes, and returns `Break` if `visit` did.
/// [`FactorStream`] uses many threads, and can be stopped while it sieves.
///
/// # Errors
/// If the range holds 0 or passes [`FACTOR_LIMIT`], `memory` is too small, or the processor
/// lacks `kernel`.
pub fn factor_each(
    range: RangeInclusive<u64>,
    kernel: Kernel,
    memory: u64,
    mut visit: impl FnMut(u64, &[u128]) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    check_range(&range)?;
    kernel.engine()?;
    let budget = Budget::new(1, memory, *range.end())?;
    let mut sieve = Sieve::default();
    let never = AtomicBool::new(false);
    for window in Windows::new(range, budget) {
        let hits = Hits::new(window);
        for primes in window.slices() {
            hits.sieve(primes, kernel, &never)?;
        }
        for (range, hits) in hits.into_chunks() {
            let chunk = sieve.factor(range, window.bound, &hits)?;
            if chunk
                .iter()
                .try_for_each(|(n, primes)| visit(n, primes))
                .is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
        }
    }
    Ok(ControlFlow::Continue(()))
}

/// Roughly the CPU seconds that [`factor_each`] takes with 2 GiB on a 2023 server core.
///
/// It is the same on every machine, and quick to compute for any range.
pub fn factor_seconds(range: RangeInclusive<u64>) -> f64 {
    let (mut first, last) = range.into_inner();
    let mut nanoseconds = 0.0;
    // The cost per n changes slowly, so one window stands for each doubling of n.
    while first <= last {
        let top = last.min(first.saturating_mul(2).max(1 << 20));
        if let Some(window) = Windows::new(first..=top, Budget::REFERENCE).next() {
            nanoseconds += window.nanoseconds_per_n() * ((top - first) as f64 + 1.0);
        }
        let Some(next) = top.checked_add(1) else {
            break;
        };
        first = next;
    }
    nanoseconds * 1e-9
}

fn square_plus_one(n: u64) -> u128 {
    u128::from(n) * u128::from(n) + 1
}

/// The offsets from `first` of the next n ≡ `root` and the next n ≡ -`root` (mod `prime`).
#[inline]
fn first_hits(first: u64, prime: u64, root: u64) -> [u64; 2] {
    let behind = first % prime;
    [root, prime - root].map(|r| {
        let ahead = r.wrapping_sub(behind);
        ahead.min(ahead.wrapping_add(prime))
    })
}

fn check_range(range: &RangeInclusive<u64>) -> Result<(), Error> {
    if range.contains(&0) {
        return Err(Error::Invalid("n starts at 1, not at 0".into()));
    }
    within(*range.end(), FACTOR_LIMIT)
}
