//! What can go wrong, each with its cause and the files concerned.

use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use stormer_count::Quadratic;

use crate::limits::{MAX_FILE, MAX_SHARDS, MAX_STAGES, VERSION};

/// The outcome of a call into this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The engine refused, failed a check or was stopped.
    #[error(transparent)]
    Count(#[from] stormer_count::Error),
    /// The operating system refused.
    #[error("cannot {action} {}: {source}", path.display())]
    Io {
        /// What was tried, such as "read".
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A file cannot be used.
    #[error("{} {fault}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        fault: Fault,
    },
    /// There is no such shard.
    #[error("a shard is I/N with 1 <= I <= N <= {MAX_SHARDS}")]
    NoSuchShard,
    /// The request does not fit the run.
    #[error("{0}")]
    Request(&'static str),
    /// Extensions or merges have split the range into too many stages.
    #[error("a run can have at most {MAX_STAGES} stages")]
    TooManyStages,
    /// Two files give different results for the same work.
    #[error("{} and {} disagree on {what}: {} against {}",
        paths[0].display(), paths[1].display(), values[0].cast_signed(), values[1].cast_signed())]
    Disagreement {
        /// The files.
        paths: [PathBuf; 2],
        /// The count or tally in question.
        what: String,
        /// What each file says. A negative tally is in two's complement.
        values: [u64; 2],
    },
    /// Two files hold work on the same n that cannot be added up.
    #[error("cannot merge {} and {}: {cause}", paths[0].display(), paths[1].display())]
    Incompatible {
        /// The files.
        paths: [PathBuf; 2],
        /// How their plans differ.
        cause: String,
    },
    /// Two files count the values of different polynomials.
    #[error("{} is a run of {}, and {} one of {}: they have no count in common",
        paths[0].display(), polys[0], paths[1].display(), polys[1])]
    OtherPolynomial {
        /// The files.
        paths: [PathBuf; 2],
        /// What each counts.
        polys: [Quadratic; 2],
    },
    /// A recorded tally differs from its recomputation. A negative one is in two's complement.
    #[error("wrong tally for {what}: recorded as {}, recomputed as {}",
        recorded.cast_signed(), recomputed.cast_signed())]
    WrongTally {
        /// The tally in question.
        what: String,
        /// What the run says.
        recorded: u64,
        /// What the engine says now.
        recomputed: u64,
    },
}

/// What is wrong with a file. Its text follows the file's name in a sentence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// It has no bytes.
    #[error("is empty")]
    Empty,
    /// It is a folder.
    #[error("is a folder, not a run file")]
    Folder,
    /// It is a device, a pipe or a socket.
    #[error("is not a regular file")]
    Special,
    /// It does not begin as run files do.
    #[error("is not a stormer run file")]
    Foreign,
    /// Its format is this later version.
    #[error("has the newer format {0}, and this program reads up to {VERSION}; upgrade stormer")]
    Newer(u32),
    /// It has a column of this name, which a later version added.
    #[error("has the column '{0}', which this program does not know; upgrade stormer")]
    UnknownColumn(String),
    /// It is past the size limit.
    #[error("is too large: the limit for a run file is {} MiB", MAX_FILE >> 20)]
    TooLarge,
    /// It is past healing, for this reason.
    #[error("is damaged: {0}")]
    Damaged(&'static str),
    /// It may not be written.
    #[error("is read-only")]
    ReadOnly,
    /// Another writer has it.
    #[error("is in use: another process is working on it")]
    Locked,
    /// It would have been overwritten, and is kept for this reason.
    #[error("exists and {0}, so it is not replaced; choose another name")]
    Occupied(&'static str),
}

impl Error {
    /// Whether the request was at fault, rather than a file or the machine.
    pub fn is_usage(&self) -> bool {
        match self {
            Self::Count(error) => error.is_usage(),
            Self::NoSuchShard | Self::Request(_) | Self::TooManyStages => true,
            _ => false,
        }
    }

    /// Whether the stop flag ended the work. Every finished task is saved.
    pub fn is_stopped(&self) -> bool {
        matches!(self, Self::Count(stormer_count::Error::Stopped))
    }

    /// Refuses two files unless they have the same polynomial.
    pub(crate) fn check_poly(first: (&Path, Quadratic), second: (&Path, Quadratic)) -> Result<()> {
        match first.1 == second.1 {
            true => Ok(()),
            false => Err(Self::OtherPolynomial {
                paths: [first.0, second.0].map(Path::to_owned),
                polys: [first.1, second.1],
            }),
        }
    }

    /// For `map_err` on a system call.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |source| Self::Io {
            action,
            path: path.to_owned(),
            source,
        }
    }
}

impl Fault {
    pub(crate) fn of(self, path: &Path) -> Error {
        let path = path.to_owned();
        Error::File { path, fault: self }
    }
}

/// For `map_err` on the start of a thread.
pub(crate) fn no_thread(cause: io::Error) -> stormer_count::Error {
    stormer_count::Error::Threads(cause.to_string())
}

/// A range of n, for a message.
pub(crate) fn span(range: &RangeInclusive<u64>) -> String {
    format!("n = {} to {}", range.start(), range.end())
}
