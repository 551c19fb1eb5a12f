//! The Baillie-PSW test: a strong test to base 2, then an extra strong Lucas test.
//!
//! Every prime passes both. The base-2 pseudoprimes below 2^64 have all been listed (Feitsma and
//! Galway), and each fails the Lucas test, so below 2^64 the answer is proven.

use std::hint::select_unpredictable;

use crate::euclid::jacobi;
use crate::montgomery::{Ring, in_ring};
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
        None => is_prime_after_trial(n),
    }
}

/// [`is_prime`] for an odd `n` > 1 with no factor in [`DIVISORS`].
pub(crate) fn is_prime_after_trial(n: u128) -> bool {
    n < SETTLED_BELOW || in_ring!(n, |ring| passes_base_two(ring) && passes_lucas(ring))
}

/// With n - 1 = d·2^s and d odd: 2^d = 1, or 2^(d·2^r) = -1 for some r < s.
pub(crate) fn passes_base_two<R: Ring>(ring: &R) -> bool {
    let even = ring.modulus() - 1;
    let twos = even.trailing_zeros();
    let odd = even >> twos;
    let mut power = ring.add(ring.one(), ring.one());
    for bit in (0..odd.ilog2()).rev() {
        power = ring.square(power);
        power = select_unpredictable((odd >> bit) & 1 == 1, ring.add(power, power), power);
    }
    ends_strongly(ring, power, twos)
}

/// Whether `power` is 1, or reaches -1 in fewer than `twos` squarings.
pub(crate) fn ends_strongly<R: Ring>(ring: &R, mut power: R::Residue, twos: u32) -> bool {
    if power == ring.one() {
        return true;
    }
    for _ in 0..twos {
        if power == ring.neg(ring.one()) {
            return true;
        }
        power = ring.square(power);
    }
    false
}

/// Baillie's parameter: the least P ≥ 3 with (P² - 4 / n) = -1. `None` shows that n is composite.
pub(crate) fn lucas_parameter(n: u128) -> Option<u128> {
    /// A square has no parameter, but few other numbers get this far, so it is looked for late.
    const SQUARE_SUSPECTED: u128 = 20;
    let mut p = 3;
    loop {
        match jacobi(p * p - 4, n) {
            -1 => return Some(p),
            0 if (p * p - 4) % n != 0 => return None,
            _ if p == SQUARE_SUSPECTED && n.isqrt().pow(2) == n => return None,
            _ => p += 1,
        }
    }
}

/// With Q = 1, n + 1 = d·2^s and d odd: U(d) = 0 and V(d) = ±2, or V(d·2^r) = 0 for an r < s - 1.
pub(crate) fn passes_lucas<R: Ring>(ring: &R) -> bool {
    let Some(p) = lucas_parameter(ring.modulus()) else {
        return false;
    };
    let (p, two) = (ring.residue(p), ring.add(ring.one(), ring.one()));
    let half = ring.modulus() / 2 + 1;
    let odd = half >> half.trailing_zeros();

    // V(k) and V(k+1), where k is the bits of `odd` read so far.
    let (mut v, mut next) = (two, p);
    for bit in (0..=odd.ilog2()).rev() {
        let set = (odd >> bit) & 1 == 1;
        let mixed = ring.sub(ring.mul(v, next), p);
        let doubled = ring.sub(ring.square(select_unpredictable(set, next, v)), two);
        v = select_unpredictable(set, mixed, doubled);
        next = select_unpredictable(set, doubled, mixed);
    }

    // (P² - 4)·U(d) = 2·V(d+1) - P·V(d).
    if (v == two || v == ring.neg(two)) && ring.add(next, next) == ring.mul(p, v) {
        return true;
    }
    for _ in 0..half.trailing_zeros() {
        if v == R::Residue::default() {
            return true;
        }
        v = ring.sub(ring.square(v), two);
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::montgomery::Narrow;

    /// The odd numbers below `end` that `test` gets wrong.
    fn mistakes(end: u64, test: fn(&Narrow) -> bool) -> Vec<u64> {
        (7..end)
            .step_by(2)
            .filter(|&n| test(&Narrow::new(n)) != primal::is_prime(n))
            .collect()
    }

    /// The proof below 2^64 holds for these exact tests, and their pseudoprimes identify them.
    #[test]
    fn each_half_has_its_published_pseudoprimes() {
        let a001262 = [2047, 3277, 4033, 4681, 8321, 15841, 29341, 42799, 49141];
        assert_eq!(mistakes(50_000, passes_base_two), a001262);
        let a217719 = [989, 3239, 5777, 10877, 27971, 29681, 30739, 31631, 39059];
        assert_eq!(mistakes(50_000, passes_lucas), a217719);
    }
}
