//! Running a schedule on rayon.

use super::queue::{Queue, Trial};
use super::schedule::{Phase, Schedule};
use super::task::{Found, Task};
use crate::plan::grid::len;
use crate::{Deliver, Error, Job, Meter, Resources};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};
use stormer_integer::{Pool, Progress, Stopped, lock};
use stormer_sieve::Workspace;

/// A task reports its progress after this much work for each thread, in nanoseconds.
const REPORT_EVERY: u64 = 5_000_000;

/// A shared window passes on its finished blocks this often, since a caller may save each lot.
const DELIVER_EVERY: Duration = Duration::from_secs(1);

pub(super) fn execute(
    job: Job,
    schedule: &Schedule,
    resources: &Resources,
    progress: Progress,
    deliver: Deliver,
) -> Result<(), Error> {
    let total = schedule.by_method(|phase, task| task.seconds / phase.threads as f64);
    let executor = Executor {
        job,
        resources,
        progress,
        meter: Meter::new(&total, progress),
        deliver: Mutex::new(deliver),
        is_stopped: AtomicBool::new(false),
        last_n: AtomicU64::new(0),
        failure: OnceLock::new(),
    };
    (executor.meter).foresee(schedule.phases.iter().map(Phase::fresh).sum());
    for phases in schedule.phases.chunk_by(|a, b| a.threads == b.threads) {
        let pool = Pool::new(phases[0].threads).map_err(Error::Threads)?;
        for phase in phases {
            let queue = Mutex::new(Queue::new(job, phase, total.iter().sum(), resources.kernel));
            match phase.together {
                true => pool.install(|| executor.share_each(phase, &queue)),
                false => drop(pool.broadcast(|_| executor.take_each(phase, &queue))),
            }
            if !lock(&queue).is_empty() {
                let _ = executor.failure.set(Error::Stopped);
            }
        }
        if executor.failure.get().is_some() {
            break;
        }
    }
    executor.failure.into_inner().map_or(Ok(()), Err)
}

/// What the threads share.
struct Executor<'a> {
    job: Job<'a>,
    resources: &'a Resources,
    progress: Progress<'a>,
    meter: Meter<'a>,
    deliver: Mutex<Deliver<'a>>,
    is_stopped: AtomicBool,
    /// The greatest n that a window has delivered.
    last_n: AtomicU64,
    /// The first error. It stops every thread.
    failure: OnceLock<Error>,
}

