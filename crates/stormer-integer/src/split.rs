//! Splitting many numbers at once, until every part that matters is prime.
//!
//! Parts are tested and given curves in rounds, so that each lane of a vector has a part of its
//! own. Only when parts run short does one get several lanes. The parts of a number always
//! multiply to it, since a split is by a gcd or an exact square root.

use std::ops::ControlFlow::{self, Continue};

use crate::ecm::{self, CURVES_FROM, Level};
use crate::euclid::common_divisor;
use crate::kernel::CheckedKernel;
use crate::lanes::{self, probable_primes};
use crate::montgomery::in_ring;
use crate::trial::{TRIAL_BOUND, divide_out};
use crate::{proof, rho};

/// Is told a prime, and the index of its number. A `Break` ends the work.
type Found<'a> = &'a mut dyn FnMut(usize, u128) -> ControlFlow<()>;

/// How to split.
#[derive(Clone, Copy, Debug)]
pub struct Splitter {
    /// The instructions to use.
    pub kernel: CheckedKernel,
    /// Whether a prime must be proven, or need only pass the Baillie-PSW test.
    pub prove: bool,
}

/// A divisor of a number, and what has been tried on it.
#[derive(Clone, Copy)]
struct Part {
    value: u128,
    owner: usize,
    curves: usize,
    effort: u64,
    /// How often a curve has found all its primes at once.
    misses: u32,
}

impl Part {
    fn level(&self) -> Level {
        let due = Level::after(self.effort);
        match self.curves < ecm::curves() {
            true => due.min(Level::for_bits(self.value.ilog2() / 2)),
            false => due,
        }
    }
}

impl Splitter {
    /// Tells `found` the primes of the `numbers`, repeated and in no order. No number has a prime up
    /// to `bound`. No work is spent on finding one below `least_wanted`, which is at least 2.
    ///
    /// # Panics
    /// If there is a number, and the bound is below 127.
    pub fn split(
        &self,
        numbers: &[u128],
        bound: u64,
        least_wanted: u128,
        found: Found,
    ) -> ControlFlow<()> {
        assert!(bound >= TRIAL_BOUND || numbers.is_empty());
        let least = u128::from(bound) + 1;
        let effort = Level::for_bits(bound.max(1).ilog2() + 2).effort_below();
        let whole = |(owner, &value): (usize, &u128)| Part {
            value,
            owner,
            curves: 0,
            effort,
            misses: 0,
        };
        let mut fresh: Vec<Part> = numbers.iter().enumerate().map(whole).collect();
        let mut composites = Vec::new();
        while !(fresh.is_empty() && composites.is_empty()) {
            let mut parts = std::mem::take(&mut fresh);
            parts.retain(|part| part.value >= least_wanted);
            parts.sort_unstable_by_key(|part| part.value);
            let values: Vec<u128> = parts.iter().map(|part| part.value).collect();
            let settled = values.partition_point(|&value| value < least.saturating_mul(least));
            let mut passes = vec![false; values.len() - settled];
            for index in probable_primes(self.kernel, &values[settled..]) {
                passes[index] = true;
            }
            for (index, part) in parts.into_iter().enumerate() {
                let value = part.value;
                if index < settled || (passes[index - settled] && self.accepts(value)) {
                    found(part.owner, value)?;
                } else if value >= least_wanted.saturating_mul(least) {
                    match without_curves(value) {
                        Some(divisor) => fresh
                            .extend([divisor, value / divisor].map(|value| Part { value, ..part })),
                        None => composites.push(part),
                    }
                }
            }
            self.round(&mut composites, &mut fresh, effort);
        }
        Continue(())
    }

    /// Tells `found` the primes of `n` > 0, repeated, and as a rule the smaller ones first.
    pub(crate) fn factor(&self, n: u128, found: proof::Found) -> ControlFlow<()> {
        let rough = divide_out(n, found)?;
        self.split(&[rough], TRIAL_BOUND, 2, &mut |_, prime| found(prime))
    }

