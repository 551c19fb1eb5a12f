//! The one place that asks what the processor can do.

use derive_more::Display;
use fearless_simd::Level;

/// The instructions that the inner loops use. Results never depend on the choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display)]
#[display("{}", self.name())]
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
    const ALL: [Self; 4] = [Self::Avx512, Self::Avx2, Self::Neon, Self::Scalar];

    /// The kernels that this processor can run, fastest first.
    pub fn available() -> Vec<Self> {
        Self::ALL.into_iter().filter(|k| k.is_available()).collect()
    }

    /// The fastest kernel that this processor can run.
    pub fn best() -> Self {
        Self::available()[0]
    }

    /// Whether this processor can run the kernel.
    pub fn is_available(self) -> bool {
        self.checked().is_ok()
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

    #[doc(hidden)]
    pub fn checked(self) -> Result<CheckedKernel, crate::Error> {
        let kernel = match (self, Level::new()) {
            (Self::Scalar, _) => Some(CheckedKernel::Scalar),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx512, level) => level.as_avx512().map(CheckedKernel::Avx512),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx2, level) => level.as_avx2().map(CheckedKernel::Avx2),
            #[cfg(target_arch = "aarch64")]
            (Self::Neon, level) => level.as_neon().map(CheckedKernel::Neon),
            _ => None,
        };
        let lacking = || format!("this processor cannot run the {self} kernel");
        kernel.ok_or_else(|| crate::Error::Invalid(lacking()))
    }
}

/// A kernel, with the proof that the processor has it.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum CheckedKernel {
    /// It includes the 52-bit multiply-adds, IFMA.
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Scalar,
}

impl CheckedKernel {
    /// Those that this processor can run, fastest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        Kernel::ALL.into_iter().filter_map(|k| k.checked().ok())
    }
}

/// Aligns its caller's stack frame to a cache line. Otherwise the compiler spills vectors across
/// lines, and each reload of one waits for the store to finish.
#[inline(always)]
pub fn align_stack() {
    #[repr(align(64))]
    struct Line(#[allow(dead_code)] std::mem::MaybeUninit<u8>);
    let mut line = Line(std::mem::MaybeUninit::uninit());
    std::hint::black_box(&mut line);
}
