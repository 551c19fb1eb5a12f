//! What can go wrong in a count.

use crate::Kernel;

/// Why there is no count.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The range, step, stage or unit is not one that can be counted.
    #[error("{0}")]
    Invalid(String),
    /// The processor lacks the instructions of this kernel.
    #[error("this processor cannot run the {0} kernel")]
    Unsupported(Kernel),
    /// The memory bound is too small for even one thread.
    #[error(
        "a memory bound of {given} bytes is too small for this work: the least that would do is {}MiB",
        least.div_ceil(1 << 20)
    )]
    Memory {
        /// The bound, in bytes.
        given: u64,
        /// The least bound that would do, in bytes.
        least: u64,
    },
    /// The threads could not be started.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// A task failed a self-check, or was refused memory.
    #[error("in {task}: {cause}")]
    Task {
        /// The task, in words.
        task: String,
        /// What went wrong.
        cause: stormer_sieve::Error,
    },
    /// A device other than the processor is missing, full or lost, or gave a wrong result.
    #[error("{0}")]
    Device(String),
    /// Results that must agree do not.
    #[error("{0}")]
    Mismatch(String),
    /// The work was told to stop, or has no time for another task.
    #[error("stopped before the end")]
    Stopped,
}

impl From<stormer_integer::Stopped> for Error {
    fn from(_: stormer_integer::Stopped) -> Self {
        Self::Stopped
    }
}

impl Error {
    /// Whether the request was at fault, rather than the work.
    pub fn is_usage(&self) -> bool {
        matches!(
            self,
            Self::Invalid(_) | Self::Unsupported(_) | Self::Memory { .. }
        )
    }
}
