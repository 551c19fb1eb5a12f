//! The rows of [`Stats`]: the exact figures, and then the predictions.

use std::fmt::Display;
use std::ops::RangeInclusive;

use itertools::chain;
use stormer_count::Column;
use stormer_integer::Quadratic;
use stormer_model::{Model, NoPrediction};

use super::sums::{By, Stats};
use crate::table::Rows;
use crate::table::formats::{Cell, Field, Format, Formatted, Sheet, Style, latex_integer};
use crate::text::format_ranges;

/// The names of the columns of [`By::Rows`] after n, and their headings in LaTeX.
const SUMS: [(&str, &str); 8] = [
    ("stormer", r"St{\o}rmer"),
    ("primes", "primes"),
    ("squarefree", "squarefree"),
    ("moebius", r"$\sum\mu$"),
    ("liouville", r"$\sum\lambda$"),
    ("omega", r"$\sum\omega$"),
    ("big_omega", r"$\sum\Omega$"),
    ("predicted_squarefree", "predicted squarefree"),
];

/// The same for [`By::Residue`].
const CLASSES: [(&str, &str); 6] = [
    ("residue", "residue"),
    SUMS[0],
    SUMS[1],
    ("density", "density"),
    ("predicted_density", "predicted density"),
    ("predicted_primes", "predicted primes"),
];

impl Stats {
    /// The names of the columns, as in CSV.
    pub fn names(&self) -> Vec<&'static str> {
        self.fields().iter().map(|field| field.0).collect()
    }

    /// The rows in order, each with a cell for each name. A histogram has no row for an empty bin.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        let bins = self.totals().filter(|total| total.1 > 0);
        let row = |(column, count)| vec![Cell::Integer(bin(column).into()), Cell::Integer(count)];
        let rows: Box<dyn Iterator<Item = Vec<Cell>>> = match (self.range(), self.by) {
            (None, _) => Box::new(std::iter::empty()),
            (Some(range), By::Rows(rows)) => Box::new(self.running(rows, range)),
            (Some(range), By::Residue(m)) => Box::new(self.classes(m, range).0.into_iter()),
            _ => Box::new(bins.map(row)),
        };
        rows
    }

    /// The statistics in a format, as for [`Table::display`](crate::Table::display).
    pub fn display(&self, format: Format) -> impl Display {
        Formatted(self, format)
    }

    /// Why a cell is a [`Cell::Gap`], if the model has left one.
    pub fn no_prediction(&self) -> Option<NoPrediction> {
        match self.by {
            By::Residue(modulus) => self.classes(modulus, self.range()?).1,
            _ => None,
        }
    }

    fn running(&self, rows: Rows, range: RangeInclusive<u64>) -> impl Iterator<Item = Vec<Cell>> {
        let (model, mut totals) = (Model::squarefree(self.poly), vec![0; self.sums.len()]);
        let blocks = self.blocks.iter().enumerate();
        blocks.filter_map(move |(index, block)| {
            for (total, sums) in totals.iter_mut().zip(&self.sums) {
                *total += sums[index];
            }
            let n = *block.end();
            (n == *range.end() || rows.contains(n)).then(|| {
                let predicted = model.predicted_count(*range.start()..=n).round() as i64;
                let figures = [&[n as i64], &totals[..], &[predicted]].concat();
                figures.into_iter().map(Cell::Integer).collect()
            })
        })
    }

    /// A row for each residue, and the reason for a gap. The columns may be those of a multiple of
    /// `modulus`.
    fn classes(
        &self,
        modulus: u16,
        range: RangeInclusive<u64>,
    ) -> (Vec<Vec<Cell>>, Option<NoPrediction>) {
        let mut counts = vec![[0; 2]; modulus.into()];
        for (column, total) in self.totals() {
            if let Column::PrimitiveIn(_, residue) | Column::PrimeIn(_, residue) = column {
                let is_prime = matches!(column, Column::PrimeIn(..));
                counts[usize::from(residue % modulus)][usize::from(is_prime)] += total;
            }
        }
        let modulus = u64::from(modulus);
        let models = [Model::primitive(self.poly), Model::prime(self.poly)];
        let models = models.map(|model| model?.by_residue(modulus));
        let count = |model: &Model| match model.predict(range.clone()) {
            // No σ is shown, and a class without primes is rightly predicted to have none.
            Ok(_) | Err(NoPrediction::NoSpread) => Ok(model.predicted_count(range.clone())),
            Err(why) => Err(why),
        };
        let mut reason = None;
        let mut predict = |of: usize, residue: u64| {
            let classes = models[of].as_ref().map_err(Clone::clone);
            let outcome = classes.and_then(|classes| count(&classes[residue as usize]));
            outcome.map_err(|why| reason.get_or_insert(why)).ok()
        };
        let mut rows = Vec::new();
        for (residue, [primitive, primes]) in (0..).zip(counts) {
            let up_to = |n: u64| (n + modulus - residue) / modulus;
            let members = (up_to(*range.end()) - up_to(range.start() - 1)) as f64;
            let density = |count: Option<f64>| {
                let count = count.filter(|_| members > 0.0);
                count.map_or(Cell::Gap, |count| Cell::Real(count / members))
            };
            rows.push(vec![
                Cell::Integer(residue as i64),
                Cell::Integer(primitive),
                Cell::Integer(primes),
                density(Some(primitive as f64)),
                density(predict(0, residue)),
                predict(1, residue).map_or(Cell::Gap, |count| Cell::Integer(count.round() as i64)),
            ]);
        }
        (rows, reason)
    }
}

/// The value that a bin of a histogram counts.
pub(crate) fn bin(column: Column) -> u8 {
    match column {
        Column::WithOmega(bin) | Column::WithBigOmega(bin) | Column::WithLargestBits(bin) => bin,
        _ => unreachable!("a histogram has only bins"),
    }
}

impl Sheet for Stats {
    fn fields(&self) -> Vec<Field> {
        let field = |(name, latex): (_, &str)| Field(name, latex.to_owned(), Style::Plain);
        let value = match self.by {
            By::Rows(rows) => return chain([rows.field()], SUMS.map(field)).collect(),
            By::Residue(_) => return CLASSES.map(field).into(),
            By::Omega => r"$\omega$",
            By::BigOmega => r"$\Omega$",
            By::Largest => "bits of the largest prime",
        };
        [("value", value), ("count", "count")].map(field).into()
    }

    fn cells(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.rows()
    }

    fn title(&self) -> Option<String> {
        let (first, last) = self.range()?.into_inner();
        let [first, last] = [first, last].map(latex_integer);
        let classes = match self.by {
            By::Residue(modulus) => format!(r", by $n \bmod {modulus}$"),
            _ => String::new(),
        };
        Some(format!(
            r"The values of ${}$ for ${first} \le n \le {last}${classes}",
            self.poly
        ))
    }

    fn subject(&self) -> Option<(String, String)> {
        let poly = Some(self.poly).filter(|&poly| poly != Quadratic::STORMER)?;
        let caption = format!("These are the values of {poly}.");
        Some((caption, format!(r#""poly": "{poly}""#)))
    }

    fn summary(&self) -> Vec<String> {
        let line = |reason| format!("Where a row has no prediction, {reason}.");
        let range = self.range().filter(|_| !matches!(self.by, By::Rows(_)));
        let range = range.map(|range| format!("These count n = {}.", format_ranges(&[range])));
        chain(range, self.no_prediction().map(line)).collect()
    }
}
