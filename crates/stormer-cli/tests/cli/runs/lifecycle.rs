//! Starting, continuing, extending and looking at a run.

use std::fs;

use serde_json::json;
use stormer_count::Unit;

use super::*;

#[test]
fn a_run_prints_the_table_of_a_plain_count_however_it_got_there() {
    let folder = Folder::new();
    let path = &folder.finished(
        "a",
        "123456",
        &["-t", "3", "--simd", "scalar", "--cut", "2e4"],
    );
    let table = stdout(&["table", "1e6"]);
    assert_eq!(
        stdout(&["run", path, "--to", "1e6", "-t", "1", "--memory", "60M"]),
        table
    );
    let bytes = fs::read(path).unwrap();
    assert_eq!(stdout(&["run", path, "--to", "1e6", "--from", "0"]), table);
    assert_eq!(stdout(&["resume", path]), table);
    assert_eq!(exits(0, &["table", "--run", path]), (table, String::new()));
    assert_eq!(
        last_row(&["resume", path, "--exclude-one"]),
        (1_000_000, 704_536)
    );
    assert_eq!(fs::read(path).unwrap(), bytes);
}

#[test]
fn a_request_that_conflicts_with_the_file_changes_nothing() {
    let folder = Folder::new();
    let path = &folder.finished("a", "1e5", &["--from", "10001"]);
    let bytes = fs::read(path).unwrap();
    refused(
        &["run", path, "--to", "1e6", "--from", "1"],
        &["10001 to 100000", "--from"],
    );
    refused(&["run", path, "--to", "5e4"], &["--to cannot shrink"]);
    refused(
        &["run", path, "--to", "1e5", "--shard", "1/2"],
        &["not a shard"],
    );
    refused(&["run", path, "--to", "1e6", "--every", "7"], &["--every"]);
    refused(
        &["run", path, "--to", "1e12", "--memory", "13MiB"],
        &["memory"],
    );
    assert_eq!(fs::read(path).unwrap(), bytes);
    assert_eq!(
        last_row(&["run", path, "--to", "1e6"]),
        (1_000_000, 704_537 - 7102)
    );
}

#[test]
fn a_bad_request_makes_no_file() {
    let folder = Folder::new();
    let path = &folder.path("a");
    refused(&["run", path, "--to", "1e15+1"], &["limit is 10^15"]);
    refused(&["run", path, "--to", "5", "--from", "6"], &["above"]);
    refused(
        &["run", path, "--to", "1e12", "--memory", "1M"],
        &["memory"],
    );
    for shard in ["0/4", "5/4", "1/0", "4", "1/x", "1/2^64", "1/1000001"] {
        refused(&["run", path, "--to", "100", "--shard", shard], &[shard]);
    }
    assert!(!fs::exists(path).unwrap());
}

#[test]
fn an_unfinished_run_shows_only_final_rows() {
    let folder = Folder::new();
    let path = &folder.edited("a", |all| all.retain(|t| t.piece.unit != Unit::Slice(2)));
    says(
        0,
        &["table", "--run", path],
        &["missing for n = 10001 to 100000", "stormer resume"],
    );
    assert_eq!(last_row(&["table", "--run", path]), (10_000, 7102));

    let report = status(path);
    assert_eq!(report["state"], "stopped");
    assert_eq!(report["missing"], json!([{"from": 10_001, "to": 100_000}]));
    assert_eq!(report["rows"][1], json!({"n": 1000, "count": 720}));
    assert_eq!(report["rows"].as_array().unwrap().len(), 3);
    let text = stdout(&["status", path]);
    assert!(
        text.contains("not known yet") && text.ends_with("10000   7102\n"),
        "{text}"
    );

    says(
        0,
        &["run", path, "--to", "1e5", "--cut", "3e4"],
        &["keep their cuts"],
    );
    let report = status(path);
    assert_eq!(
        (&report["state"], &report["share_done"]),
        (&json!("finished"), &json!(1.0))
    );
    assert_eq!(report["rows"][3], json!({"n": 100_000, "count": 70_780}));
    assert_eq!(report["versions"], json!([env!("CARGO_PKG_VERSION")]));
}

#[test]
fn a_time_limit_stops_with_the_command_that_resumes() {
    let folder = Folder::new();
    let path = &folder.path("my run");
    let arguments = ["run", path, "--to", "1e13", "-t", "1", "--time-limit", "3s"];
    let table = says(
        3,
        &arguments,
        &["time limit", &format!("stormer resume '{path}'")],
    );
    assert_eq!(table, "");
    says(
        2,
        &["resume", path, "-t", "1", "--time-limit", "1ms"],
        &["too short", "the least that would do is about"],
    );
    assert_eq!(status(path)["to"], 10_000_000_000_000u64);
}

#[test]
fn a_run_of_one_unit_gets_on_under_a_time_limit_that_is_shorter() {
    let folder = Folder::new();
    let path = &folder.path("a");
    let run = [
        "run",
        path,
        "--from=1e14+1",
        "--to=1e14+3e7",
        "--time-limit=3s",
    ];
    let shares = [(); 2].map(|()| {
        says(3, &run, &["at the time limit"]);
        status(path)["share_done"].as_f64().unwrap()
    });
    assert!(0.0 < shares[0] && shares[0] < shares[1], "{shares:?}");
    assert!(stdout(&["verify", path, "--time-limit=1ms"]).contains("all agree"));
}

#[test]
fn a_time_limit_that_no_window_fits_is_refused_before_the_file_is_made() {
    let folder = Folder::new();
    let path = &folder.path("a");
    let run = [
        "run",
        path,
        "--from=9.9e11",
        "--to=1e12",
        "--cut=2e12",
        "-t1",
        "--time-limit=2s",
    ];
    for more in [&[][..], &["--dry-run"]] {
        refused(
            &[&run, more].concat(),
            &["a time limit of 2s is too short", "the least that would do"],
        );
    }
    assert!(!std::fs::exists(path).unwrap());
}

#[test]
fn a_dry_run_shows_the_cut_that_its_time_limit_gives() {
    let folder = Folder::new();
    let path = &folder.path("a");
    let run = [
        "run",
        path,
        "--from=1e10+1",
        "--to=5e10",
        "-t1",
        "--memory=2G",
    ];
    let cut = |more: &[&str]| -> u64 {
        let plan = stdout(&[&run, more, &["--dry-run"]].concat());
        let stage = plan.lines().last().unwrap();
        stage.split_whitespace().nth(2).unwrap().parse().unwrap()
    };
    let (free, short) = (cut(&[]), cut(&["--time-limit=4s"]));
    says(3, &[&run[..], &["--time-limit=4s"]].concat(), &["limit"]);
    assert!(short < free && cut(&[]) == short, "{free} {short}");
}
