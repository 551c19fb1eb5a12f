//! The hits of a stretch's large primes, sorted into a list per chunk.
//!
//! A large prime misses most chunks, so it is visited once per stretch and not once per chunk.
//! Threads take intervals of the primes and share the lists, so no root is found twice in a stretch,
//! and none is stored. Each thread claims a run of places at a time, and zeroes those that it leaves.

use std::ops::{Range, RangeInclusive};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use stormer_integer::Progress;

use super::hits::Round;
use crate::cost::hits_per_n;
use crate::factor::stretch::Stretch;
use crate::kernel::{CheckedKernel, dispatch, prefetch_far};
use crate::mapping::{shared, touch};
use crate::roots::Stream;
use crate::threads::Threads;
use crate::{Error, Workspace, lock};

/// A thread claims its places in about so many runs, so it leaves one in so many at most.
const RUNS: f64 = 16.0;

/// The hits of one chunk.
#[derive(Default)]
struct List {
    /// The places that threads have claimed, which may be more than there are.
    claimed: AtomicUsize,
    /// The hits that came when the places were full.
    more: Mutex<Vec<u64>>,
}

/// The lists of one stretch. A hit is `prime << shift | offset` for chunks of 2^shift numbers, so the
/// bound must leave room for that.
pub(crate) struct HitLists<'a> {
    pub(super) stretch: Stretch,
    lists: Vec<List>,
    /// So many for each list in turn.
    each: usize,
    places: &'a [AtomicU64],
}

impl<'a> HitLists<'a> {
    /// Lists for the primes from `least` to the bound.
    pub(crate) fn new(
        stretch: Stretch,
        least: u64,
        workspace: &'a mut Workspace,
    ) -> Result<Self, Error> {
        assert!(stretch.bound.leading_zeros() >= stretch.chunk_length.ilog2());
        let each = places(
            least,
            stretch.bound,
            stretch.chunk_length.min(stretch.length),
        );
        let chunks = stretch.length.div_ceil(stretch.chunk_length) as usize;
        Ok(Self {
            stretch,
            lists: (0..chunks).map(|_| List::default()).collect(),
            each,
            places: shared(workspace.words(chunks * each)?),
        })
    }

    pub(crate) fn touch(&self, threads: Threads) -> Result<(), Error> {
        touch(self.places, threads)
    }

    /// The memory that each chunk takes while `threads` threads fill the lists.
    pub(crate) fn bytes_per_chunk(stretch: &Stretch, least: u64, threads: usize) -> u64 {
        let list = size_of::<List>() + 8 * places(least, stretch.bound, stretch.chunk_length);
        (list + threads * size_of::<Range<usize>>()) as u64
    }

    /// Adds the hits of `primes`. After an error, some are missing.
    pub(crate) fn sieve(
        &self,
        primes: RangeInclusive<u64>,
        kernel: CheckedKernel,
        progress: Progress,
    ) -> Result<(), Error> {
        let hits = hits_per_n(*primes.start() as f64, *primes.end() as f64);
        let stream = Stream::new(self.stretch.poly, primes, 1, kernel);
        self.sieve_from(&stream, hits, kernel, [progress, Progress::UNWATCHED])
    }

    /// The same for the primes that this thread gets from a `stream`, with about so many `hits` for each n.
    /// `listed` is told the number of the hits, and its answer is not heeded.
    pub(crate) fn sieve_from(
        &self,
        stream: &Stream,
        hits: f64,
        kernel: CheckedKernel,
        [progress, listed]: [Progress; 2],
    ) -> Result<(), Error> {
        let Stretch {
            poly,
            first,
            length,
            chunk_length,
            ..
        } = self.stretch;
        let run = ((hits * chunk_length.min(length) as f64 / RUNS) as usize).max(1);
        let mut runs = vec![0..0; self.lists.len()];
        let outcome =
            Round::new(poly, kernel).for_each(stream, (first, 1, length), progress, |round| {
                dispatch!(kernel, self.add(round.hits(), &mut runs, run));
                let _ = listed.advance(round.len as f64);
            });
        for place in runs.into_iter().flatten() {
            self.places[place].store(0, Relaxed);
        }
        outcome
    }

