//! The Størmer function S(p): the root of −1 modulo p that lies below p/2.

use std::ops::{ControlFlow, RangeInclusive};

use stormer_integer::{is_prime, root_of_minus_one};

use crate::{Error, NORM_LIMIT};

/// The most numbers that a range may span.
const SPAN_LIMIT: u128 = 10u128.pow(15);

/// S(p), for a prime p ≡ 1 (mod 4) below [`NORM_LIMIT`]. For any other p the error says what p is.
///
/// Primality is proven below 2^64, and rests on the Baillie–PSW test above.
pub fn root(p: u128) -> Result<u128, Error> {
    match p {
        NORM_LIMIT.. => Err(Error::PrimeTooLarge(p)),
        0 | 1 => Err(Error::BelowTwo(p)),
        2 => Err(Error::EvenPrime),
        _ if !is_prime(p) => Err(Error::Composite(p)),
        _ => root_of_minus_one(p).ok_or(Error::ThreeModFour(p)),
    }
}

/// Calls `visit(p, S(p))` for each prime p ≡ 1 (mod 4) of the range, in order, until it breaks.
pub fn roots(
    primes: RangeInclusive<u128>,
    mut visit: impl FnMut(u128, u128) -> ControlFlow<()>,
) -> Result<(), Error> {
    let (first, last) = primes.into_inner();
    if last >= NORM_LIMIT {
        return Err(Error::PrimeTooLarge(last));
    }
    if last.saturating_sub(first) >= SPAN_LIMIT {
        return Err(Error::RangeTooLong);
    }
    let _ =
        (first..=last).try_for_each(|p| root(p).map_or(ControlFlow::Continue(()), |r| visit(p, r)));
    Ok(())
}
