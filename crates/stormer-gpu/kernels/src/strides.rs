//! Tables of small moduli, where their hits lie, and which threads walk them.

use crate::ring::high;
use crate::thread::{Buffer, Thread, WARP, every};
use core::ops::{Add, BitAnd, Shr, Sub};

/// A number to divide by, after Barrett. Each dividend is below 2⁶³.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Divisor {
    m: u64,
    inverse: u64,
}

impl Divisor {
    /// For an m of at least 1.
    #[inline]
    pub fn new(m: u64) -> Self {
        let inverse = u64::MAX / m;
        Self { m, inverse }
    }

    pub(crate) fn get(self) -> u64 {
        self.m
    }

    #[inline]
    pub(crate) fn quotient(self, x: u64) -> u64 {
        let q = high(x, self.inverse);
        q + u64::from(x - q * self.m >= self.m)
    }

    pub(crate) fn remainder(self, x: u64) -> u64 {
        x - self.quotient(x) * self.m
    }
}

/// A modulus below 2³¹, and a number whose meaning is its table's.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct Stride {
    inverse: u64,
    /// The modulus.
    pub m: u32,
    /// That number.
    pub x: u32,
}

impl Stride {
    /// Each modulus is below this.
    pub const LIMIT: u64 = 1 << 31;

    /// # Panics
    ///
    /// If m or x is too large.
    #[inline]
    pub fn new(m: u64, x: u64) -> Self {
        assert!(m < Self::LIMIT && x < Self::LIMIT);
        let (inverse, m, x) = (Divisor::new(m).inverse, m as u32, x as u32);
        Self { inverse, m, x }
    }

    /// As for a [`Divisor`]. Before its correction it is below 2m, and so fits 32 bits.
    #[inline]
    pub(crate) fn remainder(self, x: u64) -> u32 {
        let rest = (x as u32).wrapping_sub((high(x, self.inverse) as u32).wrapping_mul(self.m));
        rest.min(rest.wrapping_sub(self.m))
    }
}

/// Strides by ascending modulus. The shortest have so many hits that threads share them.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Strides {
    /// All of them.
    pub all: Buffer<Stride>,
    /// The whole block shares each before this index.
    pub by_block: u32,
    /// A warp shares each other one before this.
    pub by_warp: u32,
}

impl Strides {
    /// Calls `visit(index, stride, rank, ranks)` on each of the `ranks` threads that share a stride.
    pub(crate) fn each(self, t: impl Thread, visit: impl Fn(u32, Stride, u32, u32)) {
        let ((me, threads), all) = (t.in_block(), self.all);
        every(0, self.by_block, 1, |i| visit(i, all.get(i), me, threads));
        let first = self.by_block + me / WARP;
        every(first, self.by_warp, threads / WARP, |i| {
            visit(i, all.get(i), me % WARP, WARP);
        });
        let first = self.by_warp + me;
        every(first, all.len() as u32, threads, |i| {
            visit(i, all.get(i), 0, 1);
        });
    }
}

/// The steps of n to the next m ≡ t and the next m ≡ −t, modulo an odd p, from an m ≡ `behind`. Each step
/// adds 2 to m. Both are below p, like `behind` and t, and t is not 0.
pub(crate) fn first_hits<T>(behind: T, t: T, p: T) -> [T; 2]
where
    T: Copy + Ord + From<u8> + Add<Output = T> + Sub<Output = T>,
    T: BitAnd<Output = T> + Shr<u32, Output = T>,
{
    let steps = |t: T| {
        let gap = if t < behind { t + p } else { t } - behind;
        let is_odd = gap & 1.into() == 1.into();
        (if is_odd { gap + p } else { gap }) >> 1
    };
    [steps(t), steps(p - t)]
}
