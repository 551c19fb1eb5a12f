//! The gaps between the n of a range whose values are prime, block by block.

use std::collections::BTreeMap;
use std::iter::successors;
use std::ops::RangeInclusive;
use std::sync::Mutex;

use stormer_integer::{Progress, Quadratic, Splitter};

use super::plan::{AMPLE_LENGTH_OF_SURVIVORS, HIGHEST_BOUND};
use super::prices::{KEPT_BOUND, Testing, per_stretch};
use super::sieve::Survivors;
use super::single::full_bound;
use super::stretch::{Method, Stretch};
use super::{Factoring, Kind, Spacing};
use crate::tallies::Tallies;
use crate::threads::Threads;
use crate::{Error, Kernel, Workspace, lock};

/// The memory of a thread, for its longest chunks, and the seconds that it takes to start.
const MEMORY: u64 = 48 << 20;
const START: f64 = 0.003;

/// Near the bound that a plan takes before tests, where the cost hardly changes.
const USUAL_BOUND: u64 = 1 << 25;

/// The chunk of a stretch that needs no tests.
const UNTESTED_CHUNK: u64 = 1 << 16;

/// Threads that share a stretch take so many parts of it each.
const PARTS: u64 = 32;

/// A list of the prime values of a range.
#[derive(Clone, Debug)]
pub struct PrimeList {
    /// It stands for the cost of all. If it is `whole`, it is the only one, and is sieved to the root.
    stretch: Stretch,
    is_whole: bool,
    range: RangeInclusive<u64>,
}

impl PrimeList {
    /// One for so many threads, in short stretches whose survivors are tested. The range is not empty.
    pub fn new(poly: Quadratic, range: RangeInclusive<u64>, threads: usize) -> Self {
        let (first, last) = range.clone().into_inner();
        let length = AMPLE_LENGTH_OF_SURVIVORS.min(last - first + 1);
        let bound = full_bound(poly, &range).min(USUAL_BOUND).min(length);
        let mut stretch = Stretch::new(poly, last - length + 1..=last, bound, UNTESTED_CHUNK);
        stretch.method = Method::Survivors(Testing::new(poly, threads));
        Self {
            stretch,
            is_whole: false,
            range,
        }
    }

    /// The same, or if that is cheaper, one stretch with a bit for each n and no tests.
    pub fn in_any_memory(self) -> Self {
        let whole = self.clone().whole();
        let is_cheaper = whole.seconds() < self.seconds() && whole.stretch.bound <= HIGHEST_BOUND;
        if is_cheaper { whole } else { self }
    }

    fn whole(mut self) -> Self {
        let Stretch { poly, method, .. } = self.stretch;
        let root = full_bound(poly, &self.range);
        self.stretch = Stretch::new(poly, self.range.clone(), root, UNTESTED_CHUNK);
        (self.stretch.method, self.is_whole) = (method, true);
        self
    }

    /// Whether it is one stretch.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// The estimated CPU time, the same on every machine.
    pub fn seconds(&self) -> f64 {
        START + 1e-9 * self.stretch.nanoseconds_per_n() * self.range.size_hint().0 as f64
    }

    /// The most memory that it takes on so many threads.
    pub fn memory(&self, threads: usize) -> u64 {
        let bits = Survivors::bytes(&self.stretch, threads);
        threads as u64 * MEMORY + u64::from(self.is_whole) * bits
    }

    /// The gaps in each block of a `step` that meets the range. With a `workspace`, the threads of the
    /// present rayon pool share the work. Progress is in estimated [`seconds`](Self::seconds).
    ///
    /// # Errors
    /// If the processor lacks `kernel`, memory is refused, a self-check fails, or `progress` says stop.
    pub fn gaps(
        &self,
        step: u64,
        (kernel, prove): (Kernel, bool),
        workspace: Option<&mut Workspace>,
        progress: Progress,
    ) -> Result<Vec<Spacing>, Error> {
        let (poly, range, own) = (self.stretch.poly, &self.range, &mut Workspace::default());
        let (threads, workspace) = match workspace {
            Some(workspace) => (Threads::Pool(progress), workspace),
            None => (Threads::Alone(progress), own),
        };
        let memory = threads.count() as u64 * MEMORY;
        let request = Factoring::new(poly, range.clone(), kernel, threads.count(), memory, prove)?;
        let splitter = request.splitter;
        let planned = request.plan().listing(Kind::Prime, splitter);
        let stretches: Box<dyn Iterator<Item = Stretch>> = match self.is_whole {
            true => Box::new([self.stretch].into_iter()),
            false => Box::new(planned),
        };
        let mut spacings = Tallies::<Spacing>::new(range, step)?;
        let per_n = self.seconds() / range.size_hint().0 as f64;
        for stretch in stretches {
            let survivors = Survivors::new(stretch, &request.small, splitter.kernel, workspace)?;
            let seconds = per_n * stretch.length as f64;
            survivors.touch(threads)?;
            let kept = stretch.share_to(stretch.bound.min(KEPT_BOUND));
            threads.each(0..survivors.segments(), |segment, progress| {
                survivors.start(segment);
                Ok(progress.advance(kept * seconds / survivors.segments() as f64)?)
            })?;
            threads.each(stretch.intervals(), |primes, progress| {
                let reported = per_stretch(*primes.end()) - per_stretch(primes.start() - 1);
                let scale = stretch.share_of(&primes) * seconds / reported;
                survivors.sieve(primes, progress.scaled(scale))
            })?;
            let per_n = per_n * (1.0 - stretch.share_to(stretch.bound));
            for (first, part) in parts(&survivors, stretch, step, splitter, threads, per_n)? {
                spacings.of(first).join(&part);
            }
        }
        Ok(spacings.counts)
    }
}

