//! Hits sorted by the part of an array that they fall in.
//!
//! A random write to a large array waits for memory. Appending to one of some hundred lists does
//! not, and each list can later be applied to its part while that part is in the cache.

use crate::kernel::prefetch;
use crate::lanes::{PACK, count, each, load, store};
use fearless_simd::prelude::*;
use std::ops::Range;

/// Entries in a cache line.
pub(crate) const LINE: usize = 16;

/// The least capacity. Shorter lists would be mostly overhead.
const LEAST_CAPACITY: usize = 2 * PACK * 16;

/// Called with the index of a list that is full. It must leave that list empty.
pub(crate) type Overflow<'a, 'b> = &'b mut dyn FnMut(&mut Buckets<'a>, usize);

/// Lists of 32-bit entries, with one fixed capacity.
#[derive(Default)]
pub(crate) struct Buckets<'a> {
    entries: &'a mut [u32],
    lists: Vec<List>,
    capacity: u32,
}

/// The free part of a list, as indices of the entries. Between calls,
/// `next < end <= entries.len()`.
struct List {
    next: u32,
    end: u32,
}

impl List {
    /// Appends an entry, and returns whether the list is then full.
    ///
    /// # Safety
    ///
    /// `next` is an index of the `entries`.
    #[inline(always)]
    unsafe fn push(&mut self, entries: &mut [u32], entry: u32) -> bool {
        let next = self.next;
        // SAFETY: the caller's promise.
        let slot = unsafe { entries.get_unchecked_mut(next as usize) };
        *slot = entry;
        prefetch(std::ptr::from_ref(slot).wrapping_add(LINE));
        self.next = next + 1;
        next + 1 == self.end
    }
}

/// The bytes that a list takes besides its entries.
pub(crate) const LIST_MEMORY: usize = size_of::<List>();

/// The entries that a list takes, if it is to hold about `wanted`.
pub(crate) fn capacity(wanted: usize) -> usize {
    let lines = wanted.max(LEAST_CAPACITY).div_ceil(LINE);
    (lines..).find(is_staggered).expect("some are") * LINE
}

/// The greatest such capacity within `room`, which holds the least.
pub(crate) fn capacity_within(room: usize) -> usize {
    (0..=room / LINE).rfind(is_staggered).unwrap_or(0) * LINE
}

/// Whether the ends of lists of so many cache lines keep out of each other's sets, in the cache and
/// in the table of pages. A page has 64 lines.
fn is_staggered(&lines: &usize) -> bool {
    match lines < 256 {
        true => lines % 2 == 1,
        false => lines % 64 == 25,
    }
}

/// How far ahead of its reader a list is fetched, in lines.
const LINES_AHEAD: usize = 16;

/// Asks for the start of a list that will be [`read`] next. With many threads, lists are too short
/// for the processor to see the pattern by itself.
#[inline(always)]
pub(crate) fn prefetch_start(list: &[u32]) {
    for line in 0..LINES_AHEAD / 2 {
        prefetch(list.as_ptr().wrapping_add(line * LINE));
    }
}

/// Passes each entry of a list to `visit`, and calls `between` before each whole line of them.
#[inline(always)]
pub(crate) fn read(list: &[u32], mut between: impl FnMut(), mut visit: impl FnMut(u32)) {
    let (lines, rest) = list.as_chunks::<LINE>();
    for line in lines {
        prefetch(line.as_ptr().wrapping_add(LINES_AHEAD * LINE));
        between();
        for &entry in line {
            visit(entry);
        }
    }
    for &entry in rest {
        visit(entry);
    }
}

impl<'a> Buckets<'a> {
    /// Divides `entries`, of which there are fewer than 2³², into lists.
    pub(crate) fn new(entries: &'a mut [u32], capacity: usize) -> Self {
        assert!(capacity >= LEAST_CAPACITY && u32::try_from(entries.len()).is_ok());
        let list = |index: usize| List {
            next: (index * capacity) as u32,
            end: ((index + 1) * capacity) as u32,
        };
        Self {
            lists: (0..entries.len() / capacity).map(list).collect(),
            entries,
            capacity: capacity as u32,
        }
    }

    pub(crate) fn capacity(&self) -> usize {
        self.capacity as usize
    }

    pub(crate) fn get(&self, bucket: usize) -> &[u32] {
        let List { next, end } = self.lists[bucket];
        &self.entries[(end - self.capacity) as usize..next as usize]
    }

    pub(crate) fn clear(&mut self, buckets: Range<usize>) {
        for list in &mut self.lists[buckets] {
            list.next = list.end - self.capacity;
        }
    }

    /// Appends the low 32 bits of each hit to list `hit >> shift`. The cost does not depend on how
    /// many lists lie between a root's hits.
    #[inline(always)]
    pub(crate) fn scatter<T: Copy + Into<u64>>(
        &mut self,
        hits: &[T],
        shift: u32,
        overflow: Overflow<'a, '_>,
    ) {
        self.scatter_by(hits, |hit| (hit >> shift) as usize, overflow);
    }

    /// The same, with the list that `bucket_of` names.
    #[inline(always)]
    pub(crate) fn scatter_by<T: Copy + Into<u64>>(
        &mut self,
        mut hits: &[T],
        bucket_of: impl Fn(u64) -> usize,
        overflow: Overflow<'a, '_>,
    ) {
        while let Some(at) = self.scatter_until_full(hits, &bucket_of) {
            self.make_room(bucket_of(hits[at].into()), overflow);
            hits = &hits[at + 1..];
        }
    }

