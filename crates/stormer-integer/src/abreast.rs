//! Arithmetic modulo several odd numbers side by side, one in each *lane*.
//!
//! Lanes may leave their results unreduced. So a sum or a difference takes only products and fresh
//! residues, and is used only as a factor of a product, or asked for its zeros.

use std::array::from_fn;
use std::hint::select_unpredictable;
use std::ops::Range;

use crate::montgomery::Ring;

/// What every arithmetic has.
#[allow(missing_docs)]
pub trait Abreast {
    type Residues: Copy;

    fn add(&self, a: &Self::Residues, b: &Self::Residues) -> Self::Residues;
    fn sub(&self, a: &Self::Residues, b: &Self::Residues) -> Self::Residues;
    fn mul(&self, a: &Self::Residues, b: &Self::Residues) -> Self::Residues;
    fn square(&self, a: &Self::Residues) -> Self::Residues;
    /// The integer below each modulus that its lane stands for.
    fn integers(&self, a: &Self::Residues) -> Vec<u128>;
}

/// A number for each lane, whose modulus is n.
#[derive(Clone, Copy)]
pub enum Exponent<'a> {
    /// (n - 1)/2.
    Below,
    /// (n + 1)/2.
    Above,
    /// The Gray code of that.
    Gray,
    /// The product of two words. For the value of a quadratic, neither is above its argument.
    Product([&'a [u64]; 2]),
}

impl Exponent<'_> {
    #[inline(always)]
    pub(crate) fn of(self, m: &impl Tests, lane: usize) -> u128 {
        let above = m.modulus(lane) / 2 + 1;
        match self {
            Self::Below => above - 1,
            Self::Above => above,
            Self::Gray => above ^ above >> 1,
            Self::Product([a, b]) => u128::from(a[lane]) * u128::from(b[lane]),
        }
    }
}

/// What the tests of primality need. A set of lanes is a word with a bit for each.
#[allow(missing_docs)]
pub trait Tests: Abreast + Sized {
    /// A number for each lane, to be read bit by bit.
    type Bits;

    fn lanes(&self) -> usize;
    fn modulus(&self, lane: usize) -> u128;
    /// Each value is below its modulus, and below 2^14.
    fn small(&self, value: impl Fn(usize) -> u64) -> Self::Residues;
    fn bits(&self, exponent: Exponent) -> Self::Bits;
    /// `set` in the lanes whose number has this bit, and `clear` in the others.
    fn select(
        &self,
        bit: (&Self::Bits, u32),
        set: &Self::Residues,
        clear: &Self::Residues,
    ) -> Self::Residues;
    /// The lanes whose number has this bit.
    fn having(&self, bit: (&Self::Bits, u32)) -> u64;
    /// Lanes that hold no modulus may be among them.
    fn zeros(&self, a: &Self::Residues) -> u64;

    /// The bits of the largest `exponent`, which [`bits`](Self::bits) has made.
    #[inline(always)]
    fn length(&self, exponent: Exponent, _: &Self::Bits) -> u32 {
        let all = (0..self.lanes()).fold(0, |all, lane| all | exponent.of(self, lane));
        u128::BITS - all.leading_zeros()
    }

    /// 1 or 2.
    #[inline(always)]
    fn constant(&self, value: u64) -> Self::Residues {
        self.small(|_| value)
    }

    /// a², doubled in the lanes whose number has this bit. It counts as a sum.
    #[inline(always)]
    fn square_doubling(&self, a: &Self::Residues, bit: (&Self::Bits, u32)) -> Self::Residues {
        let square = self.square(a);
        self.select(bit, &self.add(&square, &square), &square)
    }

    /// a·b less a [`small`](Self::small) residue.
    #[inline(always)]
    fn mul_less(&self, [a, b]: [&Self::Residues; 2], small: &Self::Residues) -> Self::Residues {
        self.sub(&self.mul(a, b), small)
    }

    /// The same for a².
    #[inline(always)]
    fn square_less(&self, a: &Self::Residues, small: &Self::Residues) -> Self::Residues {
        self.sub(&self.square(a), small)
    }

    /// The same residues, fit to be terms of a sum.
    #[inline(always)]
    fn settled(&self, sum: &Self::Residues, _one: &Self::Residues) -> Self::Residues {
        *sum
    }

    /// 2 to each of the exponents, shifted down by the start of `bits` or more, and that shift. They
    /// are below 2 to its end. It is the part of a power that an arithmetic has a quicker way for.
    #[inline(always)]
    fn head_start(&self, _: &Self::Bits, _bits: Range<u32>) -> Option<(Self::Residues, u32)> {
        None
    }
}

/// Lanes of integer code, for any processor. With several, the multiplier never waits.
pub struct Rings<R, const N: usize>(pub [R; N]);

impl<R: Ring, const N: usize> Abreast for Rings<R, N> {
    type Residues = [R::Residue; N];

    #[inline(always)]
    fn add(&self, a: &Self::Residues, b: &Self::Residues) -> Self::Residues {
        from_fn(|i| self.0[i].add(a[i], b[i]))
    }

    #[inline(always)]
    fn sub(&self, a: &Self::Residues, b: &Self::Residues) -> Self::Residues {
        from_fn(|i| self.0[i].sub(a[i], b[i]))
    }

    #[inline(always)]
    fn mul(&self, a: &Self::Residues, b: &Self::Residues) -> Self::Residues {
        let mut product = *a;
        for i in 0..N {
            product[i] = self.0[i].mul(a[i], b[i]);
        }
        product
    }

    #[inline(always)]
    fn square(&self, a: &Self::Residues) -> Self::Residues {
        self.mul(a, a)
    }

    fn integers(&self, a: &Self::Residues) -> Vec<u128> {
        (0..N).map(|i| self.0[i].integer(a[i])).collect()
    }
}

impl<R: Ring, const N: usize> Tests for Rings<R, N> {
    type Bits = [R::Residue; N];

    fn lanes(&self) -> usize {
        N
    }

    fn modulus(&self, lane: usize) -> u128 {
        self.0[lane].modulus()
    }

    #[inline(always)]
    fn small(&self, value: impl Fn(usize) -> u64) -> Self::Residues {
        from_fn(|i| self.0[i].residue(value(i).into()))
    }

    #[inline(always)]
    fn bits(&self, exponent: Exponent) -> Self::Bits {
        from_fn(|i| R::word(exponent.of(self, i)))
    }

    #[inline(always)]
    fn select(
        &self,
        (bits, bit): (&Self::Bits, u32),
        set: &Self::Residues,
        clear: &Self::Residues,
    ) -> Self::Residues {
        from_fn(|i| select_unpredictable(R::has(bits[i], bit), set[i], clear[i]))
    }

    fn having(&self, (bits, bit): (&Self::Bits, u32)) -> u64 {
        (0..N).map(|i| u64::from(R::has(bits[i], bit)) << i).sum()
    }

    fn zeros(&self, a: &Self::Residues) -> u64 {
        (0..N).map(|i| u64::from(a[i].into() == 0) << i).sum()
    }

    #[inline(always)]
    fn constant(&self, value: u64) -> Self::Residues {
        let one = from_fn(|i| self.0[i].one());
        (1..value).fold(one, |sum, _| self.add(&sum, &one))
    }

    #[inline(always)]
    fn square_doubling(
        &self,
        a: &Self::Residues,
        (bits, bit): (&Self::Bits, u32),
    ) -> Self::Residues {
        let mut square = *a;
        for i in 0..N {
            square[i] = self.0[i].square_doubling(a[i], R::has(bits[i], bit));
        }
        square
    }
}
