//! The one error, and how the errors of the crates below are sorted into it.

use std::fmt::Display;
use std::io;
use std::iter::successors;
use std::path::Path;

use stormer_integer::Error as Work;

use crate::text::{ParseError, format_bound, format_size};

/// The outcome of a call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why a call gave no result. Its text names the cause in full, and is meant for people;
/// a program should look at its [`kind`](Self::kind).
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct Error {
    kind: ErrorKind,
    argument: Option<Argument>,
    cause: Cause,
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request cannot be met as it stands: bad input, a limit, too small a memory bound.
    Usage,
    /// The system refused, or a file is in use or cannot be read or written.
    Io,
    /// Something is wrong: a self-check failed, two results disagree, a formula is false, or a
    /// file does not hold what it should.
    Failed,
    /// The [stop flag](crate::Options::stop_flag) was set. A run has saved its finished tasks.
    Stopped,
}

/// The part of a request that cannot be met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Argument {
    /// The start of the range is not the run file's, or not that of one of its blocks.
    Start,
    /// The run file cannot be taken to the end of the range, or has no count that ends there.
    End,
    /// The shard is not the run file's.
    Shard,
    /// The cut is not the one that the shards share.
    Cut,
    /// The [`Rows`](crate::Rows) are too many, or fall inside a run's blocks.
    Rows,
    /// The memory bound is too small for the work, or more than the system would give. For where
    /// a default bound comes from, see [`FreeMemory`](crate::FreeMemory).
    Memory,
    /// The polynomial is not the run file's.
    Poly,
    /// The [`Kind`](crate::Kind) of n has no table, or the run file lacks its count.
    Kind,
    /// The statistics or their modulus are not the run file's, or the modulus is too large.
    Stats,
}

/// An allocation that failed.
#[derive(Debug, thiserror::Error)]
#[error("the system refused {} of memory: {source}", format_size(*bytes as u64))]
struct Refused {
    bytes: usize,
    source: io::Error,
}

impl Error {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The argument at fault, if it is one of those named, for a program that has its own word for it.
    pub fn argument(&self) -> Option<Argument> {
        self.argument
    }

    /// The system's error behind this one, if there is one.
    pub fn io_error(&self) -> Option<&io::Error> {
        let first: &(dyn std::error::Error + 'static) = &*self.cause;
        successors(Some(first), |cause| cause.source()).find_map(|cause| cause.downcast_ref())
    }

    /// The run file that could not be used, if that is what went wrong.
    pub fn file(&self) -> Option<&Path> {
        use stormer_runfile::Error::{File, Io};
        match self.cause.downcast_ref()? {
            File { path, .. } | Io { path, .. } => Some(path),
            _ => None,
        }
    }

    /// For the command line, which has errors of its own.
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, cause: impl Into<Cause>) -> Self {
        Self {
            kind,
            argument: None,
            cause: cause.into(),
        }
    }

    #[doc(hidden)]
    pub fn usage(message: impl Display) -> Self {
        Self::new(ErrorKind::Usage, message.to_string())
    }

    #[doc(hidden)]
    pub fn failed(message: impl Display) -> Self {
        Self::new(ErrorKind::Failed, message.to_string())
    }
}

impl Argument {
    pub(crate) fn refuse(self, message: impl Display) -> Error {
        Error {
            argument: Some(self),
            ..Error::usage(message)
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(ErrorKind::Io, error)
    }
}

impl From<ParseError> for Error {
    fn from(error: ParseError) -> Self {
        Self::new(ErrorKind::Usage, error)
    }
}

impl From<Work> for Error {
    fn from(error: Work) -> Self {
        match error {
            Work::Invalid(_) => Self::new(ErrorKind::Usage, error),
            Work::Memory { given, least } => Argument::Memory.refuse(format_args!(
                "a memory bound of {} is too small for this work: the least that would do is {}",
                format_bound(given),
                format_size(least)
            )),
            Work::Outgrown(why) => Argument::Memory.refuse(why),
            Work::Allocation(bytes, source) => Self {
                argument: Some(Argument::Memory),
                ..Self::new(ErrorKind::Io, Refused { bytes, source })
            },
            Work::Io(error) => error.into(),
            Work::Threads(_) => {
                let limits =
                    "ask for fewer, or raise the limit on processes (ulimit -u) or on memory";
                Self::new(ErrorKind::Io, format!("{error}; {limits}"))
            }
            Work::Check(_) | Work::Failed(_) => Self::new(ErrorKind::Failed, error),
            Work::Stopped => Self::new(ErrorKind::Stopped, error),
        }
    }
}

impl From<stormer_runfile::Error> for Error {
    fn from(error: stormer_runfile::Error) -> Self {
        use stormer_runfile::Error::{Count, File, Io};
        use stormer_runfile::Fault::{Folder, Locked, Occupied, ReadOnly, Special};
        let kind = match error {
            Count(error) => return error.into(),
            Io { .. } => ErrorKind::Io,
            File {
                fault: Folder | Locked | Occupied(_) | ReadOnly | Special,
                ..
            } => ErrorKind::Io,
            _ => ErrorKind::Failed,
        };
        Self::new(kind, error)
    }
}

impl From<stormer_arctan::ParseError> for Error {
    fn from(error: stormer_arctan::ParseError) -> Self {
        Self::new(ErrorKind::Usage, error)
    }
}
