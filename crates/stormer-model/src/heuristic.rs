//! The heuristic of Kroesche, Littlejohn and Reinhart (arXiv 2511.03030).
//!
//! Each prime p ≡ 1 (mod 4) has one least root of −1 among (p−1)/2 candidates. If all are equally
//! likely, X is a Størmer number with chance Σ 2/(p−1) over 2X+1 ≤ p ≤ X²+1.

use rayon::prelude::*;
use stormer_integer::Progress;
use stormer_sieve::{Kernel, Root, for_each_root};

use crate::Error;

/// The largest X whose [`heuristic_sum`] is computed. It takes the primes up to 10¹⁰.
pub const HEURISTIC_LIMIT: u64 = 100_000;

/// The integers that one task sieves: some hundredths of a second of work.
const CHUNK: u64 = 1 << 26;

/// Terms are added as integers, in units of 1/`ONE`, so that their order cannot change the sum.
/// The rounding of all of them together is below 10⁻¹⁰.
const ONE: u64 = 1 << 62;

/// Σ 2/(p−1) over the primes p ≡ 1 (mod 4) with 2x+1 ≤ p ≤ x²+1, on the current rayon pool.
///
/// `progress` is in shares of the whole.
///
/// # Errors
/// Past [`HEURISTIC_LIMIT`], once it is told to stop, and if the processor lacks `kernel`.
pub fn heuristic_sum(x: u64, kernel: Kernel, progress: Progress) -> Result<f64, Error> {
    if x > HEURISTIC_LIMIT {
        return Error::invalid(format!(
            "the heuristic sum is computed up to X = {HEURISTIC_LIMIT}, not at {x}"
        ));
    }
    let (first, last) = (2 * x + 1, x * x + 1);
    let chunks = (last + 1).saturating_sub(first).div_ceil(CHUNK);
    let chunk_sum = |chunk: u64| {
        progress.advance(0.0)?;
        let low = first + chunk * CHUNK;
        let mut sum = 0;
        let add = |roots: &[Root]| {
            let terms = roots.iter().map(|root| 2 * ONE / (root.prime - 1));
            sum += terms.sum::<u64>();
            progress.flow(0.0)
        };
        let flow = for_each_root(low..=last.min(low + CHUNK - 1), kernel, add)?;
        flow.continue_value().ok_or(Error::Stopped)?;
        progress.advance(1.0 / chunks as f64)?;
        Ok(sum)
    };
    let sums = (0..chunks).into_par_iter().map(chunk_sum);
    Ok(sums.sum::<Result<u64, Error>>()? as f64 / ONE as f64)
}

/// Mertens' estimate of [`heuristic_sum`], ln(ln x² / ln 2x), for x ≥ 2. It rises to ln 2.
pub fn mertens_estimate(x: u64) -> f64 {
    let x = x as f64;
    ((x * x).ln() / (2.0 * x).ln()).ln()
}
