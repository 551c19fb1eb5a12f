//! A formula that was found, and its spellings.

use std::fmt::{self, Display, Formatter, Write};

use dashu_ratio::RBig;
use itertools::Itertools;

use crate::Formula;
use crate::check::write_multiple;
use crate::notation::write_terms;

/// A true formula kπ/4 = Σ c·t(x), with k > 0, whole x > 1, and coprime c.
///
/// It displays as `pi/4 = 4 t(5) - t(239)`, which [`Formula`] reads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Machin {
    pub(super) terms: Vec<(u64, i64)>,
    pub(super) quarters: u64,
    pub(super) primes: Vec<u32>,
}

impl Machin {
    /// Each argument x with its coefficient c, by ascending x.
    pub fn terms(&self) -> &[(u64, i64)] {
        &self.terms
    }

    /// The k of kπ/4.
    pub fn quarters(&self) -> u64 {
        self.quarters
    }

    /// The odd primes of the x²+1, ascending.
    pub fn primes(&self) -> &[u32] {
        &self.primes
    }

    /// The same formula, to be checked, measured or summed.
    pub fn formula(&self) -> Formula {
        self.to_string().parse().expect("the text is a formula")
    }

    /// The formula for LaTeX's math mode, which [`Formula`] reads too.
    pub fn latex(&self) -> String {
        let twos = self.quarters.trailing_zeros().min(2);
        let factor = Some(self.quarters >> twos).filter(|&k| k > 1);
        let above = format!(r"{}\pi", factor.iter().format(""));
        let mut text = match 4 >> twos {
            1 => above + " = ",
            below => format!(r"\frac{{{above}}}{{{below}}} = "),
        };
        let arctangent = |text: &mut String, x| write!(text, r"\arctan\frac{{1}}{{{x}}}");
        write_terms(&mut text, self.coefficients_first(), arctangent)
            .expect("a string takes any text");
        text
    }

    fn coefficients_first(&self) -> impl Iterator<Item = (i64, u64)> {
        self.terms.iter().map(|&(x, c)| (c, x))
    }
}

impl Display for Machin {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_multiple(f, &RBig::from_parts(self.quarters.into(), 4u8.into()))?;
        f.write_str(" = ")?;
        write_terms(f, self.coefficients_first(), |f, x| write!(f, "t({x})"))
    }
}
