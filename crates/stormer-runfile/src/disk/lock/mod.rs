//! The lock of a file's one writer. It ends with its process, and never stands in a reader's way.
//!
//! Where locks are advisory it is `flock`. On Windows and on SMB shares a lock forbids others to
//! read what it covers, so there it covers one byte, far past the end of any run file. Linux turns
//! `flock` on a share into a lock of all bytes, so the two kinds shut each other out.
//!
//! On some cluster file systems, such as GPFS, only a byte's lock holds between nodes. So elsewhere
//! Linux takes both: the byte for those, and `flock` for the writers that know nothing else.
//!
//! A reader takes the lock shared, for an instant, to learn whether there is a writer.

#[cfg(target_os = "linux")]
mod linux;
mod mode;
#[cfg(windows)]
mod windows;

use std::fs::{File, TryLockError};
use std::io;
use std::time::Duration;

use super::needs::Need;
use derive_more::{Deref, DerefMut};
use mode::Mode;

/// A writer waits half a second for a file: enough for a reader, or a process that is dying.
pub(super) const TRIES: u32 = 50;
pub(super) const PAUSE: Duration = Duration::from_millis(10);

/// A file with its writer's lock.
#[derive(Debug, Deref, DerefMut)]
pub(crate) struct Locked(File);

impl Locked {
    /// `None` if another has the lock.
    pub(super) fn new(file: File) -> io::Result<Option<Self>> {
        // In a process that has closed its standard error, messages would go into the file.
        #[cfg(unix)]
        let file = match std::os::fd::AsRawFd::as_raw_fd(&file) {
            0..=libc::STDERR_FILENO => File::try_clone(&{ file })?,
            _ => file,
        };
        match set(&file, Mode::Exclusive) {
            Ok(()) => Ok(Some(Self(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(Need::Locks.explain(error)),
        }
    }
}

impl Drop for Locked {
    /// Closing would not do, if a child process has inherited the file for a moment.
    fn drop(&mut self) {
        let _ = set(&self.0, Mode::Free);
    }
}

/// Where there are no locks there can be no writer.
pub(super) fn has_writer(file: &File) -> bool {
    let outcome = set(file, Mode::Shared).inspect(|()| drop(set(file, Mode::Free)));
    matches!(outcome, Err(TryLockError::WouldBlock))
}

#[cfg(windows)]
use windows::set_byte as set;

#[cfg(target_os = "linux")]
use linux::set;

#[cfg(not(any(target_os = "linux", windows)))]
use mode::flock as set;
