//! What a call has to say on the way.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use stormer_runfile::Shard;

use crate::machine::FreeMemory;
use crate::text::{counted, format_bound, format_ranges, listed};

/// Something that the user may want to know, though the call goes on. It displays as a sentence.
/// See [`Options::on_note`](crate::Options::on_note).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The cut was too small for an exact count, and this one takes its place.
    CutRaised(u64),
    /// A run was given a new cut, which cannot apply to the stages that have begun.
    CutsKept,
    /// A GPU was asked for, but most of the work is of a kind that the CPU does.
    MostlyOnCpu,
    /// The cut that a run has for these n takes so many per cent longer here than the best one would.
    SlowCut(RangeInclusive<u64>, u64),
    /// Part of a run file fails its checksums. The work in that part counts as not done.
    Damage {
        /// The file.
        path: PathBuf,
        /// The size of the part.
        bytes: u64,
    },
    /// These shards were missing from a merge, or unfinished.
    ShardsLacking(Vec<Shard>),
    /// Some inputs of a merge count the primes, but the result has no such count for these n.
    PrimesLacking(Vec<RangeInclusive<u64>>),
    /// The bound on memory was more than is safely there.
    #[non_exhaustive]
    MemoryLowered {
        /// The bound that takes its place.
        bytes: u64,
        /// What is there.
        limit: FreeMemory,
    },
    /// The stacks of the threads would not have fitted a `ulimit`.
    #[non_exhaustive]
    ThreadsLowered {
        /// The most that run instead.
        threads: usize,
        /// What is there.
        limit: FreeMemory,
    },
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CutRaised(cut) => write!(f, "the cut is too small, and was raised to {cut}"),
            Self::MemoryLowered { bytes, limit } => {
                let bound = format_bound(*bytes);
                write!(f, "the memory bound was lowered to {bound}, to fit {limit}")
            }
            Self::ThreadsLowered { threads, limit } => {
                write!(f, "the threads were lowered to {threads}, to fit {limit}")
            }
            Self::MostlyOnCpu => f.write_str(
                "most of this work is done on the CPU: a GPU takes no statistics, no n up to 10^6, no \
                 range that is factored, and only polynomials an^2+bn+c in which a divides b",
            ),
            Self::SlowCut(range, percent) => write!(
                f,
                "the cut of n = {} suits another device or machine, and makes them about {percent}% \
                 slower here; a stage that has begun keeps its cut",
                format_ranges(std::slice::from_ref(range))
            ),
            Self::CutsKept => write!(f, "stages that have begun keep their cuts"),
            Self::Damage { path, bytes } => write!(
                f,
                "{} has a torn or damaged commit: no valid checksum for {}",
                path.display(),
                counted(*bytes, "byte")
            ),
            Self::ShardsLacking(shards) => {
                let shards = listed(shards.iter().map(Shard::to_string));
                write!(f, "shards that are missing or unfinished: {shards}")
            }
            Self::PrimesLacking(ranges) => write!(
                f,
                "the primes are not counted for n = {}, since some of that work was done without them",
                format_ranges(ranges)
            ),
        }
    }
}
