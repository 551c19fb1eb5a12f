//! Limbs in `f64` lanes, for any processor with a fused multiply-add.
//!
//! With a base W and R = W^L, a residue x is held as the real number x/R. Each limb is a signed
//! digit times its true weight, so nothing is ever shifted.
//!
//! A product is summed column by column. Adding a·b to a large constant rounds it to the next
//! column's weight, and a second multiply-add gives what the rounding dropped, exactly.
//!
//! **Invariant.** A product or a fresh residue has digits up to W/2 and a value up to m in size,
//! and a factor up to twice that. With 9m ≤ R, the next product is below (2m)²/R + m/2 < m again.
//! The rounded parts of a column stay below 2⁵¹, and the rest below 2⁵², in units of their weights.

use fearless_simd::prelude::*;

use super::limbs::{Arithmetic, Limbs, Moduli, each, unrolled};

/// Adding this rounds a value of size below 2⁵¹ to an integer.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

pub(crate) struct Floats;

impl Floats {
    /// The largest modulus that two limbs hold. Three hold any.
    pub(crate) const TWO_LIMBS: u128 = (1 << (2 * bits(2))) / 9;
}

/// The bits of a digit: with more limbs, a column has more terms.
const fn bits(limbs: usize) -> usize {
    52 - limbs
}

/// The weight of limb `index`, if `point` limbs stand after the point.
const fn weight(bits: usize, index: usize, point: usize) -> f64 {
    f64::from_bits(((1023 + bits * index - bits * point) as u64) << 52)
}

#[inline(always)]
fn real<S: Simd>(word: S::u64s) -> S::f64s {
    S::f64s::from_bits(word)
}

impl<S: Simd, const L: usize> Arithmetic<S, L> for Floats {
    const BITS: usize = bits(L);

    #[inline(always)]
    fn encode<const N: usize>(mut value: u128, point: usize) -> [u64; N] {
        std::array::from_fn(|index| {
            let digit = (value as i64) << (64 - bits(L)) >> (64 - bits(L));
            value = (value >> bits(L)) + u128::from(digit < 0);
            (digit as f64 * weight(bits(L), index, point)).to_bits()
        })
    }

    #[inline(always)]
    fn decode(limbs: [u64; L], modulus: u128) -> u128 {
        let limbs = limbs.map(f64::from_bits);
        let value = (0..L).rfold(0u128, |high, index| {
            let digit = (limbs[index] * weight(bits(L), L, index)) as i64;
            (high << bits(L)).wrapping_add_signed(digit.into())
        });
        // It is at most a little over m/2 in size, and the highest digit gives its sign.
        let is_negative = limbs.iter().sum::<f64>() < 0.0;
        value.wrapping_add(if is_negative { modulus } else { 0 })
    }

    #[inline(always)]
    fn add(_: &Moduli<S, L>, a: &Limbs<S, L>, b: &Limbs<S, L>) -> Limbs<S, L> {
        let mut sum = *a;
        unrolled!(i in 0..L => {
            sum[i] = each!(v => (real::<S>(a[i][v]) + real::<S>(b[i][v])).to_bits());
        });
        sum
    }

    #[inline(always)]
    fn sub(_: &Moduli<S, L>, a: &Limbs<S, L>, b: &Limbs<S, L>) -> Limbs<S, L> {
        let mut difference = *a;
        unrolled!(i in 0..L => {
            difference[i] = each!(v => (real::<S>(a[i][v]) - real::<S>(b[i][v])).to_bits());
        });
        difference
    }

    #[inline(always)]
    #[allow(
        unused_assignments,
        reason = "the last turn is unrolled like the others"
    )]
    fn product<const B: usize, const SQUARE: bool>(
        m: &Moduli<S, L>,
        a: &Limbs<S, L>,
        b: &Limbs<S, B>,
    ) -> Limbs<S, L> {
        let mut product = *a;
        // Adding to -0 changes nothing, so the compiler drops each first addition.
        let nothing = each!(_v => S::f64s::splat(m.simd, -0.0));
        let mut carry = nothing;
        // The digits of the multiple of m that clears the first B columns.
        let mut times = [nothing; B];
        unrolled!(column in 0..L + B - 1 => {
            let rounder = S::f64s::splat(m.simd, ROUNDER * weight(bits(L), column + 1, L + B));
            let (mut high, mut low) = (each!(_v => rounder), nothing);
            macro_rules! add_term {
                ($x:expr, $y:expr) => {
                    let (x, y) = ($x, $y);
                    let next = each!(v => x[v].mul_add_precise(y[v], high[v]));
                    let taken = each!(v => high[v] - next[v]);
                    let dropped = each!(v => x[v].mul_add_precise(y[v], taken[v]));
                    (high, low) = (next, each!(v => low[v] + dropped[v]));
                };
            }
            unrolled!(i in 0..L => {
                let j = column.wrapping_sub(i);
                if j < B && (!SQUARE || i <= j) {
                    let mut x = each!(v => real::<S>(a[i][v]));
                    if SQUARE && i < j {
                        x = each!(v => x[v] + x[v]);
                    }
                    add_term!(x, each!(v => real::<S>(b[j][v])));
                }
            });
            // What waits for the last column comes last.
            low = each!(v => low[v] + carry[v]);
            unrolled!(j in 0..B => {
                let i = column.wrapping_sub(j);
                if (1..L).contains(&i) {
                    add_term!(times[j], each!(v => real::<S>(m.limbs[i][v])));
                }
            });
            if column < B {
                let inverse = each!(v => real::<S>(m.negated_inverse[v]));
                let above = each!(v => low[v].mul_add_precise(inverse[v], rounder));
                high = each!(v => high[v] - rounder);
                let above = each!(v => above[v] - rounder);
                let digit = each!(v => low[v].mul_sub_precise(inverse[v], above[v]));
                // This is a multiple of the next weight, so it is exact.
                let cleared = each!(v => digit[v].mul_add_precise(real::<S>(m.limbs[0][v]), low[v]));
                (times[column], carry) = (digit, each!(v => high[v] + cleared[v]));
            } else {
                let next = each!(v => high[v] + low[v]);
                let taken = each!(v => next[v] - high[v]);
                product[column - B] = each!(v => (low[v] - taken[v]).to_bits());
                carry = each!(v => next[v] - rounder);
            }
        });
        product[L - 1] = each!(v => carry[v].to_bits());
        product
    }
}
