//! The primes that each chunk sieves for itself: the small ones, and those of the discriminant,
//! which the root stream leaves out.
//!
//! They make most of the hits, so they divide by multiplication.

use std::borrow::Cow;

use stormer_integer::{Divisor, Lazy, Quadratic, roots_modulo, special_primes};

use super::hits::steps_to;
use crate::factor::SMALL_BOUND;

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
