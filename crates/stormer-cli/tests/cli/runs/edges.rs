//! All the counts of a run file: at every edge of its blocks, and between any two.

use stormer_count::Unit;

use super::*;

#[test]
fn the_rows_of_the_blocks_are_every_count_that_a_run_holds() {
    let folder = Folder::new();
    let path = &folder.finished("a", "123456", &[]);
    let csv = stdout(&["table", "--run", path, "--blocks", "--format=csv"]);
    let rows: Vec<_> = csv.lines().skip(1).collect();
    assert_eq!(rows.len(), 1000 + 900 + 24);
    assert!(rows[0].starts_with("10,7,") && rows[1899].starts_with("100000,70780,"));
    assert_eq!(
        stdout(&["table", "123456", "--blocks", "--format=csv"]),
        csv
    );
    refused(&["table", "100", "--blocks", "--every=10"], &["--every"]);
}

#[test]
fn a_table_or_a_count_ends_at_any_edge() {
    let folder = Folder::new();
    let path = &folder.finished("a", "1e6", &[]);
    for only in ["--only=stormer", "--only=prime"] {
        for command in [
            &["table", "54300"][..],
            &["plot", "54300", "-o-"],
            &["count", "121", "54300"],
        ] {
            let fresh = stdout(&[command, &[only]].concat());
            assert_eq!(stdout(&[command, &[only, "--run", path]].concat()), fresh);
        }
    }
    let reducible = stdout(&["count", "1e5", "--only=reducible", "--run", path]);
    assert_eq!(reducible, "29220\n");
    assert_eq!(
        stdout(&["count", "100", "--exclude-one", "--run", path]),
        "69\n"
    );
    refused(&["table", "--run", path, "54321"], &["54300 or 54400"]);
    refused(&["table", "--run", path, "5"], &["ends at 5; try 10"]);
    refused(
        &["table", "--run", path, "2e6"],
        &["1 to 10^6, without 2*10^6"],
    );
}

#[test]
fn a_count_ends_at_any_n() {
    let folder = Folder::new();
    let path = &folder.finished("a", "2e5", &["--poly=n^2+n+41"]);
    let ends = [
        "1", "4", "10020", "10030", "10080", "10100", "10101", "154321", "199900", "2e5",
    ];
    let pairs = ends
        .iter()
        .zip(&ends[1..])
        .chain(ends.iter().zip(&ends[4..]));
    for ((first, last), only) in pairs.zip(["prime", "stormer", "reducible"].iter().cycle()) {
        let count = ["count", first, last, "--only", only, "--poly=n^2+n+41"];
        assert_eq!(
            stdout(&[&count[..], &["--run", path]].concat()),
            stdout(&count),
            "{count:?}"
        );
    }
}

#[test]
fn a_slow_end_is_refused_for_the_nearest_edges() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../bench-results/1e13.stormer"
    );
    refused(
        &["count", "--run", path, "9.004e12", "-t1"],
        &["over a minute", "try 9*10^12 or 9010000000000"],
    );
    let count = |arguments: &[&str]| stdout(arguments).trim().parse::<u64>().unwrap();
    assert_eq!(
        count(&["count", "--run", path, "9e12-100"]),
        count(&["count", "--run", path, "9e12"]) - count(&["count", "9e12-99", "9e12"])
    );
}

#[test]
fn an_end_that_is_asked_for_is_reached_or_refused() {
    let folder = Folder::new();
    let path = &folder.edited("a", |all| {
        all.retain(|t| (t.piece.stage, t.piece.unit) != (1, Unit::Block(5)))
    });
    assert_eq!(exits(0, &["table", "--run", path, "10500"]).1, "");
    for command in ["table", "count"] {
        let arguments = [command, "--run", path, "20000"];
        assert_eq!(says(1, &arguments, &["missing for n = 10501 to 10600"]), "");
    }
    let beyond = stdout(&["count", "--run", path, "10601", "20000"]);
    assert_eq!(beyond, stdout(&["count", "10601", "20000"]));
}
