//! The lock of one byte, and the file systems that need it.

use std::fs::{File, TryLockError};
use std::io;
use std::os::fd::AsRawFd;

use super::mode::{BYTE, Mode, flock};

/// What `statfs` calls the file systems smbfs, cifs and smb3.
const SHARES: [u32; 3] = [0x517B, 0xFF53_4D42, 0xFE53_4D42];

/// And NFS, whose `flock` is a lock of all bytes already.
const NFS: u32 = 0x6969;

pub(super) fn set(file: &File, mode: Mode) -> Result<(), TryLockError> {
    match file_system(file) {
        Some(kind) if SHARES.contains(&kind) => set_byte(file, mode),
        Some(NFS) => flock(file, mode),
        _ => set_both(file, mode),
    }
}

fn file_system(file: &File) -> Option<u32> {
    // SAFETY: all zeros is a valid `statfs` to fill in, and the descriptor is open.
    unsafe {
        let mut found: libc::statfs = std::mem::zeroed();
        (libc::fstatfs(file.as_raw_fd(), &mut found) == 0).then_some(found.f_type as u32)
    }
}

/// Takes both locks or neither. Where bytes cannot be locked, `flock` must do.
fn set_both(file: &File, mode: Mode) -> Result<(), TryLockError> {
    if let Err(TryLockError::WouldBlock) = set_byte(file, mode) {
        return Err(TryLockError::WouldBlock);
    }
    flock(file, mode).inspect_err(|_| drop(set_byte(file, Mode::Free)))
}

fn set_byte(file: &File, mode: Mode) -> Result<(), TryLockError> {
    set_range(file, mode, BYTE, 1)
}

/// The lock belongs to the open file, as `flock` does. A length of 0 has no end.
fn set_range(file: &File, mode: Mode, start: u64, length: u64) -> Result<(), TryLockError> {
    // SAFETY: all zeros is a valid `flock`, whose start counts from the start of the file.
    let mut lock: libc::flock = unsafe { std::mem::zeroed() };
    (lock.l_start, lock.l_len) = (start as _, length as _);
    lock.l_type = match mode {
        Mode::Exclusive => libc::F_WRLCK,
        Mode::Shared => libc::F_RDLCK,
        Mode::Free => libc::F_UNLCK,
    } as _;
    // SAFETY: the pointer is to a live `flock`, and the descriptor is open.
    if unsafe { libc::fcntl(file.as_raw_fd(), libc::F_OFD_SETLK, &lock) } == 0 {
        return Ok(());
    }
    let error = io::Error::last_os_error();
    Err(match error.raw_os_error() {
        Some(libc::EAGAIN | libc::EACCES) => TryLockError::WouldBlock,
        _ => TryLockError::Error(error),
    })
}

#[cfg(test)]
mod tests {
    use super::super::{Locked, has_writer};
    use super::*;
    use crate::limits::MAX_FILE;

    /// Another node of GPFS shows only the byte, and a writer of version 0.1.0 only `flock`.
    #[test]
    fn either_lock_alone_is_a_writer_and_a_writer_has_both() {
        let other = tempfile::NamedTempFile::new().unwrap();
        let open = || other.reopen().unwrap();
        for set_one in [set_byte, flock] {
            let reader = open();
            set_one(other.as_file(), Mode::Exclusive).unwrap();
            assert!(has_writer(&reader) && Locked::new(open()).unwrap().is_none());
            set_one(other.as_file(), Mode::Free).unwrap();

            let writer = Locked::new(open()).unwrap().unwrap();
            assert!(set_one(other.as_file(), Mode::Exclusive).is_err());
            drop(writer);
            assert!(!has_writer(&reader));
        }
    }

    /// On a share, a read is refused where a shared lock would be, and `flock` locks all bytes.
    #[test]
    fn the_byte_shuts_out_writers_of_both_kinds_and_no_reader() {
        let writer = tempfile::NamedTempFile::new().unwrap();
        let other = writer.reopen().unwrap();
        let blocked = |outcome| matches!(outcome, Err(TryLockError::WouldBlock));
        set_byte(writer.as_file(), Mode::Exclusive).unwrap();
        assert!(blocked(set_byte(&other, Mode::Exclusive)));
        assert!(blocked(set_byte(&other, Mode::Shared)));
        assert!(blocked(set_range(&other, Mode::Exclusive, 0, 0)));
        set_range(&other, Mode::Shared, 0, 2 * MAX_FILE as u64).unwrap();

        set_byte(writer.as_file(), Mode::Free).unwrap();
        set_range(&other, Mode::Exclusive, 0, 0).unwrap();
        assert!(blocked(set_byte(writer.as_file(), Mode::Exclusive)));
    }
}
