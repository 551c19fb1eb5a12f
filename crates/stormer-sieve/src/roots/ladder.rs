//! Powers of one base modulo a pack of primes, with exponents that are the primes' leading bits.

use crate::lanes::{
    LANE_LIMIT, Modulus, PACK, Pack, Start, bit_length, each, float, has_bit, integers,
    powers_of_two, products,
};
use fearless_simd::prelude::*;

/// The powers of an integer that are at most [`LANE_LIMIT`] in size, and then infinity.
pub(super) type SmallPowers = [f64; 64];

/// For a base of 2 or more in size.
pub(super) const fn small_powers(base: i128) -> SmallPowers {
    let (mut table, mut power, mut exponent) = ([f64::INFINITY; 64], 1i128, 0);
    while power.unsigned_abs() <= LANE_LIMIT as u128 {
        table[exponent] = power as f64;
        (power, exponent) = (power.saturating_mul(base), exponent + 1);
    }
    table
}

/// A pack of ascending primes.
pub(super) struct Primes<S: Simd> {
    pub(super) simd: S,
    pub(super) moduli: [Modulus<S>; PACK],
    /// The least and the greatest.
    pub(super) ends: [u64; 2],
}

impl<S: Simd> Primes<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, primes: &[f64], at: usize) -> Self {
        let width = S::f64s::LEN;
        Self {
            simd,
            moduli: each!(i => Modulus::new(simd, crate::lanes::load(simd, primes, at + i * width))),
            ends: [at, at + PACK * width - 1].map(|index| crate::lanes::integer(primes[index])),
        }
    }

    /// Each prime, shifted right.
    #[inline(always)]
    pub(super) fn exponents(&self, shift: u32) -> [S::u64s; PACK] {
        each!(i => integers::<S>(self.moduli[i].value) >> shift)
    }

    /// Whether a product may take a factor of this size into a squaring.
    #[inline(always)]
    pub(super) fn can_fold(&self, size: f64) -> bool {
        size * float(self.ends[1]) <= LANE_LIMIT as f64
    }

    /// One base to the power p >> `shift`. It [`can_fold`](Self::can_fold).
    #[inline(always)]
    pub(super) fn small_power(&self, powers: &SmallPowers, shift: u32) -> Pack<S> {
        let (exponents, start) = (self.exponents(shift), self.common_bits(powers, shift));
        if powers[1] == 2.0 {
            return powers_of_two::<S, false>(&self.moduli, &exponents, start);
        }
        let bases = [S::f64s::splat(self.simd, powers[1]); PACK];
        self.other_bits::<true>(&exponents, &bases, start)
    }

    /// Bases up to 61 to the power p >> `shift`.
    #[inline(always)]
    pub(super) fn mixed_power(&self, bases: &Pack<S>, largest: u64, shift: u32) -> Pack<S> {
        let exponents = self.exponents(shift);
        let length = bit_length::<S>(&exponents);
        // Three bits need no reduction: 61⁷ is below 2⁴².
        let rest = length.saturating_sub(3);
        let one = S::f64s::splat(self.simd, 1.0);
        let mut x = [one; PACK];
        for bit in (rest..length).rev() {
            x = each!(i => x[i] * x[i] * has_bit::<S>(exponents[i], bit).select(bases[i], one));
        }
        let start = (each!(i => self.moduli[i].reduce(x[i])), rest);
        match self.can_fold(largest as f64) {
            true => self.other_bits::<true>(&exponents, bases, start),
            false => self.other_bits::<false>(&exponents, bases, start),
        }
    }

    /// Any residues to the power p >> `shift`, two bits at a time.
    #[inline(always)]
    pub(super) fn power(&self, bases: &Pack<S>, shift: u32) -> Pack<S> {
        let (m, exponents) = (&self.moduli, self.exponents(shift));
        let one = S::f64s::splat(self.simd, 1.0);
        let squares = products(m, bases, bases);
        let cubes = products(m, &squares, bases);
        let (mut x, pairs) = ([one; PACK], bit_length::<S>(&exponents).div_ceil(2));
        for pair in (0..pairs).rev() {
            let factors = each!(i => {
                let odd = has_bit::<S>(exponents[i], 2 * pair);
                let high = has_bit::<S>(exponents[i], 2 * pair + 1);
                high.select(odd.select(cubes[i], squares[i]), odd.select(bases[i], one))
            });
            if pair + 1 == pairs {
                x = factors;
                continue;
            }
            x = products(m, &x, &x);
            x = products(m, &x, &x);
            x = products(m, &x, &factors);
        }
        x
    }

    /// The primes of a pack lie close together, so half the bits of their exponents are the same.
    /// For those a lane chooses nothing, and one factor serves as many bits as there is room for.
    #[inline(always)]
    fn common_bits(&self, powers: &SmallPowers, shift: u32) -> Start<S> {
        let ([least, greatest], moduli) = (self.ends, &self.moduli);
        let exponent = greatest >> shift;
        let rest = u64::BITS - ((least ^ greatest) >> shift).leading_zeros();
        let mut remaining = (u64::BITS - exponent.leading_zeros()).max(rest);
        // Takes bits while `scale` times the base to their value is within the limit, and returns both.
        let mut take = |scale: f64| {
            let (mut value, mut bits) = (0, 0);
            while remaining > rest {
                let longer = 2 * value + (exponent >> (remaining - 1) & 1) as usize;
                let is_large = |power: &f64| power.abs() * scale > LANE_LIMIT as f64;
                if powers.get(longer).is_none_or(is_large) {
                    break;
                }
                (value, bits, remaining) = (longer, bits + 1, remaining - 1);
            }
            (bits > 0).then_some((powers[value], bits))
        };
        let first = take(1.0).map_or(1.0, |(power, _)| power);
        let mut x = each!(i => moduli[i].reduce(S::f64s::splat(self.simd, first)));
        while let Some((factor, bits)) = take(float(greatest)) {
            for _ in 1..bits {
                x = products(moduli, &x, &x);
            }
            x = products(moduli, &x, &each!(i => x[i] * factor));
        }
        (x, remaining)
    }

    /// Each base to its whole exponent. `FOLD` multiplies by the base within the squaring, which is
    /// exact only while modulus · base is within [`LANE_LIMIT`].
    #[inline(always)]
    fn other_bits<const FOLD: bool>(
        &self,
        exponents: &[S::u64s; PACK],
        bases: &Pack<S>,
        (mut x, rest): Start<S>,
    ) -> Pack<S> {
        let (moduli, one) = (&self.moduli, S::f64s::splat(self.simd, 1.0));
        for bit in (0..rest).rev() {
            x = if FOLD {
                // One vector after another, since the factors of a pack would not stay in registers.
                each!(i => {
                    let scaled = has_bit::<S>(exponents[i], bit).select(x[i] * bases[i], x[i]);
                    moduli[i].mul(x[i], scaled)
                })
            } else {
                let factors = each!(i => has_bit::<S>(exponents[i], bit).select(bases[i], one));
                products(moduli, &products(moduli, &x, &x), &factors)
            };
        }
        x
    }
}
