//! Two exact kinds of arithmetic modulo an odd number: floats for the cards of servers, and integers
//! for cards with slow `f64`.

use crate::target::{check, fma, integer};
use core::num::NonZero;

/// The residues modulo an odd m > 150.
pub trait Ring: Copy {
    /// Whether this is [`Float`].
    const IS_FLOAT: bool;
    /// The largest m for [`mul_sub`](Self::mul_sub), and so for a primality test.
    const LARGEST_TESTED: u64;
    /// A residue, in a form of the ring's own.
    type Residue: Copy;

    /// For an m up to 2·10¹⁵ + 10⁹, or up to [`LARGEST_TESTED`](Self::LARGEST_TESTED).
    fn new(m: u64) -> Self;
    /// x mod m, for an x below 2⁵¹.
    fn remainder(self, x: u64) -> u64;
    /// The residue of an x below 2⁵¹ in size.
    fn of(self, x: i64) -> Self::Residue;
    /// The least integer of a residue.
    fn integer(self, x: Self::Residue) -> u64;
    /// 1.
    fn one(self) -> Self::Residue;
    /// −x.
    fn neg(self, x: Self::Residue) -> Self::Residue;
    /// x − y.
    fn sub(self, x: Self::Residue, y: Self::Residue) -> Self::Residue;
    /// x·y.
    fn mul(self, x: Self::Residue, y: Self::Residue) -> Self::Residue;
    /// x·y − z, where z came from [`of`](Self::of).
    fn mul_sub(self, x: Self::Residue, y: Self::Residue, z: Self::Residue) -> Self::Residue;
    /// Whether x ≡ y.
    fn is_same(self, x: Self::Residue, y: Self::Residue) -> bool;
    /// A power of g, which is folded into the squarings. It is below 2¹³, and g·m < 2⁶⁴.
    fn small_power(self, g: u32, exponent: u64) -> Self::Residue;

    /// A power of any residue.
    fn power(self, base: Self::Residue, exponent: u64) -> Self::Residue {
        ladder(self.one(), exponent, |x, bit| {
            let square = self.mul(x, x);
            if bit { self.mul(square, base) } else { square }
        })
    }
}

/// Folds over the bits of `exponent`, from its leading one down.
pub(crate) fn ladder<T>(mut x: T, exponent: u64, step: impl Fn(T, bool) -> T) -> T {
    let mut rest = exponent.wrapping_shl(exponent.leading_zeros());
    for _ in exponent.leading_zeros()..64 {
        x = step(x, (rest as i64) < 0);
        rest <<= 1;
    }
    x
}

/// The high word of a·b.
#[inline]
pub(crate) fn high(a: u64, b: u64) -> u64 {
    ((u128::from(a) * u128::from(b)) >> 64) as u64
}

/// 1/m mod 2⁶⁴, for an odd m.
pub(crate) fn word_inverse(m: u64) -> u64 {
    let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(m.wrapping_mul(x)));
    (0..4).fold(m.wrapping_mul(3) ^ 2, newton)
}

/// The exact products of `docs/method.md`. They take any a and b with |a·b/m| ≤ 2⁵⁰, and give a signed
/// residue of size 3m/4 at most.
#[derive(Clone, Copy)]
pub struct Float {
    m: f64,
    inverse: f64,
}

impl Float {
    const LARGEST_QUOTIENT: f64 = (1u64 << 50) as f64;

    fn reduce(self, x: f64) -> f64 {
        const ROUNDER: f64 = (3u64 << 51) as f64;
        check((x * self.inverse).abs() <= Self::LARGEST_QUOTIENT);
        fma(ROUNDER - fma(x, self.inverse, ROUNDER), self.m, x)
    }
}

impl Ring for Float {
    const IS_FLOAT: bool = true;
    /// `mul_sub` leaves a size of 5m/4, and 25m/16 ≤ 2⁵⁰.
    const LARGEST_TESTED: u64 = 1 << 49;
    type Residue = f64;

    fn new(m: u64) -> Self {
        let m = m as f64;
        let inverse = 1.0 / m;
        Self { m, inverse }
    }

    fn remainder(self, x: u64) -> u64 {
        self.integer(self.reduce(x as f64))
    }

    fn of(self, x: i64) -> f64 {
        check(x.unsigned_abs() < 1 << 51);
        self.reduce(x as f64)
    }

    fn integer(self, x: f64) -> u64 {
        check(x.abs() < self.m);
        integer(if x < 0.0 { x + self.m } else { x })
    }

    fn one(self) -> f64 {
        1.0
    }

    fn neg(self, x: f64) -> f64 {
        -x
    }

    fn sub(self, x: f64, y: f64) -> f64 {
        self.reduce(x - y)
    }

    fn mul(self, x: f64, y: f64) -> f64 {
        self.reduce(x * y) + fma(x, y, -(x * y))
    }

    fn mul_sub(self, x: f64, y: f64, z: f64) -> f64 {
        self.mul(x, y) - z
    }

    fn is_same(self, x: f64, y: f64) -> bool {
        self.sub(x, y) == 0.0
    }

    fn small_power(self, g: u32, exponent: u64) -> f64 {
        let g = f64::from(g);
        match self.m * g <= Self::LARGEST_QUOTIENT {
            true => ladder(1.0, exponent, |x, bit| {
                self.mul(x, x * if bit { g } else { 1.0 })
            }),
            false => self.power(g, exponent),
        }
    }
}

/// Montgomery's products. A residue x is held as x·2⁶⁴ mod m, below m.
#[derive(Clone, Copy)]
pub struct Montgomery {
    m: NonZero<u64>,
    word_inverse: u64,
}

impl Ring for Montgomery {
    const IS_FLOAT: bool = false;
    const LARGEST_TESTED: u64 = u64::MAX / 2;
    type Residue = u64;

    fn new(m: u64) -> Self {
        check(m % 2 == 1);
        Self {
            m: NonZero::<u64>::MIN | m,
            word_inverse: word_inverse(m),
        }
    }

    fn remainder(self, x: u64) -> u64 {
        x % self.m
    }

    fn of(self, x: i64) -> u64 {
        let size = self.mul(self.small_power(2, 64), x.unsigned_abs());
        if x < 0 { self.neg(size) } else { size }
    }

    fn integer(self, x: u64) -> u64 {
        self.mul(x, 1)
    }

    fn one(self) -> u64 {
        self.m.get().wrapping_neg() % self.m
    }

    fn neg(self, x: u64) -> u64 {
        self.sub(0, x)
    }

    fn sub(self, x: u64, y: u64) -> u64 {
        if x < y { x + self.m.get() - y } else { x - y }
    }

    /// y may be any word.
    fn mul(self, x: u64, y: u64) -> u64 {
        let multiple = x.wrapping_mul(y).wrapping_mul(self.word_inverse);
        self.sub(high(x, y), high(multiple, self.m.get()))
    }

    fn mul_sub(self, x: u64, y: u64, z: u64) -> u64 {
        self.sub(self.mul(x, y), z)
    }

    fn is_same(self, x: u64, y: u64) -> bool {
        x == y
    }

    fn small_power(self, g: u32, exponent: u64) -> u64 {
        ladder(self.one(), exponent, |x, bit| {
            self.mul(x, x * u64::from(if bit { g } else { 1 }))
        })
    }
}
