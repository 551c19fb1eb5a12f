//! The tallies of a window or a slice: a row of two columns for each block of n.
//!
//! A count goes to the thread's own register if it is for the first row that the block meets, to shared
//! memory if it is for a near one, and only otherwise straight to the device's. So all that one block of
//! threads adds to a cell must be below 2³¹ in size.

use crate::strides::Divisor;
use crate::thread::{Buffer, Thread, WARP, every};

/// The cells that come before the rows.
#[derive(Clone, Copy)]
pub enum Cell {
    /// The primes whose root, or whose lack of one, failed its check.
    BadRoots,
    /// The numbers whose primality test found no parameter.
    BadTests,
    /// The sums that lie in a gap.
    BadSums,
    /// In its low word, a sum over the hits that have been sorted and not applied.
    Unflipped,
    /// Row 0 starts here: twice the reducible n, and the primes.
    Rows,
}

/// Where tallies go.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Rows {
    /// Signed, and laid out as in [`Cell`].
    pub cells: Buffer<u64>,
    /// The length of a block.
    pub step: Divisor,
    /// The numbers of the first block that come before offset 0.
    pub lead: u64,
}

const NEAR_ROWS: u32 = 1024;

impl Rows {
    /// The first words of shared memory, which hold the near rows.
    pub const SHARED_WORDS: u32 = 2 * NEAR_ROWS;

    /// Adds 1 to a cell.
    pub(crate) fn note(self, cell: Cell) {
        self.change(cell, 1);
    }

    pub(crate) fn change(self, cell: Cell, by: u32) {
        self.cells.add(cell as u64, by.into());
    }

    pub(crate) fn row(self, offset: u64) -> u32 {
        self.step.quotient(self.lead + offset) as u32
    }

    /// Adds straight to the device's memory.
    pub(crate) fn add(self, row: u32, column: u32, count: i32) {
        let cell = Cell::Rows as u64 + u64::from(2 * row + column);
        self.cells.add(cell, count.into());
    }
}

/// One thread's way to the rows.
pub(crate) struct Counter {
    rows: Rows,
    first_row: u32,
    /// The offset at which that row ends.
    edge: u64,
    own: [i32; 2],
}

impl Counter {
    /// For the offsets from `start` on. The block must pass a barrier before it counts.
    pub(crate) fn new(t: impl Thread, rows: Rows, start: u64) -> Self {
        let ((me, threads), first_row) = (t.in_block(), rows.row(start));
        every(me, Rows::SHARED_WORDS, threads, |i| t.shared_store(i, 0));
        Self {
            rows,
            first_row,
            edge: u64::from(first_row + 1) * rows.step.get() - rows.lead,
            own: [0; 2],
        }
    }

    /// Whether an offset is in the first row.
    pub(crate) fn is_own(&self, offset: u64) -> bool {
        offset < self.edge
    }

    pub(crate) fn add(&mut self, t: impl Thread, offset: u64, counts: [i32; 2]) {
        if self.is_own(offset) {
            self.own = [self.own[0] + counts[0], self.own[1] + counts[1]];
        } else {
            self.add_to_row(t, self.rows.row(offset), counts);
        }
    }

    pub(crate) fn add_to_row(&self, t: impl Thread, row: u32, [halves, primes]: [i32; 2]) {
        let add = |column, count: i32| match row - self.first_row {
            _ if count == 0 => {}
            near @ ..NEAR_ROWS => t.shared_add(2 * near + column, count as u32),
            _ => self.rows.add(row, column, count),
        };
        add(0, halves);
        add(1, primes);
    }

    /// Passes all on to the device's memory. Every thread of the block must call it.
    pub(crate) fn finish(self, t: impl Thread) {
        let ((me, threads), [halves, primes]) = (t.in_block(), self.own);
        let sums = [halves, primes].map(|count| t.warp_sum(count as u32) as i32);
        if me.is_multiple_of(WARP) {
            self.add_to_row(t, self.first_row, sums);
        }
        t.sync_block();
        every(me, Rows::SHARED_WORDS, threads, |i| {
            let count = t.shared_load(i) as i32;
            if count != 0 {
                self.rows.add(self.first_row + i / 2, i % 2, count);
            }
        });
    }
}
