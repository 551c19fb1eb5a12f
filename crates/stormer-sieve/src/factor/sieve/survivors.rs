//! The n for which |f(n)| is prime, by a plain sieve of bits.
//!
//! A stretch keeps a bit for each n whose value is odd, which a hit sets. An n that survives the
//! primes up to √|f(n)| gives a prime. If the bound is lower, the survivors are tested.

use std::hint::select_unpredictable;
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use stormer_integer::{Progress, Quadratic, Splitter, is_prime, magnitudes};

use super::cofactors::least_composite;
use super::hits::Round;
use super::small::{SmallPrime, classes};
use crate::buckets::{self, Buckets};
use crate::cost::primes_below;
use crate::factor::SMALL_BOUND;
use crate::factor::prices::KEPT_BOUND;
use crate::factor::stretch::Stretch;
use crate::factor::verdicts::{Verdicts, listed};
use crate::kernel::{CheckedKernel, dispatch, prefetch};
use crate::mapping::{shared, touch};
use crate::patterns::{CHUNK, Patterns};
use crate::roots::Stream;
use crate::threads::Threads;
use crate::{Error, Workspace, lock};

/// The bytes that the small primes sieve at a time, and the other kept ones: a level 1 cache, and
/// a part of a level 2 cache.
const STRIP: usize = 1 << 15;
const SEGMENT: usize = 1 << 18;

/// Up to here a pattern is cheaper than the hits of its prime, with 256-bit vectors too.
const PATTERN_BOUND: u64 = 640;

/// A thread's hits wait in a list for each region of 2²⁸ bits. So many of them share each page that
/// finding the pages costs little: in a stretch of 12 GB, a hit takes 8 ns in place of 20.
const REGION: u32 = 28;
const WAITING: usize = 1 << 14;

/// Their words are asked for so far ahead, and so many are read before any is changed.
const AHEAD: usize = 64;
const READ: usize = 1024;

/// The first n with an odd value, and the step to the next. If there is none, any will do.
fn odd_values(stretch: &Stretch) -> (u64, u64) {
    match [0, 1].map(|i| stretch.poly.value(stretch.first + i) % 2 != 0) {
        [true, true] => (stretch.first, 1),
        [first_is_odd, _] => (stretch.first + u64::from(!first_is_odd), 2),
    }
}

/// The bits of one stretch.
pub(crate) struct Survivors<'a> {
    poly: Quadratic,
    /// Bit i stands for n = `first` + `step`·i.
    first: u64,
    step: u64,
    /// The primes up to here are sieved.
    bound: u64,
    patterns: Patterns,
    /// Each class of hits of the other primes up to [`KEPT_BOUND`], as a prime and its first bit.
    classes: Vec<(u64, u64)>,
    kernel: CheckedKernel,
    words: &'a [AtomicU64],
    /// Space for lists of hits, which no thread is using.
    idle: Mutex<Vec<Vec<u32>>>,
}

impl<'a> Survivors<'a> {
    fn words(stretch: &Stretch) -> u64 {
        stretch.length.div_ceil(64 * odd_values(stretch).1)
    }

    /// The entries of one thread's lists, for so many words.
    fn entries(words: u64) -> usize {
        (64 * words).div_ceil(1 << REGION) as usize * buckets::capacity(WAITING)
    }

    /// The memory that a stretch takes. Its classes may be held twice as their list grows.
    pub(crate) fn bytes(stretch: &Stretch, threads: usize) -> u64 {
        let classes = 64 * primes_below(stretch.bound.min(KEPT_BOUND) as f64) as u64;
        let listing = threads * usize::from(stretch.bound > KEPT_BOUND);
        let words = Self::words(stretch);
        8 * words + classes + (4 * listing * Self::entries(words)) as u64
    }

    pub(crate) fn new(
        stretch: Stretch,
        small: &[SmallPrime],
        kernel: CheckedKernel,
        workspace: &'a mut Workspace,
    ) -> Result<Self, Error> {
        let (words, (first, step)) = (Self::words(&stretch), odd_values(&stretch));
        let (poly, bound) = (stretch.poly, stretch.bound.max(SMALL_BOUND));
        let mut classes = classes(poly, small, [bound, KEPT_BOUND], (first, step), kernel)?;
        // A short stretch would not repay the making of patterns.
        let patterned = classes.partition_point(|class| class.0 <= PATTERN_BOUND.min(words / 16));
        let pattern = |classes: &[(u64, u64)]| {
            let mut bytes = vec![0; classes[0].0 as usize];
            strike(&mut bytes, 0, classes);
            bytes
        };
        let patterns = classes[..patterned]
            .chunk_by(|a, b| a.0 == b.0)
            .map(pattern);
        let patterns = Patterns::new(patterns, |a, b| a | b);
        classes.drain(..patterned);
        let words = shared(workspace.words(words as usize)?);
        Ok(Self {
            poly,
            first,
            step,
            bound,
            patterns,
            classes,
            kernel,
            words,
            idle: Mutex::default(),
        })
    }

    pub(crate) fn touch(&self, threads: Threads) -> Result<(), Error> {
        touch(self.words, threads)
    }

    pub(crate) fn segments(&self) -> usize {
        self.words.len().div_ceil(SEGMENT / 8)
    }

