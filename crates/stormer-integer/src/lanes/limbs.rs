//! Numbers of two or three limbs in vector lanes, whatever multiplies them.
//!
//! Each step of a product waits for the last, so it is taken for a whole *pack* of vectors before
//! the next. Products are functions of their own, which keeps a curve's loops in the processor's
//! instruction cache. All else is inlined, to get its caller's instructions.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use super::Lanes;
use crate::abreast::{Abreast, Exponent, Tests};
use crate::kernel::align_stack;
use crate::montgomery::word_inverse;

/// Vectors in a pack.
const PACK: usize = 4;

/// `each!(v => value)` is the array of `value` for each vector `v` of a pack.
macro_rules! each {
    ($v:ident => $value:expr) => {
        each!($v => $value; 0 1 2 3)
    };
    ($v:ident => $value:expr; $($index:literal)*) => {
        [$({ let $v: usize = $index; $value }),*]
    };
}
pub(super) use each;

/// A `for` loop over `0..end`, with `end` at most 5, that is sure to be unrolled.
macro_rules! unrolled {
    ($i:ident in 0..$end:expr => $body:block) => {
        unrolled!($i, $end, $body; 0 1 2 3 4)
    };
    ($i:ident, $end:expr, $body:block; $($index:literal)*) => {
        // The call keeps the compiler from checking the indices of the turns that are not taken.
        $(if const { $index < $end } { let $i: usize = std::convert::identity($index); $body })*
    };
}
pub(super) use unrolled;

/// A word for each lane.
pub(super) type Pack<S> = [<S as Simd>::u64s; PACK];

/// A number for each lane, least limb first.
pub(super) type Limbs<S, const L: usize> = [Pack<S>; L];

pub(super) fn count<S: Simd>(_: S) -> usize {
    PACK * S::u64s::LEN
}

/// The moduli, as a product needs them.
pub(crate) struct Moduli<S: Simd, const L: usize> {
    pub(super) simd: S,
    pub(super) limbs: Limbs<S, L>,
    /// -1/m, modulo the base of the limbs.
    pub(super) negated_inverse: Pack<S>,
}

/// A way to compute with `L` limbs.
pub(crate) trait Arithmetic<S: Simd, const L: usize> {
    /// The bits of a limb.
    const BITS: usize;

    /// The lowest `N` limbs of `value`, of which `point` stand after the point.
    fn encode<const N: usize>(value: u128, point: usize) -> [u64; N];
    /// The least residue of a product by 1.
    fn decode(limbs: [u64; L], modulus: u128) -> u128;
    fn add(m: &Moduli<S, L>, a: &Limbs<S, L>, b: &Limbs<S, L>) -> Limbs<S, L>;
    fn sub(m: &Moduli<S, L>, a: &Limbs<S, L>, b: &Limbs<S, L>) -> Limbs<S, L>;
    /// a·b over the base to the power `B`. If `SQUARE`, b is a.
    fn product<const B: usize, const SQUARE: bool>(
        m: &Moduli<S, L>,
        a: &Limbs<S, L>,
        b: &Limbs<S, B>,
    ) -> Limbs<S, L>;
}

/// The lanes of a pack. Those beyond the moduli hold zeros.
pub(crate) struct Vectors<'a, S: Simd, A, const L: usize> {
    moduli: &'a [u128],
    m: Moduli<S, L>,
    arithmetic: PhantomData<A>,
}

/// The `words` of each of the first lanes.
#[inline(always)]
fn gather<S: Simd, const N: usize>(
    simd: S,
    lanes: usize,
    words: impl Fn(usize) -> [u64; N],
) -> Limbs<S, N> {
    let mut limbs = [[S::u64s::splat(simd, 0); PACK]; N];
    for lane in 0..lanes {
        for (limb, word) in limbs.iter_mut().zip(words(lane)) {
            limb[lane / S::u64s::LEN].as_mut_slice()[lane % S::u64s::LEN] = word;
        }
    }
    limbs
}

