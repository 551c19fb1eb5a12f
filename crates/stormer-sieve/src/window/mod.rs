//! A window: the reducible n of a range whose largest prime is at most the cut.
//!
//! Let B be so large that an n² + 1 with two primes from B to the cut has no room for a prime
//! that the window misses, and that none has four ([`shape`]).
//!
//! 1. Each *large* prime, from B to the cut, flips one bit per hit ([`large`]). The n with two or
//!    three hits are reducible, and number half of the hits less the bits left set.
//! 2. Each *small* prime, with all its powers, adds its rounded logarithm to one byte per hit
//!    ([`small`]). For the other n, the byte and the bit say whether the primes found make up all
//!    of n² + 1. There is no division and no primality test.
//!
//! A value with no hit at all is taken for a prime, and the tail corrects that. All of this needs a
//! cut below the first n. The primes from there to a higher cut are done as a slice of the tail.
//!
//! Read [`shape`], then [`passes`], which runs the two, then [`large`] and [`small`]. [`strides`],
//! [`runners`] and [`geometry`] fit them to the caches, and [`threads`] shares them out. [`bits`] serves lists of n.

mod bits;
mod geometry;
mod large;
mod outline;
mod passes;
mod powers;
mod runners;
mod shape;
mod small;
mod strides;
#[cfg(test)]
mod tests;
mod threads;

use crate::bounds::within;
use crate::kernel::CheckedKernel;
use crate::symmetric::Symmetric;
use crate::tallies::Tally;
use crate::threads::Threads;
use crate::{Error, Kernel, Tail, Workspace, cost};
pub use outline::{SmallStride, SmallStrides};
use passes::Passes;
use shape::Shape;
use std::ops::RangeInclusive;
use stormer_integer::{Progress, Quadratic};

/// The largest n in a window for verdicts. Its primes reach 2n, and a hit may lie two primes ahead,
/// which lanes turn into an integer.
pub(crate) const VERDICT_LIMIT: u64 = 100_000_000_000_000;
const _: () = assert!(4 * VERDICT_LIMIT < 1 << 51);

/// The n of a range whose n² + 1 has its largest prime below 2n and no higher than a cut.
///
/// It takes a little over one bit of memory per n, and streams every prime up to the cut, so wide
/// windows are cheaper per n.
#[derive(Clone, Debug)]
pub struct Window {
    shape: Shape,
    /// The primes past the shape's cut, and up to the one that was asked for.
    rest: Option<Tail>,
}

impl Window {
    /// The window of `poly` over `range`, for primes up to `cut`.
    ///
    /// # Errors
    ///
    /// Unless the range lies from [`SIEVE_START`](crate::SIEVE_START) to
    /// [`COUNT_LIMIT`](crate::COUNT_LIMIT) and ends within ten times its start, and the cut is at
    /// least its [`least_cut`](crate::least_cut).
    pub fn new(poly: Quadratic, range: RangeInclusive<u64>, cut: u64) -> Result<Self, Error> {
        let f = Symmetric::checked(poly, &range, cut)?;
        let ceiling = f.ceiling(*range.start());
        let shape = Shape::new(f, *range.start(), *range.end(), cut.min(ceiling));
        let rest = (cut > ceiling)
            .then(|| Tail::new(poly, range, ceiling + 1..=cut))
            .transpose()?;
        Ok(Self { shape, rest })
    }

    /// A window of n² + 1 for [`verdicts`](Self::verdicts). It sieves all the way to its cut, so it
    /// must not be asked for primes.
    pub(crate) fn for_verdicts(range: RangeInclusive<u64>, cut: u64) -> Result<Self, Error> {
        within(*range.end(), VERDICT_LIMIT)?;
        Symmetric::checked(Quadratic::STORMER, &range, cut)?;
        let shape = Shape::new(Symmetric::STORMER, *range.start(), *range.end(), cut);
        Ok(Self { shape, rest: None })
    }

    /// Counts them, for each block (j·`step`, (j+1)·`step`] that meets the range.
    ///
    /// # Errors
    ///
    /// If the processor lacks `kernel`, the n number over 2⁴⁵ or the blocks over 2²⁴, memory is
    /// refused, a self-check fails, or `progress` says stop.
    pub fn tally(
        &self,
        step: u64,
        kernel: Kernel,
        progress: Progress,
    ) -> Result<Vec<Tally>, Error> {
        let mut tallies = Vec::new();
        let passes = Passes::new(
            &self.shape,
            step,
            kernel.checked()?,
            Threads::Alone(progress),
        )?;
        passes.tally(self.rest.as_ref(), &mut Workspace::default(), &mut |some| {
            tallies.extend(some)
        })?;
        Ok(tallies)
    }

    /// Does the work of [`tally`](Self::tally) on all the threads of the present rayon pool. The
    /// blocks' tallies go to `deliver` in order, as soon as they are known.
    ///
    /// # Errors
    ///
    /// As for `tally`.
    pub fn tally_together(
        &self,
        step: u64,
        kernel: Kernel,
        workspace: &mut Workspace,
        progress: Progress,
        deliver: &mut (dyn FnMut(&[Tally]) + Send),
    ) -> Result<(), Error> {
        Passes::new(
            &self.shape,
            step,
            kernel.checked()?,
            Threads::Pool(progress),
        )?
        .tally(self.rest.as_ref(), workspace, deliver)
    }

    /// A bit for each n from the first on, set if it is counted. The work is shared as in
    /// [`tally_together`](Self::tally_together).
    pub(crate) fn verdicts<'r>(
        &self,
        kernel: CheckedKernel,
        workspace: &'r mut Workspace,
        progress: Progress,
    ) -> Result<&'r [u32], Error> {
        assert!(self.rest.is_none(), "it was made for verdicts");
        let passes = Passes::new(&self.shape, u64::MAX, kernel, Threads::Pool(progress))?;
        bits::find(passes, &self.shape, kernel, workspace)
    }

    /// The most memory that [`verdicts`](Self::verdicts) takes on so many threads.
    pub(crate) fn memory_of_verdicts(&self, threads: usize) -> u64 {
        self.memory_together(threads) + bits::memory(&self.shape)
    }

    /// The estimated CPU time of [`tally`](Self::tally), the same on every machine.
    pub fn seconds(&self) -> f64 {
        let shape = &self.shape;
        let (bound, len) = (shape.bound as f64, shape.len() as f64);
        let roots = cost::root_factor(shape.f.poly);
        let walked = shape.walked();
        let large = shape.above(walked.cut).parts().map(|part| {
            let [low, high, first, len] =
                [part.bound, part.cut, part.first, part.len()].map(|x| x as f64);
            cost::large_primes(roots, [low, high], first, len, cost::flip(part.is_pane()))
        });
        self.rest.as_ref().map_or(0.0, Tail::seconds)
            + large.sum::<f64>()
            + cost::primes_below(walked.cut as f64) * cost::SMALL_PRIME
            + len * cost::walked(bound, walked.cut as f64)
            + len * cost::small_sum(bound)
    }

    /// The most memory that it takes on so many threads, in bytes, besides 48 for each block. With a
    /// cut above the first n, each thread takes 32 bytes more for each block.
    pub fn memory_together(&self, threads: usize) -> u64 {
        let rest = self.rest.as_ref().map_or(0, Tail::memory);
        passes::memory(&self.shape, threads.max(1)) + threads.max(1) as u64 * rest
    }

    /// Whether each thread holds tallies of its own.
    pub fn has_slice(&self) -> bool {
        self.rest.is_some()
    }
}
