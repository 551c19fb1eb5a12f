//! From the tallies of a stage's units to the counts of its blocks.

use std::ops::RangeInclusive;

use crate::plan::grid::len;
use crate::{Column, Error, Stage, Unit};

/// How many n from `first` to `last` are counted in some [`Column`].
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    pub first: u64,
    pub last: u64,
    pub count: u64,
}

impl Block {
    /// The `count` of these n.
    pub fn new(range: RangeInclusive<u64>, count: u64) -> Self {
        let (first, last) = range.into_inner();
        Self { first, last, count }
    }

    /// How many n it has.
    pub fn length(&self) -> u64 {
        self.last - self.first + 1
    }
}

/// The sums of the tallies of a stage's blocks. Once a block's own tally and every slice's are in,
/// they give its counts.
#[derive(Clone, Debug)]
pub struct Counts {
    stage: Stage,
    /// As [`Tally::values`](crate::Tally::values).
    sums: Vec<i64>,
}

impl Counts {
    /// With no tally.
    pub fn new(stage: &Stage) -> Self {
        Self {
            stage: stage.clone(),
            sums: vec![0; stage.blocks() * stage.width()],
        }
    }

    /// The stage.
    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    /// Adds the [`values`](crate::Tally::values) of a unit, or of a part of it. Nothing is added
    /// if they do not fit the stage, or a sum would then be larger in size than its block allows.
    pub fn add(&mut self, unit: Unit, values: &[i64]) -> Result<(), Error> {
        let width = self.stage.width();
        let start = match (unit, self.stage.extent(unit)) {
            (Unit::Block(index), Some(_)) if values.len() == width => index,
            (Unit::Slice(_), Some(_)) if values.len() == self.sums.len() => 0,
            _ => return Error::invalid(format!("this is no tally of {unit:?}")),
        };
        let rows = self.sums[start * width..]
            .chunks(width)
            .zip(values.chunks(width));
        for (index, (sums, values)) in (start..).zip(rows) {
            let len = len(&self.stage.block(index));
            let fits = |((&sum, &value), column): ((&i64, &i64), &Column)| {
                sum.saturating_add(value).unsigned_abs() <= len.saturating_mul(column.reach())
            };
            let columns = self.stage.question().columns();
            if !sums.iter().zip(values).zip(columns).all(fits) {
                return Err(self.mismatch(index, "exceed their number"));
            }
        }
        let sums = self.sums[start * width..].iter_mut();
        sums.zip(values).for_each(|(sum, value)| *sum += value);
        Ok(())
    }

    /// Fails if a block that has all its tallies has an impossible count.
    pub fn check(&self, index: usize) -> Result<(), Error> {
        let mut columns = self.stage.question().sums().iter();
        match columns.all(|&column| self.sum(index, column).is_some()) {
            true => Ok(()),
            false => Err(self.mismatch(index, "give an impossible count")),
        }
    }

    /// The figure of a block in one column: a count, or a sum that may be negative. `None` if the
    /// stage lacks the column, or the block fails its [`check`](Self::check) there.
    pub fn sum(&self, index: usize, column: Column) -> Option<i64> {
        let len = len(&self.stage.block(index));
        let at = self.stage.question().sums().binary_search(&column).ok()?;
        column.figure(len, self.sums[index * self.stage.width() + at])
    }

    /// A block with that [`sum`](Self::sum) as its count, unless it is negative.
    pub fn column(&self, index: usize, column: Column) -> Option<Block> {
        let count = self.sum(index, column)?.try_into().ok()?;
        Some(Block::new(self.stage.block(index), count))
    }

    fn mismatch(&self, index: usize, flaw: &str) -> Error {
        let (first, last) = self.stage.block(index).into_inner();
        Error::Failed(format!(
            "the tallies of the n from {first} to {last} {flaw}"
        ))
    }
}
