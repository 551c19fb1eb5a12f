//! The error of all the mathematics. Its kinds are those that callers tell apart.

use std::fmt::Display;

/// Why work gave no result.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The request cannot be met as it stands.
    #[error("{0}")]
    Invalid(String),
    /// The bound on memory, in bytes, leaves no room to work.
    #[error(
        "a memory bound of {given} bytes is too small: the least that would do is {least} bytes"
    )]
    Memory {
        /// The bound.
        given: u64,
        /// The least that would do.
        least: u64,
    },
    /// What was found has outgrown that bound.
    #[error("{0}")]
    Outgrown(String),
    /// The system refused so many bytes.
    #[error("cannot allocate {0} bytes: {1}")]
    Allocation(usize, #[source] std::io::Error),
    /// A source could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The system refused threads.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// A built-in check failed: the hardware or the program is at fault.
    #[error("self-check failed: {0}")]
    Check(String),
    /// Results that must agree do not, a task has failed, or a device cannot be used.
    #[error("{0}")]
    Failed(String),
    /// The work was told to stop, or has no time for another task.
    #[error("stopped before the end")]
    Stopped,
}

impl Error {
    /// The refusal of a request, for this `cause`.
    pub fn invalid<T>(cause: impl Display) -> Result<T, Self> {
        Err(Self::Invalid(cause.to_string()))
    }

    /// What a `given` bound on memory leaves beyond the `least` that would do. Less is refused.
    pub fn spare(given: u64, least: u64) -> Result<u64, Self> {
        given
            .checked_sub(least)
            .ok_or(Self::Memory { given, least })
    }

    /// Names the `task` in a failure.
    #[must_use]
    pub fn during(self, task: impl Display) -> Self {
        match self {
            Self::Check(_) | Self::Failed(_) => Self::Failed(format!("in {task}: {self}")),
            other => other,
        }
    }

    /// Whether the request was at fault, rather than the work.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::Invalid(_) | Self::Memory { .. })
    }
}

impl From<crate::progress::Stopped> for Error {
    fn from(_: crate::progress::Stopped) -> Self {
        Self::Stopped
    }
}
