//! The two passes of a window, on one thread or many.
//!
//! In the first, threads take lots of large primes and trade their hits into the map. In the second
//! they take pieces of the range, in ascending order, and judge each n. Whatever depends on the
//! width of the window or on B exists once.

use super::large::map::Map;
use super::large::relay::{self, Relay};
use super::large::{Lister, Scratch, walked};
use super::shape::Shape;
use super::small::{SmallPrimes, SmallSieve, verdict};
use super::threads::exchange::{self, Exchange};
use super::threads::front::{Deliver, Front};
use crate::buckets::{self, Buckets};
use crate::kernel::CheckedKernel;
use crate::roots::{Stream, stream_memory};
use crate::tallies::{Sums, Tallies};
use crate::threads::Threads;
use crate::{Error, Tail, Workspace, cost, fault, lock};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use stormer_integer::Progress;

/// The most spans in a piece. Each piece places the shorter strides anew.
const LONGEST_PIECE: u64 = 8;

/// The most n in a window that is run: 4 TiB of bits. The lists of its regions, at their shortest,
/// still have fewer than 2³² entries.
pub(super) const WIDEST: u64 = 1 << 45;

/// Words that are cleared between two reports.
const CLEARED_AT_ONCE: usize = 1 << 20;

/// Sees the first n, the sums and the marks of each segment, once they are judged.
type Note<'a> = &'a (dyn Fn(u64, &[u8], &[u32]) + Sync);

pub(super) fn regions(shape: &Shape) -> usize {
    shape.len().div_ceil(shape.geometry.region as u64) as usize
}

/// The entries of one of so many sets of lists, which are fewer than 2³².
pub(super) fn set_entries(shape: &Shape, sets: usize) -> usize {
    let most = buckets::capacity_within(u32::MAX as usize / regions(shape));
    regions(shape) * buckets::capacity(shape.geometry.region_capacity / sets).min(most)
}

/// The words of the map, and those that the threads work in during either pass.
pub(super) fn words(shape: &Shape, threads: usize) -> [usize; 2] {
    let (regions, sets) = (regions(shape), exchange::sets(threads));
    let lists = sets * set_entries(shape, sets) + threads * relay::entries(shape);
    let sieves = threads * SmallSieve::space(&shape.geometry);
    [regions * (shape.geometry.region / 32), lists.max(sieves)]
}

/// The most memory that a window takes, besides its tallies.
pub(super) fn memory(shape: &Shape, threads: usize) -> u64 {
    let workspace = 4 * words(shape, threads).iter().sum::<usize>();
    let lists = exchange::sets(threads) * regions(shape) * buckets::LIST_MEMORY;
    let each = stream_memory(shape.cut) + Scratch::MEMORY + shape.geometry.segment as u64;
    let primes = SmallPrimes::memory(shape) + walked::memory(&shape.geometry, threads);
    (workspace + lists) as u64 + primes + threads as u64 * each
}

pub(super) struct Passes<'a> {
    shape: &'a Shape,
    kernel: CheckedKernel,
    /// For the root stream. Only tests set it apart, to spare the scalar kernel minutes.
    pub(super) root_kernel: CheckedKernel,
    threads: Threads<'a>,
    tallies: Tallies<Sums>,
}

impl<'a> Passes<'a> {
    pub(super) fn new(
        shape: &'a Shape,
        step: u64,
        kernel: CheckedKernel,
        threads: Threads<'a>,
    ) -> Result<Self, Error> {
        if shape.len() > WIDEST {
            return Err(Error::Invalid(format!(
                "a window holds at most {WIDEST} numbers"
            )));
        }
        Ok(Self {
            shape,
            kernel,
            root_kernel: kernel,
            threads,
            tallies: Tallies::new(&(shape.first..=shape.last), step)?,
        })
    }

