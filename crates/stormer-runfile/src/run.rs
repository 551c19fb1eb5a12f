//! A run in memory: its stages, the tallies so far, and the sittings that made them.
//!
//! There is at least one stage, and each begins where the one before it ends. All have the same
//! polynomial, and each has its own columns. Counts leave a run only as final blocks, so a partial
//! tally cannot pass for a count.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::time::Duration;

use itertools::Itertools;
use stormer_count::{Backend, Block, Column, Piece, Plan, Quadratic, Question, Spacing, Stage};

use crate::error::{Error, Result};
use crate::ledger::{Ledger, Sum, gaps, units};
use crate::limits::MAX_STAGES;
use crate::shard::{Shard, Share};
use crate::sitting::Sitting;

/// A plan, or one shard of it, with the work done so far.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub(crate) ledgers: Vec<Ledger>,
    pub(crate) share: Option<Share>,
    /// Oldest first, each id once.
    pub(crate) sittings: Vec<Sitting>,
}

impl Run {
    /// The whole of `plan`, with nothing done. Files keep only the standard blocks, so a plan with
    /// a step is refused.
    pub fn new(plan: &Plan) -> Result<Self> {
        for stage in plan.stages() {
            if Stage::new(stage.question(), stage.range(), stage.cut())? != *stage {
                return Err(Error::request("a run must have the standard blocks"));
            }
        }
        Ok(Self::of(ledgers(plan).collect()))
    }

    /// One shard of `plan`, with nothing done. Make the plan without a back end, so that every
    /// machine makes the same one.
    pub fn sharded(plan: &Plan, shard: Shard) -> Result<Self> {
        let mut run = Self::new(plan)?;
        run.share = Some(Share::deal(&run.ledgers, shard));
        Ok(run)
    }

    /// This run, taken on to `last`, with all its work. A `cut` applies to the new stages and to
    /// those that have not begun. They have the columns of `question`.
    pub fn extended(
        &self,
        question: &Question,
        last: u64,
        cut: Option<u64>,
        backend: &dyn Backend,
    ) -> Result<Self> {
        let end = *self.range().end();
        if self.share.is_some() {
            return Err(Error::request("a shard cannot be extended; merge first"));
        } else if last < end {
            return Err(Error::request("a run can be extended, but not shortened"));
        } else if question.poly() != self.poly() {
            return Err(Error::request("a run cannot change its polynomial"));
        }
        let mut run = self.clone();
        run.ledgers.clear();
        for ledger in &self.ledgers {
            if cut.is_none() || ledger.is_begun() {
                run.ledgers.push(ledger.clone());
            } else {
                let plan = Plan::new(question, ledger.stage.range(), None, cut, Some(backend))?;
                run.ledgers.extend(ledgers(&plan));
            }
        }
        if last > end {
            let plan = Plan::new(question, end + 1..=last, None, cut, Some(backend))?;
            run.ledgers.extend(ledgers(&plan));
        }
        if run.ledgers.len() > MAX_STAGES {
            return Err(Error::too_many_stages());
        }
        Ok(run)
    }

    pub(crate) fn of(ledgers: Vec<Ledger>) -> Self {
        Self {
            ledgers,
            share: None,
            sittings: Vec::new(),
        }
    }

    /// The n of the whole run, also for a shard.
    pub fn range(&self) -> RangeInclusive<u64> {
        self.ledgers[0].first()..=self.ledgers[self.ledgers.len() - 1].last()
    }

    /// The polynomial whose values are counted.
    pub fn poly(&self) -> Quadratic {
        self.ledgers[0].stage.question().poly()
    }

    /// The columns that any stage has.
    pub fn columns(&self) -> Vec<Column> {
        let all = self.ledgers.iter().flat_map(Ledger::columns).copied();
        all.sorted().dedup().collect()
    }

    /// The stretches of n whose stages lack `column`, in order.
    pub fn lacking(&self, column: Column) -> Vec<RangeInclusive<u64>> {
        let lacks = |ledger: &&Ledger| ledger.stage.question().position(column).is_none();
        joined(self.ledgers.iter().filter(lacks).map(|l| l.stage.range()))
    }

    /// Which shard this is, if it is one.
    pub fn shard(&self) -> Option<Shard> {
        self.share.as_ref().map(|share| share.shard)
    }

    /// The stages, in order.
    pub fn stages(&self) -> Vec<Stage> {
        self.ledgers.iter().map(|l| l.stage.clone()).collect()
    }

    /// The pieces still to do. A shard has only its own.
    pub fn todo(&self) -> Vec<Piece> {
        let open = |piece: Piece| self.ledgers[piece.stage].open(piece);
        self.pieces().into_iter().flat_map(open).collect()
    }

