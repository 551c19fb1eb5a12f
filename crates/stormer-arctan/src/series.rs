//! Evaluates Σ c·t(a/b) in fixed point, with a proven error of less than two units.
//!
//! Gregory's series is summed by binary splitting, and only ever at an integer n ≥ 5. Any other
//! t(a/b) is first written as Σ ±t(n), by taking off the nearest integer cotangent again and
//! again. The n square at each step, so a few of them reach any precision.

use dashu_int::ops::{BitTest, EstimatedLog2, UnsignedAbs};
use dashu_int::{IBig, UBig};
use stormer_integer::{Progress, Stopped};

use crate::term::Term;

/// The least n whose series is summed. Those of 1 to 4 converge too slowly.
const LEAST_COTANGENT: u8 = 5;

/// One term takes at most 8 series at n = 5, and 40 more before n passes 2^(2^40). Each is within
/// 3 units, and the neglected rest within 1, so a term is within 2^8 units.
const TERM_ERROR_BITS: usize = 8;

/// Runs of a series shorter than this are neither shared between threads nor reported.
const PARALLEL_TERMS: u64 = 1024;

/// The sum times 2^`bits`, to within less than 2.
pub(crate) fn evaluate(terms: &[Term], bits: usize) -> IBig {
    evaluate_watched(terms, bits, Progress::UNWATCHED).expect("nobody can stop it")
}

/// [`evaluate`], for long work.
pub(crate) fn evaluate_watched(
    terms: &[Term],
    bits: usize,
    progress: Progress,
) -> Result<IBig, Stopped> {
    let guard = weight_bits(terms) + TERM_ERROR_BITS;
    let mut total = IBig::ZERO;
    for term in terms {
        let pieces = integer_cotangents(term, bits + guard);
        let progress = progress.scaled(1.0 / (terms.len() * pieces.len().max(1)) as f64);
        for (count, n) in &pieces {
            total += gregory(n, bits + guard, progress)? * count * &term.coefficient;
        }
    }
    Ok(total >> guard)
}

/// The bit length of Σ |c|.
pub(crate) fn weight_bits(terms: &[Term]) -> usize {
    let sizes = terms.iter().map(|term| (&term.coefficient).unsigned_abs());
    sizes.sum::<UBig>().bit_len()
}

/// Pairs (count, n) with t(a/b) = Σ count·t(n), to within 2^−`bits`.
fn integer_cotangents(term: &Term, bits: usize) -> Vec<(i32, UBig)> {
    let (mut a, mut b, mut sign) = (term.a.clone(), term.b.clone(), 1);
    let mut pieces: Vec<(i32, UBig)> = Vec::new();
    // What is left is sign·t(a/b), which is below b/a in size.
    while !b.is_zero() && a.bit_len() <= b.bit_len() + bits {
        let n = ((&a + (&b >> 1)) / &b).max(UBig::from(LEAST_COTANGENT));
        let imaginary = IBig::from(&b * &n) - &a;
        a = a * &n + b;
        match pieces.last_mut() {
            Some((count, last)) if *last == n => *count += sign,
            _ => pieces.push((sign, n)),
        }
        if imaginary < IBig::ZERO {
            sign = -sign;
        }
        b = imaginary.unsigned_abs();
    }
    pieces
}

/// t(n)·2^`bits`, to within 3.
fn gregory(n: &UBig, bits: usize, progress: Progress) -> Result<IBig, Stopped> {
    // The series alternates, so it is within its first neglected term, below n^−(2·count + 1).
    let count = (bits as f64 / (2.0 * f64::from(n.log2_bounds().0))) as u64 + 1;
    let Run { q, t, .. } = Run::over(1, count + 1, &n.sqr(), progress.scaled(0.9))?;
    let (numerator, denominator) = (t + &q, q * n);
    // Bits far below the precision move the quotient by less than a unit.
    let excess = denominator.bit_len().saturating_sub(bits + 8);
    let value = ((numerator >> excess) << bits) / (denominator >> excess);
    progress.advance(0.1)?;
    Ok(value)
}

/// A run of the series 1 − 1/(3n²) + 1/(5n⁴) − … Relative to the term before the run, its last
/// term is p/q and its sum is t/q.
struct Run {
    p: IBig,
    q: UBig,
    t: IBig,
}

impl Run {
    /// The terms `first..end`, of which there is at least one.
    fn over(first: u64, end: u64, square: &UBig, progress: Progress) -> Result<Self, Stopped> {
        if end - first < PARALLEL_TERMS {
            let run = Self::short(first, end, square);
            return progress.advance(1.0).map(|()| run);
        }
        // Each level of the tree costs about the same.
        let levels = f64::from(((end - first) / PARALLEL_TERMS).ilog2() + 2);
        let half = progress.scaled((1.0 - 1.0 / levels) / 2.0);
        let middle = first.midpoint(end);
        let (left, right) = rayon::join(
            || Self::over(first, middle, square, half),
            || Self::over(middle, end, square, half),
        );
        let run = left?.then(right?);
        progress.advance(1.0 / levels).map(|()| run)
    }

    fn short(first: u64, end: u64, square: &UBig) -> Self {
        if end - first == 1 {
            let p = -IBig::from(2 * first - 1);
            return Self {
                t: p.clone(),
                p,
                q: square * (2 * first + 1),
            };
        }
        let middle = first.midpoint(end);
        Self::short(first, middle, square).then(Self::short(middle, end, square))
    }

    fn then(self, next: Self) -> Self {
        Self {
            t: self.t * &next.q + &self.p * next.t,
            p: self.p * next.p,
            q: self.q * next.q,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Euler's series for arctan(b/a), term by term. It converges for every positive a and b.
    fn plain_arctan(a: u64, b: u64, bits: usize) -> IBig {
        let norm = IBig::from(a * a + b * b);
        let mut term = (IBig::from(a * b) << (bits + 32)) / &norm;
        let mut total = IBig::ZERO;
        for k in 1u64.. {
            total += &term;
            term = term * (2 * k) * (b * b) / (&norm * (2 * k + 1));
            if term.is_zero() {
                break;
            }
        }
        total
    }

    #[test]
    fn values_are_within_two_units_of_eulers_series() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let a = rng.u64(1..2 << (round % 30));
            let b = rng.u64(1..=(3 * a).min(1 << rng.clone().u32(0..30)));
            let bits = rng.usize(..if round % 50 == 0 { 12_000 } else { 400 });
            let coefficient = IBig::from(rng.i16(..));
            let expected = plain_arctan(a, b, bits + 16) * &coefficient;
            let term = Term {
                coefficient,
                a: a.into(),
                b: b.into(),
            };
            let error = (evaluate(&[term], bits) << 48) - expected;
            assert!(error.unsigned_abs() < UBig::ONE << 49, "{a}/{b}, {bits}");
        }
    }
}
