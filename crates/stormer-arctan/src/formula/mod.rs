//! Formulas as people type them: an equation between sums of arctangents, or a bare sum.
//!
//! `lexer` knows the spellings, `parser` the grammar, `limits` the sizes, and `list` the files.

mod lexer;
mod limits;
mod list;
mod parser;
mod value;

use std::str::FromStr;

use dashu_ratio::RBig;

use crate::sum::Sum;

pub use list::{Entry, FormulaList};

/// A claim about arctangents of rational numbers, made with [`str::parse`].
///
/// These all say the same:
///
/// ```text
/// pi/4 = 4*arctan(1/5) - arctan(1/239)
/// t(1) = 4 t_5 - t_{239}
/// \frac{\pi}{4} = 4 \arccot 5 - \tan^{-1} \frac{1}{239}
/// ```
///
/// A bare sum such as `16[5] -4[239]` claims to be a rational multiple of π.
///
/// A formula has at most 50,000 characters, 2,000 terms and 32 levels of brackets. Each number in
/// it, and the common denominator of its coefficients, has at most 1,000 digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub(crate) left: Sum,
    pub(crate) right: Option<Sum>,
}

impl Formula {
    /// Størmer's identity of 1896, t(1) = 44 t(57) + 7 t(239) − 12 t(682) + 24 t(12943).
    pub fn stormer_1896() -> Self {
        "[1] = 44[57] + 7[239] - 12[682] + 24[12943]"
            .parse()
            .expect("the text is a formula")
    }

    /// The left side minus the right side, if there is one.
    pub(crate) fn difference(&self) -> Sum {
        let mut difference = self.left.clone();
        if let Some(right) = &self.right {
            difference.add(&RBig::NEG_ONE, right);
        }
        difference
    }
}

impl FromStr for Formula {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        parser::parse(text)
    }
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
    fn at(index: usize, cause: impl Into<String>) -> Self {
        Self {
            column: index + 1,
            cause: cause.into(),
        }
    }
}
