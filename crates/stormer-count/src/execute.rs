//! Running a schedule on rayon.

use crate::meter::Meter;
use crate::schedule::{Phase, Schedule};
use crate::tally::{Partials, Tally, UnitTally};
use crate::task::{Part, Task};
use crate::{Control, Error, Question, Resources, Stage, Unit};
use rayon::ThreadPool;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};
use stormer_integer::{Progress, lock};
use stormer_sieve::Room;

/// A task reports its progress after this much work for each thread, in nanoseconds.
const REPORT_EVERY: u64 = 5_000_000;

/// A shared window passes on its finished blocks this often, since a caller may save each lot.
const DELIVER_EVERY: Duration = Duration::from_secs(1);

/// Tallies the units in `todo`, each named by the index of its stage. Earlier stages go first, and
/// within a long one its slices, and then its blocks in order.
///
/// Whenever some units are complete, `finished` gets their tallies, on one thread at a time. Each
/// unit is delivered once.
///
/// # Errors
///
/// As for [`estimate`](crate::estimate); if a stage asks more than the Størmer numbers, the
/// processor lacks the kernel or a task fails; and with [`Error::Stopped`] if the stop flag is set or `finished` breaks.
pub fn execute(
    stages: &[Stage],
    todo: &[(usize, Unit)],
    resources: &Resources,
    control: &Control,
    mut finished: impl FnMut(Vec<Tally>) -> ControlFlow<()> + Send,
) -> Result<(), Error> {
    if let Some(stage) = stages
        .iter()
        .find(|stage| *stage.question() != Question::stormer())
    {
        let poly = stage.question().poly();
        return Err(Error::Invalid(format!(
            "these tallies cannot hold what a stage asks of {poly}"
        )));
    }
    let reducible = |tally: UnitTally| Tally {
        stage: tally.stage,
        unit: tally.unit,
        reducible: tally.values.into_iter().map(i64::unsigned_abs).collect(),
    };
    let finished = |tallies: Vec<_>| finished(tallies.into_iter().map(reducible).collect());
    control.watch(|progress| tally_units(stages, todo, resources, progress, finished))
}

/// [`execute`] for any question. Progress is in shares of the whole.
pub fn tally_units(
    stages: &[Stage],
    todo: &[(usize, Unit)],
    resources: &Resources,
    progress: Progress,
    mut finished: impl FnMut(Vec<UnitTally>) -> ControlFlow<()> + Send,
) -> Result<(), Error> {
    if !resources.kernel.is_available() {
        return Err(Error::Unsupported(resources.kernel));
    }
    let schedule = Schedule::new(stages, todo, resources)?;
    let total = schedule.by_method(|phase, task| task.seconds / phase.threads as f64);
    let executor = Executor {
        stages,
        resources,
        progress,
        is_stopped: AtomicBool::new(false),
        start: Instant::now(),
        meter: Mutex::new(Meter::new(total)),
        books: Mutex::new((Partials::default(), &mut finished)),
        failure: OnceLock::new(),
    };
    for phases in schedule.phases.chunk_by(|a, b| a.threads == b.threads) {
        with_pool(phases[0].threads, |pool| {
            for phase in phases {
                match phase.together {
                    true => pool.install(|| executor.share_each(phase)),
                    false => executor.hand_out(phase, pool),
                }
            }
        })?;
        if executor.failure.get().is_some() {
            break;
        }
    }
    executor.failure.into_inner().map_or(Ok(()), Err)
}

/// Lends `work` a pool, whose threads have all ended when this returns.
pub(crate) fn with_pool<T>(
    threads: usize,
    work: impl FnOnce(&ThreadPool) -> T,
) -> Result<T, Error> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    let outcome = builder.build_scoped(rayon::ThreadBuilder::run, work);
    outcome.map_err(|error| Error::Threads(error.to_string()))
}

type Finished<'a> = &'a mut (dyn FnMut(Vec<UnitTally>) -> ControlFlow<()> + Send);

/// What the threads share.
struct Executor<'a> {
    stages: &'a [Stage],
    resources: &'a Resources,
    progress: Progress<'a>,
    is_stopped: AtomicBool,
    start: Instant,
    meter: Mutex<Meter>,
    books: Mutex<(Partials, Finished<'a>)>,
    /// The first error. It stops every thread.
    failure: OnceLock<Error>,
}

