//! Strides that walk straight through an array that is in the cache.
//!
//! A root of stride m hits ⌊len/m⌋ times, or once more. In sorted order the first number changes
//! slowly, and the extra hit takes no branch, so the processor seldom guesses wrong.

use std::hint::select_unpredictable;

struct Stride {
    length: u32,
    /// The next hit of each root. Both are below `length`.
    offsets: [u32; 2],
    /// ⌊len/length⌋.
    sure_hits: u16,
    weight: u8,
}

/// Strides over consecutive arrays of one length, a power of two.
pub(super) struct Strides {
    len: usize,
    strides: Vec<Stride>,
}

impl Strides {
    pub(super) fn new(len: usize) -> Self {
        assert!(len.is_power_of_two());
        let strides = Vec::new();
        Self { len, strides }
    }

    pub(super) fn add(&mut self, length: u32, offsets: [u32; 2], weight: u8) {
        assert!(offsets[0] < length && offsets[1] < length);
        let sure_hits = u16::try_from(self.len / length as usize);
        self.strides.push(Stride {
            length,
            offsets,
            sure_hits: sure_hits.expect("the shortest strides are patterns"),
            weight,
        });
    }

    pub(super) fn sort(&mut self) {
        self.strides.sort_unstable_by_key(|stride| stride.length);
    }

    /// Adds each stride's weight at its hits in the next array.
    pub(super) fn walk(&mut self, sums: &mut [u8]) {
        let len = self.len;
        assert!(len > 0 && sums.len() == len);
        for stride in &mut self.strides {
            let (length, weight) = (stride.length as usize, stride.weight);
            let mut offsets = stride.offsets.map(|at| at as usize);
            for _ in 0..stride.sure_hits {
                for at in &mut offsets {
                    // SAFETY: `at` began below `length`, and has taken fewer than ⌊len/length⌋
                    // steps of that size.
                    let sum = unsafe { sums.get_unchecked_mut(*at) };
                    *sum = sum.wrapping_add(weight);
                    *at += length;
                }
            }
            stride.offsets = offsets.map(|at| {
                let inside = at < len;
                let sum = &mut sums[at & (len - 1)];
                *sum = sum.wrapping_add(select_unpredictable(inside, weight, 0));
                (select_unpredictable(inside, at + length, at) - len) as u32
            });
        }
    }
}
