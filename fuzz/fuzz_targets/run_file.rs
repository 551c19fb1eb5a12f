//! Any bytes are refused, or read as a run that makes sense.
//!
//! Each input is read twice: as it is, which tries the search for whole records, and with its
//! checksums repaired, which takes mutations through to the records themselves.

#![no_main]

use libfuzzer_sys::fuzz_target;
use stormer_count::Column;
use stormer_runfile::Snapshot;

const HEADER: usize = 16;
const FRAME: usize = 16;
const MARK: &[u8] = b"\xf5REC";

/// The cost model is far slower than the reader, so only one input in this many reaches it.
const COSTED: u32 = 256;

fuzz_target!(|bytes: &[u8]| {
    check(bytes);
    check(&repaired(bytes));
});

/// Makes a whole record of the bytes from each mark to the next, whatever its length has become.
fn repaired(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let mut end = bytes.len();
    for at in (HEADER..bytes.len()).rev() {
        if bytes[at] == MARK[0] && at + FRAME <= end && bytes[at..].starts_with(MARK) {
            let (frame, payload) = bytes[at..end].split_at_mut(FRAME);
            frame[4..8].copy_from_slice(&(payload.len() as u32).to_le_bytes());
            frame[8..12].copy_from_slice(&crc32fast::hash(payload).to_le_bytes());
            let checksum = crc32fast::hash(&frame[..12]);
            frame[12..].copy_from_slice(&checksum.to_le_bytes());
            end = at;
        }
    }
    bytes
}

fn check(bytes: &[u8]) {
    let Ok(snapshot) = Snapshot::from_bytes(bytes) else {
        return;
    };
    let run = &snapshot.run;
    assert!(snapshot.damaged_bytes <= bytes.len() as u64);

    let (mut next, last) = run.range().into_inner();
    for block in run.final_blocks() {
        assert_eq!(block.first, next);
        assert!(block.count <= block.last - block.first + 1);
        next = block.last + 1;
    }
    let first_gap = run.missing().first().map(|gap| *gap.start());
    let lacking = run.lacking(Column::Primitive);
    let first_lack = lacking.first().map_or(last + 1, |gap| *gap.start());
    assert_eq!(first_gap.unwrap_or(last + 1).min(first_lack), next);

    // In each column, every n is counted, missing or said to lack it.
    for column in run.columns() {
        let mut parts: Vec<_> = [run.missing(), run.lacking(column)].concat();
        for block in run.final_counts(column) {
            assert!(block.count <= block.last - block.first + 1);
            parts.push(block.first..=block.last);
        }
        parts.sort_by_key(|part| *part.start());
        let reached = parts.iter().fold(*run.range().start(), |next, part| {
            assert!(*part.start() <= next);
            next.max(part.end() + 1)
        });
        assert_eq!(reached, last + 1);
    }

    let is_done = run.todo().is_empty();
    assert!(run.shard().is_some() || is_done == first_gap.is_none());
    if !crc32fast::hash(bytes).is_multiple_of(COSTED) {
        return;
    }
    assert!((0.0..=1.0).contains(&run.share_done()));
    assert_eq!(run.share_done() == 1.0, is_done);
    assert!(!is_done || run.time_left(false).is_some_and(|time| time.is_zero()));
    std::hint::black_box((run.time_left(false), run.time_spent(), run.file_size()));
}
