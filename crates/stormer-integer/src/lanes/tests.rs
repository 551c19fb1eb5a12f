//! Lanes against the integer rings.

use std::io::Write;

use fastrand::Rng;

use super::*;
use crate::montgomery::Wide;
use crate::{Quadratic, is_prime};

fn kernels() -> impl Iterator<Item = CheckedKernel> {
    CheckedKernel::available().filter(|&kernel| count(kernel) > 1)
}

/// Walks through sums and products from raw a and b, and returns each step as integers.
#[inline(always)]
fn walk<L: Lanes>(lanes: &L, starts: &[[u128; 2]], small: u64) -> Vec<[Vec<u128>; 5]> {
    let (mut a, mut b) = (lanes.raw(|i| starts[i][0]), lanes.raw(|i| starts[i][1]));
    let (by, unit) = (lanes.smalls(|_| small), lanes.smalls(|_| 1));
    let mut steps = Vec::new();
    for _ in 0..20 {
        let (sum, difference) = (lanes.add(&a, &b), lanes.sub(&a, &b));
        let scaled = lanes.scale(&sum, &by);
        let product = lanes.mul(&sum, &difference);
        steps.push([a, b, product, scaled, lanes.scale(&sum, &unit)].map(|x| lanes.integers(&x)));
        (a, b) = (lanes.square(&lanes.add(&product, &scaled)), product);
    }
    steps
}

#[test]
fn products_are_exact_up_to_each_limit() {
    let mut rng = Rng::with_seed(1);
    for kernel in kernels() {
        for top in [
            1000,
            1 << 50,
            1 << 64,
            Floats::TWO_LIMBS,
            1 << 100,
            u128::MAX,
        ] {
            for round in 0..30 {
                let near = |rng: &mut Rng| top - (rng.u128(..top / 2) >> rng.u32(..128));
                let moduli: Vec<_> = (0..count(kernel) - round % 3)
                    .map(|_| (near(&mut rng) - 1) | 1)
                    .collect();
                // Digits of the largest size, in each base.
                let full = [49, 50, 52].map(|bits| 1 << (bits - 1) | 1 << (2 * bits - 1));
                let mut start = |n: u128| match rng.usize(..6) {
                    0 => n - 1,
                    1 | 2 => (full[rng.usize(..3)] - rng.u128(..2)) % n,
                    _ => rng.u128(..n),
                };
                let starts: Vec<_> = moduli.iter().map(|&n| [start(n), start(n)]).collect();
                let small = SMALL_LIMIT - rng.u64(1..1000);
                let steps: Vec<_> = in_lanes!(
                    kernel,
                    &moduli,
                    |lanes| walk(lanes, &starts, small),
                    panic!()
                );
                for (lane, &n) in moduli.iter().enumerate() {
                    let ring = Wide::new(n);
                    let mut expected = None;
                    for step in &steps {
                        assert!(step.iter().all(|values| values[lane] < n));
                        let [a, b, product, scaled, unscaled] =
                            step.each_ref().map(|values| ring.residue(values[lane]));
                        assert_eq!(product, ring.mul(ring.add(a, b), ring.sub(a, b)), "{n}");
                        let small = ring.residue(u128::from(small) % n);
                        assert_eq!(scaled, ring.mul(unscaled, small), "{n}");
                        assert_eq!(unscaled == 0, ring.add(a, b) == 0, "{n}");
                        assert_eq!(expected.unwrap_or(a), a, "{n}");
                        expected = Some(ring.square(ring.add(product, scaled)));
                    }
                }
            }
        }
    }
}

/// Among the small numbers are the pseudoprimes that tell each test from its relatives.
#[test]
fn each_half_of_the_test_agrees_with_its_integer_twin() {
    let mut rng = Rng::with_seed(2);
    let mut numbers: Vec<u128> = (101..50_000).step_by(2).collect();
    for top in [1 << 64, Floats::TWO_LIMBS - 300, 1 << 120, u128::MAX - 600] {
        numbers.extend((top | 1..=top + 600).step_by(2));
    }
    numbers.extend((33..128).flat_map(|bits| [(1 << bits) - 1, (1 << bits) + 1]));
    numbers.extend((0..3000).map(|i| rng.u128(..) >> (i % 90) | 1));
    for test in [Test::Strong, Test::Lucas] {
        let expected = passing(CheckedKernel::Scalar, Numbers::Any(&numbers), test, |i| i);
        assert!(expected.iter().filter(|&&i| numbers[i] >> 64 != 0).count() > 50);
        assert!(
            kernels()
                .all(|kernel| passing(kernel, Numbers::Any(&numbers), test, |i| i) == expected)
        );
    }
}

