//! The tallies of one stage.
//!
//! No n or prime is entered twice. A tally that does not fit the stage's grid, or that would give a
//! block an impossible count, is never entered. A ledger does not know its place in a run: the
//! pieces that it gives out have the stage 0, and it ignores the stage of those that it is given.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use stormer_count::{Column, Counts, Parts, Piece, Spacing, Stage, Tally, Unit};

use crate::error::{Fault, span};

#[derive(Clone, Debug)]
pub(crate) struct Ledger {
    pub(crate) stage: Stage,
    tallies: Parts,
    /// The units that they cover in full. Only these are in the counts.
    whole: BTreeSet<Unit>,
    /// Made with the first tally, so that a plan alone takes little memory.
    counts: Option<Counts>,
    /// What an n of a block costs. The model is slow to ask, and the same for all blocks.
    cost_per_n: OnceLock<f64>,
}

impl PartialEq for Ledger {
    fn eq(&self, other: &Self) -> bool {
        self.stage == other.stage && self.tallies == other.tallies
    }
}

impl Eq for Ledger {}

/// Some n, and their figure in one column.
pub(crate) type Sum = (RangeInclusive<u64>, i64);

/// Where two tallies of one piece differ.
pub(crate) struct Difference {
    pub(crate) what: String,
    /// The ledger's value, then the other.
    pub(crate) values: [i64; 2],
}

impl Difference {
    /// Where two summaries of the gaps in `range` differ.
    pub(crate) fn of_gaps(range: &RangeInclusive<u64>, both: [&Spacing; 2]) -> Option<Self> {
        let ends = both.map(|spacing| spacing.ends.unwrap_or_default());
        let ends = [
            ("first prime".into(), ends.map(|e| e.0)),
            ("last prime".into(), ends.map(|e| e.1)),
        ];
        let lengths = both.iter().flat_map(|spacing| spacing.gaps.keys());
        let gaps = lengths.flat_map(|gap| {
            let seen = both.map(|spacing| spacing.gaps.get(gap).copied().unwrap_or_default());
            [
                (format!("gaps of {gap}"), seen.map(|s| s.0)),
                (format!("first gap of {gap}"), seen.map(|s| s.1)),
            ]
        });
        let (name, values) = ends.into_iter().chain(gaps).find(|(_, [a, b])| a != b)?;
        let what = format!("the {name} in {}", span(range));
        let values = values.map(u64::cast_signed);
        Some(Self { what, values })
    }
}

impl Ledger {
    pub(crate) fn new(stage: Stage) -> Self {
        Self {
            stage,
            tallies: Parts::default(),
            whole: BTreeSet::new(),
            counts: None,
            cost_per_n: OnceLock::new(),
        }
    }

    pub(crate) fn first(&self) -> u64 {
        *self.stage.range().start()
    }

    pub(crate) fn last(&self) -> u64 {
        *self.stage.range().end()
    }

    /// As [`Stage::cost`].
    pub(crate) fn cost(&self, piece: Piece) -> f64 {
        let per_n = || {
            let first = Piece::new(0, Unit::Block(0), self.stage.block(0));
            self.stage.cost(first) / first.length() as f64
        };
        match piece.unit {
            Unit::Block(_) => piece.length() as f64 * self.cost_per_n.get_or_init(per_n),
            Unit::Slice(_) => self.stage.cost(piece),
        }
    }

    pub(crate) fn columns(&self) -> &[Column] {
        self.stage.question().columns()
    }

    /// What fixes the units, in an order that begins with the last n.
    pub(crate) fn grid(&self) -> (u64, u64, Option<u64>, u64) {
        let stage = &self.stage;
        (self.last(), self.first(), stage.cut(), stage.step())
    }

    /// The tally of just this piece.
    fn get(&self, piece: Piece) -> Option<&Tally> {
        self.tallies.get(Piece { stage: 0, ..piece })
    }

    /// The finished work: blocks, then slices. Neighbouring parts of a unit are one.
    pub(crate) fn tallies(&self) -> impl Iterator<Item = &Tally> {
        self.tallies.iter()
    }

    pub(crate) fn is_unit(&self, piece: Piece) -> bool {
        self.stage.extent(piece.unit) == Some(piece.span())
    }

    /// The parts of `piece` that have no tally.
    pub(crate) fn open(&self, piece: Piece) -> Vec<Piece> {
        let (mut gaps, mut next) = (Vec::new(), piece.first);
        for done in self.tallies.meeting(Piece { stage: 0, ..piece }) {
            gaps.extend(piece.within(&(next..=done.piece.first - 1)));
            next = done.piece.last + 1;
        }
        gaps.extend(piece.within(&(next..=piece.last)));
        gaps
    }

    /// Enters a tally. One that overlaps those that are there changes nothing.
    pub(crate) fn enter(&mut self, mut tally: Tally) -> Result<(), Fault> {
        tally.piece.stage = 0;
        let (piece, stage) = (tally.piece, &self.stage);
        if self.get(piece).is_some_and(|known| *known != tally) {
            return Err(Fault::Damaged("a unit has two different tallies"));
        }
        let rows = match piece.unit {
            Unit::Block(_) => 1,
            Unit::Slice(_) => stage.blocks(),
        };
        let inside = stage.extent(piece.unit).and_then(|all| piece.within(&all));
        if inside != Some(piece) || tally.values.len() != rows * stage.width() {
            return Err(Fault::Damaged("a tally does not fit its stage"));
        }
        let has_gaps = stage.question().has_gaps();
        let primes = if has_gaps { tally.values[0] } else { 0 };
        if tally.spacing.members_in(&piece.span()) != Some(primes.cast_unsigned()) {
            return Err(Fault::Damaged("a tally's gaps do not fit its primes"));
        }
        match self.tallies.add(tally) {
            Ok(joined) if self.is_unit(joined) => self
                .count(joined)
                .inspect_err(|_| drop(self.tallies.remove(joined))),
            _ => Ok(()),
        }
    }

