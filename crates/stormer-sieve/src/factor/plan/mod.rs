//! Cutting a range into stretches, each with the method and the bound that make it cheapest.
//!
//! A higher bound leaves fewer cofactors to split, but its primes must be streamed once per
//! stretch, and its hits must fit in memory. The stretches cover the range exactly, in order.
//! Read [`budget`] first: it says how much memory there is for hits.

mod budget;

use std::iter::successors;
use std::ops::RangeInclusive;

use stormer_integer::{Quadratic, Splitter};

use super::prices::Testing;
use super::sieve::{HitLists, Survivors};
use super::single::full_bound;
use super::stretch::{Method, Stretch};
use super::{Kind, SMALL_BOUND, prices};
use crate::kernel::CheckedKernel;
use crate::window::VERDICT_LIMIT;
pub(super) use budget::{Budget, CHUNKS_PER_THREAD, HIGHEST_BOUND};

/// The n of a stretch, as a part of its bound: three n per prime for a division, and more where an n
/// costs less. This many outweigh any set-up. A longer stretch would take more memory and save next
/// to no time.
const BOUND_PER_LENGTH: u64 = 16;
const BOUND_PER_LENGTH_OF_BITS: u64 = 4;
const AMPLE_LENGTH: u64 = 1 << 21;
pub(super) const AMPLE_LENGTH_OF_SURVIVORS: u64 = 1 << 28;

/// A chunk takes about this many nanoseconds at most, so that output flows.
/// To give each thread some, it may be cut down to the least.
const CHUNK_TIME: f64 = 4e7;
const LEAST_CHUNK_TIME: f64 = 4e6;
/// Lanes run partly idle at the end of each chunk. Near 10^18 that costs a third more time with 64 n
/// to a chunk, and a twentieth with 256.
const CHUNK_TIME_IN_LANES: f64 = 1.6e8;

/// A chunk of bits holds so many times the n of a chunk of factors, as its lines are shorter.
const BITS_PER_LINE: u64 = 8;
/// Few n²+1 are prime, and their proofs sieve each chunk by the primes up to √n.
const BITS_PER_LINE_WITH_PROOFS: u64 = 256;

/// A gentle start opens with so many n, and each stretch is so many times longer than the last.
const OPENING_LENGTH: u64 = 256;
const GROWTH: u64 = 16;
/// It ends before a stretch that would waste this share of the time of the whole range.
const MOST_WASTE: f64 = 1.0 / 32.0;

/// The stretches of a range.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    poly: Quadratic,
    rest: RangeInclusive<u64>,
    budget: Budget,
    methods: Vec<Method>,
    /// The length of the next stretch of a gentle start.
    opening: Option<u64>,
    chunk_time: f64,
}

impl Plan {
    pub(super) fn new(poly: Quadratic, range: RangeInclusive<u64>, budget: Budget) -> Self {
        Self {
            poly,
            rest: range,
            budget,
            methods: vec![Method::Division],
            opening: None,
            chunk_time: CHUNK_TIME,
        }
    }

    /// Makes the chunks long enough to fill the lanes of a `kernel`.
    pub(super) fn on(mut self, kernel: CheckedKernel) -> Self {
        if !matches!(kernel, CheckedKernel::Scalar) {
            self.chunk_time = CHUNK_TIME_IN_LANES;
        }
        self
    }

    /// Starts with short stretches, whose low bounds give the first chunks at once.
    pub(super) fn starting_gently(mut self) -> Self {
        self.opening = Some(OPENING_LENGTH);
        self
    }

    /// Allows the methods that find only which n are of a `kind`.
    pub(super) fn listing(mut self, kind: Kind, splitter: Splitter) -> Self {
        if kind == Kind::Prime {
            self.methods = vec![Method::Survivors(
                Testing::new(self.poly, self.budget.threads).by(splitter),
            )];
        } else if self.poly == Quadratic::STORMER {
            self.methods.push(Method::Window);
        }
        self
    }

    /// A stretch for each doubling of n, over which the cost changes little, with the n that it stands
    /// for. An n past the limit is like those at the limit.
    pub(super) fn samples(mut self) -> impl Iterator<Item = (Stretch, f64)> {
        let (poly, (first, last)) = (self.poly, self.rest.clone().into_inner());
        // Below the root of the first value the cost hardly changes at all.
        let plateau = full_bound(poly, &(0..=0)).max(1 << 20);
        let top = move |first: u64| last.min(first.saturating_mul(2).max(plateau));
        let firsts = successors(Some(first), move |&first| top(first).checked_add(1));
        firsts
            .take_while(move |&first| first <= last)
            .filter_map(move |first| {
                self.rest = match top(first) <= poly.limit() {
                    true => first..=top(first),
                    false => first.min(poly.limit() / 2)..=poly.limit(),
                };
                Some((self.cheapest(u64::MAX)?, (top(first) - first) as f64 + 1.0))
            })
    }

