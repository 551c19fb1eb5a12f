//! Joining shards and partial runs into one run file.
//!
//! Tallies of the same stage are pooled, and one set of pools that covers the range is chosen.
//! Whatever was done twice must agree, and no work is dropped unless finished stages make it
//! needless, or it is a part of a unit that overlaps a longer one. No statistics are dropped. The result does not depend on the order of the inputs.

mod pool;
mod select;
mod tiling;

use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use stormer_count::{Column, Tally};
use stormer_integer::Progress;

use crate::error::{Error, Fault, Result};
use crate::ledger::{Ledger, common};
use crate::run::Run;
use crate::shard::Shard;
use crate::snapshot::Snapshot;
use crate::{disk, format};
use pool::Pools;

/// What a merge made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merged {
    /// The joined run, which is no shard. [`Run::missing`] tells its gaps.
    pub run: Run,
    /// The inputs in which damage was passed over, each with the bytes lost.
    pub damaged: Vec<(PathBuf, u64)>,
    /// The shards that were absent or unfinished, if the inputs are shards of one run.
    pub lacking: Vec<Shard>,
    /// The columns that some input has. [`Run::lacking`] tells where the result does not.
    pub columns: Vec<Column>,
}

/// Joins `inputs`, which are only read, into the file `out`, which appears atomically.
///
/// An existing `out` is replaced only if it is empty, or a run of the same range whose work is all
/// in the result, such as an earlier merge of fewer shards.
///
/// Progress is the share of the inputs that is read. A merge that is stopped has written nothing.
pub fn merge(
    out: impl AsRef<Path>,
    inputs: &[impl AsRef<Path>],
    progress: Progress,
) -> Result<Merged> {
    let out = out.as_ref();
    let paths: Vec<&Path> = inputs.iter().map(AsRef::as_ref).sorted().dedup().collect();
    if paths.is_empty() {
        return Err(Error::request("there is nothing to merge"));
    }
    let claimed = disk::claim(out)?;
    if let Some(file) = &claimed
        && paths.iter().any(|input| disk::is_at(file, input))
    {
        return Err(Error::request(
            "the output is one of the inputs, and inputs never change; choose another name",
        ));
    }

    let (mut pools, mut columns) = (Pools::default(), BTreeSet::new());
    let (mut damaged, mut sittings, mut shards) = (Vec::new(), Vec::new(), Vec::new());
    for &path in &paths {
        let snapshot = Snapshot::read(path)?;
        if snapshot.damaged_bytes > 0 {
            damaged.push((path.to_owned(), snapshot.damaged_bytes));
        }
        let run = snapshot.run;
        pools.add(path, &run)?;
        columns.extend(run.columns());
        shards.push(run.shard().map(|shard| (shard, run.todo().is_empty())));
        sittings.extend(run.sittings);
        let going = progress.advance(1.0 / paths.len() as f64);
        going.map_err(stormer_count::Error::from)?;
    }
    let mut run = Run::of(tiling::choose(pools.checked()?)?);
    run.note(sittings);
    if let Some(file) = &claimed {
        check_replaceable(file, out, &run)?;
    }
    let file = disk::publish(out, &format::encode(&run), 0, claimed)?;
    let _ = file.unlock();
    Ok(Merged {
        lacking: lacking(&shards)
            .filter(|_| !run.todo().is_empty())
            .unwrap_or_default(),
        run,
        damaged,
        columns: columns.into_iter().collect(),
    })
}

fn check_replaceable(file: &File, out: &Path, merged: &Run) -> Result<()> {
    let keep = |reason| Err(Fault::Occupied(reason).of(out));
    let old = disk::read(file, out);
    let old = match old.and_then(|bytes| format::decode(&bytes).map_err(|fault| fault.of(out))) {
        Ok(contents) => contents.run,
        Err(Error::File {
            fault: Fault::Empty,
            ..
        }) => return Ok(()),
        Err(Error::File { .. }) => return keep("is not a run file that this program can read"),
        Err(error) => return Err(error),
    };
    let successor = |ledger: &Ledger| {
        let new = merged.stage_at(ledger.first()).map(|i| &merged.ledgers[i]);
        new.filter(|new| new.grid() == ledger.grid())
    };
    let is_kept = |ledger: &Ledger| {
        let has = |new: &Ledger, tally: &Tally| {
            new.open(tally.piece).is_empty() && new.difference(tally, ledger.columns()).is_none()
        };
        let mut tallies = ledger.tallies();
        tallies.all(|tally| successor(ledger).is_some_and(|new| has(new, tally)))
    };
    let loses_columns = |ledger: &Ledger| {
        let narrower = |new: &Ledger| common(ledger.columns(), new.columns()) != ledger.columns();
        ledger.is_begun() && successor(ledger).is_some_and(narrower)
    };
    if old.share.is_some() {
        keep("is a shard")
    } else if old.poly() != merged.poly() {
        keep("is a run of another polynomial")
    } else if old.range() != merged.range() {
        keep("is a run of another range")
    } else if !old.ledgers.iter().all(is_kept) {
        keep("holds work that is not in the inputs")
    } else if old.ledgers.iter().any(loses_columns) {
        keep("has a column that the merge would lack")
    } else {
        Ok(())
    }
}

/// The shards that no input has finished, if every input is a shard of the same number.
fn lacking(inputs: &[Option<(Shard, bool)>]) -> Option<Vec<Shard>> {
    let count = inputs[0]?.0.count();
    let mut finished = vec![false; count as usize];
    for input in inputs {
        let (shard, is_finished) = input.filter(|(shard, _)| shard.count() == count)?;
        finished[shard.index() as usize - 1] |= is_finished;
    }
    let open = (1..=count).filter(|&index| !finished[index as usize - 1]);
    open.map(|index| Shard::new(index, count).ok()).collect()
}
