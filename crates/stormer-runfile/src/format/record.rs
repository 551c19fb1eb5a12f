//! The three kinds of record: a plan, tallies, and the report of a sitting. Each is read in the form
//! of any format, and written in that of the newest.
//!
//! A payload here has passed its checksum, so a fault in it is no accident of the disk. It is
//! refused, not passed over.

use std::ops::Range;
use std::time::Duration;

use itertools::Itertools;
use stormer_count::{Piece, Question, Spacing, Stage, Tally, Unit};

use super::question::{self, checksum};
use super::wire::{Reader, Writer};
use crate::error::Fault;
use crate::ledger::Ledger;
use crate::limits::MAX_STAGES;
use crate::run::Run;
use crate::shard::{Shard, Share};
use crate::sitting::Sitting;

/// The first byte of each kind, in formats 1, 2 and 3.
const PLAN: [u8; 3] = [1, 4, 6];
const TALLIES: [u8; 3] = [2, 5, 7];
const SITTING: [u8; 3] = [3, 3, 8];

/// The format of a record of this `kind`, and its fields.
fn fields<'a>(payload: &'a [u8], kind: [u8; 3]) -> Option<(usize, Reader<'a>)> {
    let (first, rest) = payload.split_first()?;
    let index = kind.iter().position(|byte| byte == first)?;
    Some((index + 1, Reader(rest)))
}

/// The run that these records tell of.
pub(super) fn replay(payloads: &[&[u8]]) -> Result<Run, Fault> {
    let plan = payloads.iter().rev().find_map(|it| fields(it, PLAN));
    let plan = plan.ok_or(Fault::Damaged("its plan is missing or fails its checksum"))?;
    let mut run = read_plan(plan)?;
    let checksums = run.ledgers.iter().map(|l| checksum(l.stage.question()));
    let (checksums, mut reports) = (checksums.collect::<Vec<_>>(), Vec::new());
    for payload in payloads {
        if let Some(record) = fields(payload, TALLIES) {
            read_tallies(record, &mut run, &checksums)?;
        } else if let Some(record) = fields(payload, SITTING) {
            reports.push(read_sitting(record)?);
        } else if fields(payload, PLAN).is_none() {
            return Err(Fault::Damaged("a record is of no known kind"));
        }
    }
    run.note(reports);
    Ok(run)
}

/// First n, last n, and the cut or 0: with its question, all that a stage's grid depends on.
fn name(stage: &Stage) -> [u64; 3] {
    let (first, last) = stage.range().into_inner();
    [first, last, stage.cut().unwrap_or(0)]
}

pub(super) fn plan(run: &Run) -> Vec<u8> {
    let mut to = Writer(vec![PLAN[2]]);
    let asked = run.ledgers.iter().map(|ledger| ledger.stage.question());
    let questions: Vec<&Question> = asked.unique().collect();
    question::write(&mut to, &questions);
    to.size(run.ledgers.len());
    for Ledger { stage, .. } in &run.ledgers {
        to.numbers(name(stage));
        let place = questions.iter().position(|&it| it == stage.question());
        to.size(place.expect("all are listed"));
        to.size(stage.blocks());
        to.size(stage.slices());
    }
    to.number(run.shard().map_or(0, Shard::count).into());
    if let Some(share) = &run.share {
        to.number(share.shard.index().into());
        for Range { start, end } in &share.stretches {
            to.numbers([start.0 as u64, start.1, end.0 as u64, end.1]);
        }
    }
    to.0
}

