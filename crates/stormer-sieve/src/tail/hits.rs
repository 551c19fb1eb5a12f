//! The hits of a batch of primes: tallied, stripped of small primes, and queued for a test.
//!
//! Lanes take one k and one sign at a time, across the whole batch, so that all of them need the
//! same divisors. Hits whose cofactor may pass the bound of the lanes go to integer code.

use super::divisors::{Divisor, Divisors, trial_bound};
use super::primality::{MODULUS_LIMIT, Queue, Tester};
use crate::Root;
use crate::lanes::{FLIGHT, Modulus, count, each, floats, integers, load, nearest, store};
use crate::roots::{BATCH, Batch};
use crate::tallies::Tallies;
use fearless_simd::prelude::*;
use std::ops::RangeInclusive;

/// The largest cofactor that lanes divide. Its quotients by 2 and up round exactly.
pub(super) const COFACTOR_LIMIT: u128 = (1 << 51) - 1;

pub(super) struct Hits<'a> {
    range: RangeInclusive<u64>,
    divisors: &'a Divisors,
    tallies: Tallies,
    /// What is left of each cofactor that exceeds its q, with the block of its n.
    candidates: Queue,
    tester: Tester,
}

/// The hits in range for one k and one sign.
#[repr(C, align(64))]
struct Row {
    cofactors: [f64; BATCH + 8],
    primes: [f64; BATCH + 8],
    blocks: [u64; BATCH + 8],
    len: usize,
}

impl<'a> Hits<'a> {
    pub(super) fn new(
        range: RangeInclusive<u64>,
        divisors: &'a Divisors,
        tallies: Tallies,
    ) -> Self {
        Self {
            range,
            divisors,
            tallies,
            candidates: Queue::new(),
            tester: Tester::new(),
        }
    }

    /// The tallies. They are right once [`settle`](Self::settle) has run.
    pub(super) fn into_counts(self) -> Vec<u64> {
        self.tallies.counts
    }

    /// The half-periods h that can hold a hit in range. The hit of q in (h·q/2, (h+1)·q/2) is
    /// k·q − r for h = 2k − 1, and k·q + r for h = 2k.
    fn half_periods(&self, least: u64, greatest: u64) -> RangeInclusive<u64> {
        (2 * self.range.start() / greatest).max(1)..=2 * self.range.end() / least
    }

    pub(super) fn add_in_integers(&mut self, batch: &Batch) {
        for root in batch.iter() {
            for half in self.half_periods(root.prime, root.prime) {
                self.add_one(root, half);
            }
        }
    }

    fn add_one(&mut self, Root { prime: q, root }: Root, half: u64) {
        let n = half / 2 * q + if half % 2 == 1 { q - root } else { root };
        if !self.range.contains(&n) {
            return;
        }
        // The cut is at least n^(2/3), so the cofactor is at most n^(4/3), below 2⁶³.
        let mut rest = ((u128::from(n).pow(2) + 1) / u128::from(q)) as u64;
        rest >>= n % 2;
        for divisor in self.divisors.within(trial_bound(n, q)) {
            let p = divisor.prime as u64;
            if rest <= q {
                break;
            } else if rest.is_multiple_of(p) {
                rest /= p;
            }
        }
        *self.tallies.at(n) += u64::from(rest <= q || !stormer_integer::is_prime(rest.into()));
    }

    #[inline(always)]
    pub(super) fn add_in_lanes<S: Simd>(&mut self, simd: S, batch: &Batch) {
        let (least, greatest) = (batch.least(), batch.greatest());
        let mut first_cofactors = [0.0; BATCH];
        for at in (0..batch.padded_len()).step_by(S::f64s::LEN) {
            let q = Modulus::new(simd, load(simd, &batch.primes, at));
            let cofactor = q.cofactor(load(simd, &batch.roots, at));
            store(cofactor, &mut first_cofactors, at);
        }
        let mut row = Row {
            cofactors: [0.0; BATCH + 8],
            primes: [0.0; BATCH + 8],
            blocks: [0; BATCH + 8],
            len: 0,
        };
        for half in self.half_periods(least, greatest) {
            // Here n < (half + 1)·q/2, so M/q ≤ ratio.
            let ratio = (half + 1).pow(2).div_ceil(4);
            if u128::from(ratio) * u128::from(greatest) > COFACTOR_LIMIT {
                batch.iter().for_each(|root| self.add_one(root, half));
                continue;
            }
            self.find_row(simd, batch, &first_cofactors, half, &mut row);
            for &block in &row.blocks[..row.len] {
                self.tallies.counts[block as usize] += 1;
            }
            if half > 1 {
                let bound = ratio.max(crate::bounds::LEAST_TRIAL_BOUND);
                let divisors = self.divisors.within(bound);
                // Only AVX-512 multiplies 64-bit words in one instruction.
                let in_words = S::u64s::LEN == 8 && (ratio * greatest).checked_mul(bound).is_some();
                strip(simd, &mut row, divisors, in_words, &mut self.candidates);
                let large = ratio * greatest > MODULUS_LIMIT;
                let counts = &mut self.tallies.counts;
                self.tester.test(simd, &mut self.candidates, large, counts);
            }
        }
    }

