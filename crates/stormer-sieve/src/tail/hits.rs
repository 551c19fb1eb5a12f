//! The hits of a batch of primes: tallied, divided by small primes, and queued for a test.
//!
//! Lanes take one k and one sign at a time, across the whole batch, so that all of them need the
//! same divisors. The rare hits that are special in some way go to [`Hits::add_one`], which is the
//! whole rule in plain integers.

use super::divisors::Divisors;
use super::row::{Bounds, Row};
use super::tester::Tester;
use super::walk::AtHit;
use crate::Error;
use crate::kernel::{CheckedKernel, dispatch};
use crate::lanes::{Modulus, ROUNDER, count, has, integers, load, nearest, store};
use crate::roots::{BATCH, Batch, Zero, cofactors};
use crate::symmetric::Symmetric;
use crate::tallies::Tallies;
use fearless_simd::prelude::*;
use std::ops::RangeInclusive;
use stormer_integer::{Quadratic, is_new};

pub(super) struct Hits<'a> {
    f: Symmetric,
    kernel: CheckedKernel,
    range: RangeInclusive<u64>,
    divisors: &'a Divisors,
    /// Two slots for each block. The second counts down for each prime cofactor from which nothing
    /// was divided, and the sum of both is the reducible n.
    slots: Tallies<[i64; 2]>,
    /// The same for the hits of new primes, of which only the second slot counts. Often unused.
    new: Option<(Tester, Vec<[i64; 2]>)>,
    /// The value at each root of the batch over its prime, modulo 2⁶⁴.
    first_cofactors: [u64; BATCH],
    row: Row,
    /// The indices in the batch of a row's special hits.
    special: Vec<usize>,
    tester: Tester,
}

impl AtHit for Hits<'_> {
    /// It passes over an n that is out of range.
    fn add_one(&mut self, q: u64, n: u64) {
        if !self.range.contains(&n) {
            return;
        }
        let (cofactor, larger) = self.divisors.larger_prime(self.f.value(n), q);
        let larger = larger.filter(|&larger| larger > q);
        let is_old = |prime: u64| !is_new(self.f.poly, n, prime.into());
        let reducible = match is_old(q) {
            true => i64::from(larger.is_none()),
            // The larger prime has counted n, in ignorance of this one.
            false => -i64::from(larger.is_some_and(is_old)),
        };
        let primes = -i64::from(cofactor == q || larger == Some(cofactor));
        let block = self.slots.index(n);
        self.slots.counts[block][0] += reducible - primes;
        self.slots.counts[block][1] += primes;
    }

    fn add(&mut self, batch: &Batch) {
        dispatch!(self.kernel, simd => self.add_in_lanes(simd, batch), self.add_in_integers(batch));
    }

    /// The reducible n and the primes of each block, once the tests that wait for a full pack are done.
    fn finish(mut self) -> Result<Vec<i64>, Error> {
        let mut counts = self.slots.counts;
        self.tester.finish(counts.as_flattened_mut());
        counts.iter_mut().for_each(|slots| slots[0] += slots[1]);
        if let Some((mut tester, mut slots)) = self.new {
            tester.finish(slots.as_flattened_mut());
            std::iter::zip(&mut counts, slots).for_each(|(count, new)| count[1] += new[1]);
        }
        Ok(counts.into_flattened())
    }
}

impl<'a> Hits<'a> {
    pub(super) fn new(
        f: Symmetric,
        range: RangeInclusive<u64>,
        divisors: &'a Divisors,
        slots: Tallies<[i64; 2]>,
        kernel: CheckedKernel,
    ) -> Self {
        Self {
            f,
            kernel,
            range,
            divisors,
            slots,
            new: None,
            first_cofactors: [0; BATCH],
            row: Row::new(),
            special: Vec::new(),
            tester: Tester::new(kernel),
        }
    }

    /// The half-periods h that can hold a hit in range: those with m between h·q and (h+1)·q.
    fn half_periods(&self, least: u64, greatest: u64) -> RangeInclusive<u64> {
        self.f.m(*self.range.start()) / greatest..=self.f.m(*self.range.end()) / least
    }

    fn add_in_integers(&mut self, batch: &Batch) {
        for zero in batch.iter() {
            for half in self.half_periods(zero.prime, zero.prime) {
                self.add_half(zero, half);
            }
        }
    }

    /// The hit has m = 2k·q − t for h = 2k − 1, and 2k·q + t for h = 2k.
    fn add_half(&mut self, Zero { prime: q, t, .. }: Zero, half: u64) {
        let m = half * q + if half % 2 == 1 { q - t } else { t };
        self.add_one(q, m.saturating_add_signed(-self.f.shift) / 2);
    }

    #[inline(always)]
    fn add_in_lanes<S: Simd>(&mut self, simd: S, batch: &Batch) {
        let (f, least, greatest) = (self.f, batch.least(), batch.greatest());
        // Each value in range is below q² times this.
        let square = u128::from(least).pow(2);
        let most = (f.value(*self.range.end()) / square) as u64 + 1;
        let mut has_cofactors = false;
        for half in self.half_periods(least, greatest) {
            // As m < (half + 1)·q, 4·f = a·m² − E < a·(half + 1)²·q² + excess.
            let excess = 1 - f.spread - i128::from(f.a * (half + 1)) * i128::from(least);
            let excess = if excess > 0 {
                excess.unsigned_abs().div_ceil(square) as u64
            } else {
                0
            };
            let ratio = most.min((f.a * (half + 1).pow(2) + excess).div_ceil(4));
            if ratio > 1 && !std::mem::replace(&mut has_cofactors, true) {
                self.find_first_cofactors(simd, batch);
            }
            // A prime's first hit is new, so it counts only with a second prime above it.
            match (half, ratio, f.poly == Quadratic::STORMER) {
                (0, 1, _) => continue,
                (_, 1, _) => self.find_row::<S, false, true>(simd, batch, half),
                (_, _, true) => self.find_row::<S, true, false>(simd, batch, half),
                (_, _, false) => self.find_row::<S, true, true>(simd, batch, half),
            }
            while let Some(index) = self.special.pop() {
                self.add_half(batch.get(index), half);
            }
            if half > 0 {
                let counts = self.slots.counts.as_flattened_mut();
                for &slot in &self.row.slots[..self.row.len] {
                    counts[slot as usize & !1] += 1;
                }
            }
            if ratio > 1 {
                let (largest, must_be_whole) = (ratio.saturating_mul(greatest), half == 0);
                self.test_row(Bounds {
                    ratio,
                    largest,
                    must_be_whole,
                });
            }
        }
    }

