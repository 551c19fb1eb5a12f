//! The bounds of a run file, which both its code and its errors name.

/// The newest format.
pub(crate) const VERSION: u32 = 3;

/// Over ten times what a run to the engine's limit needs.
pub(crate) const MAX_FILE: usize = 256 << 20;
pub(crate) const MAX_STAGES: usize = 4096;
