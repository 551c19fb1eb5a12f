//! The limit of the density, estimated from counts instead of assumed.
//!
//! The model's shape is kept and its limit is set free: the local density is d(n) + δ. The estimate
//! of δ is the residual per n. Its error comes from how the blocks scatter about the shifted model,
//! so the blocks must be disjoint: cumulative rows would count the same evidence many times.
//!
//! That takes the shape as exact, so δ/error only restates z. A second fit, of d(n) + δ + γ/ln n,
//! also frees the term by which the model approaches its limit, and has a far wider error.
//!
//! Blocks are not independent: over a long range their residuals partly cancel. The first error
//! ignores that, so that a verdict errs towards silence. The second is calibrated on the runs of
//! n² + c in `bench-results/`, and a test there holds it to them.

use std::f64::consts::LN_2;

use crate::{Error, SMALL, Sample};

/// The fewest blocks of comparable length whose scatter is trusted.
const MIN_BLOCKS: f64 = 20.0;

/// The standard errors by which an estimate may miss before the data disagree.
const TOLERANCE: f64 = 3.0;

/// No block should be this many σ off: a million normal ones hold such a block once in 500 tries.
const OUTLIER: f64 = 6.0;

/// In a range that starts near 1, the scatter of the second limit between polynomials, and its
/// common bias, in units of the error of independent blocks. They are measured on 36 runs, at each
/// power of ten from 10^5 to 10^10, and go about linearly to 1 and 0 as the start nears the end.
const LOOSE_SCATTER: f64 = 0.3;
const LOOSE_BIAS: f64 = 0.5;

/// What the counts say about the conjecture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The limit is within three standard errors of ln 2, and the blocks follow the model.
    Consistent,
    /// The blocks follow the model's shape, but the limit is over three standard errors from ln 2.
    OtherLimit,
    /// No limit fits: the blocks scatter more than coin tosses would, or one is over 6 σ off.
    OtherShape,
}

/// The result of [`fit_limit`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The estimated limit of the density, if the model's shape is exact.
    pub limit: f64,
    /// The standard error that `limit` would have if the blocks were independent. Over a long range
    /// that is more than its scatter and its bias together.
    pub error: f64,
    /// The limit with the coefficient of 1/ln n free too.
    pub loose_limit: f64,
    /// The standard error that the counts give `loose_limit`.
    pub loose_error: f64,
    /// About how far the terms that the model lacks move `loose_limit`, as a rule upwards. It is
    /// common to polynomials, so no mean of several limits lessens it.
    pub model_error: f64,
    /// The scatter of the blocks about the fit, in units of the binomial σ.
    pub scatter: f64,
    /// The largest distance of a block from the fit, in units of its σ.
    pub worst: f64,
    /// How many blocks were used.
    pub blocks: usize,
    /// Whether the counts agree with the model and with ln 2.
    pub verdict: Verdict,
}

/// Estimates the limit of the density from disjoint `blocks` in ascending order.
///
/// Returns `None` if those above [`SMALL`] weigh less than 20 blocks of equal length would.
///
/// # Errors
/// If a block does not start after the end of the one before it.
pub fn fit_limit(blocks: &[Sample]) -> Result<Option<Fit>, Error> {
    let mut edges = blocks
        .windows(2)
        .map(|pair| (pair[0].last(), pair[1].first()));
    if let Some((end, start)) = edges.find(|(end, start)| start <= end) {
        return Error::invalid(format!(
            "blocks must be disjoint and ascending, but one starts at {start} after one that ends at {end}"
        ));
    }
    let blocks = &blocks[blocks.partition_point(|block| block.first() <= SMALL)..];
    let sum = |term: &dyn Fn(&Sample) -> f64| blocks.iter().map(term).sum::<f64>();

    let length = sum(&|block| block.length() as f64);
    let effective_blocks = length.powi(2) / sum(&|block| (block.length() as f64).powi(2));
    if blocks.is_empty() || effective_blocks.round() < MIN_BLOCKS {
        return Ok(None);
    }

    let shift = sum(&Sample::residual) / length;
    let left_over = |block: &Sample| block.residual() - shift * block.length() as f64;
    // Fitting the shift uses up one block's worth of the variance.
    let freedom = effective_blocks - 1.0;
    let variance = sum(&|block| left_over(block).powi(2)) * effective_blocks / freedom;
    let error = variance.sqrt() / length;
    let scatter = (variance / sum(&|block| block.sigma().powi(2))).sqrt();
    let distances = blocks
        .iter()
        .map(|block| left_over(block).abs() / block.sigma());
    let worst = distances.fold(0.0, f64::max);

    // Wild blocks widen the error until any limit passes, so the shape is judged first.
    let verdict = if worst > OUTLIER || scatter > 1.0 + TOLERANCE / (2.0 * freedom).sqrt() {
        Verdict::OtherShape
    } else if shift.abs() > TOLERANCE * error {
        Verdict::OtherLimit
    } else {
        Verdict::Consistent
    };
    let (loose_shift, loose_variance) = intercept(blocks);
    let independent = (loose_variance * effective_blocks / (freedom - 1.0)).sqrt();
    let share = 1.0 - blocks[0].first() as f64 / blocks[blocks.len() - 1].last() as f64;
    Ok(Some(Fit {
        limit: LN_2 + shift,
        error,
        loose_limit: LN_2 + loose_shift,
        loose_error: independent * (1.0 - (1.0 - LOOSE_SCATTER) * share),
        model_error: independent * LOOSE_BIAS * share,
        scatter,
        worst,
        blocks: blocks.len(),
        verdict,
    }))
}

/// δ in the line δ + γ/ln n through the residuals per n, each weighted by its block's length, and
/// the variance that the blocks' distances from that line give it.
fn intercept(blocks: &[Sample]) -> (f64, f64) {
    let sum = |term: &dyn Fn(&Sample) -> f64| blocks.iter().map(term).sum::<f64>();
    let size = |block: &Sample| block.length() as f64;
    let x = |block: &Sample| 1.0 / (block.first() as f64 + size(block) / 2.0).ln();
    let length = sum(&size);
    let mean = sum(&|block| size(block) * x(block)) / length;
    let spread = sum(&|block| size(block) * (x(block) - mean).powi(2));
    let slope = sum(&|block| (x(block) - mean) * block.residual()) / spread;
    let shift = sum(&Sample::residual) / length - slope * mean;
    // The intercept is the sum of the residuals with these weights.
    let weight = |block: &Sample| 1.0 / length - mean * (x(block) - mean) / spread;
    let left_over = |block: &Sample| block.residual() - (shift + slope * x(block)) * size(block);
    (
        shift,
        sum(&|block| (weight(block) * left_over(block)).powi(2)),
    )
}

/// The root mean square of z over `blocks`: 1 for coin tosses. `None` if there are none.
pub fn scatter(blocks: &[Sample]) -> Option<f64> {
    let squares: f64 = blocks.iter().map(|block| block.z().powi(2)).sum();
    (!blocks.is_empty()).then(|| (squares / blocks.len() as f64).sqrt())
}
