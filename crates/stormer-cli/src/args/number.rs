//! Numbers and ranges as arguments.
//!
//! A [`Number`] keeps the text as typed and gives up its value only against a limit, so that every
//! refusal can name both.

use std::fmt::Display;
use std::ops::Bound::{self, Included, Unbounded};
use std::ops::RangeInclusive;
use std::str::FromStr;

use stormer::text::{ParseError, format_number, parse_number};
use stormer::{Error, Quadratic, Result};

use super::quoted;

/// A whole number from the command line. Use it as the type of a clap field.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    text: String,
    /// An error past 128 bits, which is past every limit.
    value: Result<u128, ParseError>,
}

impl FromStr for Number {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let value = match parse_number(text) {
            Err(error) if !error.is_overflow() => return Err(error),
            value => value,
        };
        let text = text.to_owned();
        Ok(Self { text, value })
    }
}

impl Number {
    /// The value, in 1..=`limit`. `name` is what the help calls it, such as `TO` or `--every`.
    pub(crate) fn positive<T: Whole>(&self, name: &str, limit: T) -> Result<T> {
        if self.value == Ok(0) {
            return Err(self.refuse(name, "it is zero, and must be at least 1"));
        }
        self.at_most(name, limit)
    }

    /// The value, in 0..=`limit`.
    pub(crate) fn at_most<T: Whole>(&self, name: &str, limit: T) -> Result<T> {
        let limit = limit.into();
        let value = self.value.clone().ok().filter(|&value| value <= limit);
        let value = value.and_then(|value| T::try_from(value).ok());
        value.ok_or_else(|| self.past_limit(name, format_number(limit)))
    }

    /// The refusal of a value that is too large. `limit` is in words.
    pub(crate) fn past_limit(&self, name: &str, limit: impl Display) -> Error {
        let cause = match &self.value {
            Ok(_) => "it is too large".to_owned(),
            Err(overflow) => overflow.to_string(),
        };
        self.refuse(name, format!("{cause}; the limit is {limit}"))
    }

    /// Whether the value is above `limit`.
    pub(crate) fn exceeds(&self, limit: impl Whole) -> bool {
        !matches!(self.value, Ok(value) if value <= limit.into())
    }

    /// A usage error that gives `cause` beside the text as typed.
    pub(crate) fn refuse(&self, name: &str, cause: impl Display) -> Error {
        refuse(name, &self.text, cause)
    }
}

/// The refusal of the `text` that was typed for the argument `name`.
pub(super) fn refuse(name: &str, text: &str, cause: impl Display) -> Error {
    let text = quoted(text);
    Error::usage(format!("invalid value {text} for {name}: {cause}"))
}

/// `u32`, `u64` or `u128`.
pub(crate) trait Whole: Copy + Ord + From<u8> + Into<u128> + TryFrom<u128> {}

impl<T: Copy + Ord + From<u8> + Into<u128> + TryFrom<u128>> Whole for T {}

/// `from..=to`, within 0..=`limit`. TO is positive, and FROM is 1 if it is absent.
pub(crate) fn range<T: Whole>(
    from: Option<&Number>,
    to: &Number,
    limit: T,
) -> Result<RangeInclusive<T>> {
    let last = to.positive("TO", limit)?;
    let Some(from) = from else {
        return Ok(T::from(1)..=last);
    };
    let first = from.at_most("FROM", limit)?;
    if first > last {
        let (from, to) = (quoted(&from.text), quoted(&to.text));
        return Err(Error::usage(format!("FROM {from} is above TO {to}")));
    }
    Ok(first..=last)
}

/// The same for the n of `poly`, which may all be 0.
pub(crate) fn range_of(
    poly: Quadratic,
    from: Option<&Number>,
    to: &Number,
) -> Result<RangeInclusive<u64>> {
    match from.map(|from| (from.value.clone(), to.value.clone(), poly.least())) {
        Some((Ok(0), Ok(0), 0)) => Ok(0..=0),
        _ => range(from, to, poly.limit()),
    }
}

/// The positional arguments `[FROM] TO`, for `#[command(flatten)]`.
#[derive(Debug, clap::Args)]
pub(crate) struct RangeArgs {
    /// The range of n, both ends included; FROM is 1 unless given
    #[arg(value_name = "[FROM] TO")]
    first: Number,
    #[arg(value_name = "TO", hide = true)]
    second: Option<Number>,
}

impl RangeArgs {
    /// The end of the range.
    pub(crate) fn to(&self) -> &Number {
        self.second.as_ref().unwrap_or(&self.first)
    }

    /// The range of n, within the limit of `poly`.
    pub(crate) fn of(&self, poly: Quadratic) -> Result<RangeInclusive<u64>> {
        let from = self.second.is_some().then_some(&self.first);
        range_of(poly, from, self.to())
    }
}

/// A range whose ends, where they are open, are the run's.
pub(crate) type Ends = (Bound<u64>, Bound<u64>);

/// `[FROM] TO` beside `--run`, which makes both optional, for `#[command(flatten)]`.
#[derive(Debug, clap::Args)]
pub(crate) struct OpenRange {
    /// The range of n, both ends included; FROM is 1 unless given, or the start of the run
    #[arg(value_name = "[FROM] TO", required_unless_present = "run")]
    first: Option<Number>,
    #[arg(value_name = "TO", hide = true)]
    second: Option<Number>,
}

impl OpenRange {
    /// The ends that were given, as [`range_of`] reads them for `poly`.
    pub(crate) fn of(&self, poly: Quadratic) -> Result<Ends> {
        let from = self.first.as_ref().filter(|_| self.second.is_some());
        let Some(to) = self.second.as_ref().or(self.first.as_ref()) else {
            return Ok((Unbounded, Unbounded));
        };
        let (first, last) = range_of(poly, from, to)?.into_inner();
        Ok((from.map_or(Unbounded, |_| Included(first)), Included(last)))
    }
}
