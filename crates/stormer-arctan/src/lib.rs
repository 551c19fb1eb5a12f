//! The arithmetic around Størmer numbers: roots of −1, two squares, and identities between
//! arctangents.
//!
//! Throughout, t(x) is the Gregory number arctan(1/x), and S(p) is the least root of −1 modulo a
//! prime p ≡ 1 (mod 4).
//!
//! | task | call |
//! |---|---|
//! | S(p), for one prime or a range | [`root`], [`roots`] |
//! | p = a² + b² by Smith's method | [`two_squares`] |
//! | t(a/b) as a sum over Størmer numbers | [`reduce`] |
//! | t(a/b) as Lehmer's alternating sum | [`lehmer`] |
//! | decide an identity exactly | [`Formula::check`], [`FormulaReader`] |
//! | digits of π from an identity | [`pi`] |
//!
//! This crate has no stable interface: programs use `stormer`, whose module `arctan` has an example.

#![forbid(unsafe_code)]

mod check;
mod coprime;
mod decimal;
pub mod find;
mod formula;
mod lehmer;
mod limits;
mod list;
mod notation;
mod pi;
mod reduce;
mod root;
mod series;
mod squares;
mod term;

pub use check::Verdict;
pub use formula::Formula;
pub use lehmer::{Expansion, LEHMER_DIGIT_LIMIT, lehmer};
pub use limits::{NORM_LIMIT, check_digits};
pub use list::{Entry, FormulaReader};
pub use pi::{PI_DECIMAL_LIMIT, pi};
pub use reduce::{Reduction, Step, reduce};
pub use root::{root, roots};
pub use squares::{TwoSquares, two_squares};
pub use stormer_formula::{ParseError, parse_term};
pub use stormer_integer::Error;
