//! A stage and its grid.
//!
//! A stage is a range within one decade, with one cut. Its *blocks* divide the range at round
//! numbers, and its *slices* divide the primes of the tail.

use super::frozen;
use super::grid::{Sieving, check_range, decade_end, slice_edges, standard_step};
use crate::{Error, Piece, Question, Unit};
use std::ops::RangeInclusive;

/// A range within one decade (10^k, 10^(k+1)], or within 1 to 10⁴, what is asked of it, and how it is
/// counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    question: Question,
    first: u64,
    last: u64,
    step: u64,
    cut: Option<u64>,
    /// As in [`Sieving`], if there is a cut.
    pub(crate) by_profiles: bool,
    /// Whether, if it is factored, each factorization is multiplied back and its primes are tested.
    pub(crate) is_audited: bool,
    /// Slice i holds the primes in (edges[i], edges[i + 1]].
    edges: Vec<u64>,
}

impl Stage {
    /// The stage over `range` with the given cut. With no cut, it is counted by
    /// factoring, or for gaps by a list. A range past one decade, or a cut that cannot serve it, is refused.
    pub fn new(
        question: &Question,
        range: RangeInclusive<u64>,
        cut: Option<u64>,
    ) -> Result<Self, Error> {
        check_range(question.poly(), &range)?;
        let step = standard_step(question, *range.start());
        Self::with_step(question, range, step, cut)
    }

    pub(crate) fn with_step(
        question: &Question,
        range: RangeInclusive<u64>,
        step: u64,
        cut: Option<u64>,
    ) -> Result<Self, Error> {
        let (first, last) = range.into_inner();
        let refuse = |why| Err(Error::Invalid(format!("the stage {first} to {last} {why}")));
        if last > decade_end(first) {
            return refuse("does not lie within one decade".into());
        }
        question.check()?;
        let (mut edges, mut by_profiles) = (Vec::new(), false);
        if let Some(cut) = cut {
            let Some(sieving) = Sieving::of(question, &(first..=last)) else {
                return refuse("can only be counted by factoring".into());
            };
            if cut < sieving.least || cut.min(sieving.top) > sieving.highest() {
                return refuse(format!("cannot be counted exactly with the cut {cut}"));
            }
            edges = slice_edges(question, last, cut, sieving.top);
            by_profiles = sieving.by_profiles;
        }
        Ok(Self {
            question: question.clone(),
            first,
            last,
            step,
            cut,
            by_profiles,
            is_audited: false,
            edges,
        })
    }

    /// The cuts that a plan may give a range within one decade, or `None` if it can only be factored.
    pub fn cuts(question: &Question, range: &RangeInclusive<u64>) -> Option<RangeInclusive<u64>> {
        Some(Sieving::of(question, range)?.cuts())
    }

    /// Whether it takes the sieves of a count: it is not factored, nor sieved as for the statistics.
    pub fn takes_count_sieves(&self) -> bool {
        self.cut.is_some() && !self.by_profiles
    }

    /// What is asked.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// The number of columns that are sums.
    pub fn width(&self) -> usize {
        self.question.sums().len()
    }

    /// The numbers n of the stage.
    pub fn range(&self) -> RangeInclusive<u64> {
        self.first..=self.last
    }

    /// The bound between windows and tail, or `None` if the stage is counted by factoring.
    pub fn cut(&self) -> Option<u64> {
        self.cut
    }

    /// Blocks end at the multiples of this, and at the end of the stage.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The number of blocks.
    pub fn blocks(&self) -> usize {
        self.block_of(self.last) + 1
    }

    /// The numbers n of a block.
    pub fn block(&self, index: usize) -> RangeInclusive<u64> {
        assert!(index < self.blocks(), "no block {index}");
        let before = ((self.first - 1) / self.step + index as u64) * self.step;
        self.first.max(before + 1)..=self.last.min(before.saturating_add(self.step))
    }

    /// The index of the block that holds n.
    fn block_of(&self, n: u64) -> usize {
        ((n - 1) / self.step - (self.first - 1) / self.step) as usize
    }

    /// The number of slices of the tail.
    pub fn slices(&self) -> usize {
        self.edges.len().saturating_sub(1)
    }

    /// The primes of a slice.
    pub fn slice(&self, index: usize) -> RangeInclusive<u64> {
        self.edges[index] + 1..=self.edges[index + 1]
    }

    /// All the blocks, then all the slices.
    pub fn units(&self) -> impl Iterator<Item = Unit> + use<> {
        let blocks = (0..self.blocks()).map(Unit::Block);
        blocks.chain((0..self.slices()).map(Unit::Slice))
    }

    /// Each unit whole, where this stage has that `index`.
    pub fn pieces(&self, index: usize) -> impl Iterator<Item = Piece> {
        self.units().flat_map(move |unit| self.piece(index, unit))
    }

    /// One unit whole, if it exists.
    pub fn piece(&self, stage: usize, unit: Unit) -> Option<Piece> {
        Some(Piece::new(stage, unit, self.extent(unit)?))
    }

    /// The pieces of the blocks that meet `range`, which lies in the stage.
    pub fn blocks_in(
        &self,
        index: usize,
        range: RangeInclusive<u64>,
    ) -> impl Iterator<Item = Piece> {
        let blocks = self.block_of(*range.start())..=self.block_of(*range.end());
        blocks.flat_map(move |block| self.piece(index, Unit::Block(block))?.within(&range))
    }

    /// The numbers that a unit covers: n for a block, primes for a slice.
    pub fn extent(&self, unit: Unit) -> Option<RangeInclusive<u64>> {
        match unit {
            Unit::Block(index) => (index < self.blocks()).then(|| self.block(index)),
            Unit::Slice(index) => (index < self.slices()).then(|| self.slice(index)),
        }
    }

    /// The weight of a piece, in rough CPU seconds. It is the same on every machine and in every
    /// release, so that they can share out units without talking. For a time, see
    /// [`Backend::estimate`](crate::Backend::estimate).
    pub fn cost(&self, piece: Piece) -> f64 {
        let (range, length) = (self.range(), piece.length() as f64);
        let scale = self.cut.map_or(1.0, |_| frozen::scale(&range));
        match piece.unit {
            _ if self.question.has_gaps() => length * frozen::per_listed(self.question.poly()),
            Unit::Block(_) if self.by_profiles => length * frozen::PER_PROFILE,
            Unit::Slice(_) if self.by_profiles => {
                frozen::pairs(&range, piece.span(), self.edges[self.slices()])
            }
            Unit::Block(_) => scale * length * frozen::per_n(&range, self.step, self.cut),
            Unit::Slice(_) => scale * frozen::slice(&range, piece.span()),
        }
    }

    /// The same for a short piece of a slice. It knows that the values may be far above n², and that
    /// the tail of the statistics weighs more beside their windows.
    pub fn finer_cost(&self, piece: Piece) -> f64 {
        match Sieving::of(&self.question, &self.range()) {
            Some(sieving) if self.by_profiles || sieving.root > 2 * self.last => {
                frozen::FINER_PAIRS * frozen::pairs(&self.range(), piece.span(), sieving.root)
            }
            _ => self.cost(piece),
        }
    }
}