    #[inline(always)]
    fn find_first_cofactors<S: Simd>(&mut self, simd: S, batch: &Batch) {
        if !batch.has_small_cofactors(&self.f) {
            for (cofactor, zero) in self.first_cofactors.iter_mut().zip(batch.iter()) {
                *cofactor = (self.f.value_at(zero.t) / i128::from(zero.prime)) as u64;
            }
            return;
        }
        let f = self.f;
        for at in (0..batch.padded_len()).step_by(S::f64s::LEN) {
            let q = Modulus::new(simd, load(simd, &batch.primes, at));
            let cofactor = cofactors(&f, &q, load(simd, &batch.roots, at));
            store(
                (cofactor + ROUNDER).to_bits() - ROUNDER.to_bits(),
                &mut self.first_cofactors,
                at,
            );
        }
    }

    fn test_row(&mut self, bounds: Bounds) {
        let (kernel, blocks) = (self.kernel, self.slots.counts.len());
        let (tester, slots) = if bounds.must_be_whole {
            let new = self
                .new
                .get_or_insert_with(|| (Tester::new(kernel), vec![[0; 2]; blocks]));
            (&mut new.0, &mut new.1)
        } else {
            (&mut self.tester, &mut self.slots.counts)
        };
        dispatch!(kernel, simd => self.row.divide_out(simd, self.divisors, bounds, tester.candidates()), ());
        tester.test(bounds.largest, slots.as_flattened_mut());
    }

    /// Lists the slots of the hits in range of one half-period. With `COFACTORS` it lists their
    /// primes too, and the odd parts of their cofactors. `GENERAL` allows for what n² + 1 lacks:
    /// special hits, and higher powers of 2.
    #[inline(always)]
    fn find_row<S: Simd, const COFACTORS: bool, const GENERAL: bool>(
        &mut self,
        simd: S,
        batch: &Batch,
        half: u64,
    ) {
        let (f, row) = (&self.f, &mut self.row);
        let k = S::f64s::splat(simd, half.div_ceil(2) as f64);
        let sign = if half % 2 == 1 { -1.0 } else { 1.0 };
        let (first, last) = (f.x(*self.range.start()), f.x(*self.range.end()));
        // The block is (x − centre)/step, rounded, with the centre in the middle of block 0. That
        // is 1/(2·step) or more from a tie, and the rounding error is 2⁻⁵³·n/step at most.
        let step = self.slots.step as f64;
        let centre = self.slots.origin as f64 + (f.shift as f64 + step - 1.0) / 2.0;
        let per_step = S::f64s::splat(simd, 1.0 / step);
        // If the least root lies at an n below 1, the prime is new at its next hit.
        let unborn = if half == 1 { 0.5 * f.shift as f64 } else { 0.0 };
        let mut len = 0;
        for at in (0..batch.padded_len()).step_by(S::f64s::LEN) {
            let q: S::f64s = load(simd, &batch.primes, at);
            let root: S::f64s = load(simd, &batch.roots, at);
            let r = root * sign;
            let x = k.mul_add_precise(q, r);
            let inside = x.simd_ge(first) & x.simd_le(last);
            let mut slot = integers::<S>(nearest::<S>(x - centre, per_step)) << 1;
            let (q, mut is_special) = (integers::<S>(q), root.simd_le(unborn));
            let mut odd = q;
            if COFACTORS {
                // M = a·k·(k·q ± 2r) + f(r)/q. In range it is below 2⁶³.
                let first: S::u64s = load(simd, &self.first_cofactors, at);
                let m = integers::<S>(x + r) * (f.a * half.div_ceil(2)) + first;
                (slot, is_special) = (slot | (m & 1), is_special | m.simd_eq(q));
                odd = has::<S>(m, 1).select(m, m >> 1);
                while GENERAL && (inside & !has::<S>(odd, 1)).any_true() {
                    odd = has::<S>(odd, 15).select(odd, odd >> 4);
                    odd = has::<S>(odd, 3).select(odd, odd >> 2);
                    odd = has::<S>(odd, 1).select(odd, odd >> 1);
                }
            }
            let mut keep = inside;
            if GENERAL && (inside & is_special).any_true() {
                let lanes = (0..S::f64s::LEN).filter(|&lane| (inside & is_special).test(lane));
                self.special.extend(lanes.map(|lane| at + lane));
                keep &= !is_special;
            }
            store::<S, S::i64s>(slot.compress(keep).bitcast(), &mut row.slots, len);
            if COFACTORS {
                store::<S, S::i64s>(odd.compress(keep).bitcast(), &mut row.cofactors, len);
                store::<S, S::i64s>(q.compress(keep).bitcast(), &mut row.primes, len);
            }
            len += count(keep);
        }
        row.len = len;
    }
}
