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
    lists: Vec<List>,
    capacity: usize,
}

/// The free part of a list, as indices of the entries. Always `next < end <= entries.len()`.
struct List {
    next: usize,
    end: usize,
}

/// An odd number of cache lines, so that lists of equal length do not compete for a cache set.
fn rounded(capacity: usize) -> usize {
    (capacity.div_ceil(LINE) | 1) * LINE
}

impl Buckets {
    pub(super) fn new(count: usize, capacity: usize) -> Result<Self, Error> {
        let capacity = rounded(capacity);
        let list = |index| List {
            next: index * capacity,
            end: (index + 1) * capacity,
        };
        Ok(Self {
            entries: Mapping::new(count * capacity)?,
            lists: (0..count).map(list).collect(),
            capacity,
        })
    }

    pub(super) fn memory(count: u64, capacity: usize) -> u64 {
        count * 4 * (rounded(capacity) as u64 + 4)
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
        let (entries, lists) = (&mut *self.entries, &mut *self.lists);
        for &hit in hits {
            let hit: u64 = hit.into();
            let bucket = (hit >> shift) as usize;
            let list = &mut lists[bucket];
            // SAFETY: a list's `next` is below its `end`, which is within the entries.
            let slot = unsafe { entries.get_unchecked_mut(list.next) };
            list.next += 1;
            *slot = hit as u32;
            prefetch(std::ptr::from_ref(slot).wrapping_add(LINE));
            if list.next == list.end {
                list.next -= self.capacity;
                full(bucket, &entries[list.next..list.end]);
            }
        }
    }

    /// Empties a list, and returns what it held.
    pub(super) fn take(&mut self, bucket: usize) -> &[u32] {
        let list = &mut self.lists[bucket];
        let start = list.end - self.capacity;
        &self.entries[start..std::mem::replace(&mut list.next, start)]
    }
}
