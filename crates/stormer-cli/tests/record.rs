//! The runs to 10^13 in `bench-results/` open whole, and equal the published counts, each other,
//! the recount of the primes and the README's table.

use std::collections::BTreeMap;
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

/// The primes n²+1 for n up to the same powers: OEIS A206709, by Wolf and Gerbicz among others.
const PUBLISHED_PRIMES: [u64; 11] = [
    19,
    112,
    841,
    6656,
    54_110,
    456_362,
    3_954_181,
    34_900_213,
    312_357_934,
    2_826_683_630,
    25_814_570_672,
];

const RECORD: &str = "bench-results/1e13.stormer";
const CHECK: &str = "bench-results/1e13-check.stormer";
const RECOUNT: &str = "bench-results/1e13-primes.csv";

/// The length of a block above 10^12.
const BLOCK: u64 = 10u64.pow(10);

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

/// What `stormer table` prints for a run file.
fn table(file: &str, options: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_stormer"))
        .args(["table", "--run"])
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

#[test]
fn the_run_files_hold_the_published_counts() {
    for (file, only, published) in [
        (RECORD, "stormer", PUBLISHED),
        (RECORD, "prime", PUBLISHED_PRIMES),
    ] {
        let counts = counts(file, only);
        for (exponent, published) in (2..).zip(published) {
            assert_eq!(counts[&10u64.pow(exponent)], published, "10^{exponent}");
        }
    }
}

#[test]
fn the_primes_equal_those_of_the_fermat_test() {
    let primes = counts(RECORD, "prime");
    let mut recount = pairs(&read(RECOUNT));
    // The primes below 10^25: OEIS A083844, by Wolf and Gerbicz.
    let rest = recount.remove(&(10u128.pow(25).isqrt() as u64));
    assert_eq!(primes[&(316 * BLOCK)] + rest.unwrap(), 78_239_402_726);
    let blocks = (317..=1000).map(|block| block * BLOCK);
    let ours = blocks.map(|last| (last, primes[&last] - primes[&(last - BLOCK)]));
    assert_eq!(recount, ours.collect());
    // A206709 has 237,542,444,180.
    assert_eq!(primes[&(1000 * BLOCK)], 237_542_444_178);
}

#[test]
fn a_run_with_another_cut_agrees_in_every_block() {
    let (record, check) = (finished(RECORD), finished(CHECK));
    let agreement = compare((RECORD.as_ref(), &record), (CHECK.as_ref(), &check)).unwrap();
    assert_eq!(agreement.blocks, 9100);
    assert_eq!(agreement.numbers, 10u64.pow(13));
    // The first decades are cut alike.
    assert_eq!(agreement.same_cut, 100_000);
}

#[test]
fn the_table_in_the_readme_is_that_of_the_run_file() {
    let printed = |only| cells(&table(RECORD, &["--format=markdown", "--only", only]));
    let mut rows = printed("stormer");
    for (row, primes) in rows.iter_mut().zip(printed("prime")) {
        row.push(primes[1].clone());
    }
    assert_eq!(table_under("README.md", "## Table 3"), rows);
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
