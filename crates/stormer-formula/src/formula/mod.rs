//! Formulas as people type them: equations between sums of arctangents, or a bare sum.
//!
//! `lexer` turns the table of `spellings` into words, `frame` takes off what surrounds the
//! formula, and `parser` knows the grammar. A text with two sensible readings is refused.

mod frame;
mod lexer;
mod limits;
mod number;
mod outline;
mod parser;
mod spellings;
mod token;
mod value;

use std::fmt::Display;

use dashu_ratio::RBig;

use crate::sum::Sum;

pub(crate) use outline::Outline;
pub use parser::parse;

type Result<T> = std::result::Result<T, ParseError>;

/// The a and b, in lowest terms, of one term t(a/b) in any spelling that a formula may have.
///
/// ```
/// assert_eq!(stormer_formula::parse_term("t(239)")?, (239, 1));
/// assert_eq!(stormer_formula::parse_term("arctan(3/79)")?, (79, 3));
/// # Ok::<(), stormer_formula::ParseError>(())
/// ```
pub fn parse_term(text: &str) -> Result<(u128, u128)> {
    // Where whole numbers are the rule, 12.943 may well be one.
    let is_digit = |c: char| c.is_ascii_digit();
    for (point, _) in text.match_indices('.') {
        let (before, after) = (&text[..point], &text[point + 1..]);
        let whole = &before[before.trim_end_matches(is_digit).len()..];
        let rest = after.trim_start_matches(is_digit);
        let grouped = after.len() - rest.len() == 3 && !rest.starts_with(['e', 'E']);
        if grouped && whole.len() <= 3 && whole.starts_with(|c| c != '0') {
            let (index, digits) = (before.chars().count(), [whole, &after[..3]].concat());
            let fraction = format!("{digits}/1000");
            return Err(ParseError::ambiguous(index, digits, fraction));
        }
    }
    let sides = parse(text)?;
    let is_all = |x: &&RBig| sides == [Sum::gregory((*x).clone())];
    let x = sides[0].terms.keys().next().filter(is_all);
    let x = x.ok_or_else(|| ParseError::at(0, "expected one positive term, such as t(239)"))?;
    let parts = (x.numerator().try_into().ok()).zip(x.denominator().try_into().ok());
    parts.ok_or_else(|| ParseError::at(0, "past the limit: a and b must be below 2^128"))
}

/// Why a text is not a formula, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {cause}")]
#[non_exhaustive]
pub struct ParseError {
    /// The place, in characters from 1.
    pub column: usize,
    /// What is wrong there.
    pub cause: String,
}

impl ParseError {
    /// An error at the character with this index.
    pub(crate) fn at(index: usize, cause: impl Into<String>) -> Self {
        Self {
            column: index + 1,
            cause: cause.into(),
        }
    }

    /// The refusal of a text with two readings, and the way to write each.
    fn ambiguous(index: usize, one: impl Display, other: impl Display) -> Self {
        Self::at(index, format!("ambiguous: write {one} or {other}"))
    }
}
