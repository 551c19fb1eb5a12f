//! Rules out nearly every D, by following many continued fractions side by side in vectors.
//!
//! A lane does what `Surd::period` does. It holds each integer exactly, as the sum of two doubles.
//! It guesses a quotient, and checks the guess by its remainder. A lane that meets anything unusual
//! gives up, and leaves its D to the plain fraction: a wrong guess, a large quotient, a D of over
//! 174 bits, or what may be the middle of the period.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, SquareRoot};
use fearless_simd::Simd;
use stormer_integer::CheckedKernel;

/// Enough to hide the latency of a step, which is some 50 cycles.
pub(super) const LANES: usize = 64;

/// A high part is a multiple of 2^36, and a low part is at most that in size. With √D < 2^87 and
/// quotients below 2^16, no high part reaches 2^89 and no low part 2^53. So all are exact.
const LOW_BITS: u32 = 36;
const ROOT_BITS: u32 = 87;
const QUOTIENT_LIMIT: f64 = 65_536.0;

/// Adding this and taking it away again rounds to a multiple of 2^36.
const ROUNDER: f64 = (3u128 << (51 + LOW_BITS)) as f64;

/// Denominators are in units of their limit, and are rounded once in each step. They grow at least
/// as Fibonacci's numbers do, so they are past this within 1500 steps, and wrong by under 2^-40.
const PAST_LIMIT: f64 = 1.001;

/// One of the two factors of a D.
pub(super) struct Factor {
    pub(super) d: UBig,
    /// ⌊log₂ d⌋.
    pub(super) log: u32,
    /// d modulo 2^128.
    low: u128,
    /// The first 128 bits of √d, of which `log`/2 + 1 are before the point.
    root: u128,
}

impl Factor {
    pub(super) fn new(d: UBig) -> Self {
        let log = d.bit_len() - 1;
        let narrow = |n: UBig| u128::try_from(n).expect("it has 128 bits");
        Self {
            log: log as u32,
            low: narrow(&d & UBig::from(u128::MAX)),
            root: narrow((&d << 256).sqrt() >> (log / 2 + 1)),
            d,
        }
    }

    /// ⌊√D⌋ and D − ⌊√D⌋² for the product D, unless that is too large or too near a square.
    #[inline(always)]
    fn root_with(&self, other: &Self) -> Option<(u128, u128)> {
        let bits = self.log / 2 + other.log / 2 + 2;
        if bits > ROOT_BITS {
            return None;
        }
        let halves = |n: u128| (n >> 64, u128::from(n as u64));
        let ((a1, a0), (b1, b0)) = (halves(self.root), halves(other.root));
        // This is short by at most 1, so the rest is below 2^90, and its low bits are all of it.
        let root = (a1 * b1 + ((a1 * b0) >> 64) + ((a0 * b1) >> 64)) >> (128 - bits);
        let rest = (self.low.wrapping_mul(other.low)).wrapping_sub(root.wrapping_mul(root));
        (0 < rest && rest <= 2 * root).then_some((root, rest))
    }
}

/// A bit for each of up to [`LANES`] `factors`. It is set only if x² − Dy² = ±1 has no solution
/// with 0 < Dy² < 2^`bits`, where D is the factor times `common`.
pub(super) fn ruled_out(
    kernel: CheckedKernel,
    common: &Factor,
    factors: &[Factor],
    bits: u32,
) -> u64 {
    #[inline(always)]
    fn with(simd: impl Simd, common: &Factor, factors: &[Factor], bits: u32) -> u64 {
        simd.vectorize(
            #[inline(always)]
            || Lanes::new(common, factors, bits).run(),
        )
    }
    match kernel {
        // A double's exponent must hold a quarter of them.
        _ if bits >= 4000 => 0,
        #[cfg(target_arch = "x86_64")]
        CheckedKernel::Avx512(simd) => with(simd, common, factors, bits),
        #[cfg(target_arch = "x86_64")]
        CheckedKernel::Avx2(simd) => with(simd, common, factors, bits),
        #[cfg(target_arch = "aarch64")]
        CheckedKernel::Neon(simd) => with(simd, common, factors, bits),
        CheckedKernel::Scalar => 0,
    }
}

/// An integer, as a high and a low part.
#[derive(Clone, Copy)]
struct Pair(f64, f64);

impl Pair {
    #[inline(always)]
    fn new(n: u128) -> Self {
        let (high, low) = ((n >> LOW_BITS) as i64, n as i64 & ((1 << LOW_BITS) - 1));
        Self(high as f64 * (1u64 << LOW_BITS) as f64, low as f64)
    }

