//! The bytes of a run file: a header, then a journal of checksummed records.
//!
//! Every record stands alone. The last plan record is the plan; a tally record names its stage in
//! full. So any subset of a file's records is a true account of some of the work, and a reader
//! needs only to pass over those that are not whole. `docs/run-file.md` has the layout.
//!
//! Each format only adds kinds of record, so an older file is raised by a byte of its header.

mod frame;
mod question;
mod record;
mod wire;

use std::ops::Range;

use stormer_count::{Piece, Tally, Unit};

use crate::error::Fault;
use crate::ledger::Ledger;
use crate::limits::{MAX_FILE, VERSION};
use crate::run::Run;
use crate::sitting::Sitting;
pub(crate) use wire::as_name;

/// The high bit and the line ends show a transfer in text mode.
const MAGIC: [u8; 12] = *b"\x89STORMER\r\n\x1a\n";
pub(crate) const VERSION_AT: usize = MAGIC.len();
pub(crate) const HEADER: usize = VERSION_AT + 4;

/// What a file's bytes hold.
pub(crate) struct Contents {
    pub(crate) run: Run,
    /// The format that the header names.
    pub(crate) version: u32,
    /// Where the last whole record ends.
    pub(crate) end: usize,
    /// The stretches that are neither whole records nor zeros.
    pub(crate) damage: Vec<Range<usize>>,
}

/// The format of a file that begins with `bytes`.
pub(crate) fn check_header(bytes: &[u8]) -> Result<u32, Fault> {
    let (magic, rest) = bytes.split_at(bytes.len().min(MAGIC.len()));
    match rest.first_chunk().copied().map(u32::from_le_bytes) {
        _ if bytes.is_empty() => Err(Fault::Empty),
        _ if !MAGIC.starts_with(magic) => Err(Fault::Foreign),
        None => Err(Fault::Damaged("it ends within its header")),
        Some(0) => Err(Fault::Damaged("there is no format 0")),
        Some(known @ ..=VERSION) => Ok(known),
        Some(newer) => Err(Fault::Newer(newer)),
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Contents, Fault> {
    let version = check_header(bytes)?;
    if bytes.len() > MAX_FILE {
        return Err(Fault::TooLarge);
    }
    let scan = frame::scan(bytes, HEADER);
    Ok(Contents {
        run: record::replay(&scan.payloads)?,
        version,
        end: scan.end,
        damage: scan.damage,
    })
}

/// A whole file. Each slice has a record of its own, so that damage costs little.
pub(crate) fn encode(run: &Run) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &VERSION.to_le_bytes(), &plan(run)].concat();
    for sitting in &run.sittings {
        bytes.extend(report(sitting));
    }
    for ledger in &run.ledgers {
        let all: Vec<_> = ledger.tallies().collect();
        for group in all.chunk_by(|_, next| matches!(next.piece.unit, Unit::Block(_))) {
            bytes.extend(frame::wrap(&record::tallies(&[(&ledger.stage, group)])));
        }
    }
    bytes
}

/// The plan record, twice: it alone cannot be made again by redoing work.
pub(crate) fn plan(run: &Run) -> Vec<u8> {
    frame::wrap(&record::plan(run)).repeat(2)
}

pub(crate) fn report(sitting: &Sitting) -> Vec<u8> {
    frame::wrap(&record::sitting(sitting))
}

/// One record, so that the tallies are saved all or none. Their stages must be in `ledgers`.
pub(crate) fn commit(ledgers: &[Ledger], tallies: &[Tally]) -> Vec<u8> {
    let tallies: Vec<_> = tallies.iter().collect();
    let groups = tallies.chunk_by(|a, b| a.piece.stage == b.piece.stage);
    let groups = groups.map(|group| (&ledgers[group[0].piece.stage].stage, group));
    frame::wrap(&record::tallies(&groups.collect::<Vec<_>>()))
}

impl Run {
    /// The disk space, in bytes, that a new file for this run takes while it is worked on.
    pub fn file_size(&self) -> u64 {
        (encode(self).len() + room_for(self)) as u64
    }
}

/// The bytes that the rest of the run's work is likely to add, with some to spare.
pub(crate) fn room_for(run: &Run) -> usize {
    /// A unit's part of the frames, stage names and reports.
    const PER_UNIT: usize = 48;
    /// The reports of a night's work.
    const REPORTS: usize = 64 << 10;
    let room = |Piece { stage, unit, .. }| {
        let stage = &run.ledgers[stage].stage;
        // Neighbouring entries of a slice differ by about their square root.
        let width = (stage.step().ilog2() as usize / 2).div_ceil(7).max(1);
        let columns = stage.question().columns().len();
        match unit {
            // Each length of gap takes about eight bytes, and a block has a few hundred at most.
            _ if stage.question().has_gaps() => PER_UNIT + 4 * stage.step().ilog2().pow(2) as usize,
            Unit::Block(_) => PER_UNIT + 2 * width * (columns - 1),
            Unit::Slice(_) => PER_UNIT + width * stage.blocks() * columns,
        }
    };
    match run.todo().into_iter().map(room).sum() {
        0 => 0,
        tallies => tallies + REPORTS,
    }
}
