//! Størmer's reduction of t(a/b) = arg(a + bi) to a sum over Størmer numbers.
//!
//! Let p be the largest prime of the norm of z = a + bi. One of S(p) ± i makes z(S(p) ± i) a
//! multiple of p. Dividing p out keeps the argument, and as S(p) < p/2 it leaves less than a
//! quarter of the norm. So at most 60 steps lead to a norm of 1 or 2, where the argument is a
//! multiple of t(1) = π/4.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_4;
use std::fmt::{self, Display, Formatter};

use dashu_int::IBig;
use dashu_int::ops::Gcd;
use stormer_integer::factorize;

use crate::limits::check_fraction;
use crate::notation::write_identity;
use crate::{Error, NORM_LIMIT, root};

/// t(a/b) as its unique integer combination of t(n) over Størmer numbers n.
///
/// It displays as `t(239) = -t(1) + 4 t(5)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reduction {
    fraction: (u128, u128),
    terms: Vec<(i64, u128)>,
    steps: Vec<Step>,
}

impl Reduction {
    /// The pairs (coefficient, n), by ascending n. No coefficient is zero.
    pub fn terms(&self) -> &[(i64, u128)] {
        &self.terms
    }

    /// The Gaussian products that led to the terms, in order.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}

impl Display for Reduction {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_identity(f, self.fraction, self.terms.iter().copied())
    }
}

/// One product of a reduction. It displays as `(18+5i)(136+i) = 349(7+2i)`.
#[derive(Clone, Debug, PartialEq, Eq, derive_more::Display)]
#[display("({before})({multiplier}) = {content}({after})")]
pub struct Step {
    before: Gaussian,
    multiplier: Gaussian,
    content: i128,
    after: Gaussian,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Gaussian {
    re: i128,
    im: i128,
}

impl Gaussian {
    fn norm(self) -> u128 {
        (self.re * self.re + self.im * self.im).unsigned_abs()
    }

    fn argument(self) -> f64 {
        (self.im as f64).atan2(self.re as f64)
    }
}

impl Display for Gaussian {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.re, self.im) {
            (re, 0) => write!(f, "{re}"),
            (0, 1) => write!(f, "i"),
            (0, -1) => write!(f, "-i"),
            (re, 1) => write!(f, "{re}+i"),
            (re, -1) => write!(f, "{re}-i"),
            (re, im) => write!(f, "{re}{im:+}i"),
        }
    }
}

/// Reduces t(a/b), for positive a and b with a² + b² below [`NORM_LIMIT`] in lowest terms.
///
/// ```
/// let reduction = stormer_arctan::reduce(18, 5)?;
/// assert_eq!(reduction.terms(), [(1, 1), (-1, 2), (-1, 23), (-1, 136)]);
/// assert_eq!(reduction.steps()[0].to_string(), "(18+5i)(136+i) = 349(7+2i)");
/// # Ok::<(), stormer_arctan::Error>(())
/// ```
pub fn reduce(a: u128, b: u128) -> Result<Reduction, Error> {
    let mut z = lowest_terms(a, b)?;
    let mut angle = z.argument();
    let mut coefficients = BTreeMap::new();
    let mut steps = Vec::new();
    while let Some(&prime @ 3..) = factorize(z.norm()).last() {
        let step = divide_out(z, prime, root(prime)?);
        let Gaussian { re: n, im: sign } = step.multiplier;
        *coefficients.entry(n as u128).or_insert(0) -= sign as i64;
        angle += step.multiplier.argument();
        z = step.after;
        steps.push(step);
    }
    // The exact angle is a whole number of t(1), full turns included, and 61 rounded terms of
    // less than 2 each miss it by under 10^-12.
    coefficients.insert(1, (angle / FRAC_PI_4).round() as i64);
    let terms = coefficients.into_iter().filter(|&(_, c)| c != 0);
    Ok(Reduction {
        fraction: (a, b),
        terms: terms.map(|(n, c)| (c, n)).collect(),
        steps,
    })
}

fn lowest_terms(a: u128, b: u128) -> Result<Gaussian, Error> {
    check_fraction(a, b)?;
    let common = a.gcd(b);
    let (re, im) = (a / common, b / common);
    if re.saturating_pow(2).saturating_add(im.saturating_pow(2)) >= NORM_LIMIT {
        let limit = "a^2 + b^2 must be below 2^120, in lowest terms";
        return Error::invalid(format!("{a}/{b} is past the limit: {limit}"));
    }
    Ok(Gaussian {
        re: re as i128,
        im: im as i128,
    })
}

/// Multiplies z by the one of `root` ± i that lets `prime` be divided out.
fn divide_out(z: Gaussian, prime: u128, root: u128) -> Step {
    // The product has up to 180 bits. Its quotient by the prime is smaller than z.
    let (re, im, n) = (IBig::from(z.re), IBig::from(z.im), IBig::from(root));
    let divisor = IBig::from(prime);
    let divides = ((&re * &n - &im) % &divisor).is_zero();
    let sign: i128 = if divides { 1 } else { -1 };
    let [re, im] = [&re * &n - &im * sign, &im * &n + &re * sign]
        .map(|part| i128::try_from(part / &divisor).expect("the quotient is smaller than z"));
    let common = re.unsigned_abs().gcd(im.unsigned_abs()) as i128;
    Step {
        before: z,
        multiplier: Gaussian {
            re: root as i128,
            im: sign,
        },
        // The content divides the norm of z, so it fits.
        content: prime as i128 * common,
        after: Gaussian {
            re: re / common,
            im: im / common,
        },
    }
}
