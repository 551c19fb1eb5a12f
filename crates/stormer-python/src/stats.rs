//! Statistics of the factors, and their plot.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use stormer::stats::By;
use stormer::table::Cell;

use crate::error::exception;
use crate::job::{Settings, wait_for, wait_or_leave};
use crate::sieve::{Poly, Span};
use crate::tables::{Shape, Status, format, up_to};

/// Which statistics are wanted: a histogram, a modulus, or else the rows of a table.
#[derive(FromPyObject)]
pub(crate) struct Wanted(Option<String>, Option<u16>, Shape);

impl Wanted {
    fn by(&self) -> PyResult<By> {
        match (self.0.as_deref(), self.1) {
            (Some("omega"), _) => Ok(By::Omega),
            (Some("big_omega" | "big-omega"), _) => Ok(By::BigOmega),
            (Some("largest"), _) => Ok(By::Largest),
            (Some(other), _) => Err(PyValueError::new_err(format!("no histogram {other}"))),
            (None, Some(modulus)) => Ok(By::Residue(modulus)),
            (None, None) => Ok(By::Rows(self.2.rows())),
        }
    }
}

#[pyclass(frozen, module = "stormer._native")]
pub(crate) struct Stats(stormer::stats::Stats);

#[pymethods]
impl Stats {
    fn names(&self) -> Vec<&'static str> {
        self.0.names()
    }

    fn rows(&self, py: Python) -> PyResult<Vec<Vec<Py<PyAny>>>> {
        let stats = self.0.clone();
        let rows: Vec<_> = wait_or_leave(py, move || Ok(stats.rows().collect()))?;
        let object = |cell| match cell {
            Cell::Integer(value) => value.into_py_any(py),
            Cell::Real(value) => value.into_py_any(py),
            _ => Ok(py.None()),
        };
        let row = |cells: Vec<Cell>| cells.into_iter().map(object).collect();
        rows.into_iter().map(row).collect()
    }

    fn no_prediction(&self, py: Python) -> PyResult<Option<String>> {
        let stats = self.0.clone();
        wait_or_leave(py, move || {
            Ok(stats.no_prediction().map(|why| why.to_string()))
        })
    }

    fn text(&self, py: Python, form: &str) -> PyResult<String> {
        let (stats, format) = (self.0.clone(), format(form)?);
        wait_or_leave(py, move || Ok(stats.display(format).to_string()))
    }

    fn svg(&self, py: Python) -> PyResult<String> {
        py.detach(|| self.0.largest_svg()).map_err(exception)
    }
}

#[pyfunction]
pub(crate) fn stats(
    py: Python,
    span: Span,
    wanted: Wanted,
    settings: Py<Settings>,
) -> PyResult<Stats> {
    let (Poly(poly), first, last) = span;
    let by = wanted.by()?;
    wait_for(py, settings, move |options| {
        stormer::stats::Stats::count(poly, first..=last, by, options).map(Stats)
    })
}

#[pyfunction]
pub(crate) fn saved_stats(saved: &Status, last: Option<u64>, wanted: Wanted) -> PyResult<Stats> {
    let stats = saved.0.stats(up_to(last), wanted.by()?);
    stats.map(Stats).map_err(exception)
}
