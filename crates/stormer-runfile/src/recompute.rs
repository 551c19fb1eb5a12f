//! Checking a run by doing a random sample of its units again.
//!
//! Each round draws what should fit in half the time that is left, at the pace kept so far, and
//! passes over what is too long for that. Scattered units get windows of their own, not the run's,
//! so even the same kernel takes another path to the same tally.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use stormer_count::{Backend, Error::Stopped, Estimate, Job, Parts, Piece, Stage, Unit};
use stormer_integer::{Progress, lock};

use crate::error::{Error, Result};
use crate::run::{Run, joined};

/// Until the work has run for this share of the time, it is taken to need this many times the cost
/// model's estimate.
const NOVICE: f64 = 0.02;
const CAUTION: f64 = 3.0;

/// The first unit ignores the clock. In this share of the time it fits even on the scalar kernel.
const FIRST_TIME: f64 = 0.05;

/// A window for one block spends most of its time on the root stream, so blocks are drawn in groups:
/// of at most this many, and this share of the time.
const GROUP_BLOCKS: usize = 37;
const GROUP_TIME: f64 = 0.05;

/// What was recomputed and found right, as in the `Checked` and `Verified` of the crate `stormer`.
#[allow(missing_docs)]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Checked {
    pub units: usize,
    pub finished_units: usize,
    pub share: f64,
    pub whole: Vec<RangeInclusive<u64>>,
    pub windows: Vec<RangeInclusive<u64>>,
    pub tails: Vec<RangeInclusive<u64>>,
    pub slices: usize,
    pub stopped: bool,
}

/// Recomputes finished units in a random order that `seed` fixes, until no more fit in `time`, but
/// always one if there is one. `progress` gets shares of the time that it will take. A stop is no error.
pub fn check(
    run: &Run,
    backend: &dyn Backend,
    time: Duration,
    seed: u64,
    progress: Progress,
) -> Result<Checked> {
    let mut check = Check {
        run,
        stages: run.stages(),
        backend,
        start: Instant::now(),
        time,
        progress,
        shown: Mutex::new(0.0),
        total: 0.0,
        done: BTreeSet::new(),
    };
    let mut groups = check.groups()?;
    fastrand::Rng::with_seed(seed).shuffle(&mut groups);
    let all: Vec<_> = groups.iter().flat_map(|g| g.units.clone()).collect();
    check.total = run.cost(all.iter().copied());

    let (seconds, threads) = (time.as_secs_f64(), check.estimate(&all)?.threads as f64);
    let excess = |group: &&mut Group| group.seconds.max(FIRST_TIME * seconds);
    let by_excess = |a: &&mut Group, b: &&mut Group| excess(a).total_cmp(&excess(b));
    if let Some(group) = groups.iter_mut().min_by(by_excess) {
        check.round(&[group.units.remove(0)])?;
    }
    // The wall time of the rounds, and their work in the model's CPU seconds.
    let (mut busy, mut work) = (NOVICE * seconds, NOVICE * seconds * threads / CAUTION);
    while !groups.is_empty() && progress.advance(0.0).is_ok() && check.start.elapsed() < time {
        let left = time.saturating_sub(check.start.elapsed()).as_secs_f64();
        let allowed = left / 2.0 * (work / busy);
        let (units, cost) = check.draw(&mut groups, allowed)?;
        if units.is_empty() {
            break;
        }
        let begun = Instant::now();
        check.round(&units)?;
        (busy, work) = (busy + begun.elapsed().as_secs_f64(), work + cost);
    }
    Ok(check.findings(all.len()))
}

/// Finished units that are drawn together, and the model's CPU seconds for them alone.
struct Group {
    units: Vec<Piece>,
    seconds: f64,
}

struct Check<'a> {
    run: &'a Run,
    stages: Vec<Stage>,
    backend: &'a dyn Backend,
    start: Instant,
    time: Duration,
    progress: Progress<'a>,
    /// The share that it was told.
    shown: Mutex<f64>,
    /// The cost of all the finished units.
    total: f64,
    /// The units that were found right.
    done: BTreeSet<Piece>,
}

