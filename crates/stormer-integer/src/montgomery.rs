//! Arithmetic modulo an odd number, without division.
//!
//! A residue x is held as x·R mod n, where R is 2^64 or 2^128. Every operation takes and returns
//! values below n, so equal residues have equal bits. The modulus may fill its word.

use std::hint::select_unpredictable;

/// The integers modulo an odd n > 1.
#[allow(missing_docs)]
pub trait Ring: Copy {
    /// A residue in Montgomery form. The default is zero.
    type Residue: Copy + Eq + Default + Into<u128>;

    fn modulus(&self) -> u128;
    fn one(&self) -> Self::Residue;
    /// The residue of `x`, which must be below the modulus.
    fn residue(&self, x: u128) -> Self::Residue;
    /// The integer below the modulus that `a` stands for.
    fn integer(&self, a: Self::Residue) -> u128;
    fn add(&self, a: Self::Residue, b: Self::Residue) -> Self::Residue;
    fn sub(&self, a: Self::Residue, b: Self::Residue) -> Self::Residue;
    fn mul(&self, a: Self::Residue, b: Self::Residue) -> Self::Residue;
    /// a·`small`/2^64, which is cheaper than a product.
    fn scale(&self, a: Self::Residue, small: u64) -> Self::Residue;
    /// a², or twice that.
    fn square_doubling(&self, a: Self::Residue, doubles: bool) -> Self::Residue;
    /// The low bits of `x`. If it is below the modulus, that is the residue that is held as `x`.
    fn word(x: u128) -> Self::Residue;
    fn has(word: Self::Residue, bit: u32) -> bool;

    #[inline(always)]
    fn square(&self, a: Self::Residue) -> Self::Residue {
        self.mul(a, a)
    }

    #[inline(always)]
    fn neg(&self, a: Self::Residue) -> Self::Residue {
        self.sub(Self::Residue::default(), a)
    }

    /// Works from the low bit up, so that the squarings and the products overlap in the pipeline.
    #[inline]
    fn pow(&self, mut base: Self::Residue, mut exponent: u128) -> Self::Residue {
        let mut power = self.one();
        while exponent != 0 {
            let factor = select_unpredictable(exponent & 1 == 1, base, self.one());
            power = self.mul(power, factor);
            base = self.square(base);
            exponent >>= 1;
        }
        power
    }
}

/// The inverse of an odd number modulo 2^128, by Newton's iteration.
#[inline]
pub(crate) const fn word_inverse(odd: u128) -> u128 {
    let low = odd as u64;
    let mut inverse = low.wrapping_mul(3) ^ 2;
    let mut correct_bits = 5;
    while correct_bits < 64 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(low.wrapping_mul(inverse)));
        correct_bits *= 2;
    }
    let inverse = inverse as u128;
    inverse.wrapping_mul(2u128.wrapping_sub(odd.wrapping_mul(inverse)))
}

/// The low and high words of a product.
#[inline(always)]
fn product_64(a: u64, b: u64) -> (u64, u64) {
    let product = u128::from(a) * u128::from(b);
    (product as u64, (product >> 64) as u64)
}

/// The low and high words of a product.
#[inline(always)]
fn product_128(a: u128, b: u128) -> (u128, u128) {
    const LOW: u128 = u64::MAX as u128;
    let (a0, a1, b0, b1) = (a & LOW, a >> 64, b & LOW, b >> 64);
    let low = a0 * b0;
    let first = a0 * b1 + (low >> 64);
    let second = a1 * b0 + (first & LOW);
    let high = a1 * b1 + (first >> 64) + (second >> 64);
    ((second << 64) | (low & LOW), high)
}