fn read_plan((format, mut from): (usize, Reader)) -> Result<Run, Fault> {
    let questions = (format > 1)
        .then(|| question::read(&mut from))
        .transpose()?;
    let count = from.count()?;
    if !(1..=MAX_STAGES).contains(&count) {
        return Err(Fault::Damaged("its plan has no stages, or too many"));
    }
    let (mut ledgers, stormer) = (Vec::<Ledger>::new(), Question::stormer());
    let (mut blocks, mut slices) = (0, 0);
    for _ in 0..count {
        let named @ [first, last, cut] = from.numbers()?;
        let cut = Some(cut).filter(|&cut| cut > 0);
        let question = match &questions {
            None => Some(&stormer),
            Some(questions) => questions.get(from.size::<usize>()?),
        };
        let question = question.ok_or(Fault::Damaged("a stage has no list of columns"))?;
        let stage = Stage::new(question, first..=last, cut);
        let stage = stage.ok().filter(|stage| name(stage) == named);
        let stage = stage.ok_or(Fault::Damaged("its plan has an impossible range or cut"))?;
        if [from.size::<usize>()?, from.size()?] != [stage.blocks(), stage.slices()] {
            return Err(Fault::Damaged("its plan has the wrong grid for a stage"));
        }
        if ledgers.last().is_some_and(|l| l.last() + 1 != first) {
            return Err(Fault::Damaged("its stages do not follow each other"));
        }
        blocks += stage.blocks();
        slices += stage.slices();
        ledgers.push(Ledger::new(stage));
    }
    let mut run = Run::of(ledgers);
    run.share = read_share(format, &mut from, blocks, slices)?;
    from.finish().map(|()| run)
}

fn read_share(
    format: usize,
    from: &mut Reader,
    blocks: usize,
    slices: usize,
) -> Result<Option<Share>, Fault> {
    const IMPOSSIBLE: Fault = Fault::Damaged("its plan has an impossible shard");
    let count = from.size()?;
    if count == 0 {
        return Ok(None);
    }
    let shard = Shard::new(from.size()?, count).map_err(|_| IMPOSSIBLE)?;
    let mut edge = || Ok::<_, Fault>((from.size()?, if format > 2 { from.number()? } else { 0 }));
    let mut stretch = |all: usize| match (edge()?, edge()?) {
        (start, end) if start <= end && end <= (all, 0) => Ok(start..end),
        _ => Err(IMPOSSIBLE),
    };
    let stretches = [stretch(blocks)?, stretch(slices)?];
    Ok(Some(Share { shard, stretches }))
}

/// Each group has some tallies of one stage.
pub(super) fn tallies(groups: &[(&Stage, &[&Tally])]) -> Vec<u8> {
    let mut to = Writer(vec![TALLIES[2]]);
    to.size(groups.len());
    for &(stage, tallies) in groups {
        to.numbers(name(stage));
        to.number(checksum(stage.question()));
        to.size(tallies.len());
        for tally in tallies {
            let (piece, values, spacing) = (tally.piece, &tally.values, &tally.spacing);
            to.size(match piece.unit {
                Unit::Block(i) => 2 * i,
                Unit::Slice(i) => 2 * i + 1,
            });
            let whole = stage.extent(piece.unit).expect("a ledger has taken it");
            to.numbers([piece.first - whole.start(), whole.end() - piece.last]);
            // Column by column, since neighbouring blocks are close.
            to.list(&[transposed(values, stage.width()), flattened(spacing)].concat());
        }
    }
    to.0
}

/// The columns of a matrix whose rows have `width` entries, one after another.
fn transposed(values: &[i64], width: usize) -> Vec<i64> {
    let column = |at| values.iter().copied().skip(at).step_by(width);
    (0..width).flat_map(column).collect()
}

/// The ends, if there are any, and then the lengths of the gaps, their counts, and their first n.
fn flattened(Spacing { ends, gaps }: &Spacing) -> Vec<i64> {
    let rows: Vec<_> = (gaps.iter())
        .flat_map(|(&gap, seen)| [gap, seen.0, seen.1].map(u64::cast_signed))
        .collect();
    let ends = ends
        .iter()
        .flat_map(|ends| [ends.0, ends.1].map(u64::cast_signed));
    ends.chain(transposed(&rows, 3)).collect()
}

