//! From the tallies of a stage's units to the counts of its blocks.

use crate::plan::grid::len;
use crate::{Column, Error, Stage, Unit};

/// The count of a range: of its Størmer numbers, unless another [`Column`] was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// The first n.
    pub first: u64,
    /// The last n.
    pub last: u64,
    /// How many n from `first` to `last` are counted.
    pub count: u64,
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

    /// Adds the [`values`](crate::Tally::values) of a unit, or of a part of it.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if they do not fit the stage, and [`Error::Failed`] if a sum would then
    /// be larger in size than its block allows. Nothing is added then.
    pub fn add(&mut self, unit: Unit, values: &[i64]) -> Result<(), Error> {
        let width = self.stage.width();
        let start = match (unit, self.stage.extent(unit)) {
            (Unit::Block(index), Some(_)) if values.len() == width => index,
            (Unit::Slice(_), Some(_)) if values.len() == self.sums.len() => 0,
            _ => return Err(Error::Invalid(format!("this is no tally of {unit:?}"))),
        };
        let rows = self.sums[start * width..]
            .chunks(width)
            .zip(values.chunks(width));
        for (index, (sums, values)) in (start..).zip(rows) {
            let len = len(&self.stage.block(index));
            let fits = |((&sum, &value), column): ((&i64, &i64), &Column)| {
                sum.saturating_add(value).unsigned_abs() <= len.saturating_mul(column.reach())
            };
            if !sums
                .iter()
                .zip(values)
                .zip(self.stage.question().columns())
                .all(fits)
            {
                return Err(self.mismatch(index, "exceed their number"));
            }
        }
        let sums = self.sums[start * width..].iter_mut();
        sums.zip(values).for_each(|(sum, value)| *sum += value);
        Ok(())
    }

    /// Checks a block that has all its tallies.
    ///
    /// # Errors
    ///
    /// [`Error::Failed`] if one of its counts is impossible.
    pub fn check(&self, index: usize) -> Result<(), Error> {
        let mut columns = self.stage.question().sums().iter();
        match columns.all(|&column| self.sum(index, column).is_some()) {
            true => Ok(()),
            false => Err(self.mismatch(index, "give an impossible count")),
        }
    }

    /// The figure of a block in one column: a count, or a sum that may be negative. `None` if the
    /// stage lacks the column, or the block fails its [`check`](Self::check) there.
    ///
    /// # Panics
    ///
    /// If the stage has no such block.
    pub fn sum(&self, index: usize, column: Column) -> Option<i64> {
        let len = len(&self.stage.block(index));
        let at = self.stage.question().sums().binary_search(&column).ok()?;
        column.figure(len, self.sums[index * self.stage.width() + at])
    }

    /// A block with that [`sum`](Self::sum) as its count, unless it is negative.
    ///
    /// # Panics
    ///
    /// If the stage has no such block.
    pub fn column(&self, index: usize, column: Column) -> Option<Block> {
        let (first, last) = self.stage.block(index).into_inner();
        let count = self.sum(index, column)?.try_into().ok()?;
        Some(Block { first, last, count })
    }

    fn mismatch(&self, index: usize, flaw: &str) -> Error {
        let (first, last) = self.stage.block(index).into_inner();
        Error::Failed(format!(
            "the tallies of the n from {first} to {last} {flaw}"
        ))
    }
}
