//! The counts that a run file gives: those between two edges of its blocks, or near them, in a column that all of
//! that work has.

use std::ops::{RangeBounds, RangeInclusive};
use std::path::Path;

use itertools::Itertools;
use stormer_count::{Block, Column};
use stormer_runfile::Run;
use stormer_sieve::factor::Kind;

use super::status::Status;
use crate::count::{block_ranges, count_of, wall_seconds};
use crate::error::{Argument, Error, Result};
use crate::options::Options;
use crate::primes::Gaps;
use crate::range::Ends;
use crate::stats::{By, Stats, check_modulus};
use crate::subject::Subject;
use crate::table::{Rows, Table};
use crate::text::{format_number, format_ranges};

impl Status {
    /// The table of the counts that are final, from the start of the range to the first that is
    /// [`missing`](Self::missing). They are of the Størmer numbers, or the primitive n of the
    /// run's polynomial.
    ///
    /// # Errors
    /// If a row would fall inside a block: a file has counts only at the edges of its blocks.
    pub fn table(&self, rows: Rows) -> Result<Table> {
        self.table_of(.., Kind::Stormer, rows)
    }

    /// The same for the primes too, and for a part of the run. An end of `range` that is left open
    /// is as for [`table`](Self::table).
    ///
    /// # Errors
    /// Also for [`Kind::Reducible`], if an end is not the edge of a block, if a count up to a given
    /// end is missing, and if some n of the range are [`without_primes`](Self::without_primes).
    pub fn table_of(&self, range: impl RangeBounds<u64>, kind: Kind, rows: Rows) -> Result<Table> {
        let (subject, ends) = (Subject::of_table(self.poly(), kind)?, Ends::of(range));
        let blocks = self.blocks(subject, ends.without_zero(self.poly())?)?;
        let edges: Vec<u64> = blocks.iter().map(|block| block.last).collect();
        rows.check_edges(ends.first.unwrap_or(*self.range().start()), &edges)?;
        Ok(Table::new(subject, blocks, rows))
    }

    /// How many n of one `kind` lie in `range`. An end that is left open is the run's. One that is not
    /// the edge of a block is reached from the nearest edge, by [`count_of`].
    ///
    /// # Errors
    /// If the run lacks the count of some n of the range. Except for primes, also if reaching the ends
    /// would take over a minute.
    pub fn count(&self, range: impl RangeBounds<u64>, kind: Kind) -> Result<u64> {
        self.count_with(range, kind, &Options::new())
    }

    /// [`count`](Self::count) with [`Options`].
    pub fn count_with(
        &self,
        range: impl RangeBounds<u64>,
        kind: Kind,
        options: &Options,
    ) -> Result<u64> {
        let (poly, whole, mut ends) = (self.poly(), self.range(), Ends::of(range));
        let first = ends.first.unwrap_or(*whole.start());
        let last = *ends.last.get_or_insert(*whole.end());
        let subject = Subject { poly, kind };
        let zero = ends.zero_is(poly, kind)?.map_or(0, u64::from);
        let saved = |ends| Ok(subject.total(&self.blocks(subject, ends)?));
        if !(whole.contains(&first) && whole.contains(&last) && first <= last) {
            return saved(ends);
        }
        let edges = self.edges();
        let nearest = |n: u64| edges.iter().min_by_key(|edge| edge.abs_diff(n));
        let [low, high] = [first - 1, last].map(|n| *nearest(n).expect("a run has edges"));
        // The count goes from one n to another, which may lie before it.
        let (inner, steps) = match low < high {
            true => (
                saved(Ends::of(low + 1..=high))?,
                [(first - 1, low), (high, last)],
            ),
            false => (0, [(first - 1, last), (last, last)]),
        };
        let steps: Vec<_> = steps.into_iter().filter(|(from, to)| from != to).collect();
        let between = |&(from, to): &(u64, u64)| from.min(to) + 1..=from.max(to);
        let seconds = steps
            .iter()
            .map(|step| wall_seconds(subject, between(step), options));
        if kind != Kind::Prime && seconds.sum::<Result<f64>>()? > 60.0 {
            let slow =
                |why| Error::usage(format!("the ends would take over a minute to count: {why}"));
            self.between_edges(ends).map_err(slow)?;
        }
        let mut count = i128::from(zero + inner);
        for (index, step) in steps.iter().enumerate() {
            let (outer, parts) = (options.clone(), steps.len() as f64);
            let report = move |share| outer.report((index as f64 + share) / parts);
            let options = options.clone().on_progress(report);
            let more = count_of(poly, between(step), kind, &options)?;
            count += i128::from(more) * if step.0 < step.1 { 1 } else { -1 };
        }
        u64::try_from(count).map_err(|_| Error::failed("a block counts less than a part of it"))
    }

