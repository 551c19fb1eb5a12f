//! The bounds that exactness depends on. `docs/method.md` derives them.

use crate::Error;
use crate::lanes::LARGEST_MODULUS;

/// The largest n that windows and the tail take.
pub const COUNT_LIMIT: u64 = 1_000_000_000_000_000;

/// The largest prime in the root stream of n² + 1, and the largest √f(n) of any quadratic.
pub const ROOT_LIMIT: u64 = 2 * COUNT_LIMIT;

/// No prime of any stream is above this: a tail ends at 2n + b/a, and b is at most 10⁹.
pub(crate) const LARGEST_PRIME: u64 = ROOT_LIMIT + 1_000_000_000;

// Lanes multiply any two residues of such a prime, and turn it into an integer.
const _: () = assert!(LARGEST_PRIME <= LARGEST_MODULUS && LARGEST_PRIME < 1 << 51);

/// The least n that windows and the tail take. Below it, rounded logarithms are too coarse.
pub const SIEVE_START: u64 = 10_001;

/// The tail divides out the prime powers up to here, at least, before it tests for primality.
pub(crate) const LEAST_TRIAL_BOUND: u64 = 150;

/// The least number whose cube exceeds `value`, so that no value up to it has three primes above
/// that number. A window's own B is lower, and allows three.
fn above_cube_root(value: u128) -> u64 {
    let mut bound = (libm::cbrt(value as f64) as u64).saturating_sub(2);
    while u128::from(bound).saturating_pow(3) <= value {
        bound += 1;
    }
    bound
}

/// The least cut allowed for n up to `last`. It and every larger cut give exact counts.
pub fn least_cut(last: u64) -> u64 {
    least_cut_for(u128::from(last).pow(2) + 1)
}

/// The same for values up to `value`, of any polynomial.
///
/// It also keeps the tail's cofactors below 2⁶³, which is the higher bound for values past 2^94.5.
/// So a window's B, and the part of a cofactor that the tail divides out, stay below 2^31.5.
pub(crate) fn least_cut_for(value: u128) -> u64 {
    let (mut cut, root) = (above_cube_root(value).max(LEAST_TRIAL_BOUND), value.isqrt());
    // The cube root is enough for exactness. Released grids also have cut ≥ (√value/cut + 1)² + 1.
    let too_low = |y: u128| ((y - 1) * y).saturating_mul(y) < (root + y).saturating_pow(2);
    for step in (0..24).rev().map(|bit| 1 << bit) {
        cut += step * u64::from(too_low((cut + step - 1).into()));
    }
    cut.max(u64::try_from((value >> 63) + 1).unwrap_or(u64::MAX))
}

/// Refuses a `value` above `limit`.
pub(crate) fn within(value: u64, limit: u64) -> Result<(), Error> {
    if value > limit {
        return Err(Error::Invalid(format!(
            "{value} is past the limit of {limit}"
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_cut_is_the_first_that_meets_its_conditions() {
        let far = [1 << 47, 1 << 48, COUNT_LIMIT, u64::MAX >> 1];
        for last in [0, 1, 1000, 1 << 32, 1 << 33].into_iter().chain(far) {
            let value = u128::from(last).pow(2) + 1;
            let bound = u128::from(above_cube_root(value));
            assert!(bound.pow(3) > value && (bound - 1).pow(3) <= value);
            let is_enough = |&y: &u128| {
                (y - 1).saturating_mul(y * y) >= (u128::from(last) + y).pow(2)
                    && value / y < 1 << 63
            };
            assert_eq!(
                Some(least_cut(last).into()),
                (bound.max(150).max(value >> 63)..).find(is_enough)
            );
        }
        assert_eq!(least_cut(u64::MAX), u64::MAX);
    }
}
