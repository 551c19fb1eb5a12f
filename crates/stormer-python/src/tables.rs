//! Tables, their plots, and run files.

use std::ops::Bound::{Included, Unbounded};
use std::ops::RangeBounds;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyType;
use stormer::model::Verdict;
use stormer::table::Format;
use stormer::{Kind, Rows, Run};

use crate::error::exception;
use crate::job::{Settings, wait_for, wait_or_leave};
use crate::room::check_room;
use crate::sieve::{Poly, kind};

/// Which table is wanted: the attributes of `_tables.Shape`.
#[derive(FromPyObject)]
pub(crate) struct Shape {
    every: Option<u64>,
    blocks: bool,
    only: String,
    exclude_one: bool,
}

impl Shape {
    pub(crate) fn rows(&self) -> Rows {
        match self.every {
            Some(step) => Rows::Every(step),
            None if self.blocks => Rows::Blocks,
            None => Rows::PowersOfTen,
        }
    }
}

pub(crate) fn format(format: &str) -> PyResult<Format> {
    Ok(match format {
        "text" => Format::Text,
        "csv" => Format::Csv,
        "json" => Format::Json,
        "markdown" => Format::Markdown,
        "latex" => Format::Latex,
        _ => return Err(PyValueError::new_err(format!("no format {format}"))),
    })
}

#[pyclass(frozen, module = "stormer._native")]
pub(crate) struct Table(stormer::Table);

/// The columns of the CSV.
type Row = (u64, u64, f64, Option<f64>, Option<u64>, Option<f64>);

/// About what a row takes on its way to a dictionary.
const ROW_BYTES: u64 = 800;

/// The fields of `Fit`.
type Fit = (f64, f64, f64, f64, f64, f64, usize, &'static str, f64);

#[pymethods]
impl Table {
    /// For `pickle` and `copy`.
    #[new]
    fn new(words: Vec<i64>) -> PyResult<Self> {
        let table = stormer::Table::from_words(&words).map(Self);
        table.ok_or_else(|| PyValueError::new_err("the table is damaged, or of a later version"))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Vec<i64>,)) {
        (py.get_type::<Self>(), (self.0.to_words(),))
    }

    /// The table of a list that now holds these rows.
    fn with_rows(&self, rows: Vec<Row>) -> Self {
        Self(self.0.clone().with_rows(rows))
    }

    fn fit(&self, py: Python) -> Option<Fit> {
        let fit = py.detach(|| self.0.fit())?;
        let verdict = match fit.verdict {
            Verdict::Consistent => "consistent",
            Verdict::OtherLimit => "other limit",
            _ => "other shape",
        };
        Some((
            fit.limit,
            fit.error,
            fit.loose_limit,
            fit.loose_error,
            fit.scatter,
            fit.worst,
            fit.blocks,
            verdict,
            fit.model_error,
        ))
    }

    fn no_prediction(&self, py: Python) -> PyResult<Option<String>> {
        let table = self.0.clone();
        wait_or_leave(py, move || {
            Ok(table.no_prediction().map(|why| why.to_string()))
        })
    }

    fn rows(&self, py: Python) -> PyResult<Vec<Row>> {
        let has_excess = self.0.kind() != Kind::Prime;
        let row = move |r: stormer::table::Row| {
            let (predicted, z) = r.has_prediction().then_some((r.predicted, r.z)).unzip();
            let excess = has_excess.then_some(r.excess);
            (r.n, r.count, r.density, excess, predicted, z)
        };
        let table = self.0.clone();
        let rows: Vec<_> = wait_or_leave(py, move || Ok(table.rows().map(row).collect()))?;
        check_room(rows.len() as u64, ROW_BYTES).map(|()| rows)
    }

    fn text(&self, py: Python, format: &str) -> PyResult<String> {
        let format = self::format(format)?;
        let table = self.0.clone();
        wait_or_leave(py, move || Ok(table.display(format).to_string()))
    }

    fn svg(&self, py: Python, limit: bool) -> PyResult<String> {
        let svg = || match limit {
            true => self.0.limit_svg(),
            false => self.0.svg(),
        };
        py.detach(svg).map_err(exception)
    }
}

