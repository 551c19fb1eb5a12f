//! The statistics of n²+1 equal the published counts, the run to 10^13 and the page's table.

use crate::to_1e13::RECORD;
use crate::{PAGE, agreement, cells, printed, table_under};

const STATS: &str = "bench-results/stats-1e12.stormer";

fn rows() -> Vec<Vec<String>> {
    cells(&printed("stats", STATS, &["--format=markdown"]))
}

#[test]
fn the_first_two_columns_equal_the_run_to_1e13_in_every_block() {
    let agreement = agreement(STATS, RECORD);
    assert_eq!((agreement.columns, agreement.blocks), (2, 820));
    assert_eq!(agreement.numbers, 10u64.pow(12));
}

/// OEIS A049533 from 10^5 to 10^9, by Greathouse and Eldar.
#[test]
fn the_squarefree_values_are_the_published_ones() {
    let ours = rows().into_iter().skip(3).take(5);
    let ours: Vec<u64> = ours.map(|row| row[3].parse().unwrap()).collect();
    assert_eq!(ours, [89_489, 894_856, 8_948_417, 89_484_102, 894_841_314]);
}

#[test]
fn the_table_on_the_page_is_that_of_the_run_file() {
    assert_eq!(table_under(PAGE, "## Statistics"), rows());
}
