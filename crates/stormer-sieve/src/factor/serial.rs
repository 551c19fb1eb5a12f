//! A request to factor a range, and how the calling thread does it alone.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use stormer_integer::{Progress, Quadratic, Splitter, is_prime};

use super::SMALL_BOUND;
use super::plan::{Budget, Plan};
use super::sieve::{Divider, HitLists, SmallPrime};
use super::single::{check_range, full_bound};
use crate::statistics::{Layout, Profile, Rows};
use crate::tallies::{Tallies, Tally};
use crate::{Error, Kernel, Workspace};

/// A range that is ready to be factored. Each method gives a result for each block of a `step` that
/// meets the range, and fails if a self-check does or its `progress` says to stop.
#[derive(Debug)]
pub struct Factoring {
    pub(super) poly: Quadratic,
    pub(super) small: Cow<'static, [SmallPrime]>,
    pub(super) range: RangeInclusive<u64>,
    pub(super) splitter: Splitter,
    pub(super) budget: Budget,
}

impl Factoring {
    /// Checks the request, and shares `memory` bytes among at most so many `threads`. With `prove`,
    /// no answer rests on the Baillie-PSW test above 2^64.
    ///
    /// # Errors
    /// If the range holds 0 or passes the limit of `poly`, `memory` is too small, or the processor
    /// lacks `kernel`.
    pub fn new(
        poly: Quadratic,
        range: RangeInclusive<u64>,
        kernel: Kernel,
        threads: usize,
        memory: u64,
        prove: bool,
    ) -> Result<Self, Error> {
        check_range(poly, &range)?;
        let (kernel, threads) = (kernel.checked()?, threads.min(range.size_hint().0));
        Ok(Self {
            poly,
            budget: Budget::new(threads, memory, full_bound(poly, &range))?,
            small: SmallPrime::all(poly),
            range,
            splitter: Splitter { kernel, prove },
        })
    }

    pub(super) fn plan(&self) -> Plan {
        Plan::new(self.poly, self.range.clone(), self.budget).on(self.splitter.kernel)
    }

    /// The reducible n and the primes. Each value is split only until its verdicts are known.
    /// Progress is in estimated [`seconds`].
    pub fn tally(&self, step: u64, progress: Progress) -> Result<Vec<Tally>, Error> {
        let mut tallies = Tallies::<Tally>::new(&self.range, step)?;
        self.each_chunk(progress, |divider| {
            let [primitive, prime] = divider.judge(self.splitter, progress)?;
            let verdicts = primitive.bools().zip(prime.bools());
            for (n, (is_primitive, is_prime)) in (*prime.range().start()..).zip(verdicts) {
                let tally = tallies.of(n);
                tally.reducible += i64::from(!is_primitive);
                tally.primes += i64::from(is_prime);
            }
            Ok(())
        })?;
        Ok(tallies.counts)
    }

    /// The rows of the statistics, one after another. An `audit` multiplies each factorization back
    /// and tests its primes, which shares nothing with the sieve. Progress is as for a tally.
    pub fn statistics(
        &self,
        layout: Layout,
        step: u64,
        audit: bool,
        progress: Progress,
    ) -> Result<Vec<i64>, Error> {
        let (poly, mut rows) = (self.poly, Rows::new(layout, &self.range, step));
        self.each_chunk(progress, |divider| {
            for (n, primes) in divider.factor(self.splitter, progress)?.iter() {
                let primes = &primes[usize::from(n == 70 && crate::injected("factor"))..];
                let product = || primes.iter().copied().try_fold(1, u128::checked_mul);
                let are_primes = || primes.is_sorted() && primes.iter().all(|&p| is_prime(p));
                if audit && !(product() == Some(poly.value(n).unsigned_abs()) && are_primes()) {
                    return Err(Error::Check(format!(
                        "{primes:?} are not the primes of {poly} at n = {n}"
                    )));
                }
                layout.add(rows.of(n), n, &[Profile::of(poly, n, primes)], 1);
            }
            Ok(())
        })?;
        Ok(rows.figures)
    }

    /// Lends `finish` a divider that has divided out each chunk in turn.
    pub(super) fn each_chunk(
        &self,
        progress: Progress,
        mut finish: impl FnMut(&mut Divider) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut divider, mut workspace) = (Divider::default(), Workspace::default());
        let nanoseconds = progress.scaled(1e-9);
        for stretch in self.plan() {
            let lists = HitLists::new(stretch, SMALL_BOUND, &mut workspace)?;
            for primes in stretch.intervals() {
                lists.sieve(primes, self.splitter.kernel, nanoseconds)?;
            }
            let per_n = stretch.prices()[1];
            for (index, range) in stretch.chunks() {
                nanoseconds.advance(range.size_hint().0 as f64 * per_n)?;
                finish(divider.divide_out(&self.small, &lists, index, range)?)?;
            }
        }
        Ok(())
    }
}

/// Roughly the CPU seconds that factoring takes with 2 GiB on a 2023 server core. It is the same on
/// every machine, and quick to compute. An n past the limit costs what the limit does.
pub fn seconds(poly: Quadratic, range: RangeInclusive<u64>) -> f64 {
    Plan::new(poly, range, Budget::REFERENCE).seconds()
}

/// Whether factoring would sieve a part of `range` to the roots of its values, and so prove it.
pub fn reaches_roots(poly: Quadratic, range: RangeInclusive<u64>) -> bool {
    let mut samples = Plan::new(poly, range, Budget::REFERENCE).samples();
    samples.any(|(stretch, _)| stretch.bound >= stretch.full_bound())
}