/// The gaps in each part of a sieved stretch, by its first n. No part crosses the edge of a block.
fn parts(
    survivors: &Survivors,
    stretch: Stretch,
    step: u64,
    splitter: Splitter,
    threads: Threads,
    seconds_per_n: f64,
) -> Result<BTreeMap<u64, Spacing>, Error> {
    let (chunk, end) = (stretch.chunk_length, stretch.last());
    let longest = (stretch.length.div_ceil(PARTS * threads.count() as u64)).next_multiple_of(chunk);
    let from = |first: u64| {
        let last = (first + longest - 1).min(first.next_multiple_of(step));
        (first <= end).then_some((first, last.min(end)))
    };
    let found = Mutex::new(BTreeMap::new());
    let parts = successors(from(stretch.first), |part| from(part.1 + 1));
    threads.each(parts, |(first, last), progress| {
        let mut spacing = Spacing::default();
        for start in (first..=last).step_by(chunk as usize) {
            let chunk = start..=last.min(start + chunk - 1);
            progress.advance(seconds_per_n * chunk.size_hint().0 as f64)?;
            spacing.join(&Spacing::of(survivors.primes(chunk, splitter).into_iter()));
        }
        lock(&found).insert(first, spacing);
        Ok(())
    })?;
    Ok(std::mem::take(&mut lock(&found)))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use stormer_integer::{Pool, is_prime};

    use super::*;
    use crate::plain::{draw, poly};

    fn shared(list: &PrimeList, step: u64, kernel: Kernel, progress: Progress) -> Vec<Spacing> {
        let workspace = &mut Workspace::default();
        let gaps = || list.gaps(step, (kernel, false), Some(workspace), progress);
        Pool::new(3).unwrap().install(gaps).unwrap()
    }

    #[test]
    fn both_ways_agree_with_a_test_of_each_value() {
        let (mut rng, kernels) = (fastrand::Rng::with_seed(1), Kernel::available());
        // Values of ±1, small primes far from the start, a large prime of the discriminant, no odd value.
        let mut all = vec![
            Quadratic::STORMER,
            poly(1, 1, 41),
            poly(1, 0, -2),
            poly(1, -60_000, 900_000_001),
            poly(1, 0, 20_011),
            poly(9973, 1, 1),
            poly(1, 1, 2),
        ];
        all.extend((0..8).map(|_| draw(&mut rng, false)));
        all.retain(|&f| full_bound(f, &(1..=70_000)) < 1 << 27);
        assert!(all.len() > 8);
        for (index, f) in all.into_iter().enumerate() {
            let (range, step) = (rng.u64(1..=2).pow(14)..=70_000, rng.u64(100..30_000));
            let blocks = (range.start() - 1) / step..range.end().div_ceil(step);
            let plain = Vec::from_iter(blocks.map(|block| {
                let all = (block * step + 1..=(block + 1) * step).filter(|n| range.contains(n));
                Spacing::of(all.filter(|&n| is_prime(f.value(n).unsigned_abs())))
            }));
            let kernel = kernels[index % kernels.len()];
            let list = PrimeList::new(f, range, 3);
            for list in [list.clone().whole(), list] {
                let alone = list.gaps(step, (kernel, false), None, Progress::UNWATCHED);
                assert_eq!(alone.unwrap(), plain, "{list:?}");
                assert_eq!(shared(&list, step, kernel, Progress::UNWATCHED), plain);
            }
        }
    }

    /// The lists of four regions fill many times, and the last region is short.
    #[test]
    fn a_long_stretch_has_the_published_count_and_reports_its_time() {
        let list = PrimeList::new(poly(1, 1, 41), 1..=1_000_000_000, 3).whole();
        let (never, reported) = (AtomicBool::new(false), Mutex::new(0.0));
        let gaps = Progress::watch(&never, &|share| *lock(&reported) = share, |progress| {
            let progress = progress.scaled(0.5 / list.seconds());
            shared(&list, 100_000_000, Kernel::best(), progress)
        });
        let counts = gaps.iter().flat_map(|block| block.members_in(&list.range));
        let counts = Vec::from_iter(counts);
        // OEIS A331876, less n = 0.
        assert_eq!([counts[0], counts.iter().sum()], [19_132_652, 168_806_740]);
        assert!((0.47..0.53).contains(&*lock(&reported)), "{reported:?}");
    }
}
