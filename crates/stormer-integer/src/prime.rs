//! The Baillie-PSW test: a strong test to base 2, then an extra strong Lucas test.
//!
//! Every prime passes both. The base-2 pseudoprimes below 2^64 have all been listed (Feitsma and
//! Galway), and each fails the Lucas test, so below 2^64 the answer is proven. The test is written
//! once, for any arithmetic that has [`Tests`].

use std::cell::Cell;

use crate::abreast::{Rings, Tests};
use crate::euclid::jacobi;
use crate::montgomery::in_ring;
use crate::trial::{DIVISORS, SETTLED_BELOW};

/// Whether `n` is prime, by the Baillie-PSW test.
///
/// `false` is always proven, and so is `true` below 2^64. No larger composite is known to pass.
pub fn is_prime(n: u128) -> bool {
    if n < 2 || n.is_multiple_of(2) {
        return n == 2;
    }
    let divisor = match u64::try_from(n) {
        Ok(narrow) => DIVISORS.iter().find(|d| d.divides(narrow)),
        Err(_) => DIVISORS.iter().find(|d| d.divide(n).is_some()),
    };
    match divisor {
        Some(divisor) => n == divisor.get().into(),
        None if n < SETTLED_BELOW => true,
        None => in_ring!(n, |ring| {
            let ring = &Rings([*ring]);
            strong_test(ring) == 1 && lucas_test(ring) == 1
        }),
    }
}

/// 2 to each `exponent`, and 1.
#[inline(always)]
pub(crate) fn power_of_two<A: Tests>(m: &A, exponent: impl Fn(usize) -> u128) -> [A::Residues; 2] {
    let (one, (exponents, length)) = (m.constant(1), bits(m, exponent));
    [m.power_of_two(&one, &exponents, length), one]
}

/// The numbers, and the bits of the largest.
#[inline(always)]
fn bits<A: Tests>(m: &A, number: impl Fn(usize) -> u128) -> (A::Bits, u32) {
    let all = Cell::new(0);
    let bits = m.bits(|lane| {
        let number = number(lane);
        all.set(all.get() | number);
        number
    });
    (bits, u128::BITS - all.get().leading_zeros())
}

/// The odd part of a number, whose trailing zeros raise the `most` so far.
#[inline(always)]
fn odd_part(number: u128, most: &Cell<u32>) -> u128 {
    // A shift within a word is much quicker.
    let (rest, skipped) = match number as u64 {
        0 => (std::hint::black_box(number >> 64), 64),
        _ => (number, 0),
    };
    let zeros = (rest as u64).trailing_zeros() % 64;
    most.set(most.get().max(skipped + zeros));
    rest >> zeros
}

/// The lanes where, with n - 1 = d·2^s and d odd, 2^d = 1, or 2^(d·2^r) = -1 for some r < s.
///
/// All square on together, as no later r gives -1: each prime of n would be 1 modulo 2^(r+1).
#[inline(always)]
pub fn strong_test(m: &impl Tests) -> u64 {
    let zeros = Cell::new(0);
    let [mut power, one] = power_of_two(m, |lane| odd_part(m.modulus(lane) / 2, &zeros));
    let mut passed = m.zeros(&m.sub(&power, &one)) | m.zeros(&m.add(&power, &one));
    for _ in 0..zeros.get() {
        power = m.square(&power);
        passed |= m.zeros(&m.add(&power, &one));
    }
    passed
}

/// Baillie's parameter: the least P ≥ 3 with (P² - 4 / n) = -1. `None` shows that n is composite.
#[inline(always)]
fn lucas_parameter(n: u128) -> Option<u64> {
    /// The symbols for P up to 10 depend only on n modulo this. They settle 31 primes in 32.
    const PERIOD: u64 = 8 * 3 * 5 * 7 * 11;
    static KNOWN: [u8; PERIOD as usize] = {
        let (mut table, mut n) = ([0; _], 1);
        while n < PERIOD as u128 {
            let mut p = 3;
            while p <= 10 && jacobi(p * p - 4, n) == 1 {
                p += 1;
            }
            if p > 10 || jacobi(p * p - 4, n) == -1 {
                table[n as usize] = p as u8;
            }
            n += 2;
        }
        table
    };
    const WORD: u64 = u64::MAX % PERIOD + 1;
    match KNOWN[(((n >> 64) as u64 % PERIOD * WORD + n as u64 % PERIOD) % PERIOD) as usize] {
        0 => search_parameter(n, 3),
        11 => search_parameter(n, 11),
        p => Some(p.into()),
    }
}

