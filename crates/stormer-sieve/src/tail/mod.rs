//! The tail: the reducible n whose largest prime q lies above the cut.
//!
//! Each prime q hits the n = k·q ± r, and those with k ≥ 1 have q < 2n. The hit counts unless the
//! cofactor M = (n² + 1)/q holds a prime R > q. Then M = s·R with s < (n/q)² + 1, which is small.
//! So: tally the hit, divide the small prime powers out of M, and take the tally back if what is
//! left is a prime above q.
//!
//! A window takes for a prime each value with no prime up to the cut. So where the whole of M is a
//! prime, q or above, the tail takes that back too.
//!
//! Read [`hits`], then [`row`] and [`division`], and [`tester`] for the primality tests. The
//! statistics use all but the first in [`pairs`], on the rows of [`cofactors`].

mod cofactors;
mod division;
mod divisors;
mod hits;
mod outline;
mod pairs;
mod primality;
mod queue;
mod row;
mod tester;
#[cfg(test)]
mod tests;

use crate::kernel::CheckedKernel;
use crate::roots::{self, Stream};
use crate::symmetric::Symmetric;
use crate::tallies::{Tallies, Tally};
use crate::threads::Threads;
use crate::{Error, Kernel, cost, fault, lock};
use divisors::Divisors;
use hits::Hits;
pub use pairs::PairTail;
use std::ops::RangeInclusive;
use std::sync::Mutex;
use stormer_integer::{Progress, Quadratic, roots_modulo, special_primes};

/// A slice of the tail: the n of a range whose n² + 1 has its largest prime below 2n and in a
/// given interval.
#[derive(Clone, Debug)]
pub struct Tail {
    f: Symmetric,
    range: RangeInclusive<u64>,
    primes: RangeInclusive<u64>,
}

impl Tail {
    /// The slice of `range` for the largest primes in `primes`.
    ///
    /// # Errors
    ///
    /// If the range is not one that a [`Window`](crate::Window) takes, or the primes do not all
    /// lie above its [`least_cut`](crate::least_cut).
    pub fn new(
        poly: Quadratic,
        range: RangeInclusive<u64>,
        primes: RangeInclusive<u64>,
    ) -> Result<Self, Error> {
        let f = Symmetric::checked(poly, &range, primes.start().saturating_sub(1))?;
        let primes = *primes.start()..=(*primes.end()).min(f.top(*range.end()));
        Ok(Self { f, range, primes })
    }

    /// Counts them, for each block (j·`step`, (j+1)·`step`] that meets the range.
    ///
    /// # Errors
    ///
    /// If the processor lacks `kernel`, the blocks number over 2²⁴, a self-check fails, or `progress`
    /// says stop.
    pub fn tally(
        &self,
        step: u64,
        kernel: Kernel,
        progress: Progress,
    ) -> Result<Vec<Tally>, Error> {
        let mut tallies = self.tally_on(step, kernel.checked()?, Threads::Alone(progress))?;
        if fault::injected("tally") {
            tallies[0].reducible += 1;
        }
        if fault::injected("prime") {
            tallies[0].primes -= 1;
        }
        Ok(tallies)
    }

    /// The threads share the primes, and each holds tallies of its own.
    pub(crate) fn tally_on(
        &self,
        step: u64,
        kernel: CheckedKernel,
        threads: Threads,
    ) -> Result<Vec<Tally>, Error> {
        let (f, (first, last)) = (self.f, self.range.clone().into_inner());
        let divisors = Divisors::up_to(self.trial_bound(), f.poly.discriminant());
        let stream = Stream::new(f.poly, self.primes.clone(), threads.count(), kernel);
        let special = Mutex::new(special_primes(f.poly));
        let (sums, each) = (Mutex::new(Vec::<Tally>::new()), self.seconds_per_prime());
        threads.run(|progress| {
            let slots = Tallies::new(&self.range, step)?;
            let mut hits = Hits::new(f, self.range.clone(), &divisors, slots, kernel);
            // The stream leaves out the primes of the discriminant, which have one root.
            let special = std::mem::take(&mut *lock(&special)).into_iter();
            for q in special.filter_map(|q| q.try_into().ok().filter(|q| self.primes.contains(q))) {
                for root in roots_modulo(f.poly, u128::from(q)) {
                    let start = root as u64 + first.saturating_sub(root as u64).next_multiple_of(q);
                    (start..=last)
                        .step_by(q as usize)
                        .for_each(|n| hits.add_one(q, n));
                }
            }
            stream.read(&mut |batch| {
                hits.add(batch);
                Ok(progress.advance(batch.len as f64 * each(batch.primes[batch.len / 2]))?)
            })?;
            let (mut tallies, mut sums) = (hits.into_tallies(), lock(&sums));
            for (tally, sum) in tallies.iter_mut().zip(&*sums) {
                tally.reducible += sum.reducible;
                tally.primes += sum.primes;
            }
            *sums = tallies;
            Ok(())
        })?;
        Ok(std::mem::take(&mut lock(&sums)))
    }

    /// The estimated CPU time of [`tally`](Self::tally), the same on every machine.
    pub fn seconds(&self) -> f64 {
        let (low, high) = (*self.primes.start() as f64, *self.primes.end() as f64 + 1.0);
        cost::stream_setup(high) + cost::over_primes(low, high, self.seconds_per_prime())
    }

    /// The most memory that [`tally`](Self::tally) takes, in bytes, besides its result.
    pub fn memory(&self) -> u64 {
        roots::stream_memory(*self.primes.end()) + Divisors::memory(self.trial_bound())
    }

    fn trial_bound(&self) -> u64 {
        divisors::trial_bound(self.f.value(*self.range.end()), *self.primes.start())
    }

    /// The cost of one prime near q, with its hits.
    fn seconds_per_prime(&self) -> impl Fn(f64) -> f64 + Sync {
        let (start, end) = (*self.range.start() as f64, *self.range.end() as f64);
        let scale = (self.f.root_of_value(*self.range.end()) as f64 / end).max(1.0);
        let roots = cost::root_factor(self.f.poly);
        move |q| {
            let first = (start / q).max(0.5f64.min(1.0 / scale));
            let last = (end / q).max(first);
            // Values below q² need no test. The others are costed at the two points of Gauss's rule.
            let split = (1.0 / scale).clamp(first, last);
            let untested = (split - first) * cost::tail_hit(0.5, q);
            let at = |part: f64| cost::tail_hit(scale * (split + part * (last - split)), q);
            let tested = (last - split) * (at(0.21) + at(0.79)) / 2.0;
            roots * cost::root(q) + 2.0 * (untested + tested)
        }
    }
}
