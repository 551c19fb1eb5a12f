//! The walk over the hits of a slice. The count and the statistics differ in what they do at a hit.

use super::divisors::{Divisors, trial_bound};
use crate::kernel::CheckedKernel;
use crate::roots::{self, Batch, Stream};
use crate::threads::Threads;
use crate::{Error, cost, lock};
use std::ops::RangeInclusive;
use std::sync::Mutex;
use stormer_integer::{Quadratic, magnitudes, roots_modulo, special_primes};

/// What one thread does at the hits.
pub(super) trait AtHit {
    /// The whole rule, in plain integers, for a hit of q at n.
    fn add_one(&mut self, q: u64, n: u64);

    /// The same for all the hits of a batch of primes.
    fn add(&mut self, batch: &Batch);

    /// What they add to each block, one after another.
    fn finish(self) -> Result<Vec<i64>, Error>;
}

/// The hits of some primes above the least cut, among the n of a range.
#[derive(Clone, Debug)]
pub(super) struct Walk {
    pub(super) poly: Quadratic,
    pub(super) range: RangeInclusive<u64>,
    pub(super) primes: RangeInclusive<u64>,
    /// The largest |f(n)|.
    pub(super) largest: u128,
}

impl Walk {
    /// No prime above `top` matters.
    pub(super) fn new(
        poly: Quadratic,
        range: RangeInclusive<u64>,
        primes: RangeInclusive<u64>,
        top: u64,
    ) -> Self {
        Self {
            poly,
            largest: *magnitudes(poly, &range).end(),
            range,
            primes: *primes.start()..=top.min(*primes.end()),
        }
    }

    pub(super) fn trial_bound(&self) -> u64 {
        trial_bound(self.largest, *self.primes.start())
    }

    pub(super) fn divisors(&self) -> Divisors {
        Divisors::up_to(self.trial_bound(), self.poly.discriminant())
    }

    /// The threads share the primes, and each `begin`s for itself. A prime near q takes `each(q)` seconds.
    pub(super) fn run<H: AtHit>(
        &self,
        (kernel, threads): (CheckedKernel, Threads),
        each: impl Fn(f64) -> f64 + Sync,
        begin: impl Fn() -> Result<H, Error> + Sync,
    ) -> Result<Vec<i64>, Error> {
        let (first, last) = self.range.clone().into_inner();
        let stream = Stream::new(self.poly, self.primes.clone(), threads.count(), kernel);
        let (special, sums) = (
            Mutex::new(special_primes(self.poly)),
            Mutex::new(Vec::new()),
        );
        threads.run(|progress| {
            let mut at_hit = begin()?;
            // The stream leaves out the primes of the discriminant, which have one root.
            let special = std::mem::take(&mut *lock(&special)).into_iter();
            for q in special
                .flat_map(u64::try_from)
                .filter(|q| self.primes.contains(q))
            {
                for root in roots_modulo(self.poly, q.into()) {
                    let start = root as u64 + first.saturating_sub(root as u64).next_multiple_of(q);
                    (start..=last)
                        .step_by(q as usize)
                        .for_each(|n| at_hit.add_one(q, n));
                }
            }
            stream.read(&mut |batch| {
                at_hit.add(batch);
                Ok(progress.advance(batch.len as f64 * each(batch.primes[batch.len / 2]))?)
            })?;
            let (mut own, mut sums) = (at_hit.finish()?, lock(&sums));
            own.iter_mut()
                .zip(&*sums)
                .for_each(|(own, sum)| *own += sum);
            *sums = own;
            Ok(())
        })?;
        Ok(std::mem::take(&mut lock(&sums)))
    }

    /// The estimated CPU time, the same on every machine.
    pub(super) fn seconds(&self, each: impl Fn(f64) -> f64) -> f64 {
        let (low, high) = (*self.primes.start() as f64, *self.primes.end() as f64 + 1.0);
        cost::stream_setup(high) + cost::over_primes(low, high, each)
    }

    /// The most bytes that the stream and the divisors take.
    pub(super) fn memory(&self) -> u64 {
        roots::stream_memory(*self.primes.end()) + Divisors::memory(self.trial_bound())
    }
}