    /// The n before the first block, and the last n of each.
    fn edges(&self) -> Vec<u64> {
        let before = self.range().start() - 1;
        [vec![before], block_ends(&self.snapshot.run)].concat()
    }

    /// The statistics of a run that was made with [`Run::stats`](crate::Run::stats), for a `range`
    /// as in [`table_of`](Self::table_of). A modulus must divide the run's. A histogram or the classes
    /// are of the whole range, where an open end is the run's.
    ///
    /// # Errors
    /// As for `table_of`, and if some of the work lacks these statistics.
    pub fn stats(&self, range: impl RangeBounds<u64>, by: By) -> Result<Stats> {
        let run = &self.snapshot.run;
        let mut ends = Ends::of(range).without_zero(self.poly())?;
        if !matches!(by, By::Rows(_)) {
            ends.last.get_or_insert(*self.range().end());
        }
        let columns = match (by, self.modulus()) {
            (By::Residue(asked), Some(ours)) if ours.is_multiple_of(check_modulus(asked)?) => {
                By::Residue(ours).columns()?
            }
            _ => by.columns()?,
        };
        let range = self.final_range(&columns, ends)?;
        let is_wanted = |n: &RangeInclusive<u64>| range.contains(n.start());
        let sums = |column| run.final_sums(column).filter(|sum| is_wanted(&sum.0));
        let blocks: Vec<_> = sums(columns[0]).map(|sum| sum.0).collect();
        if let By::Rows(rows) = by {
            let edges: Vec<u64> = blocks.iter().map(|block| *block.end()).collect();
            rows.check_edges(*range.start(), &edges)?;
        }
        let figures = |&column| sums(column).map(|sum| sum.1).collect();
        Ok(Stats {
            poly: self.poly(),
            by,
            blocks,
            sums: columns.iter().map(figures).collect(),
            columns,
        })
    }

    /// The gaps of a run that was made with [`Run::gaps`](crate::Run::gaps), for a `range` as in
    /// [`table_of`](Self::table_of).
    ///
    /// # Errors
    /// As for `table_of`, and for any other run.
    pub fn gaps(&self, range: impl RangeBounds<u64>) -> Result<Gaps> {
        let poly = self.poly();
        let range = self.final_range(&[Column::Gaps], Ends::of(range).without_zero(poly)?)?;
        let spacing = self.snapshot.run.gaps(&range);
        Ok(Gaps {
            poly,
            range,
            spacing,
        })
    }

    /// Whether it is such a run. That counts the primes too, and no other n.
    pub fn has_gaps(&self) -> bool {
        self.snapshot.run.has_gaps()
    }

    /// Whether all of the run keeps statistics.
    pub fn has_stats(&self) -> bool {
        self.snapshot.run.lacking(Column::Squarefree).is_empty()
    }

    /// The modulus by which all of the run counts residue classes, if it does.
    pub fn modulus(&self) -> Option<u16> {
        modulus(&self.snapshot.run)
    }

    fn blocks(&self, subject: Subject, ends: Ends) -> Result<Vec<Block>> {
        let range = self.final_range(&[subject.column()], ends)?;
        let blocks = self.snapshot.run.final_counts(subject.column());
        Ok(blocks
            .filter(|block| range.contains(&block.first))
            .collect())
    }

