//! The root stream: the primes of an interval that have two roots of a quadratic, with those roots.
//!
//! Read [`classes`], which sieves the primes one class mod 840 at a time, and [`character`], which
//! says which to keep. So the stream is not in order, but each batch is, and its primes lie close
//! together. Then [`minus_one`] for the roots of n² + 1, and [`discriminant`] for all others. Both
//! take powers by [`ladder`], and of [`non_residues`].

mod character;
mod classes;
mod discriminant;
mod ladder;
mod minus_one;
mod non_residues;
#[cfg(test)]
mod tests;

use crate::bounds::{ROOT_LIMIT, within};
use crate::kernel::{CheckedKernel, dispatch};
use crate::lanes::{GROUP, Modulus, integer, nearest};
use crate::symmetric::Symmetric;
use crate::{Error, Kernel, fault};
use character::Character;
pub(crate) use character::is_sifted;
pub use character::symbol;
use classes::{ClassSieve, MODULUS, PATTERN_LIMIT, SievingPrimes, segment_bits};
use discriminant::Radicand;
use fearless_simd::prelude::*;
use non_residues::NonResidues;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use stormer_integer::Quadratic;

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
    let outcome = stream(
        Quadratic::STORMER,
        primes,
        kernel.checked()?,
        &mut |batch| {
            roots.clear();
            roots.extend(batch.iter().map(Root::from));
            visit(&roots).continue_value().ok_or(Error::Stopped)
        },
    );
    match outcome {
        Err(Error::Stopped) => Ok(ControlFlow::Break(())),
        other => other.map(ControlFlow::Continue),
    }
}

/// A prime with the roots of a [`Symmetric`] quadratic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zero {
    pub(crate) prime: u64,
    /// The prime hits the m ≡ ±t (mod 2·prime), and 0 < t < prime.
    pub(crate) t: u64,
    /// −2/(a·t), modulo the prime and below it in size. It lifts the root to the prime's powers.
    pub(crate) slope: i64,
}

impl From<Zero> for Root {
    fn from(Zero { prime, t, .. }: Zero) -> Self {
        Self { prime, root: t / 2 }
    }
}

/// The steps of n from a given `m` to the next m ≡ t and the next m ≡ −t (mod 2·`modulus`). All
/// three have one parity, and 0 < t < `modulus`.
#[inline]
pub(crate) fn first_hits(m: u64, modulus: u64, t: u64) -> [u64; 2] {
    let behind = m % (2 * modulus);
    [t, 2 * modulus - t].map(|t| {
        let ahead = t.wrapping_sub(behind);
        ahead.min(ahead.wrapping_add(2 * modulus)) / 2
    })
}

/// The most primes in a batch. A batch and what is derived from it fit in the level-1 cache.
pub(crate) const BATCH: usize = 512;

/// Some ascending primes with their roots, as lanes want them.
#[repr(C, align(64))]
pub(crate) struct Batch {
    /// From `len` to the next whole group these are NaN, which fails every comparison.
    pub(crate) primes: [f64; BATCH],
    /// Each is below half its prime. For a [`Symmetric`] quadratic it is t/2, and for any other the
    /// hits are the n ≡ slope ± root.
    pub(crate) roots: [f64; BATCH],
    /// For a symmetric quadratic as in [`Zero`], and at most 3/4 of the prime in size.
    pub(crate) slopes: [f64; BATCH],
    /// At least 1.
    pub(crate) len: usize,
}

impl Batch {
    fn new() -> Self {
        Self {
            primes: [0.0; BATCH],
            roots: [0.0; BATCH],
            slopes: [0.0; BATCH],
            len: 0,
        }
    }

    /// The length with its padding.
    pub(crate) fn padded_len(&self) -> usize {
        self.len.next_multiple_of(GROUP)
    }

    #[inline(always)]
    pub(crate) fn prime(&self, index: usize) -> u64 {
        integer(self.primes[index])
    }

