//! The linear form Λ = Σ eⱼ·αⱼ, which a smooth value puts between 0 and 1/n.
//!
//! For a pair, Λ = ln((n+1)/n), and the α are the logarithms of the primes. For n²+1, Λ is the
//! argument of n + i, and the α are π/4 and the argument of a Gaussian prime for each odd prime.
//! Apart from that of π/4, |e| is its prime's exponent in the value. If n < 2^b, then Σ |eⱼ| ≤ 2b.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use stormer_integer::{Progress, Stopped};

use super::logs::Log;
use crate::problem::{Polynomial, Problem};

/// A prime's weight is so many times its log₂, rounded down. Then the errors of the scaled
/// logarithms, which are below 1, hardly count.
const WEIGHT: usize = 64;

/// Matveev's constant is taken so many times larger than it is stated. That costs a few more
/// rounds of the first reduction, and leaves the last bound as it is.
const GENEROSITY: u64 = 10_000_000_000;

pub(super) struct Form {
    poly: Polynomial,
    /// The prime of each term. For n²+1 the first is 2, which stands for π/4.
    pub(super) primes: Vec<u32>,
    pub(super) weights: Vec<usize>,
}

impl Form {
    pub(super) fn new(problem: &Problem) -> Self {
        let mut primes: Vec<u32> = problem.bare_primes().collect();
        if problem.poly == Polynomial::SquarePlusOne && primes.first() != Some(&2) {
            primes.insert(0, 2);
        }
        let weight = |&p: &u32| UBig::from(p).pow(WEIGHT).bit_len() - 1;
        Self {
            poly: problem.poly,
            weights: primes.iter().map(weight).collect(),
            primes,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.primes.len()
    }

    /// ⌊2^`scale`·α⌋ for each term.
    pub(super) fn logs(&self, scale: usize, progress: Progress) -> Result<Vec<UBig>, Stopped> {
        let log = match self.poly {
            Polynomial::SquarePlusOne => Log::Argument,
            Polynomial::Pairs => Log::Natural,
        };
        let scaled = |&p| progress.advance(0.0).map(|()| log.scaled(p, scale));
        self.primes.iter().map(scaled).collect()
    }

    /// A bound on Σ (weight·e)² over all terms but the first, for n < 2^`bits`.
    ///
    /// Σ |e|·log₂ p is below 2·`bits` for n²+1. For a pair it is at most `bits` for n, and for n+1.
    pub(super) fn reach(&self, bits: &UBig) -> UBig {
        let factor: u8 = match self.poly {
            Polynomial::SquarePlusOne => 4,
            Polynomial::Pairs => 2,
        };
        (bits * WEIGHT).sqr() * factor
    }

    /// A b for which Matveev's theorem gives n < 2^b.
    ///
    /// Let n have b bits, and the form m terms. The theorem gives b − 2 < K·(2 + log₂ mb), as
    /// 3d²(1 + ln d) < 21 for d ≤ 2, and each Aⱼ is at most the number of bits of its prime. Once
    /// that fails for some b, it fails for all that are larger.
    pub(super) fn matveev_bits(&self) -> UBig {
        let m = self.len();
        let heights = self.primes.iter().map(|p| UBig::from(p.ilog2() + 1));
        let k = UBig::from(30u8).pow(m + 4)
            * UBig::from(m + 1).pow(6)
            * heights.product::<UBig>()
            * (21 * GENEROSITY);
        let mut exponent = k.bit_len();
        while UBig::ONE << exponent < &k * (2 + m + exponent) + 2u8 {
            exponent += 1;
        }
        UBig::ONE << exponent
    }
}