    /// The n of `ends`, which all have these `columns`. Without a last n, they end before the first
    /// that is not final.
    fn final_range(&self, columns: &[Column], ends: Ends) -> Result<RangeInclusive<u64>> {
        let (run, name) = (&self.snapshot.run, self.path().display());
        let range = self.between_edges(ends)?;
        for &column in columns.iter().rev() {
            check_column(self.path(), run, column, &range)?;
        }
        let missing = within(run.missing(), &range);
        if ends.last.is_some() && !missing.is_empty() {
            return Err(Error::failed(format!(
                "{name} is unfinished: counts are missing for n = {}",
                format_ranges(&missing)
            )));
        }
        let end = missing.first().map_or(*range.end(), |gap| gap.start() - 1);
        Ok(*range.start()..=end)
    }

    /// The range of `ends`, if it is made of the run's blocks.
    fn between_edges(&self, ends: Ends) -> Result<RangeInclusive<u64>> {
        let (name, whole) = (self.path().display(), self.range());
        let first = ends.first.unwrap_or(*whole.start());
        let last = ends.last.unwrap_or(*whole.end());
        let number = |n: u64| format_number(n.into());
        let edges = self.edges();
        // A start lies just past an edge.
        for (argument, n, past) in [(Argument::Start, first, 1), (Argument::End, last, 0)] {
            if !whole.contains(&n) {
                let (holds, n) = (format_ranges(&[whole]), number(n));
                return Err(argument.refuse(format!("{name} is a run of n = {holds}, without {n}")));
            }
            if let Err(above) = edges.binary_search(&(n - past)) {
                let near = [above - 1, above].map(|at| edges[at] + past);
                let near = near.into_iter().filter(|n| whole.contains(n)).map(number);
                return Err(argument.refuse(format!(
                    "a run file answers only at its block edges, and no block {} at {}; try {}",
                    if past == 1 { "starts" } else { "ends" },
                    number(n),
                    near.format(" or ")
                )));
            }
        }
        Ends::of(first..=last).filled_within(u64::MAX)
    }
}

/// The modulus of all the stages, if they have the same.
pub(super) fn modulus(run: &Run) -> Option<u16> {
    let stages = run.stages();
    let modulus = stages[0].question().modulus();
    modulus.filter(|_| stages.iter().all(|s| s.question().modulus() == modulus))
}

/// The last n of each block.
pub(super) fn block_ends(run: &Run) -> Vec<u64> {
    block_ranges(&run.stages()).map(|n| *n.end()).collect()
}

/// Refuses a `range` of which some n are counted without a `column`.
pub(super) fn check_column(
    path: &Path,
    run: &Run,
    column: Column,
    range: &RangeInclusive<u64>,
) -> Result<()> {
    let lacking = within(run.lacking(column), range);
    if lacking.is_empty() {
        return Ok(());
    }
    let (argument, what) = match column {
        Column::Primitive => (Argument::Kind, "count but that of the primes".to_owned()),
        Column::Gaps => (Argument::Stats, "table of gaps".to_owned()),
        Column::Prime => (Argument::Kind, "count of the primes".to_owned()),
        Column::PrimitiveIn(modulus, _) | Column::PrimeIn(modulus, _) => {
            (Argument::Stats, format!("count by n mod {modulus}"))
        }
        _ => (Argument::Stats, "table of statistics".to_owned()),
    };
    Err(argument.refuse(format!(
        "{} has no {what} for n = {}: that work was planned without it, so count those n in a new run",
        path.display(),
        format_ranges(&lacking)
    )))
}

/// The parts of some `ranges` that lie in `bounds`.
fn within(
    ranges: Vec<RangeInclusive<u64>>,
    bounds: &RangeInclusive<u64>,
) -> Vec<RangeInclusive<u64>> {
    let (first, last) = bounds.clone().into_inner();
    let parts = ranges
        .iter()
        .map(|r| first.max(*r.start())..=last.min(*r.end()));
    parts.filter(|part| !part.is_empty()).collect()
}
