use super::vector_kernels;
use crate::Kernel;
use crate::kernel::dispatch;
use crate::lanes::{PACK, each, load};
use crate::tail::primality::{NARROW_LIMIT, WIDE_LIMIT, lucas_parameter, lucas_test, strong_test};
use crate::tail::tester::Tester;
use fearless_simd::prelude::*;
use stormer_integer::{Narrow, Rings};

/// The verdicts of the strong test, and of the Lucas test if it has a parameter.
#[inline(always)]
fn in_lanes<S: Simd, const WIDE: bool>(simd: S, number: u64) -> (bool, Option<bool>) {
    let m = [S::u64s::splat(simd, number); PACK];
    let lucas = lucas_parameter(number).map(|parameter| {
        let parameters = [S::u64s::splat(simd, parameter.into()); PACK];
        lucas_test::<S, WIDE>(simd, &m, &parameters)[0].all_true()
    });
    (strong_test::<S, WIDE>(simd, &m)[0].all_true(), lucas)
}

/// Which of `numbers` the tester finds prime.
fn tested(numbers: &[u64], kernel: Kernel) -> Vec<bool> {
    let (mut tester, mut counts) = (
        Tester::new(kernel.checked().unwrap()),
        vec![1; numbers.len()],
    );
    for (block, &number) in numbers.iter().enumerate() {
        let queue = tester.candidates();
        (queue.numbers[queue.len], queue.slots[queue.len]) = (number as i64, block as i64);
        queue.len += 1;
        if block % 500 == 0 || block + 1 == numbers.len() {
            tester.test(u64::MAX, &mut counts);
        }
    }
    tester.finish(&mut counts);
    counts.into_iter().map(|count| count == 0).collect()
}

/// Both verdicts in each arithmetic that takes the number.
fn verdicts(number: u64) -> Vec<(bool, Option<bool>)> {
    let ring = &Rings([Narrow::new(number)]);
    let lucas = lucas_parameter(number).map(|_| stormer_integer::lucas_test(ring) == 1);
    let mut all = vec![(stormer_integer::strong_test(ring) == 1, lucas)];
    for kernel in vector_kernels().map(|kernel| kernel.checked().unwrap()) {
        if number <= NARROW_LIMIT {
            dispatch!(kernel, simd => all.push(in_lanes::<_, false>(simd, number)), ());
        }
        if number <= WIDE_LIMIT {
            dispatch!(kernel, simd => all.push(in_lanes::<_, true>(simd, number)), ());
        }
    }
    all
}

fn assert_composite(number: u64) {
    assert!(vector_kernels().all(|kernel| tested(&[number], kernel) == [false]));
}

#[test]
fn strong_pseudoprimes_pass_only_the_strong_test() {
    // From OEIS A001262 and A014233, with 2³² + 1 and the squares of the Wieferich primes.
    for number in [
        2047,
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
        3_215_031_751,
        2_152_302_898_747,
        4_294_967_297,
        3_825_123_056_546_413_051,
        341_550_071_728_321,
        // Products p·(2p − 1) near 2⁵² and 2⁶³, found with PARI/GP.
        4_502_955_794_484_421,
        9_223_367_129_855_292_781,
    ] {
        for (strong, lucas) in verdicts(number) {
            assert!(strong && lucas != Some(true), "{number}");
        }
        assert_composite(number);
    }
}

#[inline(always)]
fn strong_in_packs<S: Simd, const WIDE: bool>(simd: S, numbers: &[u64]) -> Vec<bool> {
    let (width, mut all) = (S::u64s::LEN, Vec::new());
    for pack in numbers.chunks_exact(PACK * width) {
        for passed in strong_test::<S, WIDE>(simd, &each!(i => load(simd, pack, i * width))) {
            all.extend((0..width).map(|lane| passed.test(lane)));
        }
    }
    all
}

#[test]
fn a_lane_that_squares_on_beside_others_passes_no_more_numbers() {
    // These hold Fermat's pseudoprimes from 341 on, which the Lucas test would hide. Each pack also has
    // numbers with many zeros.
    let numbers = (0..1 << 14).map(|i| {
        if i % 8 == 0 {
            (i + 1) << 30
        } else {
            150 + 2 * i
        }
    });
    let numbers: Vec<u64> = numbers.map(|even| even + 1).collect();
    let expected = numbers
        .iter()
        .map(|&m| stormer_integer::strong_test(&Rings([Narrow::new(m)])) == 1);
    let expected: Vec<bool> = expected.collect();
    assert!(!expected[numbers.iter().position(|&m| m == 341).unwrap()]);
    for kernel in vector_kernels().map(|kernel| kernel.checked().unwrap()) {
        dispatch!(kernel, simd => {
            assert!(strong_in_packs::<_, false>(simd, &numbers) == expected);
            assert!(strong_in_packs::<_, true>(simd, &numbers) == expected);
        }, ());
    }
}

#[test]
fn lucas_pseudoprimes_pass_only_the_lucas_test() {
    // From OEIS A217719. They pass only with the very parameters that were verified to 2⁶⁴.
    for number in [
        989, 3239, 5777, 10_877, 27_971, 29_681, 30_739, 31_631, 39_059, 72_389, 73_919, 75_077,
    ] {
        for verdict in verdicts(number) {
            assert_eq!(verdict, (false, Some(true)), "{number}");
        }
        assert_composite(number);
    }
}

#[test]
fn the_lucas_parameter_is_the_least_by_eulers_criterion() {
    for p in (151..=20_000).filter(|&p| primal::is_prime(p)) {
        let fails = |x: &u64| (0..p / 2).fold(1, |y, _| y * (x * x - 4) % p) == p - 1;
        assert_eq!(lucas_parameter(p).map(u64::from), (3..).find(fails));
    }
}

#[test]
fn the_tester_agrees_with_primal_on_both_sides_of_each_bound() {
    let ends = [20_153, 1 << 32, 1 << 44, 1 << 51, 1 << 56, 1 << 63];
    let ends = ends
        .into_iter()
        .chain([NARROW_LIMIT + 10_000, WIDE_LIMIT + 10_000]);
    let runs = ends.flat_map(|end| end - 20_000..end);
    // Numbers k·2^s ± 1 end an exponent in many zeros.
    let proth = (8..58).flat_map(|s| (1..32).flat_map(move |k| [(k << s) + 1, (k << s) - 1]));
    let mut rng = fastrand::Rng::with_seed(7);
    let wide: Vec<u64> = (0..80_000)
        .map(|_| rng.u64(WIDE_LIMIT / 2..WIDE_LIMIT))
        .collect();
    let mut numbers: Vec<u64> = runs
        .chain(proth)
        .chain(wide)
        .filter(|m| m % 2 == 1)
        .collect();
    for _ in 0..2 {
        let expected: Vec<bool> = numbers.iter().map(|&m| primal::is_prime(m)).collect();
        assert!(expected.iter().filter(|&&prime| prime).count() > 2000);
        for kernel in vector_kernels() {
            assert!(tested(&numbers, kernel) == expected, "{kernel}");
        }
        rng.shuffle(&mut numbers);
    }
}
