//! A run file as a reader sees it: at any moment, and with no need to write.

use std::path::Path;

use crate::error::{Fault, Result};
use crate::run::Run;
use crate::{disk, format};

/// What a run file held when it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snapshot {
    /// The plan and the saved work.
    pub run: Run,
    /// Whether a process was working on the file.
    pub running: bool,
    /// The bytes that failed their checksums and were passed over. Their work counts as not done.
    /// A commit that is still being written is not damage.
    pub damaged_bytes: u64,
}

impl Snapshot {
    /// Reads a file without changing it or holding up its writer.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let read = || {
            let (bytes, running) = disk::peek(path)?;
            Self::decode(&bytes, running).map_err(|fault| fault.of(path))
        };
        match read()? {
            // The writer may have overtaken the copy. What it passed then is whole by now.
            first if first.running && first.damaged_bytes > 0 => read(),
            first => Ok(first),
        }
    }

    /// Reads the bytes of a file. Any bytes are safe.
    pub fn from_bytes(bytes: &[u8]) -> std::result::Result<Self, Fault> {
        Self::decode(bytes, false)
    }

    fn decode(bytes: &[u8], running: bool) -> std::result::Result<Self, Fault> {
        let contents = format::decode(bytes)?;
        let damage = contents.damage.iter();
        let settled = damage.filter(|stretch| !running || stretch.start < contents.end);
        Ok(Self {
            damaged_bytes: settled.map(|stretch| stretch.len() as u64).sum(),
            run: contents.run,
            running,
        })
    }
}

impl From<Run> for Snapshot {
    /// What a sound file of this run holds while nobody works on it.
    fn from(run: Run) -> Self {
        Self {
            run,
            running: false,
            damaged_bytes: 0,
        }
    }
}
