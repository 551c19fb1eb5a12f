//! A plan: a range as stages, a decade each, and the count that their tallies give.

pub(crate) mod backend;
pub(crate) mod column;
pub(crate) mod counts;
pub(crate) mod frozen;
pub(crate) mod grid;
pub(crate) mod meter;
pub(crate) mod question;
pub(crate) mod stage;
pub(crate) mod tally;

use crate::{Backend, Counts, Error, Job, Piece, Question, Stage, Tally};
use grid::{FIRST_LIMIT, check_range, decade_end, len, standard_step};
use std::ops::RangeInclusive;
use stormer_integer::Progress;
use stormer_sieve::{COUNT_LIMIT, ROOT_LIMIT};

/// The most numbers in a range that passes [`COUNT_LIMIT`]. Factoring them takes some hours.
const SHORT_RANGE: u64 = 100_000_000;

/// The most blocks in a plan of up to ten columns. More columns leave room for fewer.
const MOST_BLOCKS: u64 = 10_000_000;

/// How to count a range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    stages: Vec<Stage>,
    raised_cut: Option<u64>,
}

impl Plan {
    /// Plans `range`, in the standard blocks, or in those that end at each multiple of `step` and at
    /// each power of ten from 10⁴.
    ///
    /// A given `cut` serves every stage, and is raised where it is too small. Otherwise each stage
    /// gets the cut that suits `backend`, or is factored if that is cheaper. With no back end
    /// the plan is the same on every machine and in every release. Past 10¹⁴, a stage of at most
    /// 10⁸ numbers is always factored: its tail alone would take longer.
    ///
    /// # Errors
    ///
    /// If the range is empty, holds 0, passes the polynomial's limit, or passes [`COUNT_LIMIT`] with
    /// over 10⁸ numbers; or if the step is 0 or makes over 10⁷ blocks.
    pub fn new(
        question: &Question,
        range: RangeInclusive<u64>,
        step: Option<u64>,
        cut: Option<u64>,
        backend: Option<&dyn Backend>,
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
            let cut = match (cut.zip(Stage::cuts(question, &range)), backend) {
                _ if is_far && len(&range) <= SHORT_RANGE => None,
                (Some((asked, cuts)), _) => {
                    raised_cut = Some(*cuts.start()).filter(|&lowest| lowest > asked);
                    Some(asked.clamp(*cuts.start(), *cuts.end()))
                }
                (None, Some(backend)) => backend.best_cut(question, &range),
                (None, None) => frozen::best_cut(question, &range),
            };
            let step = step.unwrap_or(standard_step(question, first));
            stages.push(Stage::with_step(question, range, step, cut)?);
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

    /// The same blocks with other cuts. A stage that is factored is audited instead: each value is
    /// split in full, and its factors are multiplied back and tested one by one.
    pub fn second_opinion(&self) -> Self {
        let recut = |stage: &Stage| {
            let (question, range) = (stage.question(), stage.range());
            let cut = stage.cut().zip(Stage::cuts(question, &range));
            let cut = cut.map(
                |(cut, cuts)| match cut < cuts.end() / 16 || cut == *cuts.start() {
                    true => cut + cut / 2,
                    false => (cut / 2).max(*cuts.start()),
                },
            );
            let mut stage = Stage::with_step(question, range, stage.step(), cut)
                .expect("the cut is high enough");
            stage.is_audited = true;
            stage
        };
        Self {
            stages: self.stages.iter().map(recut).collect(),
            raised_cut: None,
        }
    }

    /// Every unit, whole.
    pub fn pieces(&self) -> Vec<Piece> {
        let stages = self.stages.iter().enumerate();
        stages
            .flat_map(|(index, stage)| stage.pieces(index))
            .collect()
    }

    /// Counts every block, stage by stage. Progress is in shares of the whole.
    pub fn counts(&self, backend: &dyn Backend, progress: Progress) -> Result<Vec<Counts>, Error> {
        let mut counts: Vec<Counts> = self.stages.iter().map(Counts::new).collect();
        let mut add = |tallies: Vec<Tally>, _| {
            (tallies.iter()).try_for_each(|t| counts[t.piece.stage].add(t.piece.unit, &t.values))
        };
        backend.tally(Job::new(&self.stages, &self.pieces()), progress, &mut add)?;
        each_block(&counts).try_for_each(|(counts, index)| counts.check(index))?;
        Ok(counts)
    }

    /// Counts every block twice, the second time by the [`second_opinion`](Self::second_opinion),
    /// and fails if the two differ.
    pub fn counts_twice(
        &self,
        backend: &dyn Backend,
        progress: Progress,
    ) -> Result<Vec<Counts>, Error> {
        let counts = self.counts(backend, progress.scaled(0.5))?;
        let second = self.second_opinion();
        let again = second.counts(backend, progress.scaled(0.5))?;
        for ((one, index), (other, _)) in each_block(&counts).zip(each_block(&again)) {
            for (at, &column) in one.stage().question().columns().iter().enumerate() {
                if let (Some(a), Some(b)) = (one.sum(index, column), other.sum(index, column))
                    && a != b
                {
                    let (first, last) = one.stage().block(index).into_inner();
                    let place = (at > 0).then(|| format!(" in the {column} column"));
                    let place = place.unwrap_or_default();
                    return Err(Error::Failed(format!(
                        "the double check failed for n from {first} to {last}: one way counts \
                         {a}{place} and another {b}"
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