/// The ledger checks that it makes sense.
fn unflattened(entries: &[i64]) -> Result<Spacing, Fault> {
    let rows = entries.get(2..).unwrap_or_default();
    let rows = transposed(rows, rows.len() / 3);
    let gap = |row: &[i64; 3]| (row[0] as u64, (row[1] as u64, row[2] as u64));
    let spacing = Spacing {
        ends: entries
            .first_chunk()
            .map(|&[first, last]| (first as u64, last as u64)),
        gaps: rows.as_chunks().0.iter().map(gap).collect(),
    };
    let is_whole = flattened(&spacing) == entries;
    is_whole
        .then_some(spacing)
        .ok_or(Fault::Damaged("a list of gaps is out of shape"))
}

/// Tallies of a stage that is not in the plan belong to a plan that was lost, and are passed over.
/// The `checksums` are those of the stages' questions.
fn read_tallies(
    (format, mut from): (usize, Reader),
    run: &mut Run,
    checksums: &[u64],
) -> Result<(), Fault> {
    for _ in 0..from.count()? {
        let named = from.numbers()?;
        let asked = match format {
            1 => checksum(&Question::stormer()),
            _ => from.number()?,
        };
        let place = run.stage_at(named[0]).filter(|&i| asked == checksums[i]);
        let ledger = place.map(|i| &mut run.ledgers[i]);
        let mut ledger = ledger.filter(|ledger| name(&ledger.stage) == named);
        for _ in 0..from.count()? {
            let unit = match from.size::<usize>()? {
                code if code % 2 == 0 => Unit::Block(code / 2),
                code => Unit::Slice(code / 2),
            };
            let [before, after] = if format > 2 { from.numbers()? } else { [0; 2] };
            let mut values = from.list()?;
            if let Some(ledger) = &mut ledger {
                // A unit that is not there, or a list of the wrong length, is refused by the ledger.
                let all = ledger.stage.extent(unit).unwrap_or(0..=0);
                let span = all.start().saturating_add(before)..=all.end().saturating_sub(after);
                let has_gaps = ledger.stage.question().has_gaps();
                let sums = values.len().min(if has_gaps { 1 } else { usize::MAX });
                let spacing = unflattened(&values.split_off(sums))?;
                let values = transposed(&values, (values.len() / ledger.stage.width()).max(1));
                let piece = Piece::new(0, unit, span);
                ledger.enter(Tally {
                    piece,
                    values,
                    spacing,
                })?;
            }
        }
    }
    from.finish()
}

pub(super) fn sitting(sitting: &Sitting) -> Vec<u8> {
    let mut to = Writer(vec![SITTING[2]]);
    let micros = |time: Duration| time.as_micros().try_into().unwrap_or(u64::MAX);
    to.number(sitting.id);
    to.name(&sitting.version);
    to.name(&sitting.engine);
    to.numbers([sitting.elapsed, sitting.pace, sitting.whole].map(micros));
    to.numbers([sitting.open, sitting.saved, sitting.reached]);
    to.0
}

fn read_sitting((format, mut from): (usize, Reader)) -> Result<Sitting, Fault> {
    let mut sitting = Sitting {
        id: from.number()?,
        version: from.name()?,
        engine: from.name()?,
        ..Sitting::default()
    };
    if format > 2 {
        [sitting.elapsed, sitting.pace, sitting.whole] = from.numbers()?.map(Duration::from_micros);
        [sitting.open, sitting.saved, sitting.reached] = from.numbers()?;
    } else {
        let [_threads, _cores, _memory] = from.numbers()?;
        let [elapsed, _planned, effort] = from.numbers()?.map(Duration::from_micros);
        let micros = Some(1e6 * elapsed.div_duration_f64(effort)).filter(|pace| pace.is_finite());
        (sitting.elapsed, sitting.pace) =
            (elapsed, Duration::from_micros(micros.unwrap_or(0.0) as u64));
    }
    from.finish().map(|()| sitting)
}