impl Executor<'_> {
    /// The order of the tasks matters, so each thread takes the next one rather than stealing.
    fn take_each(&self, phase: &Phase, queue: &Mutex<Queue>) {
        let next = || lock(queue).next(&self.meter);
        while let Some(task) = &next()
            && self.watch(phase, task, |progress| {
                self.record(phase, task, 0, task.work.run(self.resources, progress)?)
                    .map(|()| true)
            })
        {}
    }

    fn share_each(&self, phase: &Phase, queue: &Mutex<Queue>) {
        let largest = phase.tasks.iter().map(|task| task.work.memory(1)).max();
        let (mut workspace, begun) = (Workspace::expecting(largest.unwrap_or(0)), OnceLock::new());
        let next = || lock(queue).next(&self.meter);
        self.heed(self.meter.set_aside(phase.fresh()));
        while let Some(task) = &next() {
            let trial = Trial::new(self.job.deadline, task.seconds / phase.sharing());
            let work = |progress: Progress| {
                let is_late = |seconds: f64| {
                    // Until the first real work, the threads are taking memory from the system.
                    if seconds > 0.0 {
                        begun.get_or_init(|| ());
                    } else if begun.get().is_none() {
                        self.heed(self.meter.set_aside(0.0));
                    }
                    trial
                        .as_ref()
                        .is_some_and(|trial| trial.is_late(seconds / phase.sharing()))
                };
                let outcome = progress.until(is_late, |progress| {
                    self.share(phase, task, &mut workspace, progress)
                });
                let (first, last) = task.span().into_inner();
                let rest = first.max(self.last_n.load(Relaxed) + 1)..=last;
                match (outcome, trial.as_ref().and_then(Trial::bad_pace)) {
                    (Err(Error::Stopped), Some(pace)) if !rest.is_empty() => {
                        lock(queue).take_back(task.part(&self.job.stages[task.stage], rest), pace);
                        Ok(false)
                    }
                    (outcome, _) => outcome.map(|()| true),
                }
            };
            if !self.watch(phase, task, work) {
                break;
            }
        }
    }

    /// Does one window together, and records its blocks from time to time.
    fn share(
        &self,
        phase: &Phase,
        task: &Task,
        workspace: &mut Workspace,
        progress: Progress,
    ) -> Result<(), Error> {
        let (mut held, mut skipped, mut since) = (Found::default(), 0, Instant::now());
        let deliver = &mut |(values, gaps): Found| {
            held.0.extend(values);
            held.1.extend(gaps);
            if since.elapsed() >= DELIVER_EVERY {
                let blocks = held.0.len() / self.job.stages[task.stage].width();
                let _ = self.record(phase, task, skipped, std::mem::take(&mut held));
                (since, skipped) = (Instant::now(), skipped + blocks);
            }
        };
        let mut outcome = (task.work).run_together(self.resources, workspace, progress, deliver);
        match &mut outcome {
            Ok(()) | Err(Error::Stopped) => self.record(phase, task, skipped, held)?,
            Err(Error::Failed(why)) if skipped > 0 => {
                *why += "; its first blocks passed their checks (if they were saved, verify them)";
            }
            _ => {}
        }
        outcome
    }

    /// Does `work` while it reports on `task`, and returns whether all went well. `work` says whether
    /// it has finished the task, or given it back.
    fn watch(
        &self,
        phase: &Phase,
        task: &Task,
        work: impl FnOnce(Progress) -> Result<bool, Error>,
    ) -> bool {
        let (whole, period) = (
            (task.seconds * 1e9) as u64,
            REPORT_EVERY * phase.sharing() as u64,
        );
        let report = |from: u64, to: u64| {
            let work = (to.min(whole) - from.min(whole)) as f64 * 1e-9 / phase.threads as f64;
            self.heed(self.meter.advance(task.work.method() as usize, work));
        };
        let done = AtomicU64::new(0);
        let listener = |seconds: f64| {
            let before = done.fetch_add((seconds * 1e9) as u64, Relaxed);
            let [from, to] = [before, before + (seconds * 1e9) as u64].map(|x| x / period * period);
            if from < to {
                report(from, to);
            }
            match self.heed(self.progress.advance(0.0)) || self.failure.get().is_some() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let outcome = match listener(0.0) {
            ControlFlow::Continue(()) => work(Progress::new(&listener)),
            ControlFlow::Break(()) => Err(Error::Stopped),
        };
        match outcome {
            Ok(false) => {
                let (method, wasted) =
                    (task.work.method() as usize, done.into_inner() as f64 * 1e-9);
                self.meter.add(method, wasted / phase.threads as f64);
                self.meter.keep(method, wasted / phase.threads as f64);
            }
            Ok(true) => report(done.into_inner() / period * period, u64::MAX),
            Err(error) => drop(self.failure.set(error)),
        }
        self.failure.get().is_none()
    }

    /// Whether it is time to stop. An `answer` that says so is kept, so that it need be said only once.
    fn heed(&self, answer: Result<(), Stopped>) -> bool {
        if answer.is_err() {
            self.is_stopped.store(true, Relaxed);
        }
        self.is_stopped.load(Relaxed)
    }

    /// Delivers what a task has found, unless something has failed.
    fn record(
        &self,
        phase: &Phase,
        task: &Task,
        skipped: usize,
        found: Found,
    ) -> Result<(), Error> {
        let tallies = task.tallies(&self.job.stages[task.stage], skipped, found);
        if let Some(tally) = tallies.last().filter(|_| phase.together) {
            self.last_n.store(tally.piece.last, Relaxed);
        }
        let covered: u64 = tallies.iter().map(|tally| tally.piece.length()).sum();
        let work = task.seconds * covered as f64 / len(&task.span()) as f64 / phase.threads as f64;
        let in_hand = self.meter.keep(task.work.method() as usize, work);
        let mut deliver = lock(&self.deliver);
        let is_sound = matches!(self.failure.get(), None | Some(Error::Stopped));
        if is_sound
            && !tallies.is_empty()
            && let Err(error) = deliver(tallies, in_hand)
        {
            let _ = self.failure.set(error);
            return Err(Error::Stopped);
        }
        Ok(())
    }
}
