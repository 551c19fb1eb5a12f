//! Ranges of n, however the caller wrote them.

use std::ops::{Bound, RangeBounds, RangeInclusive};

use crate::error::{Error, Result};
use crate::text::format_number;

/// The first and last n of a range, as far as it gives them. 0 is no n.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ends {
    pub(crate) first: Option<u64>,
    pub(crate) last: Option<u64>,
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
        }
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
