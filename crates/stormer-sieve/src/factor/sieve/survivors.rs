//! The n for which |f(n)| is prime, by a plain sieve of bits.
//!
//! A stretch keeps a bit for each n whose value is odd, which a hit clears. An n that survives the
//! primes up to √|f(n)| gives a prime. If the bound is lower, the survivors are tested.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use stormer_integer::{Progress, Quadratic, Splitter, is_prime, magnitudes};

use super::cofactors::{self, Wanted};
use super::hits::Round;
use super::small::SmallPrime;
use crate::factor::SMALL_BOUND;
use crate::factor::stretch::Stretch;
use crate::factor::verdicts::{Verdicts, ones};
use crate::kernel::CheckedKernel;
use crate::mapping::shared;
use crate::roots::Stream;
use crate::{Error, Room};

/// The words that the small primes sieve at a time: 32 KiB, a level 1 cache.
const STRIP: usize = 1 << 12;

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
    words: &'a [AtomicU64],
}

impl<'a> Survivors<'a> {
    /// The memory that a stretch takes.
    pub(crate) fn bytes(stretch: &Stretch) -> u64 {
        stretch.length.div_ceil(64 * odd_values(stretch).1) * 8
    }

    pub(crate) fn new(stretch: Stretch, room: &'a mut Room) -> Result<Self, Error> {
        let words = room.words(Self::bytes(&stretch) as usize / 8)?;
        let (first, step) = odd_values(&stretch);
        Ok(Self {
            poly: stretch.poly,
            first,
            step,
            bound: stretch.bound.max(SMALL_BOUND),
            words: shared(words),
        })
    }

    pub(crate) fn strips(&self) -> usize {
        self.words.len().div_ceil(STRIP)
    }

    /// Fills a strip with what the small primes leave.
    pub(crate) fn start(&self, strip: usize, small: &[SmallPrime]) {
        let words = self.words.chunks(STRIP).nth(strip).unwrap_or_default();
        let first = self.first + self.step * (64 * STRIP * strip) as u64;
        let is_odd = self.poly.value(self.first) % 2 != 0;
        let mut bits = vec![u64::MAX * u64::from(is_odd); words.len()];
        for small in small.iter().take_while(|s| s.prime.get() <= self.bound) {
            let prime = small.prime.get();
            for mut at in small.first_steps(first, self.step) {
                while let Some(word) = bits.get_mut((at / 64) as usize) {
                    *word &= !(1 << (at % 64));
                    at += prime;
                }
            }
        }
        for (word, bits) in words.iter().zip(bits) {
            word.store(bits, Relaxed);
        }
    }

    /// Clears the hits of larger `primes`, once every strip is started.
    pub(crate) fn sieve(
        &self,
        primes: RangeInclusive<u64>,
        kernel: CheckedKernel,
        progress: Progress,
    ) -> Result<(), Error> {
        let (words, length) = (self.words, 64 * self.words.len() as u64);
        let range = (self.first, self.step, length);
        let stream = Stream::new(self.poly, primes, 1, kernel);
        Round::new(self.poly, kernel).for_each(&stream, range, progress, |round| {
            for (_, at) in round.hits() {
                let (word, bit) = (&words[(at / 64) as usize], 1 << (at % 64));
                // Nine in ten are clear already, and need no lock on their cache line.
                if word.load(Relaxed) & bit != 0 {
                    word.fetch_and(!bit, Relaxed);
                }
            }
        })
    }

    /// The verdicts on a part of the stretch, once every prime is sieved.
    pub(crate) fn judge(
        &self,
        range: RangeInclusive<u64>,
        splitter: Splitter,
        progress: Progress,
    ) -> Result<Verdicts, Error> {
        let (first, last) = (*range.start(), *range.end());
        let mut verdicts = Verdicts::none(range.clone());
        let word_of = |n: u64| n.saturating_sub(self.first) / (64 * self.step);
        let alive = (word_of(first)..=word_of(last)).flat_map(|word| {
            let bits = ones(self.words[word as usize].load(Relaxed));
            bits.map(move |bit| self.first + self.step * (64 * word + bit))
        });
        let size = |n| self.poly.value(n).unsigned_abs();
        let alive = alive.filter(|n| range.contains(n)).map(|n| Wanted {
            offset: (n - first) as usize,
            cofactor: size(n),
            least: size(n).max(2),
        });
        cofactors::split(alive, self.bound, splitter, progress, |offset, _| {
            verdicts.or(offset, true)
        })?;
        // A value up to the bound may be a prime that has hit itself.
        if *magnitudes(self.poly, &range).start() <= self.bound.into() {
            for n in range.clone().filter(|&n| size(n) <= self.bound.into()) {
                verdicts.or((n - first) as usize, is_prime(size(n)));
            }
        }
        Ok(verdicts)
    }
}
