//! Runs with several columns or another polynomial, alone and beside those of format 1.

use std::fs;

use stormer_count::Unit;
use stormer_runfile::{Shard, compare};

use super::*;

impl Folder {
    fn with_primes(&self, name: &str, range: RangeInclusive<u64>, cut: u64) -> PathBuf {
        self.edited(name, fresh_with_primes(range, cut), |_| ())
    }
}

fn format_of(path: &Path) -> u8 {
    fs::read(path).unwrap()[12]
}

#[test]
fn both_columns_read_back_with_their_negative_tallies() {
    let (folder, run) = (Folder::new(), fresh_with_primes(1..=1_000_000, 60_000));
    let (all, path) = (tallies(&run), folder.path("a"));
    assert!(all.iter().flat_map(|t| &t.values).any(|&value| value < 0));
    let mut file = RunFile::create(&path, run).unwrap();
    let room = fs::metadata(&path).unwrap().len();
    file.commit(&all).unwrap();
    assert_eq!(fs::metadata(&path).unwrap().len(), room);
    let run = read(&path);
    assert_eq!((&run, format_of(&path)), (file.run(), 3));
    assert_eq!((total(&run), primes(&run)), (704_537, 54_110));
}

#[test]
fn a_run_without_the_primes_gains_them_where_it_is_extended() {
    let folder = Folder::new();
    let path = folder.edited("a", fresh(1..=100_000, 10_000), |all| drop(all.pop()));
    assert_eq!((finish(&path), format_of(&path)), (70_780, 3));

    let mut file = RunFile::open(&path).unwrap();
    let extend = |question| (file.run()).extended(question, 1_000_000, None, &cpu());
    let (euler, both) = (
        Question::new(Quadratic::new(1, 1, 41).unwrap()),
        both_columns(),
    );
    assert!(extend(&euler).unwrap_err().is_usage());
    file.replan(extend(&both).unwrap()).unwrap();
    drop(file);
    assert_eq!((finish(&path), format_of(&path)), (704_537, 3));
    let run = read(&path);
    assert_eq!(run.lacking(Column::Prime), [1..=100_000]);
    assert_eq!(primes(&run), 54_110 - 6656);
    let found = recompute(&run, Duration::MAX, 0);
    assert_eq!(found.unwrap().share, 1.0);
}

#[test]
fn a_wrong_count_of_primes_alone_fails_every_check() {
    let (folder, range) = (Folder::new(), 10_001..=100_000);
    let wrong = folder.edited("wrong", fresh_with_primes(range.clone(), 10_000), |all| {
        let slice = all.iter_mut().find(|t| t.piece.unit == Unit::Slice(0));
        slice.unwrap().values[2 * 7 + 1] -= 1;
    });
    let [same, other] = [10_000, 30_000].map(|cut| {
        let name = cut.to_string();
        folder.with_primes(&name, range.clone(), cut)
    });
    let out = folder.path("out");
    let recomputed = recompute(&read(&wrong), Duration::MAX, 0);
    let errors = [
        recomputed.unwrap_err(),
        merge(&out, &[&wrong, &same]).unwrap_err(),
        merge(&out, &[&wrong, &other]).unwrap_err(),
        compare((&wrong, &read(&wrong)), (&other, &read(&other))).unwrap_err(),
    ];
    let errors = errors.map(|error| error.to_string());
    for error in &errors {
        assert!(
            error.contains("10701 to 10800, in the column prime"),
            "{error}"
        );
    }
    assert!(errors[0].contains("recorded as -"), "{}", errors[0]);

    // A run without the column has nothing to say about it.
    let old = folder.finished("old", fresh(range, 30_000));
    let found = compare((&wrong, &read(&wrong)), (&old, &read(&old))).unwrap();
    assert_eq!((found.blocks, found.columns), (900, 1));
    let found = compare((&same, &read(&same)), (&other, &read(&other))).unwrap();
    assert_eq!((found.blocks, found.columns), (900, 2));
}

