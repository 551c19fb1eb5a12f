//! Holds the three methods, the complete lists and plain factoring against each other.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use stormer_integer::factorize;

use crate::problem::{Polynomial, Problem};
use crate::search::Method;
use stormer_integer::{Kernel, Progress};

use crate::{Budget, Claim, Error, Primes, Search, sieve};

type List = Vec<(u128, Vec<u32>)>;

pub(crate) const POLYS: [Polynomial; 2] = [Polynomial::SquarePlusOne, Polynomial::Pairs];

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, Error>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

fn up_to(bound: u64) -> Primes {
    Primes::up_to(bound).unwrap()
}

/// What a search hands over, and how it ends.
pub(crate) fn outcome(
    search: &Search,
    budget: &Budget,
    progress: Progress,
) -> (List, Result<Claim, Error>) {
    let mut list = Vec::new();
    let claim = search.run(budget, progress, |n, primes| {
        list.push((n, primes.to_vec()));
        ControlFlow::Continue(())
    });
    (list, claim)
}

fn attempt(
    poly: Polynomial,
    primes: &Primes,
    by: Method,
    memory: u64,
    progress: Progress,
) -> Result<(List, Claim), Error> {
    let mut search = Search::new(poly, primes, Some(1))?;
    search.method = by;
    let (list, claim) = outcome(&search, &Budget::new(2, memory, Kernel::best()), progress);
    Ok((list, claim?))
}

fn list(poly: Polynomial, primes: &Primes, by: Method) -> List {
    attempt(poly, primes, by, 1 << 30, Progress::UNWATCHED)
        .unwrap()
        .0
}

fn bounded(to: u64) -> [Method; 3] {
    let pell = Method::Pell(Some(to.into()));
    [Method::Sieve(to), Method::Classes(to), pell]
}

fn factored(poly: Polynomial, range: Range<u64>) -> Vec<(u128, Vec<u128>)> {
    range
        .map(|n| (n.into(), factorize(poly.value(n))))
        .collect()
}

fn smooth_among(all: &[(u128, Vec<u128>)], primes: &Primes) -> List {
    let allowed = |&p: &u128| {
        u32::try_from(p)
            .ok()
            .filter(|p| primes.0.binary_search(p).is_ok())
    };
    let smooth =
        |(n, all): &(u128, Vec<u128>)| Some((*n, all.iter().map(allowed).collect::<Option<_>>()?));
    all.iter().filter_map(smooth).collect()
}

/// Up to `most` primes that can divide the values, mostly small ones.
fn random_primes(rng: &mut Rng, poly: Polynomial, most: usize) -> Primes {
    let all = Problem::new(poly, &up_to(2000));
    let picked = all.bare_primes().filter(|&p| rng.u32(..p + 60) < 50);
    Primes::of(picked.map(u64::from).take(most)).unwrap()
}

#[test]
fn every_method_agrees_with_plain_factoring() {
    let mut rng = Rng::with_seed(1897);
    for poly in POLYS {
        let (all, mut seen) = (factored(poly, 1..20_000), 0);
        for round in 0..40 {
            let primes = random_primes(&mut rng, poly, 1 + round % 9);
            let to = rng.u64(1..[4, 300, 20_000, 20_000][round % 4]);
            let plain = smooth_among(&all[..to as usize], &primes);
            for method in bounded(to) {
                assert_eq!(list(poly, &primes, method), plain, "{method:?} {primes:?}");
            }
            let mut complete = list(poly, &primes, Method::Pell(None));
            complete.retain(|&(n, _)| n <= to.into());
            assert_eq!(complete, plain, "{primes:?}");
            seen += plain.len();
        }
        assert!(seen > 200, "{seen}");
        for primes in [up_to(761), up_to(16_383)] {
            let plain = smooth_among(&all, &primes);
            assert_eq!(list(poly, &primes, Method::Sieve(19_999)), plain);
            assert_eq!(list(poly, &primes, Method::Classes(19_999)), plain);
        }
    }
}

#[test]
fn the_methods_agree_far_beyond_plain_factoring() {
    let mut rng = Rng::with_seed(1964);
    for poly in POLYS {
        for _ in 0..6 {
            let primes = random_primes(&mut rng, poly, 9);
            let complete = list(poly, &primes, Method::Pell(None));
            let far = Method::Pell(Some(10u128.pow(30)));
            assert_eq!(list(poly, &primes, far), complete, "{primes:?}");
            let classes = Method::Classes(sieve::LIMIT);
            assert_eq!(list(poly, &primes, classes), complete, "{primes:?}");
        }
        let [sieve, classes, _] = bounded(rng.u64(20_000_000..30_000_000));
        let primes = up_to(200);
        assert_eq!(list(poly, &primes, sieve), list(poly, &primes, classes));
    }
}

#[test]
fn a_bound_includes_itself_and_no_more() {
    for (poly, bound, last) in [(POLYS[0], 13, 239), (POLYS[1], 7, 4374), (POLYS[1], 3, 8)] {
        for method in bounded(last) {
            let found = list(poly, &up_to(bound), method);
            assert_eq!(found.last().unwrap().0, last.into(), "{method:?}");
        }
        for method in bounded(last - 1) {
            let found = list(poly, &up_to(bound), method);
            assert!(found.iter().all(|&(n, _)| n < last.into()), "{method:?}");
        }
    }
}

