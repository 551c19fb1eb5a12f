//! A quadratic non-residue for each prime ≡ 1 (mod 4) of a batch, and its powers.

use super::batch::{BATCH, Batch};
use super::character::symbol;
use super::ladder::{Primes, SmallPowers, small_powers};
use crate::lanes::{Pack, each, load};
use crate::residues::{LARGEST_NON_RESIDUE, is_non_residue, non_residue_from_11};
use fearless_simd::prelude::*;

/// Those of 2, 3, 5 and 7.
static SMALL_POWERS: [SmallPowers; 4] = [
    small_powers(2),
    small_powers(3),
    small_powers(5),
    small_powers(7),
];

/// The non-residue among 2, 3, 5 and 7 that m mod 840 reveals. One class in sixteen has none.
fn below_11(m: u64) -> Option<u64> {
    if m % 8 == 5 {
        return Some(2);
    }
    [3, 5, 7].into_iter().find(|&g| is_non_residue(g, m))
}

pub(super) struct NonResidues {
    /// The one that serves the whole class.
    shared: Option<u64>,
    /// None is above this.
    pub(super) largest: u64,
    each: [f64; BATCH],
}

impl NonResidues {
    pub(super) fn new() -> Self {
        Self {
            shared: None,
            largest: 0,
            each: [0.0; BATCH],
        }
    }

    /// For a padded batch, whose primes are in `class` mod 840 if given.
    #[inline(always)]
    pub(super) fn find(&mut self, batch: &Batch, class: Option<u64>) {
        self.shared = class.and_then(below_11);
        self.largest = self.shared.unwrap_or(LARGEST_NON_RESIDUE);
        if self.shared.is_some() {
            return;
        }
        for (index, base) in self.each[..batch.padded_len()].iter_mut().enumerate() {
            let p = batch.prime(index);
            let small = match class {
                Some(_) => non_residue_from_11(p as i64),
                None => below_11(p).or(non_residue_from_11(p as i64)),
            };
            let found = small.unwrap_or_else(|| {
                // A composite may have none, and then fails the check of its root.
                let found = (11..1000).find(|&g| symbol(g, p) == -1).unwrap_or(0) as u64;
                self.largest = self.largest.max(found);
                found
            });
            *base = f64::from(found as u16);
        }
    }

    /// Those of the pack at index `at`.
    #[inline(always)]
    pub(super) fn pack<S: Simd>(&self, simd: S, at: usize) -> Pack<S> {
        each!(i => match self.shared {
            Some(base) => S::f64s::splat(simd, base as f64),
            None => load(simd, &self.each, at + i * S::f64s::LEN),
        })
    }

    /// Those to the power p >> `shift`.
    #[inline(always)]
    pub(super) fn power<S: Simd>(&self, primes: &Primes<S>, at: usize, shift: u32) -> Pack<S> {
        match self.shared {
            Some(base) if primes.can_fold(base as f64) => {
                primes.small_power(&SMALL_POWERS[(base as usize - 1) / 2], shift)
            }
            _ if self.largest <= LARGEST_NON_RESIDUE => {
                primes.mixed_power(&self.pack(primes.simd, at), self.largest, shift)
            }
            _ => {
                let bases = self.pack(primes.simd, at);
                primes.power(&each!(i => primes.moduli[i].reduce(bases[i])), shift)
            }
        }
    }
}
