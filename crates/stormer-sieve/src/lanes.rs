//! Exact modular arithmetic in `f64` lanes.
//!
//! With fused multiply-adds, a product splits without error into h = round(a·b) and
//! l = a·b − h. With q = round(h/m), the sum (h − q·m) + l is a·b − q·m, exactly.
//!
//! **Invariant.** While |a·b/m| ≤ 2⁵⁰, q is within 3/4 of a·b/m, so the result is an integer of
//! size at most 3m/4, and every intermediate fits in 53 bits. Residues are therefore signed, and
//! not always the least in size; those below m/4 in size have only one form.

use fearless_simd::prelude::*;

/// The largest m·g for which x·(g·x) mod m is exact on residues x of size up to 3m/4.
pub(crate) const LANE_LIMIT: u64 = 1 << 50;

/// The largest m for which two such residues multiply exactly: (3m/4)²/m is within 2⁵⁰.
pub(crate) const LARGEST_MODULUS: u64 = 16 * LANE_LIMIT / 9;

/// Independent vectors that are worked on together. A product has a latency of 20 cycles and a throughput of 2 to 4.
pub(crate) const PACK: usize = 8;

/// Buffers are padded to a multiple of this: one pack of the widest vectors.
pub(crate) const GROUP: usize = 8 * PACK;

/// Adding this rounds a value of size below 2⁵¹ to an integer, held in the low mantissa bits.
pub(crate) const ROUNDER: f64 = (3u64 << 51) as f64;

/// Adding this rounds a value from 0 to below it to an integer, held in the mantissa.
pub(crate) const SHIFT: f64 = (1u64 << 52) as f64;

/// `each!(i => value)` is the array of `value` for each vector `i` of a pack. Unlike a closure,
/// it is sure to be compiled with the caller's instructions.
macro_rules! each {
    ($i:ident => $value:expr) => {
        $crate::lanes::each!($i => $value; 0 1 2 3 4 5 6 7)
    };
    ($i:ident => $value:expr; $($index:literal)*) => {
        [$({ let $i: usize = $index; $value }),*]
    };
}
pub(crate) use each;

/// The vector at `values[at..]`.
#[inline(always)]
pub(crate) fn load<S: Simd, V: SimdBase<S>>(simd: S, values: &[V::Element], at: usize) -> V {
    V::from_slice(simd, &values[at..at + V::LEN])
}

/// Writes `vector` at `values[at..]`.
#[inline(always)]
pub(crate) fn store<S: Simd, V: SimdBase<S>>(vector: V, values: &mut [V::Element], at: usize) {
    vector.store_slice(&mut values[at..at + V::LEN]);
}

/// The number of true lanes.
#[inline(always)]
pub(crate) fn count<S: Simd>(mask: impl SimdMask<S>) -> usize {
    mask.to_bitmask().count_ones() as usize
}

/// The integer nearest to a·b, which must be below 2⁵¹ in size.
#[inline(always)]
pub(crate) fn nearest<S: Simd>(a: S::f64s, b: S::f64s) -> S::f64s {
    a.mul_add_precise(b, ROUNDER) - ROUNDER
}

/// A whole number below 2⁵¹ as an integer. A cast would spend time on saturating.
#[inline(always)]
pub(crate) fn integer(value: f64) -> u64 {
    (value + ROUNDER).to_bits() ^ ROUNDER.to_bits()
}

/// An integer below 2⁵¹ as a float. Unlike a cast, every kernel has it in lanes.
#[inline(always)]
pub(crate) fn float(value: u64) -> f64 {
    f64::from_bits(value | ROUNDER.to_bits()) - ROUNDER
}

/// Whole numbers below 2⁵¹ as integers.
#[inline(always)]
pub(crate) fn integers<S: Simd>(values: S::f64s) -> S::u64s {
    (values + ROUNDER).to_bits() ^ ROUNDER.to_bits()
}

/// Integers below 2⁵¹ as floats.
#[inline(always)]
pub(crate) fn floats<S: Simd>(values: S::u64s) -> S::f64s {
    S::f64s::from_bits(values | ROUNDER.to_bits()) - ROUNDER
}

/// The lanes that have any of `bits` set.
#[inline(always)]
pub(crate) fn has<S: Simd>(values: S::u64s, bits: u64) -> S::mask64s {
    (values & bits).simd_ne(0)
}

