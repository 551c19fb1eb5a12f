//! Running code with the instructions of a [`Kernel`].
//!
//! A lane kernel is written once, generic over `fearless_simd::Simd`, and compiled for each
//! instruction set with a truly fused multiply-add. Every other processor gets integer code.
//! The processor is asked in one place, the module of this name in `stormer-integer`.

pub(crate) use stormer_integer::CheckedKernel;
pub use stormer_integer::Kernel;

/// `dispatch!(kernel, simd => lanes, scalar)` evaluates `lanes` with the kernel's instructions
/// enabled, or else `scalar`. `dispatch!(kernel, code)` compiles plain `code` once per kernel.
///
/// Only what is inlined gets the instructions, so kernels are `#[inline(always)]` throughout. Each
/// use makes functions of its own, which a profiler shows as `the_caller::avx2` and so on.
macro_rules! dispatch {
    ($kernel:expr, $simd:ident => $lanes:expr, $scalar:expr) => {
        match $kernel {
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::CheckedKernel::Avx512($simd) => $crate::kernel::dispatch!(
                @ avx512,
                "adx,aes,avx512bitalg,avx512bw,avx512cd,avx512dq,avx512f,avx512ifma,avx512vbmi,\
                 avx512vbmi2,avx512vl,avx512vnni,avx512vpopcntdq,bmi1,bmi2,cmpxchg16b,fma,fxsr,\
                 gfni,lzcnt,movbe,pclmulqdq,popcnt,rdrand,rdseed,sha,vaes,vpclmulqdq,xsave,xsavec,\
                 xsaveopt,xsaves",
                $simd,
                $lanes
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::CheckedKernel::Avx2($simd) => $crate::kernel::dispatch!(
                @ avx2,
                "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave",
                $simd,
                $lanes
            ),
            #[cfg(target_arch = "aarch64")]
            $crate::kernel::CheckedKernel::Neon($simd) => {
                $crate::kernel::dispatch!(@ neon, "neon", $simd, $lanes)
            }
            $crate::kernel::CheckedKernel::Scalar => $scalar,
        }
    };
    (@ $name:ident, $features:literal, $simd:ident, $lanes:expr) => {{
        #[inline(never)]
        #[target_feature(enable = $features)]
        fn $name<S: fearless_simd::Simd, R>(simd: S, kernel: impl FnOnce() -> R) -> R {
            simd.vectorize(kernel)
        }
        let kernel = $crate::kernel::same(#[inline(always)] || {
            // Here, since a large kernel stays in a frame of its own.
            stormer_integer::align_stack();
            $lanes
        });
        // SAFETY: these are the features of the level that the token `$simd` proves, in the version
        // of `fearless_simd` that the workspace pins. Compare the lists before raising it.
        unsafe { $name($simd, kernel) }
    }};
    ($kernel:expr, $code:expr) => {
        $crate::kernel::dispatch!($kernel, simd => $code, $code)
    };
}
pub(crate) use dispatch;

/// A closure can carry an attribute only as an argument.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(crate) fn same<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// Defines a function that asks for the cache line at an address. A hint: any address is harmless.
macro_rules! prefetcher {
    ($(#[$doc:meta])* $name:ident, $x86:ident, $arm:literal) => {
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name<T>(address: *const T) {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: SSE is part of x86-64, and a prefetch neither faults nor changes memory.
            unsafe {
                std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::$x86 }>(address.cast());
            }
            #[cfg(target_arch = "aarch64")]
            // SAFETY: a prefetch neither faults nor changes memory, registers or flags.
            unsafe {
                std::arch::asm!($arm, in(reg) address, options(nostack, readonly, preserves_flags));
            }
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            let _ = address;
        }
    };
}

prefetcher! {
    /// Asks for a line in the level-1 cache.
    prefetch, _MM_HINT_T0, "prfm pldl1keep, [{}]"
}

prefetcher! {
    /// Asks for a line in the level-2 cache.
    prefetch_far, _MM_HINT_T1, "prfm pldl2keep, [{}]"
}
