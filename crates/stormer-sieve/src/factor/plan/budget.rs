//! How a memory bound is shared between threads, their chunks and a stretch's hits.
//!
//! When memory is short, chunks shrink first, and then threads are left unused. With nothing
//! left for hits, only the small primes are sieved, which is slow but exact.

use crate::Error;
use crate::roots::stream_memory;

/// The highest bound. Streaming its primes takes minutes.
pub(crate) const HIGHEST_BOUND: u64 = 1 << 40;

/// On Zen 4 half this length is a twentieth slower, though it would fit in the level 2 cache.
const LONGEST_CHUNK: u64 = 1 << 14;
/// Memory never shortens a chunk below this, where the small primes' set-up would dominate.
const SHORT_CHUNK: u64 = 1 << 9;

/// Chunks that are queued, in work or waiting for delivery, per thread.
pub(crate) const CHUNKS_PER_THREAD: usize = 4;
/// A chunk in work, per n: a cofactor, four notes, six primes with room to grow, two indices.
const WORK_BYTES: u64 = 16 + 4 * 8 + 2 * 6 * 16 + 2 * 4;
/// What the caller may make of each n.
const OUTPUT_BYTES: u64 = 256;
/// The part of a thread's stack and heap that is touched whatever it does.
const THREAD_BYTES: u64 = 1 << 17;

/// The threads that a run uses, and the memory that it may give to each purpose.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) threads: usize,
    /// A power of two.
    pub(crate) longest_chunk: u64,
    pub(crate) hit_bytes: u64,
}

impl Budget {
    /// What estimates assume.
    pub(crate) const REFERENCE: Self = Self {
        threads: 1,
        longest_chunk: LONGEST_CHUNK,
        hit_bytes: 2 << 30,
    };

    /// For values whose square roots are at most `full_bound`.
    pub(crate) fn new(threads: usize, memory: u64, full_bound: u64) -> Result<Self, Error> {
        // The memory of a stream serves the curves afterwards.
        let fixed = THREAD_BYTES + stream_memory(full_bound.min(HIGHEST_BOUND));
        let bytes_per_thread = |chunk_length| {
            fixed + chunk_length * (WORK_BYTES + CHUNKS_PER_THREAD as u64 * OUTPUT_BYTES)
        };
        let least = bytes_per_thread(SHORT_CHUNK);
        Error::spare(memory, least)?;
        // The threads get half, unless that is too little for one.
        let threads = (threads as u64).min(memory / 2 / least).max(1);
        let mut longest_chunk = LONGEST_CHUNK;
        while longest_chunk > SHORT_CHUNK && bytes_per_thread(longest_chunk) > memory / 2 / threads
        {
            longest_chunk /= 2;
        }
        let hit_bytes = memory - threads * bytes_per_thread(longest_chunk);
        Ok(Self {
            threads: threads as usize,
            longest_chunk,
            hit_bytes,
        })
    }
}
