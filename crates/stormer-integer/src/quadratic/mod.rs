//! A polynomial of degree two, and its arithmetic.
//!
//! This file has the type, its limits and its values. [`primes`] says which n a prime divides and
//! where it is new, and [`powers`] how often it divides.

mod powers;
mod primes;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::euclid::gcd;
use crate::text::parse_coefficients;
pub use powers::{Class, power_classes};
pub use primes::{Novelty, is_new, roots_modulo, special_primes};

/// An irreducible polynomial f(n) = an² + bn + c whose coefficients have no common divisor. The
/// default is n² + 1.
///
/// ```
/// let euler = stormer_integer::Quadratic::new(1, 1, 41)?;
/// assert_eq!(euler.to_string(), "n^2+n+41");
/// assert_eq!(euler.value(40), 41 * 41);
/// assert!(euler.is_primitive(40, &[41, 41]));
/// # Ok::<(), stormer_integer::QuadraticError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quadratic {
    a: i64,
    b: i64,
    c: i64,
}

/// Why a text or some coefficients make no [`Quadratic`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct QuadraticError(String);

impl Quadratic {
    /// n² + 1.
    pub const STORMER: Self = Self { a: 1, b: 0, c: 1 };

    /// The polynomial an² + bn + c.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ a ≤ 10⁴, |b| ≤ 10⁹ and |c| < 2⁶³; and if it factors or has a common divisor.
    pub fn new(a: i128, b: i128, c: i128) -> Result<Self, QuadraticError> {
        match refusal(a, b, c) {
            Some(why) => Err(QuadraticError(format!("{} {why}", written([a, b, c])))),
            None => {
                let (a, b, c) = (a as i64, b as i64, c as i64);
                Ok(Self { a, b, c })
            }
        }
    }

    /// a, b and c.
    pub fn coefficients(self) -> (i64, i64, i64) {
        (self.a, self.b, self.c)
    }

    /// b² − 4ac.
    pub fn discriminant(self) -> i128 {
        i128::from(self.b).pow(2) - 4 * i128::from(self.a) * i128::from(self.c)
    }

    /// The least n that a range can hold: 0 if f(0) has a prime, and 1 if it is ±1.
    pub fn least(self) -> u64 {
        (self.c.abs() == 1).into()
    }

    /// The largest n whose value can be factored: the last with an² ≤ 10³⁶. It is 10¹⁸ for a = 1,
    /// and never below 10¹⁶. Up to it |f(n)| < 2¹²⁰.
    pub fn limit(self) -> u64 {
        (10u128.pow(36) / self.a as u128).isqrt() as u64
    }

    /// The value at n, which is never 0.
    ///
    /// # Panics
    ///
    /// If it does not fit, which takes an n of over ten times the [`limit`](Self::limit).
    #[inline]
    pub fn value(self, n: u64) -> i128 {
        let slope = i128::from(self.a) * i128::from(n) + i128::from(self.b);
        let product = match i64::try_from(slope) {
            Ok(narrow) => Some(i128::from(narrow) * i128::from(n)),
            Err(_) => slope.checked_mul(n.into()),
        };
        let value = product.and_then(|product| product.checked_add(self.c.into()));
        value.expect("n is within the polynomial's limit")
    }
}

/// Bounds on |f(n)| over a `range` that is not empty. The upper one is attained, and so is the
/// lower unless f changes sign there.
pub fn magnitudes(f: Quadratic, range: &RangeInclusive<u64>) -> RangeInclusive<u128> {
    let (first, last) = (*range.start(), *range.end());
    let nearest_vertex = ((f.a - f.b) / (2 * f.a)).max(0) as u64;
    let low = f.value(nearest_vertex.min(last).max(first));
    let high = f.value(first).max(f.value(last));
    low.max(-high).max(1) as u128..=high.max(-low) as u128
}

/// What is wrong with an² + bn + c, as the rest of a sentence about it.
fn refusal(a: i128, b: i128, c: i128) -> Option<String> {
    let past = |limit| Some(format!("is past a limit: an^2+bn+c needs {limit}"));
    match a {
        0 => return Some("is not quadratic".into()),
        ..0 => return past("a >= 1, and its negative has the same primes"),
        10_001.. => return past("a <= 10^4"),
        _ if b.unsigned_abs() > 1_000_000_000 => return past("|b| <= 10^9"),
        _ if c.unsigned_abs() >= 1 << 63 => return past("|c| < 2^63"),
        _ => {}
    }
    let (content, discriminant) = (gcd(gcd(a, b), c), b * b - 4 * a * c);
    let root = discriminant.checked_isqrt();
    let Some(root) = root.filter(|root| root * root == discriminant) else {
        let rest = || written([a, b, c].map(|x| x / content));
        return (content > 1).then(|| format!("has a common divisor: it is {content}({})", rest()));
    };
    let mut factors = [b - root, b + root].map(|constant| {
        let common = gcd(2 * a, constant);
        match constant {
            0 => "n".into(),
            _ => format!("({})", written([0, 2 * a / common, constant / common])),
        }
    });
    factors.sort_by_key(|factor| factor != "n");
    if root == 0 {
        factors[1] = "^2".into();
    }
    let content = (content > 1).then(|| content.to_string());
    let [content, product] = [content.unwrap_or_default(), factors.concat()];
    Some(format!(
        "is not irreducible: it factors as {content}{product}"
    ))
}

/// The polynomial with these coefficients of n², n and 1.
fn written(coefficients: [i128; 3]) -> String {
    let term = |(coefficient, power)| match (coefficient, power) {
        (0, _) => String::new(),
        (1, "n^2" | "n") => format!("+{power}"),
        (-1, "n^2" | "n") => format!("-{power}"),
        _ => format!("{coefficient:+}{power}"),
    };
    let terms = coefficients.into_iter().zip(["n^2", "n", ""]);
    match terms.map(term).collect::<String>().trim_start_matches('+') {
        "" => "0".into(),
        text => text.into(),
    }
}

/// Reads a polynomial in any one letter but e, with numbers as on the command line.
///
/// ```
/// use stormer_integer::Quadratic;
///
/// assert_eq!("f(x) = x(x+1) + 41".parse(), Quadratic::new(1, 1, 41));
/// assert_eq!("2n² − 10^9 - 7".parse(), Quadratic::new(2, 0, -1_000_000_007));
/// ```
impl FromStr for Quadratic {
    type Err = QuadraticError;

    fn from_str(text: &str) -> Result<Self, QuadraticError> {
        let unreadable = |why| QuadraticError(format!("cannot use the polynomial: {why}"));
        let [a, b, c] = parse_coefficients(text).map_err(unreadable)?;
        Self::new(a, b, c)
    }
}

impl Default for Quadratic {
    fn default() -> Self {
        Self::STORMER
    }
}

impl fmt::Display for Quadratic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&written([self.a, self.b, self.c].map(i128::from)))
    }
}
