//! From the pieces to do, to the tasks that do them.
//!
//! Tasks come in *phases*, one after another. A stage's first phase is its tail, in which each thread
//! takes a task of its own, and slices are split ever finer so that all finish together. Its second
//! is its windows, in ascending order, each shared by all the threads. So every block is final as
//! soon as its window reaches it.

use crate::cpu::task::{ByMethod, Task, Work};
use crate::cpu::tuning::{self, Budget};
use crate::plan::grid::len;
use crate::{Error, Estimate, Job, Piece, Resources, Stage, Unit};
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

/// What the bookkeeping for one block takes, in bytes, here and in a caller's table.
const BLOCK_MEMORY: u64 = 160;

/// A task this short, in seconds, is not worth splitting or sharing.
const SHORTEST_TASK: f64 = 0.02;

/// The fewest numbers in a task that factors them, unless the time forces fewer.
const FEWEST_FACTORED: u64 = 1000;

/// Tasks that are all done before the next phase begins.
pub(crate) struct Phase {
    pub(crate) tasks: Vec<Task>,
    pub(crate) threads: usize,
    /// Whether the threads share each task, or each takes its own.
    pub(crate) together: bool,
}

impl Phase {
    /// As many threads as the memory feeds and the tasks keep busy. Each takes its own tasks.
    fn apart(stages: &[Stage], tasks: Vec<Task>, budget: Budget) -> Self {
        let threads = feedable(tasks.iter().map(|task| &task.work), budget);
        let tasks = taper(stages, tasks, threads);
        Self {
            threads: threads.min(tasks.len()),
            tasks,
            together: false,
        }
    }

    fn together(tasks: Vec<Task>, threads: usize) -> Self {
        Self {
            tasks,
            threads,
            together: true,
        }
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.tasks.iter().map(|task| task.seconds).sum()
    }

    /// The threads that work on one task.
    pub(crate) fn sharing(&self) -> f64 {
        if self.together {
            self.threads as f64
        } else {
            1.0
        }
    }

    /// The wall seconds that its windows spend on taking their memory.
    pub(crate) fn fresh(&self) -> f64 {
        let bytes = if self.together { self.memory(0) } else { 0 };
        tuning::FRESH_BYTE * bytes as f64 / self.threads as f64
    }

    fn memory(&self, overhead: u64) -> u64 {
        let (sharing, at_once) = match self.together {
            true => (self.threads, 1),
            false => (1, self.threads),
        };
        let largest = self
            .tasks
            .iter()
            .map(|task| task.work.memory(sharing))
            .max();
        self.threads as u64 * overhead + at_once as u64 * largest.unwrap_or(0)
    }
}

pub(crate) struct Schedule {
    pub(crate) phases: Vec<Phase>,
    /// The peak memory, at most.
    pub(crate) memory: u64,
}

impl Schedule {
    pub(crate) fn new(job: Job, resources: &Resources) -> Result<Self, Error> {
        for &piece in job.todo {
            let extent = job
                .stages
                .get(piece.stage)
                .and_then(|s| s.extent(piece.unit));
            if extent.and_then(|extent| piece.within(&extent)) != Some(piece) {
                return Err(Error::Invalid(format!("the plan has no {piece:?}")));
            }
        }
        let used = || job.by_stage().map(|(stage, _)| stage);
        let blocks: usize = used().map(Stage::blocks).sum();
        let values: usize = used().map(|stage| stage.blocks() * stage.width()).sum();
        // The figures of statistics are held as sums, as a unit's tally, and in a caller's table.
        let further = values.saturating_sub(2 * blocks) as u64;
        let shared = Resources::PROGRAM_MEMORY + BLOCK_MEMORY * blocks as u64 + 24 * further;
        // Each thread may also have one slice's partial tallies waiting.
        let budget = Budget::new(resources, shared, 8 * values as u64);
        let least = budget.overhead + used().map(least_memory).max().unwrap_or(0);
        if budget.memory < least {
            return Err(Error::Memory {
                given: resources.memory,
                least: shared + least,
            });
        }
        let phases = job
            .by_stage()
            .flat_map(|(_, pieces)| stage_phases(job, pieces, budget));
        let phases: Vec<_> = phases.filter(|phase| !phase.tasks.is_empty()).collect();
        let largest = phases
            .iter()
            .map(|phase| phase.memory(budget.overhead))
            .max();
        Ok(Self {
            memory: shared + largest.unwrap_or(budget.overhead),
            phases,
        })
    }

