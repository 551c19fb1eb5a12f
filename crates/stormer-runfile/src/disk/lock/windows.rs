//! The lock of one byte.

use std::fs::{File, TryLockError};
use std::io;
use std::os::windows::io::AsRawHandle;

use windows_sys::Win32::Foundation::ERROR_LOCK_VIOLATION;
use windows_sys::Win32::Storage::FileSystem::{
    LOCKFILE_EXCLUSIVE_LOCK, LOCKFILE_FAIL_IMMEDIATELY, LockFileEx, UnlockFile,
};
use windows_sys::Win32::System::IO::OVERLAPPED;

use super::mode::{BYTE, Mode};

pub(super) fn set_byte(file: &File, mode: Mode) -> Result<(), TryLockError> {
    let (handle, mut place) = (file.as_raw_handle(), OVERLAPPED::default());
    place.Anonymous.Anonymous.Offset = BYTE as u32;
    let flags = match mode {
        Mode::Exclusive => LOCKFILE_FAIL_IMMEDIATELY | LOCKFILE_EXCLUSIVE_LOCK,
        _ => LOCKFILE_FAIL_IMMEDIATELY,
    };
    // SAFETY: the handle is open and synchronous, so `place` is not used after the call.
    let done = unsafe {
        match mode {
            Mode::Free => UnlockFile(handle, BYTE as u32, 0, 1, 0),
            _ => LockFileEx(handle, flags, 0, 1, 0, &mut place),
        }
    };
    match io::Error::last_os_error() {
        _ if done != 0 => Ok(()),
        error if error.raw_os_error() == Some(ERROR_LOCK_VIOLATION as i32) => {
            Err(TryLockError::WouldBlock)
        }
        error => Err(TryLockError::Error(error)),
    }
}
