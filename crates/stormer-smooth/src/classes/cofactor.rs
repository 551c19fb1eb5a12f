//! Tests whether the cofactor f(n)/m is smooth, with no division by the primes.
//!
//! The cofactor is below 2^48, as n ≤ 10^14 and m ≥ 2n/3. Take each prime to a power of at least
//! 2^6, and the eighth power of their product. The odd part of the cofactor is smooth exactly when
//! it divides that.

use stormer_integer::Signed;

use crate::problem::{Polynomial, Problem};

const LEAST_POWER: u32 = 1 << 6;
const SQUARINGS: u32 = 3;
const COFACTOR_LIMIT: u128 = (LEAST_POWER as u128).pow(1 << SQUARINGS);

/// Cofactors are tested so many at a time, which hides the latency of their products.
const LANES: usize = 8;

pub(super) struct Test {
    poly: Polynomial,
    words: Vec<i64>,
}

impl Test {
    pub(super) fn new(problem: &Problem) -> Self {
        // The powers of the odd primes are packed into words.
        let mut words: Vec<i64> = Vec::new();
        for p in problem.bare_primes().filter(|&p| p != 2) {
            let power = i64::from(p).pow((LEAST_POWER - 1).ilog(p) + 1);
            match words.iter_mut().find(|w| w.checked_mul(power).is_some()) {
                Some(word) => *word *= power,
                None => words.push(power),
            }
        }
        let poly = problem.poly;
        Self { poly, words }
    }

    /// The products that one test takes.
    pub(super) fn products(&self) -> usize {
        self.words.len() + SQUARINGS as usize
    }

    /// For each n with its m, whether the odd part of f(n)/m is smooth.
    fn passes(&self, candidates: &[(u64, u64); LANES]) -> [bool; LANES] {
        let moduli = candidates.map(|(n, m)| {
            let cofactor = self.poly.value(n) / u128::from(m);
            assert!(cofactor < COFACTOR_LIMIT, "m is at least 2n/3");
            Signed::new(cofactor as i64 >> (cofactor as i64).trailing_zeros())
        });
        let mut powers = [1; LANES];
        for &word in &self.words {
            for (power, modulus) in powers.iter_mut().zip(&moduli) {
                *power = modulus.product(*power, word);
            }
        }
        for _ in 0..SQUARINGS {
            for (power, modulus) in powers.iter_mut().zip(&moduli) {
                *power = modulus.product(*power, *power);
            }
        }
        std::array::from_fn(|lane| moduli[lane].is_zero(powers[lane]))
    }
}

/// The candidates of one task.
pub(super) struct Batch<'a> {
    test: &'a Test,
    waiting: [(u64, u64); LANES],
    count: usize,
    found: Vec<u128>,
}

impl<'a> Batch<'a> {
    pub(super) fn new(test: &'a Test) -> Self {
        Self {
            test,
            waiting: [(1, 1); LANES],
            count: 0,
            found: Vec::new(),
        }
    }

    /// Adds an n whose value m divides.
    #[inline]
    pub(super) fn push(&mut self, n: u64, m: u64) {
        self.waiting[self.count % LANES] = (n, m);
        self.count += 1;
        if self.count.is_multiple_of(LANES) {
            self.settle(LANES);
        }
    }

    fn settle(&mut self, lanes: usize) {
        let verdicts = self.waiting.iter().zip(self.test.passes(&self.waiting));
        let passed = verdicts.take(lanes).filter(|&(_, passes)| passes);
        self.found.extend(passed.map(|(&(n, _), _)| u128::from(n)));
    }

    /// How many candidates there were, and those that passed.
    pub(super) fn finish(mut self) -> (u64, Vec<u128>) {
        self.settle(self.count % LANES);
        (self.count as u64, self.found)
    }
}
