//! A task: work for one thread, sized to the machine. It may cover many units, or part of one.

use crate::{Error, Kernel, Stage};
use std::fmt;
use std::ops::{ControlFlow, RangeInclusive};
use stormer_sieve::factor::{factor_each, factor_seconds, is_stormer};
use stormer_sieve::{Pulse, Tail, Window};

/// Factoring gets at least this much memory.
const FACTORING_MEMORY: u64 = 16 << 20;

/// Numbers factored between two pulses.
const FACTORING_PULSE: u64 = 256;

#[derive(Clone, Debug)]
enum Method {
    Factoring,
    Window(Window),
    Tail(Tail),
}

/// Something to tally in one stage.
#[derive(Clone, Debug)]
pub(crate) struct Work {
    method: Method,
    /// The n that it tallies.
    pub(crate) range: RangeInclusive<u64>,
    /// In the tail: the slice, and which of its primes.
    pub(crate) slice: Option<(usize, RangeInclusive<u64>)>,
    step: u64,
}

impl Work {
    /// The part of the stage's blocks that lies in `range`.
    pub(crate) fn blocks(stage: &Stage, range: RangeInclusive<u64>) -> Self {
        let method = stage.cut().map_or(Method::Factoring, |cut| {
            Method::Window(Window::new(range.clone(), cut).expect("a stage checks its cut"))
        });
        Self {
            method,
            range,
            slice: None,
            step: stage.step(),
        }
    }

    /// The part of a slice that lies in `primes`.
    pub(crate) fn tail(stage: &Stage, slice: usize, primes: RangeInclusive<u64>) -> Self {
        let tail = Tail::new(stage.range(), primes.clone()).expect("a stage checks its cut");
        Self {
            method: Method::Tail(tail),
            range: stage.range(),
            slice: Some((slice, primes)),
            step: stage.step(),
        }
    }

    /// The estimated CPU time.
    pub(crate) fn seconds(&self) -> f64 {
        match &self.method {
            Method::Factoring => factor_seconds(self.range.clone()),
            Method::Window(window) => window.seconds(),
            Method::Tail(tail) => tail.seconds(),
        }
    }

    /// The memory that it needs, with its tallies.
    pub(crate) fn memory(&self) -> u64 {
        let tallies = 8 * ((self.range.end() - self.range.start()) / self.step + 2);
        tallies
            + match &self.method {
                Method::Factoring => FACTORING_MEMORY,
                Method::Window(window) => window.memory(),
                Method::Tail(tail) => tail.memory(),
            }
    }

    /// Tallies the reducible n in each block that meets the range.
    pub(crate) fn run(&self, kernel: Kernel, pulse: Pulse) -> Result<Vec<u64>, Error> {
        let outcome = match &self.method {
            Method::Factoring => self.factor(kernel, pulse),
            Method::Window(window) => window.tally(self.step, kernel, pulse),
            Method::Tail(tail) => tail.tally(self.step, kernel, pulse),
        };
        outcome.map_err(|cause| match cause {
            stormer_sieve::Error::Stopped => Error::Stopped,
            cause => Error::Task {
                task: self.to_string(),
                cause,
            },
        })
    }

    fn factor(&self, kernel: Kernel, pulse: Pulse) -> Result<Vec<u64>, stormer_sieve::Error> {
        let (first, last) = (*self.range.start(), *self.range.end());
        let block = |n: u64| ((n - 1) / self.step - (first - 1) / self.step) as usize;
        let mut tallies = vec![0; block(last) + 1];
        let seconds = self.seconds() * FACTORING_PULSE as f64 / (last - first + 1) as f64;
        let flow = factor_each(first..=last, kernel, FACTORING_MEMORY, |n, primes| {
            tallies[block(n)] += u64::from(!is_stormer(n, primes));
            match n % FACTORING_PULSE {
                0 => pulse(seconds),
                _ => ControlFlow::Continue(()),
            }
        })?;
        let finished = flow.is_continue().then_some(tallies);
        finished.ok_or(stormer_sieve::Error::Stopped)
    }
}

impl fmt::Display for Work {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.slice, &self.method) {
            (Some((_, primes)), _) => {
                let (low, high) = (primes.start(), primes.end());
                write!(f, "the tail of the primes from {low} to {high}")?;
            }
            (None, Method::Factoring) => f.write_str("the factoring")?,
            (None, _) => f.write_str("the window")?,
        }
        let (first, last) = (self.range.start(), self.range.end());
        write!(f, " for n from {first} to {last}")
    }
}

/// Work, with its place in a list of stages and its cost.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(crate) stage: usize,
    pub(crate) work: Work,
    pub(crate) seconds: f64,
}

impl Task {
    pub(crate) fn new(stage: usize, work: Work) -> Self {
        let seconds = work.seconds();
        Self {
            stage,
            work,
            seconds,
        }
    }
}