impl<'a, S: Simd, A: Arithmetic<S, L>, const L: usize> Vectors<'a, S, A, L> {
    /// Residues are held times 2 to this power.
    const SHIFT: usize = A::BITS * L;

    /// The `moduli` are odd, above 1, within what the limbs hold, and no more than the lanes.
    #[inline(always)]
    pub(crate) fn new(simd: S, moduli: &'a [u128]) -> Self {
        let limbs = gather(simd, moduli.len(), |lane| A::encode(moduli[lane], 0));
        let [negated_inverse] = gather(simd, moduli.len(), |lane| {
            A::encode(word_inverse(moduli[lane]).wrapping_neg(), 0)
        });
        Self {
            moduli,
            m: Moduli {
                simd,
                limbs,
                negated_inverse,
            },
            arithmetic: PhantomData,
        }
    }

    /// The limbs of the integers that the lanes stand for.
    #[inline(always)]
    fn unscaled(&self, a: &Limbs<S, L>) -> Limbs<S, L> {
        let unit = A::encode::<L>(1, L);
        let mut ones = *a;
        unrolled!(i in 0..L => { ones[i] = [S::u64s::splat(self.m.simd, unit[i]); PACK]; });
        self.mul(a, &ones)
    }

    /// Runs `kernel` as a function of its own, with the lanes' instructions.
    #[inline(never)]
    fn apart<R>(&self, kernel: impl FnOnce() -> R) -> R {
        self.m.simd.vectorize(
            #[inline(always)]
            || {
                align_stack();
                kernel()
            },
        )
    }

    #[inline(always)]
    fn product<const B: usize, const SQUARE: bool>(
        &self,
        a: &Limbs<S, L>,
        b: &Limbs<S, B>,
    ) -> Limbs<S, L> {
        self.apart(
            #[inline(always)]
            || A::product::<B, SQUARE>(&self.m, a, b),
        )
    }
}

impl<S: Simd, A: Arithmetic<S, L>, const L: usize> Lanes for Vectors<'_, S, A, L> {
    type Smalls = Limbs<S, 1>;

    #[inline(always)]
    fn raw(&self, value: impl Fn(usize) -> u128) -> Limbs<S, L> {
        let words = |lane| A::encode(value(lane), L);
        gather(self.m.simd, self.moduli.len(), words)
    }

    #[inline(always)]
    fn smalls(&self, value: impl Fn(usize) -> u64) -> Limbs<S, 1> {
        let words = |lane| A::encode(value(lane).into(), 1);
        gather(self.m.simd, self.moduli.len(), words)
    }

    #[inline(always)]
    fn scale(&self, a: &Limbs<S, L>, by: &Limbs<S, 1>) -> Limbs<S, L> {
        self.product::<1, false>(a, by)
    }

    #[inline(always)]
    fn mul_into(&self, place: &mut Limbs<S, L>, a: &Limbs<S, L>, b: &Limbs<S, L>) {
        self.apart(
            #[inline(always)]
            || *place = A::product::<L, false>(&self.m, a, b),
        );
    }

    #[inline(always)]
    fn scale_into(&self, place: &mut Limbs<S, L>, a: &Limbs<S, L>, by: &Limbs<S, 1>) {
        self.apart(
            #[inline(always)]
            || *place = A::product::<1, false>(&self.m, a, by),
        );
    }

    #[inline(always)]
    fn mul_by_difference(&self, place: &mut Limbs<S, L>, a: &Limbs<S, L>, b: &Limbs<S, L>) {
        self.apart(
            #[inline(always)]
            || *place = A::product::<L, false>(&self.m, place, &A::sub(&self.m, a, b)),
        );
    }
}

