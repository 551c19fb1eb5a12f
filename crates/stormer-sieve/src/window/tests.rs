use super::*;
use crate::{COUNT_LIMIT, SIEVE_START, least_cut, plain};
use std::ops::ControlFlow;

fn tally(window: &Window, step: u64, kernel: Kernel) -> Vec<u64> {
    let tallies = window.tally(step, kernel, &mut |_| ControlFlow::Continue(()));
    tallies.unwrap_or_else(|error| panic!("{window:?} {kernel}: {error}"))
}

fn random_geometry(rng: &mut fastrand::Rng) -> Geometry {
    let block = 1 << rng.u32(8..13);
    let segment = block << rng.u32(..4);
    Geometry {
        block,
        segment,
        span: segment << rng.u32(..5),
        segment_capacity: rng.usize(1..2000),
        region: 1 << rng.u32(6..18),
        region_capacity: rng.usize(1..2000),
    }
}

#[test]
fn random_windows_and_geometries_agree_with_the_division_sieve() {
    let largest = plain::largest_primes(2_500_000);
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..120 {
        let last = rng.u64(SIEVE_START..=2_500_000 >> (round % 8));
        let mut first = rng.u64((last / 10).max(SIEVE_START)..=last);
        let geometry = random_geometry(&mut rng);
        if round % 3 == 0 {
            // End on the edge of a segment, or one to either side.
            let edge = (last - first) / geometry.segment as u64 * geometry.segment as u64;
            first = (last + 1 - edge + rng.u64(..3) - 1).clamp(first, last);
        }
        let cut = least_cut(last) + rng.u64(..=(3 * last) >> (round % 7 * 4));
        let step = rng.u64(1..=1 << (round % 21));
        let counted = |&n: &u64| largest[n as usize] <= cut.min(2 * n - 1);
        let expected = plain::per_block(&(first..=last), step, (first..=last).filter(counted));
        let mut window = Window::new(first..=last, cut).unwrap();
        if round % 5 != 0 {
            window.geometry = geometry;
        }
        for kernel in Kernel::available() {
            assert!(
                tally(&window, step, kernel) == expected,
                "{window:?} {kernel}"
            );
        }
    }
}

/// Holds the verdict on each n of a window against its factorization.
fn assert_factored(range: RangeInclusive<u64>, cut: u64, kernels: &[Kernel]) {
    let counted = |n: u64| u64::from(plain::largest_prime(n) <= cut.min(2 * n - 1).into());
    let expected: Vec<u64> = range.clone().map(counted).collect();
    assert!(expected.contains(&0) && expected.contains(&1));
    let window = Window::new(range, cut).unwrap();
    for &kernel in kernels {
        assert!(tally(&window, 1, kernel) == expected, "{window:?} {kernel}");
    }
}

/// The kernels that are quick enough to stream the primes to 10⁹ in a test.
fn vector_kernels() -> Vec<Kernel> {
    let mut kernels = Kernel::available();
    kernels.truncate((kernels.len() - 1).max(1));
    kernels
}

#[test]
fn narrow_windows_across_2_to_the_32() {
    let range = (1 << 32) - 1500..=(1 << 32) + 1500;
    assert_factored(range, 20_000_000, &Kernel::available());
}

#[test]
fn narrow_windows_at_10_to_the_12() {
    // 5¹⁸ divides the square of this n, plus one.
    let n = 355_101_282_318;
    assert_factored(n - 500..=n + 500, 2 * least_cut(n), &vector_kernels());
    let last = 1e12 as u64;
    assert_factored(last - 2000..=last, 2 * least_cut(last), &vector_kernels());
}

#[test]
fn a_narrow_window_at_10_to_the_13() {
    let last = 1e13 as u64;
    assert_factored(last - 2000..=last, 2 * least_cut(last), &[Kernel::best()]);
}

#[test]
fn a_narrow_window_at_the_limit() {
    let cut = least_cut(COUNT_LIMIT) / 2 * 3;
    assert_factored(COUNT_LIMIT - 2000..=COUNT_LIMIT, cut, &[Kernel::best()]);
}

#[test]
fn edge_cases_get_their_verdicts() {
    for (n, stormer) in [
        // Prime powers.
        (12_943, false),
        (280_182, false),
        (6_826_318, false),
        (123_327_057, false),
        // Squares of large primes.
        (17_684, false),
        (47_321, false),
        (52_525, false),
        (128_766, false),
        (1_166_876, false),
        (5_080_577_836, false),
        // The largest prime just above 2n, and just below.
        (2_005_005, true),
        (2_007_008, false),
        (968_550_080, true),
        (968_594_093, false),
        // Strong pseudoprimes, and the end of 64 bits.
        (65_536, true),
        (4_294_967_295, true),
        (4_294_967_296, true),
    ] {
        let kernels = match n {
            ..10_000_000 => Kernel::available(),
            _ => vec![Kernel::best()],
        };
        let window = Window::new(n - 70..=n + 70, u64::MAX).unwrap();
        for kernel in kernels {
            assert_eq!(tally(&window, 1, kernel)[70] == 0, stormer, "{n} {kernel}");
        }
    }
}

#[test]
fn weights_are_within_their_stated_error() {
    let (least, greatest) = verdict::WEIGHT_ERROR;
    // Past these primes, rounding by a half is far inside the bounds.
    for p in plain::roots(1..=10_000).iter().map(|r| r.prime).chain([2]) {
        let exact = 2.0 * (p as f64).log2();
        let weight = f64::from(small::weight(p));
        assert_eq!(weight, exact.round());
        assert!((least..greatest).contains(&(weight / exact)), "{p}");
    }
    // The largest weight fits its six bits, and the largest sum its byte.
    assert!(small::weight(small_bound(COUNT_LIMIT)) < 64);
    assert!(greatest * 4.0 * (COUNT_LIMIT as f64).log2() < 255.0);
}

#[test]
fn the_gaps_are_open_over_the_whole_range() {
    let mut first = SIEVE_START;
    while first < COUNT_LIMIT {
        let last = first + first / 16;
        for gap in verdict::gaps(first, last, small_bound(last)) {
            assert!(gap.len() >= 3, "{first}");
        }
        first += first / 100;
    }
}

#[test]
fn a_sum_in_a_gap_fails_the_check() {
    let (first, last) = (1_000_000, 1_000_255);
    let bound = small_bound(last);
    for kernel in Kernel::available() {
        for (marks, gap) in [0, u64::MAX]
            .into_iter()
            .zip(verdict::gaps(first, last, bound))
        {
            for sum in gap.start - 1..=gap.end {
                let mut sums = [0; 256];
                sums[100] = sum;
                let mut tallies = Tallies::new(&(first..=last), last).unwrap();
                let engine = kernel.engine().unwrap();
                let outcome =
                    verdict::judge(first, &sums, &[marks; 4], bound, engine, &mut tallies);
                assert_eq!(outcome.is_err(), gap.contains(&sum));
                assert_eq!(tallies.counts, [u64::from(sum == gap.end)]);
            }
        }
    }
}
