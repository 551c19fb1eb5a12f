//! What commands take: numbers, ranges and shared options.

mod number;
mod options;
mod primes;
mod question;
mod table;

use std::fmt::Debug;

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub(crate) use number::{Ends, Number, OpenRange, RangeArgs, range, range_of};
pub(crate) use options::{Counting, Cut, ExcludeOne, OnDevice, Options, Prove};
pub(crate) use primes::{BoundOrSet, bound_or_set, set};
pub(crate) use question::{KeepStats, Modulus, Only, Poly, TableKind, read_run};
pub(crate) use table::{Form, Layout, TableOptions, note_no_prediction};

/// The parser of one of these `values` of the library's, each by its name in lower case.
pub(crate) fn one_of<T, const N: usize>(values: [T; N]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Debug + Send + Sync + 'static,
{
    let names = values.map(|value| &*format!("{value:?}").to_lowercase().leak());
    let place = move |typed: String| names.iter().position(|name| *name == typed);
    PossibleValuesParser::new(names).map(move |typed| values[place(typed).expect("it is a name")])
}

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
