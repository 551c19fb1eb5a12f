//! Finds Machin-like formulas as Størmer did: among the x whose x²+1 is smooth.
//!
//! t(x) is the argument of x + i, and so a sum of arguments of Gaussian primes. K values of x over
//! K − 1 odd primes have a relation that cancels them all, and leaves a multiple of π/4.
//!
//! ```
//! use stormer_integer::Progress;
//! use stormer_arctan::find::Query;
//!
//! let query = Query::new(4).primes(100).to(100_000).top(1);
//! let findings = query.run(2, 1 << 30, Progress::UNWATCHED)?;
//! assert_eq!(
//!     findings.formulas[0].to_string(),
//!     "pi/4 = 44 t(57) + 7 t(239) - 12 t(682) + 24 t(12943)"
//! );
//! # Ok::<(), stormer_arctan::find::Error>(())
//! ```

mod best;
mod cover;
mod machin;
mod mask;
mod query;
mod relation;
#[cfg(test)]
mod tests;
mod values;

pub use best::Ranking;
pub use machin::Machin;
pub use query::{Findings, Query};
pub use stormer_integer::Error;
