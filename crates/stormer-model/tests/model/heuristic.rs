//! The sum of 2/(p−1) against a plain loop over the primes.

use crate::assert_refused;

use std::sync::atomic::AtomicBool;

use stormer_integer::Progress;
use stormer_model::{Error, HEURISTIC_LIMIT, heuristic_sum, mertens_estimate};
use stormer_sieve::Kernel;

fn sum(x: u64, stop: bool) -> Result<f64, Error> {
    Progress::watch(&AtomicBool::new(stop), &|_| {}, |progress| {
        heuristic_sum(x, Kernel::best(), progress)
    })
}

#[test]
fn the_sum_is_that_of_a_plain_loop() {
    // 9000 takes two tasks. Among the small x, both ends of the range are often prime.
    for x in (0..200).chain([9000]) {
        let primes = primal::Primes::all().take_while(|&p| p <= x * x + 1);
        let terms = primes.filter(|&p| p % 4 == 1 && p > 2 * x);
        let plain: f64 = terms.map(|p| 2.0 / (p - 1) as f64).sum();
        assert!((sum(x as u64, false).unwrap() - plain).abs() < 1e-10, "{x}");
    }
}

#[test]
fn mertens_estimate_is_close() {
    assert_eq!(mertens_estimate(2), 0.0);
    assert!((mertens_estimate(1000) - sum(1000, false).unwrap()).abs() < 0.005);
}

#[test]
fn the_limit_and_the_stop_flag_are_obeyed() {
    assert!(matches!(sum(HEURISTIC_LIMIT, true), Err(Error::Stopped)));
    for x in [HEURISTIC_LIMIT + 1, u64::MAX] {
        assert_refused(sum(x, false), "computed up to");
    }
}
