//! The Baillie-PSW test of [`crate::prime`], on a number in each lane.
//!
//! The ladders run over all the bits of n ∓ 1. The last few steps, which pass through the values
//! that a strong test looks at, are read out.

use fearless_simd::Simd;

use super::limbs::{Arithmetic, Vectors};
use super::{Lanes, count, in_lanes};
use crate::kernel::CheckedKernel;
use crate::prime::{is_prime_after_trial, lucas_parameter};

/// Below this, integer code is as quick.
const LANES_FROM: u128 = 1 << 32;

/// Integer code is quicker than lanes of which fewer than one in so many are filled.
const LEAST_SHARE: usize = 6;

/// [`is_prime_after_trial`] for each of the `numbers`. It is quickest if they are sorted.
pub(crate) fn are_prime(kernel: CheckedKernel, numbers: &[u128]) -> Vec<bool> {
    let lanes = count(kernel);
    let mut verdicts = vec![false; numbers.len()];
    let mut open = Vec::new();
    for (index, &n) in numbers.iter().enumerate() {
        match n < LANES_FROM || lanes == 1 {
            true => verdicts[index] = is_prime_after_trial(n),
            false => open.push(index),
        }
    }
    for half in [base_two, lucas] {
        let mut passed = Vec::with_capacity(open.len());
        for indices in open.chunks(lanes) {
            if LEAST_SHARE * indices.len() < lanes {
                for &index in indices {
                    verdicts[index] = is_prime_after_trial(numbers[index]);
                }
                continue;
            }
            let moduli: Vec<u128> = indices.iter().map(|&index| numbers[index]).collect();
            let outcomes = indices.iter().zip(half(kernel, &moduli));
            passed.extend(outcomes.filter_map(|(&index, passes)| passes.then_some(index)));
        }
        open = passed;
    }
    open.into_iter().for_each(|index| verdicts[index] = true);
    verdicts
}

pub(super) fn base_two(kernel: CheckedKernel, moduli: &[u128]) -> Vec<bool> {
    in_lanes!(kernel, moduli, |lanes| lanes.base_two(), unreachable!())
}

pub(super) fn lucas(kernel: CheckedKernel, moduli: &[u128]) -> Vec<bool> {
    in_lanes!(kernel, moduli, |lanes| lanes.lucas(), unreachable!())
}

/// a + b modulo n, for a and b below it.
fn sum(a: u128, b: u128, n: u128) -> u128 {
    a.checked_sub(n - b).unwrap_or_else(|| a + b)
}

/// 2^`exponent` modulo n.
fn power_of_two(exponent: usize, n: u128) -> u128 {
    let mut left = exponent.saturating_sub(127) as u32;
    let mut power = (1 << exponent.min(127)) % n;
    while left > 0 {
        let step = left.min(n.leading_zeros());
        power = match step {
            0 => sum(power, power, n),
            _ => (power << step) % n,
        };
        left -= step.max(1);
    }
    power
}

impl<S: Simd, A: Arithmetic<S, L>, const L: usize> Vectors<'_, S, A, L> {
    /// The bits of the largest exponent, and the most trailing zeros of any.
    fn extent(&self, exponent: impl Fn(usize) -> u128) -> (u32, u32) {
        let exponents = (0..self.moduli.len()).map(exponent);
        exponents.fold((0, 0), |(bits, zeros), exponent| {
            let more = exponent.ilog2() + 1;
            (bits.max(more), zeros.max(exponent.trailing_zeros()))
        })
    }

    /// With h = (n - 1)/2: 2^(h/2^k) is -1 for some whole h/2^k, or 1 for the odd one.
    #[inline(always)]
    fn base_two(&self) -> Vec<bool> {
        let moduli = self.moduli;
        let half = |lane: usize| moduli[lane] / 2;
        let (exponents, (bits, most_zeros)) = (self.bits(half), self.extent(half));
        let zero = self.raw(|_| 0);
        let mut power = self.raw(|lane| power_of_two(Self::SHIFT, moduli[lane]));
        let mut passes = vec![false; moduli.len()];
        for bit in (0..bits).rev() {
            let square = self.square(&power);
            power = self.add(&square, &self.select((&exponents, bit), &square, &zero));
            if bit <= most_zeros {
                for (lane, value) in self.integers(&power).into_iter().enumerate() {
                    let zeros = half(lane).trailing_zeros();
                    passes[lane] |= bit <= zeros && value == moduli[lane] - 1;
                    passes[lane] |= bit == zeros && value == 1;
                }
            }
        }
        passes
    }

    /// With h = (n + 1)/2: V(h/2^k) is 0 for some whole h/2^k with k > 0, or for the odd one, d,
    /// V(d) and V(d + 1) are ±(2, P).
    #[inline(always)]
    fn lucas(&self) -> Vec<bool> {
        let moduli = self.moduli;
        let half = |lane: usize| moduli[lane] / 2 + 1;
        let (exponents, (bits, most_zeros)) = (self.bits(half), self.extent(half));
        let parameters: Vec<_> = moduli.iter().map(|&n| lucas_parameter(n)).collect();
        let ones = moduli.iter().map(|&n| power_of_two(Self::SHIFT, n));
        let ones: Vec<u128> = ones.collect();
        let held = |value, lane: usize| (0..value).fold(0, |x, _| sum(x, ones[lane], moduli[lane]));
        let two = self.raw(|lane| held(2, lane));
        let p = self.raw(|lane| held(parameters[lane].unwrap_or(0), lane));

        let (mut v, mut next) = (two, p);
        let mut passes = vec![false; moduli.len()];
        for bit in (0..bits).rev() {
            let at = (&exponents, bit);
            let (product, square) = (
                self.mul(&v, &next),
                self.square(&self.select(at, &next, &v)),
            );
            let (mixed, doubled) = (self.sub(&product, &p), self.sub(&square, &two));
            v = self.select(at, &mixed, &doubled);
            next = self.select(at, &doubled, &mixed);
            if bit <= most_zeros {
                let pairs = self.integers(&v).into_iter().zip(self.integers(&next));
                for (lane, pair) in pairs.enumerate() {
                    let (n, zeros) = (moduli[lane], half(lane).trailing_zeros());
                    passes[lane] |= parameters[lane].is_some_and(|p| {
                        let is_unit = pair == (2, p) || pair == (n - 2, n - p);
                        (bit == zeros && is_unit) || ((1..=zeros).contains(&bit) && pair.0 == 0)
                    });
                }
            }
        }
        passes
    }
}
