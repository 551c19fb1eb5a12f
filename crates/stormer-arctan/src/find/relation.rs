//! The formulas among values that share K − 1 primes, by elimination in exact integers.
//!
//! Each value is a row: its exponents, and its multiple of π/4. K rows give a formula when one
//! combination of them, with no coefficient 0, cancels the exponents but not the multiple. Rows are
//! picked one at a time, and eliminated from the rest by Bareiss's rule, which keeps each entry a
//! minor. A row whose exponents cancel too early could only give a shorter formula, and is dropped.

use dashu_int::ops::Gcd;
use itertools::Itertools;
use stormer_integer::Progress;

use super::best::{Bar, Best, Score};
use super::values::{Basis, Value};
use super::{Error, Machin};

/// A determinant has passed 2^63, so the search could not be exhaustive.
const OVERFLOW: &str = "the coefficients of a relation are too large: ask for fewer terms";

/// What the whole search shares.
pub(super) struct Goal<'a> {
    pub(super) terms: usize,
    pub(super) basis: &'a Basis,
    pub(super) best: &'a Best,
    pub(super) progress: Progress<'a>,
}

impl Goal<'_> {
    pub(super) fn is_stopped(&self) -> bool {
        self.progress.advance(0.0).is_err()
    }
}

/// A value, less a combination of those that were picked.
struct Row<'a> {
    value: &'a Value,
    /// K − 1 exponents, the multiple of π/4, and the coefficient of each value that was picked.
    /// The row's own coefficient is the last pivot.
    entries: Vec<i64>,
}

/// Offers the formulas that have all of `chosen`, and their other terms from `optional`, which is
/// by descending x. Between them they have exactly K − 1 primes.
pub(super) fn solve<'a>(
    goal: &Goal<'_>,
    chosen: &[&'a Value],
    optional: &[&'a Value],
) -> Result<(), Error> {
    let values = || optional.iter().chain(chosen.iter().rev());
    let primes = values().flat_map(|v| &v.exponents).map(|e| e.0);
    let columns: Vec<u16> = primes.sorted_unstable().dedup().collect();
    let row = |&value: &&'a Value| {
        let mut entries = vec![0; goal.terms];
        for &(prime, exponent) in &value.exponents {
            entries[columns.partition_point(|&other| other < prime)] = exponent.into();
        }
        entries[goal.terms - 1] = value.quarters;
        Row { value, entries }
    };
    let rows: Vec<Row<'a>> = values().map(row).collect();
    let mut picker = Picker {
        goal,
        bar: goal.best.bar(),
        columns: &columns,
        chosen,
        picked: Vec::new(),
    };
    picker.pick(&rows, 1, Score::NONE)
}

/// Clears `row`'s entry in `column`. The division is exact.
fn eliminate(row: &mut [i64], pivot: &[i64], column: usize, last_pivot: i64) -> Result<(), Error> {
    let (keep, take) = (i128::from(pivot[column]), i128::from(row[column]));
    for (entry, &other) in row.iter_mut().zip(pivot) {
        let wide = keep * i128::from(*entry) - take * i128::from(other);
        let minor = if wide == 0 {
            0
        } else {
            wide / i128::from(last_pivot)
        };
        // Without the least i64, every entry can be negated.
        let narrow = i64::try_from(minor).ok().filter(|&minor| minor != i64::MIN);
        *entry = narrow.ok_or_else(|| Error::Invalid(OVERFLOW.into()))?;
    }
    Ok(())
}

struct Picker<'a> {
    goal: &'a Goal<'a>,
    bar: Bar,
    columns: &'a [u16],
    chosen: &'a [&'a Value],
    picked: Vec<u64>,
}

