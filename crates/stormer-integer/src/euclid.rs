//! Euclid's algorithm and its relatives: common divisors, inverses and the Jacobi symbol.

use std::mem::swap;

use crate::montgomery::Ring;

/// The greatest common divisor of a residue and the modulus.
pub(crate) fn common_divisor<R: Ring>(ring: &R, residue: R::Residue) -> u128 {
    // Montgomery form multiplies by a power of two, which the odd modulus does not notice.
    let (mut a, mut odd): (u128, u128) = (residue.into(), ring.modulus());
    while a != 0 {
        a >>= a.trailing_zeros();
        (a, odd) = (a.abs_diff(odd), a.min(odd));
    }
    odd
}

/// The inverse of a residue, or else the divisor above 1 that it shares with the modulus.
pub(crate) fn invert<R: Ring>(ring: &R, residue: R::Residue) -> Result<R::Residue, u128> {
    let (mut a, mut b) = (ring.modulus(), ring.integer(residue));
    // The cofactors alternate in sign, so only their sizes are kept. None exceeds the modulus.
    let (mut x, mut y, mut negative) = (0, 1, false);
    while b > 1 {
        let quotient = a / b;
        (a, b) = (b, a - quotient * b);
        (x, y) = (y, x + quotient * y);
        negative = !negative;
    }
    match (b, negative) {
        (0, _) => Err(a),
        (_, true) => Ok(ring.neg(ring.residue(y))),
        (_, false) => Ok(ring.residue(y)),
    }
}

/// The Jacobi symbol (a/n) for an odd n.
pub(crate) fn jacobi(mut a: u128, mut n: u128) -> i32 {
    let mut symbol = 1;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if (twos % 2 == 1 && matches!(n % 8, 3 | 5)) != (a % 4 == 3 && n % 4 == 3) {
            symbol = -symbol;
        }
        swap(&mut a, &mut n);
        a %= n;
    }
    if n == 1 { symbol } else { 0 }
}
