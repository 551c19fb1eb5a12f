//! The n whose values are prime, their gaps, and their constant.

use std::io;

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use stormer::Kind;

use crate::error::exception;
use crate::job::{Settings, wait_for, wait_or_leave};
use crate::room::check_room;
use crate::sieve::{Poly, Span};
use crate::stream::{Stream, batch};
use crate::tables::{Status, format, up_to};

#[pyfunction]
pub(crate) fn primes(span: Span, settings: Py<Settings>) -> PyResult<Stream> {
    let (Poly(poly), first, last) = span;
    Stream::of_batches(settings, move |options, outlet| {
        for verdicts in stormer::verdicts_of(poly, first..=last, Kind::Prime, options)? {
            let members = Vec::from_iter(verdicts?.members());
            if outlet.send(batch(members.into_iter())).is_err() {
                break;
            }
        }
        Ok(())
    })
}

#[pyfunction]
pub(crate) fn prime_array(
    py: Python<'_>,
    span: Span,
    settings: Py<Settings>,
) -> PyResult<Bound<'_, PyArray1<i64>>> {
    let (Poly(poly), first, last) = span;
    // The model tells only whether a long result would fit.
    if last.saturating_sub(first) >> 26 > 0 {
        let model = wait_or_leave(py, move || Ok(stormer::model::Model::prime(poly)))?;
        let count = model.map_or(0.0, |model| model.predicted_count(first..=last));
        check_room(count as u64, 8)?;
    }
    let all = wait_for(py, settings, move |options| {
        let mut all = Vec::new();
        for verdicts in stormer::verdicts_of(poly, first..=last, Kind::Prime, options)? {
            let verdicts = verdicts?;
            all.try_reserve(verdicts.count(verdicts.range()) as usize)
                .map_err(io::Error::from)?;
            verdicts.members().for_each(|n| all.push(n as i64));
        }
        all.shrink_to_fit();
        Ok(all)
    })?;
    Ok(all.into_pyarray(py))
}

#[pyclass(frozen, module = "stormer._native")]
pub(crate) struct Gaps(stormer::Gaps);

#[pymethods]
impl Gaps {
    fn names(&self) -> [&'static str; 4] {
        ["gap", "count", "first", "record"]
    }

    fn rows(&self) -> Vec<(u64, u64, u64, bool)> {
        let rows = self.0.rows().into_iter();
        rows.map(|row| (row.gap, row.count, row.first, row.record))
            .collect()
    }

    fn text(&self, form: &str) -> PyResult<String> {
        Ok(self.0.display(format(form)?).to_string())
    }
}

#[pyfunction]
pub(crate) fn gaps(py: Python, span: Span, settings: Py<Settings>) -> PyResult<Gaps> {
    let (Poly(poly), first, last) = span;
    wait_for(py, settings, move |options| {
        stormer::gaps_of(poly, first..=last, options).map(Gaps)
    })
}

#[pyfunction]
pub(crate) fn saved_gaps(saved: &Status, last: Option<u64>) -> PyResult<Gaps> {
    saved.0.gaps(up_to(last)).map(Gaps).map_err(exception)
}

#[pyfunction]
pub(crate) fn hardy_littlewood(py: Python, poly: Poly) -> PyResult<f64> {
    let constant = wait_or_leave(py, move || Ok(stormer::model::hardy_littlewood(poly.0)))?;
    constant.map_err(|why| PyValueError::new_err(why.to_string()))
}
