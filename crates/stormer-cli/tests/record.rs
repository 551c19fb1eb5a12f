//! The run to 10^13 in `bench-results/` opens whole, and equals the published counts, the other
//! runs' and the README's.

use std::path::{Path, PathBuf};
use std::process::Command;

use stormer_runfile::{Run, Snapshot, compare};

/// The Størmer numbers up to 10^2, 10^3, ..., 10^12: OEIS A144848, by Bernhard Helmes.
const PUBLISHED: [u64; 11] = [
    70,
    720,
    7102,
    70_780,
    704_537,
    7_026_559,
    70_122_424,
    700_184_485,
    6_993_568_566,
    69_870_544_960,
    698_175_242_376,
];

const RECORD: &str = "bench-results/1e13.stormer";
const SECOND: &str = "bench-results/1e13-check.stormer";
const UNFINISHED: &str = "bench-results/1e13-again.stormer";

fn in_project(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(file)
}

fn finished(file: &str) -> Run {
    let snapshot = Snapshot::read(in_project(file)).unwrap();
    assert_eq!(snapshot.damaged_bytes, 0, "{file}");
    assert_eq!(snapshot.run.missing(), [], "{file}");
    snapshot.run
}

#[test]
fn the_run_file_holds_the_published_counts() {
    let blocks = finished(RECORD).final_blocks();
    for (exponent, published) in (2..).zip(PUBLISHED) {
        let below = blocks.iter().filter(|b| b.last <= 10u64.pow(exponent));
        let count: u64 = below.map(|block| block.count).sum();
        assert_eq!(count, published, "10^{exponent}");
    }
}

#[test]
fn a_run_with_another_cut_agrees_in_the_top_tenth() {
    let (record, second) = (finished(RECORD), finished(SECOND));
    let blocks = second.final_blocks();
    assert_eq!(blocks[0].first, 9 * 10u64.pow(12) + 1);
    assert_eq!(blocks.last().unwrap().last, 10u64.pow(13));
    let agreement = compare((RECORD.as_ref(), &record), (SECOND.as_ref(), &second)).unwrap();
    assert_eq!(agreement.blocks, 100);
    assert_eq!(agreement.numbers, 10u64.pow(12));
    assert_eq!(agreement.same_cut, 0);
}

#[test]
fn the_unfinished_run_agrees_as_far_as_it_is_final() {
    let record = finished(RECORD);
    let again = Snapshot::read(in_project(UNFINISHED)).unwrap();
    assert_eq!(again.damaged_bytes, 0);
    let agreement = compare(
        (RECORD.as_ref(), &record),
        (UNFINISHED.as_ref(), &again.run),
    )
    .unwrap();
    assert_eq!(agreement.blocks, 8883);
    assert_eq!(agreement.numbers, 783 * 10u64.pow(10));
}

#[test]
fn the_table_in_the_readme_is_that_of_the_run_file() {
    let output = Command::new(env!("CARGO_BIN_EXE_stormer"))
        .args(["table", "--format", "markdown", "--run"])
        .arg(in_project(RECORD))
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let readme = std::fs::read_to_string(in_project("README.md")).unwrap();
    let (_, section) = readme.split_once("## Table 3").unwrap();
    let table = section.lines().skip_while(|line| !line.starts_with('|'));
    let table: Vec<_> = table.take_while(|line| line.starts_with('|')).collect();
    assert_eq!(table, printed.lines().collect::<Vec<_>>());
}

#[test]
fn a_reader_can_redo_both_fits_from_the_run_file() {
    let status = stormer::Status::read(in_project(RECORD)).unwrap();
    let table = status.table(stormer::Rows::Blocks).unwrap();
    assert_eq!(table.rows().filter(|row| row.n > 1000).count(), 9000);
    let fit = table.fit().unwrap();
    assert_eq!(
        format!(
            "{:.2} {:.0e} {:.0e}",
            fit.scatter, fit.error, fit.loose_error
        ),
        "0.72 1e-7 3e-6"
    );
}
