//! The second pass: for each n, the sum of round(2·log₂ p) over the primes p ≤ B of its value, with
//! multiplicity.
//!
//! Each power of a prime is a *stride* with two roots. Its length picks its tier:
//!
//! | stride | tier |
//! |---|---|
//! | below 200 | added as a repeating pattern |
//! | up to half a strip | walks through each strip, in the level-1 cache |
//! | up to a segment | walks through each segment, in the level-2 cache |
//! | below 2³² | its hits are sorted by segment first ([`medium`]) |
//! | longer | its few hits in the window are listed once |
//!
//! The primes of 2·a·discriminant lift otherwise. Their classes are patterns, or are added one by one.
//!
//! Read this file, then [`verdict`], which judges the sums, then [`medium`].

mod medium;
pub(super) mod verdict;

use crate::cost;
use crate::kernel::{CheckedKernel, dispatch};
use crate::patterns::Patterns;
use crate::roots::{self, Zero};
use crate::symmetric::Symmetric;
use crate::window::geometry::Geometry;
use crate::window::powers::{hits, members, powers, special_classes};
use crate::window::shape::{PATTERN_LIMIT, Shape};
use crate::window::strides::{Strides, Walker};
use crate::{Error, SIEVE_START};
use medium::{LONGEST_STRIDE, Medium, Pages};
use std::ops::Range;
use stormer_integer::{Class, Lazy, Progress, Quadratic, power_classes};

/// A stride walks strip by strip if each of its roots hits a strip this often.
const STRIP_HITS: usize = 2;

/// Byte n is the sum for n over the strides below [`PATTERN_LIMIT`].
fn patterns(poly: Quadratic) -> Patterns {
    let sums = (2..PATTERN_LIMIT)
        .filter(|&p| primal::is_prime(p))
        .filter_map(|p| {
            let mut classes = power_classes(poly, p, SIEVE_START);
            classes.retain(|class| class.modulus < PATTERN_LIMIT);
            let mut sums = vec![0; classes.last()?.modulus as usize];
            for class in &classes {
                for n in members(class, 0, sums.len() as u64 - 1) {
                    sums[n as usize] += class.exponent as u8 * weight(p);
                }
            }
            Some(sums)
        });
    Patterns::new(sums, u8::wrapping_add)
}

static STORMER_PATTERNS: Lazy<Patterns> = Lazy::new(|| patterns(Quadratic::STORMER));

/// round(2·log₂ p), exactly, for p < 2³².
pub(crate) fn weight(p: u64) -> u8 {
    u128::from(p).pow(4).ilog2().div_ceil(2) as u8
}

/// The strides of a window, filed by tier. All threads read the same ones.
pub(crate) struct SmallPrimes {
    f: Symmetric,
    /// `None` for n² + 1.
    patterns: Option<Patterns>,
    by_strip: Strides,
    by_segment: Strides,
    medium: Pages,
    /// The hits of the longest strides, as n and weight, ascending.
    listed: Vec<(u64, u8)>,
    /// The longer classes of the primes that the root stream leaves out.
    special: Vec<(u64, Class)>,
}

impl SmallPrimes {
    /// The memory that they take, besides the root stream that finds them.
    pub(crate) fn memory(shape: &Shape) -> u64 {
        // The listed hits come to about one in 500,000 n.
        (1 << 20) + shape.len() / 8192 + Pages::memory(shape.bound)
    }

