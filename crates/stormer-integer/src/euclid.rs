//! Euclid's algorithm and its relative: common divisors and the Jacobi symbol.

use std::mem::swap;

/// The greatest common divisor of `a` and an odd number.
///
/// Montgomery form multiplies a residue by a power of two, which the odd number does not notice.
pub(crate) fn common_divisor(a: impl Into<u128>, mut odd: u128) -> u128 {
    let mut a: u128 = a.into();
    while (a | odd) >> 64 != 0 {
        if a == 0 {
            return odd;
        }
        a >>= a.trailing_zeros();
        (a, odd) = (a.abs_diff(odd), a.min(odd));
    }
    // Steps on one word are twice as quick.
    let (mut a, mut odd) = (a as u64, odd as u64);
    while a != 0 {
        a >>= a.trailing_zeros();
        (a, odd) = (a.abs_diff(odd), a.min(odd));
    }
    odd.into()
}

/// The greatest common divisor, which is not negative. Neither number is `i128::MIN`.
pub(crate) fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// The Jacobi symbol (a/n) for an odd n.
pub const fn jacobi(mut a: u128, mut n: u128) -> i32 {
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
