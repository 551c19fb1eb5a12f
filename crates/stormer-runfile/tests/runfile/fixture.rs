//! Files of each format, which every later version must read and continue. They are never remade.
//!
//! They pin the grid as well as the bytes. A plan is refused unless each stage still has the same
//! number of blocks and slices, and a tally recomputes only if its unit still has the same edges.

use stormer_count::Unit;
use stormer_runfile::Shard;

use super::*;

/// Run to 30000, extended to 10^6, and left with some blocks and slices of its last stage to do.
const STOPPED: &[u8] = include_bytes!("fixtures/v1-stopped.stormer");

/// Shard 2/3 of a run to 10^5, finished.
const SHARD: &[u8] = include_bytes!("fixtures/v1-shard.stormer");

/// A merge with stages in every decade to 10^14, and some slices done at the top of those to 10^12.
const DECADES: &[u8] = include_bytes!("fixtures/v1-decades.stormer");

/// In format 2: shards 1/3 and 3/3 of a run to 10^6, merged.
const WITH_PRIMES: &[u8] = include_bytes!("fixtures/v2-stopped.stormer");

/// Run to 10^4 in format 1, and extended to 10^5 in format 2.
const RAISED: &[u8] = include_bytes!("fixtures/v2-extended.stormer");

/// 2n² − 1 to 10^5, with windows and a tail.
const QUADRATIC: &[u8] = include_bytes!("fixtures/v2-quadratic.stormer");

/// The run in `bytes`, once all its tallies have been recomputed.
fn checked(bytes: &[u8]) -> Run {
    let snapshot = Snapshot::from_bytes(bytes).unwrap();
    assert_eq!(snapshot.damaged_bytes, 0);
    let found = recompute(&snapshot.run, Duration::MAX, 0).unwrap();
    assert_eq!(found.share, 1.0);
    snapshot.run
}

#[test]
fn a_stopped_run_is_continued() {
    let run = checked(STOPPED);
    assert_eq!(
        (total(&run), run.missing()),
        (70_780, vec![100_001..=1_000_000])
    );
    assert_eq!(run.versions(), ["0.1.0"]);
    let folder = Folder::new();
    assert_eq!(finish(&folder.write("a", STOPPED)), 704_537);
    assert_eq!(std::fs::read(folder.path("a")).unwrap()[12], 3);
}

#[test]
fn a_shard_keeps_its_units() {
    let run = checked(SHARD);
    assert_eq!(
        (run.range(), run.shard()),
        (1..=100_000, Shard::new(2, 3).ok())
    );
    assert_eq!(run.todo(), []);
}

#[test]
fn the_grid_is_the_same_in_every_decade() {
    let run = checked(DECADES);
    assert_eq!(run.range(), 1..=100_000_000_000_000);
    let (stages, todo) = (run.stages(), run.todo());
    let is_done = |i: usize| {
        !todo
            .iter()
            .any(|p| (p.stage, p.unit) == (i, Unit::Slice(1)))
            && stages[i].slices() > 1
    };
    let done = (0..stages.len()).filter(|&i| is_done(i));
    let decades: Vec<_> = done.map(|i| stages[i].range().end().ilog10()).collect();
    assert_eq!(decades, [7, 8, 9, 10, 11, 12]);
}

#[test]
fn files_of_format_2_keep_their_polynomials_and_columns() {
    assert_ne!(checked(WITH_PRIMES).missing(), []);
    let folder = Folder::new();
    let path = folder.write("a", WITH_PRIMES);
    assert_eq!((finish(&path), primes(&read(&path))), (704_537, 54_110));

    let run = checked(RAISED);
    assert_eq!((total(&run), primes(&run)), (70_780, 6656 - 841));
    assert_eq!(run.lacking(Column::Prime), [1..=10_000]);

    let run = checked(QUADRATIC);
    assert_eq!(run.poly().to_string(), "2n^2-1");
    assert!(run.stages()[1].slices() > 0);
    assert_eq!((total(&run), primes(&run)), (77_250, 17_185));
}

/// 100001 to 200000, with the histograms and the classes mod 3.
#[test]
fn a_file_of_statistics_keeps_its_columns_and_its_grid() {
    let run = checked(include_bytes!("fixtures/v2-statistics.stormer"));
    let question = Question::statistics(Quadratic::STORMER, true, Some(3));
    assert_eq!(run.columns(), question.columns());
    assert_eq!(run.final_sums(Column::Moebius).count(), 10);
    assert!(run.stages()[0].slices() > 0);
}

/// Of n from 500001 to 10^6.
#[test]
fn a_new_shard_fits_between_those_of_format_2() {
    let euler: [&[u8]; 2] = [
        include_bytes!("fixtures/v2-euler-shard-1-of-3.stormer"),
        include_bytes!("fixtures/v2-euler-shard-3-of-3.stormer"),
    ];
    let skew: [&[u8]; 2] = [
        include_bytes!("fixtures/v2-skew-shard-1-of-3.stormer"),
        include_bytes!("fixtures/v2-skew-shard-3-of-3.stormer"),
    ];
    for [first, third] in [euler, skew] {
        let (folder, old) = (Folder::new(), checked(first));
        let plan = Plan::new(&Question::new(old.poly()), old.range(), None, None, None).unwrap();
        let new = Run::sharded(&plan, Shard::new(2, 3).unwrap()).unwrap();
        let inputs = [
            folder.write("1", first),
            folder.finished("2", new),
            folder.write("3", third),
        ];
        let whole = read(&folder.finished("whole", Run::new(&plan).unwrap()));
        let merged = merge(folder.path("out"), &inputs).unwrap().run;
        assert_eq!(merged.missing(), []);
        assert_eq!(
            (total(&merged), primes(&merged)),
            (total(&whole), primes(&whole))
        );
    }
}

/// Of n from 800001 to 10^6, with the classes mod 100.
#[test]
fn shards_of_statistics_in_format_2_merge() {
    let folder = Folder::new();
    let inputs = [
        folder.write(
            "1",
            include_bytes!("fixtures/v2-statistics-shard-1-of-3.stormer"),
        ),
        folder.write(
            "2",
            include_bytes!("fixtures/v2-statistics-shard-2-of-3.stormer"),
        ),
        folder.write(
            "3",
            include_bytes!("fixtures/v2-statistics-shard-3-of-3.stormer"),
        ),
    ];
    merge(folder.path("out"), &inputs).unwrap();
    let run = checked(&std::fs::read(folder.path("out")).unwrap());
    assert_eq!(run.final_sums(Column::PrimeIn(100, 4)).count(), 2);
}

/// Shard 2/7 of n from 800001 to 10^6, with the classes mod 100.
#[test]
fn a_shard_of_format_3_keeps_its_parts() {
    let folder = Folder::new();
    let bytes = include_bytes!("fixtures/v3-shard-in-parts.stormer");
    let (run, mut inputs) = (checked(bytes), vec![folder.write("2", bytes)]);
    let plan = Plan::new(run.stages()[0].question(), run.range(), None, None, None).unwrap();
    for index in [1, 3, 4, 5, 6, 7] {
        let new = Run::sharded(&plan, Shard::new(index, 7).unwrap()).unwrap();
        assert!(
            new.todo()
                .iter()
                .any(|piece| !plan.pieces().contains(piece))
        );
        inputs.push(folder.finished(&index.to_string(), new));
    }
    assert_eq!(
        merge(folder.path("out"), &inputs).unwrap().run.missing(),
        []
    );
}
