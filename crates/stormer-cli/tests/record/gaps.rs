//! The runs of gaps.

use stormer_integer::{Quadratic, is_prime};

use crate::to_1e13::RECORD;
use crate::{PAGE, cells, counts, printed, table_under};

/// Each record gap with the n before it, once they are tested and all gaps add up to the primes that were `counted`.
fn records(file: &str, poly: &str, counted: &str) -> Vec<Vec<String>> {
    let f: Quadratic = poly.parse().unwrap();
    let rows = cells(&printed("gaps", file, &["--format=markdown"]));
    let number = |cell: &String| cell.parse::<u64>().unwrap();
    let all: u64 = rows.iter().map(|row| number(&row[1])).sum();
    assert_eq!(all + 1, counts(counted, "prime")[&1_000_000_000_000]);
    let records = rows.iter().filter(|row| row[3] == "true");
    let records = Vec::from_iter(records.map(|row| vec![row[0].clone(), row[2].clone()]));
    for record in &records {
        let [gap, first] = [0, 1].map(|cell| number(&record[cell]));
        let primes = (first..=first + gap).filter(|&n| is_prime(f.value(n) as u128));
        assert_eq!(Vec::from_iter(primes), [first, first + gap]);
    }
    records
}

#[test]
fn the_records_of_the_usual_polynomial_go_on_from_the_published_ones() {
    let records = records("bench-results/gaps-1e12.stormer", "n^2+1", RECORD);
    // The last of OEIS A308987 and A308988.
    assert_eq!(records[30], ["690", "85620067844"]);
    assert_eq!(records[31..], table_under(PAGE, "## Gaps and twins"));
}

#[test]
fn those_of_eulers_polynomial_do_too() {
    let [file, counted] =
        ["gaps-", ""].map(|kind| format!("bench-results/euler-{kind}1e12.stormer"));
    let records = records(&file, "n^2+n+41", &counted);
    // OEIS A284043 has 1081297 for 40 composites of k² − k + 41, and 130 terms below 10^10.
    assert_eq!(records[15], ["41", "1081295"]);
    assert_eq!(records[34][0], "131");
    assert_eq!(records[35..], table_under(PAGE, "## Gaps of n²+n+41"));
}
