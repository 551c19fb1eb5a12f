//! The complete lists of smooth values.

use crate::read;

/// The largest prime of each line, after checking that its primes make up the `value` of its n, modulo 2¹²⁸.
fn largest_primes(file: &str, value: fn(u128) -> u128) -> Vec<u128> {
    let (text, mut last) = (read(file), 0);
    let largest = |line: &str| {
        let numbers = line.split([':', ' ']).filter(|word| !word.is_empty());
        let numbers = Vec::from_iter(numbers.map(|word| word.parse::<u128>().unwrap()));
        let (&n, primes) = numbers.split_first().unwrap();
        assert!(std::mem::replace(&mut last, n) < n, "{line}");
        assert!(primes.iter().all(|&p| stormer_integer::is_prime(p)));
        let product = primes.iter().copied().fold(1, u128::wrapping_mul);
        assert_eq!(product, value(n), "{line}");
        *primes.iter().max().unwrap()
    };
    text.lines().map(largest).collect()
}

/// The counts up to 197 are in OEIS A285283, and those of pairs in A002071.
#[test]
fn the_lists_are_true_and_hold_the_published_ones() {
    let up_to = |all: &[u128], bound| all.iter().filter(|&&p| p <= bound).count();
    let squares = largest_primes("bench-results/smooth/317.txt", |n| n * n + 1);
    let counts = [197, 293, 317].map(|bound| up_to(&squares, bound));
    assert_eq!((counts, squares.len()), ([811, 2253, 2812], 2812));
    let pairs = largest_primes("bench-results/smooth/131-pairs.txt", |n| {
        n.wrapping_mul(n + 1)
    });
    let counts = [97, 113, 131].map(|bound| up_to(&pairs, bound));
    assert_eq!((counts, pairs.len()), ([13_374, 33_233, 46_166], 46_166));
}