#[pyfunction]
pub(crate) fn table(
    py: Python,
    last: u64,
    poly: Poly,
    shape: Shape,
    settings: Py<Settings>,
) -> PyResult<Table> {
    let kind = kind(&shape.only)?;
    wait_for(py, settings, move |options| {
        let table = stormer::Table::count_of(poly.0, 1..=last, kind, shape.rows(), options)?;
        Ok(Table(table.exclude_one(shape.exclude_one)))
    })
}

#[pyclass(frozen, module = "stormer._native")]
pub(crate) struct Status(pub(crate) stormer::Status);

/// The first fields of `_runs.Status`.
type Head = (u64, u64, Option<(u32, u32)>, String, f64, f64, Option<f64>);

/// The n of a run up to `last`, or all.
pub(crate) fn up_to(last: Option<u64>) -> impl RangeBounds<u64> {
    (Unbounded, last.map_or(Unbounded, Included))
}

#[pymethods]
impl Status {
    #[getter]
    fn head(&self) -> Head {
        let (run, (first, last)) = (&self.0, self.0.range().into_inner());
        let shard = run.shard().map(|shard| (shard.index(), shard.count()));
        let (state, spent) = (run.state().to_string(), run.time_spent().as_secs_f64());
        let left = run.time_left().map(|time| time.as_secs_f64());
        (first, last, shard, state, run.share_done(), spent, left)
    }

    #[getter]
    fn missing(&self) -> Vec<(u64, u64)> {
        let gaps = self.0.missing().into_iter();
        gaps.map(|gap| gap.into_inner()).collect()
    }

    #[getter]
    fn without_primes(&self) -> Vec<(u64, u64)> {
        let gaps = self.0.without_primes().into_iter();
        gaps.map(|gap| gap.into_inner()).collect()
    }

    #[getter]
    fn poly(&self) -> String {
        self.0.poly().to_string()
    }

    /// The sentence about damage, if there is any.
    #[getter]
    fn damage(&self) -> Option<String> {
        self.0.damage().map(|note| note.to_string())
    }

    #[getter]
    fn text(&self) -> String {
        self.0.to_string()
    }

    fn table(&self, last: Option<u64>, shape: Shape) -> PyResult<Table> {
        let kind = match self.0.has_gaps() {
            true => Kind::Prime,
            false => kind(&shape.only)?,
        };
        let table = self.0.table_of(up_to(last), kind, shape.rows());
        let table = table.map_err(exception)?;
        Ok(Table(table.exclude_one(shape.exclude_one)))
    }
}

#[pyfunction]
pub(crate) fn status(py: Python, path: PathBuf) -> PyResult<Status> {
    wait_or_leave(py, || stormer::Status::read(path).map(Status))
}

#[pyfunction]
pub(crate) fn run(
    py: Python,
    path: PathBuf,
    first: Option<u64>,
    last: Option<u64>,
    asked: (Option<Poly>, bool, Option<u16>, bool),
    shape: Shape,
    settings: Py<Settings>,
) -> PyResult<Status> {
    let (poly, stats, modulus, gaps) = asked;
    let run = match (first, last) {
        (Some(first), Some(last)) => Run::new(path, first..=last),
        (None, Some(last)) => Run::new(path, ..=last),
        (_, None) => Run::resume(path),
    };
    let mut run = run
        .require_rows(shape.rows())
        .require_kind(kind(&shape.only)?);
    if gaps {
        run = run.gaps();
    }
    if stats {
        run = run.stats(modulus);
    }
    if let Some(poly) = poly {
        run = run.poly(poly.0);
    }
    wait_for(py, settings, move |options| run.work(options).map(Status))
}
