//! Factor n²+1 over huge ranges, and count Størmer numbers: the n for which n²+1 has a prime
//! factor of at least 2n. Here n = 1 is one.
//!
//! ```
//! assert_eq!(stormer::count(1..=1_000_000)?, 704_537);
//!
//! for line in stormer::factors(1..=1000)? {
//!     let line = line?;
//!     println!("{}: {:?}", line.n, line.primes);
//! }
//! # Ok::<(), stormer::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | count | [`count`], [`count_with`]; the primes, or for another [`Quadratic`], [`count_of`] |
//! | factor | [`factor`], [`factors`], [`factors_with`]; as flat arrays, [`factor_chunks`], [`map_chunks`]; as text, [`lines`] |
//! | list the Størmer numbers, or the primes n²+1 | as bits, [`verdicts`]; as text, [`lines`] |
//! | go through the n for which n²+1 is prime, or tabulate their gaps | [`primes`], [`gaps`] |
//! | make a table of densities, or plot it | [`Table`] |
//! | add up μ, λ, ω and Ω of the values; make histograms, and count by residue | [`stats`] |
//! | count with checkpoints, or on many machines | [`Run`], [`Status`], [`run::merge`] |
//! | find roots of −1, check arctangent identities, compute π | [`arctan`] |
//! | list the smooth n²+1 or n(n+1); find formulas for π | [`smooth`], [`find`] |
//! | predict the density | [`model`] |
//! | read `2.5e12`, `8GiB` or `1h30m` | [`text`] |
//!
//! Every long call takes [`Options`], for threads, memory, the [`Device`], progress and stopping, and fails with
//! [`Error`]. Nothing here prints or exits.
//!
//! A range of n may be written in any of Rust's ways. One with no start begins at 1, and one with
//! no end stops at the call's limit. A 0 is passed over where f(0) = ±1, as for n²+1. Otherwise it is
//! factored and tested for a prime as any n is, and all other calls refuse it.
//!
//! The feature `plot`, which is on by default, adds `Table::svg`, `Table::limit_svg` and `Stats::largest_svg`.

#![forbid(unsafe_code)]

pub mod arctan;
mod chunks;
mod count;
mod device;
mod error;
mod factors;
pub mod find;
pub mod lines;
mod machine;
pub mod model;
mod note;
mod options;
#[cfg(feature = "plot")]
mod plot;
mod primes;
mod range;
mod remarks;
pub mod run;
pub mod smooth;
pub mod stats;
mod subject;
pub mod table;
pub mod text;

pub use chunks::{Chunks, factor_chunks, map_chunks, map_chunks_of, verdicts, verdicts_of};
pub use count::{count, count_of, count_with};
pub use device::Device;
pub use error::{Argument, Error, ErrorKind, Result};
pub use factors::{Factors, Items, factor, factor_of, factors, factors_of, factors_with};
pub use machine::{FreeMemory, THREAD_LIMIT, default_memory, default_threads};
pub use note::Note;
pub use options::Options;
pub use primes::{Gap, Gaps, gaps, gaps_of, primes, primes_of};
pub use run::{Run, Status};
pub use stormer_integer::{Quadratic, QuadraticError};
pub use stormer_sieve::factor::{Chunk, FACTOR_LIMIT, Factorization, Kind, Verdicts};
pub use stormer_sieve::{COUNT_LIMIT, Kernel};
pub use table::{Rows, Table};

/// The examples of both READMEs and of the manual are tests.
#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
#[doc = include_str!("../front-page.md")]
#[doc = include_str!("../library.md")]
struct Manual;