    /// What the job takes, where each of the model's seconds takes so many true ones.
    pub(crate) fn estimate(
        &self,
        job: Job,
        paces: ByMethod,
        sitting: Option<Duration>,
    ) -> Estimate {
        let mut by_stage = vec![0.0; job.stages.len()];
        for phase in &self.phases {
            for task in &phase.tasks {
                let pace = paces[task.work.method() as usize];
                let seconds = pace * task.seconds;
                by_stage[task.stage] += seconds;
                if phase.together && sitting.is_some() {
                    let set_up = pace * task.set_up(&job.stages[task.stage]);
                    by_stage[task.stage] +=
                        tuning::sitting_toll(seconds, set_up, phase.threads, sitting);
                }
            }
        }
        let wall = |phase: &&Phase| phase.seconds() / phase.threads as f64;
        let longest = self
            .phases
            .iter()
            .max_by(|a, b| wall(a).total_cmp(&wall(b)));
        let first_tally = |phase: &Phase| {
            let task = &phase.tasks[0];
            paces[task.work.method() as usize] * task.set_up(&job.stages[task.stage])
                / phase.sharing()
        };
        Estimate {
            by_stage,
            threads: longest.map_or(1, |phase| phase.threads),
            memory: self.memory,
            first_tally: self.phases.first().map_or(0.0, first_tally),
        }
    }

    /// The sum of `weigh(phase, task)` over the tasks of each method.
    pub(crate) fn by_method(&self, weigh: impl Fn(&Phase, &Task) -> f64) -> ByMethod {
        let mut sums = ByMethod::default();
        for phase in &self.phases {
            for task in &phase.tasks {
                sums[task.work.method() as usize] += weigh(phase, task);
            }
        }
        sums
    }
}

/// Divides a range into `pieces` nearly equal ones.
fn split(range: RangeInclusive<u64>, pieces: u64) -> impl Iterator<Item = RangeInclusive<u64>> {
    let (first, len) = (*range.start(), len(&range));
    let pieces = pieces.min(len);
    let edge = move |i| first + (u128::from(len) * u128::from(i) / u128::from(pieces)) as u64;
    (0..pieces).map(move |i| edge(i)..=edge(i + 1) - 1)
}

/// The same, so that none is longer than `width`.
fn pieces(
    run: &RangeInclusive<u64>,
    width: u64,
) -> impl Iterator<Item = RangeInclusive<u64>> + use<> {
    split(run.clone(), len(run).div_ceil(width))
}

/// The least memory with which one thread can work on a stage.
fn least_memory(stage: &Stage) -> u64 {
    let ends = [0, stage.slices().saturating_sub(1)];
    let slices = ends.into_iter().filter(|&index| index < stage.slices());
    let tail = slices.map(|index| Work::tail(stage, index, stage.slice(index)).memory(1));
    let window = tuning::memory(stage, tuning::least_width(stage), 1);
    tail.fold(window, u64::max)
}

/// How many threads can each do any of `works` at once.
fn feedable<'a>(works: impl IntoIterator<Item = &'a Work>, budget: Budget) -> usize {
    let largest = works.into_iter().map(|work| work.memory(1)).max();
    let fed = budget.memory / (budget.overhead + largest.unwrap_or(0));
    (budget.threads as u64).min(fed).max(1) as usize
}

