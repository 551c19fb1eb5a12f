//! Størmer's theorem: only finitely many n²+1, and finitely many n(n+1), are made of given primes.
//! Such a value is *smooth*. A [`Search`] lists them all, or all up to a bound on n.
//!
//! This crate has no stable interface: programs use `stormer`.
//!
//! ```
//! use std::ops::ControlFlow;
//! use stormer_integer::{Kernel, Progress};
//! use stormer_smooth::{Budget, Claim, Kind, Primes, Search};
//!
//! let search = Search::new(Kind::SquarePlusOne, &Primes::up_to(13)?, None)?;
//! let mut found = Vec::new();
//! let budget = Budget::new(2, 1 << 30, Kernel::best());
//! let claim = search.run(&budget, Progress::UNWATCHED, |n, _primes| {
//!     found.push(n);
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(found, [1, 2, 3, 5, 7, 8, 18, 57, 239]);
//! assert_eq!(claim, Claim::Complete);
//! # Ok::<(), stormer_smooth::Error>(())
//! ```
//!
//! No claim rests on a hypothesis, or on an unproven error bound. `docs/smooth.md` has the proofs.

#![forbid(unsafe_code)]

mod bound;
mod budget;
mod classes;
mod error;
mod pell;
mod primes;
mod problem;
mod search;
mod sieve;
#[cfg(test)]
mod tests;

pub use bound::Certificate;
pub use budget::Budget;
pub use error::Error;
pub use primes::Primes;
pub use problem::Polynomial as Kind;
pub use search::{Claim, Search};
