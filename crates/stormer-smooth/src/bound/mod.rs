//! A proven bound on every n whose value is smooth. `docs/smooth.md` has the proof.
//!
//! Such an n makes a sum of logarithms smaller than 1/n. Matveev's theorem bounds n, and de Weger's
//! lattices bring the bound down. Read `form` for the sum and the theorem, `logs` for the numbers,
//! and `lattice` for what a basis proves. All three are exact. `reduce` looks for a good basis in
//! floating point, and nothing rests on it.

mod form;
mod lattice;
mod logs;
mod reduce;
#[cfg(test)]
mod tests;

use std::fmt;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use stormer_integer::{Progress, Stopped};

use crate::problem::{Polynomial, Problem};
use form::Form;
use lattice::Lattice;

/// The scale rises by at most so many bits between two reductions, which leaves a double enough
/// of its 53. It rises by the fewest near its aim, so as not to overshoot.
const MOST_FEED: usize = 20;
const LEAST_FEED: usize = 2;

/// The steps that bound n. It displays as the text that `scripts/check-certificate.gp` checks.
#[derive(Clone, Debug)]
pub struct Certificate {
    problem: Problem,
    /// By Matveev's theorem, n is below 2 to this power.
    first_bits: UBig,
    /// Never empty.
    steps: Vec<Step>,
}

/// One use of a lattice: each n that is within the bound before is below 2^`bits`.
#[derive(Clone, Debug)]
struct Step {
    scale: usize,
    rows: Vec<Vec<IBig>>,
    gap: UBig,
    bits: usize,
}

impl Certificate {
    /// The first word of the text.
    pub const START: &str = "stormer-smooth-certificate";

    pub(crate) fn new(problem: &Problem, progress: Progress) -> Result<Self, Stopped> {
        let form = Form::new(problem);
        let first_bits = form.matveev_bits();
        let mut step = Step::new(&form, &first_bits, progress)?;
        let mut steps = Vec::new();
        loop {
            let next = Step::new(&form, &step.bits.into(), progress)?;
            let gains = next.bits < step.bits;
            steps.push(std::mem::replace(&mut step, next));
            if !gains {
                return Ok(Self {
                    problem: problem.clone(),
                    first_bits,
                    steps,
                });
            }
        }
    }

    /// Every n whose value is smooth is below 2 to this power.
    pub fn bits(&self) -> usize {
        self.steps[self.steps.len() - 1].bits
    }
}

impl Step {
    /// Raises the scale until a reduced basis proves something of the n below 2^`bits`. That ends,
    /// since the logarithms have no rational relation.
    fn new(form: &Form, bits: &UBig, progress: Progress) -> Result<Self, Stopped> {
        let size = form.len();
        let aim = form.reach(bits).to_f64().value().sqrt();
        let unit = |i| (0..size).map(|j| u8::from(i == j).into()).collect();
        let mut rows: Vec<Vec<IBig>> = (0..size).map(unit).collect();
        let (mut scale, mut precision, mut logs) = (LEAST_FEED, 0, Vec::new());
        loop {
            progress.advance(0.0)?;
            if scale > precision {
                precision = (2 * scale).max(size * (bits.bit_len() + 8));
                logs = form.logs(precision, progress)?;
            }
            let column = logs
                .iter()
                .map(|log| IBig::from(log >> (precision - scale)));
            let lattice = Lattice {
                form,
                column: column.collect(),
            };
            let shortest = reduce::improve(&lattice, &mut rows);
            if shortest > aim
                && let Some(gap) = lattice.gap(&rows, bits, progress)?
            {
                // n < 2^scale/gap.
                let bits = scale.saturating_sub(gap.bit_len() - 1).max(1);
                return Ok(Self {
                    scale,
                    rows,
                    gap,
                    bits,
                });
            }
            // A bit of scale makes the vectors longer by 1/size bits. Go half of the way.
            let lacking = ((aim / shortest) as u64).max(1).ilog2() as usize;
            scale += (lacking * size / 2).clamp(LEAST_FEED, MOST_FEED);
        }
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = match self.problem.poly {
            Polynomial::SquarePlusOne => "n^2+1",
            Polynomial::Pairs => "n(n+1)",
        };
        write!(f, "{} 1\nvalue {value}\nprimes", Self::START)?;
        (self.problem.bare_primes()).try_for_each(|p| write!(f, " {p}"))?;
        writeln!(f, "\nbits {}", self.first_bits)?;
        for step in &self.steps {
            write!(f, "scale {}", step.scale)?;
            for row in &step.rows {
                write!(f, "\nrow")?;
                row.iter().try_for_each(|entry| write!(f, " {entry}"))?;
            }
            writeln!(f, "\ngap {}\nbits {}", step.gap, step.bits)?;
        }
        writeln!(f, "end")
    }
}
