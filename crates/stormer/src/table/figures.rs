//! The table itself: blocks, and the figures of each row.
//!
//! A row describes everything from the first block's start to the row's n, so every row falls on
//! the end of a block.

use std::f64::consts::LN_2;
use std::ops::RangeBounds;
use std::sync::OnceLock;

use stormer_count::{Block, COUNT_LIMIT};
use stormer_integer::Quadratic;
use stormer_model::{Fit, Model, NoPrediction, Sample, fit_limit};
use stormer_sieve::factor::Kind;

use super::rows::Rows;
use super::samples::{on_grid, running_totals, standard_step};
use crate::count::count_blocks;
use crate::error::Result;
use crate::options::Options;
use crate::range::Ends;
use crate::subject::Subject;

/// Blocks may be this many times shorter than the standard ones, to meet the rows of a table.
const FINEST_SPLIT: u64 = 100;

/// Counts and densities beside the model's prediction, from [`Table::count`] or from a run's
/// [`Status::table`](crate::Status::table).
///
/// It displays as aligned text, and [`display`](Self::display) has the other formats.
#[derive(Clone, Debug, derive_more::Display)]
#[display("{}", self.display(super::Format::Text))]
pub struct Table {
    pub(crate) blocks: Vec<Block>,
    pub(crate) subject: Subject,
    pub(super) rows: Rows,
    /// 1 if n = 1 is in the counts and is to be left out.
    pub(super) dropped: u64,
    /// The rows to show, if they are not those of the blocks.
    pub(super) edited: Option<Vec<Row>>,
    /// Made when it is first needed, since that takes a moment.
    model: OnceLock<Result<Model, NoPrediction>>,
}

/// The figures for the range from a table's start to `n`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The last n of the range.
    pub n: u64,
    /// The n in it that are counted: by default, the Størmer numbers.
    pub count: u64,
    /// Their share of it.
    pub density: f64,
    /// The density minus its conjectured limit: ln 2, or 0 for primes.
    pub excess: f64,
    /// The count that the model expects, rounded, or 0 if there is no prediction.
    pub predicted: u64,
    /// The count minus the prediction, in binomial standard deviations, or NaN if there is none.
    pub z: f64,
}

impl Row {
    /// Whether `predicted` and `z` mean anything. For the Størmer numbers they always do.
    /// [`Table::no_prediction`] says why not.
    pub fn has_prediction(&self) -> bool {
        !self.z.is_nan()
    }
}

impl Table {
    /// Counts the Størmer numbers of `range` in memory.
    ///
    /// # Errors
    /// If the range is empty or passes [`COUNT_LIMIT`], or the rows are too many.
    pub fn count(range: impl RangeBounds<u64>, rows: Rows, options: &Options) -> Result<Self> {
        Self::count_of(Quadratic::STORMER, range, Kind::Stormer, rows, options)
    }

    /// The same for any polynomial, and for its primes too, as in [`count_of`](crate::count_of).
    ///
    /// # Errors
    /// Also for [`Kind::Reducible`].
    pub fn count_of(
        poly: Quadratic,
        range: impl RangeBounds<u64>,
        kind: Kind,
        rows: Rows,
        options: &Options,
    ) -> Result<Self> {
        let subject = Subject::of_table(poly, kind)?;
        let ends = Ends::of(range).without_zero(poly)?;
        let (range, backend) = (ends.filled_within(COUNT_LIMIT)?, options.backend()?);
        rows.check_number(&range)?;
        let standard = standard_step(*range.end());
        let step = match rows {
            Rows::Every(step) if step < *range.end() && !step.is_multiple_of(standard) => {
                Some(block_step(step, standard))
            }
            _ => None,
        };
        let blocks = count_blocks(subject, range, step, &*backend, options)?;
        Ok(Self::new(subject, blocks, rows))
    }

    /// Each of the `rows` must end one of the `blocks`.
    pub(crate) fn new(subject: Subject, blocks: Vec<Block>, rows: Rows) -> Self {
        Self {
            blocks,
            subject,
            rows,
            dropped: 0,
            edited: None,
            model: OnceLock::new(),
        }
    }

