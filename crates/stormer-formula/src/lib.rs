//! Reads Machin-like formulas from text, TeX, source code and tables. `stormer-arctan` decides them.
//! This crate has no stable interface: programs use `stormer`.
//!
//! ```
//! let sides = stormer_formula::parse(r"\frac\pi4 = 4 \arccot 5 - atan(1/239)")?;
//! assert_eq!(sides, stormer_formula::parse("pi/4 = 4[5] - [239]")?);
//! # Ok::<(), stormer_formula::ParseError>(())
//! ```

#![forbid(unsafe_code)]

mod formula;
mod list;
mod sum;

pub use formula::{ParseError, parse, parse_term};
pub use list::{BYTE_LIMIT, ReadError, Row, Rows, reread};
pub use sum::Sum;
