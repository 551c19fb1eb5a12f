//! The run of the gaps of n²+1.

use stormer_integer::is_prime;

use crate::to_1e13::RECORD;
use crate::{PAGE, cells, counts, printed, table_under};

const GAPS: &str = "bench-results/gaps-1e12.stormer";

/// As far as the run is final.
const LAST: u64 = 1_000_000_000_000;

#[test]
fn the_records_are_true_and_the_gaps_add_up_to_the_counted_primes() {
    let rows = cells(&printed(
        "gaps",
        GAPS,
        &["--format=markdown", &LAST.to_string()],
    ));
    let number = |cell: &String| cell.parse::<u64>().unwrap();
    let all: u64 = rows.iter().map(|row| number(&row[1])).sum();
    assert_eq!(all + 1, counts(RECORD, "prime")[&LAST]);
    let records = rows.iter().filter(|row| row[3] == "true");
    let records = Vec::from_iter(records.map(|row| vec![row[0].clone(), row[2].clone()]));
    for record in &records {
        let [gap, first] = [0, 1].map(|cell| number(&record[cell]));
        let primes = (first..=first + gap).filter(|&n| is_prime(u128::from(n).pow(2) + 1));
        assert_eq!(Vec::from_iter(primes), [first, first + gap]);
    }
    // The last of OEIS A308987 and A308988.
    assert_eq!(records[30], ["690", "85620067844"]);
    assert_eq!(records[31..], table_under(PAGE, "## Gaps"));
}
