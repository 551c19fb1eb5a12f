//! The tail of the statistics: the values s·q·R whose primes q ≤ R both lie above the cut.
//!
//! A window has taken q·R for a prime. Each hit of q gives its cofactor s·R to the tail's divisions
//! and tests, as in a count. Where a prime R is left, the value is known in full.

use std::ops::RangeInclusive;

use stormer_integer::{Novelty, Progress, Quadratic, greatest, magnitudes};

use super::cofactors::{ROUNDED_BITS, divide_cofactors, floats, round_cofactors};
use super::divisors::Divisors;
use super::row::{Bounds, Row};
use super::tester::Tester;
use super::walk::{AtHit, Walk};
use crate::factor::Round;
use crate::kernel::{CheckedKernel, dispatch};
use crate::lanes::integer;
use crate::roots::{BATCH, Batch};
use crate::statistics::{self, Layout, Profile, Rows};
use crate::threads::Threads;
use crate::{Error, Kernel, cost, fault};

/// So many candidates wait for their tests at most. Each flush leaves a few lanes idle.
const MOST_PENDING: usize = 1 << 12;

/// The profile of an s below this is kept. No plan's cut allows a larger one.
const KNOWN: u64 = 1 << 17;

/// The corrections to the windows of a range for the values whose lesser prime above the cut lies
/// in an interval.
#[derive(Clone, Debug)]
pub struct PairTail(Walk);

impl PairTail {
    /// The slice of `range` for these `primes`.
    ///
    /// # Errors
    /// Unless they lie above the first of the range's [`cuts`](statistics::cuts).
    pub fn new(
        poly: Quadratic,
        range: RangeInclusive<u64>,
        primes: RangeInclusive<u64>,
    ) -> Result<Self, Error> {
        let top = statistics::check(poly, &range, primes.start().saturating_sub(1))?;
        Ok(Self(Walk::new(poly, range, primes, top)))
    }

    /// The rows of the blocks that meet the range, one after another. Progress is in estimated
    /// seconds.
    ///
    /// # Errors
    /// If the processor lacks `kernel`, a self-check fails, or it is stopped.
    pub fn tally(
        &self,
        layout: Layout,
        step: u64,
        kernel: Kernel,
        progress: Progress,
    ) -> Result<Vec<i64>, Error> {
        let (walk, kernel, divisors) = (&self.0, kernel.checked()?, &self.0.divisors());
        let begin = || {
            Ok(Pairs {
                tail: walk,
                kernel,
                divisors,
                novelty: Novelty::new(walk.poly),
                round: Some(Round::new(walk.poly, kernel)),
                rows: Rows::new(layout, &walk.range, step),
                row: Row::new(),
                tester: Tester::new(kernel),
                pending: Vec::new(),
                verdicts: vec![0; MOST_PENDING],
                known: vec![None; KNOWN.min(walk.trial_bound() + 1) as usize],
                failure: None,
            })
        };
        walk.run(
            (kernel, Threads::Alone(progress)),
            self.seconds_per_prime(),
            begin,
        )
    }

    /// The estimated CPU time, the same on every machine.
    pub fn seconds(&self) -> f64 {
        self.0.seconds(self.seconds_per_prime())
    }

    /// The most memory that it takes, besides its rows.
    pub fn memory(&self) -> u64 {
        self.0.memory() + 64 * MOST_PENDING as u64 + 8 * KNOWN.min(self.0.trial_bound())
    }

    /// The cost of one prime near q, with its hits. The roots of the values rise about evenly.
    fn seconds_per_prime(&self) -> impl Fn(f64) -> f64 {
        let sizes = magnitudes(self.0.poly, &self.0.range).into_inner();
        let (low, high) = (sizes.0.isqrt() as f64, sizes.1.isqrt() as f64 + 1.0);
        let length = (self.0.range.end() - self.0.range.start() + 1) as f64;
        let roots = cost::root_factor(self.0.poly);
        move |q| {
            let from = q.clamp(low, high);
            let at = |part: f64| cost::pair_hit((from + part * (high - from)) / q, q);
            let hits = 2.0 * length / q * (high - from) / (high - low);
            roots * cost::root(q) + cost::PLACING + hits * (at(0.21) + at(0.79)) / 2.0
        }
    }
}

/// q divides f(n), and small primes leave this much of the cofactor.
#[derive(Clone, Copy)]
struct Candidate {
    n: u64,
    q: u64,
    rest: u64,
}

struct Pairs<'a> {
    tail: &'a Walk,
    kernel: CheckedKernel,
    divisors: &'a Divisors,
    novelty: Novelty,
    /// Lent out while its hits are added.
    round: Option<Box<Round>>,
    rows: Rows,
    row: Row,
    tester: Tester,
    pending: Vec<Candidate>,
    /// The tester makes the slot of a pending candidate −1 if it is prime.
    verdicts: Vec<i64>,
    /// The profiles of the s that have been met, with all their primes taken as old.
    known: Vec<Option<Profile>>,
    failure: Option<String>,
}

impl AtHit for Pairs<'_> {
    fn add_one(&mut self, q: u64, n: u64) {
        let value = self.tail.poly.value(n).unsigned_abs();
        if let (_, Some(rest)) = self.divisors.larger_prime(value, q) {
            self.correct(Candidate { n, q, rest });
        }
    }

    fn add(&mut self, batch: &Batch) {
        let (mut round, start) = (
            self.round.take().expect("it is back"),
            self.start(batch.least()),
        );
        round.start(batch, (start, 1, self.tail.range.end() + 1 - start));
        // The cofactors of one round need much the same divisors.
        while round.len > 0 {
            if matches!(self.kernel, CheckedKernel::Scalar) {
                (round.hits()).for_each(|(q, offset)| self.add_one(q, start + offset));
            } else {
                let primes = round.primes[..round.len].chunks(BATCH);
                for (primes, offsets) in primes.zip(round.offsets.chunks(BATCH)) {
                    self.add_row(primes, &offsets[..primes.len()], start, batch.least());
                }
            }
            round.advance();
        }
        self.round = Some(round);
    }

    fn finish(mut self) -> Result<Vec<i64>, Error> {
        self.flush();
        self.rows.figures[0] += i64::from(fault::injected("tally"));
        (self.failure).map_or(Ok(self.rows.figures), |why| Err(Error::Check(why)))
    }
}

