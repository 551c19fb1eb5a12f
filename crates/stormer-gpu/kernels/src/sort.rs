//! Sorting hits into lists, by where they fall. An atomic change at a random place of the card's memory costs
//! as much as a dozen sorted hits.
//!
//! A block works in rounds. Its threads drop hits into slots of shared memory, a row of them for each list, and
//! then append each row to its list in one piece. Each round spreads its hits over all the lists, so the rows fill
//! evenly. That matters only for speed: a hit that finds its row full is appended alone, and one that finds its
//! list full is *spilt*, which is to say applied at once.

use crate::thread::{Buffer, Thread, WARP, every};

/// A list of hits for each 2^`shift` consecutive n.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Lists {
    /// The lists, one after the other. Each hit is a word whose meaning is its kernels'.
    pub hits: Buffer<u32>,
    /// For each list, the hits that it was given. Those past its capacity were spilt.
    pub lens: Buffer<u32>,
    /// The capacity of each.
    pub capacity: u32,
    /// Below 32.
    pub shift: u32,
}

impl Lists {
    /// The offset of a hit that holds the low bits of that.
    pub(crate) fn offset(self, list: u32, hit: u32) -> u64 {
        u64::from(list) << self.shift | u64::from(hit & ((1 << self.shift) - 1))
    }

    /// The hits that a list holds.
    pub(crate) fn get(self, list: u32) -> Buffer<u32> {
        let len = self.lens.get(list).min(self.capacity);
        self.hits.slice(self.start(list), len.into())
    }

    fn start(self, list: u32) -> u64 {
        u64::from(list) * u64::from(self.capacity)
    }
}

/// A way into lists.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Sort {
    /// The lists.
    pub lists: Lists,
    /// The slots in the row of each.
    pub slots: u32,
    /// About the hits of a round: at least 1.
    pub round: u32,
}

impl Sort {
    /// The shared words that each list takes besides its slots.
    pub const WORDS: u32 = 3;

    /// `spill` takes a list and a hit. Every thread of the block must call this.
    pub(crate) fn begin<T: Thread, S: Fn(u32, u32)>(self, t: T, spill: S) -> Sorter<T, S> {
        let ((me, threads), ways) = (t.in_block(), self.lists.lens.len() as u32);
        every(me, ways, threads, |list| t.shared_store(list, 0));
        t.sync_block();
        Sorter {
            sort: self,
            ways,
            t,
            spill,
        }
    }
}

/// Shared memory has the count of each row, then its length and its place in the list as of the last round,
/// and then the rows.
pub(crate) struct Sorter<T, S> {
    sort: Sort,
    ways: u32,
    t: T,
    spill: S,
}

impl<T: Thread, S: Fn(u32, u32)> Sorter<T, S> {
    fn slot(&self, list: u32, slot: u32) -> u32 {
        Sort::WORDS * self.ways + list * self.sort.slots + slot
    }

    fn put(&self, list: u32, place: u32, hit: u32) {
        let lists = self.sort.lists;
        match place < lists.capacity {
            true => lists.hits.set(lists.start(list) + u64::from(place), hit),
            false => (self.spill)(list, hit),
        }
    }

    /// Adds a hit to its list, at any time.
    pub(crate) fn append(&self, list: u32, hit: u32) {
        self.put(list, self.sort.lists.lens.fetch_add(list, 1), hit);
    }

    /// Adds a hit to this round.
    pub(crate) fn push(&self, list: u32, hit: u32) {
        crate::target::check(list < self.ways);
        match self.t.shared_fetch_add(list, 1) {
            slot if slot < self.sort.slots => self.t.shared_store(self.slot(list, slot), hit),
            _ => self.append(list, hit),
        }
    }

    /// Ends a round. Every thread of the block must call it.
    pub(crate) fn flush(&self) {
        let (t, ways, (me, threads)) = (self.t, self.ways, self.t.in_block());
        t.sync_block();
        every(me, ways, threads, |list| {
            let len = t.shared_load(list).min(self.sort.slots);
            t.shared_store(list, 0);
            t.shared_store(ways + list, len);
            t.shared_store(2 * ways + list, self.sort.lists.lens.fetch_add(list, len));
        });
        t.sync_block();
        every(me / WARP, ways, threads / WARP, |list| {
            let (len, place) = (t.shared_load(ways + list), t.shared_load(2 * ways + list));
            every(me % WARP, len, WARP, |slot| {
                self.put(list, place + slot, t.shared_load(self.slot(list, slot)));
            });
        });
        t.sync_block();
    }

    /// Shares out a table whose moduli about ascend, each with two classes in `len` n. It calls
    /// `visit(index, entry, rank, ranks)` on each of the `ranks` threads that share an entry. Every thread of
    /// the launch must call it.
    ///
    /// A round has whole entries, so its hits are spread evenly.
    pub(crate) fn walk<E: Copy>(
        &self,
        table: Buffer<E>,
        len: u64,
        modulus: impl Fn(E) -> f32,
        mut visit: impl FnMut(u32, E, u32, u32),
    ) {
        let ((me, threads), (block, blocks)) = (self.t.in_block(), self.t.in_grid());
        let (mut done, all) = (0, table.len() as u32);
        while done < all {
            // A table may hold just the moduli that hit.
            let turns = len as f32 / modulus(table.get(done));
            let fitting = (self.sort.round as f32 / (turns + turns.max(1.0))) as u32;
            let each = fitting.min((all - done).div_ceil(blocks.max(1))).max(1);
            let (first, ranks) = (done + block * each, (threads / each).max(1));
            let (start, end) = (first + me / ranks, all.min(first + each));
            let mut next = table.get(start.min(all - 1));
            every(start, end, threads, |i| {
                let entry = core::mem::replace(&mut next, table.get((i + threads).min(end - 1)));
                visit(i, entry, me % ranks, ranks);
            });
            self.flush();
            done += blocks * each;
        }
    }
}