impl Executor<'_> {
    /// The order of the tasks matters, so each thread takes the next one rather than stealing.
    fn hand_out(&self, phase: &Phase, pool: &ThreadPool) {
        let next = AtomicUsize::new(0);
        pool.broadcast(|_| {
            while let Some(task) = phase.tasks.get(next.fetch_add(1, Relaxed))
                && self.watch(phase, task, |progress| {
                    let (skipped, values) = (0, task.work.run(self.resources, progress)?);
                    self.record(task, Part { skipped, values });
                    Ok(())
                })
            {}
        });
    }

    fn share_each(&self, phase: &Phase) {
        let (mut room, begun) = (Room::default(), AtomicBool::new(false));
        let _ = phase.tasks.iter().all(|task| {
            self.watch(phase, task, |progress| {
                // Until the first real work, the threads are taking memory from the system.
                let listener = &|seconds: f64| {
                    if !begun.load(Relaxed) {
                        begun.fetch_or(seconds > 0.0, Relaxed);
                        self.report(Meter::set_aside);
                    }
                    progress.flow(seconds)
                };
                self.share(task, &mut room, Progress::new(listener))
            })
        });
    }

    /// Does one window together, and records its blocks from time to time.
    fn share(&self, task: &Task, room: &mut Room, progress: Progress) -> Result<(), Error> {
        let (mut held, mut since, mut recorded) = (None::<Part>, Instant::now(), false);
        let deliver = &mut |part: Part| {
            match &mut held {
                Some(held) => held.values.extend(part.values),
                None => held = Some(part),
            }
            if let Some(part) = held.take_if(|_| since.elapsed() >= DELIVER_EVERY) {
                self.record(task, part);
                (since, recorded) = (Instant::now(), true);
            }
        };
        let mut outcome = task
            .work
            .run_together(self.resources.kernel, room, progress, deliver);
        match (&mut outcome, held) {
            (Ok(()) | Err(Error::Stopped), Some(part)) => self.record(task, part),
            (Err(Error::Task { task, .. }), _) if recorded => {
                *task +=
                    ", whose first blocks passed their checks (if they were saved, verify them)";
            }
            _ => {}
        }
        outcome
    }

    /// Does `work` while it reports on `task`, and returns whether all went well.
    fn watch(
        &self,
        phase: &Phase,
        task: &Task,
        work: impl FnOnce(Progress) -> Result<(), Error>,
    ) -> bool {
        let sharing = if phase.together { phase.threads } else { 1 };
        let (whole, period) = ((task.seconds * 1e9) as u64, REPORT_EVERY * sharing as u64);
        let report = |from: u64, to: u64| {
            let work = (to.min(whole) - from.min(whole)) as f64 * 1e-9 / phase.threads as f64;
            self.report(|meter, now| meter.advance(task.work.method(), work, now));
        };
        let done = AtomicU64::new(0);
        let listener = |seconds: f64| {
            let before = done.fetch_add((seconds * 1e9) as u64, Relaxed);
            let [from, to] = [before, before + (seconds * 1e9) as u64].map(|x| x / period * period);
            if from < to {
                report(from, to);
            }
            match self.is_told_to_stop(0.0) || self.failure.get().is_some() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let outcome = match listener(0.0) {
            ControlFlow::Continue(()) => work(Progress::new(&listener)),
            ControlFlow::Break(()) => Err(Error::Stopped),
        };
        match outcome {
            Ok(()) => report(done.into_inner() / period * period, u64::MAX),
            Err(error) => drop(self.failure.set(error)),
        }
        self.failure.get().is_none()
    }

    /// Updates the meter with the seconds since the start, and passes on its share.
    fn report(&self, update: impl FnOnce(&mut Meter, f64) -> f64) {
        let mut meter = lock(&self.meter);
        let before = meter.share();
        self.is_told_to_stop(update(&mut meter, self.start.elapsed().as_secs_f64()) - before);
    }

    /// Reports a further share. A stop is kept, so that it need be said only once.
    fn is_told_to_stop(&self, share: f64) -> bool {
        self.is_stopped.load(Relaxed)
            || self
                .progress
                .advance(share)
                .inspect_err(|_| self.is_stopped.store(true, Relaxed))
                .is_err()
    }

    fn record(&self, task: &Task, part: Part) {
        let (partials, finished) = &mut *lock(&self.books);
        let tallies = partials.record(&self.stages[task.stage], task, part);
        // A break is noted while the lock is held, so that no call follows it.
        if self.failure.get().is_none() && !tallies.is_empty() && finished(tallies).is_break() {
            let _ = self.failure.set(Error::Stopped);
        }
    }
}
