//! All that is unstable or particular to NVIDIA: inline PTX, and the entry points.
//!
//! Nothing here is checked. Each block of `unsafe` is one instruction, and its safety rests on the
//! kernels, whose runs on the CPU check every index and conversion.

use crate::{Kernel, Thread};
use core::arch::{asm, global_asm, nvptx};
pub(crate) use core::f64::math::mul_add as fma;

pub(crate) fn check(_is_in_range: bool) {}

/// `as` would saturate, at the cost of comparisons.
pub(crate) fn integer(x: f64) -> u64 {
    unsafe { x.to_int_unchecked() }
}

/// A plain read would be a generic load: LLVM cannot tell that an address in the argument is global.
pub(crate) unsafe fn load<T: Copy>(at: *const T) -> T {
    const { assert!(matches!(size_of::<T>(), 1 | 4 | 8 | 16) && align_of::<T>() == size_of::<T>()) };
    let low: u64;
    let mut high = 0u64;
    unsafe {
        match size_of::<T>() {
            1 => asm!("ld.global.u8 {}, [{}];", out(reg64) low, in(reg64) at),
            4 => asm!("ld.global.u32 {}, [{}];", out(reg64) low, in(reg64) at),
            8 => asm!("ld.global.u64 {}, [{}];", out(reg64) low, in(reg64) at),
            _ => {
                asm!("ld.global.v2.u64 {{{}, {}}}, [{}];", out(reg64) low, out(reg64) high, in(reg64) at)
            }
        }
        core::mem::transmute_copy(&[low, high])
    }
}

/// A plain write would be generic too. Only words are written often enough to matter.
pub(crate) unsafe fn store<T: Copy>(at: *mut T, value: T) {
    unsafe {
        match size_of::<T>() {
            4 => {
                asm!("st.global.u32 [{}], {};", in(reg64) at, in(reg32) core::mem::transmute_copy::<T, u32>(&value))
            }
            _ => at.write(value),
        }
    }
}

pub(crate) unsafe fn xor(at: *mut u32, value: u32) {
    unsafe { asm!("red.relaxed.gpu.global.xor.b32 [{}], {};", in(reg64) at, in(reg32) value) }
}

pub(crate) unsafe fn add(at: *mut u64, value: u64) {
    unsafe { asm!("red.relaxed.gpu.global.add.u64 [{}], {};", in(reg64) at, in(reg64) value) }
}

pub(crate) unsafe fn fetch_add(at: *mut u32, mut value: u32) -> u32 {
    unsafe {
        asm!("atom.relaxed.gpu.global.add.u32 {0}, [{1}], {0};", inout(reg32) value, in(reg64) at)
    };
    value
}

global_asm!(".extern .shared .align 16 .b8 dynamic_shared[];");

/// The address of a word in the shared state space.
fn shared(word: u32) -> u32 {
    let base: u32;
    unsafe { asm!("mov.u32 {}, dynamic_shared;", out(reg32) base, options(pure, nomem)) };
    base + 4 * word
}

#[derive(Clone, Copy)]
struct Gpu;

impl Thread for Gpu {
    fn in_block(self) -> (u32, u32) {
        unsafe { (nvptx::_thread_idx_x() as u32, nvptx::_block_dim_x() as u32) }
    }

    fn in_grid(self) -> (u32, u32) {
        unsafe { (nvptx::_block_idx_x() as u32, nvptx::_grid_dim_x() as u32) }
    }

    fn sync_block(self) {
        unsafe { nvptx::_syncthreads() }
    }

    fn sync_warp(self) {
        unsafe { asm!("bar.warp.sync -1;") }
    }

    fn ballot(self, vote: bool) -> u32 {
        let mut votes = u32::from(vote);
        unsafe {
            asm!("{{ .reg .pred p; setp.ne.u32 p, {0}, 0; vote.sync.ballot.b32 {0}, p, -1; }}", inout(reg32) votes)
        };
        votes
    }

    fn warp_sum(self, value: u32) -> u32 {
        (0..5).fold(value, |sum, i| {
            let other: u32;
            unsafe {
                asm!("shfl.sync.bfly.b32 {}, {}, {}, 31, -1;", out(reg32) other, in(reg32) sum, in(reg32) 1 << i)
            };
            sum.wrapping_add(other)
        })
    }

    fn shared_load(self, word: u32) -> u32 {
        let value;
        unsafe { asm!("ld.shared.u32 {}, [{}];", out(reg32) value, in(reg32) shared(word)) };
        value
    }

    fn shared_store(self, word: u32, value: u32) {
        unsafe { asm!("st.shared.u32 [{}], {};", in(reg32) shared(word), in(reg32) value) }
    }

    fn shared_add(self, word: u32, value: u32) {
        unsafe {
            asm!("red.relaxed.cta.shared.add.u32 [{}], {};", in(reg32) shared(word), in(reg32) value)
        }
    }

    fn shared_fetch_add(self, word: u32, value: u32) -> u32 {
        let old;
        unsafe {
            asm!("atom.relaxed.cta.shared.add.u32 {}, [{}], {};", out(reg32) old, in(reg32) shared(word), in(reg32) value)
        };
        old
    }

    fn shared_xor(self, word: u32, value: u32) {
        unsafe {
            asm!("red.relaxed.cta.shared.xor.b32 [{}], {};", in(reg32) shared(word), in(reg32) value)
        }
    }

    fn shared_and(self, word: u32, value: u32) {
        unsafe {
            asm!("red.relaxed.cta.shared.and.b32 [{}], {};", in(reg32) shared(word), in(reg32) value)
        }
    }
}

macro_rules! export {
    ($($name:literal: $kernel:ty),*) => {$(const _: () = {
        #[unsafe(export_name = $name)]
        extern "ptx-kernel" fn entry(kernel: $kernel) {
            kernel.run(Gpu)
        }
    };)*};
}

crate::entry_points!(export);
