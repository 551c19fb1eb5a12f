//! Files that cannot be used: each is refused with its cause, and left as it was.
//!
//! The files here are written from `docs/run-file.md`, not by the crate.

use std::fs;

use super::*;

const HEADER: &[u8] = b"\x89STORMER\r\n\x1a\n\x01\0\0\0";

fn frame(length: u32, payload: &[u8]) -> Vec<u8> {
    let checksum = crc32fast::hash(payload);
    let head = [*b"\xf5REC", length.to_le_bytes(), checksum.to_le_bytes()].concat();
    [&head[..], &crc32fast::hash(&head).to_le_bytes(), payload].concat()
}

/// A file of records, each a list of numbers.
fn file(records: &[&[u64]]) -> Vec<u8> {
    let mut bytes = HEADER.to_vec();
    for numbers in records {
        let mut payload = Vec::new();
        for &number in *numbers {
            let last = number.max(1).ilog2() / 7;
            payload.extend(
                (0..=last).map(|i| (number >> (7 * i)) as u8 & 127 | u8::from(i < last) << 7),
            );
        }
        bytes.extend(frame(payload.len() as u32, &payload));
    }
    bytes
}

/// One stage, 1 to 20, with no cut: two blocks, no slices, no shard.
const PLAN: &[u64] = &[1, 1, 1, 20, 0, 2, 0, 0];

#[track_caller]
fn assert_refused(bytes: &[u8], cause: &str) {
    let folder = Folder::new();
    let path = folder.write("a", bytes);
    for fault in [fault(RunFile::open(&path)), fault(Snapshot::read(&path))] {
        assert!(fault.to_string().contains(cause), "{fault}");
    }
    assert_eq!(fs::read(&path).unwrap(), bytes);
}

#[test]
fn the_documented_layout_is_the_real_one() {
    // 3, 7 and 8 are reducible, and 13, 17 and 18. The zigzag code of 3 is 6.
    let tallies = [2, 1, 1, 20, 0, 2, 0, 1, 6, 2, 1, 6];
    let sitting = [3, 99, 1, 65, 1, 66, 2, 2, 1 << 30, 5_000_000, 9, 9];
    let run = Snapshot::from_bytes(&file(&[PLAN, &tallies, &sitting]))
        .unwrap()
        .run;
    assert_eq!((run.range(), total(&run)), (1..=20, 14));
    assert_eq!((run.versions(), run.kernels()), (vec!["A"], vec!["B"]));
    assert_eq!(run.time_spent().as_secs(), 5);
}

#[test]
fn other_files_and_other_formats() {
    assert_refused(b"", "is empty");
    assert_refused(b"x", "not a stormer run file");
    assert_refused(
        b"Dear diary, today I factored n^2+1.",
        "not a stormer run file",
    );
    assert_refused(&HEADER[..14], "ends within its header");
    assert_refused(HEADER, "plan is missing");
    let mut newer = file(&[PLAN]);
    newer[12] = 2;
    assert_refused(&newer, "newer format 2");
}

#[test]
fn absurd_sizes_and_impossible_contents() {
    const HUGE: u64 = u64::MAX;
    assert_refused(
        &[HEADER, &frame(u32::MAX, &[1])].concat(),
        "plan is missing",
    );
    for (plan, cause) in [
        (&[1, HUGE][..], "claims more"),
        (&[1, 0, 0], "no stages"),
        (&[1, 1, 1, HUGE, 0, 2, 0, 0], "impossible range"),
        (&[1, 1, 0, 20, 0, 2, 0, 0], "impossible range"),
        (
            &[1, 1, 10_001, 20_000, 5, 100, 0, 0],
            "impossible range or cut",
        ),
        (&[1, 1, 1, 20, 0, HUGE, 0, 0], "wrong grid"),
        (&[1, 1, 1, 20, 0, 2, HUGE, 0], "wrong grid"),
        (&[1, 2, 1, 20, 0, 2, 0, 31, 40, 0, 1, 0, 0], "do not follow"),
        (&[1, 1, 1, 20, 0, 2, 0, HUGE], "impossibly large"),
        (
            &[1, 1, 1, 20, 0, 2, 0, 2, 3, 0, 1, 0, 0],
            "impossible shard",
        ),
        (
            &[1, 1, 1, 20, 0, 2, 0, 2, 1, 0, HUGE, 0, 0],
            "impossible shard",
        ),
        (&[1, 1, 1, 20, 0, 2, 0, 0, 0], "holds more"),
    ] {
        assert_refused(&file(&[plan]), cause);
    }
    for (record, cause) in [
        (&[2, HUGE][..], "claims more"),
        (&[2, 1, 1, 20, 0, 1, 0, HUGE], "claims more"),
        (&[2, 1, 1, 20, 0, 1, 4, 1, 6], "does not fit"),
        (&[2, 1, 1, 20, 0, 1, 0, 1, 22], "exceed its length"),
        (
            &[2, 1, 1, 20, 0, 2, 0, 1, 6, 0, 1, 8],
            "two different tallies",
        ),
        (&[3, 99, 1, 27, 0, 1, 1, 1, 1, 1, 1], "printable"),
        (&[4], "no known kind"),
    ] {
        assert_refused(&file(&[PLAN, record]), cause);
    }
}

#[test]
fn a_huge_file_is_not_read() {
    let folder = Folder::new();
    let path = folder.write("a", &file(&[PLAN]));
    let sparse = fs::File::options().write(true).open(&path).unwrap();
    sparse.set_len((256 << 20) + 1).unwrap();
    assert_eq!(fault(Snapshot::read(&path)), Fault::TooLarge);
}

#[test]
fn a_folder_and_a_read_only_file() {
    let folder = Folder::new();
    assert_eq!(fault(RunFile::open(folder.0.path())), Fault::Folder);
    assert_eq!(fault(Snapshot::read(folder.0.path())), Fault::Folder);

    let path = folder.finished("a", fresh(1..=100, 100));
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_eq!(fault(RunFile::open(&path)), Fault::ReadOnly);
    assert_eq!(total(&read(&path)), 70);
}

#[test]
fn creation_replaces_only_an_empty_file() {
    let folder = Folder::new();
    let create = |path| RunFile::create(path, fresh(1..=100, 100));
    assert!(matches!(
        fault(create(folder.write("notes", b"mine"))),
        Fault::Occupied(_)
    ));
    assert_eq!(fs::read(folder.path("notes")).unwrap(), b"mine");
    drop(create(folder.write("empty", b"")).unwrap());
    assert_eq!(finish(&folder.path("empty")), 70);
}
