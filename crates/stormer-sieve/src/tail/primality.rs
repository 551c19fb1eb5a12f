//! The Baillie–PSW test in lanes.
//!
//! A strong test to base 2, then for the survivors an extra strong Lucas test with Baillie's
//! parameters: Q = 1, and the least P ≥ 3 with (P² − 4 | m) = −1. No composite below 2⁶⁴ passes
//! both, so here the test is a proof.

use crate::lanes::{
    LANE_LIMIT, Modulus, PACK, Pack, SHIFT, bit_length, each, floats, has, integers, powers_of_two,
    products,
};
use crate::residues::{
    UNKNOWN, congruent, is_non_residue, non_residue_from_11, non_residue_from_11_to_17,
};
use fearless_simd::prelude::*;

/// The largest number that the plain tests take: the strong test folds in a factor of 2.
pub(super) const NARROW_LIMIT: u64 = LANE_LIMIT / 2;

/// The largest that the `WIDE` tests take. They reduce each product a second time, to a size of
/// m/2 + 2 at most, and then a·b/m is within [`LANE_LIMIT`] again.
pub(super) const WIDE_LIMIT: u64 = 4 * LANE_LIMIT - 64;

/// The least P by m mod 840, for m ≡ 1 (mod 4), or 0 where 3, 5 or 7 divides m. P = 3, 4, 5, 6 give P² − 4 = 5, 12,
/// 21, 32, each of which brings in one new prime: 5, 3, 7, 2.
static PARAMETERS: [u8; 840] = {
    let (mut table, mut m) = ([0; 840], 0);
    while m < 840 {
        table[m as usize] = match m {
            _ if m % 3 == 0 || m % 5 == 0 || m % 7 == 0 => 0,
            _ if is_non_residue(5, m) => 3,
            _ if is_non_residue(3, m) => 4,
            _ if is_non_residue(7, m) => 5,
            _ if m % 8 == 5 => 6,
            _ => UNKNOWN,
        };
        m += 1;
    }
    table
};

/// The least P with (P² − 4 | m) = −1. `None` for the rare m that have a small factor, are squares,
/// or need a large P.
#[inline(always)]
pub(super) fn lucas_parameter(m: u64) -> Option<u8> {
    // A prime is a non-residue of m when whichever of ±m is ≡ 1 (mod 4) is one of that prime.
    let m = std::hint::select_unpredictable(m % 4 == 1, m as i64, -(m as i64));
    // From 11 on, a prime first divides P² − 4 as P + 2. The minimum spares a branch that the
    // processor could not guess.
    const LATER: u8 = UNKNOWN - 2;
    match PARAMETERS[(congruent(m) % 840) as usize].min(non_residue_from_11_to_17(m) - 2) {
        0 => None,
        LATER => non_residue_from_11(m).map(|prime| prime as u8 - 2),
        parameter => Some(parameter),
    }
}

/// Numbers below 2⁵² as moduli.
#[inline(always)]
fn moduli<S: Simd>(simd: S, numbers: &[S::u64s; PACK]) -> [Modulus<S>; PACK] {
    each!(i => Modulus::new(simd, S::f64s::from_bits(numbers[i] | SHIFT.to_bits()) - SHIFT))
}

/// Brings residues back to the size that products need.
#[inline(always)]
fn narrowed<S: Simd, const WIDE: bool>(m: &[Modulus<S>; PACK], x: Pack<S>) -> Pack<S> {
    match WIDE {
        true => each!(i => m[i].reduce(x[i])),
        false => x,
    }
}

/// Which lanes are strong probable primes to base 2.
///
/// With m − 1 = d·2^s, the test is that 2^d ≡ 1, or 2^(d·2^r) ≡ −1 for an r < s. Lanes with different s
/// square on together, as no later r can give −1: each prime of m would be ≡ 1 (mod 2^(r+1)).
#[inline(always)]
pub(super) fn strong_test<S: Simd, const WIDE: bool>(
    simd: S,
    numbers: &[S::u64s; PACK],
) -> [S::mask64s; PACK] {
    let m = moduli(simd, numbers);
    let halves = each!(i => numbers[i] >> 1);
    let lowest_bits = each!(i => halves[i] & !(halves[i] - 1));
    let odd_parts = each!(i => integers::<S>(floats::<S>(halves[i]) / floats::<S>(lowest_bits[i])));
    // The first five bits go straight into a float's exponent field.
    let remaining = bit_length::<S>(&odd_parts).saturating_sub(5);
    let first =
        each!(i => m[i].reduce(S::f64s::from_bits(((odd_parts[i] >> remaining) + 1023) << 52)));
    let mut x = powers_of_two::<S, WIDE>(&m, &odd_parts, (first, remaining));
    let mut passed = each!(i => x[i].abs().simd_eq(1.0));
    for _ in 1..bit_length::<S>(&lowest_bits) {
        x = narrowed::<S, WIDE>(&m, products(&m, &x, &x));
        passed = each!(i => passed[i] | x[i].simd_eq(-1.0));
    }
    passed
}

/// Which lanes are extra strong Lucas probable primes.
///
/// With m + 1 = d·2^s, the test is that (V_d, V_(d+1)) ≡ ±(2, P), or V_(d·2^r) ≡ 0 for an r < s − 1.
/// The ladder to (m + 1)/2 passes through all these. It holds V_k and V_(k+1) by parity of index,
/// and the Gray code of its goal says which one to square.
#[inline(always)]
pub(super) fn lucas_test<S: Simd, const WIDE: bool>(
    simd: S,
    numbers: &[S::u64s; PACK],
    parameters: &[S::u64s; PACK],
) -> [S::mask64s; PACK] {
    let (m, parameters) = (
        &moduli(simd, numbers),
        each!(i => floats::<S>(parameters[i])),
    );
    let goals = each!(i => (numbers[i] + 1) >> 1);
    let codes = each!(i => goals[i] ^ (goals[i] >> 1));
    let lowest_bits = each!(i => goals[i] & !(goals[i] - 1));
    let most_zeros = bit_length::<S>(&lowest_bits) - 1;
    let mut even = [S::f64s::splat(simd, 2.0); PACK];
    let mut odd = parameters;
    // Each lane's V_d and V_(d+1), and whether a later V has been 0.
    let (mut v, mut next) = (odd, even);
    let mut passed = [S::mask64s::splat(simd, false); PACK];
    for bit in (0..bit_length::<S>(&codes)).rev() {
        let chosen = each!(i => has::<S>(codes[i], 1 << bit).select(odd[i], even[i]));
        let mixed = products(m, &odd, &even);
        odd = narrowed::<S, WIDE>(m, each!(i => mixed[i] - parameters[i]));
        let squares = products(m, &chosen, &chosen);
        even = narrowed::<S, WIDE>(m, each!(i => squares[i] - 2.0));
        if bit <= most_zeros {
            let is_past = each!(i => lowest_bits[i].simd_gt(1 << bit));
            v = each!(i => is_past[i].select(v[i], odd[i]));
            next = each!(i => is_past[i].select(next[i], even[i]));
            if bit > 0 {
                // It is below m in size, so it needs no reduction to be told from 0.
                passed = each!(i => passed[i] | (is_past[i] & even[i].simd_eq(0.0)));
            }
        }
    }
    each!(i => {
        let v = m[i].reduce(v[i]);
        let mismatch = m[i].reduce(next[i] - v * 0.5 * parameters[i]);
        let is_two = v.abs().simd_eq(2.0) & mismatch.simd_eq(0.0);
        passed[i] | is_two | (v.simd_eq(0.0) & lowest_bits[i].simd_gt(1))
    })
}
