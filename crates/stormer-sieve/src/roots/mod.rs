//! The root stream: the primes ≡ 1 (mod 4) of an interval, each with its least root of −1.
//!
//! Primes are sieved one residue class mod 840 at a time ([`classes`]). The class also names a
//! quadratic non-residue g, and g^((p−1)/4) is a root ([`powers`]). So the stream is not in order,
//! but each batch is, and its primes lie close together.

mod classes;
mod powers;
#[cfg(test)]
mod tests;

use crate::bounds::{ROOT_LIMIT, within};
use crate::kernel::Engine;
use crate::lanes::{GROUP, integer};
use crate::{Error, Kernel};
use classes::{ClassSieve, SEGMENT_BITS};
use std::ops::{ControlFlow, RangeInclusive};

/// A prime p ≡ 1 (mod 4), with its least root of −1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Root {
    /// The prime p.
    pub prime: u64,
    /// S(p): the r < p/2 for which p divides r² + 1.
    pub root: u64,
}

/// Passes every prime ≡ 1 (mod 4) in `primes` to `visit`, with its root, in batches and in no
/// particular order. Returns `Break` if `visit` did.
///
/// # Errors
///
/// If the range passes [`ROOT_LIMIT`], the processor lacks `kernel`, or a root fails its check.
pub fn for_each_root(
    primes: RangeInclusive<u64>,
    kernel: Kernel,
    mut visit: impl FnMut(&[Root]) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    within(*primes.end(), ROOT_LIMIT)?;
    let mut roots = Vec::new();
    let outcome = stream(primes, kernel.engine()?, &mut |batch| {
        roots.clear();
        roots.extend(batch.iter());
        visit(&roots).continue_value().ok_or(Error::Stopped)
    });
    match outcome {
        Err(Error::Stopped) => Ok(ControlFlow::Break(())),
        other => other.map(ControlFlow::Continue),
    }
}

/// The most primes in a batch. A batch and what is derived from it fit in the level-1 cache.
pub(crate) const BATCH: usize = 512;

/// Some ascending primes with their roots, as lanes want them.
#[repr(C, align(64))]
pub(crate) struct Batch {
    /// From `len` to the next whole group these are NaN, which fails every comparison.
    pub(crate) primes: [f64; BATCH],
    pub(crate) roots: [f64; BATCH],
    /// At least 1.
    pub(crate) len: usize,
}

impl Batch {
    fn new() -> Self {
        Self {
            primes: [0.0; BATCH],
            roots: [0.0; BATCH],
            len: 0,
        }
    }

    /// The length with its padding.
    pub(crate) fn padded_len(&self) -> usize {
        self.len.next_multiple_of(GROUP)
    }

    pub(crate) fn get(&self, index: usize) -> Root {
        Root {
            prime: integer(self.primes[index]),
            root: integer(self.roots[index]),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Root> {
        (0..self.len).map(|index| self.get(index))
    }

    pub(crate) fn least(&self) -> u64 {
        self.get(0).prime
    }

    pub(crate) fn greatest(&self) -> u64 {
        self.get(self.len - 1).prime
    }
}

/// What consumes the stream. An error ends it.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&Batch) -> Result<(), Error>;

/// The memory that a stream of primes up to `last` takes, at most.
pub(crate) fn stream_memory(last: u64) -> u64 {
    let sieving_primes = 2.0 * crate::cost::primes_below(last.isqrt() as f64);
    (1 << 20) + 32 * sieving_primes as u64
}

/// The root stream over `primes`, which end at [`ROOT_LIMIT`] or below.
pub(crate) fn stream(
    primes: RangeInclusive<u64>,
    engine: Engine,
    visit: Visit,
) -> Result<(), Error> {
    stream_in_segments(primes, engine, SEGMENT_BITS, visit)
}

fn stream_in_segments(
    primes: RangeInclusive<u64>,
    engine: Engine,
    segment_bits: usize,
    visit: Visit,
) -> Result<(), Error> {
    if primes.is_empty() {
        return Ok(());
    }
    let mut batch = Batch::new();
    let mut sieve = ClassSieve::new(*primes.end(), segment_bits, engine);
    sieve.run(primes, &mut |class, primes| {
        batch.len = primes.len();
        batch.primes[..primes.len()].copy_from_slice(primes);
        powers::find_roots(&mut batch, class, engine)?;
        visit(&batch)
    })
}
