//! Finds Machin-like formulas as Størmer did: among the x whose x²+1 is smooth.
//!
//! t(x) is the argument of x + i, and so a sum of arguments of Gaussian primes. K values of x over
//! K − 1 odd primes have a relation that cancels them all, and leaves a multiple of π/4.

mod best;
mod cover;
mod machin;
mod mask;
mod query;
mod relation;
#[cfg(test)]
mod tests;
mod values;

use crate::Error;
pub use best::Ranking;
pub use machin::Machin;
pub use query::{Findings, Query};
