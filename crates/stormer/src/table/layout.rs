//! The columns of a [`Table`].

use std::fmt::Display;

use stormer_count::Block;

use super::figures::Table;
use super::formats::{Cell, Field, Format, Formatted, Sheet, Style, latex_integer};
use super::summary;
use crate::subject::Subject;

impl Table {
    /// The table in a format, for `print!`, `write!` or `to_string`. Its last line is ended too.
    pub fn display(&self, format: Format) -> impl Display {
        Formatted(self, format)
    }

    /// A table of primes has no excess, the fourth of these: their density tends to 0.
    fn shown<T>(&self, all: [T; 6]) -> Vec<T> {
        let mut all = Vec::from(all);
        if self.limit().is_none() {
            all.remove(3);
        }
        all
    }
}

impl Sheet for Table {
    fn fields(&self) -> Vec<Field> {
        let count = match self.start() {
            1 => "count".to_owned(),
            start => format!("count from ${}$", latex_integer(start)),
        };
        self.shown([
            self.rows.field(),
            Field("count", count, Style::Plain),
            Field("density", "density".into(), Style::Plain),
            Field("excess", r"density${}-\ln 2$".into(), Style::Signed(8)),
            Field("predicted", "predicted".into(), Style::Plain),
            Field("z", "$z$".into(), Style::Signed(2)),
        ])
    }

    fn cells(&self) -> impl Iterator<Item = Vec<Cell>> {
        // Only a row that was edited can be so large.
        let integer = |x: u64| x.try_into().map_or(Cell::Real(x as f64), Cell::Integer);
        self.rows().map(move |row| {
            let [n, count, predicted] = [row.n, row.count, row.predicted].map(integer);
            let [density, excess, z] = [row.density, row.excess, row.z].map(Cell::Real);
            let [predicted, z] = match row.has_prediction() {
                true => [predicted, z],
                false => [Cell::Gap; 2],
            };
            self.shown([n, count, density, excess, predicted, z])
        })
    }

    fn title(&self) -> Option<String> {
        let (poly, property) = (self.poly(), self.subject.property());
        (self.subject != Subject::STORMER).then(|| format!("The $n$ for which ${poly}$ {property}"))
    }

    fn subject(&self) -> Option<(String, String)> {
        let (poly, subject) = (self.poly(), self.subject);
        let only = subject.column();
        let members = format!(r#""poly": "{poly}", "only": "{only}""#);
        (subject != Subject::STORMER).then(|| (format!("These are the {subject}."), members))
    }

    fn summary(&self) -> Vec<String> {
        let is_shown = |total: &Block| {
            let (row, edited) = (self.row(total), self.edited.as_ref());
            edited.is_none_or(|rows| rows.iter().any(|it| (it.n, it.count) == (row.n, row.count)))
        };
        let last = self.totals().last().filter(is_shown);
        last.map_or_else(Vec::new, |total| summary::lines(self, &total))
    }
}