    /// Fills a segment with the hits of the kept primes.
    pub(crate) fn start(&self, segment: usize) {
        let words = self
            .words
            .chunks(SEGMENT / 8)
            .nth(segment)
            .unwrap_or_default();
        let (start, mut bytes) = (
            segment * SEGMENT,
            vec![0; (8 * words.len()).next_multiple_of(CHUNK)],
        );
        let small = self.classes.partition_point(|class| class.0 <= SMALL_BOUND);
        let mut patterns = self.patterns.reader(|_| start as u64);
        dispatch!(self.kernel, {
            for (index, strip) in bytes.chunks_mut(STRIP).enumerate() {
                patterns.fill(strip, |a, b| a | b);
                strike(strip, start + index * STRIP, &self.classes[..small]);
            }
            strike(&mut bytes, start, &self.classes[small..]);
        });
        let even = u64::MAX * u64::from(self.poly.value(self.first) % 2 == 0);
        for (word, bytes) in words.iter().zip(bytes.as_chunks().0) {
            word.store(u64::from_le_bytes(*bytes) | even, Relaxed);
        }
    }

    /// Adds the hits of larger `primes`, once every segment is started.
    pub(crate) fn sieve(
        &self,
        primes: RangeInclusive<u64>,
        progress: Progress,
    ) -> Result<(), Error> {
        let (kernel, words, length) = (self.kernel, self.words, 64 * self.words.len() as u64);
        let range = (self.first, self.step, length);
        let stream = Stream::new(self.poly, primes, 1, kernel);
        let entries = Self::entries(words.len() as u64);
        let mut space = lock(&self.idle).pop().unwrap_or_else(|| vec![0; entries]);
        let mut lists = Buckets::new(&mut space, buckets::capacity(WAITING));
        let apply = &mut |lists: &mut Buckets, region: usize| {
            set(&words[region << (REGION - 6)..], lists.get(region));
            lists.clear(region..region + 1);
        };
        Round::new(self.poly, kernel).for_each(&stream, range, progress, |round| {
            let hits: &[u64] = bytemuck::cast_slice(&round.offsets[..round.len]);
            lists.scatter(hits, REGION, apply);
        })?;
        (0..length.div_ceil(1 << REGION)).for_each(|region| apply(&mut lists, region as usize));
        lock(&self.idle).push(space);
        Ok(())
    }

    /// The verdicts on a part of the stretch, once every prime is sieved.
    pub(crate) fn judge(&self, range: RangeInclusive<u64>, splitter: Splitter) -> Verdicts {
        let (first, mut verdicts) = (*range.start(), Verdicts::none(range.clone()));
        for n in self.primes(range, splitter) {
            verdicts.or((n - first) as usize, true);
        }
        verdicts
    }

    /// The n of such a part that give a prime, ascending.
    pub(crate) fn primes(&self, range: RangeInclusive<u64>, splitter: Splitter) -> Vec<u64> {
        let (first, last) = (*range.start(), *range.end());
        let word_of = |n: u64| n.saturating_sub(self.first) / (64 * self.step);
        let words = &self.words[word_of(first) as usize..=word_of(last) as usize];
        let (words, start) = (
            words.iter().map(|word| !word.load(Relaxed)),
            self.first + 64 * self.step * word_of(first),
        );
        let mut alive = dispatch!(self.kernel, listed::<8>(words, start, self.step));
        alive.truncate(alive.partition_point(|&n| n <= last));
        alive.drain(..alive.partition_point(|&n| n < first));
        let sizes = magnitudes(self.poly, &range);
        // A value up to the bound may be 1, or a prime that has hit itself.
        let has_small = *sizes.start() <= self.bound.into();
        let size = |n| self.poly.value(n).unsigned_abs();
        if has_small {
            alive.retain(|&n| size(n) > self.bound.into());
        }
        if *sizes.end() >= least_composite(self.bound) {
            alive = splitter.prime_values(self.poly, &alive);
        }
        if has_small {
            alive.extend(range.filter(|&n| size(n) <= self.bound.into() && is_prime(size(n))));
            alive.sort_unstable();
        }
        alive
    }
}

/// Sets the bits of some `hits` in the region that the `words` begin with.
fn set(words: &[AtomicU64], hits: &[u32]) {
    let index = |hit: u32| (hit % (1 << REGION) / 64) as usize;
    let (mut fresh, mut ahead) = ([0; READ], hits.iter().skip(AHEAD));
    for hits in hits.chunks(READ) {
        // Most bits are set already, and need no lock on their cache line.
        let mut len = 0;
        for &hit in hits {
            if let Some(&later) = ahead.next() {
                prefetch(words.as_ptr().wrapping_add(index(later)));
            }
            fresh[len % READ] = hit;
            len += (!words[index(hit)].load(Relaxed) >> (hit % 64) & 1) as usize;
        }
        for &hit in &fresh[..len] {
            words[index(hit)].fetch_or(1 << (hit % 64), Relaxed);
        }
    }
}

/// Sets the bits that the ascending `classes` hit in `bytes`, which follow so many others.
#[inline(always)]
fn strike(bytes: &mut [u8], before: usize, classes: &[(u64, u64)]) {
    let (bits, last) = (8 * bytes.len() as u64, bytes.len() - 1);
    // Each class has so many hits, and perhaps one more. That is a toss-up, so no branch asks.
    let mut sure = classes.first().map_or(0, |class| bits / class.0);
    for &(prime, first) in classes {
        if sure * prime > bits {
            sure = bits / prime;
        }
        let ahead = first.wrapping_sub(8 * before as u64 % prime);
        let mut at = ahead.min(ahead.wrapping_add(prime));
        for _ in 0..sure {
            bytes[(at / 8) as usize] |= 1 << (at % 8);
            at += prime;
        }
        let byte = select_unpredictable(at < bits, at / 8, prime & last as u64);
        bytes[byte as usize] |= u8::from(at < bits) << (at % 8);
    }
}
