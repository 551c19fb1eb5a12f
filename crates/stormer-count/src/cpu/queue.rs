//! Hands out the tasks of a phase, cut to what a stop may lose and to the time that is left.
//!
//! The schedule knows only the model. Here the pace so far is known, so the cuts are made here.

use super::schedule::Phase;
use super::task::{Method, Task};
use super::tuning::{FACTORING_TASK, WINDOW_SHARE};
use crate::{Job, Kernel, Meter};
use std::collections::VecDeque;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;
use stormer_integer::greatest;

/// Of a job that is saved, a task of the tail takes this share at most.
const TASK_SHARE: f64 = 0.03;

/// A loss of so many seconds is not worth any cut.
const SLIGHT: f64 = 0.25;

/// A task is planned to take this share of the time to the deadline. The last one, whose cost is
/// mostly its set-up, may take the second.
const BOLD: f64 = 0.7;
const LAST: f64 = 0.9;

/// Where there is time, a task that is cut takes this many times its set-up, and a window the second.
const WORTHWHILE: [f64; 2] = [50.0, 4.0];

/// No task is begun with fewer seconds left.
const MOMENT: f64 = 0.004;

pub(super) struct Queue<'a> {
    job: Job<'a>,
    phase: &'a Phase,
    tasks: VecDeque<Task>,
    /// The model's wall seconds for the whole job.
    whole: f64,
    /// The pace to expect until one is known.
    guess: f64,
    /// That of a window which was given up, for the next one.
    setback: Option<f64>,
}

impl<'a> Queue<'a> {
    pub(super) fn new(job: Job<'a>, phase: &'a Phase, whole: f64, kernel: Kernel) -> Self {
        Self {
            job,
            phase,
            tasks: phase.tasks.iter().cloned().collect(),
            whole,
            setback: None,
            guess: if kernel == Kernel::Scalar { 8.0 } else { 1.0 },
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Takes back a window that would have ended too late at this `pace`.
    pub(super) fn take_back(&mut self, task: Task, pace: f64) {
        self.tasks.push_front(task);
        self.setback = Some(pace);
    }

    /// The next task, unless there is none or no time for it.
    pub(super) fn next(&mut self, meter: &Meter) -> Option<Task> {
        let (setback, task) = (self.setback.take(), self.tasks.front()?);
        let (stage, method) = (&self.job.stages[task.stage], task.work.method() as usize);
        let seconds = self.allowed(task, setback.or(meter.pace(method)), meter.whole())?;
        let (task, (first, last)) = (task.clone(), task.span().into_inner());
        self.tasks.pop_front();
        if task.seconds <= seconds || first == last {
            return Some(task);
        }
        let end = greatest(first, last - 1, |end| {
            task.part(stage, first..=end).seconds <= seconds
        });
        let [head, rest] = [first..=end, end + 1..=last].map(|span| task.part(stage, span));
        meter.add(
            method,
            (head.seconds + rest.seconds - task.seconds) / self.phase.threads as f64,
        );
        self.tasks.push_front(rest);
        Some(head)
    }

    /// The model's seconds that may go into `task`, at the pace and the time of the `whole` job that are known.
    fn allowed(&self, task: &Task, known: Option<f64>, whole: Option<f64>) -> Option<f64> {
        let left = self
            .job
            .deadline
            .map_or(f64::INFINITY, |end| (end - Instant::now()).as_secs_f64());
        let (stage, together) = (&self.job.stages[task.stage], self.phase.together);
        let pace = known.unwrap_or(self.guess);
        let whole = whole.unwrap_or(self.whole * pace);
        let rate = self.phase.sharing() / pace;
        // Near a deadline, a short task must first find the pace.
        let is_safe = known.is_some() || left > 2.0 * Job::LONGEST_TASK;
        let longest = match (together, known) {
            _ if !self.job.is_saved => f64::INFINITY,
            // The schedule's own tasks, whose prices are rough, stay whole.
            _ if is_safe && task.work.method() == Method::Factoring => {
                (1.5 * FACTORING_TASK * pace).min(Job::LONGEST_TASK)
            }
            (true, _) if stage.takes_count_sieves() => f64::INFINITY,
            (true, _) => (WINDOW_SHARE * whole).max(SLIGHT),
            (false, Some(_)) => (TASK_SHARE * whole).clamp(SLIGHT, Job::LONGEST_TASK),
            (false, None) => SLIGHT,
        };
        let timely = BOLD * left;
        if task.seconds <= rate * longest.min(timely) {
            return Some(task.seconds);
        }
        let set_up = task.set_up(stage) / rate;
        let worthwhile = WORTHWHILE[usize::from(together)] * set_up;
        let longest = match together {
            true => longest.max(2.0 * set_up),
            false => longest.max(worthwhile.min(Job::LONGEST_TASK)),
        };
        let time = longest.min(timely.max(worthwhile.min(LAST * left)));
        // A guess may be too gloomy, so the first task is always tried.
        let is_hopeless = left < MOMENT || (known.is_some() && time < 1.1 * set_up);
        (!is_hopeless).then(|| rate * time.max(1.1 * set_up))
    }
}

/// Times the start of a window. A pace may be a guess, or change with the load, and a window that
/// meets the deadline is lost whole. So one that is too slow is given up early, and cut again.
pub(super) struct Trial {
    deadline: Instant,
    /// The model's wall seconds for the window, and the nanoseconds of them that are done.
    seconds: f64,
    done: AtomicU64,
    start: OnceLock<Instant>,
    /// Once it is judged: its pace, if that is too slow.
    verdict: OnceLock<Option<f64>>,
}

impl Trial {
    /// The share of the time to the deadline after which it is judged.
    const SHARE: f64 = 0.1;

    pub(super) fn new(deadline: Option<Instant>, seconds: f64) -> Option<Self> {
        let (done, start, verdict) = Default::default();
        Some(Self {
            deadline: deadline?,
            seconds,
            done,
            start,
            verdict,
        })
    }

    /// Takes note of more `work`, and says whether to give up.
    pub(super) fn is_late(&self, work: f64) -> bool {
        if work > 0.0 && self.verdict.get().is_none() {
            let (start, now) = (*self.start.get_or_init(Instant::now), Instant::now());
            let done = self.done.fetch_add((work * 1e9) as u64, Relaxed) as f64 * 1e-9 + work;
            let [taken, left] = [now - start, self.deadline - now].map(|time| time.as_secs_f64());
            if taken > Self::SHARE * (taken + left) {
                let pace = taken / done;
                let _ = self
                    .verdict
                    .set((pace * (self.seconds - done) > left).then_some(pace));
            }
        }
        self.bad_pace().is_some()
    }

    pub(super) fn bad_pace(&self) -> Option<f64> {
        *self.verdict.get()?
    }
}
