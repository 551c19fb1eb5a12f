//! S(p) and two squares.

use crate::assert_refused;

use std::ops::{ControlFlow, RangeInclusive};

use dashu_int::UBig;
use stormer_arctan::{Error, NORM_LIMIT, root, roots, two_squares};
use stormer_integer::{Kernel, Progress};

pub(crate) fn listed(primes: RangeInclusive<u128>) -> Vec<(u128, u128)> {
    let mut found = Vec::new();
    let mut keep = |p, root| {
        found.push((p, root));
        ControlFlow::Continue(())
    };
    roots(
        primes,
        Kernel::best(),
        u64::MAX,
        Progress::UNWATCHED,
        &mut keep,
    )
    .unwrap();
    found
}

#[test]
fn a_wrong_number_is_named_for_what_it_is() {
    assert_refused(root(0), "neither prime nor");
    assert_refused(root(1), "neither prime nor");
    assert_refused(root(2), "the even prime");
    assert_refused(root(3), "3 mod 4");
    for composite in [4, 15, 25, 65, 3277, NORM_LIMIT - 1] {
        assert_refused(root(composite), "is composite");
    }
    assert_refused(root(NORM_LIMIT), "is past the limit");
}

#[test]
fn ranges_agree_with_single_roots() {
    let mut rng = fastrand::Rng::with_seed(2);
    for bits in (0..34).chain([47, 48, 64, 119]) {
        let first = rng.u128(..1 << bits);
        let last = first + rng.u128(..if bits < 34 { 150_000 } else { 2000 });
        let single = (first..=last).filter_map(|p| Some((p, root(p).ok()?)));
        assert_eq!(listed(first..=last), single.collect::<Vec<_>>(), "{first}");
    }
}

#[test]
fn a_range_stops_when_told_and_has_limits() {
    let mut calls = 0;
    let mut first_only = |range| {
        roots(
            range,
            Kernel::best(),
            u64::MAX,
            Progress::UNWATCHED,
            &mut |_, _| {
                calls += 1;
                ControlFlow::Break(())
            },
        )
    };
    let span = 10u128.pow(15);
    assert!(first_only(1..=span).is_ok());
    assert!(first_only(RangeInclusive::new(13, 5)).is_ok());
    assert_refused(first_only(0..=span), "may span at most");
    assert_refused(first_only(NORM_LIMIT - 9..=NORM_LIMIT), "is past the limit");
    assert_eq!(calls, 1);
}

#[test]
fn roots_and_squares_meet_their_definitions_up_to_the_limit() {
    let tops = [3000, 1 << 32, (1 << 64) + 1500, 1 << 100, NORM_LIMIT - 1];
    let primes: Vec<_> = tops
        .into_iter()
        .flat_map(|top| listed(top - 3000..=top))
        .collect();
    assert!(primes.len() > 300);
    for (p, n) in primes {
        assert!(2 * n < p && ((UBig::from(n).sqr() + 1u8) % p) == 0);
        let squares = two_squares(p).unwrap();
        assert_eq!(squares.larger.pow(2) + squares.smaller.pow(2), p);
        assert!(squares.larger > squares.smaller);
        let quotients = squares.quotients;
        assert!(quotients.iter().eq(quotients.iter().rev()));
        let continuants = quotients.iter().fold((1, 0), |(k, j), q| (q * k + j, k));
        assert_eq!(continuants, (p, n));
    }
}

#[test]
fn nothing_is_lost_or_repeated_where_chunks_meet() {
    // 16777289 is prime, and is in turn the last of a chunk of 2^24 and the first of the next.
    let (p, n) = (16_777_289, root(16_777_289).unwrap());
    for first in [p - (1 << 24) + 1, p - (1 << 24)] {
        let found = listed(first..=p + 10_000);
        assert!(found.is_sorted_by(|a, b| a.0 < b.0));
        let from_edge = found.iter().skip_while(|pair| pair.0 < p);
        assert!(from_edge.eq(&listed(p..=p + 10_000)));
        assert!(found.contains(&(p, n)));
    }
}

#[test]
fn a_range_may_cross_the_limit_of_the_sieve() {
    let limit = (1 << 48) - 1;
    let found = listed(limit + 1 - (1 << 24)..=limit + 5000);
    let near = (limit - 5000..=limit + 5000).filter_map(|p| Some((p, root(p).ok()?)));
    assert!(found.ends_with(&near.collect::<Vec<_>>()));
}

#[test]
fn a_chunk_that_is_stopped_while_it_is_sieved_gives_no_roots() {
    let stop = Progress::new(&|_| ControlFlow::Break(()));
    let mut visit = |p, _| panic!("{p} would follow a gap");
    let outcome = roots(1..=1 << 20, Kernel::best(), u64::MAX, stop, &mut visit);
    assert!(matches!(outcome, Err(Error::Stopped)));
}
