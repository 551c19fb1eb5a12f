//! The cost model: CPU seconds on the reference machine of `bench-results/`, with AVX-512.
//!
//! It chooses cuts, balances tasks and drives progress bars. It never affects a count. It uses
//! only `libm` and basic arithmetic, so that every machine computes the same costs.

use crate::Error;
use libm::log;
use std::ops::ControlFlow;

/// Called many times a second with the estimated cost, in seconds, of the work done since the
/// last call. A `Break` stops the sieve with [`Error::Stopped`].
pub type Pulse<'a> = &'a mut dyn FnMut(f64) -> ControlFlow<()>;

/// Reports `seconds` of work, and turns a `Break` into an error.
pub(crate) fn beat(pulse: Pulse, seconds: f64) -> Result<(), Error> {
    match pulse(seconds) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Error::Stopped),
    }
}

const NANOSECOND: f64 = 1e-9;

/// About how many primes ≡ 1 (mod 4) lie below x.
pub(crate) fn primes_below(x: f64) -> f64 {
    let x = x.max(10.0);
    x / (2.0 * (log(x) - 1.08))
}

/// About how many times the primes between `low` and `high` hit each n.
pub(crate) fn hits_per_n(low: f64, high: f64) -> f64 {
    log(log(high) / log(low)).max(0.0)
}

/// Finding one prime near x, and its root.
pub(crate) fn root(x: f64) -> f64 {
    0.55 * log(x) * NANOSECOND
}

/// Preparing the root stream for primes up to x.
pub(crate) fn stream_setup(x: f64) -> f64 {
    primes_below(libm::sqrt(x)) * 500.0 * NANOSECOND
}

/// One hit of a large prime in a window.
pub(crate) const LARGE_HIT: f64 = 4.5 * NANOSECOND;

/// Preparing one small prime of a window, with its powers.
pub(crate) const SMALL_PRIME: f64 = 60.0 * NANOSECOND;

/// Summing the logarithms of the primes up to `bound` for one n, and judging the sum.
pub(crate) fn small_sum(bound: f64) -> f64 {
    (1.0 + 2.4 * hits_per_n(5e5, bound)) * NANOSECOND
}

/// One hit in the tail, at n = ratio · q.
pub(crate) fn tail_hit(ratio: f64) -> f64 {
    if ratio < 1.0 {
        return NANOSECOND;
    }
    let divisors = primes_below((ratio * ratio).max(150.0));
    (5.0 + 2.5 * log(ratio) + 0.12 * divisors) * NANOSECOND
}

/// What a hit in the tail costs on top, if its cofactor may be too large to test in lanes.
pub(crate) const INTEGER_TEST: f64 = 70.0 * NANOSECOND;

/// What a hit at n = ratio · q costs on top, if its cofactor is too large to divide in lanes.
pub(crate) fn integer_hit(ratio: f64) -> f64 {
    (800.0 + 4.0 * primes_below(ratio * ratio)) * NANOSECOND
}