    /// Does both passes, after the slice of the primes from the shape's cut to the window's own.
    pub(super) fn tally(
        self,
        rest: Option<&Tail>,
        workspace: &mut Workspace,
        deliver: Deliver,
    ) -> Result<(), Error> {
        // The memory comes before any work is reported, so that it spoils no pace.
        let (map, space) = self.prepare(workspace, 1)?;
        if let Some(rest) = rest {
            let tallies = rest.tally_on(self.tallies.step, self.kernel, self.threads)?;
            for (sums, tally) in self.tallies.counts.iter().zip(tallies) {
                sums.halves.store(2 * tally.reducible, Relaxed);
                sums.primes.store(tally.primes, Relaxed);
            }
        }
        let primes = self.mark([map, &mut []], space)?;
        self.judge(map, space, &primes, &|_, _, _| (), deliver)
    }

    /// So many maps for [`mark`](Self::mark), and the space to work in.
    pub(super) fn prepare<'r>(
        &self,
        workspace: &'r mut Workspace,
        maps: usize,
    ) -> Result<(&'r mut [u32], &'r mut [u32]), Error> {
        let [map, space] = words(self.shape, self.threads.count());
        let (words, is_new) = workspace.take(maps * map + space)?;
        // All of a new workspace is touched here. Later that would spoil the pace, or take seconds with no report.
        let start = if self.walked(maps).is_some() { map } else { 0 };
        self.clear(if is_new {
            words
        } else {
            &mut words[start..maps * map]
        })?;
        Ok(words.split_at_mut(maps * map))
    }

    /// The primes that walk, if any. They cannot note a second hit in a second map, and the blocks that
    /// they are counted in must be long.
    fn walked(&self, maps: usize) -> Option<Shape> {
        let part = self.shape.walked();
        let is_coarse = self.tallies.step >= part.geometry.region as u64;
        (maps == 1 && is_coarse && part.bound < part.cut).then_some(part)
    }

    fn clear(&self, words: &mut [u32]) -> Result<(), Error> {
        let parts = words.chunks_mut(CLEARED_AT_ONCE);
        self.threads.each(parts, |part, progress| {
            part.fill(0);
            Ok(progress.advance(0.0)?)
        })
    }

    /// The first pass. `again` is empty, or gets a bit for each n with more than one hit.
    pub(super) fn mark(
        &self,
        [words, again]: [&mut [u32]; 2],
        space: &mut [u32],
    ) -> Result<SmallPrimes, Error> {
        let mut listed = *self.shape;
        if let Some(part) = self.walked(1 + usize::from(!again.is_empty())) {
            let kernels = [self.kernel, self.root_kernel];
            walked::fill(&part, words, kernels, self.threads, &self.tallies)?;
            listed = listed.above(part.cut);
        }
        let (small, mut parts) = (OnceLock::new(), listed.parts().peekable());
        while let Some(part) = parts.next() {
            let start = (part.first - self.shape.first) as usize / 32;
            let words_of_part = start..start + regions(&part) * part.geometry.region / 32;
            let again = again.get_mut(words_of_part.clone()).unwrap_or_default();
            let small = parts.peek().is_none().then_some(&small);
            self.mark_part(&part, [&mut words[words_of_part], again], space, small)?;
        }
        if fault::injected("flip") {
            words[0] ^= 1;
        }
        Ok(small.into_inner().expect("the last part filed them"))
    }

    /// One part of the first pass. One thread files the `small` primes, if asked, before it joins in.
    fn mark_part(
        &self,
        part: &Shape,
        maps: [&mut [u32]; 2],
        space: &mut [u32],
        small: Option<&OnceLock<SmallPrimes>>,
    ) -> Result<(), Error> {
        let (kernel, threads) = (self.kernel, self.threads.count());
        let (regions, sets) = (regions(part), exchange::sets(threads));
        // A pane has all the window's entries for its few lists.
        let entries = set_entries(self.shape, sets);
        let capacity = buckets::capacity_within(entries / regions);
        let (lists, relays) = space.split_at_mut(sets * entries);
        let relays = Mutex::new(relays);
        let sets = lists.chunks_mut(entries);
        let sets = sets.map(|entries| Buckets::new(&mut entries[..regions * capacity], capacity));
        let map = Map::new(part, kernel, threads, maps, &self.tallies);
        let exchange = Exchange::new(sets.collect(), regions, map.parts());
        let primes = part.bound + 1..=part.cut;
        let stream = Stream::new(part.f.poly, primes, threads, self.root_kernel);
        let begun = AtomicBool::new(false);
        self.threads.run(|progress| {
            let is_first = !begun.swap(true, Relaxed);
            if is_first && let Some(small) = small {
                let _ = small.set(SmallPrimes::new(self.shape, self.root_kernel, progress)?);
            }
            let space = lock(&relays).split_off_mut(..relay::entries(part));
            let space = space.expect("there is some for each thread");
            let share = (&stream, is_first);
            mark_share(part, kernel, share, &exchange, &map, space, progress)
        })
    }

    /// The second pass.
    pub(super) fn judge(
        &self,
        words: &[u32],
        space: &mut [u32],
        primes: &SmallPrimes,
        note: Note,
        deliver: Deliver,
    ) -> Result<(), Error> {
        let (shape, kernel, tallies) = (self.shape, self.kernel, &self.tallies);
        let (geometry, threads) = (shape.geometry, self.threads.count() as u64);
        let spans = shape.len() / geometry.span as u64 / (32 * threads);
        let piece = spans.clamp(1, LONGEST_PIECE) * geometry.span as u64;
        let seconds_per_n = cost::small_sum(shape.bound as f64);
        let next = AtomicU64::new(shape.first);
        let front = Mutex::new(Front::new(shape.first, deliver));
        let spaces = Mutex::new(space.chunks_exact_mut(SmallSieve::space(&geometry)));
        self.threads.run(|progress| {
            let space = lock(&spaces).next().expect("there is one for each thread");
            let mut sieve = SmallSieve::new(primes, geometry, kernel, space);
            while let start = next.fetch_add(piece, Relaxed)
                && start <= shape.last
            {
                let end = (start + piece).min(shape.last + 1);
                sieve.run(start..end, |first, sums| {
                    if fault::injected("sum") {
                        sums.iter_mut().for_each(|sum| *sum -= *sum / 4);
                    }
                    let marks = &words[((first - shape.first) / 32) as usize..];
                    verdict::judge(shape, first, sums, marks, kernel, tallies)?;
                    note(first, sums, marks);
                    Ok(progress.advance(sums.len() as f64 * seconds_per_n)?)
                })?;
                lock(&front).advance((start, end), shape, tallies)?;
            }
            Ok(())
        })
    }
}

