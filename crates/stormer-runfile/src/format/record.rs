//! The three kinds of record: a plan, tallies, and the report of a sitting. Format 2 has a
//! second form of the first two, which also says what is asked.
//!
//! A payload here has passed its checksum, so a fault in it is no accident of the disk. It is
//! refused, not passed over.

use stormer_count::{Question, Stage, Unit};

use super::question::{self, checksum, fits_format_1};
use super::wire::{Reader, Writer};
use crate::error::Fault;
use crate::ledger::Ledger;
use crate::limits::MAX_STAGES;
use crate::run::Run;
use crate::shard::{Shard, Share};
use crate::sitting::Sitting;

const PLAN: u8 = 1;
const TALLIES: u8 = 2;
const SITTING: u8 = 3;
const PLAN_2: u8 = 4;
const TALLIES_2: u8 = 5;

/// Tallies of one stage.
type Group<'a> = (&'a Stage, &'a [(Unit, &'a [i64])]);

/// The run that these records tell of.
pub(super) fn replay(payloads: &[&[u8]]) -> Result<Run, Fault> {
    let plan = payloads.iter().rev().find_map(|payload| match payload {
        [kind @ (PLAN | PLAN_2), rest @ ..] => Some(read_plan(Reader(rest), *kind == PLAN_2)),
        _ => None,
    });
    let mut run = plan.ok_or(Fault::Damaged("its plan is missing or fails its checksum"))??;
    let checksums = run.ledgers.iter().map(|l| checksum(l.stage.question()));
    let (checksums, mut reports) = (checksums.collect::<Vec<_>>(), Vec::new());
    for payload in payloads {
        match payload {
            [PLAN | PLAN_2, ..] => {}
            [TALLIES, rest @ ..] => read_tallies(Reader(rest), &mut run, None)?,
            [TALLIES_2, rest @ ..] => read_tallies(Reader(rest), &mut run, Some(&checksums))?,
            [SITTING, rest @ ..] => reports.push(read_sitting(Reader(rest))?),
            _ => return Err(Fault::Damaged("a record is of no known kind")),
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

fn read_name(from: &mut Reader) -> Result<[u64; 3], Fault> {
    Ok([from.number()?, from.number()?, from.number()?])
}

/// The oldest format that can hold the run.
pub(crate) fn version(run: &Run) -> u32 {
    match run.ledgers.iter().all(|l| fits_format_1(&l.stage)) {
        true => 1,
        false => 2,
    }
}

pub(super) fn plan(run: &Run) -> Vec<u8> {
    let asks = version(run) > 1;
    let mut to = Writer(vec![if asks { PLAN_2 } else { PLAN }]);
    let (mut questions, mut places) = (Vec::<&Question>::new(), Vec::new());
    for question in run.ledgers.iter().map(|ledger| ledger.stage.question()) {
        let place = questions.iter().position(|known| *known == question);
        places.push(place.unwrap_or(questions.len()));
        questions.extend(place.is_none().then_some(question));
    }
    if asks {
        question::write(&mut to, &questions);
    }
    to.size(run.ledgers.len());
    for (Ledger { stage, .. }, place) in run.ledgers.iter().zip(places) {
        name(stage).into_iter().for_each(|n| to.number(n));
        if asks {
            to.size(place);
        }
        to.size(stage.blocks());
        to.size(stage.slices());
    }
    to.number(run.shard().map_or(0, Shard::count).into());
    if let Some(share) = &run.share {
        to.number(share.shard.index().into());
        for units in [&share.blocks, &share.slices] {
            to.size(units.start);
            to.size(units.end);
        }
    }
    to.0
}

fn read_plan(mut from: Reader, asks: bool) -> Result<Run, Fault> {
    let questions = asks.then(|| question::read(&mut from)).transpose()?;
    let count = from.count()?;
    if !(1..=MAX_STAGES).contains(&count) {
        return Err(Fault::Damaged("its plan has no stages, or too many"));
    }
    let mut ledgers: Vec<Ledger> = Vec::new();
    let (mut blocks, mut slices) = (0, 0);
    for _ in 0..count {
        let named @ [first, last, cut] = read_name(&mut from)?;
        let cut = Some(cut).filter(|&cut| cut > 0);
        let stage = match &questions {
            None => Stage::new(&Question::stormer(), first..=last, cut),
            Some(questions) => {
                let question = questions.get(from.size::<usize>()?);
                let question = question.ok_or(Fault::Damaged("a stage has no list of columns"))?;
                Stage::new(question, first..=last, cut)
            }
        };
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
    run.share = read_share(&mut from, blocks, slices)?;
    from.finish().map(|()| run)
}

fn read_share(from: &mut Reader, blocks: usize, slices: usize) -> Result<Option<Share>, Fault> {
    const IMPOSSIBLE: Fault = Fault::Damaged("its plan has an impossible shard");
    let count = from.size()?;
    if count == 0 {
        return Ok(None);
    }
    let shard = Shard::new(from.size()?, count).map_err(|_| IMPOSSIBLE)?;
    let mut stretch = |all: usize| match (from.size()?, from.size()?) {
        (start, end) if start <= end && end <= all => Ok(start..end),
        _ => Err(IMPOSSIBLE),
    };
    Ok(Some(Share {
        shard,
        blocks: stretch(blocks)?,
        slices: stretch(slices)?,
    }))
}

pub(super) fn tallies(groups: &[Group]) -> Vec<u8> {
    let asks = !groups.iter().all(|(stage, _)| fits_format_1(stage));
    let mut to = Writer(vec![if asks { TALLIES_2 } else { TALLIES }]);
    to.size(groups.len());
    for &(stage, entries) in groups {
        name(stage).into_iter().for_each(|n| to.number(n));
        if asks {
            to.number(checksum(stage.question()));
        }
        to.size(entries.len());
        for &(unit, values) in entries {
            to.size(match unit {
                Unit::Block(i) => 2 * i,
                Unit::Slice(i) => 2 * i + 1,
            });
            // Column by column, since neighbouring blocks are close.
            to.list(&transposed(values, stage.question().columns().len()));
        }
    }
    to.0
}

/// The columns of a matrix whose rows have `width` entries, one after another.
fn transposed(values: &[i64], width: usize) -> Vec<i64> {
    let column = |at| values.iter().copied().skip(at).step_by(width);
    (0..width).flat_map(column).collect()
}

/// Tallies of a stage that is not in the plan belong to a plan that was lost, and are passed over.
/// The `checksums` are those of the stages' questions, for a record that has them too.
fn read_tallies(mut from: Reader, run: &mut Run, checksums: Option<&[u64]>) -> Result<(), Fault> {
    for _ in 0..from.count()? {
        let named = read_name(&mut from)?;
        let asked = checksums.map(|_| from.number()).transpose()?;
        let place = run.stage_at(named[0]).filter(|&i| match checksums {
            Some(checksums) => asked == Some(checksums[i]),
            None => fits_format_1(&run.ledgers[i].stage),
        });
        let ledger = place.map(|i| &mut run.ledgers[i]);
        let mut ledger = ledger.filter(|ledger| name(&ledger.stage) == named);
        for _ in 0..from.count()? {
            let unit = match from.size::<usize>()? {
                code if code % 2 == 0 => Unit::Block(code / 2),
                code => Unit::Slice(code / 2),
            };
            let values = from.list()?;
            if let Some(ledger) = &mut ledger {
                // A list that is too short or too long stays so, and is refused.
                let blocks = (values.len() / ledger.columns().len()).max(1);
                ledger.enter(unit, &transposed(&values, blocks))?;
            }
        }
    }
    from.finish()
}

pub(super) fn sitting(sitting: &Sitting) -> Vec<u8> {
    let mut to = Writer(vec![SITTING]);
    to.number(sitting.id);
    to.name(&sitting.version);
    to.name(&sitting.kernel);
    to.number(sitting.threads.into());
    to.number(sitting.cores.into());
    to.number(sitting.memory);
    to.time(sitting.elapsed);
    to.time(sitting.planned);
    to.time(sitting.effort);
    to.0
}

fn read_sitting(mut from: Reader) -> Result<Sitting, Fault> {
    let sitting = Sitting {
        id: from.number()?,
        version: from.name()?,
        kernel: from.name()?,
        threads: from.size()?,
        cores: from.size()?,
        memory: from.number()?,
        elapsed: from.time()?,
        planned: from.time()?,
        effort: from.time()?,
    };
    from.finish().map(|()| sitting)
}
