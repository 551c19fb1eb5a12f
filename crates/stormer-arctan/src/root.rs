//! The Størmer function S(p): the root of −1 modulo p that lies below p/2.
//!
//! The sieve gives the roots of a range out of order, so a long range is taken in chunks, and each
//! chunk is sorted. Memory does not grow with the range.

use std::ops::{ControlFlow, RangeInclusive};

use stormer_integer::{Progress, is_proven_prime, root_of_minus_one};
use stormer_sieve::{Kernel, ROOT_LIMIT, for_each_root};

use crate::limits::PROGRAM_BYTES;
use crate::{Error, NORM_LIMIT};

/// The most numbers that a range may span.
const SPAN_LIMIT: u128 = 10u128.pow(15);

/// The numbers in a chunk. It holds at most 9 MB of roots, and is worth sieving up to its square.
const CHUNK: u128 = 1 << 24;
const _: () = assert!(CHUNK * CHUNK <= ROOT_LIMIT as u128);

/// In a chunk of at least this length, at most one number in 20 is a prime ≡ 1 (mod 4). A root takes
/// 16 bytes, and their list is held twice while it grows.
const SHORTEST_CHUNK: u128 = 1 << 16;
const BYTES_PER_NUMBER: u128 = 2;

/// S(p), for a prime p ≡ 1 (mod 4) below [`NORM_LIMIT`]. For any other p the error says what p is.
///
/// That p is prime is proven.
pub fn root(p: u128) -> Result<u128, Error> {
    check_prime_limit(p)?;
    Error::invalid(match p {
        0 | 1 => format!("{p} is neither prime nor composite; a prime that is 1 mod 4 is needed"),
        2 => "2 is the even prime; S(p) is defined for primes that are 1 mod 4".into(),
        _ if !is_proven_prime(p) => format!("{p} is composite; a prime that is 1 mod 4 is needed"),
        _ => match root_of_minus_one(p) {
            Some(root) => return Ok(root),
            None => format!(
                "{p} is a prime that is 3 mod 4: it has no root of -1 and is no sum of two squares"
            ),
        },
    })
}

fn check_prime_limit(p: u128) -> Result<(), Error> {
    match p {
        NORM_LIMIT.. => {
            Error::invalid(format!("{p} is past the limit: primes must be below 2^120"))
        }
        _ => Ok(()),
    }
}

/// Calls `visit(p, S(p))` for each prime p ≡ 1 (mod 4) of the range, in order, until it breaks.
///
/// The range ends below [`NORM_LIMIT`] and spans at most 10^15 numbers. Below 2^48 a long range
/// is sieved with `kernel`. Elsewhere each number gets the Baillie–PSW test, which is a proof
/// below 2^64.
///
/// `memory` bounds the bytes of a small program that calls it, and is at least 8 MiB. With less than
/// about 80 MiB the chunks may be shorter, and with too little for the sieve each number is tested.
/// `progress` can stop the sieve, and is told of no work.
pub fn roots(
    primes: RangeInclusive<u128>,
    kernel: Kernel,
    memory: u64,
    progress: Progress,
    visit: &mut dyn FnMut(u128, u128) -> ControlFlow<()>,
) -> Result<(), Error> {
    let (mut first, last) = primes.into_inner();
    check_prime_limit(last)?;
    if last.saturating_sub(first) >= SPAN_LIMIT {
        return Error::invalid("the range is past the limit: it may span at most 10^15 numbers");
    }
    let memory = Error::spare(memory, PROGRAM_BYTES)?;
    while first <= last {
        let room = u128::from(memory).saturating_sub(sieve_bytes(last.min(first + CHUNK)));
        let chunk = (room / BYTES_PER_NUMBER).min(CHUNK);
        let fits = chunk >= SHORTEST_CHUNK;
        let end = last.min(first + chunk.max(SHORTEST_CHUNK) - 1);
        // Starting the sieve costs about as much as testing √end numbers.
        let flow = if fits && end - first >= end.isqrt() {
            sieved(first as u64..=end as u64, kernel, progress, visit)?
        } else {
            (first..=end)
                .filter(|p| p % 4 == 1)
                .filter_map(|p| Some((p, root_of_minus_one(p)?)))
                .try_for_each(|(p, root)| visit(p, root))
        };
        if flow.is_break() {
            break;
        }
        first = end + 1;
    }
    Ok(())
}

/// A bound on the sieve's own memory: a segment, and 32 bytes for each prime up to √`end`.
fn sieve_bytes(end: u128) -> u128 {
    let root = end.isqrt().max(2);
    // There are fewer than 2x/log₂ x primes up to x.
    (1 << 20) + 32 * 2 * root / u128::from(root.ilog2())
}

fn sieved(
    primes: RangeInclusive<u64>,
    kernel: Kernel,
    progress: Progress,
    visit: &mut dyn FnMut(u128, u128) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    let mut found = Vec::new();
    let flow = for_each_root(primes, kernel, |batch| {
        found.extend_from_slice(batch);
        progress.flow(0.0)
    })?;
    flow.continue_value().ok_or(Error::Stopped)?;
    found.sort_unstable_by_key(|root| root.prime);
    let mut found = found.into_iter();
    Ok(found.try_for_each(|root| visit(root.prime.into(), root.root.into())))
}
