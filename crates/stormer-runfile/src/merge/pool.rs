//! The tallies of all the inputs, gathered by stage, and the checks that they agree.
//!
//! Within a stage, a piece that was done twice must have the same tally. Between stages that
//! overlap, as under two cuts, the final counts must be the same. Both hold in each column that
//! both sides have. Stages that differ only in their columns are added up in those that all of
//! their work has, which may lose the primes and nothing else.

use std::collections::BTreeMap;
use std::path::Path;

use stormer_count::{Column, Parts, Quadratic, Question, Stage, Tally, Unit};

use super::select::best;
use crate::compare::agreed;
use crate::error::{Error, Result, span};
use crate::ledger::{Ledger, common, projected};
use crate::run::Run;

/// The work on one stage.
pub(super) struct Pool<'a> {
    pub(super) ledger: Ledger,
    /// The file that first gave each unit.
    sources: BTreeMap<Unit, &'a Path>,
    /// The first file that planned the stage.
    planner: &'a Path,
    /// Parts of units. Which of them fit together is known only when all are here.
    parts: Vec<(&'a Path, Tally)>,
}

impl<'a> Pool<'a> {
    fn new(stage: Stage, planner: &'a Path) -> Self {
        Self {
            ledger: Ledger::new(stage),
            sources: BTreeMap::new(),
            planner,
            parts: Vec::new(),
        }
    }

    /// A file to name for this pool.
    pub(super) fn path(&self) -> &'a Path {
        self.sources.values().min().unwrap_or(&self.planner)
    }

    /// Refuses to put `other` in its place if that lacks some of its statistics.
    pub(super) fn check_kept_in(&self, other: &Self) -> Result<()> {
        let [ours, theirs] = [self, other].map(|pool| pool.ledger.stage.question());
        let is_kept =
            |&column: &Column| column == Column::Prime || theirs.position(column).is_some();
        if ours.columns().iter().all(is_kept) {
            return Ok(());
        }
        let [ours, theirs] = [ours, theirs].map(|question| match question.modulus() {
            Some(modulus) => format!("statistics by n mod {modulus}"),
            None if question.is_statistics() => "statistics with no modulus".to_owned(),
            None => "no statistics".to_owned(),
        });
        Err(Error::incompatible(
            [self.path(), other.path()],
            &format!(
                "for {} the first has {ours} and the second {theirs}, and the merger would drop some; \
                 merge only files that keep the same",
                span(&self.ledger.stage.range())
            ),
        ))
    }

    /// Holds a tally from the file at `path` against the pool's of that piece.
    fn check(&self, path: &Path, tally: &Tally, columns: &[Column]) -> Result<()> {
        let unit = tally.piece.unit;
        match self.ledger.difference(tally, columns) {
            None => Ok(()),
            Some(difference) => Err(Error::disagreement(
                [self.sources[&unit], path],
                &format!("the tally for {}", difference.what),
                difference.values,
            )),
        }
    }

    fn add(&mut self, path: &'a Path, tally: &Tally) -> Result<()> {
        let entered = self.ledger.enter(tally.clone());
        let cause = "together, their tallies exceed the length of a block";
        entered.map_err(|_| Error::incompatible([self.path(), path], cause))?;
        self.sources.entry(tally.piece.unit).or_insert(path);
        Ok(())
    }

    /// Takes out the parts that cover the most of each unit, with neighbours joined.
    fn best_parts(&mut self) -> Result<Vec<(&'a Path, Tally)>> {
        let (mut parts, mut chosen) = (std::mem::take(&mut self.parts), Vec::new());
        parts.sort_by_key(|(_, Tally { piece, .. })| (piece.unit, piece.last, piece.first));
        let alike = parts.chunk_by(|a, b| a.1.piece == b.1.piece);
        for twins in alike.filter(|twins| twins.len() > 1) {
            let mut first = Self::new(self.ledger.stage.clone(), self.planner);
            first.add(twins[0].0, &twins[0].1)?;
            for (path, tally) in twins {
                first.check(path, tally, self.ledger.columns())?;
            }
        }
        for unit in parts.chunk_by(|a, b| a.1.piece.unit == b.1.piece.unit) {
            let mut joined = Parts::default();
            let length = |part: &(_, Tally)| [part.1.piece.length().into()];
            for (_, tally) in best(unit, |part| part.1.piece.span(), length) {
                joined.add(tally.clone())?;
            }
            chosen.extend(joined.iter().map(|tally| (unit[0].0, tally.clone())));
        }
        Ok(chosen)
    }

    /// Compares the final counts of two pools.
    fn compare(&self, other: &Self) -> Result<()> {
        let ledgers = [self, other].map(|pool| std::slice::from_ref(&pool.ledger));
        for column in common(self.ledger.columns(), other.ledger.columns()) {
            agreed([self.path(), other.path()], ledgers, column)?;
        }
        Ok(())
    }
}

