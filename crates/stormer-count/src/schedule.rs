//! From the units to do, to the tasks that do them.
//!
//! Threads take tasks in order. Within a stage the windows come first, because they are long and
//! must stay wide. The slices of the tail follow, and are split ever finer towards the end of the
//! work, so that all threads finish together.

use crate::resources::PROGRAM_MEMORY;
use crate::task::{Task, Work};
use crate::{Error, Resources, Stage, Unit, tuning};
use std::ops::RangeInclusive;

/// What the bookkeeping for one block takes, in bytes, here and in a caller's table.
const BLOCK_MEMORY: u64 = 160;

/// A thread's stack, and its share of the allocator.
const THREAD_MEMORY: u64 = 1 << 20;

/// A slice is not split into tasks shorter than this, in seconds.
const SHORTEST_TASK: f64 = 0.01;

pub(crate) struct Schedule {
    pub(crate) tasks: Vec<Task>,
    pub(crate) threads: usize,
    /// The peak memory, at most.
    pub(crate) memory: u64,
}

/// Divides a range into `pieces` nearly equal ones.
fn split(range: RangeInclusive<u64>, pieces: u64) -> impl Iterator<Item = RangeInclusive<u64>> {
    let (first, len) = (*range.start(), range.end() - range.start() + 1);
    let pieces = pieces.min(len);
    let edge = move |i| first + (u128::from(len) * u128::from(i) / u128::from(pieces)) as u64;
    (0..pieces).map(move |i| edge(i)..=edge(i + 1) - 1)
}

/// The least memory with which one thread can work on a stage.
fn least_memory(stage: &Stage) -> u64 {
    let ends = [0, stage.slices().saturating_sub(1)];
    let slices = ends.into_iter().filter(|&index| index < stage.slices());
    let tail = slices.map(|index| Work::tail(stage, index, stage.slice(index)).memory());
    let window = tuning::top(stage, tuning::least_width(stage)).memory();
    tail.fold(window, u64::max)
}

impl Schedule {
    /// Schedules `todo`, which is sorted, has no repeats, and names only units that exist.
    pub(crate) fn new(
        stages: &[Stage],
        todo: &[(usize, Unit)],
        resources: &Resources,
    ) -> Result<Self, Error> {
        let by_stage = || todo.chunk_by(|a, b| a.0 == b.0);
        let used = || by_stage().map(|units| &stages[units[0].0]);
        let blocks: usize = used().map(Stage::blocks).sum();
        let shared = PROGRAM_MEMORY + BLOCK_MEMORY * blocks as u64;
        // Each thread may also have one slice's tallies waiting in the ledger.
        let overhead = THREAD_MEMORY + 8 * blocks as u64;
        let least = overhead + used().map(least_memory).max().unwrap_or(0);
        let spare = resources.memory.saturating_sub(shared);
        if spare < least {
            return Err(Error::Memory {
                given: resources.memory,
                least: shared + least,
            });
        }
        let threads = resources.threads.clamp(1, (spare / least) as usize);
        let memory = spare / threads as u64 - overhead;

        let mut tasks = Vec::new();
        for units in by_stage() {
            let index = units[0].0;
            let work = stage_work(&stages[index], units, threads, memory);
            tasks.extend(work.into_iter().map(|work| Task::new(index, work)));
        }
        let tasks = taper(stages, tasks, threads);
        let threads = threads.min(tasks.len()).max(1);
        let largest = tasks.iter().map(|task| task.work.memory()).max();
        Ok(Self {
            memory: shared + threads as u64 * (overhead + largest.unwrap_or(0)),
            tasks,
            threads,
        })
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.tasks.iter().map(|task| task.seconds).sum()
    }
}

/// The work for some units of one stage: each run of blocks in even pieces, then the slices.
fn stage_work(stage: &Stage, units: &[(usize, Unit)], threads: usize, memory: u64) -> Vec<Work> {
    let mut runs: Vec<RangeInclusive<u64>> = Vec::new();
    let mut slices = Vec::new();
    for &(_, unit) in units {
        match unit {
            Unit::Block(index) => {
                let (first, last) = stage.block(index).into_inner();
                let joined = runs.pop_if(|run| run.end() + 1 == first);
                runs.push(joined.map_or(first, |run| *run.start())..=last);
            }
            Unit::Slice(index) => slices.push(Work::tail(stage, index, stage.slice(index))),
        }
    }
    let len = |run: &RangeInclusive<u64>| run.end() - run.start() + 1;
    let total = runs.iter().map(len).sum::<u64>().max(1);
    let pieces = tuning::pieces(stage, total, tuning::width(stage, memory), threads);
    let width = total.div_ceil(pieces);
    let ranges = runs.into_iter().flat_map(|run| {
        let pieces = len(&run).div_ceil(width);
        split(run, pieces)
    });
    let blocks = ranges.map(|range| Work::blocks(stage, range));
    blocks.chain(slices).collect()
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
        match &task.work.slice {
            Some((slice, primes)) if threads > 1 && task.seconds > longest => {
                let parts = split(primes.clone(), (task.seconds / longest).ceil() as u64);
                let work = parts.map(|primes| Work::tail(&stages[task.stage], *slice, primes));
                tapered.extend(work.map(|work| Task::new(task.stage, work)));
            }
            _ => tapered.push(task),
        }
    }
    tapered
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Kernel, Plan};

    #[test]
    fn all_threads_stay_busy_to_the_end() {
        for last in [1e10, 1e11, 1e12, 1e13, 1e14] {
            for threads in [2, 7, 128] {
                let resources = Resources::new(threads, threads as u64 * (6 << 30), Kernel::Scalar);
                let plan = Plan::new(1..=last as u64, None, Some(&resources)).unwrap();
                let schedule = Schedule::new(plan.stages(), &plan.units(), &resources).unwrap();
                assert_eq!(schedule.threads, threads);
                assert!(schedule.memory <= resources.memory);
                let mut busy = vec![0.0; threads];
                for task in &schedule.tasks {
                    *busy.iter_mut().min_by(|a, b| f64::total_cmp(a, b)).unwrap() += task.seconds;
                }
                let end = busy.into_iter().fold(0.0, f64::max);
                let used = schedule.seconds() / (end * threads as f64);
                assert!(used > 0.96, "{last} on {threads} threads: {used}");
            }
        }
    }

    #[test]
    fn no_task_outlasts_what_a_kill_may_lose() {
        let resources = Resources::new(2, 1 << 40, Kernel::Scalar);
        for (last, seconds) in [(1e9, 1.0), (1e10, 5.0), (1e12, 180.0)] {
            let plan = Plan::new(1..=last as u64, None, Some(&resources)).unwrap();
            let schedule = Schedule::new(plan.stages(), &plan.units(), &resources).unwrap();
            assert!(schedule.tasks.iter().all(|task| task.seconds < seconds));
        }
    }
}