impl Pairs<'_> {
    /// An n before which every value of the range is below q² in size.
    fn start(&self, q: u64) -> u64 {
        let (first, last) = self.tail.range.clone().into_inner();
        let is_below =
            |n| *magnitudes(self.tail.poly, &(first..=n - 1)).end() < u128::from(q).pow(2);
        greatest(first, last, is_below)
    }

    /// Takes hits whose offsets are from `start`, and whose primes are from `least` on.
    fn add_row(&mut self, primes: &[i64], offsets: &[i64], start: u64, least: u64) {
        let (row, tail) = (&mut self.row, self.tail);
        let cofactors = &mut row.cofactors[..primes.len()];
        let largest = match tail.largest >> ROUNDED_BITS < least.into() {
            true => dispatch!(
                self.kernel,
                round_cofactors(tail.poly, start, primes, offsets, cofactors)
            ),
            false => dispatch!(
                self.kernel,
                divide_cofactors(tail.poly, start, primes, offsets, cofactors)
            ),
        };
        for (index, ((prime, slot), q)) in row
            .primes
            .iter_mut()
            .zip(&mut row.slots)
            .zip(primes)
            .enumerate()
        {
            // A row keeps what exceeds its prime, and R may be q.
            (*prime, *slot) = (q - 1, 2 * index as i64);
        }
        row.len = primes.len();
        let ratio = (largest / least).min(tail.trial_bound());
        let bounds = Bounds {
            ratio,
            largest,
            must_be_whole: false,
        };
        let (queue, divisors) = (self.tester.candidates(), self.divisors);
        let before = queue.len;
        dispatch!(self.kernel, simd => row.divide_out(simd, divisors, bounds, queue), ());
        let (slots, numbers) = (
            &mut queue.slots[before..queue.len],
            &queue.numbers[before..],
        );
        let candidates = slots
            .iter_mut()
            .zip(numbers)
            .zip(self.pending.len() as i64..);
        self.pending
            .extend(candidates.map(|((slot, &rest), place)| {
                let index = std::mem::replace(slot, place) as usize / 2;
                let (n, q, rest) = (
                    start + offsets[index] as u64,
                    primes[index] as u64,
                    rest as u64,
                );
                Candidate { n, q, rest }
            }));
        self.tester.test(largest, &mut self.verdicts);
        if self.pending.len() + BATCH > MOST_PENDING {
            self.flush();
        }
    }

    /// Finishes the tests, and corrects for each prime.
    fn flush(&mut self) {
        self.tester.finish(&mut self.verdicts);
        let mut primes = 0;
        for slot in 0..self.pending.len() {
            self.pending[primes] = self.pending[slot];
            primes += usize::from(std::mem::take(&mut self.verdicts[slot]) != 0);
        }
        if primes > 0 && fault::injected("pair") {
            self.pending[0].rest += 2;
        }
        for slot in 0..primes {
            self.correct(self.pending[slot]);
        }
        self.pending.clear();
    }

    /// The rest is a prime from q on. The least cut makes the two leave less than 2³² of f(n).
    #[inline(always)]
    fn correct(&mut self, Candidate { n, q, rest: larger }: Candidate) {
        let (poly, pair) = (self.tail.poly, u128::from(q) * u128::from(larger));
        let ([a, b, c], x) = (floats(poly), n as i64 as f64);
        let s = integer(((a * x + b) * x + c).abs() / (q as i64 as f64 * larger as i64 as f64));
        if u128::from(s).wrapping_mul(pair) != poly.value(n).unsigned_abs() {
            self.failure = Some(format!("{q} and {larger} do not divide {poly} at n = {n}"));
            return;
        }
        let small = match self.known.get_mut(s as usize).filter(|_| s < n) {
            Some(known) => *known.get_or_insert_with(|| profile(poly, n, s, self.divisors)),
            None => profile(poly, n, s, self.divisors),
        };
        let prime = |prime: u128, omega| {
            let is_new = self.novelty.is_new(n, prime);
            Profile::new(omega, 1, is_new, (prime | 1).ilog2() + 1)
        };
        let wrong = prime(pair, 1);
        let right = prime(q.into(), 1).and(prime(larger.into(), (q < larger).into()));
        let (layout, row) = (self.rows.layout, self.rows.of(n));
        layout.add(row, n, &[small.and(wrong)], -1);
        layout.add(row, n, &[small.and(right)], 1);
    }
}

/// The profile of a divisor s of f(n), which is within the bound of the `divisors`.
#[inline(never)]
fn profile(poly: Quadratic, n: u64, s: u64, divisors: &Divisors) -> Profile {
    let (mut primes, mut rest) = (
        vec![2; s.trailing_zeros() as usize],
        s >> s.trailing_zeros(),
    );
    for prime in divisors
        .primes(s.isqrt())
        .iter()
        .map(|divisor| divisor.prime as u64)
    {
        while rest.is_multiple_of(prime) {
            rest /= prime;
            primes.push(prime.into());
        }
    }
    primes.extend((rest > 1).then_some(u128::from(rest)));
    Profile::of(poly, n, &primes)
}
