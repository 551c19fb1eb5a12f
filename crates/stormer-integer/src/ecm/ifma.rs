//! Eight curves at once, with the 52-bit multiply-adds of AVX-512 IFMA.
//!
//! A residue is in Montgomery form with R = 2^(52·LIMBS), and is never fully reduced. Products
//! are below 2n, so sums and differences are below 4n. With 16n ≤ R, the next product is below
//! (4n)²/R + n ≤ 2n again.

use std::arch::x86_64::{
    __m512i, _mm512_add_epi64, _mm512_and_si512, _mm512_madd52hi_epu64, _mm512_madd52lo_epu64,
    _mm512_set1_epi64, _mm512_setzero_si512, _mm512_srai_epi64, _mm512_sub_epi64,
};
use std::array::from_fn;

use bytemuck::cast;

use super::attempt_in;
use super::lanes::Lanes;
use crate::euclid::{common_divisor, invert};
use crate::montgomery::{Ring, Wide, word_inverse};

const LIMB_BITS: usize = 52;
const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

/// [`super::attempt`] with eight curves, if the processor has the instructions.
pub(super) fn attempt(modulus: u128, index: u64) -> Option<u128> {
    if !is_x86_feature_detected!("avx512f") || !is_x86_feature_detected!("avx512ifma") {
        return None;
    }
    // SAFETY: both features were just detected.
    Some(unsafe { attempt_with_ifma(modulus, index) })
}

#[target_feature(enable = "avx512f,avx512ifma")]
fn attempt_with_ifma(modulus: u128, index: u64) -> u128 {
    if Ifma::<2>::holds(modulus) {
        attempt_in(&Ifma::<2>::new(modulus), index)
    } else {
        attempt_in(&Ifma::<3>::new(modulus), index)
    }
}

/// Eight numbers: a vector for each limb, least first. Each limb is below 2^52.
type Limbs<const LIMBS: usize> = [__m512i; LIMBS];

/// A value of this type exists only where the processor has the instructions.
struct Ifma<const LIMBS: usize> {
    /// For the rare steps that go lane by lane.
    ring: Wide,
    modulus: Limbs<LIMBS>,
    twice_modulus: Limbs<LIMBS>,
    /// -1/n mod 2^52.
    negated_inverse: __m512i,
    one: Limbs<LIMBS>,
    r_squared: Limbs<LIMBS>,
}

fn to_limbs<const LIMBS: usize>(values: [u128; 8]) -> Limbs<LIMBS> {
    from_fn(|limb| cast(values.map(|value| (value >> (LIMB_BITS * limb)) as u64 & LIMB_MASK)))
}

impl<const LIMBS: usize> Ifma<LIMBS> {
    fn holds(modulus: u128) -> bool {
        modulus.ilog2() as usize + 1 + 4 <= LIMB_BITS * LIMBS
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    fn new(modulus: u128) -> Self {
        assert!(Self::holds(modulus));
        let ring = Wide::new(modulus);
        let r = ring.pow(ring.residue((1 << LIMB_BITS) % modulus), LIMBS as u128);
        let mut lanes = Self {
            modulus: to_limbs([modulus; 8]),
            twice_modulus: [_mm512_setzero_si512(); LIMBS],
            negated_inverse: cast([word_inverse(modulus).wrapping_neg() as u64 & LIMB_MASK; 8]),
            one: to_limbs([ring.integer(r); 8]),
            r_squared: to_limbs([ring.integer(ring.square(r)); 8]),
            ring,
        };
        lanes.twice_modulus = lanes.add(lanes.modulus, lanes.modulus);
        lanes
    }

    /// Moves each limb's excess, positive or negative, into the next.
    #[inline(always)]
    fn carry(&self, mut a: Limbs<LIMBS>) -> Limbs<LIMBS> {
        for i in 1..LIMBS {
            // SAFETY: `self` shows that the processor has the instructions.
            unsafe {
                a[i] = _mm512_add_epi64(a[i], _mm512_srai_epi64::<52>(a[i - 1]));
                a[i - 1] = _mm512_and_si512(a[i - 1], _mm512_set1_epi64(LIMB_MASK as i64));
            }
        }
        a
    }

    /// Each lane as a residue of `ring`.
    #[inline(always)]
    fn unpack(&self, a: Limbs<LIMBS>) -> [u128; 8] {
        // Leaving Montgomery form gives at most n, which fits in 128 bits.
        let limbs = self.mul(a, to_limbs([1; 8])).map(cast::<_, [u64; 8]>);
        from_fn(|lane| {
            let value = limbs
                .iter()
                .rfold(0, |high, limb| high << LIMB_BITS | u128::from(limb[lane]));
            self.ring.residue(if value == self.ring.modulus() {
                0
            } else {
                value
            })
        })
    }

    /// A divisor above 1 that is proper if possible, given that some lane has one.
    fn best_divisor(&self, lanes: [u128; 8]) -> u128 {
        let n = self.ring.modulus();
        let mut divisors = lanes
            .into_iter()
            .map(|lane| common_divisor(&self.ring, lane));
        divisors
            .find(|&divisor| 1 < divisor && divisor < n)
            .unwrap_or(n)
    }
}

impl<const LIMBS: usize> Lanes for Ifma<LIMBS> {
    type Residues = Limbs<LIMBS>;
    const COUNT: u64 = 8;

