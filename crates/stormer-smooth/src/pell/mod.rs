//! Størmer's method, up to a bound on n: a Pell equation for each squarefree product D of the primes.
//!
//! A smooth n²+1 is Dy², so x = n solves x² − Dy² = −1. A smooth 4n(n+1) is Dy², so x = 2n+1 solves
//! x² − Dy² = 1. Either way y is smooth, and so is its divisor y₁, of the least solution.
//!
//! The bound on n bounds y₁. `fraction` finds y₁ if it is within that bound, and the other
//! solutions are powers. `lanes` is a fast twin of `fraction`, which spares it most D.

mod fraction;
mod lanes;
#[cfg(test)]
mod tests;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, SquareRootRem};
use rayon::iter::{ParallelBridge, ParallelIterator};
use stormer_integer::{CheckedKernel, Pool, Progress};

use crate::budget::Finds;
use crate::problem::{Polynomial, Problem};
use crate::{Budget, Error};
use fraction::{D_BITS, Solution, Surd};
use lanes::{Factor, LANES};

/// The most primes, and the largest bound on n that may be given.
const MOST_PRIMES: usize = 36;
const BOUND_LIMIT: u128 = 10u128.pow(30);

/// A task takes all the products of up to this many of the least primes, as long as that leaves
/// 2^`TASK_BITS` tasks. It takes about 0.2 ms.
const INNER_PRIMES: usize = 12;
const TASK_BITS: usize = 8;

/// Room for the products that the tasks share, and for a thread.
const TABLE_BYTES: u64 = 512 << 10;
const THREAD_BYTES: u64 = 256 << 10;

/// Measured on Zen 5: one D, with a bound that is given, and with one that is proven.
const GIVEN_SECONDS: f64 = 3e-8;
const PROVEN_SECONDS: f64 = 6e-8;

/// The CPU time, or `None` if the request is past the limits.
pub(crate) fn seconds(problem: &Problem, to: Option<u128>) -> Option<f64> {
    let count = Some(problem.primes.len()).filter(|&count| count <= MOST_PRIMES)?;
    let all: UBig = problem.bare_primes().map(UBig::from).product();
    let each = match to {
        Some(to) => (to <= BOUND_LIMIT).then_some(GIVEN_SECONDS),
        None => (all.bit_len() <= D_BITS).then_some(PROVEN_SECONDS),
    };
    Some(each? * (1u64 << count) as f64)
}

/// The threads. With k primes, the known lists have fewer than 1000 + k⁴/16 values. Their room is
/// also enough for the lattices, which come first.
pub(crate) fn pool(problem: &Problem, budget: &Budget) -> Result<Pool, Error> {
    let finds = 1000 + (problem.primes.len() as u64).pow(4) / 16;
    let shared = finds * Finds::BYTES_EACH + TABLE_BYTES;
    Ok(budget.pool(shared, THREAD_BYTES)?.0)
}

/// The product of the primes that the bits of `subset` pick.
fn product(primes: &[u32], subset: usize) -> Factor {
    let picked = (0..primes.len()).filter(|bit| subset >> bit & 1 == 1);
    Factor::new(picked.fold(UBig::ONE, |d, bit| d * primes[bit]))
}

/// Finds each n up to `to` whose value is smooth, on rayon's threads.
pub(crate) fn run(problem: &Problem, to: UBig, kernel: CheckedKernel, progress: Progress) -> Finds {
    let last = match problem.poly {
        Polynomial::SquarePlusOne => to,
        Polynomial::Pairs => to * 2u8 + 1u8,
    };
    // Dy² ≤ x² + 1 < 2^bits.
    let bits = 2 * last.bit_len() as u32;
    let primes: Vec<u32> = problem.bare_primes().collect();
    let split = primes.len().saturating_sub(TASK_BITS).min(INNER_PRIMES);
    let (inner, outer) = primes.split_at(split);
    let mut inner: Vec<Factor> = (0..1 << split).map(|i| product(inner, i)).collect();
    // Lanes of about one size end at about the same step.
    inner.sort_by_key(|factor| factor.log);

    let (finds, tasks) = (Finds::default(), 1 << outer.len());
    let task = |subset| {
        let common = product(outer, subset);
        let within = inner.partition_point(|factor| common.log + factor.log < bits);
        for factors in inner[..within].chunks(LANES) {
            let ruled_out = lanes::ruled_out(kernel, &common, factors, bits);
            for lane in (0..factors.len()).filter(|lane| ruled_out >> lane & 1 == 0) {
                solve(problem, &factors[lane].d * &common.d, &last, &finds);
            }
        }
        // The next task asks whether to stop.
        let _ = progress.advance(1.0 / tasks as f64);
    };
    // Small D come first: they hold most of the solutions.
    let subsets = (0..tasks).take_while(|_| progress.advance(0.0).is_ok());
    subsets.par_bridge().for_each(task);
    finds
}

/// Adds to `finds` the n that belong to `d`, and whose x is at most `last`.
fn solve(problem: &Problem, d: UBig, last: &UBig, finds: &Finds) {
    let is_smooth = |solution: &Solution| problem.factor(solution.y.clone()).is_some();
    // Dy² ≤ x² + 1 < 2^(2·bits of x), and D ≥ 2^(bits of D − 1).
    let least = (2 * last.bit_len() + 1)
        .checked_sub(d.bit_len())
        .and_then(|bits| {
            let (root, rest) = d.sqrt_rem();
            Surd::new(&root, &rest)?.least_solution(bits.div_ceil(2))
        });
    let Some(least) = least.filter(is_smooth) else {
        return;
    };
    let powers = std::iter::successors(Some(least.clone()), |power| Some(power.times(&least, &d)));
    for power in powers
        .take_while(|power| power.x <= *last)
        .filter(is_smooth)
    {
        if let Some(n) = power.n(problem.poly) {
            finds.add_one(n);
        }
    }
}
