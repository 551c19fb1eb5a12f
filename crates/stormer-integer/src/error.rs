//! The error of all long work. Its kinds are those that callers tell apart.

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
