//! The primes that each chunk sieves for itself: the small ones, and those of the discriminant,
//! which the root stream leaves out.
//!
//! They make most of the hits, so they divide by multiplication.

use std::borrow::Cow;

use stormer_integer::{Divisor, Lazy, Quadratic, roots_modulo, special_primes};

use super::hits::steps_to;
use crate::factor::SMALL_BOUND;
use crate::kernel::CheckedKernel;
use crate::symmetric::Symmetric;
use crate::{Error, roots};

/// An odd prime that has roots, prepared for exact division.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SmallPrime {
    pub(crate) prime: Divisor,
    /// A prime with one root has it twice.
    roots: [u64; 2],
}

impl SmallPrime {
    /// All those of a polynomial, ascending.
    pub(crate) fn all(poly: Quadratic) -> Cow<'static, [Self]> {
        static USUAL: Lazy<Vec<SmallPrime>> = Lazy::new(|| SmallPrime::find(Quadratic::STORMER));
        match poly {
            Quadratic::STORMER => Cow::Borrowed(&USUAL),
            _ => Cow::Owned(Self::find(poly)),
        }
    }

    fn find(poly: Quadratic) -> Vec<Self> {
        let sieve = primal::Sieve::new(SMALL_BOUND as usize);
        let small = sieve.primes_from(3).map(|prime| prime as u64);
        let special = special_primes(poly).into_iter().flat_map(u64::try_from);
        let primes = (small.take_while(|&prime| prime <= SMALL_BOUND))
            .chain(special.filter(|&prime| prime > SMALL_BOUND));
        let with_roots = |prime: u64| {
            let roots = roots_modulo(poly, prime.into());
            Some(Self {
                prime: Divisor::new(prime),
                roots: [*roots.first()? as u64, *roots.last()? as u64],
            })
        };
        primes.filter_map(with_roots).collect()
    }

    /// The steps of 1 or 2 from `first` to the next hit of each root.
    #[inline(always)]
    pub(crate) fn first_steps(&self, first: u64, step: u64) -> impl Iterator<Item = u64> {
        let steps = steps_to(self.roots, self.prime.get(), first, step);
        (steps.into_iter()).take(1 + usize::from(self.roots[0] != self.roots[1]))
    }
}

/// Each class of hits among the n = first + step·i, as its prime and its least i, ascending. The primes
/// are those up to `bound` that are among the `small`, or at most `kept`.
pub(crate) fn classes(
    poly: Quadratic,
    small: &[SmallPrime],
    [bound, kept]: [u64; 2],
    (first, step): (u64, u64),
    kernel: CheckedKernel,
) -> Result<Vec<(u64, u64)>, Error> {
    let (symmetric, mut all) = (Symmetric::new(poly), Vec::new());
    for small in small.iter().filter(|small| small.prime.get() <= bound) {
        all.extend(
            small
                .first_steps(first, step)
                .map(|at| (small.prime.get(), at)),
        );
    }
    if bound > SMALL_BOUND {
        roots::stream(
            poly,
            SMALL_BOUND + 1..=bound.min(kept),
            kernel,
            &mut |batch| {
                for (prime, roots) in batch.residues(symmetric.as_ref()) {
                    all.extend(steps_to(roots, prime, first, step).map(|at| (prime, at)));
                }
                Ok(())
            },
        )?;
    }
    all.sort_unstable();
    Ok(all)
}
