//! What the tests of factoring share: known factorizations, and each way to factor a range.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use fastrand::Rng;

use stormer_integer::{Progress, Quadratic, Splitter};

use super::*;
use crate::plain::{self, EDGE_CASES};
use crate::{Error, Kernel, Room};

mod control;
mod factors;
mod lists;
mod quadratics;

const AMPLE: u64 = 1 << 30;

type Rows = Vec<(u64, Vec<u128>)>;

fn each(range: RangeInclusive<u64>, kernel: Kernel, memory: u64) -> Rows {
    let mut rows = Vec::new();
    let flow = factor_each(range, kernel, memory, |n, primes| {
        rows.push((n, primes.to_vec()));
        Continue(())
    });
    assert!(flow.unwrap().is_continue());
    rows
}

fn rows_of(chunk: &Chunk) -> Rows {
    chunk
        .iter()
        .map(|(n, primes)| (n, primes.to_vec()))
        .collect()
}

/// Also checks that progress rises to 1.
fn streamed(range: RangeInclusive<u64>, threads: usize, memory: u64) -> Rows {
    let (mut rows, mut shares) = (Vec::new(), Vec::new());
    let stream = FactorStream::new(range, Kernel::best(), threads, memory).unwrap();
    let flow = stream.run(
        &AtomicBool::new(false),
        |share| shares.push(share),
        rows_of,
        |more| {
            rows.extend(more);
            Continue(())
        },
    );
    assert!(flow.unwrap().is_continue());
    assert!(shares.is_sorted() && shares.iter().all(|&share| share >= 0.0));
    assert_eq!(shares.last(), rows.last().map(|_| &1.0));
    rows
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
    match factor_each(last..=last, Kernel::best(), 0, |_, _| Continue(())) {
        Err(Error::MemoryTooSmall { least, .. }) => least,
        other => panic!("{other:?}"),
    }
}
