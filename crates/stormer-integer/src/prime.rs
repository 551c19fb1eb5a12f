//! The Baillie-PSW test: a strong test to base 2, then an extra strong Lucas test.
//!
//! Every prime passes both. The base-2 pseudoprimes below 2^64 have all been listed (Feitsma and
//! Galway), and each fails the Lucas test, so below 2^64 the answer is proven. The test is written
//! once, for any arithmetic that has [`Tests`].

use std::cell::Cell;
use std::ops::Range;

use crate::abreast::{Exponent, Rings, Tests};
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

/// 2 to the number that these `bits` of each exponent make, which has none above them. It counts as a sum.
#[inline(always)]
pub(crate) fn power_of_two<A: Tests>(
    m: &A,
    one: &A::Residues,
    exponents: &A::Bits,
    bits: Range<u32>,
) -> A::Residues {
    let (mut power, left) = (m.head_start(exponents, bits.clone())).unwrap_or((*one, bits.end));
    for bit in (bits.start..left).rev() {
        power = m.square_doubling(&power, (exponents, bit));
    }
    power
}

/// How many of the last bits it takes to hold a set one in each lane. No number is 0.
#[inline(always)]
fn tail<A: Tests>(m: &A, numbers: &A::Bits) -> u32 {
    let (mut lacking, mut tail) = (u64::MAX >> (64 - m.lanes()), 0);
    while lacking != 0 {
        (lacking, tail) = (lacking & !m.having((numbers, tail)), tail + 1);
    }
    tail
}

/// The lanes where, with n - 1 = d·2^s and d odd, 2^d = 1, or 2^(d·2^r) = -1 for some r < s.
///
/// All lanes climb to (n - 1)/2 together. Each set bit of the last few may be the end of d, and so
/// starts its lane's verdict afresh. After a clear bit the power is a product, and may be added to.
#[inline(always)]
pub fn strong_test(m: &impl Tests) -> u64 {
    let (one, halves) = (m.constant(1), m.bits(Exponent::Below));
    let (tail, length) = (tail(m, &halves), m.length(Exponent::Below, &halves));
    let mut power = power_of_two(m, &one, &halves, tail..length);
    let (mut to_d, mut passed) = (one, 0);
    for bit in (0..tail).rev() {
        power = m.square_doubling(&power, (&halves, bit));
        to_d = m.select((&halves, bit), &power, &to_d);
        passed = (passed | m.zeros(&m.add(&power, &one))) & !m.having((&halves, bit));
    }
    let to_d = m.settled(&to_d, &one);
    passed | m.zeros(&m.sub(&to_d, &one)) | m.zeros(&m.add(&to_d, &one))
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
    match KNOWN[residue::<PERIOD>(n) as usize] {
        0 => search_parameter(n, 3, 1),
        11 => later_parameter(n),
        p => Some(p.into()),
    }
}

/// The same past 10. Each number below P + 2 then has the symbol 1, so only a prime P + 2 can have another.
#[cold]
fn later_parameter(n: u128) -> Option<u64> {
    let rest = residue::<{ 13 * 17 * 19 * 23 }>(n);
    for prime in [13, 17, 19, 23] {
        let squares = (1..=prime / 2).fold(0u32, |all, x| all | 1 << (x * x % prime));
        let is_flipped = prime % 4 == 3 && n % 4 == 3;
        match rest % prime {
            0 => break,
            x if (squares >> x & 1 == 1) == is_flipped => return Some(prime - 2),
            _ => {}
        }
    }
    search_parameter(n, 11, 2)
}

/// n modulo a number below 2^19, with no wide division.
#[inline(always)]
fn residue<const M: u64>(n: u128) -> u64 {
    let piece = |at: u32| (n >> at) as u64 % (1 << 43) * ((1 << at) % M as u128) as u64;
    (piece(0) + piece(43) + piece(86)) % M
}

#[cold]
fn search_parameter(n: u128, from: u128, step: usize) -> Option<u64> {
    /// A square has no parameter, but few other numbers get this far, so it is looked for late.
    const SQUARE_SUSPECTED: u128 = 21;
    for p in (from..1 << 14).step_by(step) {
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
/// All lanes climb to (n + 1)/2 together, as in the [`strong_test`].
#[inline(always)]
pub fn lucas_test(m: &impl Tests) -> u64 {
    let hopeless = Cell::new(0u64);
    let p = m.small(
        #[inline(always)]
        |lane| {
            let parameter = lucas_parameter(m.modulus(lane));
            parameter.unwrap_or_else(|| {
                hopeless.set(hopeless.get() | 1 << lane);
                0
            })
        },
    );
    let (one, two) = (m.constant(1), m.constant(2));
    let (halves, codes) = (m.bits(Exponent::Above), m.bits(Exponent::Gray));
    let (tail, length) = (tail(m, &halves), m.length(Exponent::Above, &halves));

    // The ladder holds V(k) and V(k + 1) by parity of index. The Gray code says which to square.
    let (mut even, mut odd) = (two, p);
    macro_rules! climb {
        ($bit:expr) => {
            let chosen = m.select((&codes, $bit), &odd, &even);
            odd = m.mul_less([&odd, &even], &p);
            even = m.square_less(&chosen, &two);
        };
    }
    for bit in (tail..length).rev() {
        climb!(bit);
    }
    let (mut v, mut next, mut passed) = (one, one, 0);
    for bit in (0..tail).rev() {
        climb!(bit);
        let at = (&halves, bit);
        (v, next) = (m.select(at, &odd, &v), m.select(at, &even, &next));
        passed &= !m.having(at);
        if bit > 0 {
            passed |= m.zeros(&m.select(at, &odd, &even));
        }
    }
    let (v, next) = (m.settled(&v, &one), m.settled(&next, &one));
    passed |= m.zeros(&m.sub(&v, &two)) & m.zeros(&m.sub(&next, &p));
    passed |= m.zeros(&m.add(&v, &two)) & m.zeros(&m.add(&next, &p));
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
            assert_eq!(lucas_parameter(n), search_parameter(n, 3, 1), "{n}");
        }
    }
}
