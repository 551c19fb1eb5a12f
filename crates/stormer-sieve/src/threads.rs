//! One thread or many, behind one call.

use crate::{Error, lock};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use stormer_integer::Progress;

/// A thread saves up this many seconds of work for a report, since all of them share the listener.
const LEAST_REPORT: f64 = 1e-4;

/// Who does the work.
#[derive(Clone, Copy)]
pub(crate) enum Threads<'a> {
    Alone(Progress<'a>),
    /// The threads of the present rayon pool.
    Pool(Progress<'a>),
}

impl<'a> Threads<'a> {
    pub(crate) fn progress(self) -> Progress<'a> {
        let (Self::Alone(progress) | Self::Pool(progress)) = self;
        progress
    }

    pub(crate) fn count(self) -> usize {
        match self {
            Self::Alone(_) => 1,
            Self::Pool(_) => rayon::current_num_threads(),
        }
    }

    /// Calls `work` on each of the `items`, which the threads take in order.
    pub(crate) fn each<T>(
        self,
        items: impl Iterator<Item = T> + Send,
        work: impl Fn(T, Progress) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let items = Mutex::new(items);
        let next = || lock(&items).next();
        self.run(|progress| std::iter::from_fn(next).try_for_each(|item| work(item, progress)))
    }

    /// Runs `work` on each thread. The first failure or stop is the result, and from then on every
    /// report fails: a thread that has dropped hits must never go on.
    pub(crate) fn run(
        self,
        work: impl Fn(Progress) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let (progress, failure) = (self.progress(), OnceLock::new());
        let each = || {
            let _alarm = Alarm(&failure);
            let unreported = AtomicU64::new(0);
            let outcome = work(Progress::new(&|seconds| {
                let sum = f64::from_bits(unreported.load(Relaxed)) + seconds;
                let is_due = seconds == 0.0 || sum >= LEAST_REPORT;
                unreported.store(if is_due { 0 } else { sum.to_bits() }, Relaxed);
                if is_due && failure.get().is_none() && progress.advance(sum).is_err() {
                    let _ = failure.set(Error::Stopped);
                }
                failure
                    .get()
                    .map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
            }));
            let _ = outcome.map_err(|error| failure.set(error));
        };
        match self {
            Self::Alone(_) => each(),
            Self::Pool(_) => drop(rayon::broadcast(|_| each())),
        }
        failure.into_inner().map_or(Ok(()), Err)
    }
}

/// Stops the other threads if this one panics.
struct Alarm<'a>(&'a OnceLock<Error>);

impl Drop for Alarm<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.0.set(Error::Stopped);
        }
    }
}
