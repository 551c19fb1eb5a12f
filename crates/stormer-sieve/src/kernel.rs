//! The one place that asks what the processor can do.
//!
//! A lane kernel is written once, generic over `fearless_simd::Simd`, and compiled for each
//! instruction set with a truly fused multiply-add. Every other processor gets integer code.

use crate::Error;
use fearless_simd::Level;
use std::fmt;

/// The instructions that the inner loops use. Results never depend on the choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// AVX-512 as on Ice Lake, Zen 4 and later.
    Avx512,
    /// AVX2 with FMA.
    Avx2,
    /// NEON on 64-bit Arm.
    Neon,
    /// Integer code for any processor.
    Scalar,
}

impl Kernel {
    /// The kernels that this processor can run, fastest first.
    pub fn available() -> Vec<Self> {
        let all = [Self::Avx512, Self::Avx2, Self::Neon, Self::Scalar];
        all.into_iter().filter(|k| k.is_available()).collect()
    }

    /// The fastest kernel that this processor can run.
    pub fn best() -> Self {
        Self::available()[0]
    }

    /// Whether this processor can run the kernel.
    pub fn is_available(self) -> bool {
        self.engine().is_ok()
    }

    /// The kernel's name in lower case, such as `avx2`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Scalar => "scalar",
        }
    }

    pub(crate) fn engine(self) -> Result<Engine, Error> {
        let engine = match (self, Level::new()) {
            (Self::Scalar, _) => Some(Engine::Scalar),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx512, level) => level.as_avx512().map(Engine::Avx512),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx2, level) => level.as_avx2().map(Engine::Avx2),
            #[cfg(target_arch = "aarch64")]
            (Self::Neon, level) => level.as_neon().map(Engine::Neon),
            _ => None,
        };
        engine.ok_or(Error::Unsupported(self))
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A kernel, with the proof that the processor has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Engine {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Scalar,
}

/// `dispatch!(engine, simd => lanes, scalar)` evaluates `lanes` with the engine's instructions
/// enabled, or else `scalar`. `dispatch!(engine, code)` compiles plain `code` once per engine.
///
/// Only what is inlined gets the instructions, so kernels are `#[inline(always)]` throughout.
macro_rules! dispatch {
    ($engine:expr, $simd:ident => $lanes:expr, $scalar:expr) => {
        match $engine {
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Engine::Avx512($simd) => $crate::kernel::dispatch!(@ $simd, $lanes),
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Engine::Avx2($simd) => $crate::kernel::dispatch!(@ $simd, $lanes),
            #[cfg(target_arch = "aarch64")]
            $crate::kernel::Engine::Neon($simd) => $crate::kernel::dispatch!(@ $simd, $lanes),
            $crate::kernel::Engine::Scalar => $scalar,
        }
    };
    (@ $simd:ident, $lanes:expr) => {
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || $lanes)
    };
    ($engine:expr, $code:expr) => {
        $crate::kernel::dispatch!($engine, simd => $code, $code)
    };
}
pub(crate) use dispatch;

/// Asks for the cache line at `address`. A hint: any address is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch neither faults nor changes memory.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
