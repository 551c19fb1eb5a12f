//! Factorizations, one for each n.

use std::iter::FusedIterator;
use std::ops::RangeBounds;
use std::vec;

use stormer_sieve::factor::{Chunk, Factorization, chunk_of_zero};

use crate::Quadratic;
use crate::chunks::{Chunks, map_chunks_of};
use crate::error::Result;
use crate::options::Options;

/// The primes of one n²+1, all proven.
///
/// ```
/// assert_eq!(stormer::factor(70)?.primes, [13, 13, 29]);
/// # Ok::<(), stormer::Error>(())
/// ```
///
/// # Errors
/// If `n` is 0 or above [`FACTOR_LIMIT`](crate::FACTOR_LIMIT).
pub fn factor(n: u64) -> Result<Factorization> {
    factor_of(Quadratic::STORMER, n)
}

/// [`factor`] for any polynomial f, from its [least](Quadratic::least) n to its
/// [limit](Quadratic::limit): the primes of |f(n)|.
///
/// ```
/// let found = stormer::factor_of(stormer::Quadratic::new(1, 1, 41)?, 40)?;
/// assert_eq!((found.primes, found.is_stormer), (vec![41, 41], true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn factor_of(poly: Quadratic, n: u64) -> Result<Factorization> {
    let zero = (n == 0 && poly.least() == 0).then(|| chunk_of_zero(poly));
    match zero.and_then(|chunk| chunk.factorizations().next()) {
        Some(found) => Ok(found),
        None => Ok(stormer_sieve::factor::factor(poly, n, true)?),
    }
}

/// Each n of `range` in order, with the primes of n²+1, sieved in parallel as they are asked for.
///
/// ```
/// let mut reducible = Vec::new();
/// for line in stormer::factors(1..=20)? {
///     let line = line?;
///     if !line.is_stormer {
///         reducible.push(line.n);
///     }
/// }
/// assert_eq!(reducible, [3, 7, 8, 13, 17, 18]);
/// # Ok::<(), stormer::Error>(())
/// ```
///
/// # Errors
/// If the range passes [`FACTOR_LIMIT`](crate::FACTOR_LIMIT).
pub fn factors(range: impl RangeBounds<u64>) -> Result<Factors> {
    factors_with(range, &Options::new())
}

/// [`factors`] with [`Options`]. Progress is reported from within `next`.
pub fn factors_with(range: impl RangeBounds<u64>, options: &Options) -> Result<Factors> {
    factors_of(Quadratic::STORMER, range, options)
}

/// [`factors_with`] for any polynomial, up to its [limit](Quadratic::limit).
pub fn factors_of(
    poly: Quadratic,
    range: impl RangeBounds<u64>,
    options: &Options,
) -> Result<Factors> {
    let lines = |chunk: &Chunk| chunk.factorizations().collect();
    map_chunks_of(poly, range, options, lines).map(Items::new)
}

/// The iterator of [`factors`].
pub type Factors = Items<Factorization>;

/// The iterator of [`factors`] or [`primes`](crate::primes). It borrows nothing, and dropping it ends the work.
///
/// An item is an error if the stop flag is set or a self-check fails, and is then the last.
#[must_use = "the range is sieved only as far as the iterator is read"]
#[derive(Debug)]
pub struct Items<T> {
    chunks: Chunks<Vec<T>>,
    ready: vec::IntoIter<T>,
}

impl<T> Items<T> {
    pub(crate) fn new(chunks: Chunks<Vec<T>>) -> Self {
        let ready = Vec::new().into_iter();
        Self { chunks, ready }
    }

    fn advance(&mut self) -> Result<Option<T>> {
        self.chunks.check_stop()?;
        while self.ready.len() == 0
            && let Some(chunk) = self.chunks.next()
        {
            self.ready = chunk?.into_iter();
        }
        Ok(self.ready.next())
    }
}

impl<T> Iterator for Items<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.advance();
        item.inspect_err(|_| self.ready = Vec::new().into_iter())
            .transpose()
    }
}

impl<T> FusedIterator for Items<T> {}