/// The n lie on both sides of each place where the stride of surds changes, and where any digits begin and end.
#[test]
fn batches_agree_with_integers_up_to_each_limit() {
    let polys = [
        (1, 0, 1),
        (1, 1, 41),
        (2, 0, -1),
        (1, -1, -1),
        (1, -999_999_999, 249_999_999_499_999_001),
        (9973, 199, 1),
        (1, 0, -6007),
        (1, 0, 6007),
        (1, 1, (1 << 63) - 1),
        (10_000, -1_000_000_000, 1 - (1 << 63)),
    ];
    let (mut rng, mut strides) = (Rng::with_seed(4), [0; 4]);
    for (a, b, c) in polys {
        let f = Quadratic::new(a, b, c).unwrap();
        let reach = |n: u64| {
            (
                surds::stride(f, n, n),
                f.value(n) > 1 << 70,
                f.value(n) < 1 << 96,
                a * i128::from(n) + b < 1 << 51,
            )
        };
        let steps = (80..=408).map(|eighths| (f64::from(eighths) / 8.0).exp2() as u64);
        for low in steps.filter(|&n| reach(n) != reach(n + n / 11)) {
            let before = reach(low);
            let low = crate::greatest(low, low + low / 11 - 1, |n| reach(n) == before);
            let ns: Vec<u64> = (low - 900..low + 900)
                .filter(|&n| f.value(n) % 2 != 0)
                .collect();
            let others: Vec<u64> = ns.iter().map(|n| n >> rng.u32(..2)).collect();
            let tests = match f {
                Quadratic::STORMER => [Test::One([&ns, &others]), Test::OneInPart([&ns, &others])],
                _ => [Test::Strong, Test::Lucas],
            };
            for test in tests {
                let passed = |kernel| passing(kernel, Numbers::Values(f, &ns), test, |i| i);
                let expected = passed(CheckedKernel::Scalar);
                assert!(
                    !expected.is_empty() && kernels().all(|kernel| passed(kernel) == expected),
                    "{f} {low}"
                );
            }
            strides[before.0 as usize] += 1;
        }
    }
    assert!(strides.iter().all(|&count| count >= 5), "{strides:?}");
}

/// At multiples of 2^k, a neighbour of the value is a multiple of 2^k or of its square. The composites
/// 2^67 - 1, 2^71 - 1 and 2^83 - 1 are among the 2n² - 1, and pass the strong test alone.
#[test]
fn batches_take_any_number_of_trailing_zeros() {
    for (a, b, c) in [(1, 1, 1), (1, 1, -1), (3, 0, 1), (3, 0, -1), (2, 0, -1)] {
        let f = Quadratic::new(a, b, c).unwrap();
        let mut found = 0;
        for k in [24, 32, 33, 35, 36, 41, 44] {
            let ns = (0..200).map(|i| (1 << k) + (i << (k - 8)));
            let ns: Vec<u64> = ns.filter(|&n| f.value(n) % 2 != 0).collect();
            for test in [Test::Strong, Test::Lucas] {
                let passed = |kernel| passing(kernel, Numbers::Values(f, &ns), test, |i| i);
                let expected = passed(CheckedKernel::Scalar);
                assert!(
                    kernels().all(|kernel| passed(kernel) == expected),
                    "{f} {k}"
                );
                let is_mersenne = c + a == 1 && [33, 35, 41].contains(&k);
                assert!(!is_mersenne || expected.contains(&0) == matches!(test, Test::Strong));
                found += expected.len();
            }
        }
        assert!(found > 20, "{f}");
    }
}

#[test]
fn batches_of_any_length_are_judged_in_order() {
    let mut rng = Rng::with_seed(3);
    let rough = |n: &u128| (2..128).all(|d| !n.is_multiple_of(d));
    for length in [0, 1, 5, 33, 300] {
        let numbers = (0..).map(|i| (rng.u128(..) | 1 << 127) >> (i % 120));
        let numbers: Vec<u128> = numbers.filter(rough).take(length).collect();
        let expected: Vec<usize> = (0..length).filter(|&i| is_prime(numbers[i])).collect();
        for kernel in CheckedKernel::available() {
            assert_eq!(probable_primes(kernel, &numbers), expected);
        }
    }
}

/// The tests above run on the engines at hand.
#[test]
fn ifma_is_tested_or_said_to_be_skipped() {
    let is_tested = kernels().any(|kernel| count(kernel) == 32);
    assert_eq!(is_tested, crate::Kernel::Avx512.is_available());
    if !is_tested {
        // The test harness would hide `eprintln!`.
        let notice = b"skipped: the IFMA lanes, since this processor lacks the avx512 kernel\n";
        std::io::stderr().write_all(notice).unwrap();
    }
}
