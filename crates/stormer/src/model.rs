//! The predicted density of the Størmer numbers, and its comparison with counts.
//!
//! The prediction follows from the Bateman–Horn conjecture, with no fitted constant. It is a
//! heuristic, not a theorem. A [`Table`](crate::Table) holds counts against it.
//!
//! ```
//! use stormer::model::Sample;
//!
//! let sample = Sample::new(1..=1_000_000, stormer::count(1..=1_000_000)?)?;
//! assert!(sample.z().abs() < 1.0);
//! # Ok::<(), stormer::Error>(())
//! ```

pub use stormer_model::{
    Error, Fit, HEURISTIC_LIMIT, Model, NoPrediction, Prediction, SMALL, Sample, Verdict,
    fit_limit, local_density, mertens_estimate, predicted_count, predicted_twins, share_above,
};

use crate::options::{Options, thread_pool};

/// Σ 2/(p−1) over the primes p ≡ 1 (mod 4) with 2x+1 ≤ p ≤ x²+1: the chance that x is a Størmer
/// number, if every root of −1 is as likely as any other. `x` is at most [`HEURISTIC_LIMIT`].
pub fn heuristic_sum(x: u64, options: &Options) -> crate::Result<f64> {
    let resources = options.resources()?;
    let sum = || options.watch(|done| stormer_model::heuristic_sum(x, resources.kernel, done));
    Ok(thread_pool(resources.threads)?.install(sum)?)
}

/// The Hardy–Littlewood constant C of a polynomial, to about nine digits: n has the chance
/// C/ln |f(n)| of giving a prime. It is 0 if every value is even.
///
/// ```
/// let constant = stormer::model::hardy_littlewood(stormer::Quadratic::STORMER)?;
/// assert_eq!(format!("{constant:.8}"), "1.37281346");
/// # Ok::<(), stormer::model::NoPrediction>(())
/// ```
///
/// # Errors
/// [`NoPrediction::HugeDiscriminant`].
pub fn hardy_littlewood(poly: crate::Quadratic) -> Result<f64, NoPrediction> {
    match Model::prime(poly) {
        Err(NoPrediction::AlwaysEven) => Ok(0.0),
        model => Ok(model?.prime_constant().expect("it is a model of primes")),
    }
}
