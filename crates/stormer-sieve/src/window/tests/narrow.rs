//! Windows so narrow that each of their values can be factored.

use super::*;

/// Holds both columns at each n of a window against its factorization, on each kernel and on each
/// number of threads. The root streams of the kernels have their own tests.
fn assert_factored(range: RangeInclusive<u64>, cut: u64) {
    assert_factored_of(&Symmetric::STORMER, range, cut);
}

fn assert_factored_of(f: &Symmetric, range: RangeInclusive<u64>, cut: u64) {
    let expected = factored(f, range.clone(), cut);
    assert!(expected.iter().any(|t| t.reducible == 1) && expected.contains(&Tally::default()));
    // Only a polynomial with a fixed divisor has no value that is free of small primes.
    assert!(expected.iter().any(|t| t.primes == 1) || (f.value(1) | f.value(2)).is_multiple_of(2));
    let mut window = Window::new(f.poly, range, cut).unwrap();
    // So that these few n have several segments and regions to share out.
    let geometry = &mut window.shape.geometry;
    (geometry.strip, geometry.segment) = (256, 512);
    (geometry.region, geometry.reach) = (256, 512);
    for (kernel, threads) in Kernel::available()
        .into_iter()
        .flat_map(|k| THREADS.map(|t| (k, t)))
        .filter(|&way| !is_emulated() || way == (Kernel::best(), 2))
    {
        let found = each_block(&window, 1, kernel, threads);
        assert!(found == expected, "{window:?} {kernel} {threads}");
    }
}

fn factored(f: &Symmetric, range: RangeInclusive<u64>, cut: u64) -> Vec<Tally> {
    range.map(|n| plain::tally(f, n, &(0..=cut))).collect()
}

fn each_block(window: &Window, step: u64, kernel: Kernel, threads: usize) -> Vec<Tally> {
    let (mut found, shared) = (Vec::new(), Threads::Pool(Progress::UNWATCHED));
    let mut passes = Passes::new(&window.shape, step, kernel.checked().unwrap(), shared).unwrap();
    if kernel == Kernel::Scalar {
        passes.root_kernel = Kernel::best().checked().unwrap();
    }
    let deliver = &mut |some: &[Tally]| found.extend(some);
    let work = || passes.tally(window.rest.as_ref(), &mut Workspace::default(), deliver);
    pool(threads).install(work).unwrap();
    found
}

#[test]
fn narrow_windows_across_2_to_the_32() {
    assert_factored((1 << 32) - 1500..=(1 << 32) + 1500, 20_000_000);
}

#[test]
fn narrow_windows_at_10_to_the_12() {
    // 5¹⁸ divides the square of this n, plus one.
    let n = 355_101_282_318;
    assert_factored(n - 500..=n + 500, 2 * least_cut(n));
    let last = 1e12 as u64;
    assert_factored(last - 2000..=last, 3 * least_cut(last));
}

#[test]
fn a_narrow_window_at_10_to_the_13() {
    let last = 1e13 as u64;
    assert_factored(last - 2000..=last, 2 * least_cut(last));
}

#[test]
fn a_narrow_window_at_10_to_the_14() {
    let last = 1e14 as u64;
    assert_factored(last - 2000..=last, least_cut(last) / 4 * 5);
}

#[test]
fn drawn_quadratics_with_cuts_below_near_and_above_n() {
    let mut rng = fastrand::Rng::with_seed(10);
    for round in 0..if is_emulated() { 12 } else { 45 } {
        let first = SIEVE_START + (rng.u64(..3_000_000) >> rng.u32(..8));
        let range = first..=first + 4000;
        let f = if round % 9 < 3 {
            Symmetric::STORMER
        } else {
            plain::draw_sieved(&mut rng, &range)
        };
        let least = f.least_cut(first + 4000);
        let cut = [rng.u64(least..first), first + rng.u64(..4000), 3 * first][round % 3];
        assert_factored_of(&f, range, cut);
    }
}

