//! A measured count beside the model's prediction for the same range.

use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use crate::Error;

/// The count that a [`Model`](crate::Model) expects in a range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prediction {
    first: u64,
    last: u64,
    /// How many n of the range are asked about.
    length: u64,
    count: f64,
}

impl Prediction {
    pub(crate) fn new(range: &RangeInclusive<u64>, length: u64, count: f64) -> Self {
        let (first, last) = (*range.start(), *range.end());
        Self {
            first,
            last,
            length,
            count,
        }
    }

    /// The expected count.
    pub fn count(&self) -> f64 {
        self.count
    }

    /// The deviation σ that the count would have if each n were an independent coin toss.
    pub fn sigma(&self) -> f64 {
        let density = self.count / self.length as f64;
        (self.count * (1.0 - density)).sqrt()
    }

    /// Compares the measured `count` with this.
    ///
    /// # Errors
    /// If the range is shorter than `count`.
    pub fn sample(&self, count: u64) -> Result<Sample, Error> {
        let Self { first, last, .. } = *self;
        if first == 0 || first > last || count > self.length {
            return Error::invalid(format!(
                "{count} cannot be a count of Størmer numbers from {first} to {last}"
            ));
        }
        Ok(Sample {
            count,
            prediction: *self,
        })
    }
}

/// A count over a range, and what the model expects there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    count: u64,
    prediction: Prediction,
}

impl Sample {
    /// The first n.
    pub fn first(&self) -> u64 {
        self.prediction.first
    }

    /// The last n.
    pub fn last(&self) -> u64 {
        self.prediction.last
    }

    /// How many n the range holds, or holds of the residue class that is counted.
    pub fn length(&self) -> u64 {
        self.prediction.length
    }

    /// The measured count.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The count that the model expects.
    pub fn predicted(&self) -> f64 {
        self.prediction.count
    }

    /// The share of the range that is counted.
    pub fn density(&self) -> f64 {
        self.count as f64 / self.length() as f64
    }

    /// The density minus ln 2.
    pub fn excess(&self) -> f64 {
        self.density() - LN_2
    }

    /// The count minus the prediction.
    pub fn residual(&self) -> f64 {
        self.count as f64 - self.predicted()
    }

    /// The deviation σ that the count would have if each n were an independent coin toss.
    pub fn sigma(&self) -> f64 {
        self.prediction.sigma()
    }

    /// The residual in units of σ.
    pub fn z(&self) -> f64 {
        self.residual() / self.sigma()
    }
}
