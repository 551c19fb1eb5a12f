//! A bounded search that visits every n, and sieves by the given primes alone.
//!
//! Each prime power adds a weight to a byte. The weights are rounded up, so every smooth value
//! reaches its threshold. The few others that do are found out by division.
//!
//! The threads work in waves of equal stretches, and one wave is handed over while the next is
//! sieved. Smooth values thin out as n grows, so the last wave tells how long a stretch may be
//! for its values to fit in memory.

mod strides;
mod task;

use std::ops::{ControlFlow, Range};

use rayon::iter::{IntoParallelIterator, ParallelIterator};
use stormer_integer::Progress;

use crate::problem::Problem;
use crate::{Budget, Error};
use strides::{Stride, Strides};
use task::{Cursor, Found, SEGMENT};

/// The largest n. The sums of weights fit in a byte up to here.
pub(crate) const LIMIT: u64 = 100_000_000_000_000;

/// The stretches of one thread in a wave, and their least and greatest length. The longest takes
/// some tens of milliseconds.
const STRETCHES: u64 = 2;
const SHORTEST: u64 = 1 << 9;
const LONGEST: u64 = 1 << 24;

/// A stretch aims at no more candidates than this, which repay its setting up.
const MOST_CANDIDATES: u64 = 1 << 14;

/// What each candidate of a stretch costs its thread: its hits, and its primes in two waves, all
/// in lists that may be half empty.
const CANDIDATE_BYTES: u64 = 1 << 10;

/// Measured on Zen 4: an n, a hit, and a stride in a segment.
const N_SECONDS: f64 = 1e-10;
const HIT_SECONDS: f64 = 4e-10;
const STRIDE_SECONDS: f64 = 1e-8;

/// The CPU time, apart from that for the values themselves.
pub(crate) fn seconds(problem: &Problem, to: u64) -> f64 {
    let hits: f64 = problem.bare_primes().map(|p| 2.0 / f64::from(p)).sum();
    let strides = 2.0 * problem.primes.len() as f64 / SEGMENT as f64;
    to as f64 * (N_SECONDS + hits * HIT_SECONDS + strides * STRIDE_SECONDS)
}

/// Visits the smooth values up to `to`. If it is stopped, it gives the n up to which it got.
pub(crate) fn run(
    problem: &Problem,
    to: u64,
    budget: &Budget,
    progress: Progress,
    visit: &mut dyn FnMut(u128, &[u32]) -> ControlFlow<()>,
) -> Result<ControlFlow<u64>, Error> {
    let count = Strides::count(problem, to);
    let shared = count * size_of::<Stride>() as u64 + size_of_val(&*problem.primes) as u64;
    let fixed = count * size_of::<Cursor>() as u64 + SEGMENT as u64;
    let (pool, memory) = budget.pool(shared, fixed + SHORTEST * CANDIDATE_BYTES)?;
    let aim = ((memory - fixed) / CANDIDATE_BYTES).min(MOST_CANDIDATES);
    let strides = Strides::new(problem, to);
    let stretches = STRETCHES * pool.current_num_threads() as u64;

    let mut hand_over = |wave: &[Found]| {
        let mut values = wave.iter().flat_map(Found::iter);
        values.try_for_each(|(n, primes)| visit(n.into(), primes).map_break(|()| n))
    };
    let (mut done, mut length, mut wave) = (0, SHORTEST, Vec::new());
    let mut going = progress.advance(0.0);
    while done < to && going.is_ok() {
        let last = to.min(done + stretches * length);
        let starts = (done + 1..=last).step_by(length as usize);
        let ranges: Vec<Range<u64>> = starts.map(|n| n..(n + length).min(last + 1)).collect();
        let mut next: Vec<Found> = Vec::new();
        let flow = pool.in_place_scope(|scope| {
            let sieve = |range| task::sieve(problem, &strides, range);
            let next = &mut next;
            scope.spawn(move |_| *next = ranges.into_par_iter().map(sieve).collect());
            hand_over(&wave)
        });
        if flow.is_break() {
            return Ok(flow);
        }
        going = progress.advance((last - done) as f64 / to as f64);
        (done, wave) = (last, next);
        let candidates = wave
            .iter()
            .fold(1, |most, found| found.candidates.max(most));
        length = (length * aim / candidates).clamp(SHORTEST, LONGEST.min(2 * length));
    }
    Ok(match hand_over(&wave) {
        ControlFlow::Continue(()) if done < to => ControlFlow::Break(done),
        flow => flow,
    })
}

/// The smooth values of one stretch, for tests far from 1.
#[cfg(test)]
pub(crate) fn stretch(problem: &Problem, range: Range<u64>) -> Vec<(u128, Vec<u32>)> {
    let found = task::sieve(problem, &Strides::new(problem, range.end - 1), range);
    found.iter().map(|(n, p)| (n.into(), p.to_vec())).collect()
}
