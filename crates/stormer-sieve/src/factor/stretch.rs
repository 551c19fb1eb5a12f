//! A stretch: one streaming of the large primes, and the n that it serves.

use std::iter::successors;
use std::ops::RangeInclusive;

use stormer_integer::Quadratic;

use super::SMALL_BOUND;
use super::prices::{self, KEPT_BOUND, Testing};
use super::single::full_bound;
use crate::Window;

/// An interval of a sieve of bits has about so many hits over ln p, or more: enough to repay its start.
const AMPLE_HITS: f64 = 1e8;

/// What a stretch does with the hits of its primes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    /// Divides the values by them, and splits what is left.
    Division,
    /// Sums their logarithms, as a count does. The bound is 2n. It is for n²+1 alone.
    Window,
    /// Sets a bit, and tests the survivors.
    Survivors(Testing),
}

/// Consecutive n that share one streaming of the primes up to `bound`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub(super) poly: Quadratic,
    pub(super) method: Method,
    pub(super) first: u64,
    pub(super) length: u64,
    pub(super) bound: u64,
    /// A power of two.
    pub(super) chunk_length: u64,
}

impl Stretch {
    /// One by division, over a range that is not empty.
    pub(super) fn new(poly: Quadratic, range: RangeInclusive<u64>, bound: u64, chunk: u64) -> Self {
        Self {
            poly,
            method: Method::Division,
            first: *range.start(),
            length: range.end() - range.start() + 1,
            bound,
            chunk_length: chunk,
        }
    }

    pub(super) fn last(&self) -> u64 {
        self.first + (self.length - 1)
    }

    pub(super) fn full_bound(&self) -> u64 {
        full_bound(self.poly, &(self.first..=self.last()))
    }

    /// The window of a stretch by that method, if a window can take its range.
    pub(super) fn window(&self) -> Option<Window> {
        let window = || Window::for_verdicts(self.first..=self.last(), self.bound).ok();
        (self.method == Method::Window).then(window)?
    }

    /// The nanoseconds per n that its primes take, as far as `bound`.
    fn streaming(&self, bound: u64) -> f64 {
        let length = self.length as f64;
        match (self.window(), self.method) {
            (Some(window), _) => (prices::STREAM_START + 1e9 * window.seconds()) / length,
            (_, Method::Survivors(testing)) => {
                prices::per_stretch(bound) / length + testing.hits(bound, self.length)
            }
            _ => prices::per_stretch(bound) / length,
        }
    }

    /// The nanoseconds per n before the first chunk, and in the chunks.
    pub(super) fn prices(&self) -> [f64; 2] {
        let per_n = match self.method {
            Method::Division => prices::per_n(self.full_bound(), self.bound),
            Method::Window => prices::PER_LISTED_N,
            Method::Survivors(testing) => testing.per_n(self.full_bound(), self.bound),
        };
        [self.streaming(self.bound), per_n]
    }

    pub(super) fn nanoseconds_per_n(&self) -> f64 {
        self.prices().iter().sum()
    }

    /// The share of its time that its primes take as far as `bound`. The chunks come after the last.
    pub(super) fn share_to(&self, bound: u64) -> f64 {
        self.streaming(bound) / self.nanoseconds_per_n()
    }

    /// The share of its time that one of its [`intervals`](Self::intervals) takes.
    pub(super) fn share_of(&self, primes: &RangeInclusive<u64>) -> f64 {
        self.share_to(*primes.end()) - self.share_to(primes.start() - 1)
    }

    /// The large primes, in intervals for one thread each. The low ones are narrow, as they hit most. For a sieve of
    /// bits they wait for memory and the high ones for their roots, so the two are mixed, which also keeps the pace even.
    pub(super) fn intervals(&self) -> impl Iterator<Item = RangeInclusive<u64>> + use<> {
        let (bound, widest) = (self.bound, (self.bound >> 9).max(1 << 26));
        let is_mixed = matches!(self.method, Method::Survivors(_));
        let (sieved, growth) = match is_mixed {
            true => (KEPT_BOUND, AMPLE_HITS / self.length as f64 + 1.0 / 64.0),
            false => (SMALL_BOUND, 7.0),
        };
        let width = move |low: u64| widest.min((growth * low as f64) as u64);
        let after = move |low: u64| (low < bound).then(|| low + 1..=bound.min(low + width(low)));
        let mut all =
            Vec::from_iter((0u32..).zip(successors(after(sieved), |last| after(*last.end()))));
        if is_mixed {
            all.sort_by_key(|(index, _)| index.reverse_bits());
        }
        all.into_iter().map(|(_, primes)| primes)
    }

    /// The n of each chunk, with its index.
    pub(super) fn chunks(&self) -> impl Iterator<Item = (usize, RangeInclusive<u64>)> + use<> {
        let (last, length) = (self.last(), self.chunk_length);
        let firsts = (self.first..=last).step_by(length as usize);
        let ranges = firsts.map(move |first| first..=last.min(first + length - 1));
        ranges.enumerate()
    }
}
