//! What another device needs to tally a slice as this crate does.

use super::{Divisors, Tail};
use std::ops::RangeInclusive;
use stormer_integer::Quadratic;

impl Tail {
    /// The polynomial.
    pub fn poly(&self) -> Quadratic {
        self.f.poly
    }

    /// The n.
    pub fn range(&self) -> RangeInclusive<u64> {
        self.range.clone()
    }

    /// The primes, as far as any can count.
    pub fn primes(&self) -> RangeInclusive<u64> {
        self.primes.clone()
    }

    /// The odd primes to divide out of the cofactors, ascending. Each is below the slice's primes.
    pub fn divisors(&self) -> Vec<u64> {
        let bound = self.trial_bound();
        let divisors = Divisors::up_to(bound, self.f.poly.discriminant());
        Vec::from_iter(divisors.primes(bound).iter().map(|d| d.prime as u64))
    }
}
