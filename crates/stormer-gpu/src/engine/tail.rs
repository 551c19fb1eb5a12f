//! A slice of the tail. No check on the device sees its divisions and tests, so the host recomputes a
//! drawn piece of each, while the device works.

use super::fault::injected;
use super::stream::Job;
use super::{Engine, add, in_ring};
use crate::cost::{self, Part};
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{self as kernels, Trial};
use stormer_integer::{Progress, special_primes};
use stormer_sieve::{Error, Tail, Tally};

/// About the primes and hits of that piece together: a millisecond or two for the host.
const PIECE: f64 = 10_000.0;

impl Engine<'_> {
    /// What [`Tail::tally`] gives.
    pub(crate) fn slice(
        &self,
        tail: &Tail,
        step: u64,
        progress: Progress,
    ) -> Result<Vec<Tally>, Error> {
        let (low, high) = tail.primes().into_inner();
        let span = piece_span(&tail.range(), low).min(high.saturating_sub(low) / 4);
        let start = fastrand::u64(low..=high.max(low) - span);
        self.slice_checking(tail, start..=start + span, step, progress)
    }

    /// The same, with the `piece` of its primes that the host recomputes.
    pub(super) fn slice_checking(
        &self,
        tail: &Tail,
        piece: RangeInclusive<u64>,
        step: u64,
        progress: Progress,
    ) -> Result<Vec<Tally>, Error> {
        let (f, range, primes) = (self.tables.f, tail.range(), tail.primes());
        let (first, width) = (*range.start(), range.end() - range.start() + 1);
        let (others, checked) = (self.tallies(&range, step)?, self.tallies(&range, step)?);
        if primes.is_empty() {
            return others.checked();
        }
        let mut divisors = tail.divisors();
        if injected("gpu-division") {
            divisors.retain(|&(_, prime)| prime > 5);
        }
        let groups = divisors.chunks(Trial::GROUP as usize);
        let firsts = groups.map(|group| group[0].0 as u32).chain([u32::MAX]);
        let groups = self.memory.upload(&Vec::from_iter(firsts))?;
        let trials = divisors.iter().map(|&(_, prime)| Trial::new(prime));
        let trials = trials.chain([Trial::NONE; Trial::GROUP as usize]);
        let trials = self.memory.upload(&Vec::from_iter(trials))?;
        let on_device = |primes, rows| {
            in_ring!(self, R => {
                let job = Job {
                    part: Part::Tail,
                    kernel: &|stream| kernels::Tail::<R> {
                        stream,
                        first,
                        width,
                        trials: trials.view,
                        groups: groups.view,
                        always_tried: cost::ALWAYS_TRIED,
                        ring: PhantomData,
                    },
                    shared_words: kernels::Tail::<R>::shared_words,
                    rows,
                    counted: width,
                    growth: 1,
                    each: &cost::tail_prime(f, &range),
                };
                self.stream(job, primes, progress)
            })
        };
        // The primes of the discriminant have one root, and the device leaves them out.
        let special = special_primes(f).into_iter().flat_map(u64::try_from);
        let special = Vec::from_iter(special.filter(|q| primes.contains(q)));
        let (kernel, unweighted) = (self.kernel, progress.scaled(0.0));
        let on_host = |primes| Tail::new(f, range.clone(), primes)?.tally(step, kernel, unweighted);
        let with_special = |mut tallies: Vec<Tally>, wanted: &dyn Fn(&u64) -> bool| {
            for &q in special.iter().filter(|q| wanted(q)) {
                add(&mut tallies, &on_host(q..=q)?);
            }
            Ok::<_, Error>(tallies)
        };

        let expected = std::thread::scope(|scope| {
            let expected =
                std::thread::Builder::new().spawn_scoped(scope, || on_host(piece.clone()));
            let expected = expected.map_err(|error| Error::Threads(error.to_string()))?;
            on_device(*primes.start()..=piece.start() - 1, others.rows)?;
            on_device(piece.clone(), checked.rows)?;
            on_device(piece.end() + 1..=*primes.end(), others.rows)?;
            self.settle(Part::Tail, progress)?;
            (expected.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;
        if with_special(checked.checked()?, &|q| piece.contains(q))? != expected {
            return Err(Error::Check(format!(
                "the GPU and the CPU differ on the primes from {} to {}",
                piece.start(),
                piece.end()
            )));
        }
        let mut tallies = with_special(others.checked()?, &|q| !piece.contains(q))?;
        add(&mut tallies, &expected);
        Ok(tallies)
    }
}

/// The length of a piece of the primes from q on.
pub(super) fn piece_span(range: &RangeInclusive<u64>, q: u64) -> u64 {
    let each = 1.0 + 2.0 * (range.end() - range.start()) as f64 / q as f64;
    (PIECE / each / cost::density(q as f64)) as u64
}
