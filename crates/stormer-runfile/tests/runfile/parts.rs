//! Parts of units: they are saved, joined, merged and checked, and they bound what a stop loses.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Instant;

use stormer_count::{Parts, Piece, Unit};

use super::*;

fn run() -> Run {
    fresh_with_primes(10_001..=100_000, 10_000)
}

/// A file with these percents of every unit.
fn with_percents(folder: &Folder, name: &str, stretches: &[(u64, u64)]) -> PathBuf {
    let mut file = RunFile::create(folder.path(name), run()).unwrap();
    for &(from, to) in stretches {
        let part = |unit: Piece| {
            let [first, end] = [from, to].map(|percent| unit.first + unit.length() * percent / 100);
            unit.within(&(first..=end - 1))
        };
        let todo: Vec<_> = run().todo().into_iter().filter_map(part).collect();
        let tallies = cpu().tally_all(Job::new(&run().stages(), &todo), Progress::UNWATCHED);
        file.commit(&tallies.unwrap()).unwrap();
    }
    folder.path(name)
}

#[test]
fn parts_read_back_give_no_count_and_leave_the_rest_to_do() {
    let folder = Folder::new();
    let path = with_percents(&folder, "a", &[(60, 90), (10, 30), (30, 40), (35, 65)]);
    let run = read(&path);
    let open: Vec<_> = run.todo()[..3].iter().map(|piece| piece.span()).collect();
    assert_eq!(open, [10_001..=10_010, 10_041..=10_060, 10_091..=10_100]);
    assert_eq!(run.missing(), [run.range()]);
    assert_eq!(recompute(&run, Duration::MAX, 0).unwrap().share, 1.0);
    assert_eq!(
        (finish(&path), primes(&read(&path))),
        (70_780 - 7102, 6656 - 841)
    );
}

#[test]
fn a_merge_takes_the_parts_that_fit_together() {
    let folder = Folder::new();
    let parts = [(0, 60), (50, 60), (0, 50), (50, 100), (0, 20), (0, 20)];
    let files = parts
        .iter()
        .enumerate()
        .map(|(i, &part)| with_percents(&folder, &i.to_string(), &[part]));
    let (files, out): (Vec<_>, _) = (files.collect(), folder.path("out"));
    assert_eq!(
        merge(&out, &files[..2]).unwrap().run.todo()[0].span(),
        10_061..=10_100
    );
    assert_eq!(total(&merge(&out, &files).unwrap().run), 70_780 - 7102);

    let mut wrong = RunFile::create(folder.path("wrong"), run()).unwrap();
    let piece = run().todo()[0].within(&(1..=10_050)).unwrap();
    wrong
        .commit(&[Tally {
            piece,
            values: vec![0, 0],
            spacing: Default::default(),
        }])
        .unwrap();
    let whole = folder.finished("whole", run());
    for others in [[&files[2], &files[2]], [&files[3], &whole]] {
        let error = merge(
            folder.path("none"),
            &[&folder.path("wrong"), others[0], others[1]],
        );
        assert!(error.unwrap_err().to_string().contains("disagree"));
    }
}

/// The whole of each is one unit.
#[test]
fn work_that_is_saved_comes_in_parts() {
    let far = 10u64.pow(14);
    let statistics = Question::statistics(Quadratic::STORMER, false, Some(100));
    for (question, range, cut, unit) in [
        (
            both_columns(),
            far + 1..=far + 600_000,
            None,
            Unit::Block(0),
        ),
        (
            statistics.clone(),
            1_000_000_001..=10_000_000_000,
            Some(1 << 27),
            Unit::Slice(0),
        ),
        (
            statistics,
            1_000_000_001..=1_150_000_000,
            Some(1 << 29),
            Unit::Block(0),
        ),
    ] {
        let plan = Plan::new(&question, range, None, cut, None).unwrap();
        let todo = [plan.stages()[0].piece(0, unit).unwrap()];
        let (job, first) = (Job::new(plan.stages(), &todo), Mutex::new(None));
        let cpu = Cpu::new(Resources::new(1, 4 << 30, Kernel::best()));
        let _ = cpu.tally(
            Job {
                is_saved: true,
                ..job
            },
            Progress::UNWATCHED,
            &mut |tallies, _| {
                *first.lock().unwrap() = Some(tallies[0].piece);
                Err(stormer_count::Error::Stopped)
            },
        );
        let first = first.into_inner().unwrap().unwrap();
        assert!(
            first.length() < todo[0].length() / 2,
            "{first:?} of {todo:?}"
        );
    }
}

/// Each report of work holds the one thread up, so that it goes a twentieth as fast as the model says.
#[test]
fn a_window_that_would_miss_the_deadline_is_cut_again() {
    let plan = Plan::new(
        &both_columns(),
        500_000_001..=600_000_000,
        None,
        Some(10_000_000),
        None,
    )
    .unwrap();
    let todo = Vec::from_iter(
        plan.pieces()
            .into_iter()
            .filter(|piece| piece.unit < Unit::Slice(0)),
    );
    let cpu = Cpu::new(Resources::new(1, 1 << 30, Kernel::best()));
    let job = Job {
        is_saved: true,
        ..Job::new(plan.stages(), &todo)
    };
    let whole = Duration::from_secs_f64(20.0 * cpu.estimate(job).unwrap().seconds());
    let deadline = Instant::now() + whole / 2;
    let listener = |share: f64| {
        std::thread::sleep(whole.mul_f64(share));
        ControlFlow::Continue(())
    };
    let mut parts = Parts::default();
    let job = Job {
        deadline: Some(deadline),
        ..job
    };
    let outcome = cpu.tally(job, Progress::new(&listener), &mut |tallies, _| {
        tallies
            .into_iter()
            .try_for_each(|tally| parts.add(tally).map(drop))
    });
    // Nobody told it to stop. As one window, it would have run to its end.
    assert!(matches!(outcome, Err(stormer_count::Error::Stopped)));
    assert!(parts.iter().next().is_some());
}
