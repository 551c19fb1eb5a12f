//! The runs of other quadratics.

use std::f64::consts::LN_2;

use stormer::model::Fit;
use stormer::{Kind, Rows, Status};

use crate::{
    PAGE, agreement, assert_counts, cells, counts, finished, in_project, read, table, table_under,
};

const TWICE_LESS_ONE: &str = "bench-results/2n2-1-1e12.stormer";
const CYCLOTOMIC: &str = "bench-results/n2+n+1-1e12.stormer";
const EULER: &str = "bench-results/euler-1e12.stormer";
const EULER_CHECK: &str = "bench-results/euler-1e12-check.stormer";

/// OEIS A143868 and A143835, by Jasinski and Helmes.
#[test]
fn twice_a_square_less_one_has_the_published_counts() {
    let primitive = [
        84,
        815,
        7922,
        77_250,
        759_077,
        7_492_588,
        74_198_995,
        736_401_956,
        7_319_543_972,
        72_834_161_468,
        725_344_237_597,
    ];
    let primes = [
        45,
        303,
        2202,
        17_185,
        141_444,
        1_200_975,
        10_448_345,
        92_435_171,
        828_797_351,
        7_511_268_020,
        68_680_339_342,
    ];
    assert_counts(TWICE_LESS_ONE, "primitive", 2, &primitive);
    assert_counts(TWICE_LESS_ONE, "prime", 2, &primes);
}

/// OEIS A144850, by Jasinski and Helmes, and A331940.
#[test]
fn the_third_cyclotomic_polynomial_has_the_published_counts() {
    let primitive = [
        74,
        734,
        7233,
        71_653,
        712_026,
        7_090_655,
        70_686_855,
        705_173_825,
        7_038_475_146,
        70_278_276_834,
        701_910_715_473,
    ];
    assert_counts(CYCLOTOMIC, "primitive", 2, &primitive);
    assert_counts(
        CYCLOTOMIC,
        "prime",
        8,
        &[6_456_835, 56_988_601, 510_007_598],
    );
}

/// OEIS A331876, by Pfoertner and Stamm-Wilbrandt, which also counts the 41 at n = 0.
#[test]
fn eulers_polynomial_has_the_published_primes() {
    let from_zero = [
        87,
        582,
        4149,
        31_985,
        261_081,
        2_208_197,
        19_132_653,
        168_806_741,
        1_510_676_803,
        13_670_943_964,
    ];
    assert_counts(EULER, "prime", 2, &from_zero.map(|count| count - 1));
}

#[test]
fn the_two_runs_of_eulers_polynomial_agree_in_every_block() {
    let agreement = agreement(EULER, EULER_CHECK);
    assert_eq!((agreement.columns, agreement.blocks), (2, 8200));
    assert_eq!(agreement.numbers, 10u64.pow(12));
    // The first decades are cut alike.
    assert_eq!(agreement.same_cut, 1_000_000);
}

#[test]
fn the_table_on_the_page_is_that_of_the_run_files() {
    let columns = [TWICE_LESS_ONE, CYCLOTOMIC, EULER]
        .map(|file| ["primitive", "prime"].map(|only| counts(file, only)));
    let row = |n: u64| {
        let counts = columns.iter().flatten().map(|column| column[&n]);
        [n].into_iter()
            .chain(counts)
            .map(|cell| cell.to_string())
            .collect()
    };
    let rows: Vec<Vec<_>> = (2..=12).map(|exponent| row(10u64.pow(exponent))).collect();
    assert_eq!(table_under(PAGE, "## Other quadratics"), rows);
}

#[test]
fn the_csv_of_every_square_plus_a_constant_is_that_of_the_run_files() {
    let csv = read("bench-results/everest-harman.csv");
    let mut lines = csv.lines().skip(1);
    let irreducible = |c: &i32| *c > 0 || (-c).isqrt().pow(2) != -c;
    for c in (-20..=20).filter(irreducible) {
        let file = format!("bench-results/everest-harman/n2{c:+}.stormer");
        assert_eq!(finished(&file).poly().to_string(), format!("n^2{c:+}"));
        let primes = counts(&file, "prime");
        // The script starts at 10^4.
        for row in &cells(&table(&file, &["--format=markdown"]))[2..] {
            let (n, count, predicted) = (&row[0], &row[1], &row[4]);
            let primes = primes[&n.parse().unwrap()];
            let (line, start) = (
                lines.next().unwrap(),
                format!("{c},{n},{count},{primes},{predicted},"),
            );
            assert!(line.starts_with(&start), "{line} is not {start}");
        }
    }
    assert_eq!(lines.next(), None);
}

/// The mean and the standard deviation of how far the second limit of each table lies from ln 2, the
/// first in units of the model's error and the second in units of the counts'.
fn calibration(tables: impl Iterator<Item = stormer::Table>) -> (f64, f64) {
    let fits: Vec<_> = tables.map(|table| table.fit().unwrap()).collect();
    let mean = |term: &dyn Fn(&Fit) -> f64| fits.iter().map(term).sum::<f64>() / fits.len() as f64;
    let bias = mean(&|fit| (fit.loose_limit - LN_2) / fit.model_error);
    let left = |fit: &Fit| (fit.loose_limit - LN_2 - bias * fit.model_error) / fit.loose_error;
    (bias, mean(&|fit| left(fit).powi(2)).sqrt())
}

#[test]
fn both_errors_of_the_second_limit_are_those_of_the_runs() {
    let read = |file: &str| Status::read(in_project(file)).unwrap();
    let table = |run: &Status, range| run.table_of(range, Kind::Stormer, Rows::Blocks).unwrap();
    let folder = std::fs::read_dir(in_project("bench-results/everest-harman")).unwrap();
    let runs = Vec::from_iter(folder.map(|file| Status::read(file.unwrap().path()).unwrap()));
    assert_eq!(runs.len(), 36);
    for (first, last) in [(0, 1e7), (0, 1e10), (5_000_000_000, 1e10)] {
        let (bias, spread) = calibration(runs.iter().map(|r| table(r, first + 1..=last as u64)));
        assert!((0.7..1.2).contains(&spread), "{first} to {last}: {spread}");
        assert!(first > 0 || (0.7..1.2).contains(&bias), "{last}: {bias}");
    }
    // These had no part in the calibration.
    let runs = [
        TWICE_LESS_ONE,
        CYCLOTOMIC,
        EULER,
        "bench-results/1e13.stormer",
    ]
    .map(read);
    let tables = |last: u64| runs.iter().map(move |run| table(run, 1..=last));
    let (bias, spread) = calibration(tables(10u64.pow(11)).chain(tables(10u64.pow(12))));
    assert!(
        (0.3..1.2).contains(&bias) && (0.7..1.3).contains(&spread),
        "{bias} {spread}"
    );
}
