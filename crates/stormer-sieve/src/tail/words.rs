//! The two tests of [`super::primality`] in Montgomery's integer arithmetic, for numbers too large
//! for floats. Several go abreast, so that the multiplier never waits.

use std::array::from_fn;
use std::hint::select_unpredictable;
use stormer_integer::{Narrow, Ring};

/// Numbers tested at once.
pub(super) const ABREAST: usize = 4;

fn bit_length(words: [u64; ABREAST]) -> u32 {
    u64::BITS
        - words
            .into_iter()
            .fold(0, |all, word| all | word)
            .leading_zeros()
}

/// Which numbers are strong probable primes to base 2.
#[inline(always)]
pub(super) fn strong_test(numbers: [u64; ABREAST]) -> [bool; ABREAST] {
    let m = numbers.map(Narrow::new);
    let zeros = numbers.map(|number| (number - 1).trailing_zeros());
    let exponents: [u64; ABREAST] = from_fn(|i| numbers[i] >> zeros[i]);
    let mut x = m.map(|m| m.one());
    for bit in (0..bit_length(exponents)).rev() {
        for i in 0..ABREAST {
            // The numbers are below 2⁶³, so a doubled factor fits and the product still reduces.
            x[i] = m[i].mul(x[i], x[i] << (exponents[i] >> bit & 1));
        }
    }
    from_fn(|i| {
        let squares = std::iter::successors(Some(x[i]), |&x| Some(m[i].mul(x, x)));
        let minus_one = m[i].neg(m[i].one());
        x[i] == m[i].one() || squares.take(zeros[i] as usize).any(|x| x == minus_one)
    })
}

/// Which numbers are extra strong Lucas probable primes, by the ladder of the lanes.
#[inline(always)]
pub(super) fn lucas_test(numbers: [u64; ABREAST], parameters: [u64; ABREAST]) -> [bool; ABREAST] {
    let m = numbers.map(Narrow::new);
    let two = m.map(|m| m.add(m.one(), m.one()));
    let p: [u64; ABREAST] = from_fn(|i| m[i].residue(parameters[i].into()));
    let zeros = numbers.map(|number| number.div_ceil(2).trailing_zeros());
    let odd_parts: [u64; ABREAST] = from_fn(|i| numbers[i].div_ceil(2) >> zeros[i]);
    let codes = odd_parts.map(|d| d ^ (d >> 1));
    let (mut even, mut odd) = (two, p);
    for bit in (0..bit_length(codes)).rev() {
        for i in 0..ABREAST {
            let chosen = select_unpredictable(codes[i] >> bit & 1 == 1, odd[i], even[i]);
            odd[i] = m[i].sub(m[i].mul(odd[i], even[i]), p[i]);
            even[i] = m[i].sub(m[i].mul(chosen, chosen), two[i]);
        }
    }
    from_fn(|i| {
        let negated = (m[i].neg(two[i]), m[i].neg(p[i]));
        let doubled =
            std::iter::successors(Some(odd[i]), |&v| Some(m[i].sub(m[i].square(v), two[i])));
        [(two[i], p[i]), negated].contains(&(odd[i], even[i]))
            || doubled.take(zeros[i] as usize).any(|v| v == 0)
    })
}
