//! What a kernel is, and what its threads can do.

use crate::target;
use core::ops::Add;

/// The lanes of a warp. A block is made of whole warps.
pub const WARP: u32 = 32;

/// The `repr(C)` argument of a kernel, with its code.
pub trait Kernel: Copy {
    /// The name of its entry point.
    const NAME: &str;

    /// The part of one thread.
    fn run(self, t: impl Thread);
}

/// One thread of a launch. Shared memory is indexed in words of 32 bits, and atomics are relaxed.
pub trait Thread: Copy {
    /// This thread's index in its block, and the threads in a block.
    fn in_block(self) -> (u32, u32);
    /// This block's index in the grid, and the blocks in the grid.
    fn in_grid(self) -> (u32, u32);
    /// Waits for the whole block, and orders its shared memory.
    fn sync_block(self);
    /// The same for the warp.
    fn sync_warp(self);
    /// A bit for each lane that votes yes. It orders no memory.
    fn ballot(self, vote: bool) -> u32;
    /// The wrapping sum over the warp.
    fn warp_sum(self, value: u32) -> u32;
    /// Reads a shared word.
    fn shared_load(self, word: u32) -> u32;
    /// Writes one.
    fn shared_store(self, word: u32, value: u32);
    /// Adds to one atomically, and wraps.
    fn shared_add(self, word: u32, value: u32);
    /// The same, and returns what was there.
    fn shared_fetch_add(self, word: u32, value: u32) -> u32;
    /// Flips bits of one atomically.
    fn shared_xor(self, word: u32, value: u32);
    /// Clears bits of one atomically.
    fn shared_and(self, word: u32, value: u32);

    /// This thread's index in the grid, and the threads in the grid.
    fn in_launch(self) -> (u32, u32) {
        let ((me, threads), (block, blocks)) = (self.in_block(), self.in_grid());
        (block * threads + me, blocks * threads)
    }
}

/// A view of the device's memory. Only the CPU checks its indices.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Buffer<T> {
    start: *mut T,
    len: u64,
}

// SAFETY, of each access below: by the contract of `new`. Within a launch, a word that several
// threads write is written by atomics alone, and the emulation runs one thread at a time.
impl<T: Copy> Buffer<T> {
    /// # Safety
    ///
    /// `start` points to `len` values on the device, for as long as any kernel uses the buffer.
    pub unsafe fn new(start: *mut T, len: u64) -> Self {
        Self { start, len }
    }

    /// The `len` values from index `from` on.
    #[must_use]
    pub fn slice(self, from: u64, len: u64) -> Self {
        target::check(from + len <= self.len);
        let start = self.start.wrapping_add(from as usize);
        Self { start, len }
    }

    pub(crate) fn len(self) -> u64 {
        self.len
    }

    fn at(self, i: impl Into<u64>) -> *mut T {
        self.slice(i.into(), 1).start
    }

    pub(crate) fn get(self, i: impl Into<u64>) -> T {
        // SAFETY: as above.
        unsafe { target::load(self.at(i)) }
    }

    pub(crate) fn set(self, i: impl Into<u64>, value: T) {
        // SAFETY: as above.
        unsafe { target::store(self.at(i), value) }
    }
}

impl Buffer<u32> {
    /// Shares the indices and values out among the threads of a block. Each reads several at once, so
    /// that it waits for memory less often.
    pub(crate) fn each(self, t: impl Thread, mut visit: impl FnMut(u32, u32)) {
        let ((me, threads), len) = (t.in_block(), self.len as u32);
        every(me, len, 8 * threads, |first| {
            // As a loop, this would keep the values in memory.
            macro_rules! unrolled {
                ($($k:literal)*) => {
                    let values = [$(self.get((first + $k * threads).min(len - 1))),*];
                    $(if first + $k * threads < len {
                        visit(first + $k * threads, values[$k]);
                    })*
                };
            }
            unrolled!(0 1 2 3 4 5 6 7);
        });
    }

    /// Flips bits of a word atomically.
    pub(crate) fn xor(self, i: u64, bits: u32) {
        // SAFETY: as above.
        unsafe { target::xor(self.at(i), bits) }
    }

    /// Adds atomically, and returns what was there.
    pub(crate) fn fetch_add(self, i: u32, value: u32) -> u32 {
        // SAFETY: as above.
        unsafe { target::fetch_add(self.at(i), value) }
    }
}

impl Buffer<u64> {
    /// Adds atomically.
    pub(crate) fn add(self, i: u64, value: i64) {
        // SAFETY: as above.
        unsafe { target::add(self.at(i), value as u64) }
    }
}

/// `(at..end).step_by(step).for_each(visit)`, without its panic and its division.
pub(crate) fn every<T>(mut at: T, end: T, step: T, mut visit: impl FnMut(T))
where
    T: Copy + Ord + Add<Output = T>,
{
    while at < end {
        visit(at);
        at = at + step;
    }
}
