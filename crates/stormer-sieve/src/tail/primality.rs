//! The Baillie–PSW test in lanes, for numbers ≡ 1 (mod 4).
//!
//! A strong test to base 2, then for the survivors an extra strong Lucas test with Baillie's
//! parameters: Q = 1, and the least P ≥ 3 with (P² − 4 | m) = −1. No composite below 2⁶⁴ passes
//! both, so here the test is a proof. Numbers wait in queues until they fill a flight of vectors.

use crate::lanes::{
    FLIGHT, GROUP, LANE_LIMIT, Ladder, Modulus, bit_length, count, each, floats, has, integer,
    integers, load, products, store,
};
use crate::residues::{UNKNOWN, is_non_residue, non_residue_from_11, non_residue_from_11_to_17};
use crate::roots::BATCH;
use fearless_simd::prelude::*;

/// The largest number that lanes test: the strong test folds in a factor of 2.
pub(super) const MODULUS_LIMIT: u64 = LANE_LIMIT / 2;

/// Pads a flight. It is composite, and fails both tests.
const PADDING: f64 = 13.0 * 29.0;

/// A queue holds what earlier rows left over, a new row, and one vector of slack.
const CAPACITY: usize = BATCH + 3 * GROUP;

/// Numbers above 150 that await a test, each with the block to charge if it is prime.
#[repr(C, align(64))]
pub(super) struct Queue {
    numbers: [f64; CAPACITY],
    blocks: [u64; CAPACITY],
    len: usize,
}

impl Queue {
    pub(super) fn new() -> Self {
        Self {
            numbers: [0.0; CAPACITY],
            blocks: [0; CAPACITY],
            len: 0,
        }
    }

    /// Appends the lanes in `keep`.
    #[inline(always)]
    pub(super) fn push<S: Simd>(&mut self, numbers: S::f64s, blocks: S::u64s, keep: S::mask64s) {
        store(numbers.compress(keep), &mut self.numbers, self.len);
        store(blocks.compress(keep), &mut self.blocks, self.len);
        self.len += count(keep);
    }

    /// Fills the last group with padding.
    fn pad(&mut self) {
        let padded = self.len.next_multiple_of(GROUP);
        self.numbers[self.len..padded].fill(PADDING);
        self.len = padded;
    }

    /// Drops the first `taken` entries, which leaves less than a group.
    #[inline(always)]
    fn keep_from(&mut self, taken: usize) {
        self.numbers.copy_within(taken..taken + GROUP, 0);
        self.blocks.copy_within(taken..taken + GROUP, 0);
        self.len -= taken;
    }

    /// Tests one entry in integer arithmetic, and puts padding in its place.
    #[cold]
    fn test_in_integers(&mut self, index: usize, counts: &mut [u64]) {
        if stormer_integer::is_prime(self.numbers[index] as u128) {
            counts[self.blocks[index] as usize] -= 1;
        }
        self.numbers[index] = PADDING;
    }
}

/// Takes 1 from the count of a block for each of its candidates that is prime.
pub(super) struct Tester {
    probable: Queue,
}

impl Tester {
    pub(super) fn new() -> Self {
        let probable = Queue::new();
        Self { probable }
    }

    /// Tests the whole groups of `candidates`. With `large`, some may be above [`MODULUS_LIMIT`].
    #[inline(always)]
    pub(super) fn test<S: Simd>(
        &mut self,
        simd: S,
        candidates: &mut Queue,
        large: bool,
        counts: &mut [u64],
    ) {
        if large {
            for index in 0..candidates.len {
                if candidates.numbers[index] > MODULUS_LIMIT as f64 {
                    candidates.test_in_integers(index, counts);
                }
            }
        }
        let width = S::f64s::LEN;
        let whole = candidates.len / GROUP * GROUP;
        for at in (0..whole).step_by(FLIGHT * width) {
            let m = each!(i => Modulus::new(simd, load(simd, &candidates.numbers, at + i * width)));
            for (i, passed) in strong_test(simd, &m).into_iter().enumerate() {
                let blocks = load(simd, &candidates.blocks, at + i * width);
                self.probable.push::<S>(m[i].value, blocks, passed);
            }
        }
        candidates.keep_from(whole);
        self.confirm(simd, counts);
    }

    /// Tests all that is still queued.
    #[inline(always)]
    pub(super) fn finish<S: Simd>(&mut self, simd: S, candidates: &mut Queue, counts: &mut [u64]) {
        candidates.pad();
        self.test(simd, candidates, false, counts);
        self.probable.pad();
        self.confirm(simd, counts);
    }

