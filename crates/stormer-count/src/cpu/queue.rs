//! Hands out the tasks of a phase, cut to what a stop may lose and to the time that is left.
//!
//! The schedule knows only the model. Here the pace so far is known, so the cuts are made here.

use super::schedule::Phase;
use super::task::Task;
use super::tuning::WINDOW_SHARE;
use crate::{Job, Kernel, Meter};
use std::collections::VecDeque;
use std::time::Instant;
use stormer_integer::greatest;

/// Of a job that is saved, a task that is no window takes this share at most.
const TASK_SHARE: f64 = 0.03;

/// A loss of so many seconds is not worth any cut.
const SLIGHT: f64 = 0.25;

/// A task is planned to take this share of the time to the deadline, and the second while its
/// pace is a guess. The last one, whose cost is mostly its set-up, may take the third.
const BOLD: f64 = 0.7;
const WARY: f64 = 0.25;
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
}

impl<'a> Queue<'a> {
    pub(super) fn new(job: Job<'a>, phase: &'a Phase, whole: f64, kernel: Kernel) -> Self {
        Self {
            job,
            phase,
            tasks: phase.tasks.iter().cloned().collect(),
            whole,
            guess: if kernel == Kernel::Scalar { 8.0 } else { 1.0 },
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.tasks.is_empty()
    }

    /// The next task, unless there is none or no time for it.
    pub(super) fn next(&mut self, meter: &Meter) -> Option<Task> {
        let task = self.tasks.front()?;
        let (stage, method) = (&self.job.stages[task.stage], task.work.method() as usize);
        let left = self
            .job
            .deadline
            .map(|end| (end - Instant::now()).as_secs_f64());
        let seconds = self.allowed(task, meter.pace(method), left.unwrap_or(f64::INFINITY))?;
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

    /// The model's seconds that may go into `task`, with so many true ones `left`.
    fn allowed(&self, task: &Task, known: Option<f64>, left: f64) -> Option<f64> {
        let (stage, together) = (&self.job.stages[task.stage], self.phase.together);
        let pace = known.unwrap_or(self.guess);
        let rate = self.phase.sharing() / pace;
        let longest = match (together, known) {
            _ if !self.job.is_saved => f64::INFINITY,
            (true, _) if stage.takes_count_sieves() => f64::INFINITY,
            (true, _) => (WINDOW_SHARE * self.whole * pace).max(SLIGHT),
            (false, Some(_)) => (TASK_SHARE * self.whole * pace).clamp(SLIGHT, Job::LONGEST_TASK),
            (false, None) => SLIGHT,
        };
        let timely = left * known.map_or(WARY, |_| BOLD);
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
