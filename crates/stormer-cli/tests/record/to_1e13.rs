//! The runs of n²+1 to 10^13 equal the published counts, each other, the recount of the primes and
//! the README's table.

use crate::{agreement, assert_counts, cells, counts, in_project, pairs, read, table, table_under};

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

pub(crate) const RECORD: &str = "bench-results/1e13.stormer";
const CHECK: &str = "bench-results/1e13-check.stormer";
const ON_GPU: &str = "bench-results/gpu.stormer";
const RECOUNT: &str = "bench-results/1e13-primes.csv";

/// The length of a block above 10^12.
const BLOCK: u64 = 10u64.pow(10);

#[test]
fn the_run_files_hold_the_published_counts() {
    assert_counts(RECORD, "stormer", 2, &PUBLISHED);
    assert_counts(RECORD, "prime", 2, &PUBLISHED_PRIMES);
    let short = "bench-results/everest-harman/n2+1.stormer";
    assert_counts(short, "stormer", 2, &PUBLISHED[..9]);
    assert_counts(short, "prime", 2, &PUBLISHED_PRIMES[..9]);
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
    let agreement = agreement(RECORD, CHECK);
    assert_eq!(agreement.blocks, 9100);
    assert_eq!(agreement.numbers, 10u64.pow(13));
    // The first decades are cut alike.
    assert_eq!(agreement.same_cut, 100_000);
}

#[test]
fn a_run_on_a_gpu_agrees_in_every_block_of_both_columns() {
    for only in ["stormer", "prime"] {
        let mut on_gpu = counts(ON_GPU, only);
        on_gpu.retain(|&n, _| n <= 1000 * BLOCK);
        assert!(on_gpu == counts(RECORD, only), "{only}");
    }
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
        "0.72 1e-7 8e-7"
    );
}
