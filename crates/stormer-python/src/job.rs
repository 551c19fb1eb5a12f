//! Work on a thread of its own, which Python waits for without the GIL.
//!
//! The work never calls Python. The waiting thread wakes often to run signal handlers, and passes
//! on the progress and the notes, so a callback runs where its call was made and may raise.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{mem, process};

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use stormer::Options;
use stormer_integer::lock;

use crate::callback::call;
use crate::error::exception;

/// How often signals are looked for, and progress is passed on at most.
const TICK: Duration = Duration::from_millis(50);

/// The options that every long call takes.
#[pyclass(frozen, module = "stormer._native")]
pub(crate) struct Settings {
    options: Options,
    progress: Option<Py<PyAny>>,
    warn: Py<PyAny>,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(
        threads: Option<usize>,
        memory: Option<u64>,
        prove: bool,
        progress: Option<Py<PyAny>>,
        warn: Py<PyAny>,
        device: (String, Option<u64>),
    ) -> PyResult<Self> {
        let named = device.0.parse().map_err(exception)?;
        let mut options = Options::new().prove(prove).device(named);
        if let Some(memory) = device.1 {
            options = options.device_memory(memory);
        }
        if let Some(threads) = threads {
            options = options.threads(threads);
        }
        if let Some(memory) = memory {
            options = options.memory(memory);
        }
        Ok(Self {
            options,
            progress,
            warn,
        })
    }

    /// A callback may refer to the iterator that holds it.
    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.progress)?;
        visit.call(&self.warn)
    }
}

/// The bytes of a size such as `8GiB`.
#[pyfunction]
pub(crate) fn parse_size(text: &str) -> PyResult<u64> {
    stormer::text::parse_size(text).map_err(|error| PyValueError::new_err(error.to_string()))
}

/// What the work leaves for the waiting thread.
#[derive(Default)]
struct News {
    /// The bits of an `f64`.
    share: AtomicU64,
    notes: Mutex<Vec<String>>,
}

struct Worker<T> {
    /// The mutex only makes the job `Sync`.
    results: Mutex<Receiver<T>>,
    thread: JoinHandle<stormer::Result<()>>,
}

/// Work that yields results. Dropping it stops the work, and waits for that.
pub(crate) struct Job<T> {
    /// `None` after the end.
    worker: Option<Worker<T>>,
    news: Arc<News>,
    stop: Arc<AtomicBool>,
    /// When progress was last passed on, and the share.
    told: (Instant, f64),
    /// The process that has the thread: `fork` copies none.
    process: u32,
}

impl<T: Send + 'static> Job<T> {
    /// Each result that `work` sends waits until it is taken. A failure to send means that nobody
    /// wants it, or any other.
    pub(crate) fn start(
        settings: &Settings,
        work: impl FnOnce(&Options, SyncSender<T>) -> stormer::Result<()> + Send + 'static,
    ) -> PyResult<Self> {
        let (news, stop) = (Arc::<News>::default(), Arc::<AtomicBool>::default());
        let (shares, notes) = (Arc::clone(&news), Arc::clone(&news));
        let options = (settings.options.clone())
            .stop_flag(Arc::clone(&stop))
            .on_progress(move |share| shares.share.store(share.to_bits(), Relaxed))
            .on_note(move |note| lock(&notes.notes).push(note.to_string()));
        let (sender, results) = mpsc::sync_channel(0);
        let thread = spawn(move || work(&options, sender))?;
        let results = Mutex::new(results);
        Ok(Self {
            worker: Some(Worker { results, thread }),
            news,
            stop,
            told: (Instant::now(), 0.0),
            process: process::id(),
        })
    }

    /// The next result. After an exception from a signal handler or a callback the work goes on,
    /// and this may be called again.
    pub(crate) fn next(&mut self, py: Python, settings: &Settings) -> PyResult<Option<T>> {
        while let Some(worker) = &self.worker {
            check_process(self.process)?;
            py.check_signals()?;
            self.pass_on_notes(py, settings)?;
            if self.told.0.elapsed() >= TICK {
                let share = f64::from_bits(self.news.share.load(Relaxed));
                // Only the end is told as 1.
                tell(py, settings, &mut self.told, share.min(1f64.next_down()))?;
            }
            match py.detach(|| lock(&worker.results).recv_timeout(TICK)) {
                Ok(item) => return Ok(Some(item)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => self.finish(py, settings)?,
            }
        }
        Ok(None)
    }

    fn finish(&mut self, py: Python, settings: &Settings) -> PyResult<()> {
        let outcome = self.worker.take().map(|worker| join(py, worker.thread));
        self.pass_on_notes(py, settings)?;
        outcome.transpose()?;
        tell(py, settings, &mut self.told, 1.0)
    }

    fn pass_on_notes(&self, py: Python, settings: &Settings) -> PyResult<()> {
        let notes = mem::take(&mut *lock(&self.news.notes));
        let warn = |note| call(py, &settings.warn, note);
        notes.into_iter().try_for_each(warn)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        match self.worker.take() {
            Some(Worker { results, thread }) if self.process == process::id() => {
                drop(results);
                drop(thread.join());
            }
            // The locks of a channel may be held by threads that this process lacks.
            worker => mem::forget(worker),
        }
    }
}