#[test]
fn the_sieve_is_exact_with_all_primes_at_the_edges() {
    let primes = up_to(1_000_000);
    // 2^46 and 3^29 give the largest sums of weights.
    let ends = [
        3000,
        (1 << 32) + 500,
        (1 << 46) + 9,
        3u64.pow(29) + 9,
        sieve::LIMIT + 1,
    ];
    for poly in POLYS {
        let problem = Problem::new(poly, &primes);
        for end in ends {
            let plain = smooth_among(&factored(poly, end - 2999..end), &primes);
            assert!(!plain.is_empty());
            assert_eq!(sieve::stretch(&problem, end - 2999..end), plain);
        }
    }
}

#[test]
fn complete_lists_have_the_published_counts() {
    // OEIS A285283 and A002071.
    let squares = [
        (2, 1),
        (5, 4),
        (13, 9),
        (41, 41),
        (73, 94),
        (101, 192),
        (197, 811),
    ];
    let pairs = [
        (2, 1),
        (3, 4),
        (5, 10),
        (7, 23),
        (19, 167),
        (41, 869),
        (71, 4839),
    ];
    for (poly, counts) in POLYS.into_iter().zip([squares, pairs]) {
        for (bound, count) in counts {
            assert_eq!(list(poly, &up_to(bound), Method::Pell(None)).len(), count);
        }
    }
}

#[test]
fn large_primes_in_a_set_are_searched_in_full() {
    let primes = Primes::of([2, 3, 5, 7, 83, 251, 999_959, 999_983]).unwrap();
    let complete = list(Polynomial::Pairs, &primes, Method::Pell(None));
    assert!(complete.contains(&(999_983, vec![2, 2, 2, 2, 3, 83, 251, 999_983])));
    let far = Method::Pell(Some(10u128.pow(30)));
    assert_eq!(list(Polynomial::Pairs, &primes, far), complete);
}

#[test]
fn requests_past_the_limits_are_refused() {
    let search = |poly, bound, to| Search::new(poly, &up_to(bound), to);
    let (mid, far) = (10u128.pow(14), 10u128.pow(30));
    for (poly, most) in [(POLYS[0], 388), (POLYS[1], 156)] {
        assert!(search(poly, most, None).is_ok());
        assert_refused(search(poly, most + 1, None), "a complete list");
        assert!(search(poly, most, Some(far)).is_ok());
        assert!(search(poly, 1_000_000, Some(mid)).is_ok());
        for (bound, to) in [(most, far + 1), (most + 1, mid + 1), (most, 0)] {
            assert_refused(search(poly, bound, Some(to)), "the bound on n");
        }
    }
    // Twelve primes near 10^6 have 239.2 bits, which leaves 10.8 for another.
    let large = up_to(1_000_000).0.into_iter().rev().take(12).map(u64::from);
    for (last, fits) in [(1801, true), (1823, false)] {
        let primes = Primes::of(large.clone().chain([last])).unwrap();
        assert_eq!(Search::new(POLYS[1], &primes, None).is_ok(), fits);
    }
    assert_refused(Primes::up_to(1), "no primes");
    assert_refused(Primes::up_to(1_000_001), "is past the limit");
    assert_refused(Primes::of([2, 9]), "9 is not a prime");
}

#[test]
fn the_cheapest_method_is_chosen() {
    let method = |bound, to| {
        Search::new(POLYS[0], &up_to(bound), Some(to))
            .unwrap()
            .method
    };
    assert!(matches!(method(13, 10u128.pow(14)), Method::Pell(_)));
    assert!(matches!(method(761, 10u128.pow(11)), Method::Classes(_)));
    assert!(matches!(method(10_000, 10u128.pow(9)), Method::Sieve(_)));
}

#[test]
fn a_stopped_search_claims_only_what_it_finished() {
    let (poly, primes) = (Polynomial::Pairs, up_to(37));
    let all = list(poly, &primes, Method::Pell(None));
    for method in bounded(10_000_000).into_iter().chain([Method::Pell(None)]) {
        let stop = AtomicBool::new(false);
        let progress = |share| stop.store(share > 0.01, Ordering::Relaxed);
        let (found, claim) = Progress::watch(&stop, &progress, |p| {
            attempt(poly, &primes, method, 1 << 30, p)
        })
        .unwrap();
        let Claim::StoppedAfter(last) = claim else {
            panic!("{method:?} claims {claim:?}");
        };
        assert!(!found.is_empty() && found.len() < all.len(), "{method:?}");
        assert!(found.iter().all(|value| all.contains(value)));
        assert!(
            all.iter()
                .all(|value| value.0 > last || found.contains(value))
        );
    }
}

#[test]
fn memory_is_refused_when_short_and_changes_no_result() {
    let (poly, primes) = (Polynomial::Pairs, up_to(31));
    for method in bounded(100_000).into_iter().chain([Method::Pell(None)]) {
        let within = |memory| attempt(poly, &primes, method, memory, Progress::UNWATCHED);
        let Err(Error::Memory { least, .. }) = within(1000) else {
            panic!("{method:?} ran in no memory");
        };
        assert_eq!(within(least).unwrap().0, list(poly, &primes, method));
    }
    let many = attempt(
        poly,
        &up_to(500),
        Method::Classes(1_000_000),
        600_000,
        Progress::UNWATCHED,
    );
    assert_refused(many, "outgrow");
}