    /// Adds a unit that has become whole to the counts.
    fn count(&mut self, piece: Piece) -> Result<(), Fault> {
        let (unit, completed) = (piece.unit, self.completed_by(piece.unit));
        let values = &self.tallies.get(piece).expect("it was entered").values;
        let counts = self.counts.get_or_insert_with(|| Counts::new(&self.stage));
        let added = counts.add(unit, values);
        added.map_err(|_| Fault::Damaged("a block's tallies exceed its length"))?;
        if completed.into_iter().any(|i| counts.check(i).is_err()) {
            let negated: Vec<i64> = values.iter().map(|value| -value).collect();
            let _ = counts.add(unit, &negated);
            return Err(Fault::Damaged("a block's tallies give an impossible count"));
        }
        self.whole.insert(unit);
        Ok(())
    }

    /// The blocks that become final with a new `unit`.
    fn completed_by(&self, unit: Unit) -> Vec<usize> {
        match (unit, self.open_slices()) {
            (Unit::Block(i), 0) => vec![i],
            (Unit::Slice(_), 1) => self.tallied_blocks().collect(),
            _ => Vec::new(),
        }
    }

    fn open_slices(&self) -> usize {
        self.stage.slices() - self.whole.range(Unit::Slice(0)..).count()
    }

    fn tallied_blocks(&self) -> impl Iterator<Item = usize> {
        self.whole.iter().map_while(|unit| match *unit {
            Unit::Block(i) => Some(i),
            Unit::Slice(_) => None,
        })
    }

    /// How `other`, which has `columns`, differs from this ledger's tally of its piece, if there is
    /// one, in the columns that both have.
    pub(crate) fn difference(&self, other: &Tally, columns: &[Column]) -> Option<Difference> {
        let (piece, known) = (other.piece, self.get(other.piece)?);
        let mut common = common(self.columns(), columns);
        if common.pop_if(|column| *column == Column::Gaps).is_some()
            && let Some(difference) =
                Difference::of_gaps(&piece.span(), [&known.spacing, &other.spacing])
        {
            return Some(difference);
        }
        let ours = projected(&known.values, self.columns(), &common);
        let theirs = projected(&other.values, columns, &common);
        let at = ours.iter().zip(&theirs).position(|(a, b)| a != b)?;
        let (block, column) = (at / common.len(), named(common[at % common.len()]));
        let what = match piece.unit {
            Unit::Block(_) => format!("the window of {}", span(&piece.span())),
            Unit::Slice(i) => format!("tail slice {i} at {}", span(&self.stage.block(block))),
        };
        Some(Difference {
            what: what + &column,
            values: [ours[at], theirs[at]],
        })
    }

    pub(crate) fn is_begun(&self) -> bool {
        self.tallies().next().is_some()
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.whole.len() == self.stage.blocks() + self.stage.slices()
    }

    /// The blocks that have their own tally and every slice's, in order.
    pub(crate) fn final_blocks(&self) -> impl Iterator<Item = usize> {
        let has_tail = self.open_slices() == 0;
        self.tallied_blocks().take_while(move |_| has_tail)
    }

    /// Their n and their figures in a column, if the stage has it.
    pub(crate) fn final_sums(&self, column: Column) -> impl Iterator<Item = Sum> {
        let sum = move |i| Some((self.stage.block(i), self.counts.as_ref()?.sum(i, column)?));
        self.final_blocks().map_while(sum)
    }
}

/// Every unit of some stages, whole.
pub(crate) fn units(ledgers: &[Ledger]) -> impl Iterator<Item = Piece> {
    let stages = ledgers.iter().enumerate();
    stages.flat_map(|(i, ledger)| ledger.stage.pieces(i))
}

/// The gaps of the final blocks that start in `range`, joined. None of its blocks may be missing.
pub(crate) fn gaps(ledgers: &[Ledger], range: &RangeInclusive<u64>) -> Spacing {
    let mut all = Spacing::default();
    for ledger in ledgers {
        let piece = |i| ledger.stage.piece(0, Unit::Block(i));
        let pieces = ledger.final_blocks().flat_map(piece);
        let inside = pieces.filter(|piece| range.contains(&piece.first));
        for tally in inside.flat_map(|piece| ledger.get(piece)) {
            all.join(&tally.spacing);
        }
    }
    all
}

/// The columns that are in both lists. Every list of columns ascends.
pub(crate) fn common(ours: &[Column], theirs: &[Column]) -> Vec<Column> {
    let is_common = |column: &Column| theirs.binary_search(column).is_ok();
    ours.iter().copied().filter(is_common).collect()
}

/// The values of a tally that has `columns`, with only the `kept` ones.
pub(crate) fn projected(tally: &[i64], columns: &[Column], kept: &[Column]) -> Vec<i64> {
    let sums = columns.iter().filter(|&&column| column != Column::Gaps);
    let is_kept = sums.map(|c| kept.binary_search(c).is_ok());
    let is_kept: Vec<bool> = is_kept.collect();
    let values = tally.iter().zip(is_kept.iter().cycle());
    values.filter(|pair| *pair.1).map(|pair| *pair.0).collect()
}

/// The words that name a column in a message. The first one needs none.
pub(crate) fn named(column: Column) -> String {
    match column {
        Column::Primitive => String::new(),
        _ => format!(", in the column {column}"),
    }
}

pub(crate) fn length(range: &RangeInclusive<u64>) -> u64 {
    range.end() - range.start() + 1
}
