//! Lehmer's expansion t(a/b) = t(n₀) − t(n₁) + t(n₂) − …
//!
//! With a = nb + r, t(a/b) = t(n) − t((an + b)/r). The denominators fall, so the sum ends, but
//! each n is above the square of the one before, so its end may be out of reach.

use std::fmt::{self, Display, Formatter};

use dashu_int::UBig;
use dashu_int::ops::DivRem;

use crate::Error;
use crate::limits::{check_digits, check_fraction};
use crate::notation::write_identity;

/// The largest `max_digits` that [`lehmer`] takes.
pub const LEHMER_DIGIT_LIMIT: u64 = 1_000_000;

/// Lehmer's alternating expansion of t(a/b), or its beginning.
///
/// It displays as `t(79/3) = t(26) - t(2057)`, and ends in `...` if it is cut short. When a < b
/// the first term is arccot 0 = π/2, which is written `2 t(1)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expansion {
    fraction: (u128, u128),
    cotangents: Vec<UBig>,
    complete: bool,
}

impl Expansion {
    /// Whether every term is there.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The integers n₀, n₁, … in decimal.
    pub fn cotangents(&self) -> impl ExactSizeIterator<Item = String> {
        self.cotangents.iter().map(UBig::to_string)
    }
}

impl Display for Expansion {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let one = UBig::ONE;
        let signs = [1, -1].into_iter().cycle();
        let terms = signs
            .zip(&self.cotangents)
            .map(|(sign, n)| if n.is_zero() { (2, &one) } else { (sign, n) });
        write_identity(f, self.fraction, terms)?;
        match (self.complete, self.cotangents.len() % 2) {
            (true, _) => Ok(()),
            (false, 0) => f.write_str(" + ..."),
            (false, _) => f.write_str(" - ..."),
        }
    }
}

/// Expands t(a/b) for positive a and b. After the first term, it stops before any whose n has
/// more than `max_digits` digits.
///
/// ```
/// let expansion = stormer_arctan::lehmer(79, 3, 1000)?;
/// assert_eq!(expansion.to_string(), "t(79/3) = t(26) - t(2057)");
/// # Ok::<(), stormer_arctan::Error>(())
/// ```
pub fn lehmer(a: u128, b: u128, max_digits: u64) -> Result<Expansion, Error> {
    check_fraction(a, b)?;
    check_digits(max_digits, LEHMER_DIGIT_LIMIT)?;
    let too_large = UBig::from(10u8).pow(max_digits as usize);
    let (mut numerator, mut denominator) = (UBig::from(a), UBig::from(b));
    let mut cotangents = Vec::new();
    while !denominator.is_zero() {
        let (n, remainder) = (&numerator).div_rem(&denominator);
        if n >= too_large && !cotangents.is_empty() {
            break;
        }
        numerator = numerator * &n + denominator;
        denominator = remainder;
        cotangents.push(n);
    }
    Ok(Expansion {
        fraction: (a, b),
        cotangents,
        complete: denominator.is_zero(),
    })
}
