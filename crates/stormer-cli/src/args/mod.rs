//! What commands take: numbers, ranges and shared options.

mod number;
mod options;
mod primes;
mod question;
mod table;

pub(crate) use number::{Ends, Number, OpenRange, RangeArgs, range, range_of};
pub(crate) use options::{Counting, Cut, ExcludeOne, OnDevice, Options, Prove};
pub(crate) use primes::{BoundOrSet, bound_or_set, set};
pub(crate) use question::{KeepStats, Modulus, Only, Poly, TableKind};
pub(crate) use table::{Form, Layout, TableOptions, note_no_prediction};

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
