//! What the locks of all systems share.

/// The byte that is locked where locks are mandatory. Every release must agree on it.
#[cfg(any(target_os = "linux", windows))]
pub(super) const BYTE: u64 = 1 << 30;

#[cfg(any(target_os = "linux", windows))]
const _: () = assert!(BYTE > 2 * crate::limits::MAX_FILE as u64);

#[derive(Clone, Copy)]
pub(super) enum Mode {
    Exclusive,
    Shared,
    Free,
}

#[cfg(not(windows))]
pub(super) fn flock(file: &std::fs::File, mode: Mode) -> Result<(), std::fs::TryLockError> {
    match mode {
        Mode::Exclusive => file.try_lock(),
        Mode::Shared => file.try_lock_shared(),
        Mode::Free => file.unlock().map_err(std::fs::TryLockError::Error),
    }
}
