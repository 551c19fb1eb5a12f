//! The checked twins of the functions in `nvptx.rs`, for one thread at a time.
//!
//! Each `unsafe` function takes a pointer to a live value.

extern crate std;

pub(crate) use core::ptr::{read as load, write as store};

#[inline]
#[track_caller]
pub(crate) fn check(is_in_range: bool) {
    assert!(is_in_range, "out of range in a kernel");
}

#[inline]
pub(crate) fn fma(a: f64, b: f64, c: f64) -> f64 {
    a.mul_add(b, c)
}

#[inline]
pub(crate) fn integer(x: f64) -> u64 {
    check(x as i64 as f64 == x && x >= 0.0);
    x as u64
}

#[inline]
pub(crate) unsafe fn xor(at: *mut u32, value: u32) {
    // SAFETY: the caller's.
    unsafe { *at ^= value }
}

#[inline]
pub(crate) unsafe fn add(at: *mut u64, value: u64) {
    // SAFETY: the caller's.
    unsafe { *at = (*at).wrapping_add(value) }
}

#[inline]
pub(crate) unsafe fn fetch_add(at: *mut u32, value: u32) -> u32 {
    // SAFETY: the caller's.
    unsafe { at.replace((*at).wrapping_add(value)) }
}
