//! How long calls do their work.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use stormer_count::{Backend, Cpu, Kernel, Resources};
use stormer_integer::{Error as Work, Pool, Progress};

use crate::device::Device;
use crate::error::{Error, Result};
use crate::machine::{THREAD_LIMIT, default_memory, default_threads, lowered};
use crate::note::Note;
use crate::text::SIZE_LIMIT;

/// How a long call does its work. No option changes a result.
///
/// Every long call takes one, by reference. It owns all that it holds, so it may be cloned, kept
/// and sent to other threads. What is not set is chosen for this machine when a call starts.
///
/// ```
/// use std::sync::Arc;
/// use std::sync::atomic::{AtomicBool, Ordering};
/// use stormer::{ErrorKind, Options};
///
/// let stop = Arc::new(AtomicBool::new(false));
/// let options = Options::new()
///     .threads(2)
///     .memory(500 << 20)
///     .on_progress(|share| eprintln!("{:.0}%", 100.0 * share))
///     .stop_flag(Arc::clone(&stop));
/// assert_eq!(stormer::count_with(1..=1000, &options)?, 720);
///
/// stop.store(true, Ordering::Relaxed); // from any thread, at any time
/// let error = stormer::count_with(1..=1000, &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Stopped);
/// # Ok::<(), stormer::Error>(())
/// ```
#[derive(Clone, Default, derive_more::Debug)]
#[must_use]
pub struct Options {
    threads: Option<usize>,
    memory: Option<u64>,
    pub(crate) kernel: Option<Kernel>,
    pub(crate) device: Device,
    device_memory: Option<u64>,
    pub(crate) cut: Option<u64>,
    pub(crate) double_check: bool,
    pub(crate) prove: bool,
    pub(crate) stop: Arc<AtomicBool>,
    #[debug(skip)]
    progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
    #[debug(skip)]
    notes: Option<Arc<dyn Fn(Note) + Send + Sync>>,
}

impl Options {
    /// This machine's threads, memory and best kernel, with nothing watching.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most threads to use, from 1 to [`THREAD_LIMIT`]. Fewer run if the memory cannot feed
    /// them all. The default is [`default_threads`].
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// A bound on the call's peak resident memory, in bytes, with an allowance for a small program
    /// around it. One that is too small is refused, naming the least that would do. One that is
    /// more than is safely free is lowered, with a [`Note`] unless it is `u64::MAX`, which asks
    /// for all of that. The default is [`default_memory`].
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// The vector instructions to use. A kernel that the processor lacks is refused.
    pub fn kernel(mut self, kernel: Kernel) -> Self {
        self.kernel = Some(kernel);
        self
    }

    /// For counts, tables, runs and their checks: what does the counting. A device that cannot be used
    /// is an error. Where a GPU must leave most of the work to the CPU, there is a [`Note`].
    pub fn device(mut self, device: Device) -> Self {
        self.device = device;
        self
    }

    /// A bound on what a call takes of a GPU's memory, in bytes. The default is four fifths of what
    /// is free.
    pub fn device_memory(mut self, bytes: u64) -> Self {
        self.device_memory = Some(bytes);
        self
    }

    /// For counts, tables and runs: the bound between the primes of the window and those of the
    /// tail. One that is too small for exactness is raised, with a [`Note`].
    pub fn cut(mut self, cut: u64) -> Self {
        self.cut = Some(cut);
        self
    }

    /// For counts and tables: count twice, by different cuts or methods, and fail if any block differs.
    /// A run refuses it, and is checked by [`Status::verify`](crate::Status::verify) instead.
    pub fn double_check(mut self, twice: bool) -> Self {
        self.double_check = twice;
        self
    }

    /// Wherever n²+1 is factored: prove the primes above 2^64, which otherwise rest on the
    /// Baillie–PSW test. No composite is known to pass that test.
    pub fn prove(mut self, prove: bool) -> Self {
        self.prove = prove;
        self
    }

