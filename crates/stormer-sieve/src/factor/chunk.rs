//! A chunk: the factorizations of a few thousand consecutive n, in flat arrays.

use std::ops::RangeInclusive;

use stormer_integer::Quadratic;

use super::single::Factorization;

/// The factorizations of n²+1, or of another |f(n)|, for consecutive n. It is never empty.
#[derive(Clone, Debug)]
pub struct Chunk {
    pub(super) poly: Quadratic,
    pub(super) first: u64,
    /// The primes of `first + i` are `primes[edges[i]..edges[i + 1]]`.
    pub(super) edges: Vec<u32>,
    pub(super) primes: Vec<u128>,
    pub(super) is_proven: bool,
}

impl Chunk {
    /// The polynomial whose values are factored.
    pub fn poly(&self) -> Quadratic {
        self.poly
    }

    /// The n that it holds.
    pub fn range(&self) -> RangeInclusive<u64> {
        self.first..=self.first + (self.edges.len() as u64 - 2)
    }

    /// Each n in order, with the primes of its value, ascending and repeated. ±1 has none.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (u64, &[u128])> + DoubleEndedIterator {
        self.edges.windows(2).enumerate().map(|(i, edges)| {
            (
                self.first + i as u64,
                &self.primes[edges[0] as usize..edges[1] as usize],
            )
        })
    }

    /// The primes of all the n, one n after another.
    pub fn primes(&self) -> &[u128] {
        &self.primes
    }

    /// Where the [`primes`](Self::primes) of each n begin, and lastly where they all end.
    pub fn offsets(&self) -> &[u32] {
        &self.edges
    }

    /// Each n as a value of its own.
    pub fn factorizations(&self) -> impl ExactSizeIterator<Item = Factorization> {
        self.iter()
            .map(|(n, primes)| Factorization::new(self.poly, n, primes.to_vec(), self.is_proven))
    }
}
