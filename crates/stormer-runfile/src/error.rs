//! What can go wrong, each with its cause and the files concerned.

use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use stormer_count::Quadratic;

use crate::limits::{MAX_FILE, MAX_STAGES, VERSION};

/// The outcome of a call into this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed.
#[allow(missing_docs)]
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The engine refused, failed a check or was stopped.
    #[error(transparent)]
    Count(#[from] stormer_count::Error),
    #[error("cannot {action} {}: {source}", path.display())]
    Io {
        action: &'static str,
        path: PathBuf,
        source: io::Error,
    },
    #[error("{} {fault}", path.display())]
    File { path: PathBuf, fault: Fault },
    /// This recorded tally differs from its recomputation.
    #[error("wrong tally for {0}")]
    WrongTally(String),
}

/// What is wrong with a file. Its text follows the file's name in a sentence.
#[allow(missing_docs)]
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("is empty")]
    Empty,
    #[error("is a folder, not a run file")]
    Folder,
    #[error("is not a regular file")]
    Special,
    #[error("is not a stormer run file")]
    Foreign,
    #[error("has the newer format {0}, and this program reads up to {VERSION}; upgrade stormer")]
    Newer(u32),
    #[error("has the column '{0}', which this program does not know; upgrade stormer")]
    UnknownColumn(String),
    #[error("is too large: the limit for a run file is {} MiB", MAX_FILE >> 20)]
    TooLarge,
    #[error("is damaged: {0}")]
    Damaged(&'static str),
    #[error("is read-only")]
    ReadOnly,
    #[error("is in use: another process is working on it")]
    Locked,
    #[error("exists and {0}, so it is not replaced; choose another name")]
    Occupied(&'static str),
}

impl Error {
    /// Whether the request was at fault, rather than a file or the machine.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::Count(error) if error.is_usage())
    }

    /// Whether the stop flag ended the work. Every finished task is saved.
    pub fn is_stopped(&self) -> bool {
        matches!(self, Self::Count(stormer_count::Error::Stopped))
    }

    /// The request does not fit the run.
    pub(crate) fn request(why: impl Into<String>) -> Self {
        Self::Count(stormer_count::Error::Invalid(why.into()))
    }

    pub(crate) fn too_many_stages() -> Self {
        Self::request(format!("a run can have at most {MAX_STAGES} stages"))
    }

    /// Two files give different results for the same work.
    pub(crate) fn disagreement(paths: [&Path; 2], what: &str, [x, y]: [i64; 2]) -> Self {
        let [a, b] = paths.map(Path::display);
        Self::failed(format!("{a} and {b} disagree on {what}: {x} against {y}"))
    }

    /// Two files hold work on the same n that cannot be added up.
    pub(crate) fn incompatible(paths: [&Path; 2], cause: &str) -> Self {
        let [a, b] = paths.map(Path::display);
        Self::failed(format!("cannot merge {a} and {b}: {cause}"))
    }

    /// Refuses two files unless they have the same polynomial.
    pub(crate) fn check_poly((a, f): (&Path, Quadratic), (b, g): (&Path, Quadratic)) -> Result<()> {
        let [a, b] = [a, b].map(Path::display);
        let why =
            || format!("{a} is a run of {f}, and {b} one of {g}: they have no count in common");
        (f == g).then_some(()).ok_or_else(|| Self::failed(why()))
    }

    fn failed(why: String) -> Self {
        Self::Count(stormer_count::Error::Failed(why))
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

/// A range of n, for a message.
pub(crate) fn span(range: &RangeInclusive<u64>) -> String {
    format!("n = {} to {}", range.start(), range.end())
}