    /// The counts of primitive n, from the start of the range up to the first block that is not
    /// final.
    pub fn final_blocks(&self) -> Vec<Block> {
        let mut next = *self.range().start();
        let follows = |block: &Block| std::mem::replace(&mut next, block.last + 1) == block.first;
        let blocks = self.final_counts(Column::Primitive);
        blocks.take_while(follows).collect()
    }

    /// The n of every final block that has `column`, with their figure in it, in order. There may
    /// be gaps.
    pub fn final_sums(&self, column: Column) -> impl Iterator<Item = (RangeInclusive<u64>, i64)> {
        let ledgers = self.ledgers.iter();
        ledgers.flat_map(move |ledger| ledger.final_sums(column))
    }

    /// The same for a column that is never negative.
    pub fn final_counts(&self, column: Column) -> impl Iterator<Item = Block> {
        let block = |(range, sum): Sum| Some(Block::new(range, sum.try_into().ok()?));
        self.final_sums(column).filter_map(block)
    }

    /// The gaps of the final blocks that start in `range`, joined. None of its blocks may be missing.
    pub fn gaps(&self, range: &RangeInclusive<u64>) -> Spacing {
        gaps(&self.ledgers, range)
    }

    /// Whether it is a run of gaps.
    pub fn has_gaps(&self) -> bool {
        self.lacking(Column::Gaps).is_empty()
    }

    /// The stretches of n whose counts are not final, in order.
    pub fn missing(&self) -> Vec<RangeInclusive<u64>> {
        let (mut next, last) = self.range().into_inner();
        let mut gaps = Vec::new();
        for ledger in &self.ledgers {
            for block in ledger.final_blocks().map(|i| ledger.stage.block(i)) {
                gaps.push(next..=block.start() - 1);
                next = block.end() + 1;
            }
        }
        gaps.push(next..=last);
        gaps.retain(|gap| !gap.is_empty());
        gaps
    }

    /// The wall time of all the processes that have worked on the run, without their pauses.
    pub fn time_spent(&self) -> Duration {
        let times = self.sittings.iter().map(|sitting| sitting.elapsed);
        times.fold(Duration::ZERO, Duration::saturating_add)
    }

    /// The versions of the program that have worked on the run.
    pub fn versions(&self) -> Vec<&str> {
        self.distinct(|sitting| &sitting.version)
    }

    /// The names of the kernels and devices that have worked on the run.
    pub fn kernels(&self) -> Vec<&str> {
        self.distinct(|sitting| &sitting.engine)
    }

    /// What this run or shard has to do, done or not.
    pub(crate) fn pieces(&self) -> Vec<Piece> {
        match &self.share {
            Some(share) => share.select(units(&self.ledgers)),
            None => units(&self.ledgers).collect(),
        }
    }

    /// The weight of some pieces, which does not depend on the machine.
    pub(crate) fn cost(&self, units: impl IntoIterator<Item = Piece>) -> f64 {
        let cost = |piece: Piece| self.ledgers[piece.stage].cost(piece);
        units.into_iter().map(cost).sum()
    }

    /// The position of the stage that begins at `first`.
    pub(crate) fn stage_at(&self, first: u64) -> Option<usize> {
        let found = self.ledgers.binary_search_by_key(&first, Ledger::first);
        found.ok()
    }

    /// Takes in reports of sittings, and keeps the latest of each.
    pub(crate) fn note(&mut self, reports: impl IntoIterator<Item = Sitting>) {
        let ids = self.sittings.iter().map(|sitting| sitting.id);
        let mut places: HashMap<u64, usize> = ids.zip(0..).collect();
        for report in reports {
            let place = *places.entry(report.id).or_insert(self.sittings.len());
            match self.sittings.get_mut(place) {
                None => self.sittings.push(report),
                Some(known) if known.elapsed <= report.elapsed => *known = report,
                Some(_) => {}
            }
        }
    }

    fn distinct(&self, field: impl Fn(&Sitting) -> &str) -> Vec<&str> {
        self.sittings.iter().map(field).sorted().dedup().collect()
    }
}

pub(crate) fn ledgers(plan: &Plan) -> impl Iterator<Item = Ledger> {
    plan.stages().iter().cloned().map(Ledger::new)
}

/// Ascending ranges, with those that touch made one.
pub(crate) fn joined(
    ranges: impl Iterator<Item = RangeInclusive<u64>>,
) -> Vec<RangeInclusive<u64>> {
    let join = |a: RangeInclusive<u64>, b: RangeInclusive<u64>| match a.end() + 1 == *b.start() {
        true => Ok(*a.start()..=*b.end()),
        false => Err((a, b)),
    };
    ranges.coalesce(join).collect()
}
