//! A window: the reducible n of a range whose largest prime is at most the cut.
//!
//! Let B be just above (last² + 1)^(1/3), so that at most two primes above B divide any n² + 1.
//!
//! 1. Each *large* prime, from B to the cut, sets one bit per hit ([`large`]). A second hit on an
//!    n makes it reducible at once.
//! 2. Each *small* prime, with all its powers, adds its rounded logarithm to one byte per hit
//!    ([`small`]).
//! 3. The byte and the bit together say whether the primes found make up all of n² + 1
//!    ([`verdict`]). There is no division and no primality test.

mod buckets;
mod geometry;
mod large;
mod medium;
mod small;
mod strides;
#[cfg(test)]
mod tests;
mod verdict;

use crate::bounds::{self, small_bound};
use crate::cost::{self, Pulse, beat};
use crate::kernel::Engine;
use crate::roots::stream_memory;
use crate::tallies::Tallies;
use crate::{Error, Kernel, fault};
use geometry::Geometry;
use small::SmallSieve;
use std::ops::RangeInclusive;

/// The n of a range whose n² + 1 has its largest prime below 2n and no higher than a cut.
///
/// It takes a little over one bit of memory per n, and streams every prime up to the cut, so wide
/// windows are cheaper per n.
#[derive(Clone, Debug)]
pub struct Window {
    first: u64,
    last: u64,
    /// B: primes up to here are small.
    bound: u64,
    /// The cut, or 2·last if that is less.
    cut: u64,
    geometry: Geometry,
}

impl Window {
    /// The window over `range`, for primes up to `cut`.
    ///
    /// # Errors
    ///
    /// Unless the range lies from [`SIEVE_START`](crate::SIEVE_START) to
    /// [`COUNT_LIMIT`](crate::COUNT_LIMIT) and ends within ten times its start, and the cut is at
    /// least its [`least_cut`](crate::least_cut).
    pub fn new(range: RangeInclusive<u64>, cut: u64) -> Result<Self, Error> {
        bounds::check(&range, cut)?;
        let (first, last) = range.into_inner();
        let bound = small_bound(last);
        // So a small prime is below 2n, and its least root is not in the window.
        assert!(bound < first);
        Ok(Self {
            first,
            last,
            bound,
            cut: cut.min(2 * last),
            geometry: Geometry::new(last - first + 1, bound),
        })
    }

    /// Counts them, for each block (j·`step`, (j+1)·`step`] that meets the range. With a step of 1
    /// and a cut of twice the end, that is a verdict on each n: 1 if it is reducible.
    ///
    /// # Errors
    ///
    /// If the processor lacks `kernel`, the blocks number over 2²⁴, memory is refused, a
    /// self-check fails, or `pulse` breaks.
    pub fn tally(&self, step: u64, kernel: Kernel, pulse: Pulse) -> Result<Vec<u64>, Error> {
        let engine = kernel.engine()?;
        let mut tallies = Tallies::new(&(self.first..=self.last), step)?;
        let map = large::mark(self, engine, &mut tallies, pulse)?;
        self.judge_all(&map, engine, &mut tallies, pulse)?;
        Ok(tallies.counts)
    }

    /// Sums the small primes segment by segment, and tallies the n that they complete.
    fn judge_all(
        &self,
        map: &[u64],
        engine: Engine,
        tallies: &mut Tallies,
        pulse: Pulse,
    ) -> Result<(), Error> {
        let mut sieve = SmallSieve::new(self, engine, pulse)?;
        let seconds_per_n = cost::small_sum(self.bound as f64);
        let size = self.geometry.segment;
        for (index, marks) in map.chunks(size / 64).enumerate() {
            let first = self.first + (index * size) as u64;
            let len = (self.last - first + 1).min(size as u64) as usize;
            let sums = &mut sieve.next_segment()[..len];
            if fault::injected("sum") {
                sums.iter_mut().for_each(|sum| *sum -= *sum / 4);
            }
            verdict::judge(first, sums, marks, self.bound, engine, tallies)?;
            beat(pulse, len as f64 * seconds_per_n)?;
        }
        Ok(())
    }

    /// The estimated CPU time of [`tally`](Self::tally), the same on every machine.
    pub fn seconds(&self) -> f64 {
        let (bound, cut) = (self.bound as f64, self.cut as f64);
        let stream = cost::stream_setup(cut) + cost::primes_below(cut) * cost::root(cut);
        let per_n = cost::small_sum(bound) + cost::hits_per_n(bound, cut) * cost::LARGE_HIT;
        stream + cost::primes_below(bound) * cost::SMALL_PRIME + self.len() as f64 * per_n
    }

    /// The most memory that [`tally`](Self::tally) takes, in bytes, besides its result.
    pub fn memory(&self) -> u64 {
        let map = self.len().div_ceil(8);
        map + stream_memory(self.cut) + large::memory(self).max(small::memory(self))
    }

    fn len(&self) -> u64 {
        self.last - self.first + 1
    }
}
