//! A plan: a range as stages, a decade each, and the count that their tallies give.

use crate::grid::{FIRST_LIMIT, check_range, cuts, decade_end, len};
use crate::{
    Block, Control, Counts, Error, Question, Resources, Stage, Unit, frozen, tally_units, tuning,
};
use std::ops::{ControlFlow, RangeInclusive};
use stormer_integer::Progress;
use stormer_sieve::{COUNT_LIMIT, ROOT_LIMIT};

/// The most numbers in a range that passes [`COUNT_LIMIT`]. Factoring them takes some hours.
const SHORT_RANGE: u64 = 100_000_000;

/// The most blocks in a plan of up to ten columns. More columns leave room for fewer.
const MOST_BLOCKS: u64 = 10_000_000;

/// Counts the Størmer numbers in `range`.
///
/// # Errors
///
/// As for [`Plan::new`] and [`Plan::count`].
pub fn count(range: RangeInclusive<u64>, resources: &Resources) -> Result<u64, Error> {
    let plan = Plan::new(range, None, Some(resources))?;
    let blocks = plan.count(resources, &Control::default())?;
    Ok(blocks.iter().map(|block| block.count).sum())
}

/// How to count a range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    stages: Vec<Stage>,
    raised_cut: Option<u64>,
}

impl Plan {
    /// Plans `range`, in blocks of a thousandth of each decade's end.
    ///
    /// A given `cut` serves every stage, and is raised where it is too small. Otherwise each stage
    /// gets the cut that suits `resources`, or is factored if that is cheaper. With no resources
    /// the plan is the same on every machine and in every release. Past 10¹⁴, a stage of at most
    /// 10⁸ numbers is always factored: its tail alone would take longer.
    ///
    /// # Errors
    ///
    /// If the range is empty, holds 0, passes 10¹⁸, or passes [`COUNT_LIMIT`] with over 10⁸ numbers.
    pub fn new(
        range: RangeInclusive<u64>,
        cut: Option<u64>,
        resources: Option<&Resources>,
    ) -> Result<Self, Error> {
        Self::asking(&Question::stormer(), range, None, cut, resources)
    }

    /// Like [`new`](Self::new), but blocks end at each multiple of `step`, and at each power of
    /// ten from 10⁴.
    ///
    /// # Errors
    ///
    /// As for `new`, and if the step is 0 or makes over 10⁷ blocks.
    pub fn with_step(
        range: RangeInclusive<u64>,
        step: u64,
        cut: Option<u64>,
        resources: &Resources,
    ) -> Result<Self, Error> {
        Self::asking(
            &Question::stormer(),
            range,
            Some(step),
            cut,
            Some(resources),
        )
    }

    /// The plan for any question, with a step or without. The column of the primes changes no cut.
    ///
    /// # Errors
    ///
    /// As for [`with_step`](Self::with_step), and past the polynomial's limit.
    pub fn asking(
        question: &Question,
        range: RangeInclusive<u64>,
        step: Option<u64>,
        cut: Option<u64>,
        resources: Option<&Resources>,
    ) -> Result<Self, Error> {
        check_range(question.poly(), &range)?;
        let most = MOST_BLOCKS * 10 / question.columns().len().max(10) as u64;
        let too_many = |&step: &u64| step == 0 || (range.end() - range.start()) / step >= most;
        if let Some(step) = step.filter(too_many) {
            return Err(Error::Invalid(format!(
                "a step of {step} makes more than the limit of {most} blocks"
            )));
        }
        let (mut first, end) = range.into_inner();
        if end > COUNT_LIMIT && end - first >= SHORT_RANGE {
            return Err(Error::Invalid(format!(
                "{end} is past the limit of 10^15; beyond it, a range may hold 10^8 numbers at most"
            )));
        }
        let poly = question.poly();
        let root = |n| poly.value(n).unsigned_abs().isqrt();
        if root(end) > ROOT_LIMIT.into() && end - first >= SHORT_RANGE {
            return Err(Error::Invalid(format!(
                "at {end}, {poly} is past the limit of 4·10^30; beyond it, a range may hold 10^8 \
                 numbers at most"
            )));
        }
        let (mut stages, mut raised_cut) = (Vec::new(), None);
        while first <= end {
            let last = end.min(decade_end(first));
            let range = first..=last;
            let is_far = last > FIRST_LIMIT || root(last) > (2 * FIRST_LIMIT).into();
            let cut = match (cut.zip(cuts(question, &range)), resources) {
                _ if is_far && len(&range) <= SHORT_RANGE => None,
                (Some((asked, cuts)), _) => {
                    raised_cut = Some(*cuts.start()).filter(|&lowest| lowest > asked);
                    Some(asked.clamp(*cuts.start(), *cuts.end()))
                }
                (None, Some(resources)) => tuning::best_cut(question, &range, resources),
                (None, None) => frozen::best_cut(question, &range),
            };
            stages.push(match step {
                Some(step) => Stage::with_step(question, range, step, cut)?,
                None => Stage::asking(question, range, cut)?,
            });
            first = last + 1;
        }
        Ok(Self { stages, raised_cut })
    }

