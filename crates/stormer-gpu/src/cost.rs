//! The sizes that fit the work to a card, and its cost model. Neither ever affects a count.
//!
//! The model is in seconds on an H100. A card's pace in each [`Part`] is measured, and corrects it.

use crate::device::Card;
use std::fmt;
use std::iter::zip;
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{Rows, Stride, WHEEL};
use stormer_integer::Quadratic;
use stormer_sieve::cost::{hits_per_n, over_primes, primes_below};
use stormer_sieve::{LEAST_TRIAL_BOUND, Tail, Window};

const PICOSECOND: f64 = 1e-12;

// These four are from the times of an earlier program with such kernels, on an H100.
/// One bit of a prime, in finding its root.
const ROOT_BIT: f64 = PICOSECOND;
/// An atomic change in the card's memory, and in its level-2 cache.
const FAR_HIT: f64 = 59.0 * PICOSECOND;
const NEAR_HIT: f64 = 13.0 * PICOSECOND;
/// The short strides of one n, and its verdict.
const SUM: f64 = 2.5 * PICOSECOND;

// These three are estimates, from counts of instructions.
/// Finding where a stride first hits.
const PLACING: f64 = 3.0 * PICOSECOND;
/// Trying a divisor of a cofactor.
const DIVISION: f64 = 0.4 * PICOSECOND;
/// One bit of a cofactor, in the tests that it may need.
const TEST_BIT: f64 = 0.5 * PICOSECOND;

/// Finding, sorting and copying one stride on the host.
const STRIDE: f64 = 120e-9;

/// The cuts tried, in 1024ths of the end of the tail.
pub(crate) const CUTS: [u64; 14] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512, 1024];

/// The parts of the work. A card keeps a different pace in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// The stream of the large primes that are stored.
    Store,
    /// That of the others, with their hits.
    Flip,
    /// The hits of those that are stored.
    Tile,
    /// The second pass.
    Small,
    Tail,
    /// The host's tables for a window.
    Host,
}

/// A number for each [`Part`].
pub(crate) type ByPart = [f64; 6];

/// The model's seconds and the true ones, of each part of a card's work so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Times {
    modelled: ByPart,
    taken: ByPart,
    /// The longest wait for the card.
    longest: f64,
}

impl Times {
    pub(crate) fn add(&mut self, part: Part, modelled: f64, taken: f64) {
        self.modelled[part as usize] += modelled;
        self.taken[part as usize] += taken;
        self.longest = self
            .longest
            .max(if part == Part::Host { 0.0 } else { taken });
    }

    /// The true seconds for each of the model's. A part that has not run has the card's overall pace.
    pub(crate) fn paces(&self) -> ByPart {
        let on_card = |all: ByPart| all[..Part::Host as usize].iter().sum::<f64>();
        let overall = on_card(self.taken) / on_card(self.modelled);
        std::array::from_fn(|part| {
            let paces = [self.taken[part] / self.modelled[part], overall];
            paces
                .into_iter()
                .find(|pace| pace.is_normal())
                .unwrap_or(1.0)
        })
    }
}

impl fmt::Display for Times {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = ["store", "flip", "tile", "small", "tail", "host"];
        for (name, (taken, modelled)) in zip(names, zip(self.taken, self.modelled)) {
            writeln!(out, "{name:8}{taken:9.3} s, and {modelled:.3} in the model")?;
        }
        write!(
            out,
            "longest {:9.3} s from one wait to the next",
            self.longest
        )
    }
}

/// Sizes in numbers n.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    /// Bits that fit half of the level-2 cache.
    pub(crate) tile: u64,
    /// The large primes up to this are stored. Reading a larger one for each tile would cost more than
    /// its hits.
    pub(crate) stored_to: u64,
    /// Bytes that fit half of that cache, a multiple of `block`.
    pub(crate) part: u64,
    /// Bytes that fit the shared memory, a multiple of 4.
    pub(crate) block: u64,
}

impl Geometry {
    /// The table of stored primes gets about an eighth of the `memory` at most.
    pub(crate) fn new(card: &Card, memory: u64) -> Self {
        let (cache, units) = (
            (card.cache / 2).min(1 << 26),
            u64::from(card.multiprocessors),
        );
        let shared = 4 * u64::from(card.shared_words - Rows::SHARED_WORDS);
        let block = (cache / units).min(shared).max(4) / 4 * 4;
        Self {
            tile: 8 * cache,
            stored_to: (128 * cache).min(memory / 2).min(Stride::LIMIT - 1),
            part: (cache / (units * block)).max(1) * units * block,
            block,
        }
    }

    /// The longest stride that each block places for itself.
    pub(crate) fn short(self) -> u64 {
        8 * self.block
    }

    /// The large primes that are stored, and the others.
    pub(crate) fn split(self, primes: RangeInclusive<u64>) -> [RangeInclusive<u64>; 2] {
        let (low, high) = primes.into_inner();
        let edge = self.stored_to.clamp(low - 1, high.max(low - 1));
        [low..=edge, edge + 1..=high]
    }