    /// Gives the whole groups of probable primes the Lucas test.
    #[inline(always)]
    fn confirm<S: Simd>(&mut self, simd: S, counts: &mut [u64]) {
        let queue = &mut self.probable;
        let width = S::f64s::LEN;
        let whole = queue.len / GROUP * GROUP;
        for at in (0..whole).step_by(FLIGHT * width) {
            let mut parameters = [3; GROUP];
            for (lane, slot) in parameters[..FLIGHT * width].iter_mut().enumerate() {
                match lucas_parameter(integer(queue.numbers[at + lane])) {
                    Some(parameter) => *slot = parameter.into(),
                    None => queue.test_in_integers(at + lane, counts),
                }
            }
            let m = each!(i => Modulus::new(simd, load(simd, &queue.numbers, at + i * width)));
            let parameters = each!(i => floats::<S>(load(simd, &parameters, i * width)));
            for (i, passed) in lucas_test(simd, &m, &parameters).into_iter().enumerate() {
                let passed = passed.to_bitmask();
                for (lane, &block) in queue.blocks[at + i * width..][..width].iter().enumerate() {
                    counts[block as usize] -= passed >> lane & 1;
                }
            }
        }
        queue.keep_from(whole);
    }
}

/// The least P by m mod 840, or 0 where 3, 5 or 7 divides m. P = 3, 4, 5, 6 give P² − 4 = 5, 12,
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
    // From 11 on, a prime first divides P² − 4 as P + 2. The minimum spares a branch that the
    // processor could not guess.
    const LATER: u8 = UNKNOWN - 2;
    match PARAMETERS[(m % 840) as usize].min(non_residue_from_11_to_17(m) - 2) {
        0 => None,
        LATER => non_residue_from_11(m).map(|prime| prime as u8 - 2),
        parameter => Some(parameter),
    }
}

/// Which lanes are strong probable primes to base 2.
///
/// With m − 1 = d·2^s, the ladder for 2^(m−1) passes through 2^d when s bits remain. So lanes with
/// different s can share it, and each looks for ±1 at its own steps.
#[inline(always)]
pub(super) fn strong_test<S: Simd>(simd: S, m: &[Modulus<S>; FLIGHT]) -> [S::mask64s; FLIGHT] {
    let exponents = each!(i => integers::<S>(m[i].value) ^ 1);
    let lowest_bits = each!(i => exponents[i] & !(exponents[i] - 1));
    let most_zeros = bit_length::<S>(&lowest_bits) - 1;
    let mut ladder = Ladder::new(m, &exponents, most_zeros);
    let mut passed = [S::mask64s::splat(simd, false); FLIGHT];
    loop {
        let (x, bit) = (ladder.powers, 1 << ladder.remaining);
        passed = each!(i => {
            let at_d = lowest_bits[i].simd_eq(bit);
            let from_d = !has::<S>(exponents[i], bit - 1);
            passed[i] | (at_d & x[i].simd_eq(1.0)) | (from_d & x[i].simd_eq(-1.0))
        });
        if ladder.remaining == 1 {
            return passed;
        }
        ladder.climb(1);
    }
}

/// Which lanes are extra strong Lucas probable primes.
///
/// As m ≡ 1 (mod 4), d = (m + 1)/2 is odd, and the test is that (V_d, V_(d+1)) ≡ ±(2, P). The
/// ladder holds V_k and V_(k+1) by parity of index; the Gray code of d says which one to square.
#[inline(always)]
pub(super) fn lucas_test<S: Simd>(
    simd: S,
    m: &[Modulus<S>; FLIGHT],
    parameters: &[S::f64s; FLIGHT],
) -> [S::mask64s; FLIGHT] {
    let codes = each!(i => {
        let d = (integers::<S>(m[i].value) + 1) >> 1;
        d ^ (d >> 1)
    });
    let mut even = [S::f64s::splat(simd, 2.0); FLIGHT];
    let mut odd = *parameters;
    for bit in (0..bit_length::<S>(&codes)).rev() {
        let chosen = each!(i => has::<S>(codes[i], 1 << bit).select(odd[i], even[i]));
        let mixed = products(m, &odd, &even);
        odd = each!(i => mixed[i] - parameters[i]);
        let squares = products(m, &chosen, &chosen);
        even = each!(i => squares[i] - 2.0);
    }
    each!(i => {
        let v = m[i].reduce(odd[i]);
        let mismatch = m[i].reduce(even[i] - v * 0.5 * parameters[i]);
        v.abs().simd_eq(2.0) & mismatch.simd_eq(0.0)
    })
}
