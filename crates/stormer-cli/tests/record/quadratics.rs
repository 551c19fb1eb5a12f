//! The runs of other quadratics.

use crate::{PAGE, agreement, assert_counts, cells, counts, finished, read, table, table_under};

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
