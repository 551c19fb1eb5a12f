//! The cost model. It never affects a count.
//!
//! The model is in seconds on an H100. A card's pace in each [`Part`] is measured, and corrects it.

use crate::device::Card;
use crate::geometry::{Geometry, ends, hits};
use std::fmt;
use std::iter::zip;
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{Float, Ring, WHEEL};
use stormer_integer::Quadratic;
use stormer_sieve::cost::{hits_per_n, over_primes, primes_below};
use stormer_sieve::{Tail, Window};

const PICOSECOND: f64 = 1e-12;

// These are fitted to the kernels' times on an H100.
/// One bit of a prime, in finding its root.
const ROOT_BIT: f64 = 1.2 * PICOSECOND;
/// Writing a prime to the table, or reading it and finding its first hits.
const ENTRY: f64 = 6.0 * PICOSECOND;
/// Sorting a hit, and applying it.
const SORTING: f64 = 3.0 * PICOSECOND;
const APPLYING: f64 = 1.4 * PICOSECOND;
/// Changing one of a window's bits, among all the others.
const BIT: f64 = 0.12 * PICOSECOND;
/// The short strides of one n, and its verdict.
const SUM: f64 = 1.6 * PICOSECOND;
/// Finding where a stride first hits.
const PLACING: f64 = 3.0 * PICOSECOND;
/// Finding the cofactor of a hit in the tail, and tallying it.
const COFACTOR: f64 = 10.0 * PICOSECOND;
/// Trying a divisor of a cofactor.
const DIVISION: f64 = 0.5 * PICOSECOND;
/// One bit of a cofactor, in the tests that it may need: in floats, and in integers.
const TEST_BIT: [f64; 2] = [1.0 * PICOSECOND, 2.0 * PICOSECOND];

/// The powers up to this are tried on each cofactor, since that is cheaper than the tests that it saves.
pub(crate) const ALWAYS_TRIED: u32 = 60;

/// What a slice takes however short it is, mostly for the piece that the host recomputes.
pub(crate) const SLICE: f64 = 4e-3;

/// Finding, sorting and copying one stride on the host.
const STRIDE: f64 = 120e-9;

/// The cuts tried, in 1024ths of the end of the tail.
pub(crate) const CUTS: [u64; 14] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512, 1024];

/// The parts of the work. A card keeps a different pace in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// The stream of the large primes that are stored.
    Store,
    /// Their hits.
    Tile,
    /// The stream of the others, with the first sort of their hits.
    Stream,
    /// The rest of the work on those hits.
    Split,
    /// The second pass.
    Small,
    Tail,
    /// The host's tables for a window.
    Host,
}

/// A number for each [`Part`].
pub(crate) type ByPart = [f64; 7];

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
        let names = ["store", "tile", "stream", "split", "small", "tail", "host"];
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

/// The seconds for each n of sorting their hits once.
pub(crate) fn sorted(primes: &RangeInclusive<u64>) -> f64 {
    hits(primes) * SORTING
}

/// The same, and of flipping the bits.
pub(crate) fn flipped(primes: &RangeInclusive<u64>) -> f64 {
    hits(primes) * (SORTING + APPLYING) + BIT
}

/// The same, and of reading the primes for each tile.
pub(crate) fn stored(geometry: Geometry, primes: &RangeInclusive<u64>) -> f64 {
    let (low, high) = ends(primes);
    flipped(primes) + (primes_below(high) - primes_below(low)) / geometry.tile as f64 * ENTRY
}

/// The seconds of the second pass for each n.
pub(crate) fn small(geometry: Geometry, bound: u64) -> f64 {
    let (short, bound) = (geometry.short().min(bound) as f64, bound as f64);
    SUM + hits_per_n(short, bound) * (SORTING + APPLYING)
        + primes_below(short) / geometry.block as f64 * PLACING
        + primes_below(bound) / geometry.part as f64 * ENTRY
}

/// The seconds of a window.
pub(crate) fn window(card: &Card, geometry: Geometry, window: &Window) -> ByPart {
    let (primes, width) = (
        window.large_primes(),
        window.range().end() - window.range().start() + 1,
    );
    let [near, far] = geometry.split(primes.clone());
    let (each, n) = (large_prime(window.poly(), width), width as f64);
    let batches = (hits(&far) / geometry.batch(width, &far).1).ceil();
    [
        stream(card, near.clone(), &each),
        n * stored(geometry, &near),
        stream(card, far.clone(), &each) + n * sorted(&far),
        n * (flipped(&far) + (batches - 1.0) * BIT),
        n * small(geometry, primes.start() - 1),
        window.rest().map_or(0.0, |rest| slice(card, rest)),
        host(window),
    ]
}

/// The host's seconds for the tables of a window.
pub(crate) fn host(window: &Window) -> f64 {
    8e-3 + primes_below(*window.large_primes().start() as f64) * STRIDE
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
    let (low, high) = ends(&primes);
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

/// A large prime of a window, which goes through the table if it hits.
pub(crate) fn large_prime(f: Quadratic, width: u64) -> impl Fn(f64) -> f64 {
    move |p| 1.2 * root(f, p) + (2.0 * width as f64 / p).min(1.0) * 2.0 * ENTRY
}

/// A prime of the tail, with its hits, which are costed at the two points of Gauss's rule.
pub(crate) fn tail_prime(f: Quadratic, range: &RangeInclusive<u64>) -> impl Fn(f64) -> f64 + use<> {
    let (first, len) = (*range.start(), (range.end() - range.start() + 1) as f64);
    let values = [0.21, 0.79].map(|part| f.value(first + (part * len) as u64) as f64);
    move |q| {
        let hit = |value: f64| match value / (q * q) {
            ..1.0 => COFACTOR,
            ratio => {
                let divisors = primes_below(ratio.max(ALWAYS_TRIED.into()));
                let is_wide = value / q > Float::LARGEST_TESTED as f64;
                COFACTOR + divisors * DIVISION + (value / q).log2() * TEST_BIT[usize::from(is_wide)]
            }
        };
        root(f, q) + len / q * (hit(values[0]) + hit(values[1]))
    }
}

/// The seconds of a slice.
pub(crate) fn slice(card: &Card, tail: &Tail) -> f64 {
    stream(card, tail.primes(), &tail_prime(tail.poly(), &tail.range()))
}