/// Refuses the work of another `process`.
pub(crate) fn check_process(process: u32) -> PyResult<()> {
    match process == process::id() {
        true => Ok(()),
        false => Err(PyRuntimeError::new_err(
            "this iterator was made before a fork, and works only in its own process",
        )),
    }
}

/// Passes on a share that is more than the last.
fn tell(py: Python, settings: &Settings, told: &mut (Instant, f64), share: f64) -> PyResult<()> {
    let earlier = told.1;
    *told = (Instant::now(), share.max(earlier));
    match &settings.progress {
        Some(progress) if share > earlier => call(py, progress, share),
        _ => Ok(()),
    }
}

/// The outcome of a long call. After any exception, the work has ended.
pub(crate) fn wait_for<T: Send + 'static>(
    py: Python,
    settings: Py<Settings>,
    work: impl FnOnce(&Options) -> stormer::Result<T> + Send + 'static,
) -> PyResult<T> {
    wait_then(py, settings.get(), work, drop)
}

/// The same for work that holds no file, and may take seconds to wind up. After an exception it is
/// told to stop, and left to do so.
pub(crate) fn wait_or_stop<T: Send + 'static>(
    py: Python,
    settings: Py<Settings>,
    work: impl FnOnce(&Options) -> stormer::Result<T> + Send + 'static,
) -> PyResult<T> {
    wait_then(py, settings.get(), work, |mut job| job.worker = None)
}

fn wait_then<T: Send + 'static>(
    py: Python,
    settings: &Settings,
    work: impl FnOnce(&Options) -> stormer::Result<T> + Send + 'static,
    end: fn(Job<T>),
) -> PyResult<T> {
    let mut job = Job::start(settings, |options, outlet| {
        let _ = outlet.send(work(options)?);
        Ok(())
    })?;
    let outcome = job.next(py, settings).and_then(|result| {
        job.next(py, settings)?;
        result.ok_or_else(|| PyRuntimeError::new_err("the work ended without a result"))
    });
    py.detach(|| end(job));
    outcome
}

/// The outcome of a call that may take seconds and has no stop flag. If Python is interrupted, it
/// is left to end by itself.
pub(crate) fn wait_or_leave<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> stormer::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (alive, ended) = mpsc::channel::<()>();
    let ended = Mutex::new(ended);
    let thread = spawn(move || (work(), alive).0)?;
    while py.detach(|| lock(&ended).recv_timeout(TICK)) == Err(RecvTimeoutError::Timeout) {
        py.check_signals()?;
    }
    join(py, thread)
}

fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> PyResult<JoinHandle<T>> {
    let thread = thread::Builder::new().spawn(work);
    thread.map_err(|error| PyOSError::new_err(format!("cannot start a thread: {error}")))
}

fn join<T: Send>(py: Python, thread: JoinHandle<stormer::Result<T>>) -> PyResult<T> {
    let fault = |_| PyRuntimeError::new_err("stormer has a fault: see standard error");
    py.detach(|| thread.join())
        .map_err(fault)?
        .map_err(exception)
}
