//! How fast this machine is, beside the cost model.
//!
//! It times samples on all the threads at once, since they share caches and memory. It reads the
//! threads' own clocks where the system has them, so that a busy login node does not look slow.

use crate::cpu::schedule::Schedule;
use crate::cpu::task::{ByMethod, Method, Work};
use crate::{Column, Error, Job, Question, Resources, Stage};
use rayon::ThreadPool;
use std::num::NonZero;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};
use stormer_integer::{Pool, Progress, Quadratic};
use stormer_sieve::Workspace;

/// The longest that the samples take, and the least. In between they take a quarter of the work's.
const LONGEST: f64 = 1.6;
const SHORTEST: f64 = 0.05;

/// The tail's part of that time, and the number of its samples.
const TAIL_TIME: f64 = 0.35;
const TAIL_SAMPLES: usize = 4;

/// The sample window lies in this decade, whose small primes are typical of long counts.
const SAMPLE_DECADE: u64 = 100_000_000_000;

/// The true CPU seconds for each of the model's, with a trial window within `free` bytes.
pub(super) fn measure(
    job: Job,
    schedule: &Schedule,
    resources: &Resources,
    free: u64,
    progress: Progress,
) -> Result<ByMethod, Error> {
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    let threads = schedule.phases.iter().map(|phase| phase.threads).max();
    let threads = threads.unwrap_or(1).min(cores);
    let whole: f64 = schedule.by_method(|_, task| task.seconds).iter().sum();
    let time = (whole / threads as f64 / 4.0).clamp(SHORTEST, LONGEST);
    let time = job.deadline.map_or(time, |end| {
        time.min((end - Instant::now()).as_secs_f64() / 10.0)
    });
    // The sample window is of n² + 1, by the sieve that the last stage takes.
    let question = match job.stages.iter().rfind(|stage| stage.cut().is_some()) {
        Some(stage) if stage.by_profiles => {
            let columns = stage.question().columns().iter().copied();
            Question::with_columns(Quadratic::STORMER, columns.chain([Column::Omega]))
        }
        _ => Question::stormer(),
    };
    let pool = &Pool::new(threads).map_err(Error::Threads)?;
    let bench = Bench {
        pool,
        resources,
        progress: progress.scaled(0.0),
    };
    let tail = bench.tail(schedule, TAIL_TIME * time)?;
    let time = (1.0 - TAIL_TIME) * time;
    let memory = (schedule.memory.min(free)).saturating_sub(Resources::PROGRAM_MEMORY);
    let window = bench.window(&question, time, tail.unwrap_or(1.0), memory)?;
    let mut factors = [window.or(tail).unwrap_or(1.0); 3];
    factors[Method::Tail as usize] = tail.unwrap_or(factors[0]);
    Ok(factors)
}

struct Bench<'a> {
    pool: &'a ThreadPool,
    resources: &'a Resources,
    /// Says when to stop, and counts no work.
    progress: Progress<'a>,
}