    pub(crate) fn new(
        shape: &Shape,
        kernel: CheckedKernel,
        progress: Progress,
    ) -> Result<Self, Error> {
        let Geometry { strip, segment, .. } = shape.geometry;
        let (mut by_strip, mut by_segment, mut listed) = (Vec::new(), Vec::new(), Vec::new());
        let mut medium = Pages::new();
        let mut add = |zero: Zero| {
            let weight = weight(zero.prime);
            for (power, root) in powers(&shape.f, zero, shape.last) {
                if power > LONGEST_STRIDE.into() {
                    listed.extend(hits(power, root, shape).map(|n| (n, weight)));
                } else if power > segment as u128 {
                    medium.add(power as u32, root as u32, weight);
                } else if power > (strip / STRIP_HITS) as u128 {
                    by_segment.push((power as u32, root as u32, weight));
                } else {
                    by_strip.push((power as u32, root as u32, weight));
                }
            }
        };
        roots::stream(shape.f.poly, 3..=shape.bound, kernel, &mut |batch| {
            batch.iter().for_each(&mut add);
            Ok(progress.advance(batch.len as f64 * cost::SMALL_PRIME)?)
        })?;
        for strides in [&mut by_strip, &mut by_segment] {
            strides.retain(|stride| u64::from(stride.0) >= PATTERN_LIMIT);
        }
        listed.sort_unstable();
        let mut special = special_classes(shape, |p| p <= shape.bound);
        special.retain(|(_, class)| class.modulus >= PATTERN_LIMIT);
        Ok(Self {
            f: shape.f,
            patterns: (shape.f.poly != Quadratic::STORMER).then(|| patterns(shape.f.poly)),
            special,
            by_strip: Strides::new(strip, by_strip),
            by_segment: Strides::new(segment, by_segment),
            medium,
            listed,
        })
    }
}

/// One thread's sieve.
pub(crate) struct SmallSieve<'a> {
    primes: &'a SmallPrimes,
    kernel: CheckedKernel,
    geometry: Geometry,
    medium: Medium<'a>,
    sums: &'a mut [u8],
}

impl<'a> SmallSieve<'a> {
    /// The words of `space` that [`new`](Self::new) takes.
    pub(crate) fn space(geometry: &Geometry) -> usize {
        geometry.segment / 4 + Medium::entries(geometry)
    }

    pub(crate) fn new(
        primes: &'a SmallPrimes,
        geometry: Geometry,
        kernel: CheckedKernel,
        space: &'a mut [u32],
    ) -> Self {
        let (sums, entries) = space.split_at_mut(geometry.segment / 4);
        Self {
            primes,
            kernel,
            geometry,
            medium: Medium::new(geometry, kernel, entries),
            sums: bytemuck::cast_slice_mut(sums),
        }
    }

    /// Passes `visit` the first n and the sums of each segment of `range`.
    pub(crate) fn run(
        &mut self,
        range: Range<u64>,
        mut visit: impl FnMut(u64, &mut [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (primes, Geometry { segment, span, .. }) = (self.primes, self.geometry);
        let patterns = primes
            .patterns
            .as_ref()
            .unwrap_or_else(|| &STORMER_PATTERNS);
        let mut patterns = patterns.reader(|_| range.start);
        let mut by_strip = Walker::new(&primes.by_strip, primes.f.m(range.start), self.kernel);
        let mut by_segment = Walker::new(&primes.by_segment, primes.f.m(range.start), self.kernel);
        let mut listed = &primes.listed[primes.listed.partition_point(|hit| hit.0 < range.start)..];
        for (index, first) in range.clone().step_by(segment).enumerate() {
            let (index, left) = (index % (span / segment), range.end - first);
            if index == 0 {
                let len = left.min(span as u64) as usize;
                self.medium.list(&primes.medium, primes.f.m(first), len);
            }
            for strip in self.sums.chunks_mut(self.geometry.strip) {
                dispatch!(self.kernel, patterns.fill(strip, u8::wrapping_add));
                by_strip.walk(strip);
            }
            by_segment.walk(self.sums);
            self.medium.apply(index, self.sums);
            let sums = &mut self.sums[..left.min(segment as u64) as usize];
            let here;
            (here, listed) =
                listed.split_at(listed.partition_point(|hit| hit.0 < first + sums.len() as u64));
            let last = first + sums.len() as u64 - 1;
            let mut add = |n: u64, weight: u8| {
                let sum = &mut sums[(n - first) as usize];
                *sum = sum.wrapping_add(weight);
            };
            here.iter().for_each(|&(n, weight)| add(n, weight));
            for (p, class) in &primes.special {
                let weight = weight(*p).wrapping_mul(class.exponent as u8);
                members(class, first, last).for_each(|n| add(n, weight));
            }
            visit(first, sums)?;
        }
        Ok(())
    }
}