    /// Whether a number that has passed the Baillie-PSW test counts as prime.
    pub(crate) fn accepts(&self, n: u128) -> bool {
        !self.prove || proof::proves(n, |even, found| self.factor(even, found))
    }

    /// Gives curves to the `composites`, and moves the parts of those that split to `fresh`.
    fn round(&self, composites: &mut Vec<Part>, fresh: &mut Vec<Part>, least_effort: u64) {
        let lanes = lanes::count(self.kernel);
        let is_wide = |part: &Part| lanes::is_wide(self.kernel, part.value);
        composites.sort_by_cached_key(|part| (is_wide(part), part.level()));
        // A batch that is not full waits for company, while there is other work.
        let mut batches: Vec<&mut [Part]> = composites
            .chunk_by_mut(|a, b| is_wide(a) == is_wide(b))
            .flat_map(|alike| alike.chunks_mut(lanes))
            .collect();
        if batches.iter().any(|batch| batch.len() == lanes) {
            batches.retain(|batch| batch.len() == lanes);
        }
        for batch in batches {
            self.attack(batch, fresh, least_effort);
        }
        composites.retain(|part| part.value > 1);
    }

    /// Runs one batch of curves. A part that splits is left with the value 1.
    fn attack(&self, batch: &mut [Part], fresh: &mut Vec<Part>, least_effort: u64) {
        let lanes = lanes::count(self.kernel);
        // A few easy parts would waste most lanes.
        let is_easy = |part: &Part| part.value >> 64 == 0 || part.effort < Level::EASY_EFFORT;
        if 8 * batch.len() <= lanes && batch.iter().all(is_easy) {
            let singly = Self {
                kernel: CheckedKernel::Scalar,
                ..*self
            };
            let attack = |one| singly.attack(one, fresh, least_effort);
            return batch.chunks_mut(1).for_each(attack);
        }
        let (level, len) = (batch[batch.len() / 2].level(), batch.len());
        let (moduli, numbers): (Vec<_>, Vec<_>) = (0..lanes)
            .map(|lane| {
                (
                    batch[lane % len].value,
                    batch[lane % len].curves + lane / len,
                )
            })
            .unzip();
        let outcomes = ecm::run(self.kernel, &moduli, &numbers, level);
        for (index, part) in batch.iter_mut().enumerate() {
            let (whole, mut missed) = (part.value, false);
            let mut take = |part: &mut Part, divisor: u128| {
                part.value /= divisor;
                fresh.push(Part {
                    value: divisor,
                    effort: least_effort,
                    ..*part
                });
            };
            for &(both, first) in outcomes[index..].iter().step_by(len) {
                part.curves += 1;
                part.effort += level.effort();
                let mut divisor = common_divisor(both, part.value);
                if divisor == part.value {
                    (missed, divisor) = (true, common_divisor(first, part.value));
                }
                if 1 < divisor && divisor < part.value {
                    take(part, divisor);
                }
            }
            if missed && part.value == whole {
                // The primes may be too small for any curve to tell apart.
                part.misses += 1;
                let (walk, longest) = (part.misses.into(), 256 << part.misses.min(32));
                if let Some(divisor) = in_ring!(whole, |r| rho::find_divisor(r, walk, longest)) {
                    take(part, divisor);
                }
            }
            if part.value < whole {
                fresh.push(*part);
                part.value = 1;
            }
        }
    }
}

/// A proper divisor of a composite, if it is a square or small.
fn without_curves(n: u128) -> Option<u128> {
    // A curve that finds p in stage 1 finds p² with it.
    let root = n.isqrt();
    if root * root == n {
        return Some(root);
    }
    let walk = |walk| in_ring!(n, |ring| rho::find_divisor(ring, walk, 1 << 20));
    (n < CURVES_FROM).then(|| (0..).find_map(walk))?
}
