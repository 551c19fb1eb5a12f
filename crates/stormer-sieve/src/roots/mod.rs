//! The root stream: the primes of an interval that have two roots of a quadratic, with those roots.
//!
//! Read [`classes`], which sieves the primes one class mod 840 at a time, and [`character`], which
//! says which to keep. So the stream is not in order, but each batch is, and its primes lie close
//! together. Then [`minus_one`] for the roots of n² + 1, and [`discriminant`] for all others. Both
//! take powers by [`ladder`], and of [`non_residues`].

mod batch;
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
use crate::lanes::integer;
use crate::{Error, Kernel, fault};
pub(crate) use batch::{BATCH, Batch, Zero, cofactors, first_hits};
pub(crate) use character::is_sifted;
pub use character::symbol;
use character::{Character, MODULUS};
use classes::{ClassSieve, PATTERN_LIMIT, SievingPrimes, segment_bits};
use discriminant::Radicand;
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

impl From<Zero> for Root {
    fn from(Zero { prime, t, .. }: Zero) -> Self {
        Self { prime, root: t / 2 }
    }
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
        // Tonelli and Shanks take as long as the highest power of 2 in any p − 1 of a pack. So the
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
