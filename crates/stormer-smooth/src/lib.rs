//! Størmer's theorem: only finitely many n²+1, and finitely many n(n+1), are made of given primes.
//! Such a value is *smooth*. A [`Search`] lists them all, or all up to a bound on n.
//!
//! This crate has no stable interface: programs use `stormer`.
//!
//! No claim rests on a hypothesis, or on an unproven error bound. `docs/smooth.md` has the proofs.

#![forbid(unsafe_code)]

mod bound;
mod budget;
mod classes;
mod pell;
mod primes;
mod problem;
mod search;
mod sieve;
#[cfg(test)]
mod tests;

pub use bound::Certificate;
pub use budget::Budget;
pub use primes::Primes;
pub use problem::Polynomial as Kind;
pub use search::{Claim, Search};
pub use stormer_integer::Error;