/// The phases for some pieces of one stage.
fn stage_phases(job: Job, todo: &[Piece], budget: Budget) -> Vec<Phase> {
    let (stages, index) = (job.stages, todo[0].stage);
    let stage = &stages[index];
    let mut runs: Vec<RangeInclusive<u64>> = Vec::new();
    let mut slices = Vec::new();
    for piece in todo {
        match piece.unit {
            Unit::Block(_) => {
                let joined = runs.pop_if(|run| run.end() + 1 == piece.first);
                runs.push(joined.map_or(piece.first, |run| *run.start())..=piece.last);
            }
            Unit::Slice(i) => slices.push(Task::new(index, Work::tail(stage, i, piece.span()))),
        }
    }
    let mut phases = Vec::new();
    if stage.question().has_gaps() {
        let windows = take_listed_windows(job, index, &mut runs, budget);
        phases.push(Phase::together(windows, budget.threads));
    }
    if stage.cut().is_none() && !runs.is_empty() {
        let total: u64 = runs.iter().map(len).sum();
        let threads = feedable([&tuning::top(stage, 1)], budget) as u64;
        let needed = total.div_ceil(tuning::factoring_width(stage));
        let even = needed
            .next_multiple_of(threads)
            .min(total / FEWEST_FACTORED);
        let width = total.div_ceil(even.max(needed));
        let tasks = runs.iter().flat_map(|run| {
            priced_alike(
                index,
                pieces(run, width).map(|range| Work::blocks(stage, range)),
            )
        });
        phases.push(Phase::apart(stages, tasks.collect(), budget));
    }
    if stage.cut().is_none() {
        return phases;
    }
    let (threads, width) = tuning::threads_and_width(stage, budget);
    let windows = runs.iter().flat_map(|run| pieces(run, width));
    let mut windows =
        Vec::from_iter(windows.map(|range| Task::new(index, Work::blocks(stage, range))));
    let is_short = |task: &Task| task.seconds < SHORTEST_TASK;
    let wanted = budget.threads.min(windows.len());
    if windows.iter().all(is_short) && feedable(windows.iter().map(|w| &w.work), budget) >= wanted {
        // Nobody waits for these rows, and the finest tasks should come last.
        windows.append(&mut slices);
        return vec![Phase::apart(stages, windows, budget)];
    }
    vec![
        Phase::apart(stages, slices, budget),
        Phase::together(windows, threads),
    ]
}

/// Takes windows from the start of each of the `runs` of a list of primes, for as long as a sieve to the root of the
/// values is cheaper than tests. They are so short that the queue need not cut them, which would undo that.
fn take_listed_windows(
    job: Job,
    index: usize,
    runs: &mut Vec<RangeInclusive<u64>>,
    budget: Budget,
) -> Vec<Task> {
    let (stage, mut windows) = (&job.stages[index], Vec::new());
    let width = tuning::listing_width(stage, runs.iter().map(len).sum(), budget);
    let left = job
        .deadline
        .map_or(Duration::MAX, |end| end - Instant::now());
    let longest = left.as_secs_f64() * budget.threads as f64 / 2.0;
    let spare = budget
        .memory
        .saturating_sub(budget.threads as u64 * budget.overhead);
    let is_fit = |work: &Work| {
        work.is_whole_list() && work.seconds() <= longest && work.memory(budget.threads) <= spare
    };
    for run in &mut *runs {
        let works =
            pieces(run, width).map(|range| Work::listed(stage, range, Some(budget.threads)));
        for work in works.take_while(is_fit) {
            *run = work.range.end() + 1..=*run.end();
            windows.push(Task::new(index, work));
        }
    }
    runs.retain(|run| !run.is_empty());
    windows
}

/// Tasks for ascending pieces of about one length, which are factored. There may be many thousands, and
/// nothing can stop the pricing, so those that start within a hundredth of each other share one price.
fn priced_alike(stage: usize, pieces: impl Iterator<Item = Work>) -> impl Iterator<Item = Task> {
    let (mut priced_below, mut seconds) = (0, 0.0);
    pieces.map(move |work| {
        let first = *work.range.start();
        if first >= priced_below {
            (priced_below, seconds) = (first.saturating_add(first / 100), work.seconds());
        }
        Task {
            stage,
            work,
            seconds,
        }
    })
}

/// Splits each slice that is long beside the work that follows it.
fn taper(stages: &[Stage], tasks: Vec<Task>, threads: usize) -> Vec<Task> {
    let total: f64 = tasks.iter().map(|task| task.seconds).sum();
    let shortest = SHORTEST_TASK.max(total / threads as f64 / 50.0);
    let mut left = total;
    let mut tapered = Vec::new();
    for task in tasks {
        left -= task.seconds;
        let longest = shortest.max(left / threads as f64 / 2.0);
        if task.work.slice.is_some() && threads > 1 && task.seconds > longest {
            let parts = split(task.span(), (task.seconds / longest).ceil() as u64);
            tapered.extend(parts.map(|primes| task.part(&stages[task.stage], primes)));
        } else {
            tapered.push(task);
        }
    }
    tapered
}

#[cfg(test)]
mod tests;
