//! Pieces of units, their tallies, and how neighbours join.

use crate::Error;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use stormer_sieve::factor::Spacing;

/// A part of a stage that has its own tally.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unit {
    /// What the primes up to the cut say of one block: its reducible n whose largest prime is
    /// among them.
    Block(usize),
    /// The same for the whole stage, and the primes of one slice of the tail.
    Slice(usize),
}

/// A unit or a part of one: some n of a block, or some primes of a slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Piece {
    /// The index of the stage.
    pub stage: usize,
    /// The unit of that stage.
    pub unit: Unit,
    /// The first n, or the bound of the primes from below.
    pub first: u64,
    /// The last n, or the bound of the primes from above.
    pub last: u64,
}

impl Piece {
    /// The numbers of `span` in a unit.
    pub fn new(stage: usize, unit: Unit, span: RangeInclusive<u64>) -> Self {
        let (first, last) = span.into_inner();
        Self {
            stage,
            unit,
            first,
            last,
        }
    }

    /// From the first to the last.
    pub fn span(self) -> RangeInclusive<u64> {
        self.first..=self.last
    }

    /// How many numbers that is.
    pub fn length(self) -> u64 {
        self.last - self.first + 1
    }

    /// What it has of `span`, if anything.
    pub fn within(self, span: &RangeInclusive<u64>) -> Option<Self> {
        let (first, last) = (self.first.max(*span.start()), self.last.min(*span.end()));
        (first <= last).then_some(Self::new(self.stage, self.unit, first..=last))
    }
}

/// What one piece adds to the blocks of its stage, in each column of the stage's question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tally {
    /// What was tallied.
    pub piece: Piece,
    /// For a block, a value for each column. For a slice, those of every block of the stage, one
    /// block after another. A slice takes back what windows had to assume, so some are negative.
    pub values: Vec<i64>,
    /// The gaps between the n of the piece that give primes, if they are asked for.
    pub spacing: Spacing,
}

impl Tally {
    /// One that has only sums.
    pub fn new(piece: Piece, values: Vec<i64>) -> Self {
        let spacing = Spacing::default();
        Self {
            piece,
            values,
            spacing,
        }
    }

    /// Joins the piece that follows. All parts are joined here, neighbours only and in order, so a
    /// tally need not be a sum.
    fn append(&mut self, next: &Self) {
        self.piece.last = next.piece.last;
        let pairs = self.values.iter_mut().zip(&next.values);
        pairs.for_each(|(sum, more)| *sum = sum.saturating_add(*more));
        self.spacing.join(&next.spacing);
    }
}

/// Tallies of disjoint pieces. Neighbours in one unit are joined.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parts(BTreeMap<Piece, Tally>);

impl Parts {
    /// Adds a tally, and returns the piece that it is now a part of. One that overlaps another is
    /// refused, and not added.
    pub fn add(&mut self, mut tally: Tally) -> Result<Piece, Error> {
        let piece = tally.piece;
        if self.meeting(piece).next().is_some() {
            return Err(Error::Failed(format!("{piece:?} was tallied twice")));
        }
        let mut take = |at: u64| {
            let spot = Piece::new(piece.stage, piece.unit, at..=at);
            let found = self.meeting(spot).next()?.piece;
            self.remove(found)
        };
        if let Some(mut before) = take(piece.first - 1) {
            before.append(&tally);
            tally = before;
        }
        take(piece.last + 1).inspect(|after| tally.append(after));
        let joined = tally.piece;
        self.0.insert(joined, tally);
        Ok(joined)
    }

    /// The tallies that overlap `piece`, in order.
    pub fn meeting(&self, piece: Piece) -> impl Iterator<Item = &Tally> {
        let at = |first, last| Piece::new(piece.stage, piece.unit, first..=last);
        let begun = self.0.range(at(0, 0)..=at(piece.last, u64::MAX));
        let tallies = begun.map(|(_, tally)| tally);
        tallies.filter(move |tally| tally.piece.last >= piece.first)
    }

    /// The tally of just this piece.
    pub fn get(&self, piece: Piece) -> Option<&Tally> {
        self.0.get(&piece)
    }

    /// Takes out the tally of just this piece.
    pub fn remove(&mut self, piece: Piece) -> Option<Tally> {
        self.0.remove(&piece)
    }

    /// The tallies, in order.
    pub fn iter(&self) -> impl Iterator<Item = &Tally> {
        self.0.values()
    }

    /// Takes them all out.
    pub fn take_all(&mut self) -> Vec<Tally> {
        std::mem::take(&mut self.0).into_values().collect()
    }
}
