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
//! Read [`walk`] and [`hits`], then [`row`] and [`division`], and [`tester`] for the primality tests. The
//! statistics use all but `hits` in [`pairs`], on the rows of [`cofactors`].

mod cofactors;
mod division;
mod divisors;
mod hits;
mod pairs;
mod primality;
mod queue;
mod row;
mod tester;
#[cfg(test)]
mod tests;
mod walk;

use crate::kernel::CheckedKernel;
use crate::symmetric::Symmetric;
use crate::tallies::{Tallies, Tally};
use crate::threads::Threads;
use crate::{Error, Kernel, cost, fault};
use hits::Hits;
pub use pairs::PairTail;
use std::ops::RangeInclusive;
use stormer_integer::{Progress, Quadratic};
use walk::Walk;

/// A slice of the tail: the n of a range whose n² + 1 has its largest prime below 2n and in a
/// given interval.
#[derive(Clone, Debug)]
pub struct Tail {
    f: Symmetric,
    walk: Walk,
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
        let top = f.top(*range.end());
        let walk = Walk::new(poly, range, primes, top);
        Ok(Self { f, walk })
    }

    /// The polynomial.
    pub fn poly(&self) -> Quadratic {
        self.f.poly
    }

    /// The n.
    pub fn range(&self) -> RangeInclusive<u64> {
        self.walk.range.clone()
    }

    /// The primes, as far as any can count.
    pub fn primes(&self) -> RangeInclusive<u64> {
        self.walk.primes.clone()
    }

    /// The powers to divide out of the cofactors, ascending, each with its odd prime. That is below the slice's.
    pub fn divisors(&self) -> Vec<(u64, u64)> {
        let divisors = self.walk.divisors();
        let all = [divisors.primes(u64::MAX), divisors.powers(u64::MAX)].concat();
        let mut all = Vec::from_iter(all.iter().map(|trial| (trial.power, trial.prime as u64)));
        all.sort_unstable();
        all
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
        let (range, divisors) = (&self.walk.range, self.walk.divisors());
        let begin = || {
            let slots = Tallies::new(range, step)?;
            Ok(Hits::new(self.f, range.clone(), &divisors, slots, kernel))
        };
        let sums = (self.walk).run((kernel, threads), self.seconds_per_prime(), begin)?;
        let tally = |&[reducible, primes]: &[i64; 2]| Tally { reducible, primes };
        Ok(sums.as_chunks().0.iter().map(tally).collect())
    }

    /// The estimated CPU time of [`tally`](Self::tally), the same on every machine.
    pub fn seconds(&self) -> f64 {
        self.walk.seconds(self.seconds_per_prime())
    }

    /// The most memory that [`tally`](Self::tally) takes, in bytes, besides its result.
    pub fn memory(&self) -> u64 {
        self.walk.memory()
    }

    /// The cost of one prime near q, with its hits.
    fn seconds_per_prime(&self) -> impl Fn(f64) -> f64 + Sync {
        let (start, end) = (
            *self.walk.range.start() as f64,
            *self.walk.range.end() as f64,
        );
        let scale = (self.f.root_of_value(*self.walk.range.end()) as f64 / end).max(1.0);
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