    /// For a symmetric quadratic.
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Zero {
        Zero {
            prime: self.prime(index),
            t: integer(2.0 * self.roots[index]),
            slope: self.slopes[index] as i64,
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Zero> {
        (0..self.len).map(|index| self.get(index))
    }

    /// Each prime, with the two n below it whose values it divides. `f` is the quadratic if that is
    /// symmetric.
    #[inline(always)]
    pub(crate) fn residues(&self, f: Option<&Symmetric>) -> impl Iterator<Item = (u64, [u64; 2])> {
        (0..self.len).map(move |index| {
            let (prime, root) = (self.primes[index], self.roots[index]);
            let centre = f.map_or(self.slopes[index], |f| -0.5 * f.shift as f64);
            let centre = if centre.abs() < prime {
                centre
            } else {
                centre % prime
            };
            let roots = [centre + root, centre - root].map(|n| {
                let n = if n < 0.0 { n + prime } else { n - prime };
                integer(if n < 0.0 { n + prime } else { n })
            });
            (integer(prime), roots)
        })
    }

    pub(crate) fn least(&self) -> u64 {
        self.prime(0)
    }

    pub(crate) fn greatest(&self) -> u64 {
        self.prime(self.len - 1)
    }

    /// Whether [`cofactors`] is exact for these primes: each of its terms is below 2⁴⁸ in size.
    pub(crate) fn has_small_cofactors(&self, f: &Symmetric) -> bool {
        f.a.saturating_mul(self.greatest()) <= 1 << 50
            && f.spread.unsigned_abs() >> 50 < self.least().into()
    }
}

/// The value at each root over its prime. Three roundings of 2⁴⁹ at most cannot move it.
#[inline(always)]
pub(crate) fn cofactors<S: Simd>(f: &Symmetric, primes: &Modulus<S>, roots: S::f64s) -> S::f64s {
    let value = (roots * f.a as f64).mul_add_precise(roots, f.vertex);
    nearest::<S>(value, primes.inverse)
}

/// What consumes the stream. An error ends it.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&Batch) -> Result<(), Error>;

/// The memory that a stream of primes up to `last` takes, at most.
pub(crate) fn stream_memory(last: u64) -> u64 {
    let sieving_primes = 2.0 * crate::cost::primes_below(last.isqrt() as f64);
    (3 << 18) + segment_bits(last + 1) as u64 / 8 + 32 * sieving_primes as u64
}

/// The root stream over `primes`, which end near [`ROOT_LIMIT`] or below. It leaves out the primes
/// of 2·a·discriminant.
pub(crate) fn stream(
    poly: Quadratic,
    primes: RangeInclusive<u64>,
    kernel: CheckedKernel,
    visit: Visit,
) -> Result<(), Error> {
    Stream::new(poly, primes, 1, kernel).read(visit)
}

/// A root stream that threads can read together. Each prime goes to one of them.
///
/// They take it in *lots*: one class of one interval.
pub(crate) struct Stream {
    kernel: CheckedKernel,
    /// `None` for n² + 1.
    radicand: Option<Radicand>,
    sieving: SievingPrimes,
    segment_bits: usize,
    /// Interval i is `edges[i]..edges[i + 1]`.
    edges: Vec<u64>,
    next_lot: AtomicUsize,
}

impl Stream {
    /// As [`stream`], for `threads` readers.
    pub(crate) fn new(
        poly: Quadratic,
        primes: RangeInclusive<u64>,
        threads: usize,
        kernel: CheckedKernel,
    ) -> Self {
        let (first, end) = (*primes.start(), primes.end() + 1);
        let sieving = SievingPrimes::new(poly.discriminant(), *primes.end());
        let Character {
            classes, is_exact, ..
        } = &sieving.character;
        // Small primes hit most, so their lots are short. At the end each thread has several.
        let even = end.saturating_sub(first) / (8 * threads).div_ceil(classes.len()) as u64 + 1;
        let segment_bits = segment_bits(end);
        let segment = MODULUS * segment_bits as u64;
        let longest = even.min(segment.max(end >> 12));
        let next = |&edge: &u64| {
            (edge < end).then(|| end.min(edge + longest.min((3 * edge).max(1 << 26))))
        };
        Self {
            kernel,
            radicand: (poly != Quadratic::STORMER).then(|| Radicand::new(poly, *is_exact)),
            sieving,
            segment_bits,
            edges: std::iter::successors(Some(first), next).collect(),
            next_lot: AtomicUsize::new(0),
        }
    }

    /// Passes batches to `visit` until no lot is left.
    pub(crate) fn read(&self, visit: Visit) -> Result<(), Error> {
        let (mut batch, mut bases) = (Batch::new(), NonResidues::new());
        let classes = self.sieving.character.classes.len();
        let mut sieve = ClassSieve::new(&self.sieving, self.segment_bits, self.kernel);
        let mut pass_on = |class, primes: &[f64]| {
            self.find_roots(&mut batch, class, primes, &mut bases)?;
            if batch.len > 0 { visit(&batch) } else { Ok(()) }
        };
        // Tonelli and Shanks take as long as the highest power of 2 in any p − 1 of a flight. So the
        // primes ≡ 1 (mod 32) are held apart from the other three quarters.
        let mut held = [Vec::new(), Vec::new()];
        loop {
            let lot = self.next_lot.fetch_add(1, Relaxed);
            let Some(&[first, end]) = self.edges.get(lot / classes..lot / classes + 2) else {
                return Ok(());
            };
            let class = self.sieving.character.classes[lot % classes].0;
            let is_split = self.radicand.is_some() && class % 8 == 1;
            sieve.run(first..=end - 1, lot % classes, &mut |class, primes| {
                if !is_split || class.is_none() {
                    return pass_on(class, primes);
                }
                for &prime in primes {
                    held[usize::from(integer(prime) % 32 == 1)].push(prime);
                }
                for some in held.iter_mut().filter(|some| some.len() >= BATCH) {
                    pass_on(class, &some[..BATCH])?;
                    some.drain(..BATCH);
                }
                Ok(())
            })?;
            for some in held.iter_mut().filter(|some| !some.is_empty()) {
                pass_on(Some(class), some)?;
                some.clear();
            }
        }
    }

    /// Makes a batch, perhaps empty, of those `primes` that have roots.
    fn find_roots(
        &self,
        batch: &mut Batch,
        class: Option<u64>,
        primes: &[f64],
        bases: &mut NonResidues,
    ) -> Result<(), Error> {
        batch.len = primes.len();
        let (padded, greatest) = (batch.padded_len(), primes[primes.len() - 1]);
        batch.primes[..primes.len()].copy_from_slice(primes);
        batch.primes[primes.len()..padded].fill(greatest);
        if fault::injected("root") {
            batch.primes[0] *= 21.0;
        }
        let checked = match &self.radicand {
            None => {
                dispatch!(self.kernel, simd => minus_one::in_lanes(simd, batch, class, bases), minus_one::in_integers(batch))
            }
            // The lanes' residues of a tiny prime have more than one form.
            Some(z) if greatest < PATTERN_LIMIT as f64 => z.in_integers(batch),
            Some(z) => {
                dispatch!(self.kernel, simd => z.in_lanes(simd, batch, class, bases), z.in_integers(batch))
            }
        };
        let (len, padded) = (batch.len, batch.padded_len());
        batch.primes[len..padded].fill(f64::NAN);
        let flaw = if self.radicand.is_some() {
            "is wrong"
        } else {
            "does not square to -1"
        };
        match checked {
            true => Ok(()),
            false => Err(Error::Check(format!(
                "the root of a prime up to {greatest} {flaw}"
            ))),
        }
    }
}
