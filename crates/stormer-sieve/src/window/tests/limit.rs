//! The two passes at the limit, each on its own. A whole window there streams billions of primes.

use super::*;
use crate::buckets::{self, Buckets};
use crate::window::large::relay::{self, Relay};
use crate::window::large::{Lister, Scratch};
use crate::window::small::{SmallPrimes, SmallSieve};
use stormer_integer::roots_modulo;

/// The n whose bits the `primes` flip, as often as they do.
fn listed(shape: &Shape, primes: RangeInclusive<u64>, kernel: Kernel) -> Vec<u64> {
    let (kernel, capacity) = (kernel.checked().unwrap(), buckets::capacity(0));
    let mut entries = vec![0; passes::regions(shape) * capacity];
    let mut relayed = vec![0; relay::entries(shape)];
    let mut lists = Buckets::new(&mut entries, capacity);
    let mut lister = Lister {
        shape,
        buckets: &mut lists,
        overflow: &mut |_, _| unreachable!("the hits are few"),
        relay: Relay::new(shape, kernel, &mut relayed),
        scratch: &mut Scratch::new(),
    };
    let best = Kernel::best().checked().unwrap();
    let mut add = |batch: &_| {
        lister.add(batch, kernel);
        Ok(())
    };
    crate::roots::stream(shape.f.poly, primes, best, &mut add).unwrap();
    lister.finish(kernel);
    let (size, mut found) = (shape.geometry.region as u64, Vec::new());
    for region in 0..passes::regions(shape) {
        let start = shape.first + region as u64 * size;
        let hits = lists.get(region).iter();
        found.extend(hits.map(|&hit| start + u64::from(hit) % size));
    }
    found.sort_unstable();
    found
}

/// Holds the first pass against division, and returns the hits.
fn assert_listed(shape: &Shape, primes: RangeInclusive<u64>) -> Vec<u64> {
    let mut expected = Vec::new();
    for p in primes.clone().filter(|&p| primal::is_prime(p)) {
        for root in roots_modulo(shape.f.poly, p.into()) {
            let hits = (shape.first / p * p + root as u64..=shape.last).step_by(p as usize);
            for n in hits.filter(|&n| n >= shape.first) {
                let mut rest = shape.f.value(n);
                while rest.is_multiple_of(p.into()) {
                    rest /= u128::from(p);
                    expected.push(n);
                }
            }
        }
    }
    expected.sort_unstable();
    for kernel in Kernel::available() {
        let found = listed(shape, primes.clone(), kernel);
        assert!(found == expected, "{shape:?} {primes:?} {kernel}");
    }
    expected
}

#[test]
fn large_primes_in_a_wide_window_at_the_limit() {
    let first = COUNT_LIMIT - (1 << 38);
    // The largest primes; the largest values, at the bound on their cofactors; the largest m.
    for (f, far, width) in [
        (Symmetric::STORMER, first - 300_001, 300_000),
        (symmetric(4, 0, 1), 1 << 48, 150_000),
        (symmetric(1, 999_999_999, 41), 1 << 40, 3000),
    ] {
        let shape = Shape::new(f, first, COUNT_LIMIT, f.ceiling(first));
        // Hits go by way of the relay from its reach on.
        for (middle, width) in [(1 << 31, 200), (shape.geometry.reach, 300), (far, width)] {
            let hits = assert_listed(&shape, middle - width..=middle + width);
            assert!(!hits.is_empty(), "{f:?} {middle}");
        }
    }
}

#[test]
fn the_square_of_a_large_prime_at_the_limit() {
    // n² + 1 = 2785·p².
    let (n, p) = (643_803_242_728_308, 12_199_458_671_033);
    for (first, last) in [(n, n + (1 << 34)), (n - (1 << 34), n)] {
        let shape = Shape::new(Symmetric::STORMER, first, last, 2 * p);
        let hits = assert_listed(&shape, p - 1000..=p + 1000);
        assert_eq!(hits.iter().filter(|&&hit| hit == n).count(), 2);
    }
}

#[test]
fn small_sums_at_the_limit() {
    // 5²¹ divides the first value, and a high power of 2 some of the last.
    for (f, n) in [
        (Symmetric::STORMER, 842_692_994_420_807),
        (symmetric(4, 0, 1), COUNT_LIMIT - 300),
        (symmetric(1, 999_999_999, 2), COUNT_LIMIT - 300),
    ] {
        let (first, last) = (n - 300, n + 300);
        let shape = Shape::new(f, first, last, f.ceiling(first));
        let sum = |n| {
            let primes = stormer_integer::factorize(f.value(n)).into_iter();
            let primes = primes.filter(|&p| p <= shape.bound.into());
            primes.map(|p| small::weight(p as u64)).sum()
        };
        let expected: Vec<u8> = (first..=last).map(sum).collect();
        let best = Kernel::best().checked().unwrap();
        let primes = SmallPrimes::new(&shape, best, Progress::UNWATCHED).unwrap();
        for kernel in Kernel::available() {
            let (mut found, kernel) = (Vec::<u8>::new(), kernel.checked().unwrap());
            let space = &mut vec![0; SmallSieve::space(&shape.geometry)];
            let mut sieve = SmallSieve::new(&primes, shape.geometry, kernel, space);
            let visit = |_, sums: &mut [u8]| {
                found.extend(&*sums);
                Ok(())
            };
            sieve.run(first..last + 1, visit).unwrap();
            assert!(found == expected, "{f:?} {kernel:?}");
        }
    }
}

#[test]
fn the_lists_of_the_widest_windows_have_32_bit_indices() {
    let window = |len, cut| {
        Window::new(Quadratic::STORMER, COUNT_LIMIT - len + 1..=COUNT_LIMIT, cut).unwrap()
    };
    let lengths = (0..64).map(|step| passes::WIDEST - step * (passes::WIDEST / 64));
    for len in lengths {
        for cut in [least_cut(COUNT_LIMIT), COUNT_LIMIT / 50, u64::MAX] {
            let window = window(len, cut);
            let shape = &window.shape;
            for sets in [1, 8, 128, 8192] {
                let entries = passes::set_entries(shape, sets);
                assert!(entries.max(relay::entries(shape)) < 1 << 32, "{len} {sets}");
            }
            assert!((len / 8..len / 4).contains(&window.memory_together(128)));
        }
    }
    let too_wide = window(passes::WIDEST + 1, COUNT_LIMIT / 50);
    let refused = too_wide.tally(u64::MAX, Kernel::best(), Progress::UNWATCHED);
    assert!(matches!(refused, Err(Error::Invalid(_))));
}
