//! Verdicts, by each method, against the factors.

use super::*;

const KINDS: [Kind; 3] = [Kind::Stormer, Kind::Reducible, Kind::Prime];

fn of_kind(kind: Kind, rows: &[(u64, Vec<u128>)]) -> Vec<u64> {
    let is_member = |(n, primes): &&(u64, Vec<u128>)| match kind {
        Kind::Stormer => is_stormer(*n, primes),
        Kind::Reducible => !is_stormer(*n, primes),
        Kind::Prime => primes.len() == 1,
    };
    rows.iter().filter(is_member).map(|row| row.0).collect()
}

/// Also checks that the chunks leave no gap, that their views agree, and that progress rises to 1.
pub(super) fn listed(stream: &FactorStream, kind: Kind, range: RangeInclusive<u64>) -> Vec<u64> {
    let (mut members, mut next) = (Vec::new(), *range.start());
    let deliver = |verdicts: Verdicts| -> ControlFlow<()> {
        assert_eq!(*verdicts.range().start(), next);
        next = verdicts.range().end() + 1;
        let bools = verdicts.range().zip(verdicts.bools());
        assert!(bools.filter(|b| b.1).map(|b| b.0).eq(verdicts.members()));
        members.extend(verdicts.members());
        Continue(())
    };
    let (flow, shares) = watched(|progress| stream.verdicts(kind, progress, |v| v, deliver));
    assert!(flow.unwrap().is_continue() && next == range.end() + 1);
    assert!(shares.is_sorted() && shares.last() == Some(&1.0));
    members
}

fn check(rows: &[(u64, Vec<u128>)], kernel: Kernel, threads: usize, memory: u64, prove: bool) {
    let range = rows[0].0..=rows[rows.len() - 1].0;
    let case = format!("{range:?}, {kernel}, {threads} threads, {memory} bytes");
    let stream = FactorStream::new(STORMER, range.clone(), kernel, threads, memory).unwrap();
    let stream = stream.proving(prove);
    for kind in KINDS {
        let members = listed(&stream, kind, range.clone());
        assert!(members == of_kind(kind, rows), "{kind:?}, {case}");
    }
    let mut reducible = Vec::new();
    let visit = |n, is_reducible: bool, _| reducible.extend(is_reducible.then_some(n));
    each_verdict(STORMER, range, kernel, memory, prove, UNWATCHED, visit).unwrap();
    assert!(reducible == of_kind(Kind::Reducible, rows), "{case}");
}

#[test]
fn lists_agree_with_the_textbook_sieve() {
    let plain = by_division(700_000);
    for kernel in Kernel::available() {
        check(&plain, kernel, 3, AMPLE, false);
    }
    let mut rng = Rng::with_seed(3);
    let edges = [1, 2, 63, 64, 65, 127, 128, 129, 10_000, 10_001, 16_384];
    let mut ranges: Vec<_> = edges
        .iter()
        .flat_map(|&n| [(1, n), (n, n), (n, 11 * n)])
        .collect();
    ranges.extend((0..20).map(|_| {
        let first = rng.usize(1..400_000);
        (first, first + (rng.usize(..300_000) >> rng.u32(..8)))
    }));
    for (first, last) in ranges {
        let memory = least_memory(last as u64) + ((1 << rng.u32(..28)) - 1);
        check(
            &plain[first - 1..last],
            Kernel::best(),
            rng.usize(1..6),
            memory,
            false,
        );
    }
}

#[test]
fn far_lists_agree_with_the_factors() {
    let mut ranges = vec![
        (1 << 32) - 2000..=(1 << 32) + 2000,
        crate::window::VERDICT_LIMIT - 300..=crate::window::VERDICT_LIMIT + 300,
        FACTOR_LIMIT - 150..=FACTOR_LIMIT,
    ];
    // Among these are the n whose largest prime lies next to 2n.
    let around =
        |case: &(u64, _, _)| case.0.saturating_sub(9).max(1)..=FACTOR_LIMIT.min(case.0 + 9);
    ranges.extend(EDGE_CASES.iter().map(around));
    for range in ranges {
        let rows = each(range, Kernel::best(), AMPLE);
        for (index, kernel) in Kernel::available().into_iter().enumerate() {
            check(&rows, kernel, 2, AMPLE, index == 0);
        }
    }
}
