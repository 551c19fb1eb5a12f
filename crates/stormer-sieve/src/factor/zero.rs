//! The answers for n = 0, which no sieve reaches.

use stormer_integer::{Quadratic, factorize};

use super::{Chunk, Verdicts};

/// The chunk of n = 0 alone. |f(0)| is below 2^63, so its primes are proven.
pub fn chunk_of_zero(poly: Quadratic) -> Chunk {
    let primes = factorize(poly.value(0).unsigned_abs());
    Chunk {
        poly,
        first: 0,
        edges: vec![0, primes.len() as u32],
        primes,
        is_proven: true,
    }
}

/// The `verdict` on n = 0 alone.
pub fn verdict_on_zero(verdict: bool) -> Verdicts {
    Verdicts::new(0..=0, [verdict.into()].into_iter())
}