    /// The stages, in order.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// If the cut asked for was too small, the largest one that took its place.
    pub fn raised_cut(&self) -> Option<u64> {
        self.raised_cut
    }

    /// The same blocks with other cuts. Stages that are factored stay as they are.
    pub fn second_opinion(&self) -> Self {
        let recut = |stage: &Stage| {
            let (question, range) = (stage.question(), stage.range());
            let cut = stage.cut().zip(cuts(question, &range));
            let cut = cut.map(
                |(cut, cuts)| match cut < cuts.end() / 16 || cut == *cuts.start() {
                    true => cut + cut / 2,
                    false => (cut / 2).max(*cuts.start()),
                },
            );
            Stage::with_step(question, range, stage.step(), cut).expect("the cut is high enough")
        };
        Self {
            stages: self.stages.iter().map(recut).collect(),
            raised_cut: None,
        }
    }

    pub(crate) fn units(&self) -> Vec<(usize, Unit)> {
        let stages = self.stages.iter().enumerate();
        let units = stages.flat_map(|(index, stage)| stage.units().map(move |unit| (index, unit)));
        units.collect()
    }

    /// Counts every block, in order.
    ///
    /// # Errors
    ///
    /// As for [`execute`](crate::execute).
    pub fn count(&self, resources: &Resources, control: &Control) -> Result<Vec<Block>, Error> {
        Ok(blocks(
            &control.watch(|progress| self.counts(resources, progress))?,
        ))
    }

    /// The same in every column, stage by stage. Progress is in shares of the whole.
    #[doc(hidden)]
    pub fn counts(&self, resources: &Resources, progress: Progress) -> Result<Vec<Counts>, Error> {
        let mut counts: Vec<Counts> = self.stages.iter().map(Counts::new).collect();
        let mut mismatch = Ok(());
        let outcome = tally_units(
            &self.stages,
            &self.units(),
            resources,
            progress,
            |tallies| {
                let mut tallies = tallies.iter();
                mismatch = tallies.try_for_each(|t| counts[t.stage].add(t.unit, &t.values));
                match mismatch {
                    Ok(()) => ControlFlow::Continue(()),
                    Err(_) => ControlFlow::Break(()),
                }
            },
        );
        mismatch.and(outcome)?;
        each_block(&counts).try_for_each(|(counts, index)| counts.check(index))?;
        Ok(counts)
    }

    /// Counts every block twice, the second time by the [`second_opinion`](Self::second_opinion).
    ///
    /// # Errors
    ///
    /// As for [`count`](Self::count), and [`Error::Mismatch`] if the two differ in any block.
    pub fn count_twice(
        &self,
        resources: &Resources,
        control: &Control,
    ) -> Result<Vec<Block>, Error> {
        Ok(blocks(&control.watch(|progress| {
            self.counts_twice(resources, progress)
        })?))
    }

    /// The same in every column, as [`counts`](Self::counts).
    #[doc(hidden)]
    pub fn counts_twice(
        &self,
        resources: &Resources,
        progress: Progress,
    ) -> Result<Vec<Counts>, Error> {
        let counts = self.counts(resources, progress.scaled(0.5))?;
        let again = self
            .second_opinion()
            .counts(resources, progress.scaled(0.5))?;
        for ((one, index), (other, _)) in each_block(&counts).zip(each_block(&again)) {
            for (at, &column) in one.stage().question().columns().iter().enumerate() {
                if let (Some(a), Some(b)) = (one.sum(index, column), other.sum(index, column))
                    && a != b
                {
                    let block = one.stage().block(index);
                    let place = if at > 0 {
                        format!(" in the {column} column")
                    } else {
                        String::new()
                    };
                    return Err(Error::Mismatch(format!(
                        "the double check failed for n from {} to {}: one cut counts {}{place} and \
                         another {}",
                        block.start(),
                        block.end(),
                        a,
                        b
                    )));
                }
            }
        }
        Ok(counts)
    }
}

fn each_block(counts: &[Counts]) -> impl Iterator<Item = (&Counts, usize)> {
    counts
        .iter()
        .flat_map(|counts| (0..counts.stage().blocks()).map(move |index| (counts, index)))
}

fn blocks(counts: &[Counts]) -> Vec<Block> {
    let mut all = Vec::with_capacity(counts.iter().map(|counts| counts.stage().blocks()).sum());
    all.extend(each_block(counts).map(|(counts, index)| counts.block(index)));
    all
}
