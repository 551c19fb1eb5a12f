//! Creating, committing, stopping, extending and locking.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};

use stormer_count::{Piece, Unit};

use super::*;

#[test]
fn a_run_reads_back_as_it_was_written_and_equals_a_plain_count() {
    let (folder, plan) = (Folder::new(), plan(1..=1_000_000, 60_000));
    let path = folder.path("a");
    let mut file = RunFile::create(&path, Run::new(&plan).unwrap()).unwrap();
    assert_eq!(fs::metadata(&path).unwrap().len(), file.run().file_size());
    work(&mut file);
    let run = read(&path);
    assert_eq!(&run, file.run());
    let counted = plan
        .counts(&cpu(), Progress::UNWATCHED)
        .unwrap()
        .into_iter();
    let counted = counted
        .flat_map(|c| (0..c.stage().blocks()).flat_map(move |i| c.column(i, Column::Primitive)));
    assert!(counted.eq(run.final_blocks()));
    assert_eq!(total(&run), 704_537);
    assert_eq!(run.versions(), [env!("CARGO_PKG_VERSION")]);
    assert!(run.time_spent() > Duration::ZERO);

    drop(file);
    let bytes = fs::read(&path).unwrap();
    assert_eq!(finish(&path), 704_537);
    assert_eq!(
        fs::read(&path).unwrap(),
        bytes,
        "a finished file is left alone"
    );
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn a_block_is_final_only_with_its_window_and_every_slice() {
    let folder = Folder::new();
    let without = |name, unit| {
        let leave_out =
            |all: &mut Vec<Tally>| all.retain(|t| (t.piece.stage, t.piece.unit) != (1, unit));
        read(&folder.edited(name, fresh(1..=200_000, 10_000), leave_out))
    };
    let run = without("slice", Unit::Slice(1));
    assert_eq!(run.missing(), [10_001..=100_000]);
    assert_eq!(total(&run), 7102);
    let run = without("block", Unit::Block(5));
    assert_eq!(run.missing(), [10_501..=10_600]);
    assert_eq!(run.final_blocks().last().unwrap().last, 10_500);
    assert!(run.share_done() < 1.0);
}

#[test]
fn a_stop_keeps_what_is_finished() {
    let folder = Folder::new();
    let path = folder.path("a");
    let mut file = RunFile::create(&path, fresh(1..=100_000_000, 6_000_000)).unwrap();
    let one_thread = Cpu::new(Resources::new(1, 200 << 20, Kernel::best()));
    let stop = AtomicBool::new(false);
    // Holds the one worker back until the flag has had every chance to reach it.
    let progress = |share| {
        if share > 0.05 {
            stop.store(true, Ordering::Relaxed);
            std::thread::sleep(Duration::from_millis(200));
        }
    };
    let error = Progress::watch(&stop, &progress, |progress| {
        file.work(&one_thread, None, progress)
    })
    .unwrap_err();
    assert!(error.is_stopped());
    drop(file);
    let snapshot = Snapshot::read(&path).unwrap();
    assert!(
        snapshot.run.share_done() > 0.0
            && snapshot.run.time_left(snapshot.running) > Some(Duration::ZERO)
    );
    assert_eq!(finish(&path), 70_122_424);
}

#[test]
fn extending_keeps_the_work_and_the_cuts_of_begun_stages() {
    let folder = Folder::new();
    let begin = |all: &mut Vec<Tally>| {
        all.retain(|t| t.piece.stage == 0 || t.piece.unit == Unit::Block(0) && t.piece.stage == 1)
    };
    let path = folder.edited("a", fresh(1..=123_456, 10_000), begin);
    let mut file = RunFile::open(&path).unwrap();
    let longer = file
        .run()
        .extended(&Question::stormer(), 1_000_000, Some(50_000), &cpu());
    file.replan(longer.unwrap()).unwrap();
    drop(file);
    let run = read(&path);
    let cuts: Vec<_> = run.stages().iter().map(|stage| stage.cut()).collect();
    assert_eq!(cuts, [None, Some(10_000), Some(50_000), Some(50_000)]);
    assert_eq!(run.todo()[0].span(), 10_101..=10_200);
    assert!(
        run.extended(&Question::stormer(), 999_999, None, &cpu())
            .unwrap_err()
            .is_usage()
    );
    assert_eq!(finish(&path), 704_537);

    let mut file = RunFile::open(&path).unwrap();
    assert!(
        file.replan(fresh(1..=2_000_000, 50_000))
            .unwrap_err()
            .is_usage()
    );
}

#[test]
fn a_unit_counts_once_and_a_commit_is_all_or_nothing() {
    let (folder, run) = (Folder::new(), fresh(1..=100_000, 10_000));
    let (all, path) = (tallies(&run), folder.path("a"));
    let mut file = RunFile::create(&path, run).unwrap();
    file.commit(&all[..1]).unwrap();
    let before = file.run().clone();
    let tally = |stage: usize, unit, values: &[i64]| {
        let piece = before
            .stages()
            .get(stage)
            .and_then(|s| s.piece(stage, unit));
        let piece = piece.unwrap_or(Piece {
            stage,
            unit,
            ..all[0].piece
        });
        Tally {
            piece,
            values: values.to_vec(),
            spacing: Default::default(),
        }
    };
    for bad in [
        tally(0, Unit::Block(0), &[all[0].values[0] + 1]),
        tally(0, Unit::Block(2), &[11]),
        tally(0, Unit::Block(2), &[1, 1]),
        tally(0, Unit::Block(1000), &[1]),
        tally(1, Unit::Slice(0), &[1]),
        tally(2, Unit::Block(0), &[1]),
    ] {
        assert!(matches!(
            fault(file.commit(&[all[1].clone(), bad])),
            Fault::Damaged(_)
        ));
        assert_eq!((file.run(), &read(&path)), (&before, &before));
    }
    // Repeats, until the file has outgrown the room that was reserved for it.
    let reserved = fs::metadata(&path).unwrap().len();
    while fs::metadata(&path).unwrap().len() == reserved {
        file.commit(&all).unwrap();
    }
    assert_eq!(total(&read(&path)), 70_780);
}

#[test]
fn one_writer_at_a_time_and_any_number_of_readers() {
    let folder = Folder::new();
    let path = folder.path("a");
    let file = RunFile::create(&path, fresh(1..=1000, 1000)).unwrap();
    assert_eq!(fault(RunFile::open(&path)), Fault::Locked);
    assert!(Snapshot::read(&path).unwrap().running);
    drop(file);
    assert!(!Snapshot::read(&path).unwrap().running);
    assert_eq!(finish(&path), 720);
}

/// The first release takes this lock, and no other.
#[cfg(target_os = "linux")]
#[test]
fn a_writer_and_an_exclusive_flock_shut_each_other_out() {
    let folder = Folder::new();
    let path = folder.path("a");
    let file = RunFile::create(&path, fresh(1..=1000, 1000)).unwrap();
    let other = fs::File::open(&path).unwrap();
    assert!(matches!(
        other.try_lock(),
        Err(fs::TryLockError::WouldBlock)
    ));
    drop(file);
    other.try_lock().unwrap();
    assert_eq!(fault(RunFile::open(&path)), Fault::Locked);
    assert!(Snapshot::read(&path).unwrap().running);
}

#[test]
fn of_racing_creators_exactly_one_wins() {
    let folder = Folder::new();
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        let create = || RunFile::create(folder.path("a"), fresh(1..=1000, 1000));
        let racers: Vec<_> = (0..4).map(|_| scope.spawn(create)).collect();
        racers
            .into_iter()
            .map(|racer| racer.join().unwrap())
            .collect()
    });
    assert_eq!(outcomes.iter().filter(|outcome| outcome.is_ok()).count(), 1);
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn the_draft_of_a_killed_creator_is_swept_away() {
    let folder = Folder::new();
    let draft = |name: &[u8]| format!(".stormer-{:08x}-abcdef.draft", crc32fast::hash(name));
    folder.write(&draft(b"a"), b"half");
    folder.write(&draft(b"b"), b"half");
    folder.finished("a", fresh(1..=100, 100));
    assert_eq!(folder.names(), [draft(b"b"), "a".to_owned()]);
}

#[test]
fn a_file_cut_short_under_its_writer_is_an_error_and_no_crash() {
    let (folder, run) = (Folder::new(), fresh(1..=1000, 1000));
    let all = tallies(&run);
    let mut file = RunFile::create(folder.path("a"), run).unwrap();
    folder.write("a", b"");
    let error = file.commit(&all).unwrap_err().to_string();
    assert!(
        error.contains("another program changed its size"),
        "{error}"
    );
}

#[test]
fn a_plan_with_other_blocks_is_refused() {
    let plan = Plan::new(&Question::stormer(), 1..=1000, Some(7), None, Some(&cpu())).unwrap();
    assert!(Run::new(&plan).unwrap_err().is_usage());
}

#[test]
fn a_run_to_a_trillion_takes_under_5_mb() {
    let run = Run::new(
        &Plan::new(
            &Question::stormer(),
            1..=1_000_000_000_000,
            None,
            None,
            None,
        )
        .unwrap(),
    )
    .unwrap();
    assert!(run.file_size() < 5_000_000, "{}", run.file_size());
}
