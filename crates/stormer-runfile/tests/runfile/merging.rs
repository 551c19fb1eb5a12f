//! What merges, what does not, and what happens to the files.

use std::fs;

use stormer_count::Unit;
use stormer_runfile::{Merged, Shard};

use super::*;

fn shard(index: u32) -> Run {
    Run::sharded(&plan(1..=1_000_000, 60_000), Shard::new(index, 3).unwrap()).unwrap()
}

fn halve(tallies: &mut Vec<Tally>) {
    tallies.truncate(tallies.len() / 2);
}

/// Merges forwards and backwards, which must give the same plan and work.
fn merged(folder: &Folder, inputs: &[&PathBuf]) -> Merged {
    let backwards: Vec<_> = inputs.iter().rev().collect();
    let outs = ["out", "backwards"].map(|name| folder.write(name, b""));
    let result = merge(&outs[0], inputs).unwrap();
    merge(&outs[1], &backwards).unwrap();
    assert_eq!(
        (&read(&outs[0]), &read(&outs[1])),
        (&result.run, &result.run)
    );
    result
}

/// Expects a failure that gives `cause`, names both files, and makes no output.
#[track_caller]
fn assert_fails(folder: &Folder, inputs: [&PathBuf; 2], cause: &str) {
    let message = merge(folder.path("none"), &inputs).unwrap_err().to_string();
    let names = inputs.map(|path| path.to_str().unwrap());
    assert!(
        message.contains(cause) && names.iter().all(|n| message.contains(n)),
        "{message}"
    );
    assert!(!folder.path("none").exists());
}

#[test]
fn shards_merge_with_repeats_and_stay_unchanged() {
    let folder = Folder::new();
    let paths = [1, 2, 3].map(|index| {
        let path = folder.path(&index.to_string());
        work(&mut RunFile::create(&path, shard(index)).unwrap());
        path
    });
    let bytes = paths.each_ref().map(|path| fs::read(path).unwrap());
    let copy = folder.write("copy", &bytes[0]);
    let half = folder.edited("half", shard(2), halve);
    let result = merged(
        &folder,
        &[&paths[2], &half, &paths[0], &copy, &paths[1], &paths[0]],
    );
    assert_eq!((total(&result.run), result.run.shard()), (704_537, None));
    let spent = paths.iter().map(|path| read(path).time_spent()).sum();
    assert_eq!(result.run.time_spent(), spent, "a copy's time counts once");
    assert_eq!(paths.map(|path| fs::read(path).unwrap()), bytes);
}

#[test]
fn a_merge_with_gaps_names_them_and_can_be_resumed() {
    let folder = Folder::new();
    let (one, half) = (
        folder.finished("1", shard(1)),
        folder.edited("2", shard(2), halve),
    );
    let result = merged(&folder, &[&one, &half]);
    assert_eq!(
        result.lacking,
        [2, 3].map(|index| Shard::new(index, 3).unwrap())
    );
    assert_eq!(result.run.missing().last().unwrap().end(), &1_000_000);
    assert_eq!(finish(&folder.path("out")), 704_537);
}

#[test]
fn ranges_join_and_holes_are_planned() {
    let folder = Folder::new();
    let low = folder.finished("low", fresh(1..=123_456, 10_000));
    let middle = folder.finished("middle", fresh(123_457..=500_000, 40_000));
    let high = folder.finished("high", fresh(500_001..=1_000_000, 2_000_000));
    assert_eq!(
        total(&merged(&folder, &[&high, &low, &middle]).run),
        704_537
    );
    assert_eq!(
        merged(&folder, &[&high, &low]).run.missing(),
        [123_457..=500_000]
    );
    assert_eq!(finish(&folder.path("out")), 704_537);

    // The same n in other stages, whole or not.
    let whole = folder.finished("whole", fresh(1..=1_000_000, 70_000));
    let part = folder.edited("part", fresh(1..=1_000_000, 80_000), |all| drop(all.pop()));
    assert_eq!(total(&merged(&folder, &[&low, &whole, &high]).run), 704_537);
    assert_eq!(total(&merged(&folder, &[&part, &whole]).run), 704_537);
    assert_eq!(
        total(&merged(&folder, &[&part, &low, &middle, &high]).run),
        704_537
    );
    assert_fails(&folder, [&part, &low], "overlapping stages");

    let unbegun = folder.edited("unbegun", fresh(1..=1_000_000, 90_000), Vec::clear);
    assert_eq!(
        merged(&folder, &[&unbegun, &low]).run.missing(),
        [123_457..=1_000_000]
    );
}

#[test]
fn unfinished_work_under_two_cuts_is_refused() {
    let folder = Folder::new();
    let [a, b] = [20_000, 30_000]
        .map(|cut| folder.edited(&cut.to_string(), fresh(10_001..=100_000, cut), halve));
    assert_fails(&folder, [&a, &b], "two cuts, 20000 and 30000");
}

#[test]
fn work_done_twice_must_agree() {
    let folder = Folder::new();
    let right = folder.finished("right", fresh(10_001..=100_000, 20_000));
    for (name, cut, unit, cause) in [
        (
            "block",
            20_000,
            Unit::Block(7),
            "window of n = 10701 to 10800",
        ),
        (
            "slice",
            20_000,
            Unit::Slice(0),
            "tail slice 0 at n = 10001 to 10100",
        ),
        (
            "cut",
            30_000,
            Unit::Block(7),
            "count for n = 10701 to 10800",
        ),
    ] {
        let wrong = folder.edited(name, fresh(10_001..=100_000, cut), |all| {
            all.iter_mut()
                .find(|t| t.piece.unit == unit)
                .unwrap()
                .values[0] += 1;
        });
        assert_fails(&folder, [&right, &wrong], cause);
    }
}

#[test]
fn only_an_earlier_merge_is_replaced() {
    let folder = Folder::new();
    let [one, two, three] =
        [1, 2, 3].map(|index| folder.finished(&index.to_string(), shard(index)));
    let out = folder.path("out");
    merge(&out, &[&one]).unwrap();
    merge(&out, &[&one, &two]).unwrap();
    let notes = folder.write("notes", b"mine");
    let other = folder.finished("other", fresh(1..=1000, 1000));
    for (path, cause) in [
        (&out, "holds work that is not in the inputs"),
        (&notes, "not a run file"),
        (&other, "another range"),
        (&two, "is a shard"),
        (&one, "one of the inputs"),
    ] {
        let before = fs::read(path).unwrap();
        let message = merge(path, &[&one, &three]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
        assert_eq!(fs::read(path).unwrap(), before);
    }
    let writer = RunFile::open(&out).unwrap();
    assert_eq!(fault(merge(&out, &[&one, &two, &three])), Fault::Locked);
    drop(writer);
    assert_eq!(folder.names(), ["1", "2", "3", "notes", "other", "out"]);
}
