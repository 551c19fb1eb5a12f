//! Factoring a range on many threads, or judging it, with the results in order.
//!
//! [`ordered`] hands out jobs, [`workers`] does one stretch with it, and this file a whole plan.

mod ordered;
mod workers;

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Mutex;

use stormer_integer::{Pool, Progress, Quadratic};

use super::SMALL_BOUND;
use super::plan::Plan;
use super::sieve::{Divider, HitLists, Survivors};
use super::stretch::Method;
use super::{Chunk, Factoring, Kind, Verdicts};
use crate::{Error, Kernel, Workspace, lock};
use workers::{Deliver, Workers};

/// A range that is ready to be factored in parallel.
#[derive(Debug)]
pub struct FactorStream {
    request: Factoring,
    pool: Pool,
}

impl FactorStream {
    /// Checks the request and starts up to `threads` threads: at least one, and fewer than asked
    /// if the range is short or `memory` is small.
    ///
    /// `memory` bounds the bytes that the stream takes, counting 256 per n for the results that
    /// wait to be delivered.
    ///
    /// # Errors
    /// As for [`Factoring::new`], and if the threads cannot be started.
    pub fn new(
        poly: Quadratic,
        range: RangeInclusive<u64>,
        kernel: Kernel,
        threads: usize,
        memory: u64,
    ) -> Result<Self, Error> {
        let request = Factoring::new(poly, range, kernel, threads, memory, false)?;
        let pool = Pool::new(request.budget.threads).map_err(Error::Threads)?;
        Ok(Self { request, pool })
    }

    /// Whether to prove the primes above 2^64, which otherwise rest on the Baillie-PSW test.
    #[must_use]
    pub fn proving(mut self, prove: bool) -> Self {
        self.request.splitter.prove = prove;
        self
    }

    /// Calls `map` on each chunk on a worker thread, and `deliver` on its result on this thread,
    /// in order of n. `progress` hears of shares of the work, on this thread alone.
    ///
    /// Returns `Break` promptly if `deliver` does.
    ///
    /// # Errors
    /// [`Error::Stopped`] promptly once `progress` says so, and [`Error::Check`] if a self-check fails.
    pub fn factors<T: Send, B>(
        &self,
        progress: Progress,
        map: impl Fn(&Chunk) -> T + Sync,
        deliver: impl FnMut(T) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let (splitter, idle) = (self.request.splitter, Mutex::default());
        let plan = self.request.plan();
        self.each_stretch(plan, progress, deliver, |workers, workspace, deliver| {
            let progress = workers.progress;
            let finish = |divider: &mut Divider| divider.factor(splitter, progress).map(&map);
            self.divide(workers, workspace, &idle, finish, deliver)
        })
    }

    /// [`factors`](Self::factors), for which n are of a `kind`. That is much faster.
    ///
    /// # Errors
    /// As for `factors`.
    pub fn verdicts<T: Send, B>(
        &self,
        kind: Kind,
        progress: Progress,
        map: impl Fn(Verdicts) -> T + Sync,
        deliver: impl FnMut(T) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let (splitter, idle) = (self.request.splitter, Mutex::default());
        let plan = self.listing(kind);
        self.each_stretch(plan, progress, deliver, |workers, workspace, deliver| {
            let (stretch, progress) = (workers.stretch, workers.progress);
            if let Some(window) = stretch.window() {
                let reducible = workers.window(&window, splitter.kernel, workspace)?;
                let flip = u64::MAX * u64::from(kind == Kind::Stormer);
                let word =
                    |&[low, high]: &[u32; 2]| (u64::from(high) << 32 | u64::from(low)) ^ flip;
                let read = |index: usize, range| {
                    let pairs = reducible[index * stretch.chunk_length as usize / 32..].as_chunks();
                    Ok(map(Verdicts::new(range, pairs.0.iter().map(word))))
                };
                workers.chunks(read, deliver)
            } else if let Method::Survivors(_) = stretch.method {
                let survivors =
                    Survivors::new(stretch, &self.request.small, splitter.kernel, workspace)?;
                workers.each(survivors.segments(), |segment| survivors.start(segment))?;
                workers.intervals(|primes| survivors.sieve(primes, progress))?;
                let test = |_, range| Ok(map(survivors.judge(range, splitter)));
                workers.chunks(test, deliver)
            } else {
                let finish = |divider: &mut Divider| {
                    let [primitive, _] = divider.judge(splitter, progress)?;
                    Ok(map(if kind == Kind::Stormer {
                        primitive
                    } else {
                        primitive.not()
                    }))
                };
                self.divide(workers, workspace, &idle, finish, deliver)
            }
        })
    }

    /// Roughly the CPU seconds that [`verdicts`](Self::verdicts) takes on a 2023 server core.
    pub fn seconds(&self, kind: Kind) -> f64 {
        self.listing(kind).seconds()
    }

    fn listing(&self, kind: Kind) -> Plan {
        self.request.plan().listing(kind, self.request.splitter)
    }

    fn each_stretch<T, B>(
        &self,
        plan: Plan,
        progress: Progress,
        mut deliver: impl FnMut(T) -> ControlFlow<B>,
        mut work: impl FnMut(&mut Workers, &mut Workspace, Deliver<T>) -> Result<(), Error>,
    ) -> Result<ControlFlow<B>, Error> {
        let (first, last) = self.request.range.clone().into_inner();
        let (mut workspace, mut method) = (Workspace::default(), Method::Division);
        let (mut done, mut broken) = (0.0, None);
        let deliver = &mut |result| {
            broken = deliver(result).break_value();
            broken.is_none().then_some(()).ok_or(Error::Stopped)
        };
        let outcome = plan.starting_gently().try_for_each(|stretch| {
            // Each method has other needs beside its workspace.
            if std::mem::replace(&mut method, stretch.method) != stretch.method {
                workspace = Workspace::default();
            }
            // Each share is a multiple of 2⁻⁵³, so the steps add up to exactly 1.
            let report = &mut |left: f64| {
                let n_left = (last - stretch.last()) as f64 + left * stretch.length as f64;
                let share = (1.0 - n_left / (last - first + 1) as f64).max(done);
                let _ = progress.advance(share - std::mem::replace(&mut done, share));
            };
            let mut workers = Workers {
                stretch,
                pool: &self.pool,
                progress: progress.scaled(0.0),
                report,
            };
            work(&mut workers, &mut workspace, deliver)
        });
        match broken {
            Some(value) => Ok(ControlFlow::Break(value)),
            None => outcome.map(ControlFlow::Continue),
        }
    }

    /// A stretch by division. `finish` makes a result of each chunk, with an `idle` divider.
    fn divide<T: Send>(
        &self,
        workers: &mut Workers,
        workspace: &mut Workspace,
        idle: &Mutex<Vec<Divider>>,
        finish: impl Fn(&mut Divider) -> Result<T, Error> + Sync,
        deliver: Deliver<T>,
    ) -> Result<(), Error> {
        let lists = HitLists::new(workers.stretch, SMALL_BOUND, workspace)?;
        let (kernel, progress) = (self.request.splitter.kernel, workers.progress);
        workers.intervals(|primes| lists.sieve(primes, kernel, progress))?;
        let work = |index, range| {
            let mut divider = lock(idle).pop().unwrap_or_default();
            let result = finish(divider.divide_out(&self.request.small, &lists, index, range)?);
            lock(idle).push(divider);
            result
        };
        workers.chunks(work, deliver)
    }
}
