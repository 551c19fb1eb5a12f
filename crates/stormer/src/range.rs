//! Ranges of n, however the caller wrote them.
//!
//! The sieves start at n = 1. If a range holds 0 and f(0) has a prime, a call either answers for that
//! n itself, or refuses the range.

use std::ops::{Bound, RangeBounds, RangeInclusive};

use stormer_integer::{Quadratic, is_prime};
use stormer_sieve::factor::Kind;

use crate::error::{Error, Result};
use crate::text::format_number;

/// The first and last n of a range, from 1 on, as far as it gives them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ends {
    pub(crate) first: Option<u64>,
    pub(crate) last: Option<u64>,
    /// Whether it was written to start at 0.
    has_zero: bool,
}

impl Ends {
    pub(crate) fn of(range: impl RangeBounds<u64>) -> Self {
        Self {
            first: match range.start_bound() {
                Bound::Included(&first) => Some(first.max(1)),
                Bound::Excluded(&before) => Some(before.saturating_add(1)),
                Bound::Unbounded => None,
            },
            last: match range.end_bound() {
                Bound::Included(&last) => Some(last),
                Bound::Excluded(&after) => Some(after.saturating_sub(1)),
                Bound::Unbounded => None,
            },
            has_zero: range.start_bound() == Bound::Included(&0) && range.contains(&0),
        }
    }

    /// Whether n = 0 is in the range, with a value other than ±1.
    pub(crate) fn holds_zero(self, poly: Quadratic) -> bool {
        self.has_zero && poly.least() == 0
    }

    /// Whether n = 0 is of this `kind`, if the range holds it. Only primes have an answer.
    pub(crate) fn zero_is(self, poly: Quadratic, kind: Kind) -> Result<Option<bool>> {
        if kind != Kind::Prime {
            self.without_zero(poly)?;
        }
        Ok((self.holds_zero(poly)).then(|| is_prime(poly.value(0).unsigned_abs())))
    }

    /// Refuses a range that holds n = 0, for work that cannot.
    pub(crate) fn without_zero(self, poly: Quadratic) -> Result<Self> {
        if !self.holds_zero(poly) {
            return Ok(self);
        }
        // f(n − 1), unless it is past the limits.
        let [a, b, c] = <[i64; 3]>::from(poly.coefficients()).map(i128::from);
        let shifted = Quadratic::new(a, b - 2 * a, a - b + c);
        let end = |last: u64| format!(" to {}", u128::from(last) + 1);
        let end = self.last.map_or_else(String::new, end);
        let other =
            shifted.map(|f| format!(", or take {f} from 1{end}, which has the same values"));
        Err(Error::usage(format!(
            "a range from 0 would lose f(0) = {}, since new primes, tables, statistics and runs \
             begin at n = 1: start at 1{}",
            poly.value(0),
            other.unwrap_or_default()
        )))
    }

    /// The range, which may be empty, unless an end is past `limit`.
    pub(crate) fn within(self, limit: u64) -> Result<RangeInclusive<u64>> {
        let (first, last) = (self.first.unwrap_or(1), self.last.unwrap_or(limit));
        match first.max(last) {
            n if n <= limit => Ok(first..=last),
            n => {
                let [n, limit] = [n, limit].map(|n| format_number(n.into()));
                Err(Error::usage(format!("{n} is past the limit of {limit}")))
            }
        }
    }

    /// The same, for work that needs at least one n.
    pub(crate) fn filled_within(self, limit: u64) -> Result<RangeInclusive<u64>> {
        match self.within(limit)?.into_inner() {
            (first, last) if first <= last => Ok(first..=last),
            (first, last) => Err(Error::usage(format!(
                "there is no n from {first} to {last}"
            ))),
        }
    }
}
