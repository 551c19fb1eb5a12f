//! Three ways to try small primes on numbers, which come in whole packs.

use super::divisors::Trial;
use crate::lanes::{PACK, SHIFT, each, floats, has, load, store};
use fearless_simd::prelude::*;

/// The largest number that is divided as a float.
const FLOAT_LIMIT: u64 = (1 << 53) - 1;

/// [`sift`] takes numbers up to this.
pub(super) const SIFTED_LIMIT: u64 = (1 << 49) - 1;

/// [`divide_sparsely`] finds a prime that divides among so many.
const SPARSE_CHUNK: usize = 32;

/// Vectors whose state stays in the registers of AVX2.
const AT_ONCE: usize = PACK / 2;

/// Divides each number by those `divisors` that divide it, which are up to `bound`. The numbers are
/// up to `largest`, and odd or 0.
#[inline(always)]
pub(super) fn divide<S: Simd>(
    simd: S,
    numbers: &mut [u64],
    divisors: [&[Trial]; 2],
    largest: u64,
    bound: u64,
) {
    let width = S::u64s::LEN;
    for numbers in numbers.chunks_exact_mut(PACK * width) {
        let words = each!(i => load(simd, numbers, i * width));
        let rests = divide_pack::<S>(words, divisors, largest, bound);
        // The floats turn 0 into 1, so restore it.
        for (i, rest) in rests.into_iter().enumerate() {
            let word: S::u64s = load(simd, numbers, i * width);
            store(rest & (word | !1), numbers, i * width);
        }
    }
}

#[inline(always)]
fn divide_pack<S: Simd>(
    mut words: [S::u64s; PACK],
    divisors: [&[Trial]; 2],
    largest: u64,
    bound: u64,
) -> [S::u64s; PACK] {
    // Only AVX-512 multiplies 64-bit words in one instruction.
    if S::u64s::LEN == 8 && largest.checked_mul(bound).is_some() {
        // Then a word that is no multiple maps to something above itself.
        for divisors in divisors {
            for divisor in divisors {
                words = each!(i => words[i].min(words[i] * divisor.word_inverse));
            }
        }
    } else if largest > FLOAT_LIMIT {
        for divisors in divisors {
            for divisor in divisors {
                words = each!(i => {
                    let quotient = words[i] * divisor.word_inverse;
                    quotient.simd_le(divisor.largest_quotient).select(quotient, words[i])
                });
            }
        }
    } else {
        let halves = each!(i => S::f64s::from_bits((words[i] >> 1) | SHIFT.to_bits()));
        let mut rest = each!(i => halves[i].mul_add_precise(2.0, 1.0 - 2.0 * SHIFT));
        for divisors in divisors {
            for divisor in divisors {
                rest = each!(i => {
                    // The inverse's rounding moves a quotient by less than 1/prime.
                    let quotient = rest[i].mul_add_precise(divisor.inverse, SHIFT) - SHIFT;
                    // A product that is rounded is above 2⁵³, so it is not the number.
                    (quotient * divisor.prime).simd_eq(rest[i]).select(quotient, rest[i])
                });
            }
        }
        let halves = each!(i => rest[i].mul_add_precise(0.5, SHIFT - 0.5).to_bits());
        words = each!(i => ((halves[i] ^ SHIFT.to_bits()) << 1) | 1);
    }
    words
}

/// Makes 0 of each number that one of the `primes` divides. They are below 2³⁰, so that a
/// fraction lies in the low half of its lane.
///
/// Let 4·p < 2^f < 8·p. Then 2^(52−f) + number/p is below 2^(53−f), so its last f bits are the fraction
/// of number/p, in error by less than 1 in the last. They are 0 for a multiple of p. Any other
/// fraction is more than 4 from a whole number.
#[inline(always)]
pub(super) fn sift<S: Simd>(simd: S, words: &mut [u64], primes: &[Trial]) {
    let width = S::u64s::LEN;
    for words in words
        .chunks_exact_mut(AT_ONCE * width)
        .filter(|_| !primes.is_empty())
    {
        let numbers = each!(i => floats::<S>(load(simd, words, i * width)); 0 1 2 3);
        let mut least = [S::u32s::splat(simd, u32::MAX); AT_ONCE];
        for divisor in primes {
            least = each!(i => {
                let sum = numbers[i].mul_add_precise(divisor.inverse, divisor.start);
                least[i].min((sum.to_bits() & divisor.fraction_mask).bitcast::<S::u32s>())
            }; 0 1 2 3);
        }
        for (i, least) in least.into_iter().enumerate() {
            let is_kept = least.bitcast::<S::u64s>().simd_ne(0);
            let word: S::u64s = load(simd, words, i * width);
            store(
                is_kept.select(word, S::u64s::splat(simd, 0)),
                words,
                i * width,
            );
        }
    }
}

