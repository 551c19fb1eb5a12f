//! A Python iterator over what a job yields in batches.

use std::mem::take;
use std::ops::ControlFlow;
use std::sync::mpsc::SyncSender;
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};
use stormer::Options;
use stormer_integer::lock;

use crate::job::{Job, Settings, check_process};
use crate::room::Gauge;

/// A batch is handed over once it has so many items, or one comes so long after the last batch.
const BATCH: usize = 4096;
const PATIENCE: Duration = Duration::from_millis(100);

/// How long a thread sleeps before it asks again for its turn.
const NAP: Duration = Duration::from_millis(1);

/// Gives its items one by one. They become Python's objects only then.
pub(crate) type Batch = Box<dyn FnMut(Python) -> Option<PyResult<Py<PyAny>>> + Send + Sync>;

pub(crate) fn batch<I>(mut items: I) -> Batch
where
    I: Iterator<Item: for<'py> IntoPyObject<'py>> + Send + Sync + 'static,
{
    Box::new(move |py| items.next().map(|item| item.into_py_any(py)))
}

/// An integer that is converted the quick way if it fits in a word.
pub(crate) struct Whole(pub(crate) u128);

impl<'py> IntoPyObject<'py> for Whole {
    type Target = pyo3::types::PyInt;
    type Output = Bound<'py, Self::Target>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Self::Error> {
        match u64::try_from(self.0) {
            Ok(word) => word.into_pyobject(py),
            Err(_) => self.0.into_pyobject(py),
        }
    }
}

/// An iterator whose work runs a little ahead of it, and ends when it is dropped. Threads take
/// turns at it.
#[pyclass(frozen, module = "stormer._native")]
pub(crate) struct Stream {
    settings: Py<Settings>,
    source: Mutex<Source>,
    /// The thread that waits for the job, and runs its callbacks. Locked only under the GIL.
    waiter: Mutex<Option<ThreadId>>,
    process: u32,
}

struct Source {
    job: Job<Batch>,
    batch: Batch,
    gauge: Gauge,
}

impl Stream {
    pub(crate) fn of_batches(
        settings: Py<Settings>,
        work: impl FnOnce(&Options, SyncSender<Batch>) -> stormer::Result<()> + Send + 'static,
    ) -> PyResult<Self> {
        let source = Source {
            job: Job::start(settings.get(), work)?,
            batch: Box::new(|_| None),
            gauge: Gauge::default(),
        };
        Ok(Self {
            settings,
            source: Mutex::new(source),
            waiter: Mutex::default(),
            process: std::process::id(),
        })
    }

    /// The items that `work` passes to its visitor.
    pub(crate) fn of_items<T>(
        settings: Py<Settings>,
        work: impl FnOnce(&Options, &mut dyn FnMut(T) -> ControlFlow<()>) -> stormer::Result<()>
        + Send
        + 'static,
    ) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + Sync + 'static,
    {
        Self::of_batches(settings, |options, outlet| {
            let (mut items, mut since) = (Vec::new(), Instant::now());
            let outcome = work(options, &mut |item| {
                items.push(item);
                if items.len() >= BATCH || since.elapsed() >= PATIENCE {
                    if outlet.send(batch(take(&mut items).into_iter())).is_err() {
                        return ControlFlow::Break(());
                    }
                    since = Instant::now();
                }
                ControlFlow::Continue(())
            });
            let _ = outlet.send(batch(items.into_iter()));
            outcome
        })
    }

    /// Never blocks on the lock: its holder may need the GIL, and Ctrl-C must get through.
    fn take_turn(&self, py: Python) -> PyResult<MutexGuard<'_, Source>> {
        loop {
            match self.source.try_lock() {
                Ok(source) => return Ok(source),
                Err(TryLockError::Poisoned(source)) => return Ok(source.into_inner()),
                Err(TryLockError::WouldBlock) => check_process(self.process)?,
            }
            if *lock(&self.waiter) == Some(thread::current().id()) {
                let message = "an iterator cannot be read from its own callback";
                return Err(PyRuntimeError::new_err(message));
            }
            py.check_signals()?;
            py.detach(|| thread::sleep(NAP));
        }
    }
}

#[pymethods]
impl Stream {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python) -> PyResult<Option<Py<PyAny>>> {
        let mut source = self.take_turn(py)?;
        source.gauge.admit(py)?;
        loop {
            if let Some(item) = (source.batch)(py) {
                return item.map(Some);
            }
            *lock(&self.waiter) = Some(thread::current().id());
            let batch = source.job.next(py, self.settings.get());
            *lock(&self.waiter) = None;
            match batch? {
                Some(batch) => source.batch = batch,
                None => return Ok(None),
            }
        }
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.settings)
    }
}
