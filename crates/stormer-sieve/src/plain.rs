//! Slow and plainly right twins of the sieves, in integer arithmetic, for tests.

use crate::Root;
use std::ops::RangeInclusive;

fn power(base: u128, exponent: u64, m: u128) -> u128 {
    (0..64).rev().fold(1, |x, bit| {
        x * x % m * if exponent >> bit & 1 == 1 { base } else { 1 } % m
    })
}

/// The primes ≡ 1 (mod 4) of a range, with their roots.
pub(crate) fn roots(range: RangeInclusive<u64>) -> Vec<Root> {
    let primes = range.filter(|&p| p % 4 == 1 && primal::is_prime(p));
    let with_root = |prime: u64| {
        let m = u128::from(prime);
        let mut candidates = (2..).map(|g| power(g, prime / 4, m));
        let root = candidates.find(|r| (r * r + 1) % m == 0).unwrap() as u64;
        let root = root.min(prime - root);
        Root { prime, root }
    };
    primes.map(with_root).collect()
}

/// The primes d² + 4 up to `top`, descending. Their roots are as near p/2 as can be.
pub(crate) fn primes_near_half(top: u64) -> impl Iterator<Item = Root> {
    let candidates = (1..=(top - 4).isqrt()).rev().map(|d| Root {
        prime: d * d + 4,
        root: (d * d + 4 - d) / 2,
    });
    candidates.filter(|r| primal::is_prime(r.prime))
}

/// The largest prime of n² + 1.
pub(crate) fn largest_prime(n: u64) -> u128 {
    let factors = stormer_integer::factorize(u128::from(n).pow(2) + 1);
    factors[factors.len() - 1]
}

/// The largest prime of n² + 1 for each n from 0 to `last`, by the textbook division sieve.
pub(crate) fn largest_primes(last: u64) -> Vec<u64> {
    let mut rest: Vec<u64> = (0..=last).map(|n| n * n + 1).collect();
    let mut largest = vec![1; rest.len()];
    for n in 1..rest.len() {
        // What the smaller n have left is 1, or a prime whose least root is n.
        let p = rest[n];
        if p > 1 {
            for start in [n, p as usize - n] {
                for hit in (start..rest.len()).step_by(p as usize) {
                    largest[hit] = largest[hit].max(p);
                    while rest[hit].is_multiple_of(p) {
                        rest[hit] /= p;
                    }
                }
            }
        }
    }
    largest
}

/// How many of `found` lie in each block that meets `range`.
pub(crate) fn per_block(
    range: &RangeInclusive<u64>,
    step: u64,
    found: impl Iterator<Item = u64>,
) -> Vec<u64> {
    let block = |n: u64| ((n - 1) / step - (range.start() - 1) / step) as usize;
    let mut counts = vec![0; block(*range.end()) + 1];
    found.for_each(|n| counts[block(n)] += 1);
    counts
}
