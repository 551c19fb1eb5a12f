//! Decides a formula exactly.
//!
//! With denominators cleared, [`cancels`] tells in integers whether a sum is a multiple of π/4.
//! If it is, a value with a proven error far below π/8 tells which multiple. No verdict rests on
//! two numbers being close.

use std::fmt::{self, Display, Formatter};

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use stormer_formula::Sum;

use crate::Formula;
use crate::coprime::cancels;
use crate::decimal::Decimal;
use crate::series::{evaluate, weight_bits};
use crate::term::{Term, clear_denominators};

/// The digits shown of a true value that is no multiple of π, and of a miss.
const VALUE_DIGITS: usize = 15;
const MISS_DIGITS: usize = 4;

/// Whether a formula is true. It displays as the formula's value:
///
/// | formula | verdict | value |
/// |---|---|---|
/// | `16[5] - 4[239]` | true | `pi` |
/// | `[5] = [7] + [18]` | true | `0.197395559849881` |
/// | `16[5] - 4[240]` | false | `pi + 6.973e-5` |
/// | `pi = 16[5] - 4[240]` | false | `left - right = -6.973e-5` |
/// | `pi = 4[1] = 16[5] - 4[240]` | false | `link 2: left - right = -6.973e-5` |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict(Finding);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Finding {
    /// True, and this multiple of π.
    Multiple(RBig),
    /// A true equation whose sides are no rational multiple of π.
    Equal(Decimal),
    /// A false equation, with its left side minus its right. In a chain, the first false link.
    Unequal { link: Option<usize>, miss: Decimal },
    /// A bare sum that misses the nearest multiple of π/4D.
    Near { multiple: RBig, miss: Decimal },
}

impl Verdict {
    /// Whether the sides of an equation are equal, or a bare sum is a rational multiple of π.
    pub fn is_true(&self) -> bool {
        matches!(self.0, Finding::Multiple(_) | Finding::Equal(_))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0 == Finding::Multiple(RBig::ZERO)
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Finding::Multiple(multiple) => write_multiple(f, multiple),
            Finding::Equal(value) => f.write_str(&value.plain(VALUE_DIGITS)),
            Finding::Unequal { link, miss } => {
                if let Some(link) = link {
                    write!(f, "link {link}: ")?;
                }
                write!(f, "left - right = {}", miss.scientific(MISS_DIGITS))
            }
            Finding::Near { multiple, miss } => {
                write_multiple(f, multiple)?;
                write!(f, " {}", miss.correction(MISS_DIGITS))
            }
        }
    }
}

pub(crate) fn write_multiple(f: &mut Formatter<'_>, multiple: &RBig) -> fmt::Result {
    match i8::try_from(multiple.numerator()) {
        Ok(0) => f.write_str("0")?,
        Ok(1) => f.write_str("pi")?,
        Ok(-1) => f.write_str("-pi")?,
        _ => write!(f, "{}*pi", multiple.numerator())?,
    }
    if !multiple.is_int() {
        write!(f, "/{}", multiple.denominator())?;
    }
    Ok(())
}

impl Formula {
    /// Decides the formula exactly.
    ///
    /// ```
    /// let formula: stormer_arctan::Formula = "5[7] + 2[79/3]".parse()?;
    /// let verdict = formula.check();
    /// assert!(verdict.is_true());
    /// assert_eq!(verdict.to_string(), "pi/4");
    /// # Ok::<(), stormer_arctan::ParseError>(())
    /// ```
    pub fn check(&self) -> Verdict {
        Verdict(match &self.sides[..] {
            [sum] => check_sum(sum),
            _ => check_equation(self),
        })
    }

    /// Lehmer's measure of the work that the formula takes: Σ 1/log₁₀ x over its terms t(x).
    ///
    /// A side before an `=` is left out if its only term is t(1). Otherwise the measure is infinite
    /// when some x ≤ 1.
    pub fn lehmer_measure(&self) -> f64 {
        let (before, last) = self.sides.split_at(self.sides.len() - 1);
        let sides = before
            .iter()
            .filter(|side| !side.terms.keys().all(RBig::is_one));
        let arguments = sides.chain(last).flat_map(|side| side.terms.keys());
        arguments.fold(0.0, |measure, x| measure + reciprocal_log(x))
    }
}

/// 1/log₁₀ x, also for an x near 1 or beyond the range of `f64`.
fn reciprocal_log(x: &RBig) -> f64 {
    if *x <= RBig::ONE {
        return f64::INFINITY;
    }
    let ten = UBig::from(10u8);
    let exponent = x.floor().unsigned_abs().ilog(&ten);
    let excess = x / ten.pow(exponent) - RBig::ONE;
    1.0 / (exponent as f64 + excess.to_f64().value().ln_1p() / std::f64::consts::LN_10)
}

fn check_sum(sum: &Sum) -> Finding {
    let (denominator, mut terms) = clear_denominators(sum);
    let quarters = nearest_quarters(&terms);
    let multiple = RBig::from_parts(quarters.clone(), &denominator << 2);
    if cancels(&terms) {
        return Finding::Multiple(multiple);
    }
    terms.push(Term::quarters(-quarters));
    let miss = Decimal::of(&terms, &denominator);
    Finding::Near { multiple, miss }
}

fn check_equation(formula: &Formula) -> Finding {
    for (link, difference) in (1..).zip(formula.links()) {
        let (denominator, terms) = clear_denominators(&difference);
        if exact_quarters(&terms) != Some(IBig::ZERO) {
            let link = (formula.sides.len() > 2).then_some(link);
            let miss = Decimal::of(&terms, &denominator);
            return Finding::Unequal { link, miss };
        }
    }
    let (denominator, terms) = clear_denominators(&formula.sides[0]);
    match exact_quarters(&terms) {
        Some(quarters) => Finding::Multiple(RBig::from_parts(quarters, denominator << 2)),
        None => Finding::Equal(Decimal::of(&terms, &denominator)),
    }
}

/// The k for which the terms add up to exactly kπ/4, if there is one.
pub(crate) fn exact_quarters(terms: &[Term]) -> Option<IBig> {
    cancels(terms).then(|| nearest_quarters(terms))
}

/// The integer nearest to the sum divided by π/4.
fn nearest_quarters(terms: &[Term]) -> IBig {
    // The quotient is at most 2·Σ|c| in size and both parts are within 2 units, so it is found to
    // within 2^-28.
    let bits = weight_bits(terms) + 32;
    let quarter = evaluate(&[Term::quarters(IBig::ONE)], bits);
    RBig::from_parts_signed(evaluate(terms, bits), quarter).round()
}
