//! A row of hits, and the division of their cofactors by small primes.
//!
//! The divisors come in rounds, each up to a bound b. After a round, a cofactor s·R has s = 1 or
//! s > b. So what is left is settled if it is at most q, is ready for its test if it is at most b·q,
//! and otherwise goes on. Few do, which keeps a low cut affordable.

use super::division::{SIFTED_LIMIT, divide, divide_sparsely, sift};
use super::divisors::Divisors;
use super::queue::Queue;
use crate::bounds::LEAST_TRIAL_BOUND;
use crate::lanes::{GROUP, PACK, count, load, store};
use crate::roots::BATCH;
use fearless_simd::prelude::*;

/// Each round's bound is so many times the last.
const GROWTH: u64 = 3;

/// The hits in range for one k and one sign.
#[repr(C, align(64))]
pub(super) struct Row {
    /// Each is odd, and below 2⁶³.
    pub(super) cofactors: [i64; BATCH + GROUP],
    /// None is negative, even past `len`, so that the padding's cofactor of 0 exceeds none.
    pub(super) primes: [i64; BATCH + GROUP],
    /// Each is odd while nothing has been divided out of its cofactor.
    pub(super) slots: [i64; BATCH + GROUP],
    /// What a round leaves of the cofactors.
    rests: [u64; BATCH],
    pub(super) len: usize,
}

/// What is known of all the cofactors of a row.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    /// None that is divided by more than this exceeds its prime, once rounded down.
    pub(super) ratio: u64,
    /// None is above this.
    pub(super) largest: u64,
    /// Whether only those matter that have no small prime.
    pub(super) must_be_whole: bool,
}

impl Row {
    pub(super) fn new() -> Self {
        Self {
            cofactors: [0; _],
            primes: [0; _],
            slots: [0; _],
            rests: [0; _],
            len: 0,
        }
    }

    /// Divides out the small primes, and queues the cofactors that still exceed their q.
    #[inline(always)]
    pub(super) fn divide_out<S: Simd>(
        &mut self,
        simd: S,
        divisors: &Divisors,
        Bounds {
            ratio,
            largest,
            must_be_whole,
        }: Bounds,
        candidates: &mut Queue,
    ) {
        let width = S::i64s::LEN;
        let last_bound = ratio.max(LEAST_TRIAL_BOUND);
        let (mut bound, mut done) = (LEAST_TRIAL_BOUND, 0);
        while self.len > 0 {
            if 2 * bound > last_bound {
                bound = last_bound;
            }
            let primes = &divisors.primes(bound)[done..];
            let rests = &mut self.rests[..self.len.next_multiple_of(PACK * width)];
            rests[..self.len].copy_from_slice(bytemuck::cast_slice(&self.cofactors[..self.len]));
            rests[self.len..].fill(0);
            if done == 0 {
                // A prime above the ratio leaves no room for R, so it is enough to see that it divides.
                let (dividing, sifting) = match width < 8 && largest <= SIFTED_LIMIT {
                    true => primes.split_at(divisors.primes(ratio.min(bound)).len()),
                    false => (primes, &[][..]),
                };
                sift(simd, rests, sifting);
                let powers = divisors.powers(last_bound);
                divide(simd, rests, [powers, dividing], largest, last_bound);
            } else if width < 8 {
                divide_sparsely(simd, rests, primes);
            } else {
                divide(simd, rests, [&[], primes], largest, last_bound);
            }
            let mut kept = 0;
            for at in (0..self.len).step_by(width) {
                let rest: S::i64s = load::<S, S::u64s>(simd, rests, at).bitcast();
                let q: S::i64s = load(simd, &self.primes, at);
                let slots: S::i64s = load(simd, &self.slots, at);
                let is_whole = rest.simd_eq(load::<S, S::i64s>(simd, &self.cofactors, at));
                let slots = is_whole.select(slots, slots & !1);
                let mut ready = rest.simd_gt(q);
                if must_be_whole {
                    ready &= (slots & 1).simd_eq(1);
                }
                if bound < last_bound {
                    // Rounded down to a power of two, b·q takes no product.
                    let far = (rest >> bound.ilog2()).simd_ge(q) & ready;
                    ready &= !far;
                    store(rest.compress(far), &mut self.cofactors, kept);
                    store(q.compress(far), &mut self.primes, kept);
                    store(slots.compress(far), &mut self.slots, kept);
                    kept += count(far);
                }
                candidates.push::<S>(rest, slots, ready);
            }
            self.len = kept;
            (bound, done) = (bound * GROWTH, done + primes.len());
        }
    }
}