impl Bench<'_> {
    /// The factor for slices, from tasks that are evenly spread by their cost.
    fn tail(&self, schedule: &Schedule, time: f64) -> Result<Option<f64>, Error> {
        let total = schedule.by_method(|_, task| task.seconds)[Method::Tail as usize];
        let (mut passed, mut factors, mut samples) = (0.0, Vec::new(), 0.0);
        for phase in &schedule.phases {
            for task in phase
                .tasks
                .iter()
                .filter(|t| t.work.method() == Method::Tail)
            {
                passed += task.seconds;
                if passed / total * TAIL_SAMPLES as f64 > samples + 0.5 {
                    samples += 1.0;
                    let each = self
                        .pool
                        .broadcast(|thread| match thread.index() < phase.threads {
                            true => self.slice(&task.work, time / TAIL_SAMPLES as f64),
                            false => Ok(None),
                        });
                    factors.extend(each.into_iter().collect::<Result<Vec<_>, _>>()?);
                }
            }
        }
        let factors: Vec<f64> = factors.into_iter().flatten().collect();
        Ok((!factors.is_empty()).then(|| factors.iter().sum::<f64>() / factors.len() as f64))
    }

    /// The factor for a slice on this thread, from its first report on. Far out, the start takes
    /// longer than a sample, and is nothing beside the whole slice.
    fn slice(&self, work: &Work, seconds: f64) -> Result<Option<f64>, Error> {
        let (start, begun, modelled) = (Instant::now(), OnceLock::new(), AtomicU64::new(0));
        let is_over = |done: f64| {
            let counted = begun.get().map_or(0.0, |_| done);
            modelled.fetch_add((counted * 1e9) as u64, Relaxed);
            let (since, _) = begun.get_or_init(|| (Instant::now(), thread_time(start)));
            since.elapsed().as_secs_f64() > seconds
        };
        let run = |progress: Progress| work.run(self.resources, progress).map(drop);
        let outcome = self.progress.until(is_over, run);
        let taken = begun.get().map(|(_, before)| thread_time(start) - *before);
        self.factor(outcome, taken.unwrap_or_default(), modelled.into_inner())
    }

    /// The factor for windows, from one that should fit the time at the `guess`ed factor.
    fn window(
        &self,
        question: &Question,
        time: f64,
        guess: f64,
        memory: u64,
    ) -> Result<Option<f64>, Error> {
        let threads = self.pool.current_num_threads();
        let mut width = SAMPLE_DECADE / 4;
        let work = loop {
            let range = SAMPLE_DECADE - width + 1..=SAMPLE_DECADE;
            let cut = width.max(stormer_sieve::least_cut(SAMPLE_DECADE));
            let work = Work::blocks(&Stage::new(question, range.clone(), Some(cut))?, range);
            let in_time = work.seconds() * guess / threads as f64 <= 0.6 * time;
            let is_least = width < 1 << 20;
            match work.memory(threads) <= memory {
                true if in_time || is_least => break work,
                false if is_least => return Ok(None),
                _ => {}
            }
            width -= width / 8;
        };
        let mut workspace = Workspace::default();
        let mut run = |time| {
            self.time(time, |progress| {
                let run = || work.run_together(self.resources, &mut workspace, progress, &mut drop);
                self.pool.install(run)
            })
        };
        // A count touches fresh memory once in many windows, so the first try is not the one to time.
        let first = run(0.25 * time)?;
        Ok(run(0.75 * time)?.or(first))
    }

    /// Runs `work` for so many seconds at most, and returns its factor if it reported any progress.
    fn time(
        &self,
        seconds: f64,
        work: impl FnOnce(Progress) -> Result<(), Error>,
    ) -> Result<Option<f64>, Error> {
        let start = Instant::now();
        let clock = || {
            self.pool
                .broadcast(|_| thread_time(start))
                .iter()
                .sum::<Duration>()
        };
        let (before, modelled) = (clock(), AtomicU64::new(0));
        let is_over = |done: f64| {
            modelled.fetch_add((done * 1e9) as u64, Relaxed);
            start.elapsed().as_secs_f64() > seconds
        };
        let outcome = self.progress.until(is_over, work);
        self.factor(outcome, clock() - before, modelled.into_inner())
    }

    /// The CPU time that a sample has taken over its `modelled` nanoseconds, unless it failed.
    fn factor(
        &self,
        outcome: Result<(), Error>,
        taken: Duration,
        modelled: u64,
    ) -> Result<Option<f64>, Error> {
        match outcome {
            _ if self.progress.advance(0.0).is_err() => Err(Error::Stopped),
            Ok(()) | Err(Error::Stopped) => {
                let factor = taken.as_nanos() as f64 / modelled as f64;
                Ok(factor.is_normal().then_some(factor))
            }
            Err(error) => Err(error),
        }
    }
}

/// The CPU time of this thread, or where that is not to be had, the wall time since `start`.
fn thread_time(start: Instant) -> Duration {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    if let Ok(time) = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into() {
        return time;
    }
    start.elapsed()
}
