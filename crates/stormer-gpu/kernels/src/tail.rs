//! A slice of the tail, by the rule of `docs/method.md`.
//!
//! Each lane follows the hits of its prime q. It tallies a hit as if the cofactor held no prime above q,
//! and divides the small primes out. What is left above q waits for the test to base 2, and what passes
//! that for the Lucas test. A prime takes back its share of the tally.

use crate::primality::{passes_base_two, passes_lucas};
use crate::queue::Queue;
use crate::ring::{Montgomery, Ring, word_inverse};
use crate::roots::Zero;
use crate::rows::{Cell, Counter, Rows};
use crate::stream::Stream;
use crate::strides::first_hits;
use crate::thread::{Buffer, Kernel, Thread};
use core::marker::PhantomData;

/// An odd prime to divide by once. It stands for one of its powers.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct Trial {
    /// It maps the prime's multiples to their quotients, and other words above `largest_quotient`.
    word_inverse: u64,
    largest_quotient: u64,
}

impl Trial {
    /// So many are tried at a time.
    pub const GROUP: u32 = 4;

    /// Fills the last group, and divides nothing.
    pub const NONE: Self = Self {
        word_inverse: 1,
        largest_quotient: 0,
    };

    /// For that prime.
    #[inline]
    pub fn new(prime: u64) -> Self {
        Self {
            word_inverse: word_inverse(prime),
            largest_quotient: u64::MAX / prime,
        }
    }
}

/// A number that awaits its tests, in two words. The third has its row times 4, and bits for whether a prime
/// takes back a reducible n and a prime value.
type Waiting = [u32; 3];

fn number([low, high, _]: Waiting) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// Tallies the hits of a stream's primes, which are all above the least cut.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Tail<R> {
    /// The primes.
    pub stream: Stream,
    /// The first n.
    pub first: u64,
    /// The number of n.
    pub width: u64,
    /// The powers of the odd primes that can divide a value, ascending, as far as f/q². Each prime is below each q.
    pub trials: Buffer<Trial>,
    /// The first power of each group of them, and then `u32::MAX`.
    pub groups: Buffer<u32>,
    /// The powers up to this are always tried, since that is cheaper than a test.
    pub always_tried: u32,
    /// The arithmetic.
    pub ring: PhantomData<R>,
}

impl<R: Ring> Tail<R> {
    /// The shared words that it takes before the stream's.
    pub const fn shared_words(threads: u32) -> u32 {
        Rows::SHARED_WORDS + 2 * Queue::<3>::words(threads)
    }

    /// The cofactor without its powers of primes up to cofactor/q. If it has a prime above q, just that is left.
    fn divide(self, cofactor: u64, q: u64) -> u64 {
        // The least cut keeps the quotient below 2^31.5. The margin is far wider than the four roundings.
        let bound = ((cofactor as f32 / q as f32 * 1.001) as u32).max(self.always_tried);
        let (mut rest, mut group) = (cofactor >> cofactor.trailing_zeros(), 0u32);
        while self.groups.get(group) <= bound {
            let trials = (self.trials).slice((Trial::GROUP * group).into(), Trial::GROUP.into());
            for i in 0..Trial::GROUP {
                let trial = trials.get(i);
                let quotient = rest.wrapping_mul(trial.word_inverse);
                let divides = quotient <= trial.largest_quotient;
                rest = if divides { quotient } else { rest };
            }
            group += 1;
        }
        rest
    }

    /// Tallies a hit of q, whose `inverse` modulo 2⁶⁴ gives the cofactor: the least cut keeps that below 2⁶³.
    fn hit(
        self,
        t: impl Thread,
        counter: &Counter,
        (q, inverse): (u64, u64),
        offset: u64,
    ) -> Option<Waiting> {
        let (poly, n) = (self.stream.poly, self.first + offset);
        let cofactor = poly.low_word(n as i64).wrapping_mul(inverse);
        let (row, is_old) = (self.stream.rows.row(offset), poly.is_old(q, n));
        counter.add_to_row(t, row, [2 * i32::from(is_old), -i32::from(cofactor == q)]);
        if cofactor <= q {
            return None;
        }
        let rest = self.divide(cofactor, q);
        // An old q does not count beside a larger prime. A new one takes back what an old one has counted.
        let shares = u32::from(is_old || poly.is_old(rest, n)) << 1 | u32::from(rest == cofactor);
        (rest > q && shares != 0).then_some([rest as u32, (rest >> 32) as u32, row << 2 | shares])
    }

    /// Takes a number for each lane, and says whether they all fit this kernel's own arithmetic.
    fn take(t: impl Thread, queue: &mut Queue<3>) -> (Option<Waiting>, bool) {
        let taken = queue.pop(t);
        let is_wide = taken.is_some_and(|waiting| number(waiting) > R::LARGEST_TESTED);
        (taken, R::IS_FLOAT && t.ballot(is_wide) == 0)
    }
}

impl<R: Ring> Kernel for Tail<R> {
    const NAME: &str = if R::IS_FLOAT { "tail_f64" } else { "tail_u64" };

    fn run(self, t: impl Thread) {
        let (stream, threads) = (self.stream, t.in_block().1);
        let (start, counter) = (Rows::SHARED_WORDS, Counter::new(t, stream.rows, 0));
        let mut untested = Queue::new(t, start);
        let mut probable = Queue::new(t, start + Queue::<3>::words(threads));
        let first_m = stream.poly.m(self.first);
        let shared = Self::shared_words(threads);
        stream.run(t, shared, |zero: Option<Zero<R>>, is_last| {
            let (q, [a, b]) = zero.map_or((1, [self.width; 2]), |zero| {
                let behind = zero.ring.remainder(first_m);
                (zero.prime, first_hits(behind, zero.t, zero.prime))
            });
            let (prime, mut next, mut later) = ((q, word_inverse(q)), a.min(b), a.max(b));
            while let is_done = t.ballot(next < self.width) == 0
                && (!is_done || (is_last && !(untested.is_empty() && probable.is_empty())))
            {
                let hit = (next < self.width).then(|| self.hit(t, &counter, prime, next));
                untested.push(t, hit.flatten());
                (next, later) = (later, next + q);
                if untested.is_ready() || is_done {
                    let (taken, fits) = Self::take(t, &mut untested);
                    let passes = |&waiting: &Waiting| match fits {
                        true => passes_base_two::<R>(number(waiting)),
                        false => passes_base_two::<Montgomery>(number(waiting)),
                    };
                    probable.push(t, taken.filter(passes));
                }
                if (probable.is_ready() || is_done)
                    && let (Some(waiting @ [.., shares]), fits) = Self::take(t, &mut probable)
                {
                    let is_prime = match fits {
                        true => passes_lucas::<R>(number(waiting), stream.symbols),
                        false => passes_lucas::<Montgomery>(number(waiting), stream.symbols),
                    };
                    let taken_back = [-(shares as i32 & 2), -(shares as i32 & 1)];
                    match is_prime {
                        Some(true) => counter.add_to_row(t, shares >> 2, taken_back),
                        Some(false) => {}
                        None => stream.rows.note(Cell::BadTests),
                    }
                }
            }
        });
        counter.finish(t);
    }
}
