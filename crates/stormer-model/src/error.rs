//! What can go wrong.

/// Why a computation was refused or did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The range is empty, holds 0, or is shorter than its count.
    #[error("{count} cannot be a count of Størmer numbers from {first} to {last}")]
    ImpossibleSample {
        /// The first n.
        first: u64,
        /// The last n.
        last: u64,
        /// The claimed count.
        count: u64,
    },
    /// The blocks of a fit overlap or are out of order.
    #[error(
        "blocks must be disjoint and ascending, but one starts at {first} after one that ends at {previous}"
    )]
    Overlap {
        /// Where the offending block starts.
        first: u64,
        /// Where the block before it ends.
        previous: u64,
    },
    /// The heuristic sum was asked for past its limit.
    #[error(
        "the heuristic sum is computed up to X = {}, not at {x}",
        crate::HEURISTIC_LIMIT
    )]
    SumTooLong {
        /// The X that was asked for.
        x: u64,
    },
    /// The stop flag was set.
    #[error("stopped before the end")]
    Stopped,
    /// The primes could not be listed.
    #[error(transparent)]
    Sieve(#[from] stormer_sieve::Error),
}
