//! Holding two runs against each other.
//!
//! A final block's count does not depend on the cut, so runs with different cuts check each other.
//! Their blocks may end at different n; counts are compared between the edges that they share.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::Path;

use stormer_count::Column;

use crate::error::{Error, Result, span};
use crate::ledger::{Difference, Ledger, Sum, gaps, length, named};
use crate::run::{Run, joined};

/// How much two runs were found to agree on. The figures are those of the column in which that is
/// most, and [`by_column`](Self::by_column) has each column's n.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Agreement {
    /// The counts that were compared.
    pub blocks: u64,
    /// The n in them.
    pub numbers: u64,
    /// The n among those that both runs counted with the same cut, which is a weaker check.
    pub same_cut: u64,
    /// The least and the greatest n that were compared, if any were.
    pub ends: Option<(u64, u64)>,
    /// The columns in which some counts were compared.
    pub columns: usize,
    /// The name of each column that either run has, and the n that were compared in it.
    pub by_column: Vec<(String, Vec<RangeInclusive<u64>>)>,
}

/// Compares the counts that are final in both runs, in every column that both have. The paths name
/// the runs in an error.
pub fn compare(first: (&Path, &Run), second: (&Path, &Run)) -> Result<Agreement> {
    Error::check_poly((first.0, first.1.poly()), (second.0, second.1.poly()))?;
    let (paths, runs) = ([first.0, second.0], [first.1, second.1]);
    let cut_at = |run: &Run, n: u64| {
        let stage = run.ledgers.partition_point(|ledger| ledger.last() < n);
        run.ledgers[stage].stage.cut()
    };
    let is_same_cut =
        |n: &&RangeInclusive<u64>| cut_at(first.1, *n.start()) == cut_at(second.1, *n.start());
    let mut all = Agreement::default();
    for column in BTreeSet::from_iter(runs.map(Run::columns).concat()) {
        let blocks = agreed(paths, runs.map(|run| &run.ledgers[..]), column)?;
        let numbers = blocks.iter().map(length).sum();
        if let (Some(head), Some(tail)) = (blocks.first(), blocks.last()) {
            all.columns += 1;
            if numbers >= all.numbers {
                (all.blocks, all.numbers) = (blocks.len() as u64, numbers);
                all.same_cut = blocks.iter().filter(is_same_cut).map(length).sum();
                all.ends = Some((*head.start(), *tail.end()));
            }
        }
        let compared = joined(blocks.into_iter());
        all.by_column.push((column.to_string(), compared));
    }
    Ok(all)
}

/// Holds two lists of stages against each other in a column, and returns the stretches compared.
pub(crate) fn agreed(
    paths: [&Path; 2],
    both: [&[Ledger]; 2],
    column: Column,
) -> Result<Vec<RangeInclusive<u64>>> {
    // Gaps are compared wherever both have them, and the primes have been.
    let is_gaps = column == Column::Gaps;
    let summed = if is_gaps { Column::Prime } else { column };
    let [ours, theirs] = both.map(|ledgers| {
        let has = !is_gaps || ledgers.iter().all(|l| l.stage.question().has_gaps());
        let sums = ledgers.iter().flat_map(|ledger| ledger.final_sums(summed));
        sums.filter(|_| has).collect::<Vec<_>>()
    });
    let ranges = agreed_sums(paths, column, &ours, &theirs)?;
    let differ = |range| Difference::of_gaps(range, both.map(|all| gaps(all, range)).each_ref());
    match ranges.iter().filter(|_| is_gaps).find_map(differ) {
        Some(Difference { what, values }) => Err(Error::disagreement(paths, &what, values)),
        None => Ok(ranges),
    }
}

/// The shortest stretches that both lists cover with whole blocks. Each list ascends.
fn agreed_sums(
    paths: [&Path; 2],
    column: Column,
    mut a: &[Sum],
    mut b: &[Sum],
) -> Result<Vec<RangeInclusive<u64>>> {
    let mut common = Vec::new();
    while let ([x, ..], [y, ..]) = (a, b) {
        let (from_a, from_b) = match x.0.start().cmp(y.0.start()) {
            Ordering::Less => (1, 0),
            Ordering::Greater => (0, 1),
            Ordering::Equal => common_edge(a, b).unwrap_or((1, 0)),
        };
        if from_a > 0 && from_b > 0 {
            let sum = |blocks: &[Sum]| blocks.iter().map(|block| block.1).sum::<i64>();
            let values = [sum(&a[..from_a]), sum(&b[..from_b])];
            let range = *x.0.start()..=*a[from_a - 1].0.end();
            if values[0] != values[1] {
                let what = format!("the count for {}{}", span(&range), named(column));
                return Err(Error::disagreement(paths, &what, values));
            }
            common.push(range);
        }
        (a, b) = (&a[from_a..], &b[from_b..]);
    }
    Ok(common)
}

/// How many blocks of each list lead, without a gap, to the first end that they share.
fn common_edge(a: &[Sum], b: &[Sum]) -> Option<(usize, usize)> {
    let next = |blocks: &[Sum], i: usize| {
        (*blocks.get(i + 1)?.0.start() == blocks[i].0.end() + 1).then_some(i + 1)
    };
    let (mut i, mut j) = (0, 0);
    loop {
        match a[i].0.end().cmp(b[j].0.end()) {
            Ordering::Less => i = next(a, i)?,
            Ordering::Greater => j = next(b, j)?,
            Ordering::Equal => return Some((i + 1, j + 1)),
        }
    }
}
