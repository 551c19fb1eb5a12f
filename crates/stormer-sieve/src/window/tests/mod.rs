mod limit;
mod narrow;

use super::geometry::Geometry;
use super::small::verdict;
use super::*;
use crate::plain::symmetric;
use crate::tallies::{Sums, Tallies, reducible};
use crate::{COUNT_LIMIT, SIEVE_START, least_cut, plain};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const THREADS: [usize; 3] = [1, 2, 7];

/// Under an emulator a far window takes up to a minute, so each is done once only.
fn is_emulated() -> bool {
    std::env::var_os("STORMER_EMULATED").is_some()
}

fn pool(threads: usize) -> stormer_integer::Pool {
    stormer_integer::Pool::new(threads).unwrap()
}

fn tally(window: &Window, step: u64, kernel: Kernel) -> Vec<u64> {
    let tallies = window.tally(step, kernel, Progress::UNWATCHED);
    reducible(&tallies.unwrap_or_else(|error| panic!("{window:?} {kernel}: {error}")))
}

fn random_geometry(rng: &mut fastrand::Rng) -> Geometry {
    let strip = 1 << rng.u32(8..13);
    let segment = strip << rng.u32(..4);
    let region = 1 << rng.u32(8..18);
    Geometry {
        strip,
        segment,
        span: segment << rng.u32(..7),
        segment_capacity: rng.usize(1..2000),
        region,
        region_capacity: rng.usize(1..2000),
        walked_cut: rng.u64(..=region as u64) << (rng.u32(..2) * 6),
        pane: (region * rng.usize(1..40)).max(1 << 14) as u64,
        pane_cut: rng.u64(..1 << 20) >> (rng.u32(..3) * 5),
        leg: rng.u64(region as u64..=(region as u64) << 8),
        reach: (region as u64) << rng.u32(..8),
        district: region << rng.u32(..6),
        district_capacity: rng.usize(1..600),
    }
}

#[test]
fn random_windows_geometries_and_threads_agree_with_the_division_sieve() {
    let largest = plain::largest_primes(2_500_000);
    let mut rng = fastrand::Rng::with_seed(3);
    let (pools, mut workspace) = (THREADS.map(pool), Workspace::default());
    for round in 0..160 {
        let last = rng.u64(SIEVE_START..=2_500_000 >> (round % 8));
        let mut first = rng.u64((last / 10).max(SIEVE_START)..=last);
        let geometry = random_geometry(&mut rng);
        if round % 3 == 0 {
            // End on the edge of a segment, or one to either side.
            let edge = (last - first) / geometry.segment as u64 * geometry.segment as u64;
            first = (last + 1 - edge + rng.u64(..3) - 1).clamp(first, last);
        }
        let cut = least_cut(last) + rng.u64(..=(3 * last) >> (round % 7 * 2));
        let step = rng.u64(1..=1 << (round % 21));
        let counted = |&n: &u64| largest[n as usize] <= cut.min(2 * n - 1);
        let expected = plain::per_block(&(first..=last), step, (first..=last).filter(counted));
        let new = [Window::for_verdicts, |range, cut| {
            Window::new(Quadratic::STORMER, range, cut)
        }][round % 2];
        let mut window = new(first..=last, cut).unwrap();
        if round % 5 != 0 {
            let shape = &mut window.shape;
            let least = shape::least_bound(&Symmetric::STORMER, first, last, shape.cut);
            let most = shape.cut.min(first - 1);
            shape.bound = least + (rng.u64(..=most - least) >> (rng.u32(..3) * 10));
            shape.geometry = geometry;
        }
        for kernel in Kernel::available() {
            let alone = tally(&window, step, kernel);
            assert!(alone == expected, "{window:?} {kernel}");
            if round % 2 == 0 {
                let (kernel, pool) = (kernel.checked().unwrap(), &pools[round / 2 % pools.len()]);
                let bits =
                    pool.install(|| window.verdicts(kernel, &mut workspace, Progress::UNWATCHED));
                let bits = bits.unwrap();
                let bit = |at: usize| bits[at / 32] >> (at % 32) & 1 == 1;
                let mut all = (first..=last).enumerate();
                assert!(
                    all.all(|(at, n)| bit(at) == counted(&n)),
                    "{window:?} {kernel:?}"
                );
            }
            let (mut shared, pool) = (Vec::<u64>::new(), &pools[rng.usize(..pools.len())]);
            let deliver = &mut |some: &[Tally]| shared.extend(reducible(some));
            let work = || {
                window.tally_together(step, kernel, &mut workspace, Progress::UNWATCHED, deliver)
            };
            pool.install(work).unwrap();
            assert!(shared == expected, "{window:?} {kernel} {pool:?}");
        }
    }
}

