//! Slow and plainly right twins of the sieves, in integer arithmetic, for tests.

use crate::Root;
use crate::symmetric::Symmetric;
use crate::tallies::{Tallies, Tally};
use std::ops::RangeInclusive;
use stormer_integer::Quadratic;

/// n, whether it is a Størmer number, and the primes of n²+1 by PARI/GP.
#[rustfmt::skip]
pub(crate) const EDGE_CASES: &[(u64, bool, &str)] = &[
    // 1 counts, as in OEIS A005528
    (1, true, "2"),
    // the only n whose prime is 2n+1
    (2, true, "5"),
    // prime powers
    (7, false, "2 5 5"),
    (57, false, "2 5 5 5 13"),
    (239, false, "2 13 13 13 13"),
    (682, false, "5 5 5 61 61"),
    (12943, false, "2 5 5 5 5 13 13 13 61"),
    // 5^9 divides
    (280182, false, "5 5 5 5 5 5 5 5 5 40193"),
    // 5^13 divides
    (123327057, false, "2 5 5 5 5 5 5 5 5 5 5 5 5 5 17 366461"),
    // 5^17 divides
    (355101282318, false, "5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 33055551181"),
    // 13^8 divides
    (6826318, false, "5 5 5 13 13 13 13 13 13 13 13 457"),
    // square of a prime above n^(2/3)
    (47321, false, "2 33461 33461"),
    (63018038201, false, "2 44560482149 44560482149"),
    (17684, false, "17 4289 4289"),
    (1166876, false, "17 283009 283009"),
    (5080577836, false, "17 1232221121 1232221121"),
    (52525, false, "2 13 10301 10301"),
    (128766, false, "37 21169 21169"),
    // largest prime just above 2n
    (2005005, true, "2 501001 4012013"),
    // largest prime just below 2n
    (2007008, false, "5 113 1777 4012013"),
    // largest prime just above 2n
    (968550080, true, "8689 55733 1937144173"),
    // largest prime just below 2n
    (968594093, false, "2 5 5 9686161 1937144173"),
    // largest prime just above 2n
    (980009100023, true, "2 5 13 49109 76753 1960019600053"),
    // largest prime just below 2n
    (980010500030, false, "4057 120780281 1960019600053"),
    // last n with n^2+1 in 64 bits
    (4294967295, true, "2 13 37 113 1429 118750098349"),
    // first n with n^2+1 past 64 bits; a base-2 strong pseudoprime
    (4294967296, true, "274177 67280421310721"),
    // a base-2 strong pseudoprime
    (65536, true, "641 6700417"),
    // largest n with n^2+1 197-smooth (A185389)
    (69971515635443, false, "2 5 5 5 5 5 17 37 41 41 53 53 89 97 97 97 137 137 173"),
    // 10^12
    (1000000000000, true, "17 5882353 9999999900000001"),
    // the limit of factor
    (1000000000000000000, false, "73 137 3169 98641 99990001 3199044596370769"),
];

pub(crate) fn poly(a: i128, b: i128, c: i128) -> Quadratic {
    Quadratic::new(a, b, c).unwrap()
}

pub(crate) fn symmetric(a: i128, b: i128, c: i128) -> Symmetric {
    Symmetric::new(poly(a, b, c)).unwrap()
}

pub(crate) fn power(base: u128, exponent: u64, m: u128) -> u128 {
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

/// The textbook sieve: calls `visit(n, p)` each time that a prime divides n² + 1, up to `last`.
pub(crate) fn divide(last: u64, mut visit: impl FnMut(usize, u64)) {
    let mut rest: Vec<u64> = (0..=last).map(|n| n * n + 1).collect();
    for n in 1..rest.len() {
        // What the smaller n have left is 1, or a prime whose least root is n.
        let p = rest[n];
        if p > 1 {
            for start in [n, p as usize - n] {
                for hit in (start..rest.len()).step_by(p as usize) {
                    while rest[hit].is_multiple_of(p) {
                        rest[hit] /= p;
                        visit(hit, p);
                    }
                }
            }
        }
    }
}

/// The largest prime of n² + 1 for each n from 0 to `last`.
pub(crate) fn largest_primes(last: u64) -> Vec<u64> {
    let mut largest = vec![1; last as usize + 1];
    divide(last, |n, p| largest[n] = largest[n].max(p));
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

/// A quadratic from anywhere within the limits. Many have high powers in their discriminant.
pub(crate) fn draw(rng: &mut fastrand::Rng, is_symmetric: bool) -> Quadratic {
    loop {
        let mut signed = |most: u64| {
            let size = i128::from(rng.u64(..=most) >> rng.u32(..=most.ilog2()));
            if rng.bool() { size } else { -size }
        };
        let (a, b, c) = (
            signed(10_000).abs().max(1),
            signed(1_000_000_000),
            signed(u64::MAX / 2),
        );
        let b = if is_symmetric { b / a * a } else { b };
        let power = [1, 1, 1 << 20, 3i128.pow(9), 211 * 211, 10_007][rng.usize(..6)];
        let c = if power > 1 {
            b * b / (4 * a) + c / power / 2 * power
        } else {
            c
        };
        if let Ok(poly) = Quadratic::new(a, b, c) {
            return poly;
        }
    }
}

/// A drawn quadratic that windows and the tail take on `range`.
pub(crate) fn draw_sieved(rng: &mut fastrand::Rng, range: &RangeInclusive<u64>) -> Symmetric {
    let drawn = std::iter::repeat_with(|| Symmetric::new(draw(rng, true)).unwrap());
    drawn.into_iter().find(|f| f.can_sieve(range)).unwrap()
}

/// What the `primes` add to the tallies at n, from the factors of its value. Those from 0 on are a
/// window's.
pub(crate) fn tally(f: &Symmetric, n: u64, primes: &RangeInclusive<u64>) -> Tally {
    let factors = stormer_integer::factorize(f.value(n));
    let is_here = |p: u128| u64::try_from(p).is_ok_and(|p| primes.contains(&p));
    // The roots add up to −b/a.
    let other_root = |p: u128| (-i128::from(f.shift) - i128::from(n) - 1).rem_euclid(p as i128) + 1;
    let is_old = |p: u128| p < n.into() || other_root(p) < n.into();
    let largest = factors[factors.len() - 1];
    let is_overruled = factors.iter().any(|&p| is_here(p) && !is_old(p));
    let has_least = factors.len() > 1 && is_here(factors[0]);
    Tally {
        reducible: i64::from(is_old(largest))
            * (i64::from(is_here(largest)) - i64::from(is_overruled)),
        primes: i64::from(primes.contains(&0)) - i64::from(has_least),
    }
}

/// The tallies of some n, added up in each block that meets `range`.
pub(crate) fn sums(
    range: &RangeInclusive<u64>,
    step: u64,
    each: impl Iterator<Item = (u64, Tally)>,
) -> Vec<Tally> {
    let mut sums = Tallies::<Tally>::new(range, step).unwrap();
    for (n, tally) in each {
        sums.of(n).reducible += tally.reducible;
        sums.of(n).primes += tally.primes;
    }
    sums.counts
}
