//! Arithmetic in vector lanes: Montgomery's on [`limbs`], and a [`batch`] of the values of a quadratic.
//! [`primality`] runs the tests on either.

mod batch;
mod floats;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod limbs;
#[cfg(target_arch = "x86_64")]
mod pairs;
mod primality;
mod surds;
#[cfg(test)]
mod tests;

use crate::abreast::{Abreast, Rings};
use crate::kernel::CheckedKernel;
use crate::montgomery::Ring;
pub(crate) use floats::Floats;
#[cfg(target_arch = "x86_64")]
pub(crate) use ifma::Ifma;
pub(crate) use limbs::Vectors;
pub(crate) use primality::{Numbers, Test, passing, probable_primes};

/// The factors of [`Lanes::scale`] are below this.
pub(crate) const SMALL_LIMIT: u64 = 1 << 47;

/// What curves need.
pub(crate) trait Lanes: Abreast {
    type Smalls;

    /// The residues that are held as `value(lane)`, which is below the lane's modulus.
    fn raw(&self, value: impl Fn(usize) -> u128) -> Self::Residues;
    fn smalls(&self, value: impl Fn(usize) -> u64) -> Self::Smalls;
    /// A cheaper product, by small numbers over a fixed power of two.
    fn scale(&self, a: &Self::Residues, by: &Self::Smalls) -> Self::Residues;

    /// [`mul`](Abreast::mul), straight to its place. Vectors are too long to be copied there.
    #[inline(always)]
    fn mul_into(&self, place: &mut Self::Residues, a: &Self::Residues, b: &Self::Residues) {
        *place = self.mul(a, b);
    }

    /// The same for [`scale`](Self::scale).
    #[inline(always)]
    fn scale_into(&self, place: &mut Self::Residues, a: &Self::Residues, by: &Self::Smalls) {
        *place = self.scale(a, by);
    }

    /// Multiplies `place` by a - b.
    #[inline(always)]
    fn mul_by_difference(
        &self,
        place: &mut Self::Residues,
        a: &Self::Residues,
        b: &Self::Residues,
    ) {
        *place = self.mul(place, &self.sub(a, b));
    }
}

impl<R: Ring> Lanes for Rings<R, 1> {
    type Smalls = u64;

    fn raw(&self, value: impl Fn(usize) -> u128) -> Self::Residues {
        [R::word(value(0))]
    }

    fn smalls(&self, value: impl Fn(usize) -> u64) -> u64 {
        value(0)
    }

    #[inline(always)]
    fn scale(&self, a: &Self::Residues, by: &u64) -> Self::Residues {
        [self.0[0].scale(a[0], *by)]
    }
}

/// The lanes of an engine.
pub(crate) fn count(kernel: CheckedKernel) -> usize {
    match kernel {
        #[cfg(target_arch = "x86_64")]
        CheckedKernel::Avx512(simd) => limbs::count(simd),
        #[cfg(target_arch = "x86_64")]
        CheckedKernel::Avx2(simd) => limbs::count(simd),
        #[cfg(target_arch = "aarch64")]
        CheckedKernel::Neon(simd) => limbs::count(simd),
        CheckedKernel::Scalar => 1,
    }
}

/// Whether a modulus needs a third limb, and so slows the others in its batch.
pub(crate) fn is_wide(kernel: CheckedKernel, modulus: u128) -> bool {
    match kernel {
        #[cfg(target_arch = "x86_64")]
        CheckedKernel::Avx512(_) => modulus > Ifma::TWO_LIMBS,
        _ => modulus > Floats::TWO_LIMBS,
    }
}

/// `in_lanes!(engine, moduli, |lanes| code, scalar)` evaluates `code` with the engine's
/// instructions, on lanes that hold the `moduli`. An engine with no vectors evaluates `scalar`.
macro_rules! in_lanes {
    ($kernel:expr, $moduli:expr, |$lanes:ident| $code:expr, $scalar:expr) => {{
        use $crate::{kernel::CheckedKernel, lanes, lanes::in_lanes};
        match $kernel {
            #[cfg(target_arch = "x86_64")]
            CheckedKernel::Avx512(simd) => in_lanes!(@ simd, lanes::Ifma, $moduli, $lanes, $code),
            #[cfg(target_arch = "x86_64")]
            CheckedKernel::Avx2(simd) => in_lanes!(@ simd, lanes::Floats, $moduli, $lanes, $code),
            #[cfg(target_arch = "aarch64")]
            CheckedKernel::Neon(simd) => in_lanes!(@ simd, lanes::Floats, $moduli, $lanes, $code),
            CheckedKernel::Scalar => $scalar,
        }
    }};
    (@ $simd:ident, $arithmetic:ty, $moduli:expr, $lanes:ident, $code:expr) => {
        match $moduli.iter().all(|&modulus| modulus <= <$arithmetic>::TWO_LIMBS) {
            true => in_lanes!(@ $simd, $arithmetic, 2, $moduli, $lanes, $code),
            false => in_lanes!(@ $simd, $arithmetic, 3, $moduli, $lanes, $code),
        }
    };
    (@ $simd:ident, $arithmetic:ty, $limbs:literal, $moduli:expr, $lanes:ident, $code:expr) => {
        lanes::vectorized!(@ $simd, {
            let $lanes = &lanes::Vectors::<_, $arithmetic, $limbs>::new($simd, $moduli);
            $code
        })
    };
}
pub(crate) use in_lanes;

/// `vectorized!(kernel, simd => code, scalar)` evaluates `code` with the kernel's instructions.
macro_rules! vectorized {
    ($kernel:expr, $simd:ident => $code:expr, $scalar:expr) => {{
        use $crate::{kernel::CheckedKernel, lanes::vectorized};
        match $kernel {
            #[cfg(target_arch = "x86_64")]
            CheckedKernel::Avx512($simd) => vectorized!(@ $simd, $code),
            #[cfg(target_arch = "x86_64")]
            CheckedKernel::Avx2($simd) => vectorized!(@ $simd, $code),
            #[cfg(target_arch = "aarch64")]
            CheckedKernel::Neon($simd) => vectorized!(@ $simd, $code),
            CheckedKernel::Scalar => $scalar,
        }
    }};
    (@ $simd:ident, $code:expr) => {
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || {
            $crate::kernel::align_stack();
            $code
        })
    };
}
pub(crate) use vectorized;
