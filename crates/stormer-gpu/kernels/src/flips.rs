//! From a table of large primes to a window's bits.
//!
//! [`Walk`] sorts their hits into a list for each block of bits that fits the shared memory, where [`Flip`]
//! applies it. One sort reaches as many blocks as make up a *tile*. Primes that are too large to be read again for
//! each tile are sorted twice: [`Walk`] makes a list for each tile, which [`Split`] divides.
//!
//! A hit is the low word of its offset. [`Cell::Unflipped`] gains that when a hit is found, and loses it when it
//! is applied.

use crate::large::{Root, Window};
use crate::ring::Ring;
use crate::rows::{Cell, Counter, Rows};
use crate::sort::{Lists, Sort};
use crate::strides::first_hits;
use crate::thread::{Buffer, Kernel, Thread, WARP, every};
use core::marker::PhantomData;

/// Some of a window, from an offset that is a multiple of the n of a list.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Span {
    /// The whole window.
    pub window: Window,
    /// The first offset.
    pub start: u64,
    /// The number of n.
    pub len: u64,
}

impl Span {
    /// What a hit adds to [`Cell::Unflipped`]. Even one at offset 0 adds something.
    fn mark(offset: u64) -> u32 {
        (offset as u32).max(1)
    }

    fn spill(self, lists: Lists) -> impl Fn(u32, u32) {
        move |list, hit| {
            let offset = self.start + lists.offset(list, hit);
            self.window.flip(offset);
            (self.window.rows).change(Cell::Unflipped, Self::mark(offset).wrapping_neg());
        }
    }
}

/// Sorts the hits of a table's primes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Walk<R> {
    /// As [`Large`](crate::Large) has filled it.
    pub table: Buffer<Root>,
    /// One word: the primes that have asked for a place there.
    pub asked: Buffer<u32>,
    /// The n.
    pub span: Span,
    /// Where their hits go.
    pub sort: Sort,
    /// The arithmetic.
    pub ring: PhantomData<R>,
}

impl<R: Ring> Kernel for Walk<R> {
    const NAME: &str = if R::IS_FLOAT { "walk_f64" } else { "walk_u64" };

    fn run(self, t: impl Thread) {
        let (Span { window, start, len }, lists) = (self.span, self.sort.lists);
        let (sorter, mut marks) = (self.sort.begin(t, self.span.spill(lists)), 0u32);
        let stored = self.table.len().min(self.asked.get(0u32).into());
        let visit = |_, Root { prime, t }, rank, ranks| {
            let behind = R::new(prime).remainder(window.first_m + 2 * start);
            let (skip, step) = (u64::from(rank) * prime, u64::from(ranks) * prime);
            let [a, b] = first_hits(behind, t, prime);
            let (mut next, mut later) = (a.min(b) + skip, a.max(b) + skip);
            while next < len {
                sorter.push((next >> lists.shift) as u32, next as u32);
                marks = marks.wrapping_add(Span::mark(start + next));
                (next, later) = (later, next + step);
            }
        };
        let table = self.table.slice(0, stored);
        sorter.walk(table, len, |root| root.prime as f32, visit);
        let marks = t.warp_sum(marks);
        if t.in_block().0.is_multiple_of(WARP) {
            window.rows.change(Cell::Unflipped, marks);
        }
    }
}

/// Sorts the list of one tile.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Split {
    /// A list for each tile of the window.
    pub tiles: Lists,
    /// The tile.
    pub span: Span,
    /// Where its hits go.
    pub sort: Sort,
}

impl Kernel for Split {
    const NAME: &str = "split";

    fn run(self, t: impl Thread) {
        let ((block, blocks), lists) = (t.in_grid(), self.sort.lists);
        let sorter = self.sort.begin(t, self.span.spill(lists));
        let hits = self.tiles.get((self.span.start >> self.tiles.shift) as u32);
        let (all, round) = (hits.len() as u32, self.sort.round);
        let share = all.div_ceil(blocks.max(1));
        let end = all.min((block + 1) * share);
        every(block * share, end, round, |first| {
            let some = hits.slice(first.into(), round.min(end - first).into());
            some.each(t, |_, hit| {
                let offset = self.tiles.offset(0, hit) as u32;
                sorter.push(offset >> lists.shift, hit);
            });
            sorter.flush();
        });
    }
}

/// Applies each list of a tile in a block of its own, and empties it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Flip {
    /// The tile.
    pub span: Span,
    /// Its lists, each for a multiple of 32 n.
    pub lists: Lists,
}

impl Flip {
    /// The shared words that it takes besides the bits: the near rows, and the block's marks.
    pub const SHARED_WORDS: u32 = Rows::SHARED_WORDS + 1;
}

impl Kernel for Flip {
    const NAME: &str = "flip";

    fn run(self, t: impl Thread) {
        const MARKS: u32 = Rows::SHARED_WORDS;
        const BITS: u32 = Flip::SHARED_WORDS;
        let ((me, threads), (list, _), lists) = (t.in_block(), t.in_grid(), self.lists);
        let (window, start) = (self.span.window, self.span.start + lists.offset(list, 0));
        let (hits, words) = (lists.get(list), (1 << lists.shift) / 32);
        let (mut counter, mut marks) = (Counter::new(t, window.rows, start), 0u32);
        every(MARKS + me, BITS + words, threads, |i| t.shared_store(i, 0));
        t.sync_block();
        hits.each(t, |_, hit| {
            let j = lists.offset(0, hit);
            t.shared_xor(BITS + j as u32 / 32, 1 << (j % 32));
            counter.add(t, start + j, [1, 0]);
            marks = marks.wrapping_sub(Span::mark(start + j));
        });
        let marks = t.warp_sum(marks);
        if me.is_multiple_of(WARP) {
            t.shared_add(MARKS, marks);
        }
        // This has a barrier.
        counter.finish(t);
        // These changes need no answer, so the block does not wait for the card's memory.
        every(me, words, threads, |i| match t.shared_load(BITS + i) {
            0 => {}
            bits => window.bits.xor(start / 32 + u64::from(i), bits),
        });
        if me == 0 {
            window.rows.change(Cell::Unflipped, t.shared_load(MARKS));
            lists.lens.set(list, 0);
        }
    }
}
