//! The runs in `bench-results/` open whole, and equal the published counts and the printed tables.

mod gaps;
mod quadratics;
mod smooth;
mod stats;
mod to_1e13;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use stormer_runfile::{Agreement, Run, Snapshot, compare};

const PAGE: &str = "bench-results/records.md";

fn in_project(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(file)
}

fn read(file: &str) -> String {
    std::fs::read_to_string(in_project(file)).unwrap()
}

fn finished(file: &str) -> Run {
    let snapshot = Snapshot::read(in_project(file)).unwrap();
    assert_eq!(snapshot.damaged_bytes, 0, "{file}");
    assert_eq!(snapshot.run.missing(), [], "{file}");
    snapshot.run
}

fn agreement(first: &str, second: &str) -> Agreement {
    compare(
        (first.as_ref(), &finished(first)),
        (second.as_ref(), &finished(second)),
    )
    .unwrap()
}

/// What `stormer table` prints for a run file.
fn table(file: &str, options: &[&str]) -> String {
    printed("table", file, options)
}

fn printed(command: &str, file: &str, options: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_stormer"))
        .args([command, "--run"])
        .arg(in_project(file))
        .args(options)
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// The cells of the first Markdown table in a text, below its header.
fn cells(text: &str) -> Vec<Vec<String>> {
    let lines = text.lines().skip_while(|line| !line.starts_with('|'));
    let rows = lines.map_while(|line| line.strip_prefix('|')).skip(2);
    let cells = |row: &str| row.split_terminator('|').map(|c| c.trim().into()).collect();
    rows.map(cells).collect()
}

fn table_under(page: &str, heading: &str) -> Vec<Vec<String>> {
    cells(read(page).split_once(heading).unwrap().1)
}

/// The first two columns of a CSV text, below its header.
fn pairs(csv: &str) -> BTreeMap<u64, u64> {
    let pair = |line: &str| {
        let mut cells = line.split(',').map(|cell| cell.parse().unwrap());
        (cells.next().unwrap(), cells.next().unwrap())
    };
    csv.lines().skip(1).map(pair).collect()
}

/// The count up to the end of each block.
fn counts(file: &str, only: &str) -> BTreeMap<u64, u64> {
    pairs(&table(file, &["--blocks", "--format=csv", "--only", only]))
}

/// Checks the counts of a finished run at 10^`first` and the powers of ten after it.
fn assert_counts(file: &str, only: &str, first: u32, expected: &[u64]) {
    finished(file);
    let counts = counts(file, only);
    let ours = (first..).map(|exponent| counts[&10u64.pow(exponent)]);
    let ours: Vec<_> = ours.take(expected.len()).collect();
    assert_eq!(ours, expected, "{file}, {only}");
}