    /// Roughly the CPU seconds that it takes.
    pub(super) fn seconds(self) -> f64 {
        let times = self
            .samples()
            .map(|(stretch, length)| stretch.nanoseconds_per_n() * length);
        1e-9 * times.fold(0.0, |sum, time| sum + time)
    }

    fn left(&self) -> u64 {
        (self.rest.end() - self.rest.start()).saturating_add(1)
    }

    /// The next stretch, if none is to be longer than `length`. They are made equal, since a short
    /// last one would pay as much for its primes.
    fn stretch(&self, method: Method, length: u64, bound: u64) -> Stretch {
        let first = *self.rest.start();
        let length = self.left().div_ceil(self.left().div_ceil(length));
        let last = first + (length - 1);
        let bound = bound.min(full_bound(self.poly, &(first..=last)));
        let (bound, longest) = match method {
            Method::Division => (bound, 1),
            Method::Survivors(_) if self.poly == Quadratic::STORMER => {
                (bound, BITS_PER_LINE_WITH_PROOFS)
            }
            Method::Survivors(_) => (bound, BITS_PER_LINE),
            Method::Window => (2 * last, BITS_PER_LINE),
        };
        let chunk = longest * self.budget.longest_chunk;
        let mut stretch = Stretch::new(self.poly, first..=last, bound, chunk);
        stretch.method = method;
        let per_n = stretch.prices()[1];
        let shared = per_n * length as f64 / (2 * self.budget.threads) as f64;
        let in_time = shared.clamp(LEAST_CHUNK_TIME, self.chunk_time) / per_n;
        stretch.chunk_length = 1 << (in_time as u64).clamp(1, stretch.chunk_length).ilog2();
        stretch
    }

    /// The bytes that a stretch needs, or `None` if its method cannot take it.
    fn bytes(&self, stretch: &Stretch) -> Option<u64> {
        let threads = self.budget.threads;
        let per_chunk = || HitLists::bytes_per_chunk(stretch, SMALL_BOUND, threads);
        match stretch.method {
            Method::Division => stretch
                .length
                .div_ceil(stretch.chunk_length)
                .checked_mul(per_chunk()),
            Method::Survivors(_) => Some(Survivors::bytes(stretch, threads)),
            Method::Window => Some(stretch.window()?.memory_of_verdicts(threads)),
        }
    }

    /// The longest useful stretch with this bound, if memory holds one.
    fn fitted(&self, method: Method, bound: u64, longest: u64) -> Option<Stretch> {
        let useful = match method {
            Method::Division => bound / BOUND_PER_LENGTH,
            Method::Window => bound / BOUND_PER_LENGTH_OF_BITS,
            Method::Survivors(_) => {
                (bound / BOUND_PER_LENGTH_OF_BITS).max(AMPLE_LENGTH_OF_SURVIVORS)
            }
        };
        let mut length = longest.min(useful.max(AMPLE_LENGTH));
        loop {
            let stretch = self.stretch(method, length, bound);
            let (bytes, room) = (self.bytes(&stretch)?, self.budget.hit_bytes);
            // With only small primes, one chunk needs next to nothing, and is always allowed.
            let is_least = stretch.length <= stretch.chunk_length;
            if bytes <= room || (is_least && bound == SMALL_BOUND) {
                return Some(stretch);
            } else if is_least {
                return None;
            }
            let share = (room as f64 / bytes as f64).min(0.9);
            length = stretch
                .chunk_length
                .max((share * stretch.length as f64) as u64);
        }
    }

    /// The cheapest stretch of at most `longest` n.
    fn cheapest(&self, longest: u64) -> Option<Stretch> {
        let (first, full) = (*self.rest.start(), full_bound(self.poly, &self.rest));
        let is_low = |bound: u64| bound < full.min(HIGHEST_BOUND);
        let bounds = successors(Some(SMALL_BOUND), |&bound| {
            is_low(bound).then_some(2 * bound)
        });
        let (mut best, mut least) = (None, f64::INFINITY);
        let mut offer = |stretch: Option<Stretch>| {
            let price = stretch.map_or(f64::INFINITY, |stretch| stretch.nanoseconds_per_n());
            if price < least {
                (best, least) = (stretch, price);
            }
            least
        };
        for &method in &self.methods {
            if method != Method::Window {
                for bound in bounds.clone() {
                    let least = offer(self.fitted(method, bound, longest));
                    // With any higher bound, the primes alone would cost more.
                    if prices::per_stretch(bound) > least * longest.min(self.left()) as f64 {
                        break;
                    }
                }
            } else if first <= VERDICT_LIMIT {
                // A window ends within ten times its start.
                let longest = longest.min(9 * first).min(VERDICT_LIMIT + 1 - first);
                offer(self.fitted(method, 2 * first, longest));
            }
        }
        best
    }
}

impl Iterator for Plan {
    type Item = Stretch;