    /// Tells `progress` the share of the work that is done, from 0 to 1. It may be called from any
    /// thread, many times a second, and holds up the work while it runs.
    pub fn on_progress(mut self, progress: impl Fn(f64) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(progress));
        self
    }

    /// Passes each [`Note`] to `listener`, on the calling thread.
    pub fn on_note(mut self, listener: impl Fn(Note) + Send + Sync + 'static) -> Self {
        self.notes = Some(Arc::new(listener));
        self
    }

    /// Once `flag` is set, a call ends within a second, with [`ErrorKind::Stopped`]. Nothing here
    /// sets or clears it.
    ///
    /// [`ErrorKind::Stopped`]: crate::ErrorKind::Stopped
    pub fn stop_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.stop = flag;
        self
    }

    /// The back end for a call that starts now.
    pub(crate) fn backend(&self) -> Result<Box<dyn Backend>> {
        self.backend_with(Cpu::new(self.resources()?))
    }

    /// The back end of every count, table, run, check and estimate, where the host is `cpu`.
    pub(crate) fn backend_with(&self, cpu: Cpu) -> Result<Box<dyn Backend>> {
        self.device.open(self.device_memory, cpu)
    }

    /// The threads, memory and kernel for a call that starts now, within the machine's limits.
    pub(crate) fn resources(&self) -> Result<Resources> {
        let mut given = self.given_resources()?;
        // The defaults are within them already.
        if self.threads.is_some() || self.memory.is_some() {
            let (fewer, less) = lowered(given.threads, given.memory);
            if let Some((bytes, limit)) = less {
                given.memory = bytes;
                if self.memory != Some(u64::MAX) {
                    self.note(Note::MemoryLowered { bytes, limit });
                }
            }
            if let Some((threads, limit)) = fewer {
                given.threads = threads;
                self.note(Note::ThreadsLowered { threads, limit });
            }
        }
        Ok(given)
    }

    /// Does `work` with those resources, less the program's own memory. A refusal names the whole.
    pub(crate) fn beside_program<T>(
        &self,
        work: impl FnOnce(Resources) -> Result<T, Work>,
    ) -> Result<T> {
        let mut resources = self.resources()?;
        let given = resources.memory;
        resources.memory = given.saturating_sub(Resources::PROGRAM_MEMORY);
        work(resources).map_err(|mut error| {
            if let Work::Memory { least, .. } = error {
                let least = least + Resources::PROGRAM_MEMORY;
                error = Work::Memory { given, least };
            }
            error.into()
        })
    }

    /// The resources as they were given, to plan for another machine.
    pub(crate) fn given_resources(&self) -> Result<Resources> {
        let threads = self.threads.unwrap_or_else(default_threads);
        if !(1..=THREAD_LIMIT).contains(&threads) {
            return Err(Error::usage(format!(
                "the threads must be from 1 to {THREAD_LIMIT}, not {threads}"
            )));
        }
        let kernel = self.kernel.unwrap_or_else(Kernel::best);
        kernel.checked()?;
        let memory = self.memory.unwrap_or_else(default_memory);
        let mut resources = Resources::new(threads, memory.min(SIZE_LIMIT), kernel);
        resources.prove = self.prove;
        Ok(resources)
    }

    /// Does `work` whose progress is in shares of the whole.
    pub(crate) fn watch<T>(&self, work: impl FnOnce(Progress) -> T) -> T {
        Progress::watch(&self.stop, &|share| self.report(share), work)
    }

    pub(crate) fn report(&self, share: f64) {
        if let Some(progress) = &self.progress {
            progress(share);
        }
    }

    pub(crate) fn note(&self, note: impl Into<Option<Note>>) {
        if let (Some(listener), Some(note)) = (&self.notes, note.into()) {
            listener(note);
        }
    }

    /// Fails if the stop flag is set.
    pub(crate) fn check_stop(&self) -> Result<()> {
        match self.stop.load(Relaxed) {
            true => Err(Work::Stopped.into()),
            false => Ok(()),
        }
    }
}

/// How often a call that waits for other threads looks at the stop flag.
pub(crate) const POLL: Duration = Duration::from_millis(20);

/// What a callback answers after this `outcome`: it breaks on a failure.
pub(crate) fn flow<E>(outcome: &Result<(), E>) -> ControlFlow<()> {
    match outcome {
        Ok(()) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    }
}

pub(crate) fn thread_pool(threads: usize) -> Result<Pool> {
    Ok(Pool::new(threads).map_err(Work::Threads)?)
}

pub(crate) fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>> {
    let thread = Builder::new().spawn(work);
    Ok(thread.map_err(|cause| Work::Threads(cause.to_string()))?)
}