/// As [`divide`], for `primes` that seldom divide. Lanes look for one that does, in half the time that
/// they would take to divide, unless they multiply 64-bit words. Any zeros come last.
///
/// A word is h·2³² + l with h < 2³¹. The sum 2³⁶ + h·{2³²/p} + l/p is below 2³⁷, so its last 16 bits
/// are the fraction of word/p, in error by less than 2. It is raised by 2. Then those bits are below 4
/// for a multiple of p, and seldom otherwise.
#[inline(always)]
pub(super) fn divide_sparsely<S: Simd>(simd: S, words: &mut [u64], primes: &[Trial]) {
    const START: f64 = (1u64 << 36) as f64 + 2.0 / (1 << 16) as f64;
    let width = S::u64s::LEN;
    for words in words.chunks_exact_mut(AT_ONCE * width) {
        let is_used = words[0] > 0;
        for primes in primes.chunks(SPARSE_CHUNK).filter(|_| is_used) {
            let whole: [S::u64s; AT_ONCE] = each!(i => load(simd, words, i * width); 0 1 2 3);
            let high = each!(i => floats::<S>(whole[i] >> 32); 0 1 2 3);
            let low = each!(i => floats::<S>(whole[i] & u64::from(u32::MAX)); 0 1 2 3);
            let mut least = [S::u16s::splat(simd, u16::MAX); AT_ONCE];
            for divisor in primes {
                least = each!(i => {
                    let sum = low[i].mul_add_precise(divisor.inverse, START);
                    let sum = high[i].mul_add_precise(divisor.high_fraction, sum);
                    least[i].min(sum.to_bits().bitcast::<S::u16s>())
                }; 0 1 2 3);
            }
            for (i, words) in words.chunks_exact_mut(width).enumerate() {
                // Padding is 0, which every prime divides.
                let is_multiple = !has::<S>(least[i].bitcast(), 0xfffc) & whole[i].simd_ne(0);
                let mut lanes = is_multiple.to_bitmask();
                while lanes != 0 {
                    let word = &mut words[lanes.trailing_zeros() as usize];
                    for divisor in primes {
                        let quotient = word.wrapping_mul(divisor.word_inverse);
                        if quotient <= divisor.largest_quotient {
                            *word = quotient;
                        }
                    }
                    lanes &= lanes - 1;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::dispatch;
    use crate::lanes::GROUP;
    use crate::tail::divisors::Divisors;
    use crate::tail::tests::vector_kernels;

    /// Odd multiples of one of the `primes` or two, and their neighbours, just below `most`. The last is padding.
    fn draw(rng: &mut fastrand::Rng, primes: &[Trial], most: u64) -> [u64; GROUP] {
        std::array::from_fn(|index| {
            let mut draw = || primes[rng.usize(..primes.len())].prime as u64;
            let factor = [draw(), draw() * draw()][index % 2];
            let multiple = (((most - 2) / factor - 1 - rng.u64(..999)) | 1) * factor;
            (multiple + 2 * rng.u64(..3) - 2) * u64::from(index + 1 < GROUP)
        })
    }

    fn divided(word: u64, primes: &[Trial]) -> u64 {
        let divide = |word, p: u64| if word % p == 0 { word / p } else { word };
        primes.iter().map(|p| p.prime as u64).fold(word, divide)
    }

    /// Holds what `$work` makes of a copy of the words against `$expected`, on each vector kernel.
    macro_rules! assert_in_lanes {
        ($simd:ident, $words:ident => $work:expr, $expected:expr) => {
            let expected = $words.map($expected);
            for kernel in vector_kernels() {
                let mut $words = $words;
                dispatch!(kernel.checked().unwrap(), $simd => $work, ());
                assert_eq!($words, expected, "{kernel}");
            }
        };
    }

    #[test]
    fn division_is_exact_on_both_sides_of_the_floats_limit() {
        // With a square for the discriminant, every odd prime divides.
        let divisors = Divisors::up_to(150, 1);
        let mut rng = fastrand::Rng::with_seed(3);
        for most in [
            1 << 30,
            1 << 51,
            FLOAT_LIMIT,
            FLOAT_LIMIT + 1000,
            1 << 54,
            1 << 62,
        ] {
            for bound in 3..150 {
                let primes = divisors.primes(bound);
                let words = draw(&mut rng, primes, most);
                assert_in_lanes!(
                    simd, words => divide(simd, &mut words, [&[], primes], most, bound),
                    |word| divided(word, primes)
                );
            }
        }
    }

    #[test]
    fn sifting_clears_just_the_multiples_up_to_its_limit() {
        let divisors = Divisors::up_to(300, 1);
        let mut rng = fastrand::Rng::with_seed(4);
        for most in [1 << 30, SIFTED_LIMIT] {
            for primes in divisors.primes(300).windows(2).cycle().take(600) {
                let words = draw(&mut rng, primes, most);
                assert_in_lanes!(
                    simd, words => sift(simd, &mut words, primes),
                    |word| word * u64::from(divided(word, primes) == word)
                );
            }
        }
    }

    #[test]
    fn sparse_division_finds_each_prime_once_up_to_its_bounds() {
        let divisors = Divisors::up_to(1 << 20, -4);
        let all = divisors.primes(1 << 20);
        let mut rng = fastrand::Rng::with_seed(5);
        for round in 0..600 {
            let end = [all.len(), rng.usize(100..all.len()), 100][round % 3];
            let primes = &all[end - rng.usize(1..90)..end];
            let most = i64::MAX as u64 >> (rng.u32(..3) * 6);
            let words = draw(&mut rng, primes, most);
            assert_in_lanes!(
                simd, words => divide_sparsely(simd, &mut words, primes),
                |word| divided(word, primes)
            );
        }
    }
}
