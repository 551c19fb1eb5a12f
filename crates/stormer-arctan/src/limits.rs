//! The limits that several calls share.

use crate::Error;

/// Primes, and the norms a² + b² of fractions to reduce, must be below this: 2^120.
pub const NORM_LIMIT: u128 = 1 << 120;

/// A bound on the resident memory of a small program at rest, from measured peaks.
pub(crate) const PROGRAM_BYTES: u64 = 8 << 20;

/// Refuses a fraction a/b that is not positive.
pub(crate) fn check_fraction(a: u128, b: u128) -> Result<(), Error> {
    match a.min(b) {
        0 => Error::invalid("t(a/b) needs a and b to be positive"),
        _ => Ok(()),
    }
}

/// Refuses more `digits` than the `limit`.
pub fn check_digits(digits: u64, limit: u64) -> Result<(), Error> {
    match digits > limit {
        true => Error::invalid(format!("too many digits: the limit is {limit}")),
        false => Ok(()),
    }
}
