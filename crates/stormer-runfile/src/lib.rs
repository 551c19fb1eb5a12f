//! Crash-safe, memory-mapped checkpoints for counts of Størmer numbers. This crate has no stable
//! interface: programs use `stormer`.
//!
//! A [`Run`] is a plan and the tallies of its finished work. A [`RunFile`] keeps one on disk, as a
//! journal of checksummed records, and does the rest of its work. A crash at any instant costs only
//! the tasks in progress, and damage costs only the records that it touches.
//!
//! ```
//! use stormer_count::{Cpu, Kernel, Plan, Question, Resources};
//! use stormer_integer::Progress;
//! use stormer_runfile::{Run, RunFile, Snapshot};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("night.stormer");
//! let cpu = Cpu::new(Resources::new(2, 500 << 20, Kernel::best()));
//! let plan = Plan::new(&Question::stormer(), 1..=100_000, None, None, Some(&cpu))?;
//! drop(RunFile::create(&path, Run::new(&plan)?)?);
//!
//! // Any time later, on any machine:
//! RunFile::open(&path)?.work(&cpu, None, Progress::UNWATCHED)?;
//!
//! let blocks = Snapshot::read(&path)?.run.final_blocks();
//! assert_eq!(blocks.iter().map(|block| block.count).sum::<u64>(), 70_780);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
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
