//! The primes that a smooth value may have.

use std::collections::BTreeSet;

use crate::Error;

fn check_limit(p: u64) -> Result<(), Error> {
    match p {
        ..=1_000_000 => Ok(()),
        _ => Error::invalid(format!("{p} is past the limit: the primes go up to 10^6")),
    }
}

/// A set of primes, none above 10^6.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Primes(pub(crate) Vec<u32>);

impl Primes {
    /// The primes up to `bound`, which need not be prime.
    ///
    /// # Errors
    /// If `bound` is below 2 or above 10^6.
    pub fn up_to(bound: u64) -> Result<Self, Error> {
        check_limit(bound)?;
        let all = primal::Primes::all().map(|p| p as u64);
        Self::of(all.take_while(|&p| p <= bound))
    }

    /// These primes, in any order and with any repeats.
    ///
    /// # Errors
    /// If there are none, or one is no prime or is above 10^6.
    pub fn of(primes: impl IntoIterator<Item = u64>) -> Result<Self, Error> {
        let mut set = BTreeSet::new();
        for p in primes {
            check_limit(p)?;
            if !stormer_integer::is_prime(p.into()) {
                return Error::invalid(format!("{p} is not a prime"));
            }
            set.insert(p as u32);
        }
        if set.is_empty() {
            return Error::invalid("there are no primes to use: the least is 2");
        }
        Ok(Self(Vec::from_iter(set)))
    }

    /// The primes, ascending.
    pub fn as_slice(&self) -> &[u32] {
        &self.0
    }
}
