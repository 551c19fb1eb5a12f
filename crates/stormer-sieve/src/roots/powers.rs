//! Roots of −1 by exponentiation: if g is a non-residue of p, then g^((p−1)/4) is one.
//!
//! Every root is squared again and compared with −1, which costs one product in about forty.

use super::{BATCH, Batch};
use crate::kernel::{Engine, dispatch};
use crate::lanes::{
    FLIGHT, LANE_LIMIT, Ladder, Modulus, bit_length, each, has, integers, load, products, store,
};
use crate::residues::{LARGEST_NON_RESIDUE, is_non_residue, non_residue_from_11};
use crate::{Error, fault};
use fearless_simd::prelude::*;

/// Fills in the roots and the padding of a batch, whose primes are in `class` mod 840 if given.
pub(super) fn find_roots(
    batch: &mut Batch,
    class: Option<u64>,
    engine: Engine,
) -> Result<(), Error> {
    let (len, padded) = (batch.len, batch.padded_len());
    let greatest = batch.primes[len - 1];
    batch.primes[len..padded].fill(greatest);
    if fault::injected("root") {
        batch.primes[0] *= 21.0;
    }
    let outcome = dispatch!(engine, simd => in_lanes(simd, batch, class), in_integers(batch));
    batch.primes[len..padded].fill(f64::NAN);
    outcome
}

/// The non-residue among 2, 3, 5 and 7 that m mod 840 reveals. One class in sixteen has none.
fn non_residue_below_11(m: u64) -> Option<u64> {
    if m % 8 == 5 {
        return Some(2);
    }
    [3, 5, 7].into_iter().find(|&g| is_non_residue(g, m))
}

fn wrong_root(prime: u64) -> Error {
    Error::Check(format!("the root found for {prime} does not square to -1"))
}

/// The checked root of one prime, in integer arithmetic.
fn integer_root(prime: u64) -> Result<f64, Error> {
    let p = u128::from(prime);
    let root = stormer_integer::root_of_minus_one(p).filter(|r| (r * r + 1) % p == 0);
    Ok(root.ok_or_else(|| wrong_root(prime))? as f64)
}

fn in_integers(batch: &mut Batch) -> Result<(), Error> {
    for index in 0..batch.len {
        batch.roots[index] = integer_root(batch.get(index).prime)?;
    }
    Ok(())
}

#[inline(always)]
fn in_lanes<S: Simd>(simd: S, batch: &mut Batch, class: Option<u64>) -> Result<(), Error> {
    let padded = batch.padded_len();
    let shared = class.and_then(non_residue_below_11);
    // A base of 0 marks the rare prime with no small non-residue. It gets the root 0.
    let mut bases = [shared.unwrap_or(0) as f64; BATCH];
    if shared.is_none() {
        for (index, base) in bases[..padded].iter_mut().enumerate() {
            let p = batch.get(index).prime;
            let small = class.map_or_else(|| non_residue_below_11(p), |_| None);
            *base = small.or_else(|| non_residue_from_11(p)).unwrap_or(0) as u32 as f64;
        }
    }
    let fold = batch.greatest() * shared.unwrap_or(LARGEST_NON_RESIDUE) <= LANE_LIMIT;

    let width = S::f64s::LEN;
    let mut checked = S::mask64s::splat(simd, true);
    for at in (0..padded).step_by(FLIGHT * width) {
        let moduli = each!(i => Modulus::new(simd, load(simd, &batch.primes, at + i * width)));
        let exponents = each!(i => integers::<S>(moduli[i].value) >> 2);
        let bases: [S::f64s; FLIGHT] = each!(i => load(simd, &bases, at + i * width));
        let powers = match (shared, fold) {
            (Some(2), true) => Ladder::new(&moduli, &exponents, 0).powers,
            (_, true) => powers::<S, true>(simd, &moduli, &exponents, &bases),
            (_, false) => powers::<S, false>(simd, &moduli, &exponents, &bases),
        };
        for i in 0..FLIGHT {
            // The residue may lie just past p/2, so its size alone is not always the least root.
            let size = powers[i].abs();
            let root = size.min(moduli[i].value - size);
            checked &= moduli[i].mul(root, root).simd_eq(-1.0) | bases[i].simd_eq(0.0);
            store(root, &mut batch.roots, at + i * width);
        }
    }
    if !checked.all_true() {
        return Err(Error::Check(format!(
            "the root of a prime up to {} does not square to -1",
            batch.greatest()
        )));
    }
    if shared.is_none() {
        for index in (0..batch.len).filter(|&index| bases[index] == 0.0) {
            batch.roots[index] = integer_root(batch.get(index).prime)?;
        }
    }
    Ok(())
}

/// Each base to its exponent. `FOLD` multiplies by the base within the squaring, which is exact
/// only while modulus · base is within [`LANE_LIMIT`].
#[inline(always)]
fn powers<S: Simd, const FOLD: bool>(
    simd: S,
    moduli: &[Modulus<S>; FLIGHT],
    exponents: &[S::u64s; FLIGHT],
    bases: &[S::f64s; FLIGHT],
) -> [S::f64s; FLIGHT] {
    // The leading three bits need no reduction: 61⁷ is below 2⁴².
    let length = bit_length::<S>(exponents);
    let rest = length.saturating_sub(3);
    let one = S::f64s::splat(simd, 1.0);
    let mut x = [one; FLIGHT];
    for bit in (rest..length).rev() {
        x = each!(i => x[i] * x[i] * has::<S>(exponents[i], 1 << bit).select(bases[i], one));
    }
    x = each!(i => moduli[i].reduce(x[i]));
    for bit in (0..rest).rev() {
        let factors = each!(i => has::<S>(exponents[i], 1 << bit).select(bases[i], one));
        x = if FOLD {
            products(moduli, &x, &each!(i => x[i] * factors[i]))
        } else {
            products(moduli, &products(moduli, &x, &x), &factors)
        };
    }
    x
}