    fn next(&mut self) -> Option<Stretch> {
        if self.rest.is_empty() {
            return None;
        }
        let mut stretch = self.cheapest(u64::MAX)?;
        // A gentle start ends early rather than stream the primes again for a small remainder.
        let opening = self.opening.take();
        if let Some(length) = opening.filter(|&length| length < self.left() / 4) {
            let (gentle, steady) = (self.cheapest(length)?, stretch.nanoseconds_per_n());
            let waste = (gentle.nanoseconds_per_n() - steady) * gentle.length as f64;
            if length == OPENING_LENGTH || waste < MOST_WASTE * steady * self.left() as f64 {
                (stretch, self.opening) = (gentle, length.checked_mul(GROWTH));
            }
        }
        self.rest.nth((stretch.length - 1) as usize);
        Some(stretch)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan(range: RangeInclusive<u64>, memory: u64) -> Plan {
        let budget = Budget::new(2, memory, *range.end()).unwrap();
        Plan::new(Quadratic::STORMER, range, budget)
    }

    #[test]
    fn stretches_and_intervals_leave_no_gap_and_fit_in_memory() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let first = 1 + (rng.u64(..1 << 59) >> rng.u32(..59));
            let last = first + (rng.u64(..1 << 22) >> rng.u32(..23));
            let plan = plan(first..=last, 5 << rng.u32(20..40)).starting_gently();
            let (budget, mut next) = (plan.budget, first);
            for stretch in plan {
                assert_eq!(stretch.first, next);
                next += stretch.length;
                let sieved = stretch.intervals().fold(SMALL_BOUND, |done, interval| {
                    assert_eq!(*interval.start(), done + 1);
                    *interval.end()
                });
                assert_eq!(sieved, stretch.bound.max(SMALL_BOUND));
                let bytes = HitLists::bytes_per_chunk(&stretch, SMALL_BOUND, budget.threads);
                assert!(stretch.length.div_ceil(stretch.chunk_length) * bytes <= budget.hit_bytes);
                let chunked = stretch.chunks().fold(stretch.first, |next, (_, chunk)| {
                    assert_eq!(*chunk.start(), next);
                    chunk.end() + 1
                });
                assert_eq!(chunked, next);
            }
            assert_eq!(next, last + 1);
        }
    }

    #[test]
    fn a_long_list_opens_gently_and_goes_on_in_windows() {
        let splitter = Splitter::best(false);
        let list = |range, kind| {
            plan(range, 4 << 30)
                .starting_gently()
                .listing(kind, splitter)
        };
        for first in [1, 900_000_000, 99_000_000_000] {
            let range = first..=first + 1_000_000_000;
            let all: Vec<Stretch> = list(range.clone(), Kind::Stormer).collect();
            assert!(all[0].length <= OPENING_LENGTH);
            let divided = all
                .iter()
                .filter(|stretch| stretch.method != Method::Window);
            assert!(divided.map(|stretch| stretch.length).sum::<u64>() < 20_000_000);
            assert!(
                list(range, Kind::Prime)
                    .all(|stretch| matches!(stretch.method, Method::Survivors(_)))
            );
        }
        let far = 1_000_000_000_000;
        assert!(list(far..=far + 100_000, Kind::Stormer).all(|p| p.method == Method::Division));
    }

    /// Far out, a deep sieve would take gigabytes, and be several times as slow as the tests.
    #[test]
    fn a_long_list_of_primes_is_sieved_to_the_root_or_stays_in_the_caches() {
        let (splitter, euler) = (Splitter::best(false), Quadratic::new(1, 1, 41).unwrap());
        let first = |poly, first: u64| {
            let budget = Budget::new(2, 16 << 30, 2 * first).unwrap();
            let mut list =
                Plan::new(poly, first..=2 * first, budget).listing(Kind::Prime, splitter);
            list.next().unwrap()
        };
        let near = first(euler, 10_000_000_000);
        assert_eq!(near.bound, near.full_bound());
        let far = Survivors::bytes(&first(Quadratic::STORMER, 10_000_000_000_000), 2);
        let is_scalar = matches!(splitter.kernel, CheckedKernel::Scalar);
        assert!(far < 256 << 20 || is_scalar, "{far}");
    }

    #[test]
    fn the_small_n_of_a_large_constant_are_sieved_to_the_root_of_the_value() {
        let poly = Quadratic::new(1, 1, 3_399_714_628_553_118_047).unwrap();
        for stretch in Plan::new(poly, 1..=1_000_000_000, Budget::REFERENCE) {
            assert!(stretch.bound == stretch.full_bound() && stretch.bound > 1_800_000_000);
        }
    }

    #[test]
    fn long_ranges_are_sieved_to_n_and_short_ones_are_not() {
        for range in [1..=1_000_000_000, 99_000_000_000..=100_000_000_000] {
            assert!(plan(range, 4 << 30).all(|stretch| stretch.bound == stretch.last()));
        }
        let far = 1_000_000_000_000;
        assert!(plan(far..=far, 4 << 30).all(|stretch| stretch.bound == SMALL_BOUND));
        assert!(
            plan(far..=far + 1_000_000, 4 << 30)
                .all(|stretch| (1 << 28..far).contains(&stretch.bound))
        );
    }
}
