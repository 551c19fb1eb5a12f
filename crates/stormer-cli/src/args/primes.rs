//! A set of primes, or a bound on them. A comma or a space may part members, or group digits.

use stormer::Result;
use stormer::smooth::Primes;
use stormer::text::parse_number;

use super::number::{Number, refuse};

pub(crate) enum BoundOrSet {
    Bound(Number),
    Set(Primes),
}

/// The argument `name`, where a number past `limit` is no reading of a text that is a set too.
pub(crate) fn bound_or_set(name: &str, text: &str, limit: u64) -> Result<BoundOrSet> {
    match text.parse::<Number>() {
        Ok(bound) if bound.exceeds(limit) && text.contains(',') => {
            Ok(set(name, text).map_or(BoundOrSet::Bound(bound), BoundOrSet::Set))
        }
        Ok(bound) => one_reading(name, text, text).map(|()| BoundOrSet::Bound(bound)),
        Err(_) if text.contains(',') => set(name, text).map(BoundOrSet::Set),
        Err(cause) => Err(refuse(name, text, cause)),
    }
}

/// The argument `name`, whose commas part its members.
pub(crate) fn set(name: &str, text: &str) -> Result<Primes> {
    let limit = "it is past the limit: the primes go up to 10^6";
    let member = |member: &str| match parse_number(member).map(u64::try_from) {
        Ok(Ok(number)) => one_reading(name, text, member).map(|()| number),
        Err(cause) if !cause.is_overflow() => Err(refuse(name, text, cause)),
        _ => Err(refuse(name, text, limit)),
    };
    let members = text.split(',').map(member).collect::<Result<Vec<_>>>()?;
    Primes::of(members).map_err(|cause| refuse(name, text, cause))
}

/// Refuses a `part` of `text` that is one number, and whose groups of digits are all primes.
fn one_reading(name: &str, text: &str, part: &str) -> Result<()> {
    let groups: Vec<_> = part
        .trim()
        .split(|c: char| c == ',' || c.is_whitespace())
        .collect();
    let members: Option<Vec<u64>> = groups.iter().map(|group| group.parse().ok()).collect();
    if groups.len() == 1 || members.is_none_or(|members| Primes::of(members).is_err()) {
        return Ok(());
    }
    let (number, set) = (groups.concat(), groups.join(", "));
    let cause =
        format!("it may be one number or a set: write {number}, or '{set}' with its spaces");
    Err(refuse(name, text, cause))
}
