//! What commands take: numbers, ranges, sizes, durations and shared options.

mod expression;
mod number;
mod options;
mod units;

pub(crate) use number::{Number, RangeArgs, range, spell};
pub(crate) use options::{Cut, DoubleCheck, ExcludeOne, Options};
pub(crate) use units::{format_size, parse_duration, parse_size};

/// The user's text for a message: in quotes, with control characters made visible.
pub(crate) fn quoted(text: &str) -> String {
    let mut quoted = String::from("'");
    for c in text.chars() {
        if c.is_control() {
            quoted.extend(c.escape_default());
        } else {
            quoted.push(c);
        }
    }
    quoted + "'"
}

#[cfg(test)]
mod tests;
