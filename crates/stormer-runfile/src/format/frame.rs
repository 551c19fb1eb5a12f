//! The frame around each record, and the search for whole records in any bytes.
//!
//! A frame is a mark, the payload's length, the payload's CRC-32, and a CRC-32 of those three. The
//! last lets a reader trust a length before using it, and find the next record after damage. No
//! byte is checksummed as payload twice, so the search takes linear time.

use std::ops::Range;

const MARK: [u8; 4] = *b"\xf5REC";
const FRAME: usize = 16;

pub(super) struct Scan<'a> {
    pub(super) payloads: Vec<&'a [u8]>,
    pub(super) end: usize,
    pub(super) damage: Vec<Range<usize>>,
}

pub(super) fn wrap(payload: &[u8]) -> Vec<u8> {
    let mut bytes = MARK.to_vec();
    // A payload too long for this is past the size limit of a file, and is never written.
    bytes.extend((payload.len() as u32).to_le_bytes());
    bytes.extend(crc32fast::hash(payload).to_le_bytes());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes.extend(payload);
    bytes
}

/// The whole records from `start` on, and what lies between them.
pub(super) fn scan(bytes: &[u8], start: usize) -> Scan<'_> {
    let mut scan = Scan {
        payloads: Vec::new(),
        end: start,
        damage: Vec::new(),
    };
    let mut at = start;
    while at < bytes.len() {
        let Some((length, checksum)) = frame(&bytes[at..]) else {
            at += 1;
            continue;
        };
        let Some(payload) = bytes[at + FRAME..].get(..length) else {
            break;
        };
        let next = at + FRAME + length;
        if crc32fast::hash(payload) == checksum {
            scan.damage.extend(without_zeros(bytes, scan.end..at));
            scan.payloads.push(payload);
            scan.end = next;
        }
        at = next;
    }
    let rest = scan.end..bytes.len();
    scan.damage.extend(without_zeros(bytes, rest));
    scan
}

/// The length and checksum of a payload, if `bytes` begin with a sound frame.
fn frame(bytes: &[u8]) -> Option<(usize, u32)> {
    let frame: &[u8; FRAME] = bytes.first_chunk()?;
    let word = |i: usize| u32::from_le_bytes(frame.as_chunks().0[i]);
    let is_sound =
        frame[0] == MARK[0] && frame.starts_with(&MARK) && crc32fast::hash(&frame[..12]) == word(3);
    is_sound.then(|| (word(1) as usize, word(2)))
}

/// `gap` without the zeros at its ends, if anything is left.
fn without_zeros(bytes: &[u8], gap: Range<usize>) -> Option<Range<usize>> {
    let inside = &bytes[gap.clone()];
    let first = inside.iter().position(|&byte| byte != 0)?;
    let last = inside.iter().rposition(|&byte| byte != 0)?;
    Some(gap.start + first..gap.start + last + 1)
}