macro_rules! ring {
    ($(#[$doc:meta])* $name:ident, $word:ty, $product:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name {
            modulus: $word,
            /// 1/n mod R.
            inverse: $word,
            /// R mod n.
            one: $word,
            /// R² mod n.
            r_squared: $word,
        }

        impl $name {
            /// Always inlined, so that a caller who makes no residues does not pay for R².
            #[inline(always)]
            pub fn new(modulus: $word) -> Self {
                assert!(modulus % 2 == 1 && modulus > 1, "the modulus is odd and above 1");
                let mut ring = Self {
                    modulus,
                    inverse: word_inverse(modulus.into()) as $word,
                    one: modulus.wrapping_neg() % modulus,
                    r_squared: 0,
                };
                // The residue of R is that of 2, squared again and again.
                let two = ring.add(ring.one, ring.one);
                ring.r_squared = (0..<$word>::BITS.ilog2()).fold(two, |x, _| ring.square(x));
                ring
            }
        }

        impl Ring for $name {
            type Residue = $word;

            #[inline(always)]
            fn modulus(&self) -> u128 {
                self.modulus.into()
            }

            #[inline(always)]
            fn one(&self) -> $word {
                self.one
            }

            #[inline(always)]
            fn residue(&self, x: u128) -> $word {
                debug_assert!(x < self.modulus());
                self.mul(x as $word, self.r_squared)
            }

            #[inline(always)]
            fn integer(&self, a: $word) -> u128 {
                self.mul(a, 1).into()
            }

            #[inline(always)]
            fn add(&self, a: $word, b: $word) -> $word {
                self.sub(a, self.modulus.wrapping_sub(b))
            }

            #[inline(always)]
            fn sub(&self, a: $word, b: $word) -> $word {
                let (difference, borrow) = a.overflowing_sub(b);
                select_unpredictable(borrow, difference.wrapping_add(self.modulus), difference)
            }

            #[inline(always)]
            fn mul(&self, a: $word, b: $word) -> $word {
                // Subtract the multiple of n that has the same low word as the product.
                let (low, high) = $product(a, b);
                let (_, multiple) = $product(low.wrapping_mul(self.inverse), self.modulus);
                self.sub(high, multiple)
            }

            #[inline(always)]
            fn scale(&self, a: $word, small: u64) -> $word {
                let above_a_word = |(low, high): ($word, $word)| {
                    (u128::from(low) >> 64) as $word | high << (<$word>::BITS - 64)
                };
                let product = $product(a, small.into());
                let times = (product.0 as u64).wrapping_mul(self.inverse as u64);
                let multiple = $product(self.modulus, times.into());
                self.sub(above_a_word(product), above_a_word(multiple))
            }

            #[inline(always)]
            fn square_doubling(&self, a: $word, doubles: bool) -> $word {
                // With a bit to spare, a factor need not be reduced.
                self.mul(a, match self.modulus.leading_zeros() {
                    0 => select_unpredictable(doubles, self.add(a, a), a),
                    _ => a << u32::from(doubles),
                })
            }

            #[inline(always)]
            fn word(x: u128) -> $word {
                x as $word
            }

            #[inline(always)]
            fn has(word: $word, bit: u32) -> bool {
                word >> bit & 1 == 1
            }
        }
    };
}

ring!(
    /// A modulus of up to 64 bits.
    Narrow, u64, product_64
);
ring!(
    /// A modulus of up to 128 bits.
    Wide, u128, product_128
);

/// An odd modulus m below 2^63 whose residues are signed, and at most m in size. That saves the
/// correction after each product.
#[derive(Clone, Copy, Debug)]
pub struct Signed {
    m: i64,
    /// 1/m modulo 2^64.
    inverse: i64,
}

impl Signed {
    /// For an odd m > 0.
    #[inline]
    pub fn new(m: i64) -> Self {
        let inverse = word_inverse(m as u128) as i64;
        Self { m, inverse }
    }

    /// a·b/2^64 modulo m, for a residue `a` and any `b`.
    #[inline]
    pub fn product(self, a: i64, b: i64) -> i64 {
        let wide = i128::from(a) * i128::from(b);
        let multiple = i128::from((wide as i64).wrapping_mul(self.inverse)) * i128::from(self.m);
        (wide >> 64) as i64 - (multiple >> 64) as i64
    }

    /// Whether a residue stands for zero.
    #[inline]
    pub fn is_zero(self, residue: i64) -> bool {
        residue == 0 || residue.abs() == self.m
    }
}

/// Evaluates `$body` with `$ring` bound to the fastest ring that holds the odd modulus `$n`.
macro_rules! in_ring {
    ($n:expr, |$ring:ident| $body:expr) => {
        match u64::try_from($n) {
            Ok(narrow) => {
                let $ring = &$crate::montgomery::Narrow::new(narrow);
                $body
            }
            Err(_) => {
                let $ring = &$crate::montgomery::Wide::new($n);
                $body
            }
        }
    };
}
pub(crate) use in_ring;

#[cfg(test)]
mod tests {
    use super::*;

    fn plain_add(a: u128, b: u128, n: u128) -> u128 {
        match a.overflowing_add(b) {
            (sum, false) => sum % n,
            (sum, true) => sum.wrapping_sub(n),
        }
    }

    fn plain_mul(a: u128, b: u128, n: u128) -> u128 {
        (0..128).rev().fold(0, |sum, bit| {
            plain_add(plain_add(sum, sum, n), a * ((b >> bit) & 1), n)
        })
    }

    #[test]
    fn agrees_with_shift_and_add_at_every_width() {
        let mut rng = fastrand::Rng::with_seed(1);
        for shift in 0..127 {
            let top = u128::MAX >> shift;
            for n in [top, top / 2 + 2, rng.u128(3..=top) | 1] {
                let values = [0, 1, n - 1, rng.u128(..n), rng.u128(..n)];
                for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
                    in_ring!(n, |ring| {
                        let (x, y) = (ring.residue(a), ring.residue(b));
                        assert_eq!(ring.integer(ring.mul(x, y)), plain_mul(a, b, n));
                        assert_eq!(ring.integer(ring.add(x, y)), plain_add(a, b, n));
                        assert_eq!(ring.integer(ring.sub(x, y)), plain_add(a, n - b, n));
                        let scaled = ring.integer(ring.scale(x, b as u64));
                        assert_eq!(
                            plain_mul(scaled, 1 << 64, n),
                            plain_mul(a, (b as u64).into(), n)
                        );
                    });
                }
            }
        }
    }
}
