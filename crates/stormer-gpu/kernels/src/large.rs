//! A window's first pass: each hit of a large prime flips a bit, and counts as half a reducible n.
//!
//! A window's primes are all below its first n, so no first hit is in it.

use crate::ring::{Ring, high, word_inverse};
use crate::roots::{Wide, Zero};
use crate::rows::Rows;
use crate::stream::Stream;
use crate::strides::first_hits;
use crate::thread::{Buffer, Kernel, Thread, WARP, every};
use core::marker::PhantomData;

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
    /// Their tallies.
    pub rows: Rows,
}

impl Window {
    /// Applies a hit the slow way, which is for rare ones.
    pub(crate) fn flip(self, offset: u64) {
        self.bits.xor(offset / 32, 1 << (offset % 32));
        self.rows.add(self.rows.row(offset), 0, 1);
    }
}

/// A prime, and the t of its roots.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct Root {
    pub(crate) prime: u64,
    pub(crate) t: u64,
}

/// Stores those of a stream's primes that hit a window, and flips the hits of their higher powers.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Large<R> {
    /// The primes.
    pub stream: Stream,
    /// The n.
    pub window: Window,
    /// Takes the primes. One that finds it full flips its own hits.
    pub table: Buffer<Root>,
    /// One word: the primes that have asked for a place there.
    pub asked: Buffer<u32>,
    /// The arithmetic.
    pub ring: PhantomData<R>,
}

impl<R: Ring> Large<R> {
    /// Calls `hit` once at each n that p² divides, and once more if p³ does. By the bound on B, no m is as
    /// large as 2p², no value has a fourth large prime, and f/p² is below the cut.
    fn powers(self, zero: Zero<R>, hit: impl Fn(u64)) {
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
        let try_root = |j: u64, rest: u64| {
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
        let (window, lane) = (self.window, t.in_block().0 % WARP);
        let flip = |offset| window.flip(offset);
        self.stream.run(t, 0, |zero: Option<Zero<R>>, _| {
            let hitting = zero.and_then(|zero| {
                self.powers(zero, flip);
                let [a, b] = first_hits(zero.ring.remainder(window.first_m), zero.t, zero.prime);
                (a.min(b) < window.width).then_some((zero, [a, b]))
            });
            // One lane asks for all.
            let lanes = t.ballot(hitting.is_some());
            let ask = || self.asked.fetch_add(0, lanes.count_ones());
            let first = t.warp_sum(if lane == 0 { ask() } else { 0 });
            let place = first + (lanes & ((1 << lane) - 1)).count_ones();
            match hitting {
                Some((Zero { prime, t, .. }, _)) if u64::from(place) < self.table.len() => {
                    self.table.set(place, Root { prime, t });
                }
                Some((zero, [a, b])) => {
                    every(a, window.width, zero.prime, flip);
                    every(b, window.width, zero.prime, flip);
                }
                None => {}
            }
        });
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
}

impl Kernel for Listed {
    const NAME: &str = "listed";

    fn run(self, t: impl Thread) {
        let (me, threads) = t.in_launch();
        every(me.into(), self.hits.len(), threads.into(), |i| {
            self.window.flip(self.hits.get(i));
        });
    }
}
