//! Sieves over n² + 1.
//!
//! This crate has no stable interface: programs use `stormer`.
//!
//! A prime p ≡ 1 (mod 4) divides n² + 1 exactly when n ≡ ±r (mod p), where r is its *root* of −1.
//! Everything here consumes one stream of such primes and roots:
//!
//! - [`for_each_root`] is the stream itself.
//! - [`Window`] counts the reducible n whose largest prime is at most a *cut*.
//! - [`Tail`] counts those whose largest prime lies above the cut.
//! - [`factor`] gives the primes of each n² + 1.
//!
//! Except in [`Window::tally_together`] and [`factor::FactorStream`], each call runs on one thread,
//! with the [`Kernel`] it is given. The `stormer-count` crate plans and adds up such calls.
//!
//! ```
//! use std::ops::ControlFlow;
//! use stormer_sieve::{Kernel, for_each_root};
//!
//! let mut found = Vec::new();
//! let _ = for_each_root(1..=30, Kernel::best(), |roots| {
//!     found.extend(roots.iter().map(|r| (r.prime, r.root)));
//!     ControlFlow::Continue(())
//! })?;
//! found.sort();
//! assert_eq!(found, [(5, 2), (13, 5), (17, 4), (29, 12)]);
//! # Ok::<(), stormer_sieve::Error>(())
//! ```

mod bounds;
mod buckets;
pub mod cost;
pub mod factor;
mod fault;
mod kernel;
mod lanes;
mod mapping;
mod patterns;
#[cfg(test)]
mod plain;
mod residues;
mod roots;
mod statistics;
mod symmetric;
mod tail;
mod tallies;
mod threads;
mod window;

pub use bounds::{COUNT_LIMIT, ROOT_LIMIT, SIEVE_START, least_cut};
pub use fault::injected;
pub use kernel::Kernel;
pub use mapping::Workspace;
pub use roots::{Root, for_each_root, symbol};
pub use statistics::{HIGHEST_CUT as HIGHEST_PROFILE_CUT, Layout, cuts as profile_cuts};
pub use stormer_integer::Error;
use stormer_integer::lock;
pub use symmetric::Symmetric;
pub use tail::{PairTail, Tail};
pub use tallies::Tally;
pub use window::{SmallStride, SmallStrides, Window};
