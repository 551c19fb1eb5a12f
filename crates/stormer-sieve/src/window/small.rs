//! The small primes of a window: for each n, the sum of round(2·log₂ p) over the primes p ≤ B of
//! n² + 1, with multiplicity.
//!
//! Each power of a prime is a *stride* with two roots. Its length picks its tier:
//!
//! | stride | tier |
//! |---|---|
//! | below 200 | added as a repeating pattern |
//! | up to a quarter of a block | walks through each block, in the level-1 cache |
//! | up to a segment | walks through each segment, in the level-2 cache |
//! | up to 3·2³⁰ | its hits are sorted by segment first ([`super::medium`]) |
//! | longer | its few hits in the window are listed once |

use super::Window;
use super::geometry::Geometry;
use super::medium::{self, Medium};
use super::strides::Strides;
use crate::cost::{self, Pulse, beat};
use crate::kernel::{Engine, dispatch};
use crate::mapping::Mapping;
use crate::patterns::{Patterns, Reader};
use crate::{Error, Root, roots};
use std::sync::LazyLock;

/// Strides below this are patterns. It is below every B.
const PATTERN_LIMIT: u64 = 200;

/// Byte n is the sum for n over the strides below [`PATTERN_LIMIT`].
static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| {
    let primes = (2..PATTERN_LIMIT).filter(|&p| p % 4 != 3 && primal::is_prime(p));
    let sums = primes.map(|p| {
        let powers: Vec<u64> = (1..=(PATTERN_LIMIT - 1).ilog(p))
            .map(|j| p.pow(j))
            .collect();
        let sum = |n: u64| {
            powers
                .iter()
                .filter(|&m| (n * n + 1).is_multiple_of(*m))
                .count() as u8
        };
        // 4 divides no n² + 1.
        let period = if p == 2 { 2 } else { powers[powers.len() - 1] };
        (0..period).map(|n| sum(n) * weight(p)).collect()
    });
    Patterns::new(sums, u8::wrapping_add)
});

/// round(2·log₂ p), exactly, for p < 2³².
pub(super) fn weight(p: u64) -> u8 {
    u128::from(p).pow(4).ilog2().div_ceil(2) as u8
}

/// From a root of −1 modulo a power of `prime`, the least root modulo the next power (Hensel).
pub(super) fn lift(prime: u64, power: u128, root: u64) -> u128 {
    let (p, r) = (u128::from(prime), u128::from(root));
    let twice = (r * r + 1) / power % p * r % p;
    let k = (twice + twice % 2 * p) / 2;
    let lifted = r + k * power;
    lifted.min(power * p - lifted)
}

/// The memory that a [`SmallSieve`] takes besides the root stream.
pub(super) fn memory(window: &Window) -> u64 {
    // The listed hits come to about one in 500,000 n.
    (2 << 20) + window.len() / 8192 + medium::memory(&window.geometry, window.bound)
}

/// Yields the sums of a window, a segment at a time.
pub(super) struct SmallSieve {
    engine: Engine,
    geometry: Geometry,
    patterns: Reader<'static>,
    by_block: Strides,
    by_segment: Strides,
    medium: Medium,
    /// The hits of the longest strides, as offset and weight, descending.
    listed: Vec<(u64, u8)>,
    /// The offset of the next segment in the window.
    offset: u64,
    sums: Mapping<u8>,
}

impl SmallSieve {
    pub(super) fn new(window: &Window, engine: Engine, pulse: Pulse) -> Result<Self, Error> {
        let geometry = window.geometry;
        let mut sieve = Self {
            engine,
            geometry,
            patterns: PATTERNS.reader(|_| window.first),
            by_block: Strides::new(geometry.block),
            by_segment: Strides::new(geometry.segment),
            medium: Medium::new(geometry, engine)?,
            listed: Vec::new(),
            offset: 0,
            sums: Mapping::new(geometry.segment)?,
        };
        roots::stream(5..=window.bound, engine, &mut |batch| {
            batch.iter().for_each(|root| sieve.add_prime(window, root));
            beat(pulse, batch.len as f64 * cost::SMALL_PRIME)
        })?;
        sieve.by_block.sort();
        sieve.by_segment.sort();
        sieve.listed.sort_unstable_by(|a, b| b.cmp(a));
        Ok(sieve)
    }

    /// Files every power of a prime that divides an n² + 1 with n ≤ last.
    fn add_prime(&mut self, window: &Window, Root { prime, root }: Root) {
        let weight = weight(prime);
        let (mut power, mut root) = (u128::from(prime), u128::from(root));
        // Least roots never fall as the power rises. A power is at most root² + 1 < 2⁹⁴.
        while root <= window.last.into() {
            let behind = u128::from(window.first) % power;
            let offsets = [root, power - root].map(|r| match r.checked_sub(behind) {
                Some(offset) => offset,
                None => r + power - behind,
            });
            if power > medium::LONGEST_STRIDE.into() {
                for start in offsets {
                    let hits = std::iter::successors(Some(start), |at| Some(at + power));
                    let hits = hits.take_while(|&at| at < window.len().into());
                    self.listed.extend(hits.map(|at| (at as u64, weight)));
                }
            } else if power >= PATTERN_LIMIT.into() {
                let (stride, offsets) = (power as u32, offsets.map(|at| at as u32));
                if stride as usize <= self.geometry.block / 4 {
                    self.by_block.add(stride, offsets, weight);
                } else if stride as usize <= self.geometry.segment {
                    self.by_segment.add(stride, offsets, weight);
                } else {
                    self.medium.add(stride, offsets, weight);
                }
            }
            root = lift(prime, power, root as u64);
            power *= u128::from(prime);
        }
    }

    /// The sums of the next segment. Those past the end of the window mean nothing.
    pub(super) fn next_segment(&mut self) -> &mut [u8] {
        self.medium.prepare();
        for block in self.sums.chunks_mut(self.geometry.block) {
            dispatch!(self.engine, self.patterns.fill(block, u8::wrapping_add));
            self.by_block.walk(block);
        }
        self.by_segment.walk(&mut self.sums);
        self.medium.apply(&mut self.sums);
        let end = self.offset + self.sums.len() as u64;
        while let Some((at, weight)) = self.listed.pop_if(|hit| hit.0 < end) {
            let sum = &mut self.sums[(at - self.offset) as usize];
            *sum = sum.wrapping_add(weight);
        }
        self.offset = end;
        &mut self.sums
    }
}
