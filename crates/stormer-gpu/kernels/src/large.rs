//! A window's first pass: each hit of a large prime flips a bit, and counts as half a reducible n.
//!
//! A window's primes are all below its first n, so no first hit is in it.

use crate::ring::{Ring, high, word_inverse};
use crate::roots::{Wide, Zero};
use crate::rows::{Cell, Counter, Rows};
use crate::stream::Stream;
use crate::strides::{Stride, first_hits};
use crate::thread::{Buffer, Kernel, Thread, every};
use core::marker::PhantomData;

/// A hit, in the two columns.
const HIT: [i32; 2] = [1, 0];

/// The n of a window, which are known by their offsets from the first.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Window {
    /// The m of the first.
    pub first_m: u64,
    /// Their number.
    pub width: u64,
    /// A bit for each.
    pub bits: Buffer<u32>,
}

/// Flips the hits of the higher powers of a stream's primes, and those of the primes themselves unless
/// it stores them for [`Tile`].
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Large<R> {
    /// The primes.
    pub stream: Stream,
    /// The n.
    pub window: Window,
    /// While it has room, this takes each prime below 2³¹, as p + 2³²·t.
    pub table: Buffer<u64>,
    /// The arithmetic.
    pub ring: PhantomData<R>,
}

impl<R: Ring> Large<R> {
    /// Calls `hit` once at each n that p² divides, and once more if p³ does. By the bound on B, no m is as
    /// large as 2p², no value has a fourth large prime, and f/p² is below the cut.
    fn powers(self, zero: Zero<R>, mut hit: impl FnMut(u64)) {
        let (Zero { prime: p, ring, .. }, poly) = (zero, self.stream.poly);
        let (inverse, Window { first_m, width, .. }) = (word_inverse(p), self.window);
        let over_p = |m: u64| {
            let n = (m as i64 - poly.shift) / 2;
            poly.low_word(n).wrapping_mul(inverse)
        };
        // The root t + j·p, for an even j ≡ slope·f/p, and the root opposite to it (Hensel).
        let cofactor = Wide::new((over_p(zero.t) as i64).into()).residue(ring);
        let j = ring.integer(ring.mul(cofactor, zero.slope));
        let j = j + j % 2 * p;
        let mut try_root = |j: u64, rest: u64| {
            let m = u128::from(j) * u128::from(p) + u128::from(rest);
            if m.wrapping_sub(first_m.into()) < (2 * width).into() {
                let offset = (m as u64 - first_m) / 2;
                hit(offset);
                let over_cube = over_p(m as u64).wrapping_mul(inverse.wrapping_mul(inverse));
                if high(over_cube, p) == 0 {
                    hit(offset);
                }
            }
        };
        try_root(j, zero.t);
        try_root(2 * p - j - 1, p - zero.t);
    }
}

impl<R: Ring> Kernel for Large<R> {
    const NAME: &str = if R::IS_FLOAT {
        "large_f64"
    } else {
        "large_u64"
    };

    fn run(self, t: impl Thread) {
        let (stream, window) = (self.stream, self.window);
        let sieve = Stream::shared_words(t.in_block().1);
        stream.run(t, sieve, |counter, zero: Option<Zero<R>>, _| {
            let Some(zero) = zero else { return };
            let mut hit = |offset| {
                window.bits.flip(offset);
                counter.add(t, offset, HIT);
            };
            self.powers(zero, &mut hit);
            if self.table.len() > 0
                && zero.prime < Stride::LIMIT
                && let place = stream.rows.note(Cell::Stored)
                && place < self.table.len()
            {
                return self.table.set(place, zero.prime | zero.t << 32);
            }
            let [a, b] = first_hits(zero.ring.remainder(window.first_m), zero.t, zero.prime);
            every(a, window.width, zero.prime, &mut hit);
            every(b, window.width, zero.prime, &mut hit);
        });
    }
}

/// Flips the hits of stored primes in a part of a window whose bits fit the level-2 cache.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Tile<R> {
    /// As [`Large`] has filled it.
    pub table: Buffer<u64>,
    /// The whole window.
    pub window: Window,
    /// Its tallies.
    pub rows: Rows,
    /// The part's first offset.
    pub start: u64,
    /// Its length, at most 2²⁹.
    pub len: u32,
    /// The arithmetic.
    pub ring: PhantomData<R>,
}

impl<R: Ring> Kernel for Tile<R> {
    const NAME: &str = if R::IS_FLOAT { "tile_f64" } else { "tile_u64" };

    fn run(self, t: impl Thread) {
        let ((me, threads), m) = (t.in_launch(), self.window.first_m + 2 * self.start);
        let mut counter = Counter::new(t, self.rows, self.start);
        t.sync_block();
        let mut hit = |j: u32| {
            self.window.bits.flip(self.start + u64::from(j));
            counter.add(t, self.start + u64::from(j), HIT);
        };
        every(me, self.table.len() as u32, threads, |i| {
            let entry = self.table.get_once(i);
            let (p, root) = (entry as u32, (entry >> 32) as u32);
            let [a, b] = first_hits(R::new(p.into()).remainder(m) as u32, root, p);
            every(a, self.len, p, &mut hit);
            every(b, self.len, p, &mut hit);
        });
        counter.finish(t);
    }
}

/// Flips the hits that the host has listed: those of the large primes of the discriminant.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Listed {
    /// Their offsets.
    pub hits: Buffer<u64>,
    /// The window.
    pub window: Window,
    /// Its tallies.
    pub rows: Rows,
}

impl Kernel for Listed {
    const NAME: &str = "listed";

    fn run(self, t: impl Thread) {
        let (me, threads) = t.in_launch();
        every(me.into(), self.hits.len(), threads.into(), |i| {
            let offset = self.hits.get(i);
            self.window.bits.flip(offset);
            self.rows.add(self.rows.row(offset), 0, 1);
        });
    }
}