fn search_parameter(n: u128, from: u128) -> Option<u64> {
    /// A square has no parameter, but few other numbers get this far, so it is looked for late.
    const SQUARE_SUSPECTED: u128 = 20;
    for p in from..1 << 14 {
        match jacobi(p * p - 4, n) {
            -1 => return Some(p as u64),
            0 if (p * p - 4) % n != 0 => return None,
            _ if p == SQUARE_SUSPECTED && n.isqrt().pow(2) == n => return None,
            _ => {}
        }
    }
    unreachable!("each prime below 2^14 is a square modulo {n}")
}

/// The lanes where, with Q = 1, n + 1 = d·2^s and d odd, V(d) and V(d + 1) are ±(2, P), or
/// V(d·2^r) = 0 for some r < s - 1.
///
/// No later r gives 0: each prime of n would be its own symbol modulo 2^(r+2), and so n would be -1.
#[inline(always)]
pub fn lucas_test(m: &impl Tests) -> u64 {
    let hopeless = Cell::new(0u64);
    let p = m.small(|lane| {
        let parameter = lucas_parameter(m.modulus(lane));
        hopeless.set(hopeless.get() | u64::from(parameter.is_none()) << lane);
        parameter.unwrap_or(0)
    });
    let (one, two, zeros) = (m.constant(1), m.constant(2), Cell::new(0));

    // The ladder holds V(k) and V(k + 1) by parity of index. The Gray code of d says which to square.
    let (codes, length) = bits(m, |lane| {
        let d = odd_part(m.modulus(lane) / 2 + 1, &zeros);
        d ^ d >> 1
    });
    let (mut even, mut odd) = (two, p);
    for bit in (0..length).rev() {
        let chosen = m.select((&codes, bit), &odd, &even);
        odd = m.sub(&m.mul(&odd, &even), &p);
        even = m.sub(&m.square(&chosen), &two);
    }

    let (mut v, next) = (m.mul(&odd, &one), m.mul(&even, &one));
    let mut passed = m.zeros(&m.sub(&v, &two)) & m.zeros(&m.sub(&next, &p));
    passed |= m.zeros(&m.add(&v, &two)) & m.zeros(&m.add(&next, &p));
    for _ in 0..zeros.get() {
        passed |= m.zeros(&v);
        v = m.sub(&m.square(&v), &two);
    }
    passed & !hopeless.get()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::montgomery::Narrow;

    /// The odd numbers below `end` that `test` gets wrong.
    fn mistakes(end: u64, test: fn(&Rings<Narrow, 1>) -> u64) -> Vec<u64> {
        (7..end)
            .step_by(2)
            .filter(|&n| (test(&Rings([Narrow::new(n)])) == 1) != primal::is_prime(n))
            .collect()
    }

    /// The proof below 2^64 holds for these exact tests, and their pseudoprimes identify them.
    #[test]
    fn each_half_has_its_published_pseudoprimes() {
        let a001262 = [2047, 3277, 4033, 4681, 8321, 15841, 29341, 42799, 49141];
        assert_eq!(mistakes(50_000, strong_test), a001262);
        let a217719 = [989, 3239, 5777, 10877, 27971, 29681, 30739, 31631, 39059];
        assert_eq!(mistakes(50_000, lucas_test), a217719);
    }

    #[test]
    fn the_table_of_parameters_agrees_with_the_search() {
        let mut rng = fastrand::Rng::with_seed(1);
        for n in (0..100_000).map(|i| rng.u128(..) >> (i % 120) | 129) {
            assert_eq!(lucas_parameter(n), search_parameter(n, 3), "{n}");
        }
    }
}
