//! The best formulas so far, and the bar that they set for the rest of the search.
//!
//! The order is total, and only what is strictly worse than the bar is pruned. So the result does
//! not depend on the order in which threads find formulas.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Mutex;

use stormer_integer::lock;

use super::Machin;

/// What makes a formula better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ranking {
    /// A larger smallest argument, and then a smaller Lehmer measure.
    #[default]
    Smallest,
    /// A smaller Lehmer measure.
    Lehmer,
}

/// The score of some terms, or a bound on the score of all that might be made of them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Score {
    smallest: u64,
    /// Lehmer's measure in units of 2^-48, so that sums are exact in any order.
    measure: u64,
}

impl Score {
    /// Of no terms.
    pub(super) const NONE: Self = Self {
        smallest: u64::MAX,
        measure: 0,
    };

    /// Of the term t(x), for x > 1.
    pub(super) fn of(x: u64) -> Self {
        Self {
            smallest: x,
            measure: ((1u64 << 48) as f64 / (x as f64).log10()) as u64,
        }
    }

    /// Of these terms and those together.
    #[inline]
    pub(super) fn with(self, other: Self) -> Self {
        Self {
            smallest: self.smallest.min(other.smallest),
            measure: self.measure + other.measure,
        }
    }
}

/// A score as it is ranked: less is better.
type Rank = (Reverse<u64>, u64);

impl Ranking {
    #[inline]
    fn rank(self, score: Score) -> Rank {
        match self {
            Self::Smallest => (Reverse(score.smallest), score.measure),
            Self::Lehmer => (Reverse(0), score.measure),
        }
    }
}

/// The worst score that can still get among the best. It only ever rises, so an old copy is safe.
#[derive(Clone, Copy)]
pub(super) struct Bar {
    ranking: Ranking,
    worst: Rank,
}

impl Bar {
    #[inline]
    pub(super) fn admits(self, score: Score) -> bool {
        self.ranking.rank(score) <= self.worst
    }
}

pub(super) struct Best {
    ranking: Ranking,
    top: usize,
    formulas: Mutex<BTreeSet<(Rank, Machin)>>,
}

impl Best {
    pub(super) fn new(ranking: Ranking, top: usize) -> Self {
        Self {
            ranking,
            top,
            formulas: Mutex::default(),
        }
    }

    pub(super) fn bar(&self) -> Bar {
        let formulas = lock(&self.formulas);
        let last = formulas.last().filter(|_| formulas.len() == self.top);
        Bar {
            ranking: self.ranking,
            worst: last.map_or((Reverse(0), u64::MAX), |&(rank, _)| rank),
        }
    }

    /// Keeps `formula` if it is among the best. It may have been offered before.
    pub(super) fn offer(&self, formula: Machin) {
        let scores = formula.terms.iter().map(|&(x, _)| Score::of(x));
        let rank = self.ranking.rank(scores.fold(Score::NONE, Score::with));
        let mut formulas = lock(&self.formulas);
        formulas.insert((rank, formula));
        if formulas.len() > self.top {
            formulas.pop_last();
        }
    }

    /// Best first.
    pub(super) fn into_formulas(self) -> Vec<Machin> {
        let formulas = self.formulas.into_inner().expect("no thread panics");
        formulas.into_iter().map(|(_, formula)| formula).collect()
    }
}
