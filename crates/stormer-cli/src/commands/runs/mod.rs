//! Long counts in run files.

pub(super) mod merge;
pub(super) mod messages;
pub(super) mod resume;
pub(super) mod slurm;
pub(super) mod start;
pub(super) mod status;
pub(super) mod stop;
pub(super) mod verify;