#[test]
fn a_merge_keeps_the_columns_that_all_of_a_stages_work_has() {
    let (folder, range) = (Folder::new(), 10_001..=100_000);
    let new = folder.with_primes("new", range.clone(), 10_000);
    let lacking = |inputs: &[&PathBuf]| {
        let run = merge(folder.write("out", b""), inputs).unwrap().run;
        assert_eq!(
            (total(&run), &run),
            (70_780 - 7102, &read(&folder.path("out")))
        );
        assert!([0, 6656 - 841].contains(&primes(&run)));
        run.lacking(Column::Prime)
    };
    for cut in [8000, 10_000, 30_000] {
        let old = folder.finished(&cut.to_string(), fresh(range.clone(), cut));
        assert_eq!(lacking(&[&old, &new]), [], "{cut}");
    }
    let low = folder.edited("low", fresh(range.clone(), 10_000), |all| all.truncate(500));
    let high = folder.edited("high", fresh_with_primes(range.clone(), 10_000), |all| {
        all.drain(..400);
    });
    assert_eq!(lacking(&[&high, &low]), std::slice::from_ref(&range));

    let message = merge(&new, &[&high, &low]).unwrap_err().to_string();
    assert!(
        message.contains("a column that the merge would lack"),
        "{message}"
    );
    let wrong = folder.edited("wrong", fresh(range, 10_000), |all| all[450].values[0] += 1);
    let message = merge(folder.path("none"), &[&high, &wrong]).unwrap_err();
    assert!(message.to_string().contains("disagree"), "{message}");
}

#[test]
fn files_of_different_polynomials_neither_merge_nor_compare() {
    let folder = Folder::new();
    let [a, b] = [(1, 1..=1000), (2, 1001..=2000)].map(|(c, range)| {
        let question = Question::new(Quadratic::new(1, 0, c).unwrap());
        let run = Run::new(&Plan::new(&question, range, None, None, None).unwrap());
        folder.edited(&c.to_string(), run.unwrap(), |_| ())
    });
    for error in [
        merge(folder.path("out"), &[&a, &b]).unwrap_err(),
        compare((&a, &read(&a)), (&b, &read(&b))).unwrap_err(),
    ] {
        let message = error.to_string();
        assert!(
            message.contains("n^2+1,") && message.contains("n^2+2:"),
            "{message}"
        );
    }
    let message = merge(&a, &[&b]).unwrap_err().to_string();
    assert!(message.contains("another polynomial"), "{message}");
    assert_eq!(folder.names(), ["1", "2"]);
}

#[test]
fn the_columns_do_not_move_a_shard() {
    for last in [10u64.pow(7), 10u64.pow(13)] {
        let plans = [
            Plan::new(&Question::stormer(), 1..=last, None, None, None),
            Plan::new(&both_columns(), 1..=last, None, None, None),
        ];
        let [old, new] = plans.map(|plan| {
            let run = Run::sharded(&plan.unwrap(), Shard::new(2, 3).unwrap()).unwrap();
            (
                run.stages().iter().map(|s| s.cut()).collect::<Vec<_>>(),
                run.todo(),
            )
        });
        assert_eq!(old, new);
    }
}

#[test]
fn sums_that_are_negative_are_compared_too() {
    let folder = Folder::new();
    let question = Question::statistics(Quadratic::STORMER, false, None);
    let at = question.position(Column::Moebius).unwrap();
    let [right, wrong] = [(20_000, 0), (30_000, 2)].map(|(cut, error)| {
        let plan = Plan::new(&question, 10_001..=100_000, None, Some(cut), None);
        let run = Run::new(&plan.unwrap()).unwrap();
        folder.edited(&cut.to_string(), run, |all| all[89].values[at] -= error)
    });
    let run = read(&right);
    assert!(run.final_sums(Column::Moebius).any(|sum| sum.1 < 0));
    let error = compare((&right, &run), (&wrong, &read(&wrong))).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("to 100000, in the column moebius"),
        "{error}"
    );
}
