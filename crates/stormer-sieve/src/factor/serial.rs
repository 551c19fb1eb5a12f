//! Factoring a range on the calling thread.

use std::ops::RangeInclusive;

use stormer_integer::{Progress, Quadratic, Splitter};

use super::plan::{Budget, Plan};
use super::sieve::{Divider, HitLists, SmallPrime, Survivors};
use super::single::{check_range, full_bound};
use super::{Kind, SMALL_BOUND, Verdicts};
use crate::statistics::{Layout, Profile, Rows};
use crate::{Error, Kernel, Room};

/// Calls `visit(n, is_reducible, is_prime)` for every n in order, within `memory` bytes. Each value is
/// split only until its verdicts are known. With `prove`, none rests on the Baillie-PSW test above
/// 2^64. Progress is in estimated [`seconds`].
///
/// # Errors
/// If the range holds 0 or passes the limit of `poly`, `memory` is too small, the processor lacks
/// `kernel`, or `progress` says to stop.
pub fn each_verdict(
    poly: Quadratic,
    range: RangeInclusive<u64>,
    kernel: Kernel,
    memory: u64,
    prove: bool,
    progress: Progress,
    mut visit: impl FnMut(u64, bool, bool),
) -> Result<(), Error> {
    let kernel = kernel.checked()?;
    let splitter = Splitter { kernel, prove };
    each_chunk(poly, range, splitter, memory, progress, |divider| {
        let [primitive, prime] = divider.judge(splitter, progress)?;
        let verdicts = primitive.bools().zip(prime.bools());
        for (n, (is_primitive, is_prime)) in (*prime.range().start()..).zip(verdicts) {
            visit(n, !is_primitive, is_prime);
        }
        Ok(())
    })
}

/// The rows of the statistics for each block of a step that meets `range`, one after another. An
/// `audit` multiplies each factorization back and tests its primes, which shares nothing with the sieve.
///
/// # Errors
/// As for [`each_verdict`], and if the audit fails.
pub fn tally_by_factoring(
    poly: Quadratic,
    range: RangeInclusive<u64>,
    (layout, step): (Layout, u64),
    kernel: Kernel,
    memory: u64,
    [prove, audit]: [bool; 2],
    progress: Progress,
) -> Result<Vec<i64>, Error> {
    let (kernel, mut rows) = (kernel.checked()?, Rows::new(layout, &range, step));
    let splitter = Splitter { kernel, prove };
    each_chunk(poly, range, splitter, memory, progress, |divider| {
        for (n, primes) in divider.factor(splitter, progress)?.iter() {
            let primes = &primes[usize::from(n == 70 && crate::injected("factor"))..];
            let product = || {
                primes
                    .iter()
                    .try_fold(1u128, |product, &p| product.checked_mul(p))
            };
            let are_primes =
                || primes.is_sorted() && primes.iter().all(|&p| stormer_integer::is_prime(p));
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

/// Tells `visit` which n give a prime, chunk by chunk. Progress is in shares of the whole.
///
/// # Errors
/// As for [`each_verdict`].
pub fn each_prime(
    poly: Quadratic,
    range: RangeInclusive<u64>,
    kernel: Kernel,
    memory: u64,
    prove: bool,
    progress: Progress,
    mut visit: impl FnMut(Verdicts),
) -> Result<(), Error> {
    check_range(poly, &range)?;
    let (kernel, budget) = (
        kernel.checked()?,
        Budget::new(1, memory, full_bound(poly, &range))?,
    );
    let (splitter, small, mut room) = (
        Splitter { kernel, prove },
        SmallPrime::all(poly),
        Room::default(),
    );
    let per_n = progress.scaled(1.0 / range.size_hint().0 as f64);
    for stretch in Plan::new(poly, range, budget)
        .on(kernel)
        .listing(Kind::Prime, &small, splitter)
    {
        let survivors = Survivors::new(stretch, &small, kernel, &mut room)?;
        for segment in 0..survivors.segments() {
            progress.advance(0.0)?;
            survivors.start(segment);
        }
        for primes in stretch.intervals() {
            survivors.sieve(primes, progress.scaled(0.0))?;
        }
        for (_, chunk) in stretch.chunks() {
            visit(survivors.judge(chunk.clone(), splitter));
            per_n.advance(chunk.size_hint().0 as f64)?;
        }
    }
    Ok(())
}

/// Lends `finish` a divider that has divided out each chunk in turn.
pub(super) fn each_chunk(
    poly: Quadratic,
    range: RangeInclusive<u64>,
    splitter: Splitter,
    memory: u64,
    progress: Progress,
    mut finish: impl FnMut(&mut Divider) -> Result<(), Error>,
) -> Result<(), Error> {
    check_range(poly, &range)?;
    let budget = Budget::new(1, memory, full_bound(poly, &range))?;
    let small = SmallPrime::all(poly);
    let (mut divider, mut room) = (Divider::default(), Room::default());
    let nanoseconds = progress.scaled(1e-9);
    for stretch in Plan::new(poly, range, budget).on(splitter.kernel) {
        let lists = HitLists::new(stretch, SMALL_BOUND, &mut room)?;
        for primes in stretch.intervals() {
            lists.sieve(primes, splitter.kernel, nanoseconds)?;
        }
        let per_n = stretch.prices()[1];
        for (index, range) in stretch.chunks() {
            nanoseconds.advance(range.size_hint().0 as f64 * per_n)?;
            finish(divider.divide_out(&small, &lists, index, range)?)?;
        }
    }
    Ok(())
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