/// All the work of `pools`, which share a grid and come with the most columns first.
fn united<'a>(pools: &[Pool<'a>]) -> Result<Pool<'a>> {
    let mut owners = BTreeMap::new();
    for is_whole in [false, true] {
        for pool in pools.iter().rev() {
            let pieces = pool.ledger.tallies().map(|tally| tally.piece);
            let pieces = pieces.filter(|&piece| pool.ledger.is_unit(piece) == is_whole);
            owners.extend(pieces.map(|piece| (piece.unit, pool)));
        }
    }
    let is_owner = |pool: &&Pool| owners.values().any(|owner| std::ptr::eq(*owner, *pool));
    let mut needed = pools.iter().filter(is_owner);
    let head = needed.next().unwrap_or(&pools[0]);
    for pool in pools.iter().filter(|pool| pool.ledger.is_begun()) {
        for other in needed.clone().chain([head]) {
            pool.check_kept_in(other)?;
        }
    }
    let narrow = |columns: Vec<_>, pool: &Pool| common(&columns, pool.ledger.columns());
    let columns = needed.fold(head.ledger.columns().to_vec(), narrow);
    let stage = &head.ledger.stage;
    let question = Question::with_columns(stage.question().poly(), columns.iter().copied());
    let stage = Stage::new(&question, stage.range(), stage.cut())?;
    let mut all = Pool::new(stage, head.planner);
    for pool in pools {
        let is_ours = |tally: &&Tally| std::ptr::eq(owners[&tally.piece.unit], pool);
        for tally in pool.ledger.tallies().filter(is_ours) {
            let mut tally = tally.clone();
            tally.values = projected(&tally.values, pool.ledger.columns(), &columns);
            all.add(pool.sources[&tally.piece.unit], &tally)?;
        }
    }
    Ok(all)
}

/// Adds a tally to one of the `pools` of a grid, if it agrees with them all.
fn enter<'a>(pools: &mut [Pool<'a>], place: usize, path: &'a Path, tally: &Tally) -> Result<()> {
    let columns = pools[place].ledger.columns();
    pools
        .iter()
        .try_for_each(|pool| pool.check(path, tally, columns))?;
    pools[place].add(path, tally)
}

#[derive(Default)]
pub(super) struct Pools<'a> {
    /// For each grid, a pool for each list of columns.
    by_grid: BTreeMap<(u64, u64, Option<u64>, u64), Vec<Pool<'a>>>,
    /// The first file, its polynomial, and whether it is a run of gaps.
    first: Option<(&'a Path, Quadratic, bool)>,
}

impl<'a> Pools<'a> {
    pub(super) fn add(&mut self, path: &'a Path, run: &Run) -> Result<()> {
        let (first, poly, has_gaps) = *self.first.get_or_insert((path, run.poly(), run.has_gaps()));
        Error::check_poly((first, poly), (path, run.poly()))?;
        if has_gaps != run.has_gaps() {
            let cause = "only one is a run of gaps";
            return Err(Error::incompatible([first, path], cause));
        }
        for ledger in &run.ledgers {
            let pools = self.by_grid.entry(ledger.grid()).or_default();
            let place = pools.iter().position(|p| p.ledger.stage == ledger.stage);
            let place = place.unwrap_or_else(|| {
                pools.push(Pool::new(ledger.stage.clone(), path));
                pools.len() - 1
            });
            for tally in ledger.tallies() {
                match ledger.is_unit(tally.piece) {
                    true => enter(pools, place, path, tally)?,
                    false => pools[place].parts.push((path, tally.clone())),
                }
            }
        }
        Ok(())
    }

    /// A pool for each grid, in the order of their last n, once those that overlap are known to
    /// agree.
    pub(super) fn checked(self) -> Result<Vec<Pool<'a>>> {
        let mut groups: Vec<Vec<Pool>> = self.by_grid.into_values().collect();
        for group in &mut groups {
            for place in 0..group.len() {
                for (path, tally) in group[place].best_parts()? {
                    enter(group, place, path, &tally)?;
                }
            }
        }
        for group in groups.iter_mut().filter(|group| group.len() > 1) {
            group.sort_by_key(|pool| std::cmp::Reverse(pool.ledger.columns().len()));
            // The parts stay behind it, since they may have final counts in more columns.
            group.insert(0, united(group)?);
        }
        for (i, group) in groups.iter().enumerate() {
            let overlaps = |other: &&Vec<Pool>| other[0].ledger.last() >= group[0].ledger.first();
            for other in groups[..i].iter().rev().take_while(overlaps).flatten() {
                group.iter().try_for_each(|pool| other.compare(pool))?;
            }
        }
        Ok(groups.into_iter().map(|mut g| g.swap_remove(0)).collect())
    }
}