#[test]
fn two_and_three_large_hits_count_once() {
    let (first, last) = (190_001, 200_000);
    let mut window = Window::for_verdicts(first..=last, u64::MAX).unwrap();
    window.shape.bound = shape::least_bound(&Symmetric::STORMER, first, last, window.shape.cut);
    let large = |n: u64| {
        let primes = stormer_integer::factorize(u128::from(n * n + 1)).into_iter();
        let found = (window.shape.bound + 1).into()..(2 * n).into();
        primes.filter(|p| found.contains(p)).count()
    };
    let hits: Vec<usize> = (first..=last).map(large).collect();
    assert!(hits.contains(&2) && hits.contains(&3) && !hits.contains(&4));
    for kernel in Kernel::available() {
        let verdicts = tally(&window, 1, kernel);
        assert!(std::iter::zip(&hits, verdicts).all(|(&hits, tally)| hits < 2 || tally == 1));
    }
}

#[test]
fn the_powers_of_a_prime_are_those_that_divide() {
    let mut cubes = 0;
    for root in plain::roots(5..=300) {
        let (p, last) = (u128::from(root.prime), 300_000);
        let least = |power: u128| (1..=last).find(|&n| u128::from(n * n + 1) % power == 0);
        let expected = (1..).map_while(|exponent| Some((p.pow(exponent), least(p.pow(exponent))?)));
        let zero = crate::roots::Zero {
            prime: root.prime,
            t: 2 * root.root,
            slope: root.root as i64,
        };
        let powers = || powers::powers(&Symmetric::STORMER, zero, last);
        assert!(
            powers().map(|(power, t)| (power, t / 2)).eq(expected),
            "{p}"
        );
        cubes += powers().skip(2).count();
    }
    assert!(cubes > 10);
}