    #[inline(always)]
    fn residues(&self, value: impl Fn(u64) -> u128) -> Limbs<LIMBS> {
        let values = from_fn(|lane| value(lane as u64) % self.ring.modulus());
        self.mul(to_limbs(values), self.r_squared)
    }

    #[inline(always)]
    fn one(&self) -> Limbs<LIMBS> {
        self.one
    }

    #[inline(always)]
    fn add(&self, mut a: Limbs<LIMBS>, b: Limbs<LIMBS>) -> Limbs<LIMBS> {
        for i in 0..LIMBS {
            // SAFETY: `self` shows that the processor has the instructions.
            a[i] = unsafe { _mm512_add_epi64(a[i], b[i]) };
        }
        self.carry(a)
    }

    #[inline(always)]
    fn sub(&self, mut a: Limbs<LIMBS>, b: Limbs<LIMBS>) -> Limbs<LIMBS> {
        for i in 0..LIMBS {
            // SAFETY: `self` shows that the processor has the instructions.
            a[i] = unsafe { _mm512_sub_epi64(a[i], b[i]) };
        }
        self.add(a, self.twice_modulus)
    }

    #[inline(always)]
    fn mul(&self, a: Limbs<LIMBS>, b: Limbs<LIMBS>) -> Limbs<LIMBS> {
        // SAFETY: `self` shows that the processor has the instructions.
        unsafe {
            let zero = _mm512_setzero_si512();
            let mut columns = [[zero; LIMBS]; 2];
            let sum = columns.as_flattened_mut();
            for i in 0..LIMBS {
                for j in 0..LIMBS {
                    sum[i + j] = _mm512_madd52lo_epu64(sum[i + j], a[i], b[j]);
                    sum[i + j + 1] = _mm512_madd52hi_epu64(sum[i + j + 1], a[i], b[j]);
                }
            }
            // Add the multiple of n that clears each low limb in turn.
            for i in 0..LIMBS {
                let multiple = _mm512_madd52lo_epu64(zero, sum[i], self.negated_inverse);
                for j in 0..LIMBS {
                    sum[i + j] = _mm512_madd52lo_epu64(sum[i + j], multiple, self.modulus[j]);
                    sum[i + j + 1] =
                        _mm512_madd52hi_epu64(sum[i + j + 1], multiple, self.modulus[j]);
                }
                sum[i + 1] = _mm512_add_epi64(sum[i + 1], _mm512_srai_epi64::<52>(sum[i]));
            }
            self.carry(columns[1])
        }
    }

    /// One inversion serves all the lanes.
    #[inline(always)]
    fn invert(&self, a: Limbs<LIMBS>) -> Result<Limbs<LIMBS>, u128> {
        let (ring, lanes) = (&self.ring, self.unpack(a));
        let mut product = ring.one();
        let mut inverses = lanes.map(|lane| {
            let before = product;
            product = ring.mul(product, lane);
            before
        });
        let mut inverse = match invert(ring, product) {
            Ok(inverse) => inverse,
            Err(divisor) if divisor < ring.modulus() => return Err(divisor),
            Err(_) => return Err(self.best_divisor(lanes)),
        };
        for (before, &lane) in inverses.iter_mut().zip(&lanes).rev() {
            *before = ring.integer(ring.mul(*before, inverse));
            inverse = ring.mul(inverse, lane);
        }
        Ok(self.mul(to_limbs(inverses), self.r_squared))
    }

    #[inline(always)]
    fn common_divisor(&self, a: Limbs<LIMBS>) -> u128 {
        let (ring, lanes) = (&self.ring, self.unpack(a));
        let product = lanes
            .iter()
            .fold(ring.one(), |product, &lane| ring.mul(product, lane));
        match common_divisor(ring, product) {
            divisor if divisor < ring.modulus() => divisor,
            _ => self.best_divisor(lanes),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Single, try_curves};
    use super::*;
    use crate::is_prime;

    /// The moduli lie just under 2^100, the most for two limbs, just over it, and just under 2^128.
    #[test]
    fn eight_lanes_find_what_eight_single_curves_find() {
        let mut found = 0;
        for top in [1 << 80, 1 << 100, 1 << 101, u128::MAX] {
            for p in (1 << 29..).filter(|&p| is_prime(p)).take(20) {
                let n = p * (0..top / p).rfind(|&q| is_prime(q)).unwrap();
                let ring = Wide::new(n);
                let mut singly = (14..22).map(|sigma| try_curves(&Single(&ring), sigma, 2));
                let expected = if singly.any(|outcome| outcome != Ok(1)) {
                    p
                } else {
                    1
                };
                assert_eq!(attempt(n, 1).unwrap_or(expected), expected, "{n}");
                found += u32::from(expected == p);
            }
        }
        assert!((1..80).contains(&found));
    }
}