impl<S: Simd, A: Arithmetic<S, L>, const L: usize> Abreast for Vectors<'_, S, A, L> {
    type Residues = Limbs<S, L>;

    #[inline(always)]
    fn add(&self, a: &Limbs<S, L>, b: &Limbs<S, L>) -> Limbs<S, L> {
        A::add(&self.m, a, b)
    }

    #[inline(always)]
    fn sub(&self, a: &Limbs<S, L>, b: &Limbs<S, L>) -> Limbs<S, L> {
        A::sub(&self.m, a, b)
    }

    #[inline(always)]
    fn mul(&self, a: &Limbs<S, L>, b: &Limbs<S, L>) -> Limbs<S, L> {
        self.product::<L, false>(a, b)
    }

    #[inline(always)]
    fn square(&self, a: &Limbs<S, L>) -> Limbs<S, L> {
        self.product::<L, true>(a, a)
    }

    #[inline(always)]
    fn integers(&self, a: &Limbs<S, L>) -> Vec<u128> {
        let (limbs, width) = (self.unscaled(a), S::u64s::LEN);
        let integer = |(lane, &modulus): (usize, &u128)| {
            let words = std::array::from_fn(|i| limbs[i][lane / width].as_slice()[lane % width]);
            A::decode(words, modulus)
        };
        self.moduli.iter().enumerate().map(integer).collect()
    }
}

impl<S: Simd, A: Arithmetic<S, L>, const L: usize> Tests for Vectors<'_, S, A, L> {
    type Bits = Limbs<S, 2>;

    fn lanes(&self) -> usize {
        self.moduli.len()
    }

    fn modulus(&self, lane: usize) -> u128 {
        self.moduli[lane]
    }

    #[inline(always)]
    fn small(&self, value: impl Fn(usize) -> u64) -> Limbs<S, L> {
        self.raw(|lane| shifted(value(lane).into(), Self::SHIFT as u32, self.moduli[lane]))
    }

    #[inline(always)]
    fn bits(&self, exponent: Exponent) -> Limbs<S, 2> {
        let words = |value: u128| [value as u64, (value >> 64) as u64];
        gather(self.m.simd, self.moduli.len(), |lane| {
            words(exponent.of(self, lane))
        })
    }

    #[inline(always)]
    fn select(
        &self,
        (bits, bit): (&Limbs<S, 2>, u32),
        set: &Limbs<S, L>,
        clear: &Limbs<S, L>,
    ) -> Limbs<S, L> {
        let is_clear = each!(v => (bits[bit as usize / 64][v] & (1 << (bit % 64))).simd_eq(0));
        let mut chosen = *set;
        unrolled!(i in 0..L => {
            chosen[i] = each!(v => is_clear[v].select(clear[i][v], set[i][v]));
        });
        chosen
    }

    #[inline(always)]
    fn having(&self, (bits, bit): (&Limbs<S, 2>, u32)) -> u64 {
        let word = &bits[bit as usize / 64];
        let masks = each!(v => (word[v] & (1 << (bit % 64))).simd_ne(0).to_bitmask());
        (0..PACK).map(|v| masks[v] << (v * S::u64s::LEN)).sum()
    }

    #[inline(always)]
    fn settled(&self, sum: &Limbs<S, L>, one: &Limbs<S, L>) -> Limbs<S, L> {
        self.mul(sum, one)
    }

    /// Zero comes out as limbs of ±0, or from integer limbs as the modulus too.
    #[inline(always)]
    fn zeros(&self, a: &Limbs<S, L>) -> u64 {
        let (limbs, mut zeros) = (self.unscaled(a), 0);
        for v in 0..PACK {
            let [mut any, mut other] = [S::u64s::splat(self.m.simd, 0); 2];
            for (limb, modulus) in limbs.iter().zip(&self.m.limbs) {
                (any, other) = (any | limb[v] << 1, other | (limb[v] ^ modulus[v]));
            }
            zeros |= (any.simd_eq(0) | other.simd_eq(0)).to_bitmask() << (v * S::u64s::LEN);
        }
        zeros
    }
}

/// x·2^`left` modulo n, for an x below n.
fn shifted(mut x: u128, mut left: u32, n: u128) -> u128 {
    while left > 0 {
        let step = left.min(x.leading_zeros()).min(127);
        x = match step {
            0 => x - (n - x),
            _ => (x << step) % n,
        };
        left -= step.max(1);
    }
    x
}
