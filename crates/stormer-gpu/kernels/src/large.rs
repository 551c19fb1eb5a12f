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

impl Root {
    const NONE: Self = Self { prime: 0, t: 0 };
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
    /// The shared words that it takes before the stream's.
    pub const fn shared_words(threads: u32) -> u32 {
        4 * threads
    }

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

    /// One lane asks for the places of its warp, and for two roots of each lane, since all warps queue at one word.
    fn store(self, t: impl Thread, roots: [Root; 2]) {
        let (window, lane) = (self.window, t.in_block().0 % WARP);
        let [low, high] = roots.map(|root| t.ballot(root.prime != 0));
        let ask = || (self.asked).fetch_add(0, low.count_ones() + high.count_ones());
        let first = t.warp_sum(if lane == 0 { ask() } else { 0 });
        let put = |root @ Root { prime, t }, first: u32, lanes: u32| {
            if prime == 0 {
                return;
            }
            let place = first + (lanes & ((1 << lane) - 1)).count_ones();
            if u64::from(place) < self.table.len() {
                return self.table.set(place, root);
            }
            let [a, b] = first_hits(R::new(prime).remainder(window.first_m), t, prime);
            every(a, window.width, prime, |offset| window.flip(offset));
            every(b, window.width, prime, |offset| window.flip(offset));
        };
        put(roots[0], first, low);
        put(roots[1], first + low.count_ones(), high);
    }
}

impl<R: Ring> Kernel for Large<R> {
    const NAME: &str = if R::IS_FLOAT {
        "large_f64"
    } else {
        "large_u64"
    };

    fn run(self, t: impl Thread) {
        let (window, (me, threads), mut is_holding) = (self.window, t.in_block(), false);
        // Every other root waits for the next in shared memory, as registers are scarce.
        let word = |k: u32| me + k * threads;
        let held =
            |k| u64::from(t.shared_load(word(k + 1))) << 32 | u64::from(t.shared_load(word(k)));
        let hold = |k, x: u64| {
            t.shared_store(word(k), x as u32);
            t.shared_store(word(k + 1), (x >> 32) as u32);
        };
        self.stream.run(
            t,
            Self::shared_words(threads),
            |zero: Option<Zero<R>>, is_last| {
                let root = zero.map_or(Root::NONE, |zero| {
                    self.powers(zero, |offset| window.flip(offset));
                    let (prime, t) = (zero.prime, zero.t);
                    let [a, b] = first_hits(zero.ring.remainder(window.first_m), t, prime);
                    if a.min(b) < window.width {
                        Root { prime, t }
                    } else {
                        Root::NONE
                    }
                });
                if is_holding || is_last {
                    let earlier = || Root {
                        prime: held(0),
                        t: held(2),
                    };
                    self.store(t, [if is_holding { earlier() } else { Root::NONE }, root]);
                } else {
                    hold(0, root.prime);
                    hold(2, root.t);
                }
                is_holding = !is_holding;
            },
        );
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
