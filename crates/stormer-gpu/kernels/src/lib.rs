//! The kernels of the count on a GPU. One source serves the card and its emulation on the CPU. This
//! crate has no stable interface.
//!
//! | kernel | job |
//! |---|---|
//! | [`Large`] | streams a window's large primes into a table |
//! | [`Walk`], [`Split`], [`Flip`] | sort their hits, and flip the bits in shared memory |
//! | [`Listed`] | applies hits that the host has listed |
//! | [`Medium`], [`Judge`] | sum the weights of the small primes, and judge each n |
//! | [`Tail`] | streams the primes of a slice, and divides and tests their cofactors |
//!
//! `scripts/make-ptx.sh` compiles this crate to `kernels.ptx`, which is committed. Nothing is linked
//! there, so a kernel must avoid whatever can panic: `step_by`, checked indexing, and division by
//! what may be 0. Every lane of a warp must reach a ballot, and every thread of a block a barrier.
//! A card checks no index and no overflow. The emulation checks both.
#![no_std]
#![cfg_attr(
    target_arch = "nvptx64",
    feature(abi_ptx, asm_experimental_arch, core_float_math, stdarch_nvptx)
)]

mod flips;
mod large;
mod primality;
mod queue;
mod ring;
mod roots;
mod rows;
mod small;
mod sort;
mod stream;
mod strides;
mod tail;
#[cfg_attr(target_arch = "nvptx64", path = "nvptx.rs")]
#[cfg_attr(not(target_arch = "nvptx64"), path = "cpu.rs")]
mod target;
mod thread;

pub use flips::{Flip, Span, Split, Walk};
pub use large::{Large, Listed, Root, Window};
pub use primality::{Symbols, passes_base_two, passes_lucas};
pub use ring::{Float, Montgomery, Ring};
pub use roots::{Poly, Wide};
pub use rows::{Cell, Rows};
pub use small::{Judge, Medium, Weighted};
pub use sort::{Lists, Sort};
pub use stream::{Stream, WHEEL};
pub use strides::{Divisor, Stride, Strides};
pub use tail::{Tail, Trial};
pub use thread::{Buffer, Kernel, Thread, WARP};

/// This crate, as `scripts/make-ptx.sh` compiles it.
#[cfg(not(target_arch = "nvptx64"))]
pub const PTX: &str = include_str!("../kernels.ptx");

/// Passes a macro the name and the type of each entry point.
#[macro_export]
macro_rules! entry_points {
    ($then:ident) => {
        $then! {
            "large_f64": $crate::Large<$crate::Float>,
            "large_u64": $crate::Large<$crate::Montgomery>,
            "walk_f64": $crate::Walk<$crate::Float>,
            "walk_u64": $crate::Walk<$crate::Montgomery>,
            "tail_f64": $crate::Tail<$crate::Float>,
            "tail_u64": $crate::Tail<$crate::Montgomery>,
            "split": $crate::Split,
            "flip": $crate::Flip,
            "listed": $crate::Listed,
            "medium": $crate::Medium,
            "judge": $crate::Judge
        }
    };
}