#[test]
fn large_primes_that_walk_or_go_by_panes_bundles_and_the_relay() {
    let mut rng = fastrand::Rng::with_seed(12);
    // A prime of the discriminant, and its square, in each kind of part.
    let special = [1009, 2503, 6007].map(|p| Quadratic::new(1, 0, 2 * p * p).unwrap());
    for round in 0..if is_emulated() { 4 } else { 12 } {
        let first = rng.u64(50_000..200_000);
        let range = first..=first + rng.u64(30_000..40_000);
        let f = match special.get(round % 6) {
            Some(&poly) => Symmetric::new(poly).unwrap(),
            None if round % 6 == 3 => Symmetric::STORMER,
            None => symmetric(rng.i128(1..3), 0, 2 * rng.i128(1..500) + 1),
        };
        let (cut, step) = (first - 1, rng.u64(2048..9000));
        let each = range.clone().zip(factored(&f, range.clone(), cut));
        let expected = plain::sums(&range, step, each);
        let mut window = Window::new(f.poly, range, cut).unwrap();
        let shape = &mut window.shape;
        let region = 256 << rng.u32(..2);
        shape.geometry = Geometry {
            region,
            region_capacity: rng.usize(..20_000),
            walked_cut: 2000,
            pane: region as u64 * rng.u64(10..30),
            pane_cut: 5000,
            leg: rng.u64(5000..30_000),
            reach: 25_000,
            district: 8 * region,
            ..shape.geometry
        };
        assert!(shape.bound < 1009 && shape.above(2000).parts().count() > 2);
        for kernel in Kernel::available() {
            let found = each_block(&window, step, kernel, THREADS[round % 3]);
            assert!(found == expected, "{window:?} {step} {kernel}");
        }
    }
}

#[test]
fn other_quadratics_far_out() {
    // Squares of a small and of a large prime in the discriminant; every power of 2; the largest c.
    let large = 1_000_003;
    for ((a, b, c), n) in [
        ((1, 0, 5 * 9 * large * large), 1000 * large),
        ((1, 0, 7 * 1009 * 1009), 1009 * 1009),
        ((9, 0, -2), 1 << 32),
        ((1, 1, 2), 1 << 36),
        ((1, -999_999_999, i64::MAX.into()), 1 << 34),
        ((10_000, 1_000_000_000, -i128::from(i64::MAX)), 1 << 32),
    ] {
        let (f, n) = (symmetric(a, b, c), n as u64);
        assert_factored_of(&f, n - 700..=n + 700, 2 * f.least_cut(n + 700));
    }
}

#[test]
fn drawn_quadratics_far_out() {
    let mut rng = fastrand::Rng::with_seed(13);
    for last in [1e10, 1e11, 1e11, 1e12].map(|last| last as u64) {
        let f = plain::draw_sieved(&mut rng, &(last - 1500..=last));
        assert_least_cut(f.poly, last);
    }
}

#[test]
fn another_quadratic_far_out() {
    assert_least_cut(Quadratic::new(1, 1, 41).unwrap(), 1e14 as u64);
}

/// [`super::limit`] takes the same passes apart, and is quick.
#[test]
#[ignore = "each streams the primes to 10^11 or more, for minutes"]
fn whole_windows_at_the_limit() {
    assert_least_cut(Quadratic::STORMER, COUNT_LIMIT);
    assert_least_cut(Quadratic::new(1, 1, 41).unwrap(), COUNT_LIMIT);
}

/// The scalar kernel, and any under emulation, would take minutes over the roots for the far n. So there
/// they get a nearer window.
fn assert_least_cut(poly: Quadratic, far: u64) {
    let is_quick = Kernel::best() != Kernel::Scalar && !is_emulated();
    let last = if is_quick {
        far
    } else {
        far.min(10_000_000_000)
    };
    let f = Symmetric::new(poly).unwrap();
    let (range, cut) = (last - 1500..=last, f.least_cut(last));
    let expected = factored(&f, range.clone(), cut);
    let window = Window::new(f.poly, range, cut).unwrap();
    let is_wanted = |&k: &Kernel| k == Kernel::best() || (is_quick && k != Kernel::Scalar);
    for kernel in Kernel::available().into_iter().filter(is_wanted) {
        assert!(each_block(&window, 1, kernel, 2) == expected, "{kernel}");
    }
}

#[test]
fn the_first_n_with_the_highest_cut() {
    // Here the bounds alone would put B below the primes of the patterns.
    assert_factored(SIEVE_START..=SIEVE_START + 3000, u64::MAX);
}
