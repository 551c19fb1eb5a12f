//! Limbs of 52 bits, with the integer multiply-adds of AVX-512 IFMA.
//!
//! **Invariant.** With R = 2^(52·L), products are below 2m, so sums and differences are below 4m.
//! With 16m ≤ R, the next product is below (4m)²/R + m ≤ 2m again. Each limb is below 2^52.

use std::arch::x86_64::{_mm512_madd52hi_epu64, _mm512_madd52lo_epu64};

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, u64x8};

use super::limbs::{Arithmetic, Limbs, Moduli, each, unrolled};

const BITS: u32 = 52;
const MASK: u64 = (1 << BITS) - 1;

pub(crate) struct Ifma;

impl Ifma {
    /// The largest modulus that two limbs hold. Three hold any.
    pub(crate) const TWO_LIMBS: u128 = (1 << (2 * BITS)) / 16;
}

/// `sum` plus the low halves of a·b, or the `HIGH` ones. Only the last 52 bits of a factor count.
#[inline(always)]
pub(super) fn add_half<const HIGH: bool>([sum, a, b]: [u64x8<Avx512>; 3]) -> u64x8<Avx512> {
    // SAFETY: the level that the vectors' token proves includes IFMA.
    let words = unsafe {
        match HIGH {
            true => _mm512_madd52hi_epu64(sum.into(), a.into(), b.into()),
            false => _mm512_madd52lo_epu64(sum.into(), a.into(), b.into()),
        }
    };
    u64x8::simd_from(sum.simd, words)
}

/// Moves each limb's excess, positive or negative, into the next.
#[inline(always)]
fn carry<const L: usize>(mut a: Limbs<Avx512, L>) -> Limbs<Avx512, L> {
    unrolled!(i in 0..L - 1 => {
        a[i + 1] = each!(v => a[i + 1][v] + (a[i][v].cast_signed() >> BITS).cast_unsigned());
        a[i] = each!(v => a[i][v] & MASK);
    });
    a
}

impl<const L: usize> Arithmetic<Avx512, L> for Ifma {
    const BITS: usize = BITS as usize;

    #[inline(always)]
    fn encode<const N: usize>(value: u128, _point: usize) -> [u64; N] {
        std::array::from_fn(|index| (value >> (BITS as usize * index)) as u64 & MASK)
    }

    #[inline(always)]
    fn decode(limbs: [u64; L], modulus: u128) -> u128 {
        let join = |high: u128, &limb: &u64| high << BITS | u128::from(limb);
        // It is at most m.
        let value = limbs.iter().rfold(0, join);
        if value == modulus { 0 } else { value }
    }

    #[inline(always)]
    fn add(_: &Moduli<Avx512, L>, a: &Limbs<Avx512, L>, b: &Limbs<Avx512, L>) -> Limbs<Avx512, L> {
        let mut sum = *a;
        unrolled!(i in 0..L => { sum[i] = each!(v => a[i][v] + b[i][v]); });
        carry(sum)
    }

    #[inline(always)]
    fn sub(m: &Moduli<Avx512, L>, a: &Limbs<Avx512, L>, b: &Limbs<Avx512, L>) -> Limbs<Avx512, L> {
        let mut difference = *a;
        unrolled!(i in 0..L => {
            difference[i] = each!(v => a[i][v] - b[i][v] + m.limbs[i][v] + m.limbs[i][v]);
        });
        carry(difference)
    }

    #[inline(always)]
    fn product<const B: usize, const SQUARE: bool>(
        m: &Moduli<Avx512, L>,
        a: &Limbs<Avx512, L>,
        b: &Limbs<Avx512, B>,
    ) -> Limbs<Avx512, L> {
        let zero = each!(_v => u64x8::splat(m.simd, 0));
        let mut columns = [zero; 6];
        macro_rules! add_term {
            ($column:expr, $x:expr, $y:expr) => {
                columns[$column] = each!(v => add_half::<false>([columns[$column][v], $x[v], $y[v]]));
                columns[$column + 1] = each!(v => add_half::<true>([columns[$column + 1][v], $x[v], $y[v]]));
            };
        }
        unrolled!(j in 0..B => {
            unrolled!(i in 0..L => {
                if !SQUARE || i < j {
                    add_term!(i + j, a[i], b[j]);
                }
            });
        });
        if SQUARE {
            unrolled!(i in 0..2 * L - 1 => { columns[i] = each!(v => columns[i][v] + columns[i][v]); });
            unrolled!(i in 0..L => { add_term!(2 * i, a[i], a[i]); });
        }
        // Add the multiple of m that clears each low limb in turn.
        unrolled!(j in 0..B => {
            let times = each!(v => add_half::<false>([zero[v], columns[j][v], m.negated_inverse[v]]));
            // Clearing a limb rounds its column up.
            columns[j + 1] = each!(v => columns[j + 1][v] + ((columns[j][v] + MASK) >> BITS));
            columns[j + 1] = each!(v => add_half::<true>([columns[j + 1][v], times[v], m.limbs[0][v]]));
            unrolled!(i in 0..L - 1 => { add_term!(i + j + 1, times, m.limbs[i + 1]); });
        });
        let mut product = *a;
        unrolled!(i in 0..L => { product[i] = columns[B + i]; });
        carry(product)
    }
}
