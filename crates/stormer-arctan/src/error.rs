//! Why a request was refused. Each message names the cause, and a limit names its value.

use stormer_formula::ReadError;

/// A refused or unfinished computation.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A prime was needed, and this is 0 or 1.
    #[error("{0} is neither prime nor composite; a prime that is 1 mod 4 is needed")]
    BelowTwo(u128),
    /// A prime was needed, and this is composite.
    #[error("{0} is composite; a prime that is 1 mod 4 is needed")]
    Composite(u128),
    /// S(2) was asked for.
    #[error("2 is the even prime; S(p) is defined for primes that are 1 mod 4")]
    EvenPrime,
    /// The prime is 3 mod 4.
    #[error("{0} is a prime that is 3 mod 4: it has no root of -1 and is no sum of two squares")]
    ThreeModFour(u128),
    /// The number is not below [`NORM_LIMIT`](crate::NORM_LIMIT).
    #[error("{0} is past the limit: primes must be below 2^120")]
    PrimeTooLarge(u128),
    /// The range of primes is longer than 10^15.
    #[error("the range is past the limit: it may span at most 10^15 numbers")]
    RangeTooLong,
    /// The fraction's norm is not below [`NORM_LIMIT`](crate::NORM_LIMIT).
    #[error("{0}/{1} is past the limit: a^2 + b^2 must be below 2^120, in lowest terms")]
    NormTooLarge(u128, u128),
    /// The numerator or the denominator is 0.
    #[error("t(a/b) needs a and b to be positive")]
    ZeroInFraction,
    /// More digits were asked for than the limit allows.
    #[error("too many digits: the limit is {limit}")]
    TooManyDigits {
        /// The most that may be asked for.
        limit: u64,
    },
    /// The formula for π is false. The text says how far it misses.
    #[error("the formula is false: {0}")]
    FalseFormula(String),
    /// The formula is true, but π cannot be had from it.
    #[error("the formula is true, but its arctangents give no nonzero multiple of pi")]
    NoMultipleOfPi,
    /// The list of formulas is longer than 256 MiB, or a line of a streamed one is.
    #[error("{}", ReadError::TooLong)]
    ListTooLong,
    /// The list of formulas is a spreadsheet, an archive or the like, or in an encoding that is not read.
    #[error("{}", ReadError::NotText(.0))]
    NotText(&'static str),
    /// The column that was asked for is not in the list's header.
    #[error("{}", ReadError::NoSuchColumn(.0.clone()))]
    NoSuchColumn(String),
    /// The list of formulas could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The bound on memory is too small.
    #[error(
        "a memory bound of {given} bytes is too small for this work: the least that would do is {}MiB",
        least.div_ceil(1 << 20)
    )]
    #[non_exhaustive]
    MemoryTooSmall {
        /// The bound, in bytes.
        given: u64,
        /// The least bound that would do.
        least: u64,
    },
    /// The sieve behind a range of roots failed.
    #[error(transparent)]
    Sieve(#[from] stormer_sieve::Error),
    /// The stop flag was raised.
    #[error("stopped before the end")]
    Stopped,
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::TooLong => Self::ListTooLong,
            ReadError::NotText(kind) => Self::NotText(kind),
            ReadError::NoSuchColumn(name) => Self::NoSuchColumn(name),
            ReadError::Io(error) => Self::Io(error),
        }
    }
}