/// The lanes that have bit number `bit` set. AVX2 selects by the sign, so this needs no comparison.
#[inline(always)]
pub(crate) fn has_bit<S: Simd>(values: S::u64s, bit: u32) -> S::mask64s {
    let shifted: S::i64s = (values << (63 - bit)).bitcast();
    shifted.simd_lt(0)
}

/// The number of bits in the largest lane of a pack.
#[inline(always)]
pub(crate) fn bit_length<S: Simd>(pack: &[S::u64s; PACK]) -> u32 {
    let mut all = pack[0];
    for &vector in pack {
        all |= vector;
    }
    u64::BITS - all.reduce_max().leading_zeros()
}

/// A modulus in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Modulus<S: Simd> {
    pub(crate) value: S::f64s,
    pub(crate) inverse: S::f64s,
}

impl<S: Simd> Modulus<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S, value: S::f64s) -> Self {
        let inverse = S::f64s::splat(simd, 1.0) / value;
        Self { value, inverse }
    }

    /// x mod m, signed.
    #[inline(always)]
    pub(crate) fn reduce(&self, x: S::f64s) -> S::f64s {
        (-nearest::<S>(x, self.inverse)).mul_add_precise(self.value, x)
    }

    /// a·b mod m, signed.
    #[inline(always)]
    pub(crate) fn mul(&self, a: S::f64s, b: S::f64s) -> S::f64s {
        let high = a * b;
        self.reduce(high) + a.mul_sub_precise(b, high)
    }
}

/// A vector for each member of a pack.
pub(crate) type Pack<S> = [<S as Simd>::f64s; PACK];

/// a·b mod m across a pack. Each step is taken for all the vectors before the next, which keeps
/// the processor's queues from filling with operations that wait for one another.
#[inline(always)]
pub(crate) fn products<S: Simd>(m: &[Modulus<S>; PACK], a: &Pack<S>, b: &Pack<S>) -> Pack<S> {
    // AVX2 has only 16 registers, and would spill the steps' results.
    if S::f64s::LEN == 4 {
        return each!(i => m[i].mul(a[i], b[i]));
    }
    let high = each!(i => a[i] * b[i]);
    let low = each!(i => a[i].mul_sub_precise(b[i], high[i]));
    let shifted = each!(i => high[i].mul_add_precise(m[i].inverse, ROUNDER));
    let quotient = each!(i => shifted[i] - ROUNDER);
    let rest = each!(i => (-quotient[i]).mul_add_precise(m[i].value, high[i]));
    each!(i => rest[i] + low[i])
}

/// Powers that belong to the leading bits of their exponents, and the number of bits that remain.
pub(crate) type Start<S> = (Pack<S>, u32);

/// 2 to each exponent, from a start. The moduli are odd, above 1, and at most half [`LANE_LIMIT`], or
/// if `WIDE`, a little under four times it.
///
/// A power of 2 is multiplied in by adding to a float's exponent field. So bits share one such
/// addition among as many as the lanes have room for. A `WIDE` ladder doubles after each squaring,
/// and reduces again.
#[inline(always)]
pub(crate) fn powers_of_two<S: Simd, const WIDE: bool>(
    moduli: &[Modulus<S>; PACK],
    exponents: &[S::u64s; PACK],
    (mut x, mut remaining): Start<S>,
) -> Pack<S> {
    let room = match WIDE {
        true => 1,
        false => LANE_LIMIT.ilog2() - bit_length::<S>(&each!(i => integers::<S>(moduli[i].value))),
    };
    let stride = (room + 1).ilog2();
    assert!(stride > 0);
    while remaining > 0 {
        let bits = stride.min(remaining);
        for _ in u32::from(!WIDE)..bits {
            x = products(moduli, &x, &x);
        }
        remaining -= bits;
        let (shift, mask) = (52 - remaining, ((1 << bits) - 1) << 52);
        // No power of 2 is 0 modulo an odd number, so each x is a normal float.
        let scaled =
            each!(i => S::f64s::from_bits(x[i].to_bits() + ((exponents[i] << shift) & mask)));
        x = match WIDE {
            true => each!(i => moduli[i].reduce(scaled[i])),
            false => products(moduli, &x, &scaled),
        };
    }
    x
}
