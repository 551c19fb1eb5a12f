//! The exact factorization of n²+1, or of the size |f(n)| of any other quadratic, for one n or
//! for every n of a range.
//!
//! A range is cut into stretches. In each, the primes up to a bound are found by sieving, and what
//! they leave of a value is its cofactor. On a long range the bound reaches √|f(n)|, so the cofactor is 1
//! or a prime. On a short range far out the bound is lower, and cofactors are tested and split.
//!
//! Every prime below 2^64 is proven. A larger one is proven where the bound reaches its square
//! root or a proof is asked for, and has otherwise passed the Baillie-PSW test.
//!
//! A list of the n of one [`Kind`] needs no factors: see [`FactorStream::verdicts`].

// Read the answers first: `single`, `chunk` and `verdicts`. Then `stretch` with its `prices`, and
// `sieve/`, which works one. `plan/` cuts a range into them, and `serial` or `threads/` runs it.
// `profiles/` sieves one stretch for the statistics, and `gaps` sums up the prime values for a run.
mod chunk;
mod gaps;
mod plan;
mod prices;
mod profiles;
mod serial;
mod sieve;
mod single;
mod spacing;
mod stretch;
#[cfg(test)]
mod tests;
mod threads;
mod verdicts;
mod zero;

pub use chunk::Chunk;
pub use gaps::PrimeList;
pub use profiles::ProfileWindow;
pub use serial::{Factoring, reaches_roots, seconds};
pub(crate) use sieve::Round;
pub use single::{FACTOR_LIMIT, Factorization, factor, is_stormer};
pub use spacing::Spacing;
pub use threads::FactorStream;
pub use verdicts::{Kind, Verdicts};
pub use zero::{chunk_of_zero, verdict_on_zero};

/// Primes up to here are small: they hit a chunk of full length about once or more.
pub(crate) const SMALL_BOUND: u64 = 1 << 14;
