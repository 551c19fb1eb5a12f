//! Which n a prime divides, and at which of them it is new.
//!
//! A prime of neither 2, a nor the discriminant has two roots or none. An odd prime of a has one,
//! or none if it divides b too. Any other odd prime of the discriminant has one.

use super::Quadratic;
use crate::is_prime;
use crate::montgomery::{Ring, in_ring};
use crate::root::square_root;
use crate::split::Splitter;

impl Quadratic {
    /// Whether f(n) has a prime that divides no f(m) with 1 ≤ m < n, given the primes of |f(n)| in
    /// ascending order. For n² + 1 these n are the Størmer numbers. 0 is never one.
    #[inline]
    pub fn is_primitive(self, n: u64, primes: &[u128]) -> bool {
        let mut large = primes.iter().rev().take_while(|&&prime| prime >= n.into());
        n > 0 && large.any(|&prime| is_new(self, n, prime))
    }

    /// The first n ≥ 1 for which `prime` divides f(n). `None` if there is none, or if it is not a
    /// prime below 2¹²⁷.
    pub fn first_hit(self, prime: u128) -> Option<u128> {
        let roots = (prime >> 127 == 0 && is_prime(prime)).then(|| roots_modulo(self, prime))?;
        let hit = |root| if root == 0 { prime } else { root };
        roots.into_iter().map(hit).min()
    }
}

/// The n below a `prime` for which it divides f(n), ascending. The prime is below 2¹²⁷.
pub fn roots_modulo(f: Quadratic, prime: u128) -> Vec<u128> {
    roots([f.a, f.b, f.c].map(i128::from), prime)
}

/// The same for any `coefficients` of n², n and 1 that the prime does not all divide.
pub(super) fn roots(coefficients: [i128; 3], prime: u128) -> Vec<u128> {
    let [a, b, c] = coefficients.map(|x| x.rem_euclid(prime as i128) as u128);
    if prime == 2 {
        return (0..2).filter(|n| (a + b) * n % 2 == c).collect();
    }
    let mut roots = in_ring!(prime, |ring| {
        let [a, b, c] = [a, b, c].map(|x| ring.residue(x));
        let (zero, two_a) = (ring.residue(0), ring.add(a, a));
        let (numerators, denominator) = if a != zero {
            let four_ac = ring.mul(two_a, ring.add(c, c));
            let Some(root) = square_root(ring, ring.sub(ring.square(b), four_ac)) else {
                return Vec::new();
            };
            ([root, ring.neg(root)].map(|x| ring.sub(x, b)), two_a)
        } else if b != zero {
            ([ring.neg(c); 2], b)
        } else {
            return Vec::new();
        };
        let inverse = ring.pow(denominator, prime - 2);
        Vec::from(numerators.map(|x| ring.integer(ring.mul(x, inverse))))
    });
    roots.sort_unstable();
    roots.dedup();
    roots
}

/// The primes of 2·a·discriminant, ascending, each once, and proven.
pub fn special_primes(f: Quadratic) -> Vec<u128> {
    let product = 2 * f.a as u128 * f.discriminant().unsigned_abs();
    let mut primes = Splitter::best(true).primes(product);
    primes.dedup();
    primes
}

/// Whether a `prime` of f(n) divides no f(m) with 1 ≤ m < n.
///
/// A prime below n divides f(n − p). Any other divides f(n) − f(m) = (n − m)·(a(n + m) + b) only
/// through the second factor, which runs from `low` to `high` in steps of a.
///
/// Any other number gets an answer too: false below n, and true above `high` if `low` is positive.
#[inline]
pub fn is_new(f: Quadratic, n: u64, prime: u128) -> bool {
    let (a, b, n, p) = (
        i128::from(f.a),
        i128::from(f.b),
        i128::from(n),
        prime as i128,
    );
    let (low, high) = (a * n + a + b, 2 * (a * n) - a + b);
    (low > 0 && p > high && p >= n) || (p >= n && !has_multiple(p, low, high, f.a))
}

/// [`is_new`] for many numbers, with a table in place of Euclid's algorithm.
#[derive(Clone, Debug, Default)]
pub struct Novelty {
    f: Quadratic,
    /// For each x below a, b/x modulo a if there is one. The default needs none, as its a is 1.
    quotients: Vec<Option<i16>>,
}

impl Novelty {
    /// It takes about 50·a nanoseconds.
    pub fn new(f: Quadratic) -> Self {
        let quotient = |x| Some((f.b * inverse(x, f.a)? % f.a) as i16);
        let quotients = (0..f.a).map(quotient).collect();
        Self { f, quotients }
    }

    /// The same answer for any `number` from 1 to 2¹²⁷ − 1, prime or not. a·n must be below 2⁶¹, as it is
    /// wherever the sieves reach.
    #[inline(always)]
    pub fn is_new(&self, n: u64, number: u128) -> bool {
        let (Quadratic { a, b, .. }, x) = (self.f, n as i64);
        let (low, high) = (a * x + a + b, 2 * a * x - a + b);
        let p = number.min(i64::MAX as u128) as i64;
        if (p < x) | ((low > 0) & ((p > high) | ((a == 1) & (p >= low)))) {
            return (p >= x) & (p > high);
        } else if low <= 0 || a == 1 {
            return is_new(self.f, n, number);
        }
        // The terms that p divides are the k·p with k ≡ b/p (mod a). Take the last one up to `high`.
        self.quotients[(p % a) as usize].is_none_or(|quotient| {
            let most = high / p;
            let k = most - (most + a - i64::from(quotient)) % a;
            k.max(0) * p < low
        })
    }
}

/// Whether the prime p divides one of `low`, `low` + a, … up to `high`, all of them ≡ b (mod a).
/// It does not divide both a and b, as it divides a value of f.
fn has_multiple(p: i128, low: i128, high: i128, a: i64) -> bool {
    let behind = match (1..=p).contains(&low) {
        true => p - low,
        false => (-low).rem_euclid(p),
    };
    let a = i128::from(a);
    if behind > high - low || a == 1 {
        return behind <= high - low;
    }
    // The first multiple of p is low + behind. The k-th after it is the first that is a term.
    let Some(inverse) = inverse((p % a) as i64, a as i64) else {
        return false;
    };
    let k = -((behind % a) as i64) * inverse;
    i128::from(k.rem_euclid(a as i64)) <= (high - low - behind) / p
}

/// The inverse of `x` modulo `m`, of either sign.
fn inverse(x: i64, m: i64) -> Option<i64> {
    let (mut old, mut new) = ((m, 0), (x, 1));
    while new.0 != 0 {
        let quotient = old.0 / new.0;
        (old, new) = (new, (old.0 - quotient * new.0, old.1 - quotient * new.1));
    }
    (old.0 == 1).then_some(old.1)
}