    /// The seconds of all tiles of a window.
    pub(crate) fn tiles(self, width: u64, stored: &RangeInclusive<u64>) -> f64 {
        let (low, high) = ((stored.start() - 1) as f64, *stored.end() as f64);
        let placings = width.div_ceil(self.tile) as f64 * (primes_below(high) - primes_below(low));
        width as f64 * hits_per_n(low, high) * NEAR_HIT + placings * PLACING
    }

    /// The seconds of the second pass for each n.
    pub(crate) fn small(self, bound: u64) -> f64 {
        let (short, bound) = (self.short().min(bound) as f64, bound as f64);
        let placings =
            primes_below(short) / self.block as f64 + primes_below(bound) / self.part as f64;
        SUM + hits_per_n(short, bound) * NEAR_HIT + placings * PLACING
    }

    /// The seconds of a window.
    pub(crate) fn window(self, card: &Card, window: &Window) -> ByPart {
        let (f, primes) = (window.poly(), window.large_primes());
        let width = window.range().end() - window.range().start() + 1;
        let [stored, others] = self.split(primes.clone());
        [
            stream(card, stored.clone(), &large_prime(f, Part::Store, width)),
            stream(card, others, &large_prime(f, Part::Flip, width)),
            self.tiles(width, &stored),
            width as f64 * self.small(primes.start() - 1),
            window.rest().map_or(0.0, |rest| slice(card, rest)),
            host(window),
        ]
    }

    /// The most bytes that tables take on the device, for windows with this B and this cut, and a tail
    /// that ends at `top`.
    pub(crate) fn tables(self, bound: u64, cut: u64, top: u64) -> u64 {
        let stored = 8 * table_len(&(1..=cut.min(self.stored_to)));
        let strides = 17 * table_len(&(1..=bound));
        let sievers = 2 * 16 * table_len(&(1..=top.isqrt()));
        // The symbols and the pattern take 2.3 MB at most. A tail's divisors are fewer than the strides.
        (3 << 20) + sievers + stored.max(strides + self.part)
    }
}

/// The host's seconds for the tables of a window.
pub(crate) fn host(window: &Window) -> f64 {
    3e-3 + primes_below(*window.large_primes().start() as f64) * STRIDE
}

/// The bytes of a window for so many n: a bit for each, and the hits that are listed.
pub(crate) fn window_memory(width: u64) -> u64 {
    width.div_ceil(8) + width / 1024
}

/// Ample room for those of these primes that have roots.
pub(crate) fn table_len(primes: &RangeInclusive<u64>) -> u64 {
    let (low, high) = ((primes.start() - 1) as f64, *primes.end() as f64);
    (1.1 * (primes_below(high) - primes_below(low))) as u64 + 2000
}

/// The share of the numbers near x that are primes with roots.
pub(crate) fn density(x: f64) -> f64 {
    0.5 / x.ln()
}

/// Placing the sieving primes for numbers near x, in so many blocks.
pub(crate) fn sievers(blocks: u64, x: f64) -> f64 {
    blocks as f64 * (2.0 * primes_below(x.sqrt()) + 4000.0) * PLACING
}

/// The seconds of a stream in which a prime of some size takes `each`.
pub(crate) fn stream(card: &Card, primes: RangeInclusive<u64>, each: &dyn Fn(f64) -> f64) -> f64 {
    let (low, high) = ((primes.start() - 1) as f64, *primes.end() as f64);
    // Each bit of a block stands for a turn of the wheel, which has 96 classes or 192.
    let per_block = f64::from(card.shared_words) * 32.0 * WHEEL as f64 / 128.0;
    over_primes(low, high, |p| {
        each(p) + sievers(1, p) / (per_block * density(p))
    })
}

fn root(f: Quadratic, p: f64) -> f64 {
    let powers = if f == Quadratic::STORMER { 1.0 } else { 2.0 };
    powers * p.log2() * ROOT_BIT
}

/// A large prime of a window, in the stream of that part.
pub(crate) fn large_prime(f: Quadratic, part: Part, width: u64) -> impl Fn(f64) -> f64 {
    move |p| match part {
        Part::Flip => 1.2 * root(f, p) + 2.0 * width as f64 / p * FAR_HIT,
        _ => 1.2 * root(f, p) + NEAR_HIT,
    }
}

/// A prime of the tail, with its hits, which are costed at the two points of Gauss's rule.
pub(crate) fn tail_prime(f: Quadratic, range: &RangeInclusive<u64>) -> impl Fn(f64) -> f64 + use<> {
    let (first, len) = (*range.start(), (range.end() - range.start() + 1) as f64);
    let values = [0.21, 0.79].map(|part| f.value(first + (part * len) as u64) as f64);
    move |q| {
        let hit = |value: f64| match value / (q * q) {
            ..1.0 => PLACING,
            ratio => {
                let divisors = primes_below(ratio.max(LEAST_TRIAL_BOUND as f64));
                PLACING + divisors * DIVISION + (value / q).log2() * TEST_BIT
            }
        };
        root(f, q) + len / q * (hit(values[0]) + hit(values[1]))
    }
}

/// The seconds of a slice.
pub(crate) fn slice(card: &Card, tail: &Tail) -> f64 {
    stream(card, tail.primes(), &tail_prime(tail.poly(), &tail.range()))
}
