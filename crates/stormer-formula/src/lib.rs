//! Reads Machin-like formulas from text, TeX, source code and tables. `stormer-arctan` decides them.
//! This crate has no stable interface: programs use `stormer`.

#![forbid(unsafe_code)]

mod formula;
mod list;
mod sum;

pub use formula::{ParseError, parse, parse_term};
pub use list::{Row, Rows, reread};
pub use sum::Sum;
