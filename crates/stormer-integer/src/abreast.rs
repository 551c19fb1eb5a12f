//! Arithmetic modulo several odd numbers side by side, one in each *lane*.
//!
//! Lanes may leave their results unreduced. So a sum or a difference takes only products and fresh
//! residues, and is used only as a factor of a product, or asked for its zeros.

use std::array::from_fn;
use std::hint::select_unpredictable;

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

/// What the tests of primality need. A set of lanes is a word with a bit for each.
#[allow(missing_docs)]
pub trait Tests: Abreast {
    /// A number for each lane, to be read bit by bit.
    type Bits;

    fn lanes(&self) -> usize;
    fn modulus(&self, lane: usize) -> u128;
    /// Each value is below its modulus, and below 2^14.
    fn small(&self, value: impl Fn(usize) -> u64) -> Self::Residues;
    fn bits(&self, value: impl Fn(usize) -> u128) -> Self::Bits;
    /// `set` in the lanes whose number has this bit, and `clear` in the others.
    fn select(
        &self,
        bit: (&Self::Bits, u32),
        set: &Self::Residues,
        clear: &Self::Residues,
    ) -> Self::Residues;
    /// Lanes that hold no modulus may be among them.
    fn zeros(&self, a: &Self::Residues) -> u64;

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

    /// 2 to each of the `exponents`, which have at most `length` bits.
    #[inline(always)]
    fn power_of_two(
        &self,
        one: &Self::Residues,
        exponents: &Self::Bits,
        length: u32,
    ) -> Self::Residues {
        let mut power = *one;
        for bit in (0..length).rev() {
            power = self.square_doubling(&power, (exponents, bit));
        }
        self.mul(&power, one)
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
    fn bits(&self, value: impl Fn(usize) -> u128) -> Self::Bits {
        from_fn(|i| R::word(value(i)))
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