    /// The nearest double. It has the right sign, and two that differ are in the right order.
    #[inline(always)]
    fn rounded(self) -> f64 {
        self.0 + self.1
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }

    /// This plus `times`·`other`, with a low part of at most 2^35 in size.
    #[inline(always)]
    fn plus(self, times: f64, other: Self) -> Self {
        let low = times.mul_add(other.1, self.1);
        let carry = (low + ROUNDER) - ROUNDER;
        Self(times.mul_add(other.0, self.0) + carry, low - carry)
    }
}

/// The complete quotient (p + √D)/q, where D = p² + q·behind.
#[derive(Clone, Copy)]
struct Lane {
    /// 2⌊√D⌋.
    twice_root: Pair,
    /// ⌊√D⌋ − p, which is the remainder of the last division.
    rest: Pair,
    q: Pair,
    behind: Pair,
    /// The last two denominators. The later is NaN once the lane has given up.
    denominators: Pair,
}

impl Lane {
    /// The whole part, or else a neighbour of it.
    #[inline(always)]
    fn guess(self) -> f64 {
        (self.twice_root.minus(self.rest).rounded() / self.q.rounded()).floor()
    }

    #[inline(always)]
    fn step(self, quotient: f64) -> Self {
        let (above, q) = (self.twice_root.minus(self.rest), self.q.rounded());
        let rest = above.plus(-quotient, self.q);
        // The old p less the new one.
        let fall = rest.minus(self.rest);
        let is_right = (0.0 <= rest.rounded()) & (rest.rounded() < q) & (quotient < QUOTIENT_LIMIT);
        let is_early = (q != self.behind.rounded()) & (fall.rounded() != 0.0);
        let Pair(before, last) = self.denominators;
        let next = quotient.mul_add(last, before);
        Self {
            twice_root: self.twice_root,
            rest,
            q: self.behind.plus(quotient, fall),
            behind: self.q,
            denominators: Pair(last, if is_right & is_early { next } else { f64::NAN }),
        }
    }
}

/// The parts of each field of all lanes lie together, so the compiler makes vectors of them.
#[repr(align(64))]
struct Lanes([[[f64; LANES]; 2]; 5]);

impl Lanes {
    #[inline(always)]
    fn new(common: &Factor, factors: &[Factor], bits: u32) -> Self {
        let mut lanes = Self([[[f64::NAN; LANES]; 2]; 5]);
        for (index, factor) in factors.iter().enumerate().take(LANES) {
            let Some((root, q)) = common.root_with(factor) else {
                continue;
            };
            // y is at least the square of a denominator.
            let limit_bits = bits.saturating_sub(common.log + factor.log).div_ceil(4);
            let one = f64::from_bits(u64::from(1023 - limit_bits) << 52);
            let lane = Lane {
                twice_root: Pair::new(2 * root),
                rest: Pair(0.0, 0.0),
                q: Pair::new(q),
                behind: Pair(0.0, 1.0),
                denominators: Pair(0.0, one),
            };
            lanes.set(index, lane);
        }
        lanes
    }

    #[inline(always)]
    fn get(&self, index: usize) -> Lane {
        let field = |field: usize| Pair(self.0[field][0][index], self.0[field][1][index]);
        Lane {
            twice_root: field(0),
            rest: field(1),
            q: field(2),
            behind: field(3),
            denominators: field(4),
        }
    }

    #[inline(always)]
    fn set(&mut self, index: usize, lane: Lane) {
        let mut put = |field: usize, Pair(high, low)| {
            (self.0[field][0][index], self.0[field][1][index]) = (high, low);
        };
        put(0, lane.twice_root);
        put(1, lane.rest);
        put(2, lane.q);
        put(3, lane.behind);
        put(4, lane.denominators);
    }

    #[inline(always)]
    fn run(&mut self) -> u64 {
        let mut is_busy = true;
        while is_busy {
            is_busy = false;
            // Two short loops overlap better in the processor than one long one.
            let mut quotients = [0.0; LANES];
            for (index, quotient) in quotients.iter_mut().enumerate() {
                *quotient = self.get(index).guess();
            }
            for (index, &quotient) in quotients.iter().enumerate() {
                let lane = self.get(index).step(quotient);
                is_busy |= lane.denominators.1 < PAST_LIMIT;
                self.set(index, lane);
            }
        }
        let is_past = |index| self.get(index).denominators.1 >= PAST_LIMIT;
        (0..LANES).fold(0, |bits, index| bits | u64::from(is_past(index)) << index)
    }
}