    /// Whether the rows leave out n = 1, which is a Størmer number by convention only. If it was
    /// counted, that takes one from the count and one from the prediction, so z stays.
    #[must_use]
    pub fn exclude_one(mut self, exclude: bool) -> Self {
        self.dropped = u64::from(exclude && self.start() == 1 && self.subject.counts_one());
        self
    }

    /// The polynomial whose values are counted.
    pub fn poly(&self) -> Quadratic {
        self.subject.poly
    }

    /// Which n are counted.
    pub fn kind(&self) -> Kind {
        self.subject.kind
    }

    /// The rows in order, made one at a time. A run with no final block has none.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        let counted = self.edited.is_none().then(|| self.totals());
        let counted = counted.into_iter().flatten().map(|total| self.row(&total));
        counted.chain(self.edited.iter().flatten().copied())
    }

    /// Why the last row that lacks a prediction has none, if there is such a row.
    pub fn no_prediction(&self) -> Option<NoPrediction> {
        let totals = self.totals().filter(|_| self.subject != Subject::STORMER);
        totals.filter_map(|total| self.sample(&total).err()).last()
    }

    /// The limit of the density as these counts estimate it, if there are enough of them that the
    /// model predicts. A table of primes has none.
    pub fn fit(&self) -> Option<Fit> {
        let samples = (!self.subject.is_prime()).then(|| self.grid_samples())?;
        fit_limit(&samples).expect("blocks do not overlap")
    }

    /// The conjectured limit of the density, unless it is 0.
    pub(crate) fn limit(&self) -> Option<f64> {
        (!self.subject.is_prime()).then_some(LN_2)
    }

    pub(crate) fn model(&self) -> Result<&Model, NoPrediction> {
        let model = self.model.get_or_init(|| self.subject.model());
        model.as_ref().map_err(Clone::clone)
    }

    /// A count beside what the model expects of it.
    pub(crate) fn sample(&self, block: &Block) -> Result<Sample, NoPrediction> {
        let expected = self.model()?.predict(block.first..=block.last)?;
        let sample = expected.sample(block.count);
        Ok(sample.expect("a block holds its count"))
    }

    /// The blocks of the standard grid that the model predicts.
    pub(crate) fn grid_samples(&self) -> Vec<Sample> {
        let blocks = on_grid(&self.blocks);
        blocks.iter().filter_map(|b| self.sample(b).ok()).collect()
    }

    /// The first n that is counted.
    pub(super) fn start(&self) -> u64 {
        self.blocks.first().map_or(1, |block| block.first)
    }

    /// The count of each row, with n = 1 in it.
    pub(crate) fn totals(&self) -> impl Iterator<Item = Block> {
        let end = self.blocks.last().map(|block| block.last);
        running_totals(&self.blocks, move |n| {
            Some(n) == end || self.rows.contains(n)
        })
    }

    pub(super) fn row(&self, total: &Block) -> Row {
        let count = total.count.saturating_sub(self.dropped);
        let (density, sample) = (
            count as f64 / total.length() as f64,
            self.sample(total).ok(),
        );
        Row {
            n: total.last,
            count,
            density,
            excess: density - self.limit().unwrap_or(0.0),
            predicted: sample.map_or(0, |sample| self.predicted(&sample).round() as u64),
            z: sample.map_or(f64::NAN, |sample| sample.z()),
        }
    }

    pub(super) fn predicted(&self, total: &Sample) -> f64 {
        (total.predicted() - self.dropped as f64).max(0.0)
    }
}

/// A divisor of `row_step` near the `standard` length of a block, if there is one, so that a table
/// with few rows still has enough blocks to fit the limit.
fn block_step(row_step: u64, standard: u64) -> u64 {
    let fewest = row_step.div_ceil(standard);
    let parts = (fewest..=fewest * FINEST_SPLIT).find(|&parts| row_step.is_multiple_of(parts));
    row_step / parts.unwrap_or(1)
}