/// One thread's part in the first pass. The first also takes the primes that the stream lacks.
fn mark_share<'a>(
    shape: &Shape,
    kernel: CheckedKernel,
    (stream, is_first): (&Stream, bool),
    exchange: &Exchange<'a>,
    map: &Map,
    relay_space: &mut [u32],
    progress: Progress,
) -> Result<(), Error> {
    /// Lets the other threads go if this one fails, even by a panic.
    struct Guard<'s, 'a>(&'s Exchange<'a>);
    impl Drop for Guard<'_, '_> {
        fn drop(&mut self) {
            self.0.abandon();
        }
    }
    let (guard, flip) = (Guard(exchange), cost::flip(shape.is_pane()));
    let apply = |part, sets: &[Buckets]| match progress.advance(0.0) {
        Ok(()) => _ = progress.advance(map.apply(part, sets) as f64 * flip),
        Err(_) => exchange.abandon(),
    };
    let mut buckets = exchange.join(&mut { apply });
    let mut lister = Lister {
        shape,
        buckets: &mut buckets,
        overflow: &mut |set, _| exchange.trade(set, &mut { apply }),
        relay: Relay::new(shape, kernel, relay_space),
        scratch: &mut Scratch::new(),
    };
    if is_first {
        lister.add_special();
    }
    let roots = cost::root_factor(shape.f.poly);
    let (first, len) = (shape.first as f64, shape.len() as f64);
    stream.read(&mut |batch| {
        lister.add(batch, kernel);
        let seconds = cost::large_prime(roots, batch.primes[batch.len / 2], first, len);
        Ok(progress.advance(batch.len as f64 * seconds)?)
    })?;
    lister.finish(kernel);
    exchange.leave(buckets, &mut { apply });
    progress.advance(0.0)?;
    std::mem::forget(guard);
    Ok(())
}