#[test]
fn a_stop_at_any_pulse_ends_every_thread() {
    let mut window = Window::new(Quadratic::STORMER, 300_001..=700_000, u64::MAX).unwrap();
    let geometry = &mut window.shape.geometry;
    (geometry.region, geometry.region_capacity) = (1 << 16, 1);
    (geometry.segment, geometry.span) = (1 << 15, 1 << 15);
    let (expected, pool) = (tally(&window, 1000, Kernel::best()), pool(7));
    let (mut workspace, mut stops) = (Workspace::default(), 0);
    for patience in 0.. {
        let (pulses, mut found) = (AtomicU64::new(0), Vec::<u64>::new());
        // It breaks once only, and that must do.
        let pulse = |_| match pulses.fetch_add(1, Relaxed) == patience {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let deliver = &mut |some: &[Tally]| found.extend(reducible(some));
        let (kernel, progress) = (Kernel::best(), Progress::new(&pulse));
        let work = || window.tally_together(1000, kernel, &mut workspace, progress, deliver);
        let outcome = pool.install(work);
        assert!(expected.starts_with(&found));
        match outcome {
            Err(Error::Stopped) => stops += 1,
            other => {
                other.unwrap();
                assert!(found == expected && pulses.into_inner() <= patience);
                return assert!(stops > 20, "{stops}");
            }
        }
    }
}

#[test]
fn edge_cases_get_their_verdicts() {
    let cases = plain::EDGE_CASES.iter();
    for &(n, stormer, _) in cases.filter(|case| (SIEVE_START..10_000_000_000).contains(&case.0)) {
        let kernels = match n {
            ..10_000_000 => Kernel::available(),
            200_000_000.. if is_emulated() => continue,
            _ => vec![Kernel::best()],
        };
        let window = Window::new(Quadratic::STORMER, n - 70..=n + 70, u64::MAX).unwrap();
        for kernel in kernels {
            assert_eq!(tally(&window, 1, kernel)[70] == 0, stormer, "{n} {kernel}");
        }
    }
}

#[test]
fn weights_are_within_their_stated_error() {
    let (least, greatest) = verdict::WEIGHT_ERROR;
    // Past these primes, rounding by a half is far inside the bounds.
    for p in (2..=10_000).filter(|&p| primal::is_prime(p)) {
        let exact = 2.0 * (p as f64).log2();
        let weight = f64::from(small::weight(p));
        assert_eq!(weight, exact.round());
        assert!((least..greatest).contains(&(weight / exact)), "{p}");
    }
    // The largest weight fits its six bits, and the largest sum its byte.
    assert_eq!(small::weight((1u64 << 63).isqrt() + 1), 63);
    assert!(greatest * 4.0 * (crate::ROOT_LIMIT as f64).log2() < 255.0);
}

#[test]
fn the_gaps_are_open_over_the_whole_range() {
    let mut first = SIEVE_START;
    while first < COUNT_LIMIT {
        let last = first + first / verdict::BAND;
        let far = (10 * first).min(COUNT_LIMIT).max(last);
        let starts = [first, (last / 10).max(SIEVE_START)];
        for (start, end) in [(starts[0], last), (starts[1], last), (first, far)] {
            for cut in [least_cut(end), least_cut(end).max(end / 100), u64::MAX] {
                let mut shape = Shape::new(Symmetric::STORMER, start, end, cut);
                // A higher B only widens them.
                shape.bound = shape::least_bound(&Symmetric::STORMER, start, end, shape.cut);
                let gaps = verdict::gaps(&shape, first, last);
                assert!(gaps.iter().all(|gap| gap.len() >= 3), "{shape:?}");
            }
        }
        first += first / 30;
    }
}

#[test]
fn the_gaps_are_open_wherever_a_quadratic_is_sieved() {
    let mut rng = fastrand::Rng::with_seed(11);
    for _ in 0..20_000 {
        let first = SIEVE_START + (rng.u64(..COUNT_LIMIT / 11) >> rng.u32(..48));
        let last = first + (rng.u64(..9 * first) >> rng.u32(..4));
        let f = plain::draw_sieved(&mut rng, &(first..=last));
        for cut in [f.least_cut(last), f.ceiling(first)] {
            let mut shape = Shape::new(f, first, last, cut);
            shape.bound = shape::least_bound(&f, first, last, cut);
            let gaps = verdict::gaps(&shape, first, last.min(first + first / verdict::BAND));
            assert!(
                gaps.iter().all(|gap| gap.len() >= 2) && small::weight(shape.bound) < 64,
                "{shape:?}"
            );
        }
    }
}

#[test]
fn a_sum_in_a_gap_fails_the_check() {
    let (first, last) = (1_000_000, 1_000_255);
    let shape = Shape::new(Symmetric::STORMER, first, last, 50_000);
    for kernel in Kernel::available() {
        for (marked, gap) in (0..).zip(verdict::gaps(&shape, first, last)) {
            for sum in gap.start - 1..=gap.end {
                let (mut sums, mut marks) = ([0; 256], [0; 8]);
                (sums[96], marks[3]) = (sum, marked);
                let halves: Tallies<Sums> = Tallies::new(&(first..=last), last).unwrap();
                halves.counts[0].halves.store(marked.into(), Relaxed);
                let kernel = kernel.checked().unwrap();
                let outcome = verdict::judge(&shape, first, &sums, &marks, kernel, &halves);
                assert_eq!(outcome.is_err(), gap.contains(&sum));
                if outcome.is_ok() {
                    let twice = halves.counts[0].halves.load(Relaxed);
                    assert_eq!(twice, 2 * i64::from(sum == gap.end));
                }
            }
        }
    }
}

#[test]
fn after_a_panic_no_block_comes_twice() {
    let mut window = Window::new(Quadratic::STORMER, 300_001..=2_300_000, 100_000).unwrap();
    let geometry = &mut window.shape.geometry;
    (geometry.strip, geometry.segment, geometry.span) = (1 << 10, 1 << 10, 1 << 10);
    let (expected, mut found) = (tally(&window, 100, Kernel::best()), Vec::<u64>::new());
    let deliver = &mut |some: &[Tally]| {
        let is_first = found.is_empty();
        found.extend(reducible(some));
        if is_first {
            std::panic::resume_unwind(Box::new(()));
        }
    };
    let mut workspace = Workspace::default();
    let work = || {
        window.tally_together(
            100,
            Kernel::best(),
            &mut workspace,
            Progress::UNWATCHED,
            deliver,
        )
    };
    let work = std::panic::AssertUnwindSafe(|| pool(2).install(work));
    assert!(std::panic::catch_unwind(work).is_err());
    assert!(!found.is_empty() && expected.starts_with(&found));
}
