//! Both checks pass on true runs, and fail on one wrong tally with valid checksums.

use stormer_count::Unit;
use stormer_runfile::{Agreement, compare};

use super::*;

fn sample(path: &Path, time: Duration, seed: u64) -> Result<Checked, Error> {
    recompute(&read(path), time, seed)
}

fn against(a: &Path, b: &Path) -> Result<Agreement, Error> {
    compare((a, &read(a)), (b, &read(b)))
}

#[test]
fn time_decides_how_much_is_recomputed() {
    let folder = Folder::new();
    let path = folder.finished("a", fresh(1..=100_000, 10_000));
    let all = sample(&path, Duration::MAX, 1).unwrap();
    assert_eq!(
        (all.units, all.share),
        (fresh(1..=100_000, 10_000).todo().len(), 1.0)
    );
    let one = sample(&path, Duration::ZERO, 1).unwrap();
    assert_eq!((one.units, one.finished_units), (1, all.units));
    assert!(one.share > 0.0 && one.share < 0.5);
    let unbegun = folder.edited("b", fresh(1..=100, 100), Vec::clear);
    assert_eq!(
        sample(&unbegun, Duration::MAX, 1).unwrap(),
        Checked::default()
    );
}

#[test]
fn one_wrong_tally_fails_both_checks() {
    let folder = Folder::new();
    let right = folder.finished("right", fresh(1..=100_000, 30_000));
    for (name, unit, entry) in [
        ("block", Unit::Block(899), 0),
        ("slice", Unit::Slice(2), 899),
    ] {
        let wrong = folder.edited(name, fresh(1..=100_000, 10_000), |all| {
            let tally = all
                .iter_mut()
                .find(|t| (t.piece.stage, t.piece.unit) == (1, unit));
            tally.unwrap().values[entry] += 1;
        });
        assert_eq!(Snapshot::read(&wrong).unwrap().damaged_bytes, 0);
        for error in [
            sample(&wrong, Duration::MAX, 2).unwrap_err(),
            against(&wrong, &right).unwrap_err(),
        ] {
            assert!(error.to_string().contains("n = 99901 to 100000"), "{error}");
        }
    }
}

#[test]
fn runs_are_compared_between_the_edges_that_they_share() {
    let folder = Folder::new();
    let whole = folder.finished("whole", fresh(1..=20_000, 3000));
    let split = folder.finished("split", fresh(10_050..=10_250, 5000));
    let found = against(&whole, &split).unwrap();
    assert_eq!((found.blocks, found.numbers, found.same_cut), (1, 100, 0));

    let mut file = RunFile::open(&split).unwrap();
    let longer = file
        .run()
        .extended(&Question::stormer(), 10_400, Some(3000), &cpu());
    file.replan(longer.unwrap()).unwrap();
    work(&mut file);
    for found in [against(&whole, &split), against(&split, &whole)].map(Result::unwrap) {
        assert_eq!((found.blocks, found.numbers, found.same_cut), (3, 300, 100));
    }
}

#[test]
fn a_check_tells_the_n_that_it_made_in_full_from_those_in_part() {
    let folder = Folder::new();
    let path = folder.edited("a", fresh(1..=100_000, 10_000), |all| {
        let kept = [Unit::Block(0), Unit::Block(1), Unit::Slice(0)];
        all.retain(|t| t.piece.stage == 0 || kept.contains(&t.piece.unit));
    });
    let run = read(&path);
    let found = check(&run, &cpu(), Duration::MAX, 1, Progress::UNWATCHED).unwrap();
    assert_eq!(found.whole, [1..=10_000]);
    assert_eq!(found.windows, [10_001..=10_200]);
    assert_eq!((found.tails, found.slices), (vec![10_001..=100_000], 1));
    assert!(!found.stopped);
}
