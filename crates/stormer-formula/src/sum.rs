//! Rational combinations of π and of Gregory numbers: the sides of a formula.
//!
//! Like terms are always collected, so every x in a sum is positive, distinct, and has a nonzero
//! coefficient.

use std::collections::BTreeMap;

use dashu_int::ops::Abs;
use dashu_ratio::RBig;

/// `pi`·π + Σ c·t(x).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    /// The coefficient of π.
    pub pi: RBig,
    /// The coefficient c of each x.
    pub terms: BTreeMap<RBig, RBig>,
}

impl Sum {
    pub(crate) fn pi() -> Self {
        Self {
            pi: RBig::ONE,
            terms: BTreeMap::new(),
        }
    }

    /// t(x), for x other than 0.
    pub(crate) fn gregory(x: RBig) -> Self {
        let sign = x.signum();
        Self {
            pi: RBig::ZERO,
            terms: BTreeMap::from([(x.abs(), sign)]),
        }
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: &RBig, other: &Self) {
        if !other.pi.is_zero() {
            self.pi += factor * &other.pi;
        }
        for (x, coefficient) in &other.terms {
            let total = self.terms.remove(x).unwrap_or_default() + factor * coefficient;
            if !total.is_zero() {
                self.terms.insert(x.clone(), total);
            }
        }
    }
}
