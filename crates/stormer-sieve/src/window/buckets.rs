//! Hits sorted by the part of an array that they fall in.
//!
//! A random write to a large array waits for memory. Appending to one of some hundred lists does
//! not, and each list can later be applied to its part while that part is in the cache.

use crate::Error;
use crate::kernel::prefetch;
use crate::mapping::Mapping;

/// Entries in a cache line.
const LINE: usize = 16;

/// Lists of 32-bit entries, with one fixed capacity.
pub(super) struct Buckets {
    entries: Mapping<u32>,
    /// Each is below the capacity.
    lens: Vec<u32>,
    capacity: usize,
}

/// An odd number of cache lines, so that lists of equal length do not compete for a cache set.
fn rounded(capacity: usize) -> usize {
    (capacity.div_ceil(LINE) | 1) * LINE
}

impl Buckets {
    pub(super) fn new(count: usize, capacity: usize) -> Result<Self, Error> {
        let capacity = rounded(capacity);
        Ok(Self {
            entries: Mapping::new(count * capacity)?,
            lens: vec![0; count],
            capacity,
        })
    }

    pub(super) fn memory(count: u64, capacity: usize) -> u64 {
        count * 4 * (rounded(capacity) as u64 + 1)
    }

    /// Appends the low 32 bits of each hit to list `hit >> shift`. A list that fills up is passed
    /// to `full`, and emptied.
    #[inline(always)]
    pub(super) fn scatter<T: Copy + Into<u64>>(
        &mut self,
        hits: &[T],
        shift: u32,
        full: &mut dyn FnMut(usize, &[u32]),
    ) {
        let (entries, lens, capacity) = (&mut *self.entries, &mut *self.lens, self.capacity);
        for &hit in hits {
            let hit: u64 = hit.into();
            let bucket = (hit >> shift) as usize;
            let len = &mut lens[bucket];
            // SAFETY: there are `capacity` entries for each of `lens`, and each len is below that.
            let slot = unsafe { entries.get_unchecked_mut(bucket * capacity + *len as usize) };
            *len += 1;
            *slot = hit as u32;
            prefetch(std::ptr::from_ref(slot).wrapping_add(LINE));
            if *len as usize == capacity {
                *len = 0;
                full(bucket, &entries[bucket * capacity..][..capacity]);
            }
        }
    }

    /// Empties a list, and returns what it held.
    pub(super) fn take(&mut self, bucket: usize) -> &[u32] {
        let len = std::mem::take(&mut self.lens[bucket]) as usize;
        &self.entries[bucket * self.capacity..][..len]
    }
}
