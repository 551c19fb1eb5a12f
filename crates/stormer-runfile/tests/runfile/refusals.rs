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
    newer[12] = 4;
    assert_refused(&newer, "newer format 4");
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
        (&[9], "no known kind"),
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

/// A file of format 2 with [`PLAN`]'s stage for n² + n + 41 and these columns, and its question.
fn asking(names: &[&str], tallies: impl Fn(u64) -> Vec<u64>) -> Vec<u8> {
    let mut question = vec![2, 2, 82, 1, names.len() as u8];
    for name in names {
        question.push(name.len() as u8);
        question.extend(name.as_bytes());
    }
    let mut plan: Vec<u64> = [&[4], &question[..]]
        .concat()
        .into_iter()
        .map(u64::from)
        .collect();
    plan.extend([1, 1, 20, 0, 0, 2, 0, 0]);
    let mut bytes = file(&[&plan, &tallies(crc32fast::hash(&question).into())]);
    bytes[12] = 2;
    bytes
}

#[test]
fn the_documented_layout_of_format_2_is_the_real_one() {
    // In each block no n is reducible, and all ten are primes.
    let tallies = |checksum| vec![5, 1, 1, 20, 0, checksum, 2, 0, 2, 0, 20, 2, 2, 0, 20];
    let read = |bytes: Vec<u8>| Snapshot::from_bytes(&bytes).unwrap().run;
    let run = read(asking(&["primitive", "prime"], tallies));
    assert_eq!(run.poly(), Quadratic::new(1, 1, 41).unwrap());
    assert_eq!((total(&run), primes(&run)), (20, 20));
    assert_eq!(run.todo(), []);

    // Tallies that answer another question belong to a lost plan.
    let other = asking(&["primitive", "prime"], |checksum| tallies(checksum ^ 1));
    let format_1 = asking(&["primitive"], |_| vec![2, 1, 1, 20, 0, 1, 0, 1, 6]);
    for bytes in [other, format_1] {
        assert_eq!(read(bytes).todo().len(), 2);
    }
}

#[test]
fn the_documented_layout_of_format_3_is_the_real_one() {
    let name = b"primitive".map(u64::from);
    let question = [&[2, 0, 2, 1, 1, 9], &name[..]].concat();
    let checksum = crc32fast::hash(&Vec::from_iter(question.iter().map(|&byte| byte as u8))).into();
    // Shard 1/2 has the n from 3 to 15, and has done those from 6 to 8, of which two are reducible.
    let plan = [
        &[6],
        &question[..],
        &[1, 1, 20, 0, 0, 2, 0, 2, 1, 0, 2, 1, 5, 0, 0, 0, 0],
    ]
    .concat();
    let tallies = |before| [7, 1, 1, 20, 0, checksum, 1, 0, before, 2, 1, 4];
    let sitting = [
        8,
        99,
        1,
        65,
        3,
        66,
        32,
        67,
        5_000_000,
        1,
        8_000_000,
        10,
        250_000_000_000_000,
        0,
    ];
    let snapshot = Snapshot::from_bytes(&file(&[&plan, &tallies(5), &sitting])).unwrap();
    let (run, left) = (
        &snapshot.run,
        snapshot.run.time_left(snapshot.running).unwrap(),
    );
    assert!(
        run.todo()
            .iter()
            .map(|piece| piece.span())
            .eq([3..=5, 9..=10, 11..=15])
    );
    assert_eq!(
        (run.kernels(), run.share_done(), left.as_secs()),
        (vec!["B C"], 0.25, 6)
    );
    for before in [8, u64::MAX] {
        assert_refused(&file(&[&plan, &tallies(before)]), "does not fit");
    }
}

#[test]
fn unknown_columns_and_impossible_questions() {
    for (names, cause) in [
        (
            &["primitive", "twin"][..],
            "column 'twin', which this program does not know",
        ),
        (&[], "impossible list of columns"),
        (&["prime"], "impossible list of columns"),
        (&["prime", "primitive"], "impossible list of columns"),
    ] {
        assert_refused(&asking(names, |_| vec![5, 0]), cause);
    }
    // n² − 1, and a stage that names a list that is not there.
    assert_refused(&file(&[&[4, 2, 0, 1, 0]]), "impossible polynomial");
    assert_refused(
        &file(&[&[4, 2, 0, 2, 0, 1, 1, 20, 0, 0, 2, 0, 0]]),
        "no list",
    );
    for (entries, cause) in [
        (&[1, 0][..], "does not fit"),
        (&[3, 0, 0, 0], "does not fit"),
        (&[2, 0, 22], "exceed its length"),
        (&[2, 0, 1], "impossible count"),
        (&[2, 1, 2], "impossible count"),
    ] {
        let record = |checksum| [&[5, 1, 1, 20, 0, checksum, 1, 0], entries].concat();
        assert_refused(&asking(&["primitive", "prime"], record), cause);
    }
}
