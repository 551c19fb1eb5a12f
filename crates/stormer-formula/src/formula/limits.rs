//! The sizes that a formula may have. They bound the stack, and the time of a check.
//!
//! Published formulas have up to 30 terms, and numbers of up to 25 digits.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_ratio::RBig;
use stormer_integer::Lazy;

use super::ParseError;
use crate::sum::Sum;

pub(super) const CHARACTERS: usize = 50_000;
pub(super) const TERMS: usize = 2_000;
pub(super) const DEPTH: usize = 32;
pub(super) const DIGITS: usize = 1_000;

/// The bits of all arguments together: what [`CHARACTERS`] digits hold. Only powers can pass it.
pub(super) const ARGUMENT_BITS: usize = CHARACTERS * 10 / 3;

static TOO_LARGE: Lazy<UBig> = Lazy::new(|| UBig::from(10u8).pow(DIGITS));

pub(super) fn too_many_digits(index: usize) -> ParseError {
    let cause = format!("a number is past the limit of {DIGITS} digits");
    ParseError::at(index, cause)
}

/// Refuses a fraction whose numerator or denominator is too long.
pub(super) fn check_number(number: &RBig, index: usize) -> Result<(), ParseError> {
    if number.numerator().unsigned_abs() >= *TOO_LARGE || *number.denominator() >= *TOO_LARGE {
        return Err(too_many_digits(index));
    }
    Ok(())
}

/// Refuses coefficients whose common denominator is too long.
pub(super) fn check_denominator(sums: &[Sum], index: usize) -> Result<(), ParseError> {
    let mut common = UBig::ONE;
    for coefficient in sums.iter().flat_map(|s| s.terms.values().chain([&s.pi])) {
        common *= coefficient.denominator() / (&common).gcd(coefficient.denominator());
        if common >= *TOO_LARGE {
            let cause = format!("the common denominator is past the limit of {DIGITS} digits");
            return Err(ParseError::at(index, cause));
        }
    }
    Ok(())
}

/// The bits of a fraction's numerator and denominator, less their leading ones.
pub(super) fn bits(number: &RBig) -> usize {
    let numerator = number.numerator().unsigned_abs().bit_len();
    numerator.saturating_sub(1) + number.denominator().bit_len() - 1
}

/// base^exponent, refused before it is computed if it is far too long.
pub(super) fn power(base: &RBig, exponent: &RBig, index: usize) -> Result<RBig, ParseError> {
    if !exponent.is_int() {
        return Err(ParseError::at(index, "an exponent must be a whole number"));
    }
    if base.is_zero() && *exponent <= RBig::ZERO {
        return Err(ParseError::at(index, "0 has only positive powers"));
    }
    let size = usize::try_from(exponent.numerator().unsigned_abs())
        .ok()
        .filter(|size| size.saturating_mul(bits(base).max(1)) <= 8 * DIGITS)
        .ok_or_else(|| too_many_digits(index))?;
    let mut power = RBig::from_parts(base.numerator().pow(size), base.denominator().pow(size));
    if *exponent < RBig::ZERO {
        power = RBig::ONE / power;
    }
    check_number(&power, index).map(|()| power)
}
