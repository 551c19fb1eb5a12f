//! Accepts a request, picks the cheapest of the three methods, and hands over what it finds.

use std::fmt;
use std::mem::take;
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use dashu_int::UBig;
use itertools::Itertools;
use stormer_integer::{Progress, lock};

use crate::budget::Finds;
use crate::problem::{Polynomial, Problem};
use crate::{Budget, Certificate, Error, Primes, classes, pell, sieve};

/// A request that is within the limits.
#[derive(Clone, Debug)]
pub struct Search {
    pub(crate) problem: Problem,
    pub(crate) method: Method,
    seconds: f64,
    certificate: OnceLock<Certificate>,
}

/// A way to search, with its bound on n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Pell(Option<u128>),
    Classes(u64),
    Sieve(u64),
}

/// What is proven of the n that a search handed over. It displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// There are no others.
    Complete,
    /// There are no others up to this bound, which is the one that was asked for.
    UpTo(u128),
    /// The search was stopped. There are no others up to this n, which may be 0.
    StoppedAfter(u128),
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Complete => write!(f, "the list is proven complete"),
            Self::UpTo(n) => write!(f, "the list is complete up to n = {n}"),
            Self::StoppedAfter(0) => write!(f, "stopped: the list may have gaps anywhere"),
            Self::StoppedAfter(n) => write!(f, "stopped: the list is complete only up to n = {n}"),
        }
    }
}

impl Search {
    /// The search for every n ≥ 1, or every n up to `to`, whose value is made of `primes`.
    ///
    /// Primes ≡ 3 (mod 4) divide no n²+1, and do not count towards its limits.
    ///
    /// # Errors
    /// Without `to`, if there are more than 36 primes or their product reaches 2^250. With it, if
    /// it is 0, above 10^30, or above 10^14 for more than 36 primes.
    pub fn new(poly: Polynomial, primes: &Primes, to: Option<u128>) -> Result<Self, Error> {
        let problem = Problem::new(poly, primes);
        let mut ways = vec![(Method::Pell(to), pell::seconds(&problem, to))];
        if let Some(to) = to.filter(|&to| to <= sieve::LIMIT.into()) {
            let to = to as u64;
            ways.push((Method::Classes(to), classes::seconds(&problem, to)));
            ways.push((Method::Sieve(to), Some(sieve::seconds(&problem, to))));
        }
        let possible = ways
            .into_iter()
            .filter_map(|(way, cost)| Some((way, cost?)));
        match (possible.min_by(|a, b| a.1.total_cmp(&b.1)), to) {
            (None, None) => Error::invalid(
                "a complete list is past the limit: it takes up to 36 primes whose product is below \
                 2^250, which allows those up to 373 for n^2+1 and up to 151 for pairs",
            ),
            (None, _) | (_, Some(0)) => Error::invalid(
                "the bound on n must be from 1 to 10^30 for up to 36 primes, and to 10^14 for more",
            ),
            (Some((method, seconds)), _) => Ok(Self {
                problem,
                method,
                seconds,
                certificate: OnceLock::new(),
            }),
        }
    }

    /// Which value is to be smooth.
    pub fn kind(&self) -> Polynomial {
        self.problem.poly
    }

    /// Roughly the CPU seconds that the search takes on a recent server core. It is the same on
    /// every machine.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The proof of the bound on n up to which a search with no `to` goes. It takes some seconds at
    /// most, and is kept for [`run`](Self::run). `None` if there is a `to`, or the work is stopped.
    pub fn certificate(&self, progress: Progress) -> Option<&Certificate> {
        if self.method == Method::Pell(None) && self.certificate.get().is_none() {
            let proof = Certificate::new(&self.problem, progress).ok()?;
            // Another thread may have been quicker, with the same proof.
            let _ = self.certificate.set(proof);
        }
        self.certificate.get()
    }

    fn solve_pell(
        &self,
        to: Option<u128>,
        budget: &Budget,
        progress: Progress,
    ) -> Result<Finds, Error> {
        let pool = pell::pool(&self.problem, budget)?;
        let proven = || Some((UBig::ONE << self.certificate(progress)?.bits()) - 1u8);
        let Some(to) = to.map(UBig::from).or_else(proven) else {
            return Ok(Finds::default());
        };
        Ok(pool.install(|| pell::run(&self.problem, to, budget.kernel, progress)))
    }

    /// Calls `visit` on this thread with each n, ascending, and the primes of its value, ascending
    /// and repeated.
    ///
    /// A search that is stopped hands over what it has found. `visit` may stop it too.
    ///
    /// # Errors
    /// If the memory is too small, or threads cannot be started. Also if an n has more than 128
    /// bits, once the others are handed over.
    pub fn run(
        &self,
        budget: &Budget,
        progress: Progress,
        mut visit: impl FnMut(u128, &[u32]) -> ControlFlow<()>,
    ) -> Result<Claim, Error> {
        let problem = &self.problem;
        // The caller's flag may be clear again by the end.
        let stopped = AtomicBool::new(false);
        let listener = |more| {
            let flow = progress.flow(more);
            if flow.is_break() {
                stopped.store(true, Relaxed);
            }
            flow
        };
        let progress = Progress::new(&listener);
        let (finds, claim) = match self.method {
            Method::Pell(to) => (
                self.solve_pell(to, budget, progress),
                to.map_or(Claim::Complete, Claim::UpTo),
            ),
            Method::Classes(to) => (
                classes::run(problem, to, budget, progress),
                Claim::UpTo(to.into()),
            ),
            Method::Sieve(to) => {
                let flow = sieve::run(problem, to, budget, progress, &mut visit);
                return Ok(match flow? {
                    ControlFlow::Continue(()) => Claim::UpTo(to.into()),
                    ControlFlow::Break(last) => Claim::StoppedAfter(last.into()),
                });
            }
        };
        let ((listed, huge), stopped) = (take(&mut *lock(&finds?.0)), stopped.into_inner());
        for n in listed {
            if (problem.factor_value(n)).is_some_and(|primes| visit(n, &primes).is_break()) {
                return Ok(Claim::StoppedAfter(if stopped { 0 } else { n }));
            }
        }
        match (stopped, huge.is_empty()) {
            (true, _) => Ok(Claim::StoppedAfter(0)),
            (false, true) => Ok(claim),
            (false, false) => Err(Error::Failed(format!(
                "the list is complete but for n = {}: from 2^128 on, n is too large to be listed",
                huge.iter().join(", ")
            ))),
        }
    }
}
