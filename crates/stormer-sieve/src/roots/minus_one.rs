//! The roots of n² + 1: if g is a non-residue of p, then g^((p−1)/4) is one.
//!
//! Every root is squared again and compared with −1, which costs one product in about forty.

use super::batch::Batch;
use super::ladder::Primes;
use super::non_residues::NonResidues;
use crate::lanes::{PACK, store};
use fearless_simd::prelude::*;

/// Fills in the roots of a batch, and returns whether all passed their check.
pub(super) fn in_integers(batch: &mut Batch) -> bool {
    (0..batch.len).all(|index| {
        let p = u128::from(batch.prime(index));
        let root = stormer_integer::root_of_minus_one(p).filter(|r| (r * r + 1) % p == 0);
        (batch.roots[index], batch.slopes[index]) = [root.unwrap_or(0) as f64; 2].into();
        root.is_some()
    })
}

/// The same for a padded batch, whose primes are in `class` mod 840 if given.
#[inline(always)]
pub(super) fn in_lanes<S: Simd>(
    simd: S,
    batch: &mut Batch,
    class: Option<u64>,
    bases: &mut NonResidues,
) -> bool {
    bases.find(batch, class);
    let width = S::f64s::LEN;
    let mut checked = S::mask64s::splat(simd, true);
    for at in (0..batch.padded_len()).step_by(PACK * width) {
        let primes = Primes::new(simd, &batch.primes, at);
        let powers = bases.power(&primes, at, 2);
        for (i, m) in primes.moduli.iter().enumerate() {
            // The residue may lie just past p/2, so its size alone is not always the least root.
            let size = powers[i].abs();
            let root = size.min(m.value - size);
            checked &= m.mul(root, root).simd_eq(-1.0);
            store(root, &mut batch.roots, at + i * width);
            store(root, &mut batch.slopes, at + i * width);
        }
    }
    checked.all_true()
}
