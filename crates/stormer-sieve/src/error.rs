//! What can go wrong in a sieve.

use crate::Kernel;
use stormer_integer::{Stopped, Unsupported};

/// Why a sieve gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The processor lacks the instructions of this kernel.
    #[error("this processor cannot run the {0} kernel")]
    Unsupported(Kernel),
    /// A number is larger than the sieve can take.
    #[error("{value} is past the limit of {limit}")]
    PastLimit {
        /// The number given.
        value: u64,
        /// The largest allowed.
        limit: u64,
    },
    /// The arguments break a condition that exactness depends on.
    #[error("{0}")]
    Invalid(String),
    /// A built-in check failed: the hardware or the program is at fault.
    #[error("self-check failed: {0}")]
    Check(String),
    /// The system refused memory.
    #[error("cannot allocate {bytes} bytes: {source}")]
    Allocation {
        /// The size asked for.
        bytes: usize,
        /// The system's reason.
        source: std::io::Error,
    },
    /// The memory bound leaves no room to work.
    #[error(
        "a memory bound of {memory} bytes is too small: the least that would do is {least} bytes"
    )]
    MemoryTooSmall {
        /// The bound given.
        memory: u64,
        /// The least bound that works.
        least: u64,
    },
    /// The system refused threads.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// A device cannot be used, or has failed.
    #[error("{0}")]
    Device(String),
    /// The caller asked to stop.
    #[error("stopped")]
    Stopped,
}

#[doc(hidden)]
impl From<Unsupported> for Error {
    fn from(Unsupported(kernel): Unsupported) -> Self {
        Self::Unsupported(kernel)
    }
}

#[doc(hidden)]
impl From<Stopped> for Error {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}
