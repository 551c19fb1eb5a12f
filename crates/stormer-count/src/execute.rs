//! Running tasks on rayon.

use crate::ledger::{Ledger, Tally};
use crate::schedule::Schedule;
use crate::task::Task;
use crate::{Control, Error, Resources, Stage, Unit};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

/// A thread reports its progress after this much work, in seconds.
const REPORT_EVERY: f64 = 0.01;

/// What some work should take.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// CPU time of all threads together, on the reference machine of `bench-results/`.
    pub cpu_seconds: f64,
    /// Peak resident memory in bytes, at most.
    pub memory: u64,
}

/// What [`execute`] would take for the same arguments.
///
/// # Errors
///
/// If a unit does not exist, or the memory is too small.
pub fn estimate(
    stages: &[Stage],
    todo: &[(usize, Unit)],
    resources: &Resources,
) -> Result<Estimate, Error> {
    let schedule = schedule(stages, todo, resources)?;
    Ok(Estimate {
        cpu_seconds: schedule.seconds(),
        memory: schedule.memory,
    })
}

fn schedule(
    stages: &[Stage],
    todo: &[(usize, Unit)],
    resources: &Resources,
) -> Result<Schedule, Error> {
    for &(stage, unit) in todo {
        if stages.get(stage).and_then(|s| s.extent(unit)).is_none() {
            return Err(Error::Invalid(format!("stage {stage} has no {unit:?}")));
        }
    }
    let mut todo = todo.to_vec();
    todo.sort_unstable();
    todo.dedup();
    Schedule::new(stages, &todo, resources)
}

/// Tallies the units in `todo`, each named by the index of its stage. Earlier stages go first.
///
/// Whenever a task completes some units, `finished` gets their tallies, on one thread at a time.
/// Each unit is delivered once.
///
/// # Errors
///
/// As for [`estimate`]; if the processor lacks the kernel or a task fails; and with
/// [`Error::Stopped`] if the stop flag is set or `finished` breaks.
pub fn execute(
    stages: &[Stage],
    todo: &[(usize, Unit)],
    resources: &Resources,
    control: &Control,
    finished: impl FnMut(Vec<Tally>) -> ControlFlow<()> + Send,
) -> Result<(), Error> {
    if !resources.kernel.is_available() {
        return Err(Error::Unsupported(resources.kernel));
    }
    let schedule = schedule(stages, todo, resources)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(schedule.threads);
    let pool = pool.build().map_err(|e| Error::Threads(e.to_string()))?;
    let crew = Crew {
        resources,
        control,
        total: schedule.seconds(),
        done: Mutex::new(0.0),
        failure: OnceLock::new(),
    };
    let next = AtomicUsize::new(0);
    let books = Mutex::new((Ledger::default(), finished));
    // The order of the tasks matters, so each thread takes the next one rather than stealing.
    pool.broadcast(|_| {
        while let Some(task) = schedule.tasks.get(next.fetch_add(1, Relaxed)) {
            let outcome = crew.run(task).and_then(|result| {
                let (ledger, finished) = &mut *lock(&books);
                let tallies = ledger.record(&stages[task.stage], task, result);
                if crew.failure.get().is_none() && !tallies.is_empty() {
                    // Recorded while the lock is held, so that no call follows a break.
                    if finished(tallies).is_break() {
                        return Err(crew.fail(Error::Stopped));
                    }
                }
                Ok(())
            });
            if let Err(error) = outcome {
                crew.fail(error);
                break;
            }
        }
    });
    crew.failure.into_inner().map_or(Ok(()), Err)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What the threads share.
struct Crew<'a> {
    resources: &'a Resources,
    control: &'a Control<'a>,
    /// The cost of all the tasks, and of the work done so far.
    total: f64,
    done: Mutex<f64>,
    /// The first error. It stops every thread.
    failure: OnceLock<Error>,
}

impl Crew<'_> {
    /// Keeps the first error, and returns what the other threads will meet.
    fn fail(&self, error: Error) -> Error {
        let _ = self.failure.set(error);
        Error::Stopped
    }

    fn must_stop(&self) -> bool {
        self.control.stop.load(Relaxed) || self.failure.get().is_some()
    }

    fn report(&self, seconds: f64) {
        let mut done = lock(&self.done);
        *done += seconds;
        (self.control.progress)((*done / self.total).min(1.0));
    }

    fn run(&self, task: &Task) -> Result<Vec<u64>, Error> {
        if self.must_stop() {
            return Err(Error::Stopped);
        }
        let (mut done, mut reported) = (0.0, 0.0);
        let result = task.work.run(self.resources.kernel, &mut |seconds| {
            done = task.seconds.min(done + seconds);
            if done - reported >= REPORT_EVERY {
                self.report(done - reported);
                reported = done;
            }
            match self.must_stop() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })?;
        self.report(task.seconds - reported);
        Ok(result)
    }
}
