use super::primality::{MODULUS_LIMIT, Queue, Tester, lucas_parameter, lucas_test, strong_test};
use super::*;
use crate::lanes::{FLIGHT, Modulus};
use crate::{COUNT_LIMIT, SIEVE_START, least_cut, plain};
use fearless_simd::prelude::*;
use std::ops::ControlFlow;

fn assert_tallies(
    range: RangeInclusive<u64>,
    primes: RangeInclusive<u64>,
    step: u64,
    expected: &[u64],
) {
    let tail = Tail::new(range, primes).unwrap();
    for kernel in Kernel::available() {
        let found = tail.tally(step, kernel, &mut |_| ControlFlow::Continue(()));
        assert!(found.unwrap() == expected, "{tail:?} {step} {kernel}");
    }
}

/// Holds a slice against the full factorization of each of its hits. Returns how many count.
fn assert_factored(range: RangeInclusive<u64>, primes: RangeInclusive<u64>) -> u64 {
    let mut found = Vec::new();
    for root in plain::roots(primes.clone()) {
        let (q, r) = (root.prime, root.root);
        let multiples = (range.start() / q).max(1)..=range.end() / q + 1;
        let hits = multiples.flat_map(|k| [k * q - r, k * q + r]);
        found.extend(hits.filter(|&n| range.contains(&n) && plain::largest_prime(n) == q.into()));
    }
    let step = (range.end() - range.start()) / 900 + 1;
    let expected = plain::per_block(&range, step, found.iter().copied());
    assert_tallies(range, primes, step, &expected);
    found.len() as u64
}

#[test]
fn whole_tails_agree_with_the_division_sieve() {
    let largest = plain::largest_primes(2_500_000);
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..40 {
        let last = rng.u64(SIEVE_START..=2_500_000 >> (round % 8));
        let first = rng.u64((last / 10).max(SIEVE_START)..=last);
        let cut = least_cut(last) + rng.u64(..=last >> (round % 7 * 4));
        let step = 1 << rng.u32(..20);
        let counted = |&n: &u64| (cut + 1..2 * n).contains(&largest[n as usize]);
        let expected = plain::per_block(&(first..=last), step, (first..=last).filter(counted));
        assert_tallies(first..=last, cut + 1..=u64::MAX, step, &expected);
    }
}

#[test]
fn narrow_slices_far_out() {
    for last in [1 << 32, 1e12 as u64, 1e13 as u64, COUNT_LIMIT] {
        // At the limit, these have cofactors on both sides of each bound of the lanes.
        for (q, width) in [(19 * last / 10, 40_000), (last / 3, 9000), (last / 60, 900)] {
            assert!(assert_factored(last / 10 + 1..=last, q..=q + width) > 0);
        }
    }
}

#[test]
fn the_least_cut_far_out() {
    for last in [1e12 as u64, COUNT_LIMIT] {
        let q = least_cut(last) + 1;
        assert_factored(last - q / 2..=last, q..=q + 150);
    }
}

#[test]
fn edges_between_the_two_roots_of_a_prime() {
    for top in [2e12 as u64, 2e13 as u64, 2 * COUNT_LIMIT] {
        for root in plain::primes_near_half(top).take(4) {
            let (q, r) = (root.prime, root.root);
            assert_eq!(assert_factored(r - 9..=q / 2, q..=q), 0);
            assert_eq!(assert_factored(q / 2..=q - r, q..=q), 1);
            assert_eq!(assert_factored(r..=q - r - 1, q..=q), 0);
        }
    }
}

#[test]
fn a_square_of_the_largest_prime_counts_once() {
    for (n, q) in [
        (47_321, 33_461),
        (52_525, 10_301),
        (1_166_876, 283_009),
        (5_080_577_836, 1_232_221_121),
        (63_018_038_201, 44_560_482_149),
    ] {
        assert_tallies(n..=n, q..=q, 1, &[1]);
    }
}

/// The verdicts of the strong test, of the Lucas test if it has a parameter, and of the queue.
/// Past the lanes' bound only the queue has one.
#[inline(always)]
fn verdicts<S: Simd>(simd: S, number: u64) -> (bool, Option<bool>, bool) {
    let numbers = S::f64s::splat(simd, number as f64);
    let (mut queue, mut tester, mut counts) = (Queue::new(), Tester::new(), [1]);
    let first_lane = S::mask64s::from_bitmask(simd, 1);
    queue.push::<S>(numbers, S::u64s::splat(simd, 0), first_lane);
    tester.test(simd, &mut queue, true, &mut counts);
    tester.finish(simd, &mut queue, &mut counts);
    if number > MODULUS_LIMIT {
        return (false, None, counts == [0]);
    }
    let m = [Modulus::new(simd, numbers); FLIGHT];
    let lucas = lucas_parameter(number).map(|parameter| {
        let parameters = [S::f64s::splat(simd, parameter.into()); FLIGHT];
        lucas_test(simd, &m, &parameters)[0].all_true()
    });
    (strong_test(simd, &m)[0].all_true(), lucas, counts == [0])
}

fn lane_verdicts(number: u64) -> impl Iterator<Item = (bool, Option<bool>, bool)> {
    Kernel::available().into_iter().filter_map(move |kernel| {
        dispatch!(kernel.engine().unwrap(), simd => Some(verdicts(simd, number)), None)
    })
}

#[test]
fn strong_pseudoprimes_pass_only_the_strong_test() {
    // From OEIS A001262 and A014233, with 2³² + 1 and the squares of the Wieferich primes.
    for number in [
        3277,
        4033,
        4681,
        8321,
        15_841,
        29_341,
        1093 * 1093,
        3511 * 3511,
        1_373_653,
        25_326_001,
        4_294_967_297,
        341_550_071_728_321,
    ] {
        for (strong, lucas, prime) in lane_verdicts(number) {
            assert!(strong && lucas != Some(true) && !prime, "{number}");
        }
    }
}

#[test]
fn lucas_pseudoprimes_pass_only_the_lucas_test() {
    // From OEIS A217719. They pass only with the very parameters that were verified to 2⁶⁴.
    for number in [989, 5777, 10_877, 29_681, 72_389, 75_077] {
        for verdict in lane_verdicts(number) {
            assert_eq!(verdict, (false, Some(true), false), "{number}");
        }
    }
}

#[test]
fn the_lucas_parameter_is_the_least_by_eulers_criterion() {
    for root in plain::roots(151..=20_000) {
        let p = root.prime;
        let fails = |x: &u64| (0..p / 2).fold(1, |y, _| y * (x * x - 4) % p) == p - 1;
        assert_eq!(lucas_parameter(p).map(u64::from), (3..).find(fails));
    }
}

#[test]
fn lanes_agree_with_primal_on_both_sides_of_their_bound() {
    let starts = [
        153,
        1 << 32,
        1 << 44,
        MODULUS_LIMIT - 4000,
        (1 << 51) - 8000,
    ];
    let runs = starts.into_iter().flat_map(|start| start..start + 8000);
    // Numbers k·2^s + 1 end their exponent in many zeros.
    let proth = (8..44).flat_map(|s| (1..32).map(move |k| (k << s) + 1));
    for number in runs.chain(proth).filter(|m| m % 4 == 1) {
        for (_, _, prime) in lane_verdicts(number) {
            assert_eq!(prime, primal::is_prime(number), "{number}");
        }
    }
}