impl Check<'_> {
    fn estimate(&self, units: &[Piece]) -> Result<Estimate> {
        let todo = sorted(units);
        Ok(self.backend.estimate(Job::new(&self.stages, &todo))?)
    }

    fn seconds(&self, units: &[Piece]) -> Result<f64> {
        Ok(self.estimate(units)?.seconds())
    }

    /// The finished units: each slice alone, and a few neighbouring blocks together.
    fn groups(&self) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        for (stage, ledger) in self.run.ledgers.iter().enumerate() {
            let first = ledger.stage.pieces(stage).take(1);
            let affordable = GROUP_TIME * self.time.as_secs_f64() / self.run.cost(first);
            let size = (affordable as usize).clamp(1, GROUP_BLOCKS);
            let pieces = ledger.tallies().map(|tally| tally.piece);
            let units: Vec<_> = pieces.map(|piece| Piece { stage, ..piece }).collect();
            let (blocks, slices) =
                units.split_at(units.partition_point(|u| u.unit < Unit::Slice(0)));
            let mut group = |units: &[_], seconds| {
                let units = units.to_vec();
                groups.push(Group { units, seconds });
            };
            // An estimate is slow to make, and the last blocks cost the most.
            let seconds = self.seconds(&blocks[blocks.len().saturating_sub(size)..])?;
            blocks.chunks(size).for_each(|units| group(units, seconds));
            for slice in slices.chunks(1) {
                group(slice, ledger.cost(slice[0]));
            }
        }
        Ok(groups)
    }

    /// Takes from `groups` the first that fit in the `allowed` CPU seconds, with their cost.
    fn draw(&self, groups: &mut Vec<Group>, allowed: f64) -> Result<(Vec<Piece>, f64)> {
        // Together, neighbours share their windows, and all may fit where one by one would not.
        let mut units: Vec<_> = groups.iter().flat_map(|g| g.units.clone()).collect();
        if self.total * (1.0 - self.share()) <= CAUTION * allowed {
            let whole = self.seconds(&units)?;
            if whole <= allowed {
                groups.clear();
                return Ok((units, whole));
            }
        }
        units.clear();
        let mut cost = 0.0;
        groups.retain_mut(|group| {
            if cost + group.seconds <= allowed {
                cost += group.seconds;
                units.append(&mut group.units);
            }
            !group.units.is_empty()
        });
        let cost = self.seconds(&units)?;
        Ok((units, cost))
    }

    fn share(&self) -> f64 {
        self.run.cost(self.done.iter().copied()) / self.total
    }

    fn findings(&self, finished_units: usize) -> Checked {
        let mut found = Checked::default();
        for (index, stage) in self.stages.iter().enumerate() {
            let is_done = |unit| (stage.piece(index, unit)).is_some_and(|p| self.done.contains(&p));
            let slices = (0..stage.slices()).filter(|&i| is_done(Unit::Slice(i)));
            let blocks = (0..stage.blocks()).filter(|&i| is_done(Unit::Block(i)));
            let slices = slices.count();
            if slices > 0 && !stage.units().all(is_done) {
                found.tails.push(stage.range());
                found.slices += slices;
            }
            match slices == stage.slices() {
                true => found.whole.extend(blocks.map(|i| stage.block(i))),
                false => found.windows.extend(blocks.map(|i| stage.block(i))),
            }
        }
        for ranges in [&mut found.whole, &mut found.windows, &mut found.tails] {
            *ranges = joined(ranges.drain(..));
        }
        let units = self.done.len();
        found.stopped = self.progress.advance(0.0).is_err() && units < finished_units;
        (found.units, found.finished_units) = (units, finished_units);
        found.share = match units {
            0 => 0.0,
            _ if units == finished_units => 1.0,
            _ => self.share(),
        };
        found
    }

    /// Checks those of `units` that the engine finishes in time.
    fn round(&mut self, units: &[Piece]) -> Result<()> {
        let is_first = self.done.is_empty();
        let (before, weight) = (self.share(), self.run.cost(units.to_vec()) / self.total);
        let reached = Mutex::new(0.0);
        let listener = |more: f64| {
            let clock = self.start.elapsed().div_duration_f64(self.time);
            let mut further = 0.0;
            if more > 0.0 {
                let (mut reached, mut shown) = (lock(&reached), lock(&self.shown));
                *reached += more;
                // The first unit may outlast the time.
                let clock = clock.min(if is_first { *reached } else { 1.0 });
                further = (clock.max(before + *reached * weight) - *shown).max(0.0);
                *shown += further;
            }
            match is_first || clock < 1.0 {
                true => self.progress.flow(further),
                false => ControlFlow::Break(()),
            }
        };
        let (todo, mut parts) = (sorted(units), Parts::default());
        let (mut wrong, mut right) = (None, Vec::new());
        let mut compare = |tallies, _| {
            for tally in tallies {
                let piece = parts.add(tally)?;
                if todo.binary_search(&piece).is_ok()
                    && let Some(tally) = parts.remove(piece)
                {
                    let ledger = &self.run.ledgers[piece.stage];
                    match ledger.difference(&tally, ledger.columns()) {
                        None => right.push(piece),
                        found => wrong = found,
                    }
                }
            }
            wrong.as_ref().map_or(Ok(()), |_| Err(Stopped))
        };
        let (job, progress) = (Job::new(&self.stages, &todo), Progress::new(&listener));
        let outcome = self.backend.tally(job, progress, &mut compare);
        self.done.extend(right);
        match (wrong, outcome) {
            (Some(wrong), _) => Err(Error::WrongTally(format!(
                "{}: recorded as {}, recomputed as {}",
                wrong.what, wrong.values[0], wrong.values[1]
            ))),
            (None, Ok(()) | Err(Stopped)) => Ok(()),
            (None, Err(error)) => Err(error.into()),
        }
    }
}

fn sorted(pieces: &[Piece]) -> Vec<Piece> {
    BTreeSet::from_iter(pieces).into_iter().copied().collect()
}
