//! A measured count beside the model's prediction for the same range.

use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use crate::{Error, predicted_count};

/// The number of Størmer numbers in a range, and what the model expects there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    first: u64,
    last: u64,
    count: u64,
    predicted: f64,
}

impl Sample {
    /// Compares `count`, which includes n = 1 if `range` does, with the model.
    ///
    /// # Errors
    /// [`Error::ImpossibleSample`] if the range is empty, holds 0, or is shorter than `count`.
    pub fn new(range: RangeInclusive<u64>, count: u64) -> Result<Self, Error> {
        let (first, last) = (*range.start(), *range.end());
        if first == 0 || first > last || count > last - first + 1 {
            return Err(Error::ImpossibleSample { first, last, count });
        }
        Ok(Self {
            first,
            last,
            count,
            predicted: predicted_count(range),
        })
    }

    /// The first n.
    pub fn first(&self) -> u64 {
        self.first
    }

    /// The last n.
    pub fn last(&self) -> u64 {
        self.last
    }

    /// How many n the range holds.
    pub fn length(&self) -> u64 {
        self.last - self.first + 1
    }

    /// The measured count.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The count that the model expects.
    pub fn predicted(&self) -> f64 {
        self.predicted
    }

    /// The share of the range that is Størmer numbers.
    pub fn density(&self) -> f64 {
        self.count as f64 / self.length() as f64
    }

    /// The density that the model expects.
    fn predicted_density(&self) -> f64 {
        self.predicted / self.length() as f64
    }

    /// The density minus ln 2.
    pub fn excess(&self) -> f64 {
        self.density() - LN_2
    }

    /// The count minus the prediction.
    pub fn residual(&self) -> f64 {
        self.count as f64 - self.predicted
    }

    /// The deviation σ that the count would have if each n were an independent coin toss.
    pub fn sigma(&self) -> f64 {
        (self.predicted * (1.0 - self.predicted_density())).sqrt()
    }

    /// The residual in units of σ.
    pub fn z(&self) -> f64 {
        self.residual() / self.sigma()
    }
}
