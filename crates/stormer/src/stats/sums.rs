//! Which columns some statistics need, and their sums in each block.

use std::ops::{RangeBounds, RangeInclusive};

use stormer_count::{Column, Counts, MODULUS_LIMIT, Plan, Question};
use stormer_integer::Quadratic;

use crate::count::{block_ranges, count_plan};
use crate::error::{Argument, Result};
use crate::options::Options;
use crate::range::Ends;
use crate::table::{Format, Rows};

/// What the rows of [`Stats`] stand for. The value of n is |f(n)|.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum By {
    /// The range from its start to each of some n, with its Størmer numbers, primes and squarefree
    /// values, and the sums of μ, λ, ω and Ω of its values.
    Rows(Rows),
    /// ω, the number of distinct primes of a value.
    Omega,
    /// Ω, the number of its primes with their repeats.
    BigOmega,
    /// The length in bits of its largest prime. A value of 1 has one.
    Largest,
    /// The residue of n by this modulus, from 1 to [`MODULUS_LIMIT`], with the Størmer numbers and
    /// the primes of that class.
    Residue(u16),
}

impl By {
    /// The columns that give the rows, in their order.
    pub(crate) fn columns(self) -> Result<Vec<Column>> {
        let modulus = match self {
            Self::Residue(modulus) => Some(check_modulus(modulus)?),
            _ => None,
        };
        let has_bins = !matches!(self, Self::Rows(_));
        let all = Question::statistics(Quadratic::STORMER, has_bins, modulus);
        let is_wanted = |column: &Column| match column {
            Column::WithOmega(_) => self == Self::Omega,
            Column::WithBigOmega(_) => self == Self::BigOmega,
            Column::WithLargestBits(_) => self == Self::Largest,
            Column::PrimitiveIn(..) | Column::PrimeIn(..) => modulus.is_some(),
            _ => !has_bins,
        };
        Ok(all.columns().iter().copied().filter(is_wanted).collect())
    }
}

pub(crate) fn check_modulus(modulus: u16) -> Result<u16> {
    match modulus {
        1..=MODULUS_LIMIT => Ok(modulus),
        _ => Err(Argument::Stats.refuse(format!(
            "a modulus must be from 1 to {MODULUS_LIMIT}, not {modulus}"
        ))),
    }
}

/// Statistics of the values of a polynomial over a range, from [`Stats::count`] or from a run's
/// [`Status::stats`](crate::Status::stats).
///
/// It displays as aligned text, and [`display`](Self::display) has the other formats.
#[derive(Clone, Debug, derive_more::Display)]
#[display("{}", self.display(Format::Text))]
pub struct Stats {
    pub(crate) poly: Quadratic,
    pub(crate) by: By,
    pub(crate) columns: Vec<Column>,
    /// The n of each block. They follow each other.
    pub(crate) blocks: Vec<RangeInclusive<u64>>,
    /// For each column, its sum in each block.
    pub(crate) sums: Vec<Vec<i64>>,
}

impl Stats {
    /// Sieves `range` in memory. For hours of work, use a [`Run`](crate::Run) with
    /// [`stats`](crate::Run::stats).
    ///
    /// # Errors
    /// If the range is empty or passes the limits of [`count_of`](crate::count_of), the rows are
    /// too many, or the modulus is too large.
    pub fn count(
        poly: Quadratic,
        range: impl RangeBounds<u64>,
        by: By,
        options: &Options,
    ) -> Result<Self> {
        let ends = Ends::of(range).without_zero(poly)?;
        let (range, columns) = (ends.filled_within(poly.limit())?, by.columns()?);
        let step = match by {
            By::Rows(rows @ Rows::Every(step)) => rows.check_number(&range).map(|()| Some(step))?,
            _ => None,
        };
        let question = Question::with_columns(poly, columns.iter().copied());
        let backend = options.backend()?;
        let plan = Plan::new(&question, range, step, options.cut, Some(&*backend))?;
        let counts = count_plan(&plan, &*backend, options)?;
        let sums = |&column| {
            let sum = |counts: &Counts, i| counts.sum(i, column).expect("the plan has the column");
            let of_stage = |c| (0..Counts::stage(c).blocks()).map(move |i| sum(c, i));
            counts.iter().flat_map(of_stage).collect()
        };
        Ok(Self {
            poly,
            by,
            blocks: block_ranges(plan.stages()).collect(),
            sums: columns.iter().map(sums).collect(),
            columns,
        })
    }

    /// The polynomial.
    pub fn poly(&self) -> Quadratic {
        self.poly
    }

    /// The n that are counted. A run with no final block has none.
    pub fn range(&self) -> Option<RangeInclusive<u64>> {
        Some(*self.blocks.first()?.start()..=*self.blocks.last()?.end())
    }

    /// Each column, with its sum over the whole range.
    pub(super) fn totals(&self) -> impl Iterator<Item = (Column, i64)> {
        let totals = self.sums.iter().map(|sums| sums.iter().sum());
        self.columns.iter().copied().zip(totals)
    }
}
