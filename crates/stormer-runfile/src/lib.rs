//! Crash-safe, memory-mapped checkpoints for counts of Størmer numbers. This crate has no stable
//! interface: programs use `stormer`.
//!
//! A [`Run`] is a plan and the tallies of its finished work. A [`RunFile`] keeps one on disk, as a
//! journal of checksummed records, and does the rest of its work. A crash at any instant costs only
//! the tasks in progress, and damage costs only the records that it touches.
//!
//! | to | use |
//! |---|---|
//! | look at a run, even while it goes on | [`Snapshot::read`] |
//! | take a run further | [`Run::extended`], [`RunFile::replan`] |
//! | share a run among machines | [`Run::sharded`], [`merge`] |
//! | check a run | [`check`], [`compare`] |

mod compare;
mod disk;
mod error;
mod file;
mod format;
mod ledger;
mod limits;
mod merge;
mod recompute;
mod run;
mod shard;
mod sitting;
mod snapshot;
mod time_left;
mod work;

pub use compare::{Agreement, compare};
pub use error::{Error, Fault, Result};
pub use file::RunFile;
pub use merge::{Merged, merge};
pub use recompute::{Checked, check};
pub use run::Run;
pub use shard::Shard;
pub use snapshot::Snapshot;