    /// Writes each prime and offset in this thread's run of its list. A new one is `run` long.
    #[inline(always)]
    fn add(&self, hits: impl Iterator<Item = (u64, u64)>, runs: &mut [Range<usize>], run: usize) {
        let (places, length) = (self.places, self.stretch.chunk_length);
        let shift = length.trailing_zeros() % 64;
        for (prime, offset) in hits {
            let (chunk, hit) = (
                (offset >> shift) as usize,
                prime << shift | offset & (length - 1),
            );
            match runs[chunk].next() {
                Some(place) => {
                    places[place].store(hit, Relaxed);
                    prefetch_far(places.as_ptr().wrapping_add(place + 16));
                }
                None => runs[chunk] = self.claim(chunk, run, hit),
            }
        }
    }

    /// Claims a run, writes a hit, and returns what is left.
    #[cold]
    fn claim(&self, chunk: usize, run: usize, hit: u64) -> Range<usize> {
        let list = &self.lists[chunk];
        let start = list.claimed.fetch_add(run, Relaxed);
        let [start, end] = [start, start + run].map(|at| chunk * self.each + at.min(self.each));
        let mut places = start..end;
        match places.next() {
            Some(place) => self.places[place].store(hit, Relaxed),
            None => lock(&list.more).push(hit),
        }
        places
    }

    /// Lends `read` the hits of a chunk, some at a time and in no order, once all threads are done.
    #[inline(always)]
    pub(crate) fn read(
        &self,
        chunk: usize,
        mut read: impl FnMut(&[u64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (list, mut hits) = (&self.lists[chunk], [0; 256]);
        let filled = list.claimed.load(Relaxed).min(self.each);
        for places in self.places[chunk * self.each..][..filled].chunks(hits.len()) {
            let mut len = 0;
            let mut take = |place: &AtomicU64| {
                let hit = place.load(Relaxed);
                hits[len % 256] = hit;
                len += usize::from(hit != 0);
            };
            let (lines, rest) = places.as_chunks::<8>();
            for line in lines {
                prefetch_far(line.as_ptr().wrapping_add(512));
                line.iter().for_each(&mut take);
            }
            rest.iter().for_each(take);
            read(&hits[..len])?;
        }
        read(&lock(&list.more))
    }
}

/// The places to allow for: the mean of the hits, four deviations, and those that threads leave.
fn places(least: u64, bound: u64, chunk_length: u64) -> usize {
    let mean = hits_per_n(least as f64, bound as f64) * chunk_length as f64;
    (mean + mean / RUNS + 4.0 * mean.sqrt()).ceil() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_overflows_loses_no_hit() {
        let stretch = Stretch::new(Default::default(), 1..=1000, 1 << 20, 1024);
        let (mut workspace, mut found) = (Workspace::default(), Vec::new());
        let lists = HitLists::new(stretch, 1 << 14, &mut workspace).unwrap();
        assert!((100..1500).contains(&places(1 << 14, 1 << 20, 1000)));
        // Two threads take turns, and the second leaves most of its run.
        let (mut one, mut other) = (vec![0..0; 1], vec![0..0; 1]);
        lists.add((1..100).map(|offset| (0, offset)), &mut one, 7);
        lists.add([(0, 100)].into_iter(), &mut other, 7);
        lists.add((101..1500).map(|hit| (hit >> 10, hit & 1023)), &mut one, 7);
        let read = |hits: &[u64]| {
            found.extend_from_slice(hits);
            Ok(())
        };
        lists.read(0, read).unwrap();
        found.sort_unstable();
        assert!(found.into_iter().eq(1..1500));
    }
}