    /// Finishes the tests that are waiting for a full flight.
    #[inline(always)]
    pub(super) fn settle<S: Simd>(&mut self, simd: S) {
        let counts = &mut self.tallies.counts;
        self.tester.finish(simd, &mut self.candidates, counts);
    }

    /// Lists the hits in range of one half-period.
    #[inline(always)]
    fn find_row<S: Simd>(
        &self,
        simd: S,
        batch: &Batch,
        first_cofactors: &[f64; BATCH],
        half: u64,
        row: &mut Row,
    ) {
        let k = S::f64s::splat(simd, half.div_ceil(2) as f64);
        let sign = if half % 2 == 1 { -1.0 } else { 1.0 };
        let (first, last) = (*self.range.start() as f64, *self.range.end() as f64);
        // The block is (n − centre)/step, rounded, with the centre in the middle of block 0. That
        // is 1/(2·step) or more from a tie, and the rounding error is 2⁻⁵²·n/step at most.
        let step = self.tallies.step as f64;
        let centre = self.tallies.origin as f64 + (step - 1.0) / 2.0;
        let per_step = S::f64s::splat(simd, 1.0 / step);
        let mut len = 0;
        for at in (0..batch.padded_len()).step_by(S::f64s::LEN) {
            let q: S::f64s = load(simd, &batch.primes, at);
            let r = load::<S, S::f64s>(simd, &batch.roots, at) * sign;
            let n = k.mul_add_precise(q, r);
            let inside = n.simd_ge(first) & n.simd_le(last);
            // M = k·(k·q ± 2r) + (r² + 1)/q.
            let cofactor = k.mul_add_precise(n + r, load::<S, S::f64s>(simd, first_cofactors, at));
            let block = integers::<S>(nearest::<S>(n - centre, per_step));
            store(cofactor.compress(inside), &mut row.cofactors, len);
            store(q.compress(inside), &mut row.primes, len);
            store(block.compress(inside), &mut row.blocks, len);
            len += count(inside);
        }
        row.len = len;
    }
}

/// Divides 2 and the `divisors` out of a row's cofactors, and queues those that still exceed q.
///
/// `in_words` needs every cofactor·divisor below 2⁶⁴. Then m·p⁻¹ mod 2⁶⁴ is m/p if p divides m,
/// and above m if not, so a division is a product and a minimum.
#[inline(always)]
fn strip<S: Simd>(
    simd: S,
    row: &mut Row,
    divisors: &[Divisor],
    in_words: bool,
    candidates: &mut Queue,
) {
    let width = S::f64s::LEN;
    let padded = row.len.next_multiple_of(FLIGHT * width);
    row.cofactors[row.len..padded].fill(0.0);
    for at in (0..padded).step_by(FLIGHT * width) {
        let mut rest = each!(i => {
            divide_out(simd, load(simd, &row.cofactors, at + i * width), 2.0, 0.5)
        });
        if in_words {
            let mut words = each!(i => integers::<S>(rest[i]));
            for divisor in divisors {
                words = each!(i => words[i].min(words[i] * divisor.word_inverse));
            }
            rest = each!(i => floats::<S>(words[i]));
        } else {
            for divisor in divisors {
                rest = each!(i => divide_out(simd, rest[i], divisor.prime, divisor.inverse));
            }
        }
        for (i, rest) in rest.into_iter().enumerate() {
            let above = rest.simd_gt(load::<S, S::f64s>(simd, &row.primes, at + i * width));
            candidates.push::<S>(rest, load(simd, &row.blocks, at + i * width), above);
        }
    }
}

/// m/p in the lanes where p divides m, and m in the others.
#[inline(always)]
fn divide_out<S: Simd>(simd: S, m: S::f64s, p: f64, inverse: f64) -> S::f64s {
    let quotient = nearest::<S>(m, S::f64s::splat(simd, inverse));
    // A product that is rounded is above 2⁵³, so it is not m.
    (quotient * p).simd_eq(m).select(quotient, m)
}
