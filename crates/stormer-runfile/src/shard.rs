//! Shares of a run for separate machines.
//!
//! Number the slices of all stages in order, and the blocks likewise. A shard takes a stretch of
//! each, so that its windows can span blocks, and an error of the cost model between window and
//! tail falls on all shards alike. The slices are dealt first; the blocks, which are finer, then
//! even out the totals. Neighbours compute their common edge in the same way, so shards are
//! disjoint and cover the run. Nothing here depends on the machine, and **no result may change**.
//!
//! Where whole units give shards of about the same weight, they are dealt whole, as in the first
//! releases. Otherwise the edges fall inside units.

use std::cmp::Ordering;
use std::ops::Range;

use stormer_count::{Piece, Unit};

use crate::error::{Error, Result};
use crate::ledger::{Ledger, units};

/// Share `index`, from 1, of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, derive_more::Display)]
#[display("{index}/{count}")]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The most shards that a run can have.
    pub const MAX_COUNT: u32 = 1_000_000;

    /// Checks that 1 ≤ `index` ≤ `count` ≤ [`Shard::MAX_COUNT`].
    pub fn new(index: u32, count: u32) -> Result<Self> {
        let limit = Self::MAX_COUNT;
        let exists = (1..=count).contains(&index) && count <= limit;
        let refusal = || Error::request(format!("a shard is I/N with 1 <= I <= N <= {limit}"));
        exists.then_some(Self { index, count }).ok_or_else(refusal)
    }

    /// Which share it is, from 1.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many shares there are.
    pub fn count(self) -> u32 {
        self.count
    }
}

/// A place among the blocks or the slices: the number of a unit, and how many of its n or primes come before.
pub(crate) type Edge = (usize, u64);

/// A shard with its work. Files record that, so a later cost model cannot move it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Share {
    pub(crate) shard: Shard,
    /// Of the blocks, and of the slices.
    pub(crate) stretches: [Range<Edge>; 2],
}

/// Whole units are dealt if no shard then weighs more than this many times the mean.
const UNEVEN: f64 = 1.3;

/// The weight of a prime falls within a slice, so one is weighed in so many steps.
const STEPS: u64 = 16;

impl Share {
    pub(crate) fn deal(ledgers: &[Ledger], shard: Shard) -> Self {
        let steps = steps(ledgers);
        let stretches = whole_units(ledgers, &steps, shard);
        let stretches = stretches.unwrap_or_else(|| steps.map(|steps| part(&steps, shard)));
        Self { shard, stretches }
    }

    /// The shard's part of `all` the units of its run.
    pub(crate) fn select(&self, all: impl Iterator<Item = Piece>) -> Vec<Piece> {
        let ours = |(index, piece): (usize, Piece)| {
            let Range { start, end } = self.stretches[kind(piece)];
            let at = |(unit, offset): Edge| match unit.cmp(&index) {
                Ordering::Less => 0,
                Ordering::Equal => piece.first.saturating_add(offset),
                Ordering::Greater => u64::MAX,
            };
            piece.within(&(at(start)..=at(end).checked_sub(1)?))
        };
        numbered(all).filter_map(ours).collect()
    }
}

/// 0 for a block, and 1 for a slice.
fn kind(piece: Piece) -> usize {
    usize::from(piece.unit >= Unit::Slice(0))
}

/// Each unit with its number among those of its kind.
fn numbered(all: impl Iterator<Item = Piece>) -> impl Iterator<Item = (usize, Piece)> {
    let mut seen = [0; 2];
    all.map(move |piece| {
        seen[kind(piece)] += 1;
        (seen[kind(piece)] - 1, piece)
    })
}

/// The division in whole units, if it is even enough.
fn whole_units(
    ledgers: &[Ledger],
    steps: &[Vec<Step>; 2],
    shard: Shard,
) -> Option<[Range<Edge>; 2]> {
    let mut sums = [vec![0.0], vec![0.0]];
    for piece in units(ledgers) {
        let sums = &mut sums[kind(piece)];
        sums.push(sums[sums.len() - 1] + ledgers[piece.stage].cost(piece));
    }
    let [blocks, slices] = &sums;
    let last = (blocks.len() - 1, slices.len() - 1);
    let (tail, all) = (slices[last.1], blocks[last.0] + slices[last.1]);
    let up_to = |(block, slice): (usize, usize)| {
        let before = |steps: &[Step], unit| {
            weight_of(&steps[..steps.partition_point(|step| step.start.0 < unit)])
        };
        before(&steps[0], block) + before(&steps[1], slice)
    };
    // The edge after each shard in turn: a large slice may leave no room for blocks.
    let (mut start, mut ours) = ((0, 0), None);
    for index in 1..=shard.count {
        let part = f64::from(index) / f64::from(shard.count);
        let slice = nearest(slices, part * tail);
        let block = nearest(blocks, part * all - slices[slice]).max(start.0);
        let end = if index == shard.count {
            last
        } else {
            (block, slice)
        };
        if up_to(end) - up_to(start) > UNEVEN * up_to(last) / f64::from(shard.count) {
            return None;
        } else if index == shard.index {
            ours = Some([(start.0, 0)..(end.0, 0), (start.1, 0)..(end.1, 0)]);
        }
        start = end;
    }
    ours
}

/// A block, or a short piece of a slice.
struct Step {
    start: Edge,
    length: u64,
    /// The weight of all the steps up to its end.
    sum: f64,
}

fn weight_of(steps: &[Step]) -> f64 {
    steps.last().map_or(0.0, |step| step.sum)
}

/// Those of the blocks, and those of the slices.
fn steps(ledgers: &[Ledger]) -> [Vec<Step>; 2] {
    let mut all: [Vec<Step>; 2] = Default::default();
    for (index, unit) in numbered(units(ledgers)) {
        let (steps, count) = (&mut all[kind(unit)], [1, STEPS][kind(unit)]);
        let ledger = &ledgers[unit.stage];
        let edge = |i| unit.first + unit.length() * i / count;
        for piece in (0..count).filter_map(|i| unit.within(&(edge(i)..=edge(i + 1) - 1))) {
            let weight = match unit.unit {
                Unit::Block(_) => ledger.cost(piece),
                Unit::Slice(_) => ledger.stage.finer_cost(piece),
            };
            let (start, length) = ((index, piece.first - unit.first), piece.length());
            steps.push(Step {
                start,
                length,
                sum: weight_of(steps) + weight,
            });
        }
    }
    all
}

/// The shard's even part of these steps.
fn part(steps: &[Step], shard: Shard) -> Range<Edge> {
    let edge = |index: u32| {
        let goal = weight_of(steps) * f64::from(index) / f64::from(shard.count);
        let at = steps.partition_point(|step| step.sum <= goal);
        let Some(step) = steps.get(at).filter(|_| index < shard.count) else {
            return (steps.last().map_or(0, |last| last.start.0 + 1), 0);
        };
        let before = weight_of(&steps[..at]);
        let more = step.length as f64 * (goal - before) / (step.sum - before);
        (step.start.0, step.start.1 + more as u64)
    };
    edge(shard.index - 1)..edge(shard.index)
}

/// The position in `sums`, which ascend, of the value nearest to `goal`.
fn nearest(sums: &[f64], goal: f64) -> usize {
    let above = sums.partition_point(|&sum| sum < goal).min(sums.len() - 1);
    let below = above.saturating_sub(1);
    if goal - sums[below] < sums[above] - goal {
        below
    } else {
        above
    }
}
