//! Digits of π from a true formula.
//!
//! The sum is evaluated to an interval that provably holds π. Digits are given out only when both
//! ends of it agree in all of them, so a run of nines or zeros after the last one does no harm.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use stormer_integer::{Progress, Stopped};

use crate::check::exact_quarters;
use crate::limits::check_digits;
use crate::series::evaluate_watched;
use crate::term::{Term, clear_denominators};
use crate::{Error, Formula};

/// The most decimals of π that may be asked for.
pub const PI_DECIMAL_LIMIT: u64 = 100_000_000;

/// The first try fails only if about 17 nines or zeros follow the last decimal.
const GUARD_BITS: usize = 64;

/// The share of the time that goes to the series. The rest is conversion to decimal.
const SERIES_SHARE: f64 = 0.95;

/// π cut (not rounded) after `decimals` decimals, from a true formula for a nonzero multiple of π.
///
/// The work runs on the current rayon pool. `progress` hears of shares of the whole between
/// multiplications, and not of the last, the conversion.
pub fn pi(decimals: u64, formula: &Formula, progress: Progress) -> Result<String, Error> {
    check_digits(decimals, PI_DECIMAL_LIMIT)?;
    let (terms, quarters) = series_for_pi(formula)?;
    let series = progress.scaled(SERIES_SHARE);
    let digits = scaled_pi(&terms, &quarters, decimals as usize, GUARD_BITS, series);
    let mut text = digits?.to_string();
    if decimals > 0 {
        text.insert(1, '.');
    }
    Ok(text)
}

/// Arctangents of the formula that add up to kπ/4, and that k, which is not 0.
fn series_for_pi(formula: &Formula) -> Result<(Vec<Term>, IBig), Error> {
    let verdict = formula.check();
    if !verdict.is_true() {
        return Err(Error::Failed(format!("the formula is false: {verdict}")));
    }
    let useless = "the formula is true, but its arctangents give no nonzero multiple of pi";
    if formula.sides.len() == 1 && verdict.is_zero() {
        return Error::invalid(useless);
    }
    // t(1) usually stands for π/4, so it is summed only when the other terms give nothing.
    let sums = || {
        let bare = (formula.sides.len() == 1).then(|| formula.sides[0].clone());
        formula.links().chain(bare)
    };
    let without_one = sums().map(|mut sum| {
        sum.terms.remove(&RBig::ONE);
        sum
    });
    (without_one.chain(sums()).chain([formula.sides[0].clone()]))
        .find_map(|mut sum| {
            sum.pi = RBig::ZERO;
            let (_, terms) = clear_denominators(&sum);
            let quarters = exact_quarters(&terms).filter(|k| !k.is_zero())?;
            Some((terms, quarters))
        })
        .ok_or(Error::Invalid(useless.into()))
}

/// ⌊π·10^`decimals`⌋, from terms that add up to `quarters`·π/4.
fn scaled_pi(
    terms: &[Term],
    quarters: &IBig,
    decimals: usize,
    mut guard: usize,
    progress: Progress,
) -> Result<UBig, Stopped> {
    let scale = UBig::from(10u8).pow(decimals);
    loop {
        let bits = (decimals as f64 * std::f64::consts::LOG2_10) as usize + guard;
        // The sum is within 2 units. Times 4, and rounded by the division, that makes 9.
        let pi = (evaluate_watched(terms, bits, progress)? << 2) / quarters;
        let (middle, error) = (pi * &scale, &scale * 9u8);
        let low = (&middle - &error) >> bits;
        if low == (middle + error) >> bits {
            return Ok(low.unsigned_abs());
        }
        guard *= 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn too_few_guard_bits_are_noticed() {
        let formula = Formula::stormer_1896();
        let (terms, quarters) = series_for_pi(&formula).unwrap();
        let digits = pi(800, &formula, Progress::UNWATCHED)
            .unwrap()
            .replace('.', "");
        for decimals in (0..40).chain(755..770) {
            let found = scaled_pi(&terms, &quarters, decimals, 1, Progress::UNWATCHED).unwrap();
            assert_eq!(found.to_string(), digits[..=decimals]);
        }
    }
}
