//! A formula in floating point: enough to rule it out, alone or joined to others, but never to
//! prove it. A value that floats cannot hold is NaN, which rules nothing out.

use std::f64::consts::{FRAC_PI_4, PI};

use dashu_ratio::RBig;

use crate::Sum;

/// The error of a side, as a share of its terms' sizes. Each term is within 5·2^-53 of itself, and
/// adding 2000 of them loses 2000·2^-53 of their sizes, which is a quarter of this.
const ERROR: f64 = 1e-12;

#[derive(Clone, Debug, Default)]
pub(super) struct Sketch {
    sides: Vec<f64>,
    /// The sum of the terms' absolute values.
    size: f64,
    /// A multiple of the coefficients' denominators.
    denominator: f64,
    pub(super) terms: usize,
}

impl Sketch {
    pub(super) fn of(sides: &[Sum]) -> Self {
        let float = |x: &RBig| match x.to_f64_fast() {
            float if float.is_normal() || x.is_zero() => float,
            _ => f64::NAN,
        };
        let mut sketch = Self {
            denominator: 1.0,
            ..Self::default()
        };
        for side in sides {
            let angles = (side.terms.iter()).map(|(x, c)| (float(x).recip().atan(), c));
            let mut value = 0.0;
            for (angle, coefficient) in angles.chain([(PI, &side.pi)]) {
                let term = angle * float(coefficient);
                (value, sketch.size) = (value + term, sketch.size + term.abs());
                sketch.divide(coefficient.denominator().to_f64().value());
            }
            sketch.sides.push(value);
            sketch.terms += side.terms.len();
        }
        sketch
    }

    fn divide(&mut self, denominator: f64) {
        // Only a whole number below 2^53 has not been rounded.
        if self.denominator > 9e15 || self.denominator % denominator != 0.0 {
            self.denominator *= denominator;
        }
    }

    /// Goes on with `next`, whose first side adds to the last of this.
    pub(super) fn join(&mut self, next: &Self) {
        let last = self.sides.len() - 1;
        self.sides[last] += next.sides[0];
        self.sides.extend(&next.sides[1..]);
        self.divide(next.denominator);
        (self.size, self.terms) = (self.size + next.size, self.terms + next.terms);
    }

    fn is_far(&self, miss: f64) -> bool {
        miss.abs() > ERROR * self.size + f64::MIN_POSITIVE
    }

    /// Whether two sides differ, among all but the last `spared`.
    pub(super) fn has_false_link(&self, spared: usize) -> bool {
        let mut links = self.sides[..self.sides.len() - spared].windows(2);
        links.any(|pair| self.is_far(pair[0] - pair[1]))
    }

    /// A true bare sum is a multiple of π/4D, where D is its common denominator.
    pub(super) fn is_false(&self) -> bool {
        let unit = FRAC_PI_4 / self.denominator;
        match self.sides[..] {
            [sum] => {
                let multiple = (sum / unit).round();
                multiple.is_finite() && self.is_far(sum - multiple * unit)
            }
            _ => self.has_false_link(0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sketch(text: &str) -> Sketch {
        Sketch::of(&crate::parse(text).unwrap())
    }

    #[test]
    fn only_what_is_false_is_ruled_out() {
        for factor in [
            "1", "7/3", "1e15", "1/99991", "1e-300", "1e-320", "1e-400", "1e308", "1e400",
        ] {
            for formula in [
                "4[5] - [239]",
                "[1e400] + [1e-400]",
                "[3/7] - [3/7 + 1e-30]",
            ] {
                assert!(
                    !sketch(&format!("{factor}({formula})")).is_false(),
                    "{factor} {formula}"
                );
            }
            assert!(!sketch(&format!("{factor} pi = {factor}(16[5] - 4[239])")).is_false());
        }
        for text in [
            "4[5] - [240]",
            "pi/4 = [1] = [2]",
            "pi = 4[1] + [1e9]",
            "[2]/7",
        ] {
            assert!(sketch(text).is_false(), "{text}");
        }
        let mut joined = sketch("[2]/3 + [2]/5");
        joined.join(&sketch("8[3]/15"));
        assert!(!joined.is_false());
        joined.join(&sketch("[7] = pi"));
        assert!(joined.is_false() && !joined.has_false_link(1));
    }
}
