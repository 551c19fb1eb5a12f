//! Why a search was refused. Each message names the cause, and a limit names its value.

/// A refused or failed search.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bound is below 2, or the set is empty.
    #[error("there are no primes to use: the least is 2")]
    NoPrimes,
    /// A member of the set is no prime.
    #[error("{0} is not a prime")]
    NotPrime(u64),
    /// The bound, or a member of the set, is above 10^6.
    #[error("{0} is past the limit: the primes go up to 10^6")]
    PrimeTooLarge(u64),
    /// The primes are too many for a list with no bound on n.
    #[error(
        "a complete list is past the limit: it takes up to 36 primes whose product is below \
         2^250, which allows those up to 373 for n^2+1 and up to 151 for pairs"
    )]
    NeedsBound,
    /// The bound on n is 0, or too large for so many primes.
    #[error("the bound on n must be from 1 to 10^30 for up to 36 primes, and to 10^14 for more")]
    BoundOutOfRange,
    /// These n, with commas between, do not fit in 128 bits. All others have been handed over.
    #[error("the list is complete but for n = {0}: from 2^128 on, n is too large to be listed")]
    HugeSolution(String),
    /// The memory bound leaves no room to work.
    #[error("the memory bound is too small: the least that would do is {least} bytes")]
    MemoryTooSmall {
        /// The least bound with which the search starts.
        least: u64,
    },
    /// More values were found than the memory holds.
    #[error("the smooth values outgrow the memory bound: raise it, or search less far")]
    MemoryOutgrown,
    /// The system refused threads.
    #[error("cannot start threads: {0}")]
    Threads(String),
}

impl From<Error> for stormer_integer::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::MemoryTooSmall { least } => Self::Memory { given: 0, least },
            Error::MemoryOutgrown => Self::Outgrown(error.to_string()),
            Error::Threads(cause) => Self::Threads(cause),
            Error::HugeSolution(_) => Self::Failed(error.to_string()),
            _ => Self::Invalid(error.to_string()),
        }
    }
}
