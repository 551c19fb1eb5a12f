//! Every path, for polynomials with each known trap and for drawn ones, against the definitions.

use std::collections::HashSet;

use stormer_integer::factorize;

use super::lists::check_verdicts;
use super::*;
use crate::plain::poly;

/// An n, the primes of its value, and whether it is primitive.
type Line = (u64, Vec<u128>, bool);

/// From 1 on, a prime is new if it has not been seen. Further out, its roots say so.
fn plain(f: Quadratic, range: RangeInclusive<u64>) -> Vec<Line> {
    let (mut seen, from_one) = (HashSet::new(), *range.start() == 1);
    let line = |n: u64| {
        let primes = factorize(f.value(n).unsigned_abs());
        let is_new = |&&p: &&u128| match from_one {
            true => seen.insert(p),
            false => p >= n.into() && f.first_hit(p) == Some(n.into()),
        };
        let is_primitive = primes.iter().filter(is_new).count() > 0;
        (n, primes, is_primitive)
    };
    range.map(line).collect()
}

fn check(f: Quadratic, lines: &[Line], kernel: Kernel, memory: u64) {
    let range = lines[0].0..=lines[lines.len() - 1].0;
    let case = format!("{f}, {range:?}, {kernel}, {memory} bytes");
    let stream = FactorStream::new(f, range, kernel, 2, memory).unwrap();
    let found = delivered(&stream, |chunk| chunk.factorizations().collect());
    assert_eq!(found.len(), lines.len(), "{case}");
    for (one, line) in found.into_iter().zip(lines) {
        assert_eq!(one.largest_prime, one.primes.last().copied().unwrap_or(1));
        assert_eq!(&(one.n, one.primes, one.is_stormer), line, "{case}");
    }
    let verdicts = lines.iter().map(|line| (line.0, line.2, line.1.len() == 1));
    check_verdicts(f, &Vec::from_iter(verdicts), kernel, 2, memory, false);
}

#[test]
fn each_trap_from_the_start() {
    let kernels = Kernel::available();
    for (index, f) in [
        // Values of ±1, negative values, and values that fall before they rise.
        poly(1, 0, -2),
        poly(1, -1, -1),
        poly(1, 0, -1_000_003),
        poly(1, -79, 1601),
        poly(1, -60_000, 900_000_001),
        poly(36, -810, 2753),
        // Any power of 2, and powers that lift oddly.
        poly(1, 1, 2),
        poly(1, 0, 7),
        poly(1, 0, 45),
        poly(9, 0, -2),
        // Primes that are new below 2n, and primes of the discriminant that are not small.
        poly(1, 1, 41),
        poly(1, 1, 20_011),
        poly(1, 0, 20_011),
        poly(1, 0, 2 * 16_411 * 16_411),
        // Two primes above 2n in one value.
        poly(9973, 1, 1),
        poly(6, 6, 31),
    ]
    .into_iter()
    .enumerate()
    {
        let lines = plain(f, 1..=50_000);
        check(f, &lines, kernels[index % kernels.len()], AMPLE);
        for last in [1, 2, 3, 65] {
            check(f, &lines[..last], Kernel::best(), AMPLE);
        }
    }
}

#[test]
fn traps_far_out() {
    let prime = 1_000_000_007;
    let root = i64::MAX.isqrt() as u64;
    for (f, n) in [
        (poly(1, 0, prime.into()), prime),
        (poly(1, 1, prime.into()), prime - 1),
        (poly(1, -1_000_000_000, 3), 1_000_000_000),
        (poly(1, 0, (-i64::MAX).into()), root),
        (poly(1, 0, -i128::from(root).pow(2) - 1), root),
        (poly(1, 0, 1 << 62), 1 << 31),
        (poly(1, 1, 3_399_714_628_553_118_047), 1000),
    ] {
        let lines = plain(f, n - 300..=n + 300);
        assert!(n.abs_diff(prime) > 1 || lines[300].2 && lines[300].1.contains(&prime.into()));
        for kernel in Kernel::available() {
            check(f, &lines, kernel, AMPLE);
        }
    }
}

#[test]
fn drawn_polynomials_at_every_height() {
    let (mut rng, kernels) = (Rng::with_seed(4), Kernel::available());
    for round in 0..48 {
        let f = plain::draw(&mut rng, false);
        let (first, length) = match round % 3 {
            0 => (1, 4000),
            1 => (rng.u64(2..1 << 34) >> rng.u32(..20), 1500),
            _ => ((f.limit() >> (rng.u32(..2) * rng.u32(..20))) - 12, 12),
        };
        let memory = (8 << 20) << rng.u32(..8);
        let lines = plain(f, first..=first + length);
        check(f, &lines, kernels[round / 3 % kernels.len()], memory);
        let one = factor(f, first, true).unwrap();
        assert_eq!((one.n, one.primes, one.is_stormer), lines[0]);
    }
}

#[test]
fn each_polynomial_has_its_own_limit() {
    let (f, limit) = (poly(10_000, 0, 1), 10u64.pow(16));
    let stream = FactorStream::new(f, 1..=limit + 1, Kernel::best(), 1, AMPLE);
    for error in [stream.err(), factor(f, limit + 1, false).err()] {
        assert!(
            error
                .unwrap()
                .to_string()
                .ends_with(&format!("limit of {limit}"))
        );
    }
    assert!(seconds(f, 1..=u64::MAX).is_finite());
}
