//! What a run keeps of each process that has worked on it.

use std::time::Duration;

/// A share of 1, as it is stored.
pub(crate) const WHOLE: u64 = 1_000_000_000_000_000;

/// One process's spell of work on a run, as of its last report.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sitting {
    /// Random, so that a merge knows a sitting that it meets twice.
    pub(crate) id: u64,
    pub(crate) version: String,
    /// The name of its back end.
    pub(crate) engine: String,
    /// Wall time, without pauses.
    pub(crate) elapsed: Duration,
    /// The wall time for each second of frozen weight, or zero before it is known.
    pub(crate) pace: Duration,
    /// The wall time that the whole run or shard would take it, or zero likewise.
    pub(crate) whole: Duration,
    /// The n and the primes that have no tally yet.
    pub(crate) open: u64,
    /// The share of that time which is saved, and the same with the work in hand.
    pub(crate) saved: u64,
    pub(crate) reached: u64,
}
