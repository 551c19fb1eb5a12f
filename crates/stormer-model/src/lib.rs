//! The predicted density of Størmer numbers, and its comparison with counts.
//! This crate has no stable interface: programs use `stormer`.
//!
//! The density is conjectured to tend to ln 2, but so slowly that it is still 0.698 at 10¹². This
//! crate predicts the approach from the Bateman–Horn conjecture, with no fitted constant, so that
//! counts can test it. It is a heuristic, not a theorem.
//!
//! - [`local_density`] and [`predicted_count`] are the model.
//! - A [`Model`] is the same for any quadratic, for its primes and squarefree values, and in
//!   residue classes. [`share_above`] is the size of its largest primes.
//! - A [`Sample`] holds a count against it.
//! - [`fit_limit`] estimates the limit from disjoint samples, and says whether ln 2 fits.
//! - [`heuristic_sum`] and [`mertens_estimate`] are the simpler heuristic that gives ln 2.

mod character;
mod density;
mod dickman;
mod error;
mod euler;
mod fit;
mod heuristic;
mod local;
mod model;
mod sample;
mod series;
mod twins;

pub use density::{MOMENTS, SMALL};
pub use dickman::share_above;
pub use error::NoPrediction;
pub use euler::CONSTANT_ERROR;
pub use fit::{Fit, Verdict, fit_limit, scatter};
pub use heuristic::{HEURISTIC_LIMIT, heuristic_sum, mertens_estimate};
pub use model::{Model, local_density, predicted_count};
pub use sample::{Prediction, Sample};
pub use stormer_integer::Error;
pub use twins::predicted_twins;
