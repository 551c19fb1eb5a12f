//! Numbers, sizes and times as people write them: the notation of the command line.
//!
//! ```
//! use stormer::text::{format_number, parse_number, parse_size};
//!
//! assert_eq!(parse_number("2.5e12")?, 2_500_000_000_000);
//! assert_eq!(format_number(parse_number("1 000 000")?), "10^6");
//! assert_eq!(parse_size("8GiB")?, 8 << 30);
//! # Ok::<(), stormer::Error>(())
//! ```

mod format;
#[cfg(test)]
mod tests;
mod units;

use stormer_integer::{Fault, parse_whole};

pub(crate) use format::{aligned, counted, entry, format_bound, listed, write_aligned};
pub use format::{format_duration, format_number, format_ranges, format_share, format_size};
pub(crate) use units::SIZE_LIMIT;
pub use units::{parse_duration, parse_size};

/// Why a text is no number, size or time. Its message gives the cause, but does not repeat the text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct ParseError(Fault);

impl ParseError {
    /// Whether the value is too large, rather than badly written.
    pub fn is_overflow(&self) -> bool {
        matches!(self.0, Fault::Overflow | Fault::PastLimit(_))
    }
}

/// The exact value of a whole number, such as `1_000`, `1,000`, `1 000`, `2.5e12`, `10^12`,
/// `10^{12}` or `10¹²`, or of an expression in such numbers with `+`, `-`, `*` and brackets.
///
/// # Errors
/// If it is a fraction, negative, past 128 bits, or has two readings, as `1,5` and `10.000` have.
pub fn parse_number(text: &str) -> Result<u128, ParseError> {
    parse_whole(text).map_err(ParseError)
}
