//! Counts and factors.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use stormer::{Chunk, Kind, Quadratic};

use crate::error::exception;
use crate::job::{Settings, wait_for};
use crate::stream::{Stream, Whole, batch};

/// A polynomial that has passed its checks.
#[pyclass(frozen, from_py_object, module = "stormer._native")]
#[derive(Clone, Copy)]
pub(crate) struct Poly(pub(crate) Quadratic);

/// A polynomial, and the first and the last n.
pub(crate) type Span = (Poly, u64, u64);

#[derive(FromPyObject)]
enum Written {
    Text(String),
    Coefficients(i128, i128, i128),
}

#[pymethods]
impl Poly {
    #[new]
    fn new(written: Written) -> PyResult<Self> {
        let poly = match written {
            Written::Text(text) => text.parse(),
            Written::Coefficients(a, b, c) => Quadratic::new(a, b, c),
        };
        poly.map(Self)
            .map_err(|error| PyValueError::new_err(error.to_string()))
    }

    #[getter]
    fn least(&self) -> u64 {
        self.0.least()
    }

    #[getter]
    fn limit(&self) -> u64 {
        self.0.limit()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

#[pyfunction]
pub(crate) fn count(py: Python, span: Span, only: &str, settings: Py<Settings>) -> PyResult<u64> {
    let (Poly(poly), first, last) = span;
    let kind = kind(only)?;
    wait_for(py, settings, move |options| {
        stormer::count_of(poly, first..=last, kind, options)
    })
}

/// The n that `only` names.
pub(crate) fn kind(only: &str) -> PyResult<Kind> {
    match only {
        "stormer" | "primitive" => Ok(Kind::Stormer),
        "reducible" => Ok(Kind::Reducible),
        "prime" => Ok(Kind::Prime),
        _ => Err(PyValueError::new_err(format!("no kind {only}"))),
    }
}

#[pyfunction]
pub(crate) fn factor(py: Python, poly: Poly, n: u64) -> PyResult<Vec<Whole>> {
    let found = py
        .detach(|| stormer::factor_of(poly.0, n))
        .map_err(exception)?;
    Ok(found.primes.into_iter().map(Whole).collect())
}

#[pyfunction]
pub(crate) fn is_primitive(py: Python, poly: Poly, n: u64) -> PyResult<bool> {
    let found = py.detach(|| stormer::factor_of(poly.0, n));
    Ok(found.map_err(exception)?.is_stormer)
}

#[pyfunction]
pub(crate) fn factors(span: Span, settings: Py<Settings>) -> PyResult<Stream> {
    let (Poly(poly), first, last) = span;
    Stream::of_batches(settings, move |options, outlet| {
        for chunk in stormer::map_chunks_of(poly, first..=last, options, Chunk::clone)? {
            let chunk = chunk?;
            let lines = chunk.range().enumerate().map(move |(index, n)| {
                let [start, end] = [index, index + 1].map(|at| chunk.offsets()[at] as usize);
                let primes = chunk.primes()[start..end].iter().copied().map(Whole);
                (n, primes.collect::<Vec<_>>())
            });
            if outlet.send(batch(lines)).is_err() {
                break;
            }
        }
        Ok(())
    })
}

/// A number as the command line's messages write it.
#[pyfunction]
pub(crate) fn format_number(n: u128) -> String {
    stormer::text::format_number(n)
}
