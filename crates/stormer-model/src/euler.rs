//! The constants of the model, from how often each prime divides f(n).
//!
//! With v the exponent of p in f(n), the weight of a cofactor is w(m) = Π P(v = vₚ(m))/(1 − 1/p).
//! So F(s) = Σ w(m)·m⁻ˢ = Π E[p⁻ˢᵛ]/(1 − 1/p), and w(1) is Bateman and Horn's constant. These
//! products barely converge. Divided by ζ(1+s)·L(1+s, χ)/L(1, χ), they converge like Σ 1/p².

use std::array;
use std::ops::Mul;

use stormer_integer::{Quadratic, factorize};

use crate::NoPrediction;
use crate::character::{Character, zeta};
use crate::local::{Class, Local, exponent};
use crate::series::{Series, TERMS};

/// Products run over the primes up to this. The others move w(1) by about 10⁻¹⁰ of itself, where σ
/// is 2·10⁻⁷ of the number of primes n²+1 up to n = 10¹⁵.
pub(crate) const PRIME_BOUND: u64 = 1_000_000;

/// The share of itself to which Bateman and Horn's constant is good: six standard deviations of
/// Σ χ(p)/p² past the primes that are taken.
pub const CONSTANT_ERROR: f64 = 1e-9;

/// The primes up to this are kept apart, for the weights of cofactors and for residue classes.
pub(crate) const SMALL_PRIME_BOUND: u64 = 5000;

/// What the primes past [`SMALL_PRIME_BOUND`] give. It is the same in every class.
pub(crate) struct Product {
    pub(crate) poly: Quadratic,
    /// Each small prime with its χ.
    small: Vec<(u64, i8)>,
    /// The discriminant is the fundamental one times its square.
    index: u64,
    /// Their part of s·F(s), with ζ and L, up to a constant; and of w(1).
    with_l_function: Result<(Series, f64), NoPrediction>,
    /// Their part of the share of squarefree values.
    squarefree: f64,
}

impl Product {
    pub(crate) fn new(poly: Quadratic) -> Self {
        let character = Character::new(poly.discriminant());
        let index = (poly.discriminant() / character.fundamental()).isqrt() as u64;
        let mut primes: Vec<_> = primes_up_to(PRIME_BOUND).collect();
        // A prime past 2^64 changes no digit.
        let divisors = factorize(poly.discriminant().unsigned_abs()).into_iter();
        primes.extend(
            divisors
                .flat_map(u64::try_from)
                .filter(|&p| p > PRIME_BOUND),
        );
        primes.dedup();
        // Past the bound, a prime's square divides a value with a mean chance of 1/p².
        let bound = PRIME_BOUND as f64;
        let mut squarefree = 1.0 - 1.0 / (bound * (bound.ln() + 1.0));
        let (mut series, mut constant) = (zeta() * large_primes(), 1.0);
        for p in primes.into_iter().filter(|&p| p > SMALL_PRIME_BOUND) {
            let local = Local::new(poly, Class::ALL, index, p, character.at(p));
            series = series * local.factor();
            constant *= local.chance(0) / local.norm();
            squarefree *= local.squarefree();
        }
        let with_l_function = (character.l_function()).map(|l| (series * l, constant / l.0[0]));
        Self {
            poly,
            small: primes_up_to(SMALL_PRIME_BOUND)
                .map(|p| (p, character.at(p)))
                .collect(),
            index,
            with_l_function,
            squarefree,
        }
    }

    fn small_primes(&self, class: Class) -> impl Iterator<Item = Local> {
        let local = move |&(p, chi): &(u64, i8)| Local::new(self.poly, class, self.index, p, chi);
        self.small.iter().map(local)
    }

    /// w(m) at index m, from 1 to `last`.
    pub(crate) fn weights(&self, class: Class, last: usize) -> Result<Vec<f64>, NoPrediction> {
        assert!(
            last as u64 <= SMALL_PRIME_BOUND,
            "each prime of m is at hand"
        );
        let (mut weights, mut common) = (vec![1.0; last + 1], self.with_l_function?.1);
        for local in self.small_primes(class) {
            // A prime that divides every value changes every weight, and any other its multiples'.
            let (step, usual) = match local.chance(0) {
                0.0 => (1, 1.0),
                chance => (local.p as usize, chance),
            };
            common *= usual / local.norm();
            for m in (step..=last).step_by(step) {
                weights[m] *= local.chance(exponent(m as u128, local.p)) / usual;
            }
        }
        Ok(weights.into_iter().map(|weight| common * weight).collect())
    }

    /// μ₀, μ₁, …, where F(s) = 1/s + Σ μⱼ·(−s)ʲ/j!.
    pub(crate) fn moments(&self, class: Class) -> Result<Vec<f64>, NoPrediction> {
        let factors = self.small_primes(class).map(|local| local.factor());
        let product = factors.fold(self.with_l_function?.0, Mul::mul);
        // The residue of F is 1, which stands in for every constant factor.
        let factorial = Series::exponential(1.0, -1.0).0.map(f64::recip);
        let moment = |j: usize| factorial[j] * product.0[j + 1] / product.0[0];
        Ok((0..TERMS - 1).map(moment).collect())
    }

    /// The share of the values that are squarefree.
    pub(crate) fn squarefree(&self, class: Class) -> f64 {
        let shares = self.small_primes(class).map(|local| local.squarefree());
        self.squarefree * shares.product::<f64>()
    }
}

pub(crate) fn primes_up_to(bound: u64) -> impl Iterator<Item = u64> {
    let primes = primal::Primes::all().map(|p| p as u64);
    primes.take_while(move |&p| p <= bound)
}

/// The factors past [`PRIME_BOUND`], by the prime number theorem: on average each is
/// 1 + p⁻²⁻ˢ − p⁻²⁻²ˢ.
fn large_primes() -> Series {
    let bound = PRIME_BOUND as f64;
    let powers = Series::exponential(1.0 / bound, bound.ln()).0;
    Series(array::from_fn(|j| {
        // The integral of (ln t)ʲ⁻¹/t² from the bound on, over (j − 1)!.
        let integral: f64 = powers[..j].iter().sum();
        match j as i32 {
            0 => 1.0,
            j => ((-1f64).powi(j) - (-2f64).powi(j)) * integral / f64::from(j),
        }
    }))
}
