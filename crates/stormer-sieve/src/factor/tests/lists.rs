//! Verdicts, by each method, against the factors.

use super::*;

/// Also checks that the chunks leave no gap, that their views agree, and that progress rises to 1.
fn listed(stream: &FactorStream, kind: Kind, range: RangeInclusive<u64>) -> Vec<u64> {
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

/// Holds every way to find verdicts against the `expected`: each n, whether it is primitive, and
/// whether its value is prime.
pub(super) fn check_verdicts(
    f: Quadratic,
    expected: &[(u64, bool, bool)],
    kernel: Kernel,
    threads: usize,
    memory: u64,
    prove: bool,
) {
    let range = expected[0].0..=expected[expected.len() - 1].0;
    let case = format!("{f}, {range:?}, {kernel}, {threads} threads, {memory} bytes");
    let stream = FactorStream::new(f, range.clone(), kernel, threads, memory).unwrap();
    let stream = stream.proving(prove);
    for kind in [Kind::Stormer, Kind::Reducible, Kind::Prime] {
        let members = expected
            .iter()
            .filter(|&&(_, is_new, is_prime)| match kind {
                Kind::Stormer => is_new,
                Kind::Reducible => !is_new,
                Kind::Prime => is_prime,
            });
        let list = listed(&stream, kind, range.clone());
        assert!(members.map(|member| member.0).eq(list), "{kind:?}, {case}");
    }
    let serial = Factoring::new(f, range.clone(), kernel, 1, memory, prove).unwrap();
    let tallies = range.zip(serial.tally(1, UNWATCHED).unwrap());
    let found = tallies.map(|(n, tally)| (n, tally.reducible == 0, tally.primes == 1));
    assert!(found.eq(expected.iter().copied()), "{case}");
}

fn check(rows: &[(u64, Vec<u128>)], kernel: Kernel, threads: usize, memory: u64, prove: bool) {
    let verdicts = |(n, primes): &(u64, Vec<u128>)| (*n, is_stormer(*n, primes), primes.len() == 1);
    let expected: Vec<_> = rows.iter().map(verdicts).collect();
    check_verdicts(STORMER, &expected, kernel, threads, memory, prove);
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
