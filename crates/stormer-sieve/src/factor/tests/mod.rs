//! What the tests of factoring share: known factorizations, and each way to factor a range.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use fastrand::Rng;

use stormer_integer::{Progress, Quadratic, Splitter};

use super::*;
use crate::plain::{self, EDGE_CASES};
use crate::{Error, Kernel, Workspace};

mod control;
mod factors;
mod lists;
mod quadratics;

const AMPLE: u64 = 1 << 30;

const UNWATCHED: Progress = Progress::UNWATCHED;

type Rows = Vec<(u64, Vec<u128>)>;

const STORMER: Quadratic = Quadratic::STORMER;

fn factor_one(n: u64) -> Result<Factorization, Error> {
    factor(STORMER, n, false)
}

/// Visits each n on this thread, with the primes of n²+1.
fn factor_each(
    range: RangeInclusive<u64>,
    kernel: Kernel,
    memory: u64,
    progress: Progress,
    mut visit: impl FnMut(u64, &[u128]),
) -> Result<(), Error> {
    let request = Factoring::new(STORMER, range, kernel, 1, memory, false)?;
    request.each_chunk(progress, |divider| {
        let lines = divider.factor(request.splitter, progress)?.iter();
        lines.for_each(|(n, primes)| visit(n, primes));
        Ok(())
    })
}

fn each(range: RangeInclusive<u64>, kernel: Kernel, memory: u64) -> Rows {
    let mut rows = Vec::new();
    let visit = |n, primes: &[u128]| rows.push((n, primes.to_vec()));
    factor_each(range, kernel, memory, UNWATCHED, visit).unwrap();
    rows
}

/// The outcome of `work`, and the shares that it has reported.
fn watched<T>(work: impl FnOnce(Progress) -> T) -> (T, Vec<f64>) {
    let (never, shares) = (AtomicBool::new(false), Mutex::new(Vec::new()));
    let outcome = Progress::watch(&never, &|share| crate::lock(&shares).push(share), work);
    (outcome, shares.into_inner().unwrap())
}

fn rows_of(chunk: &Chunk) -> Rows {
    chunk
        .iter()
        .map(|(n, primes)| (n, primes.to_vec()))
        .collect()
}

/// What `map` makes of all the chunks. Also checks that progress rises to 1.
fn delivered<T: Send>(stream: &FactorStream, map: impl Fn(&Chunk) -> Vec<T> + Sync) -> Vec<T> {
    let mut all = Vec::new();
    let deliver = |more| -> ControlFlow<()> {
        all.extend(more);
        Continue(())
    };
    let (flow, shares) = watched(|progress| stream.factors(progress, map, deliver));
    assert!(flow.unwrap().is_continue());
    assert!(shares.is_sorted() && shares.iter().all(|&share| share >= 0.0));
    assert_eq!(shares.last(), all.last().map(|_| &1.0));
    all
}

fn streamed(range: RangeInclusive<u64>, threads: usize, memory: u64) -> Rows {
    let stream = FactorStream::new(STORMER, range, Kernel::best(), threads, memory).unwrap();
    delivered(&stream, rows_of)
}

fn one_at_a_time(range: RangeInclusive<u64>) -> Rows {
    range.map(|n| (n, factor_one(n).unwrap().primes)).collect()
}

fn by_division(last: u64) -> Rows {
    let mut rows: Rows = (1..=last).map(|n| (n, Vec::new())).collect();
    plain::divide(last, |n, prime| rows[n - 1].1.push(prime.into()));
    rows.iter_mut().for_each(|row| row.1.sort_unstable());
    rows
}

fn least_memory(last: u64) -> u64 {
    match factor_each(last..=last, Kernel::best(), 0, UNWATCHED, |_, _| ()) {
        Err(Error::Memory { least, .. }) => least,
        other => panic!("{other:?}"),
    }
}