impl Picker<'_> {
    /// Completes the picked values, which have this `score`, in every way from `rows`.
    fn pick(&mut self, rows: &[Row<'_>], last_pivot: i64, score: Score) -> Result<(), Error> {
        let others = self.goal.terms - self.picked.len() - 1;
        if rows.len() <= others {
            return Ok(());
        }
        // The chosen values lie at the end, unless they were dropped.
        if let Some(chosen) = self.chosen.get(self.picked.len()) {
            return match rows.last() {
                Some(last) if last.value.x == chosen.x => self.take_last(rows, last_pivot, score),
                _ => Ok(()),
            };
        }
        let Some((first, basis)) = self.best_basis(rows, last_pivot)? else {
            return Ok(());
        };
        // The smallest argument is picked first, from the top down, so the best come early.
        let best_others = (rows[..others].iter()).fold(score, |sum, row| sum.with(row.value.score));
        for last in first..rows.len() {
            let hope = best_others.with(rows[last].value.score);
            let is_hopeful = self.bar.admits(hope) && self.bar.admits(score.with(basis));
            if !is_hopeful || self.goal.is_stopped() {
                break;
            }
            self.take_last(&rows[..=last], last_pivot, score)?;
        }
        Ok(())
    }

    /// The missing terms are independent rows. No such rows score better, or end earlier, than the
    /// first that come. This gives the place of their last, and their score.
    fn best_basis(
        &self,
        rows: &[Row<'_>],
        last_pivot: i64,
    ) -> Result<Option<(usize, Score)>, Error> {
        let (terms, mut score) = (self.goal.terms, Score::NONE);
        let mut basis: Vec<(usize, Vec<i64>)> = Vec::new();
        for (place, row) in rows.iter().enumerate() {
            let (mut entries, mut last_pivot) = (row.entries[..terms].to_vec(), last_pivot);
            for (column, pivot) in &basis {
                eliminate(&mut entries, pivot, *column, last_pivot)?;
                last_pivot = pivot[*column];
            }
            if let Some(column) = entries.iter().position(|&e| e != 0) {
                basis.push((column, entries));
                score = score.with(row.value.score);
            }
            if basis.len() + self.picked.len() == terms {
                return Ok(Some((place, score)));
            }
        }
        Ok(None)
    }

    /// Picks the last of `rows`, and goes on with those before it.
    fn take_last(&mut self, rows: &[Row<'_>], last_pivot: i64, score: Score) -> Result<(), Error> {
        let primes = self.goal.terms - 1;
        let (taken, before) = rows.split_last().expect("there is a row to take");
        let pivot = [&taken.entries[..], &[last_pivot]].concat();
        self.picked.push(taken.value.x);
        if let Some(column) = pivot[..primes].iter().rposition(|&e| e != 0) {
            let mut rest = Vec::with_capacity(before.len());
            for &Row { value, ref entries } in before {
                let mut entries = [&entries[..], &[0]].concat();
                eliminate(&mut entries, &pivot, column, last_pivot)?;
                if self.picked.len() == primes || entries[..primes].iter().any(|&e| e != 0) {
                    rest.push(Row { value, entries });
                }
            }
            if self.can_finish(&rest) {
                self.pick(&rest, pivot[column], score.with(taken.value.score))?;
            }
        } else if !pivot[primes..].contains(&0) {
            self.offer(pivot[primes], &pivot[primes + 1..]);
        }
        self.picked.pop();
        Ok(())
    }

    /// Whether each exponent that is still to cancel occurs in two of `rows`, and the multiple of
    /// π/4 and each picked value in one.
    fn can_finish(&self, rows: &[Row<'_>]) -> bool {
        let (primes, picked) = (self.goal.terms - 1, self.picked.len());
        let occurs = |column: usize, times: usize| {
            let mut others = rows.iter().filter(|row| row.entries[column] != 0);
            others.nth(times - 1).is_some()
        };
        (0..primes).filter(|&column| occurs(column, 2)).count() == primes - picked
            && (primes..=primes + picked).all(|column| occurs(column, 1))
    }

    fn offer(&mut self, quarters: i64, coefficients: &[i64]) {
        let sizes = coefficients.iter().map(|c| c.unsigned_abs());
        let divisor = sizes.fold(0u64, Gcd::gcd) as i64 * quarters.signum();
        let coefficients = coefficients.iter().map(|c| c / divisor);
        let mut terms: Vec<_> = self.picked.iter().copied().zip(coefficients).collect();
        terms.sort_unstable();
        let prime = |&column: &u16| self.goal.basis.prime(column.into());
        self.goal.best.offer(Machin {
            terms,
            quarters: (quarters / divisor) as u64,
            primes: self.columns.iter().map(prime).collect(),
        });
        self.bar = self.goal.best.bar();
    }
}
