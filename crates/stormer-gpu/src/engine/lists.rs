//! Lists of hits on the device, and the launches that sort into them.

use super::Engine;
use super::memory::{Array, Memory};
use crate::device::Grid;
use crate::geometry::DISORDER;
use stormer_gpu_kernels::{self as kernels, Kernel, Sort};
use stormer_sieve::Error;

/// A list for each `each` n, which is a power of 2.
pub(super) struct Lists<'m> {
    hits: Array<'m, u32>,
    pub(super) lens: Array<'m, u32>,
    capacity: u32,
    each: u64,
}

impl<'m> Lists<'m> {
    /// Empty ones, for `len` n.
    pub(super) fn new(
        memory: &'m Memory,
        len: u64,
        each: u64,
        capacity: u64,
    ) -> Result<Self, Error> {
        assert!(each.is_power_of_two() && each.max(capacity) <= 1 << 30);
        Ok(Self {
            hits: memory.allocate(len.div_ceil(each) * capacity)?,
            lens: memory.zeros(len.div_ceil(each))?,
            capacity: capacity as u32,
            each,
        })
    }

    /// Those of the first `len` n.
    pub(super) fn view(&self, len: u64) -> kernels::Lists {
        kernels::Lists {
            hits: self.hits.view,
            lens: self.lens.view.slice(0, len.div_ceil(self.each)),
            capacity: self.capacity,
            shift: self.each.ilog2(),
        }
    }
}

impl Engine<'_> {
    /// Launches a kernel that sorts into the lists of the first `len` n.
    pub(super) fn sort<K: Kernel>(
        &self,
        (lists, len): (&Lists, u64),
        kernel: impl FnOnce(Sort) -> K,
        seconds: f64,
    ) -> Result<(), Error> {
        let (card, ways) = (self.card(), len.div_ceil(lists.each) as u32);
        // With an odd number, the rows start in different banks.
        let slots = (card.shared_words / ways - Sort::WORDS - 1) | 1;
        // The count of a row scatters by its root. The table's order is rough, so some room is kept for that.
        let mean =
            (f64::from(slots) - 2.0 * f64::from(slots).sqrt()) * (1.0 - 1.0 / DISORDER as f64);
        let sort = Sort {
            lists: lists.view(len),
            slots,
            round: ((mean * len as f64 / lists.each.min(len) as f64) as u32).max(1),
        };
        let grid = Grid {
            blocks: card.multiprocessors,
            threads: self.threads::<K>(),
            shared_words: ways * (Sort::WORDS + slots),
        };
        self.launch(kernel(sort), grid, seconds)
    }
}