    /// As [`scatter`](Self::scatter), for the first `hits` of each stride.
    ///
    /// One stride's hits follow each other, so no list is written twice in a row. That would make
    /// the processor wait for each write before the next read.
    #[inline(always)]
    pub(crate) fn walk(
        &mut self,
        [mut offsets, mut lengths]: [&[u64]; 2],
        hits: u64,
        shift: u32,
        overflow: Overflow<'a, '_>,
    ) {
        while let Some((at, filling)) = self.walk_until_full([offsets, lengths], hits, shift) {
            self.make_room((filling >> shift) as usize, overflow);
            let (length, end) = (lengths[at], offsets[at] + hits * lengths[at]);
            for hit in (filling + length..end).step_by(length as usize) {
                self.scatter(&[hit], shift, overflow);
            }
            (offsets, lengths) = (&offsets[at + 1..], &lengths[at + 1..]);
        }
    }

    /// Returns the position of the stride that filled a list, if one did, and its hit there.
    #[inline(always)]
    fn walk_until_full(
        &mut self,
        [offsets, lengths]: [&[u64]; 2],
        hits: u64,
        shift: u32,
    ) -> Option<(usize, u64)> {
        let (entries, lists) = (&mut *self.entries, &mut *self.lists);
        for (at, (&offset, &length)) in offsets.iter().zip(lengths).enumerate() {
            let mut hit = offset;
            for _ in 0..hits {
                // SAFETY: the list is one of these entries', and none is full.
                if unsafe { lists[(hit >> shift) as usize].push(entries, hit as u32) } {
                    return Some((at, hit));
                }
                hit += length;
            }
        }
        None
    }

    fn append(&mut self, bucket: usize, mut hits: &[u32], overflow: Overflow<'a, '_>) {
        while !hits.is_empty() {
            let list = &mut self.lists[bucket];
            let room = &mut self.entries[list.next as usize..list.end as usize];
            let taken;
            (taken, hits) = hits.split_at(hits.len().min(room.len()));
            room[..taken.len()].copy_from_slice(taken);
            list.next += taken.len() as u32;
            if list.next == list.end {
                self.make_room(bucket, overflow);
            }
        }
    }

    fn make_room(&mut self, bucket: usize, overflow: Overflow<'a, '_>) {
        overflow(self, bucket);
        assert!(self.lists.iter().all(|list| list.next < list.end));
    }

    /// Asks for the ends of those of these lists that exist.
    pub(crate) fn prefetch(&self, buckets: Range<usize>) {
        for list in self.lists.iter().take(buckets.end).skip(buckets.start) {
            let slot = self.entries.as_ptr().wrapping_add(list.next as usize);
            prefetch(slot);
            prefetch(slot.wrapping_add(LINE));
        }
    }

    /// Returns the position of the hit that filled a list, if one did.
    #[inline(always)]
    fn scatter_until_full<T: Copy + Into<u64>>(
        &mut self,
        hits: &[T],
        bucket_of: &impl Fn(u64) -> usize,
    ) -> Option<usize> {
        let (entries, lists) = (&mut *self.entries, &mut *self.lists);
        let mut fills = |hit: T| {
            let hit: u64 = hit.into();
            // SAFETY: the list is one of these entries', and none is full.
            unsafe { lists[bucket_of(hit)].push(entries, hit as u32) }
        };
        let (fours, rest) = hits.as_chunks::<4>();
        for (index, four) in fours.iter().enumerate() {
            if let Some(at) = four.iter().position(|&hit| fills(hit)) {
                return Some(4 * index + at);
            }
        }
        let at = rest.iter().position(|&hit| fills(hit))?;
        Some(4 * fours.len() + at)
    }

    /// Lists the hits below `end` of strides that are at least `size` long. List `first + j` gets
    /// those from j·`size` on.
    ///
    /// It asks every stride for a hit in every list, so it beats [`scatter`](Self::scatter) only
    /// for strides of a few lists. They come in whole packs, and no offset passes 2³¹.
    #[inline(always)]
    pub(crate) fn sweep<S: Simd>(
        &mut self,
        simd: S,
        [offsets, lengths]: [&[i32]; 2],
        first: usize,
        [size, end]: [i32; 2],
        overflow: Overflow<'a, '_>,
    ) {
        let width = S::i32s::LEN;
        let mut spare = [0; PACK * 16];
        let packs = offsets.chunks_exact(PACK * width);
        for (offsets, lengths) in packs.zip(lengths.chunks_exact(PACK * width)) {
            let mut offsets: [S::i32s; PACK] = each!(i => load(simd, offsets, i * width));
            let (mut bucket, mut limit) = (first, 0);
            while limit < end {
                limit = end.min(limit + size);
                let List { next, end } = self.lists[bucket];
                // Near the end of a list, the hits go by way of a spare one.
                let has_room = (end - next) as usize > PACK * width;
                let room = match has_room {
                    true => &mut self.entries[next as usize..],
                    false => &mut spare[..],
                };
                let room: &mut [i32] = bytemuck::cast_slice_mut(&mut room[..PACK * width]);
                let mut len = 0;
                offsets = each!(i => {
                    let inside = offsets[i].simd_lt(limit);
                    // SAFETY: each of the i vectors before this one added at most `width`.
                    let slots = unsafe { room.get_unchecked_mut(len..len + width) };
                    store(offsets[i].compress(inside), slots, 0);
                    len += count(inside);
                    let length: S::i32s = load(simd, lengths, i * width);
                    inside.select(offsets[i] + length, offsets[i])
                });
                for line in 1..=PACK * width / LINE / 2 {
                    prefetch(room.as_ptr().wrapping_add(len + line * LINE));
                }
                match has_room {
                    true => self.lists[bucket].next += len as u32,
                    false => self.append(bucket, &spare[..len], overflow),
                }
                bucket += 1;
            }
        }
    }
}
