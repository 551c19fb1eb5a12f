//! The hits of an interval of primes in a stretch, found without a branch for each prime.
//!
//! Whether a large prime hits at all is a toss-up, which a processor would guess wrong. So the
//! roots of a batch go in rounds: each takes one hit, and those that have another are kept.

use fearless_simd::prelude::*;
use stormer_integer::{Progress, Quadratic};

use crate::Error;
use crate::factor::prices::PER_PRIME;
use crate::kernel::{CheckedKernel, dispatch};
use crate::lanes::{GROUP, Modulus, count, has, integers, load, store};
use crate::roots::{BATCH, Batch, Stream};
use crate::symmetric::Symmetric;

/// The n = first + step·i for each i below a length, as those three. The step is 1 or 2.
type Progression = (u64, u64, u64);

/// The next hit in a [`Progression`] of each root of a batch that has one left.
#[repr(C, align(64))]
pub(crate) struct Round {
    pub(crate) primes: [i64; 2 * BATCH + GROUP],
    pub(crate) offsets: [i64; 2 * BATCH + GROUP],
    pub(crate) len: usize,
    end: i64,
    symmetric: Option<Symmetric>,
    kernel: CheckedKernel,
}

impl Round {
    pub(crate) fn new(poly: Quadratic, kernel: CheckedKernel) -> Box<Self> {
        Box::new(Self {
            primes: [0; _],
            offsets: [0; _],
            len: 0,
            end: 0,
            symmetric: Symmetric::new(poly),
            kernel,
        })
    }

    /// Each prime, with the i of its hit.
    #[inline(always)]
    pub(crate) fn hits(&self) -> impl Iterator<Item = (u64, u64)> {
        let hits = self.primes[..self.len].iter().zip(&self.offsets);
        hits.map(|(&prime, &offset)| (prime as u64, offset as u64))
    }

    /// Calls `visit` with each round of hits of the primes of a `stream`, which leaves out those of the
    /// discriminant. Progress is in nanoseconds.
    pub(crate) fn for_each(
        &mut self,
        stream: &Stream,
        range: Progression,
        progress: Progress,
        mut visit: impl FnMut(&Self),
    ) -> Result<(), Error> {
        stream.read(&mut |batch| {
            self.start(batch, range);
            while self.len > 0 {
                visit(self);
                self.advance();
            }
            Ok(progress.advance(PER_PRIME * batch.len as f64)?)
        })
    }

    /// Takes the first hits in a range, which starts below 2⁶².
    pub(crate) fn start(&mut self, batch: &Batch, (first, step, length): Progression) {
        self.end = length as i64;
        self.len = dispatch!(self.kernel, simd => self.start_in_lanes(simd, batch, first, step), {
            let mut len = 0;
            for (prime, roots) in batch.residues(self.symmetric.as_ref()) {
                for offset in steps_to(roots, prime, first, step) {
                    (self.primes[len], self.offsets[len]) = (prime as i64, offset as i64);
                    len += usize::from(offset < length);
                }
            }
            len
        });
    }

    /// Takes the next ones.
    pub(crate) fn advance(&mut self) {
        self.len = dispatch!(self.kernel, simd => self.advance_in_lanes(simd), {
            let mut len = 0;
            for at in 0..self.len {
                let (prime, offset) = (self.primes[at], self.offsets[at] + self.primes[at]);
                (self.primes[len], self.offsets[len]) = (prime, offset);
                len += usize::from(offset < self.end);
            }
            len
        });
    }

    /// The primes are from 2¹⁴ to 2⁵¹, so each quotient fits the lanes, and each sum is exact.
    #[inline(always)]
    fn start_in_lanes<S: Simd>(&mut self, simd: S, batch: &Batch, first: u64, step: u64) -> usize {
        let (high, low) = ((first >> 32 << 32) as f64, f64::from(first as u32));
        let (centre, mut len) = (self.symmetric.map(|f| -0.5 * f.shift as f64), 0);
        for at in (0..batch.len).step_by(S::f64s::LEN) {
            let p = Modulus::new(simd, load(simd, &batch.primes, at));
            let centre = match centre {
                Some(centre) => S::f64s::splat(simd, centre),
                None => load(simd, &batch.slopes, at),
            };
            let centre = centre - low - p.reduce(S::f64s::splat(simd, high));
            let (root, prime): (S::f64s, _) =
                (load(simd, &batch.roots, at), integers::<S>(p.value));
            for ahead in [p.reduce(centre + root), p.reduce(centre - root)] {
                let mut offset = integers::<S>(ahead.simd_lt(0.0).select(ahead + p.value, ahead));
                if step == 2 {
                    offset = has::<S>(offset, 1).select(offset + prime, offset) >> 1;
                }
                let (prime, offset): (S::i64s, S::i64s) = (prime.bitcast(), offset.bitcast());
                let inside = offset.simd_lt(self.end) & p.value.simd_gt(0.0);
                store(prime.compress(inside), &mut self.primes, len);
                store(offset.compress(inside), &mut self.offsets, len);
                len += count(inside);
            }
        }
        len
    }

    #[inline(always)]
    fn advance_in_lanes<S: Simd>(&mut self, simd: S) -> usize {
        let (end, mut len) = (self.end, 0);
        self.offsets[self.len..][..S::i64s::LEN].fill(end);
        self.primes[self.len..][..S::i64s::LEN].fill(0);
        for at in (0..self.len).step_by(S::i64s::LEN) {
            let prime: S::i64s = load(simd, &self.primes, at);
            let offset = prime + load::<S, S::i64s>(simd, &self.offsets, at);
            let inside = offset.simd_lt(end);
            store(prime.compress(inside), &mut self.primes, len);
            store(offset.compress(inside), &mut self.offsets, len);
            len += count(inside);
        }
        len
    }
}

/// The steps of 1 or 2 from `first` to the next hit of each of the `roots` of an odd prime.
#[inline(always)]
pub(super) fn steps_to(roots: [u64; 2], prime: u64, first: u64, step: u64) -> [u64; 2] {
    let behind = first % prime;
    roots.map(|root| {
        let ahead = root.wrapping_sub(behind);
        let ahead = ahead.min(ahead.wrapping_add(prime));
        (ahead + (ahead & (step - 1)) * prime) >> (step - 1)
    })
}
