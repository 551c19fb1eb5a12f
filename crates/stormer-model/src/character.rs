//! The character χ of the field of f's roots, and ζ and L(·, χ) near 1.
//!
//! L comes from the theta function of χ, whose functional equation leaves about 4√q terms for a
//! conductor q. With t = eᵘ, and κ = 0 for a real field and 1 for an imaginary one,
//!
//! θ(t) = Σ χ(n)·n^κ·exp(−πn²t/q) = θ(1/t)/t^(κ+½), and
//! ∫ θ(t)·t^((z+κ)/2) du = L(z, χ)·∫ exp(−πt/q)·t^((z+κ)/2) du.

use std::f64::consts::PI;

use stormer_integer::{factorize, jacobi};

use crate::NoPrediction;
use crate::series::Series;

/// The largest conductor whose L-function is computed. That takes some tenths of a second.
pub(crate) const CONDUCTOR_LIMIT: u128 = 1_000_000_000_000;

/// The step in u of the trapezoid rule, whose error here is about exp(−π²/step) = 10⁻¹⁷.
const STEP: f64 = 0.25;

/// Terms of θ below exp(−`DECAY`) are left out.
const DECAY: f64 = 40.0;

/// The Kronecker symbol of a fundamental discriminant.
pub(crate) struct Character {
    fundamental: i128,
}

impl Character {
    /// The character of ℚ(√`discriminant`), for a discriminant that is no square.
    pub(crate) fn new(discriminant: i128) -> Self {
        let primes = factorize(discriminant.unsigned_abs());
        let powers = primes.chunk_by(PartialEq::eq);
        let odd_powers = powers.filter(|power| power.len() % 2 == 1);
        let core: i128 = odd_powers.map(|power| power[0] as i128).product();
        let core = core * discriminant.signum();
        let fundamental = if core & 3 == 1 { core } else { 4 * core };
        Self { fundamental }
    }

    /// The discriminant of the field. That of f is this times a square.
    pub(crate) fn fundamental(&self) -> i128 {
        self.fundamental
    }

    /// χ(p) for a prime p.
    pub(crate) fn at(&self, p: u64) -> i8 {
        if p == 2 {
            return [0, 1, 0, 0, 0, -1, 0, 0][(self.fundamental & 7) as usize];
        }
        let residue = self.fundamental.rem_euclid(p.into());
        jacobi(residue as u128, p.into()) as i8
    }

    /// χ(n) at index n, from 1 to `last`.
    fn table(&self, last: usize) -> Vec<i8> {
        let mut table = vec![1; last + 1];
        for p in primal::Primes::all().take_while(|&p| p <= last) {
            let chi = self.at(p as u64);
            // In this order, a multiple that is read has had its own factors p.
            for n in 1..=last / p {
                table[n * p] = table[n] * chi;
            }
        }
        table
    }

    /// L(1+s, χ).
    pub(crate) fn l_function(&self) -> Result<Series, NoPrediction> {
        let fundamental = self.fundamental;
        if fundamental.unsigned_abs() > CONDUCTOR_LIMIT {
            return Err(NoPrediction::HugeDiscriminant { fundamental });
        }
        let width = fundamental.unsigned_abs() as f64 / PI;
        let odd = fundamental < 0;
        let kappa = f64::from(u8::from(odd));
        let terms = |u: f64| (DECAY * width / u.exp()).sqrt() as usize;
        let table = self.table(terms(0.0));
        let theta = |u: f64| {
            let rate = -u.exp() / width;
            let term = |n: usize| {
                let weight = f64::from(table[n]) * if odd { n as f64 } else { 1.0 };
                weight * (rate * (n as f64).powi(2)).exp()
            };
            (1..=terms(u)).map(term).sum::<f64>()
        };
        // Both integrals are taken in v = u − ln(q/π), which keeps the coefficients small.
        let node = |v: f64, value: f64| (value * (v * (1.0 + kappa) / 2.0).exp(), v / 2.0);
        let steps = (0..).map(|k| f64::from(k) * STEP);
        let nodes = steps.take_while(|&u| terms(u) > 0).flat_map(|u| {
            let value = theta(u) * if u == 0.0 { 0.5 } else { 1.0 };
            let mirrored = value * (u * (kappa + 0.5)).exp();
            [node(u - width.ln(), value), node(-u - width.ln(), mirrored)]
        });
        // This integrand falls only as e^(v/2) on the left.
        let steps = (-600..20).map(|k| f64::from(k) * STEP);
        let gamma = steps.map(|v| node(v, (-v.exp()).exp()));
        Ok(Series::exponentials(nodes) / Series::exponentials(gamma))
    }
}

/// s·ζ(1+s), by Euler–Maclaurin summation. The first term left out is under 10⁻¹⁴.
pub(crate) fn zeta() -> Series {
    let end = 1000.0f64;
    let head = (1..end as u32).map(f64::from).map(|n| (1.0 / n, -n.ln()));
    let power = Series::exponential(1.0, -end.ln());
    let bend = 1.0 / (12.0 * end * end);
    let rest = power * Series::linear(0.5 / end + bend, bend);
    Series::linear(0.0, 1.0) * (Series::exponentials(head) + rest) + power
}
