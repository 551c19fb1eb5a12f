//! The frozen weight of a range that is factored.

use super::sieving::{hits_per_n, primes_below};
use libm::{exp2, log, log2, sqrt};
use std::iter::successors;
use std::ops::RangeInclusive;

const LEAST_BOUND: u64 = 1 << 14;

pub(super) fn seconds(range: RangeInclusive<u64>) -> f64 {
    let (mut first, last) = range.into_inner();
    let mut nanoseconds = 0.0;
    while first <= last {
        let top = last.min((2 * first).max(1 << 20));
        let bounds = successors(Some(LEAST_BOUND), |&bound| {
            (bound < top.min(1 << 40)).then_some(2 * bound)
        });
        let costs = bounds.map(|bound| with_bound(first, top - first + 1, bound));
        nanoseconds += costs.fold(f64::INFINITY, f64::min) * ((top - first) as f64 + 1.0);
        first = top + 1;
    }
    nanoseconds * 1e-9
}

/// Nanoseconds per n for the `len` numbers from `first` on, sieved up to `bound` in 2 GiB.
fn with_bound(first: u64, len: u64, bound: u64) -> f64 {
    let longest = len.min((bound / 24).max(1 << 21));
    let in_time = (1e7 / per_n(first + (longest - 1), bound)) as u64;
    let chunk: u64 = 1 << in_time.clamp(1, 1 << 13).ilog2();
    let hits = large_hits(bound) * chunk as f64;
    let chunks = (2 << 30) / ((hits + 4.0 * sqrt(hits)).ceil() as u64 * 8 + 192);
    let length = len.div_ceil(len.div_ceil(longest.min(chunks * chunk)));
    let last = first + (length - 1);
    let bound = bound.min(last);
    let stream = match bound {
        ..=LEAST_BOUND => 1_000.0,
        _ => 300_000.0 + 18.0 * primes_below(bound as f64),
    };
    stream / length as f64 + per_n(last, bound)
}

fn large_hits(bound: u64) -> f64 {
    hits_per_n(LEAST_BOUND as f64, bound.max(LEAST_BOUND) as f64)
}

fn per_n(n: u64, bound: u64) -> f64 {
    let sieving = 30.0 + 25.0 * large_hits(bound);
    if bound >= n {
        return sieving;
    }
    let (low, high) = (log2(bound as f64), log2(n as f64));
    let (test, split) = match n >> 32 {
        0 => (7.0, 80_000.0),
        _ => (22.0, 60_000.0),
    };
    let width = (high - low) / 8.0;
    let splitting = (0..8).map(|step| {
        let bits = low + (f64::from(step) + 0.5) * width;
        let share = bits / (2.0 * high);
        let density = (log(1.0 / share - 1.0) / share).min(2.3);
        density * width / (2.0 * high) * exp2((bits - 32.0) / 3.6)
    });
    sieving + ((high - low) / 4.0).min(1.0) * test * 2.0 * high + split * splitting.sum::<f64>()
}
