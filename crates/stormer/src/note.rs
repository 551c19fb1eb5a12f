//! What a call has to say on the way.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use derive_more::Display;
use stormer_runfile::Shard;

use crate::machine::FreeMemory;
use crate::text::{counted, format_bound, format_ranges, listed};

/// Something that the user may want to know, though the call goes on. It displays as a sentence.
/// See [`Options::on_note`](crate::Options::on_note).
#[derive(Clone, Debug, PartialEq, Eq, Display)]
#[non_exhaustive]
pub enum Note {
    /// The cut was too small for an exact count, and this one takes its place.
    #[display("the cut is too small, and was raised to {_0}")]
    CutRaised(u64),
    /// A run was given a new cut, which cannot apply to the stages that have begun.
    #[display("stages that have begun keep their cuts")]
    CutsKept,
    /// A GPU was asked for, but most of the work is of a kind that the CPU does.
    #[display(
        "most of this work is done on the CPU: a GPU takes no statistics, no n up to 10^6, no \
         range that is factored, and only polynomials an^2+bn+c in which a divides b"
    )]
    MostlyOnCpu,
    /// The cut that a run has for these n takes so many per cent longer here than the best one would.
    #[display(
        "the cut of n = {} suits another device or machine, and makes them about {_1}% \
         slower here; a stage that has begun keeps its cut",
        format_ranges(std::slice::from_ref(_0))
    )]
    SlowCut(RangeInclusive<u64>, u64),
    /// Part of a run file fails its checksums. The work in that part counts as not done.
    #[display("{} has a torn or damaged commit: no valid checksum for {}", path.display(), counted(*bytes, "byte"))]
    Damage {
        /// The file.
        path: PathBuf,
        /// The size of the part.
        bytes: u64,
    },
    /// These shards were missing from a merge, or unfinished.
    #[display("shards that are missing or unfinished: {}", listed(_0.iter().map(Shard::to_string)))]
    ShardsLacking(Vec<Shard>),
    /// Some inputs of a merge count the primes, but the result has no such count for these n.
    #[display(
        "the primes are not counted for n = {}, since some of that work was done without them",
        format_ranges(_0)
    )]
    PrimesLacking(Vec<RangeInclusive<u64>>),
    /// The bound on memory was more than is safely there.
    #[non_exhaustive]
    #[display("the memory bound was lowered to {}, to fit {limit}", format_bound(*bytes))]
    MemoryLowered {
        /// The bound that takes its place.
        bytes: u64,
        /// What is there.
        limit: FreeMemory,
    },
    /// The stacks of the threads would not have fitted a `ulimit`.
    #[non_exhaustive]
    #[display("the threads were lowered to {threads}, to fit {limit}")]
    ThreadsLowered {
        /// The most that run instead.
        threads: usize,
        /// What is there.
        limit: FreeMemory,
    },
}
