//! The tallies of all the inputs, gathered by stage, and the checks that they agree.
//!
//! Within a stage, a unit that was done twice must have the same tally. Between stages that
//! overlap, as under two cuts, the final counts must be the same. Both hold in each column that
//! both sides have. Stages that differ only in their columns are added up in those that all of
//! their work has.

use std::collections::BTreeMap;
use std::path::Path;

use stormer_count::{Column, Quadratic, Question, Stage, Unit};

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
}

impl<'a> Pool<'a> {
    fn new(stage: Stage, planner: &'a Path) -> Self {
        Self {
            ledger: Ledger::new(stage),
            sources: BTreeMap::new(),
            planner,
        }
    }

    /// A file to name for this pool.
    pub(super) fn path(&self) -> &'a Path {
        self.sources.values().min().unwrap_or(&self.planner)
    }

    /// Holds a tally from the file at `path` against the pool's of that unit.
    fn check(&self, path: &Path, unit: Unit, tally: &[i64], columns: &[Column]) -> Result<()> {
        match self.ledger.difference(unit, tally, columns) {
            None => Ok(()),
            Some(difference) => Err(Error::Disagreement {
                paths: [self.sources[&unit], path].map(Path::to_owned),
                what: format!("the tally for {}", difference.what),
                values: difference.values,
            }),
        }
    }

    fn add(&mut self, path: &'a Path, unit: Unit, tally: &[i64]) -> Result<()> {
        if self.ledger.get(unit).is_none() {
            let entered = self.ledger.enter(unit, tally);
            entered.map_err(|_| Error::Incompatible {
                paths: [self.path(), path].map(Path::to_owned),
                cause: "together, their tallies exceed the length of a block".to_owned(),
            })?;
            self.sources.insert(unit, path);
        }
        Ok(())
    }

    /// Compares the final counts of two pools.
    fn compare(&self, other: &Self) -> Result<()> {
        for column in common(self.ledger.columns(), other.ledger.columns()) {
            let blocks = |pool: &Self| pool.ledger.final_sums(column).collect::<Vec<_>>();
            let paths = [self.path(), other.path()];
            agreed(paths, column, &blocks(self), &blocks(other))?;
        }
        Ok(())
    }
}

/// All the work of `pools`, which share a grid and come with the most columns first.
fn united<'a>(pools: &[Pool<'a>]) -> Result<Pool<'a>> {
    let mut owners = BTreeMap::new();
    for pool in pools.iter().rev() {
        owners.extend(pool.sources.keys().map(|&unit| (unit, pool)));
    }
    let is_owner = |pool: &&Pool| owners.values().any(|owner| std::ptr::eq(*owner, *pool));
    let mut needed = pools.iter().filter(is_owner);
    let head = needed.next().unwrap_or(&pools[0]);
    let narrow = |columns: Vec<_>, pool: &Pool| common(&columns, pool.ledger.columns());
    let columns = needed.fold(head.ledger.columns().to_vec(), narrow);
    let stage = &head.ledger.stage;
    let question = Question::with_columns(stage.question().poly(), columns.iter().copied());
    let stage = Stage::new(&question, stage.range(), stage.cut())?;
    let mut all = Pool::new(stage, head.planner);
    for (unit, pool) in owners {
        if pool.ledger.grid() != all.ledger.grid() {
            return Err(Error::Incompatible {
                paths: [&pools[0], &pools[1]].map(|pool| pool.path().to_owned()),
                cause: format!(
                    "they hold unfinished work on {} in columns that cannot be added up; finish \
                     one of them, or leave one out",
                    span(&pool.ledger.stage.range())
                ),
            });
        }
        let tally = pool.ledger.get(unit).unwrap_or_default();
        let tally = projected(tally, pool.ledger.columns(), &columns);
        all.add(pool.sources[&unit], unit, &tally)?;
    }
    Ok(all)
}

#[derive(Default)]
pub(super) struct Pools<'a> {
    /// For each grid, a pool for each list of columns.
    by_grid: BTreeMap<(u64, u64, Option<u64>, u64), Vec<Pool<'a>>>,
    /// The first file, and its polynomial.
    first: Option<(&'a Path, Quadratic)>,
}

impl<'a> Pools<'a> {
    pub(super) fn add(&mut self, path: &'a Path, run: &Run) -> Result<()> {
        let ours = (path, run.poly());
        Error::check_poly(*self.first.get_or_insert(ours), ours)?;
        for ledger in &run.ledgers {
            let pools = self.by_grid.entry(ledger.grid()).or_default();
            let place = pools.iter().position(|p| p.ledger.stage == ledger.stage);
            let place = place.unwrap_or_else(|| {
                pools.push(Pool::new(ledger.stage.clone(), path));
                pools.len() - 1
            });
            for (unit, tally) in ledger.tallies() {
                for pool in &*pools {
                    pool.check(path, unit, tally, ledger.columns())?;
                }
                pools[place].add(path, unit, tally)?;
            }
        }
        Ok(())
    }

    /// A pool for each grid, in the order of their last n, once those that overlap are known to
    /// agree.
    pub(super) fn checked(self) -> Result<Vec<Pool<'a>>> {
        let mut groups: Vec<Vec<Pool>> = self.by_grid.into_values().collect();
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
