//! What a count asks: a polynomial, and the columns of its tallies.
//!
//! Only this module and `column` know what a column means. To the rest, it is a sum for each block, or a summary.

use crate::{Column, Error, MODULUS_LIMIT};
use std::sync::Arc;
use stormer_integer::Quadratic;
use stormer_sieve::{Layout, Tally};

/// A polynomial, and what is counted of its values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    poly: Quadratic,
    columns: Arc<[Column]>,
    /// The least row of the statistics that holds them.
    layout: Layout,
}

impl Question {
    /// The primitive n and the primes, which one sieve gives together.
    pub fn new(poly: Quadratic) -> Self {
        Self::with_columns(poly, [Column::Primitive, Column::Prime])
    }

    /// These columns, and [`Column::Primitive`], which every sieve of a count gives. With
    /// [`Column::Gaps`] it is [`gaps`](Self::gaps), whatever the others.
    pub fn with_columns(poly: Quadratic, columns: impl IntoIterator<Item = Column>) -> Self {
        let mut columns: Vec<_> = columns.into_iter().chain([Column::Primitive]).collect();
        columns.sort_unstable();
        columns.dedup();
        if columns.contains(&Column::Gaps) {
            columns = vec![Column::Prime, Column::Gaps];
        }
        let needs = || columns.iter().map(|column| column.layout());
        let layout = Layout {
            histograms: needs().any(|need| need.histograms),
            modulus: needs().fold(0, |modulus, need| need.modulus.max(modulus)),
        };
        let columns = columns.into();
        Self {
            poly,
            columns,
            layout,
        }
    }

    /// The primes and their gaps. They come from a list, so their stages have no cut.
    pub fn gaps(poly: Quadratic) -> Self {
        Self::with_columns(poly, [Column::Gaps])
    }

    /// Whether it is that question.
    pub fn has_gaps(&self) -> bool {
        self.position(Column::Gaps).is_some()
    }

    /// The columns that are sums, as a tally's values hold them.
    pub fn sums(&self) -> &[Column] {
        self.columns
            .strip_suffix(&[Column::Gaps])
            .unwrap_or(&self.columns)
    }

    /// The seven columns that take no number, perhaps with every bin of the `histograms`, and with
    /// every class of a `modulus`. A plan refuses one above [`MODULUS_LIMIT`], and 0 has no classes.
    pub fn statistics(poly: Quadratic, histograms: bool, modulus: Option<u16>) -> Self {
        let bins = std::iter::zip(Column::HISTOGRAMS, Layout::BINS).filter(|_| histograms);
        let bins = bins.flat_map(|(bin, bins)| (0..bins as u8).map(bin));
        let m = modulus.unwrap_or(0);
        let classes = (0..m).flat_map(|r| [Column::PrimitiveIn(m, r), Column::PrimeIn(m, r)]);
        let sums = Column::SUMS.into_iter().map(|(column, ..)| column);
        Self::with_columns(poly, sums.chain(bins).chain(classes))
    }

    /// Whether it asks for more than the primitive n and the primes. That takes other sieves, on a
    /// coarser grid.
    pub fn is_statistics(&self) -> bool {
        self.columns.iter().any(|column| column.needs_profile())
    }

    /// The modulus of its classes, if it has any.
    pub fn modulus(&self) -> Option<u16> {
        Some(self.layout.modulus).filter(|&modulus| modulus > 0)
    }

    pub(crate) fn layout(&self) -> Layout {
        self.layout
    }

    /// Refuses a column with a number out of range, and classes of two moduli.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let is_unplaced = |column: &&Column| column.place(self.layout).is_none();
        match self.sums().iter().find(is_unplaced) {
            Some(column) => Err(Error::Invalid(format!(
                "cannot count {column}: a bin must be one that a value can have, and all classes \
                 need one modulus, at most {MODULUS_LIMIT}"
            ))),
            None => Ok(()),
        }
    }

    /// The Størmer numbers alone.
    pub fn stormer() -> Self {
        Self::with_columns(Quadratic::STORMER, [])
    }

    /// The polynomial.
    pub fn poly(&self) -> Quadratic {
        self.poly
    }

    /// The columns, ascending.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Where a column stands among them.
    pub fn position(&self, column: Column) -> Option<usize> {
        self.columns.binary_search(&column).ok()
    }

    /// The values of the tallies of a count's sieves, block after block.
    pub fn values(&self, tallies: &[Tally]) -> Vec<i64> {
        let both = tallies.iter().map(|tally| [tally.reducible, tally.primes]);
        both.flat_map(|values| values.into_iter().take(self.columns.len()))
            .collect()
    }

    /// The same from the rows of the statistics. They give way to the values, which are fewer.
    pub(crate) fn pick(&self, mut rows: Vec<i64>) -> Vec<i64> {
        let place = |column: &Column| column.place(self.layout);
        let places: Vec<_> = self.columns.iter().flat_map(place).collect();
        let width = self.layout.width();
        let (blocks, mut row) = (rows.len() / width, Vec::new());
        for block in 0..blocks {
            row.clear();
            row.extend(places.iter().map(|place| rows[block * width + place]));
            rows[block * row.len()..][..row.len()].copy_from_slice(&row);
        }
        rows.truncate(blocks * places.len());
        rows
    }
}
