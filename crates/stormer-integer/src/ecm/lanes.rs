//! The arithmetic that curves need, on one residue or on several side by side.
//!
//! Lanes may leave their results unreduced. So a sum or a difference takes only products and
//! fresh residues, and is used only as a factor of a product.

use crate::euclid::{common_divisor, invert};
use crate::montgomery::Ring;

/// Residues modulo one odd number, one for each curve.
pub(super) trait Lanes {
    type Residues: Copy;
    const COUNT: u64;

    /// The residue of `value(i)` in lane i.
    fn residues(&self, value: impl Fn(u64) -> u128) -> Self::Residues;
    fn one(&self) -> Self::Residues;
    fn add(&self, a: Self::Residues, b: Self::Residues) -> Self::Residues;
    fn sub(&self, a: Self::Residues, b: Self::Residues) -> Self::Residues;
    fn mul(&self, a: Self::Residues, b: Self::Residues) -> Self::Residues;
    /// The inverses, or else [`Lanes::common_divisor`].
    fn invert(&self, a: Self::Residues) -> Result<Self::Residues, u128>;
    /// A divisor that lanes share with the modulus: a proper one if any lane has one.
    fn common_divisor(&self, a: Self::Residues) -> u128;

    #[inline(always)]
    fn square(&self, a: Self::Residues) -> Self::Residues {
        self.mul(a, a)
    }
}

/// One lane, on any processor.
pub(super) struct Single<'a, R>(pub(super) &'a R);

impl<R: Ring> Lanes for Single<'_, R> {
    type Residues = R::Residue;
    const COUNT: u64 = 1;

    fn residues(&self, value: impl Fn(u64) -> u128) -> R::Residue {
        self.0.residue(value(0) % self.0.modulus())
    }

    fn one(&self) -> R::Residue {
        self.0.one()
    }

    #[inline(always)]
    fn add(&self, a: R::Residue, b: R::Residue) -> R::Residue {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn sub(&self, a: R::Residue, b: R::Residue) -> R::Residue {
        self.0.sub(a, b)
    }

    #[inline(always)]
    fn mul(&self, a: R::Residue, b: R::Residue) -> R::Residue {
        self.0.mul(a, b)
    }

    fn invert(&self, a: R::Residue) -> Result<R::Residue, u128> {
        invert(self.0, a)
    }

    fn common_divisor(&self, a: R::Residue) -> u128 {
        common_divisor(self.0, a)
    }
}
