//! `verify`, alone and against a second run.

use super::*;

#[test]
fn verify_says_how_much_it_checked() {
    let folder = Folder::new();
    let path = &folder.finished("a", "1e5", &["--simd", "scalar", "--cut", "1e4"]);
    let report = stdout(&["verify", path]);
    let fresh = format!(
        "100% of the finished work, with the {} kernel",
        Kernel::best()
    );
    assert!(report.contains(&fresh), "{report}");
    assert!(
        report.ends_with("in full     n = 1 to 100000\n"),
        "{report}"
    );
    let report = stdout(&[
        "verify",
        path,
        "--time-limit",
        "0.001ms",
        "--simd",
        "scalar",
    ]);
    assert!(
        report.contains("recomputed  1 of") && report.contains("scalar"),
        "{report}"
    );

    let other = &folder.finished("b", "5e4", &["--cut", "2e4"]);
    let (report, warnings) = exits(0, &["verify", path, "--against", other]);
    assert!(
        report.contains("1400 blocks") && report.contains("50.0%"),
        "{report}"
    );
    assert!(
        report.ends_with("count       n = 1 to 50000, 50.0% of the range\nprimes      n = 1 to 50000, 50.0% of the range\n"),
        "{report}"
    );
    assert_eq!(warnings, "");
    says(0, &["verify", path, "--against", path], &["same cuts"]);
    let apart = &folder.finished("c", "2e5", &["--from", "1e5+1"]);
    says(
        1,
        &["verify", path, "--against", apart],
        &["nothing was compared"],
    );
}

#[test]
fn a_comparison_names_the_range_of_each_column() {
    let folder = Folder::new();
    // To 10^5, it has no primes.
    let old = &folder.edited("old", |_| ());
    stdout(&["run", old, "--to=101000"]);
    let other = &folder.finished("other", "101000", &["--stats", "--mod=4"]);
    let report = stdout(&["verify", old, "--against", other]);
    let expected = "\
count       n = 1 to 101000, 100% of the range
primes      n = 100001 to 101000, 0.9% of the range
statistics  not compared
mod 4       not compared
";
    assert!(report.ends_with(expected), "{report}");
}

#[test]
fn one_wrong_tally_with_valid_checksums_fails() {
    let folder = Folder::new();
    let wrong = &folder.edited("wrong", |all| all.last_mut().unwrap().values[0] += 1);
    let right = &folder.finished("right", "1e5", &["--cut", "3e4"]);
    assert_eq!(says(1, &["verify", wrong], &[wrong, "wrong tally"]), "");
    says(
        1,
        &["verify", right, "--against", wrong],
        &[right, wrong, "disagree"],
    );
    says(
        1,
        &["merge", &folder.path("out"), right, wrong],
        &[right, wrong, "disagree"],
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_ends_it_with_what_was_checked_so_far() {
    use stormer_count::Unit;

    let folder = Folder::new();
    // Only the first stage is true, and the far slice takes too long to be found wrong.
    let plan = Plan::new(
        &Question::stormer(),
        1..=10_000_000_000_000,
        None,
        None,
        None,
    )
    .unwrap();
    let (stage, top) = (plan.stages().len() - 1, plan.stages().last().unwrap());
    let far = Tally {
        piece: top.piece(stage, Unit::Slice(0)).unwrap(),
        values: vec![0; top.blocks()],
        spacing: Default::default(),
    };
    let near = Tally {
        piece: plan.pieces()[0],
        values: vec![3],
        spacing: Default::default(),
    };
    let file = RunFile::create(folder.path("a"), Run::new(&plan).unwrap());
    file.unwrap().commit(&[near, far]).unwrap();
    let arguments = ["verify", &folder.path("a"), "-t1", "--time-limit", "30m"];
    let (report, message) = crate::interrupted(&arguments);
    assert!(report.contains("recomputed  1 of 2 units"), "{report}");
    assert!(report.ends_with("in full     n = 1 to 10\n"), "{report}");
    assert!(message.contains("stopped by a signal"), "{message}");
}
