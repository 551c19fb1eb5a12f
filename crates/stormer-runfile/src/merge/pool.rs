//! The tallies of all the inputs, gathered by stage, and the checks that they agree.
//!
//! Within a stage, a unit that was done twice must have the same tally. Between stages that
//! overlap, as under two cuts, the final counts must be the same.

use std::collections::BTreeMap;
use std::path::Path;

use stormer_count::Unit;

use crate::compare::agreed;
use crate::error::{Error, Result};
use crate::ledger::Ledger;
use crate::run::Run;

/// The work on one stage.
pub(super) struct Pool<'a> {
    pub(super) ledger: Ledger,
    /// The file that first gave each unit.
    sources: Vec<(Unit, &'a Path)>,
    /// The first file that planned the stage.
    planner: &'a Path,
}

impl<'a> Pool<'a> {
    /// A file to name for this pool.
    pub(super) fn path(&self) -> &'a Path {
        self.sources.first().map_or(self.planner, |source| source.1)
    }

    fn add(&mut self, path: &'a Path, unit: Unit, tally: &[u64]) -> Result<()> {
        if let Some(difference) = self.ledger.difference(unit, tally) {
            let source = self.sources.iter().find(|source| source.0 == unit);
            return Err(Error::Disagreement {
                paths: [source.map_or(self.planner, |source| source.1), path].map(Path::to_owned),
                what: format!("the tally for {}", difference.what),
                values: difference.values,
            });
        }
        if self.ledger.get(unit).is_none() {
            let entered = self.ledger.enter(unit, tally);
            entered.map_err(|_| Error::Incompatible {
                paths: [self.path(), path].map(Path::to_owned),
                cause: "together, their tallies exceed the length of a block".to_owned(),
            })?;
            self.sources.push((unit, path));
        }
        Ok(())
    }
}

/// Pools by last n, first n and cut.
#[derive(Default)]
pub(super) struct Pools<'a>(BTreeMap<(u64, u64, Option<u64>), Pool<'a>>);

impl<'a> Pools<'a> {
    pub(super) fn add(&mut self, path: &'a Path, run: &Run) -> Result<()> {
        for ledger in &run.ledgers {
            let key = (ledger.last(), ledger.first(), ledger.stage.cut());
            let pool = self.0.entry(key).or_insert_with(|| Pool {
                ledger: Ledger::new(ledger.stage.clone()),
                sources: Vec::new(),
                planner: path,
            });
            for (unit, tally) in ledger.tallies() {
                pool.add(path, unit, tally)?;
            }
        }
        Ok(())
    }

    /// The pools in the order of their last n, once those that overlap are known to agree.
    pub(super) fn checked(self) -> Result<Vec<Pool<'a>>> {
        let pools: Vec<Pool> = self.0.into_values().collect();
        let blocks = |pool: &Pool| pool.ledger.final_blocks().collect::<Vec<_>>();
        for (i, pool) in pools.iter().enumerate() {
            let overlaps = |other: &&Pool| other.ledger.last() >= pool.ledger.first();
            for other in pools[..i].iter().rev().take_while(overlaps) {
                agreed([other.path(), pool.path()], &blocks(other), &blocks(pool))?;
            }
        }
        Ok(pools)
    }
}
