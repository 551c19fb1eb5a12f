//! The frozen weights of windows and slices.

use crate::plan::grid::FIRST_LIMIT;
use libm::{cbrt, log, sqrt};
use std::ops::RangeInclusive;

const NANOSECOND: f64 = 1e-9;

fn root(x: f64) -> f64 {
    0.55 * log(x) * NANOSECOND
}

fn stream_setup(x: f64) -> f64 {
    primes_below(sqrt(x)) * 500.0 * NANOSECOND
}

/// The `len` numbers up to some last one.
pub(super) struct Window {
    len: u64,
    bound: u64,
    cut: u64,
}

impl Window {
    pub(super) fn new(last: u64, len: u64, cut: u64) -> Self {
        let value = u128::from(last).pow(2) + 1;
        let mut bound = (cbrt(value as f64) as u64).saturating_sub(2);
        while u128::from(bound).pow(3) <= value {
            bound += 1;
        }
        let cut = cut.min(2 * last);
        Self { len, bound, cut }
    }

    pub(super) fn seconds(&self) -> f64 {
        let (bound, cut) = (self.bound as f64, self.cut as f64);
        let stream = stream_setup(cut) + primes_below(cut) * root(cut);
        let small = (1.0 + 2.4 * hits_per_n(5e5, bound)) * NANOSECOND;
        let per_n = small + hits_per_n(bound, cut) * (4.5 * NANOSECOND);
        stream + primes_below(bound) * (60.0 * NANOSECOND) + self.len as f64 * per_n
    }

    pub(super) fn memory(&self) -> u64 {
        let lists = |count: u64, capacity: u64| count * 4 * ((capacity.div_ceil(16) | 1) * 16 + 4);
        let fitted = self.len.next_power_of_two().clamp(1 << 10, 1 << 30);
        let (segment, region) = (fitted.min(1 << 19), fitted.min(1 << 22));
        let span = self.bound.next_power_of_two().min(fitted);
        let hits = hits_per_n(segment as f64, self.bound as f64) + 0.01;
        let capacity = (1.05 * hits * segment as f64) as u64;
        let pages = (1.02 * primes_below(self.bound as f64)) as u64 / 256 + 256;
        let medium = pages * 3264 + lists(span.clamp(segment, 1 << 26) / segment, capacity);
        let small = (2 << 20) + self.len / 8192 + medium;
        let large = lists(self.len.div_ceil(region), region / 128);
        let stream = (1 << 20) + 32 * (2.0 * primes_below(self.cut.isqrt() as f64)) as u64;
        self.len.div_ceil(8) + stream + large.max(small)
    }
}

/// The weight of the slice of these `primes`, in the stage over `range`.
pub(crate) fn slice(range: &RangeInclusive<u64>, primes: RangeInclusive<u64>) -> f64 {
    let (mut low, high) = (*primes.start() as f64, *primes.end() as f64 + 1.0);
    let mut total = stream_setup(high);
    while low < high {
        let next = high.min(low * 1.1);
        let middle = (low + next) / 2.0;
        total += (next - low) / (2.0 * log(middle)) * per_prime(range, middle);
        low = next;
    }
    total
}

fn per_prime(range: &RangeInclusive<u64>, q: f64) -> f64 {
    let first = (*range.start() as f64 / q).max(0.5);
    let last = (*range.end() as f64 / q).max(first);
    let split = 1f64.clamp(first, last);
    let untested = (split - first) * hit(0.5);
    if *range.end() > FIRST_LIMIT {
        let at = |part: f64| far_hit(split + part * (last - split), q);
        return far_root(q) + 2.0 * untested + (last - split) * (at(0.21) + at(0.79));
    }
    let tested = (last - split) * hit((last + split) / 2.0);
    let past = |limit: u64| (last - sqrt(limit as f64 / q).max(first)).max(0.0);
    let mut far = past(1 << 49) * (70.0 * NANOSECOND);
    let farthest = past((1 << 51) - 1);
    if farthest > 0.0 {
        let ratio = last - farthest / 2.0;
        far += farthest * ((800.0 + 4.0 * primes_below(ratio * ratio)) * NANOSECOND);
    }
    root(q) + 2.0 * (untested + tested + far)
}

fn hit(ratio: f64) -> f64 {
    if ratio < 1.0 {
        return NANOSECOND;
    }
    let divisors = primes_below((ratio * ratio).max(150.0));
    (5.0 + 2.5 * log(ratio) + 0.12 * divisors) * NANOSECOND
}

/// Past 10¹⁴, many sieving primes miss a segment, and a prime above 2⁴⁹ takes twice the products.
fn far_root(q: f64) -> f64 {
    let power = if q > 5.6e14 { 2.0 } else { 1.0 };
    power * root(q) + 0.55 * sqrt(q * 1e-12) * NANOSECOND
}

/// Past 10¹⁴, for a hit of q at n = `ratio`·q. Most cofactors there are too wide for floats.
fn far_hit(ratio: f64, q: f64) -> f64 {
    let cofactor = ratio * ratio * q;
    let tests = (0.26 + 0.06 * log(ratio)) * log(cofactor);
    let wide = 22.0 * log((cofactor / 4.5e15).max(1.0));
    (3.0 + tests + wide + 0.028 * primes_below(ratio * ratio)) * NANOSECOND
}

pub(super) fn primes_below(x: f64) -> f64 {
    let x = x.max(10.0);
    x / (2.0 * (log(x) - 1.08))
}

pub(super) fn hits_per_n(low: f64, high: f64) -> f64 {
    log(log(high) / log(low)).max(0.0)
}
