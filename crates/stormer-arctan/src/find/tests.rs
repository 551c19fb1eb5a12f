//! Holds the search against trying every set of values, and against published formulas.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};

use stormer_integer::Progress;

use fastrand::Rng;
use stormer_integer::factorize;
use stormer_smooth::Primes;

use super::best::Best;
use super::cover::search_with;
use super::query::odd_primes;
use super::relation::Goal;
use super::values::Basis;
use super::{Error, Findings, Machin, Query, Ranking};
use crate::{Formula, root};

fn attempt(query: Query, threads: usize, memory: u64) -> Result<Findings, Error> {
    query.run(threads, memory, Progress::UNWATCHED)
}

fn find(query: Query) -> Vec<Machin> {
    let findings = attempt(query, 2, 1 << 30).unwrap();
    assert!(findings.is_exhaustive);
    findings.formulas
}

fn arguments(formula: &Machin) -> Vec<u64> {
    formula.terms().iter().map(|&(x, _)| x).collect()
}

/// By expansion along the first row.
fn determinant(rows: &[Vec<i64>], column: usize) -> i64 {
    if rows.is_empty() {
        return 1;
    }
    let cofactors = (0..rows.len()).filter(|&i| rows[i][column] != 0);
    cofactors
        .map(|i| rows[i][column] * cofactor(rows, i, column + 1))
        .sum()
}

fn cofactor(rows: &[Vec<i64>], row: usize, column: usize) -> i64 {
    let others = [&rows[..row], &rows[row + 1..]].concat();
    determinant(&others, column) * if row.is_multiple_of(2) { 1 } else { -1 }
}

type Factored = (u64, Vec<u128>);

/// The plain twin: adds to `found` the arguments of each formula that extends `set` from `rest`.
fn every_formula(terms: usize, set: &[Factored], rest: &[Factored], found: &mut Vec<Vec<u64>>) {
    let primes: BTreeSet<u128> = set.iter().flat_map(|v| v.1.clone()).collect();
    if set.len() < terms && primes.len() < terms {
        for (index, next) in rest.iter().enumerate() {
            let set = [set, std::slice::from_ref(next)].concat();
            every_formula(terms, &set, &rest[index + 1..], found);
        }
    } else if primes.len() == terms - 1 {
        let exponent = |(x, factors): &Factored, p: u128| {
            let sign = if u128::from(*x) % p == root(p).unwrap() {
                1
            } else {
                -1
            };
            sign * factors.iter().filter(|&&q| q == p).count() as i64
        };
        let row = |value| primes.iter().map(|&p| exponent(value, p)).collect();
        let rows: Vec<Vec<i64>> = set.iter().map(row).collect();
        let coefficients: Vec<i64> = (0..terms).map(|i| cofactor(&rows, i, 0)).collect();
        let angle = |(&c, value): (&i64, &Factored)| c as f64 * (value.0 as f64).recip().atan();
        let sum: f64 = coefficients.iter().zip(set).map(angle).sum();
        if !coefficients.contains(&0) && sum.abs() > 0.5 {
            found.push(set.iter().map(|value| value.0).collect());
        }
    }
}

#[test]
fn the_search_agrees_with_trying_every_set_of_values() {
    let mut rng = Rng::with_seed(1896);
    // The first two need the wider masks.
    for (terms, primes, to) in [
        (3, 5000, 130),
        (3, 800, 250),
        (2, 61, 3000),
        (4, 41, 330),
        (5, 37, 75),
    ] {
        let to = to + rng.u64(..to / 8);
        let odd = |x: u64| factorize((x * x + 1).into()).into_iter().filter(|&p| p > 2);
        let values = (2..=to).map(|x| (x, odd(x).collect::<Vec<_>>()));
        let values: Vec<_> = values
            .filter(|v| v.1.iter().all(|&p| p <= primes.into()))
            .collect();
        let mut plain = Vec::new();
        every_formula(terms, &[], &values, &mut plain);
        assert!(plain.len() >= 4);

        let query = Query::new(terms as u64).primes(primes).to(to);
        let measure = |set: &[u64]| set.iter().map(|&x| 1.0 / (x as f64).log10()).sum::<f64>();
        plain.sort_by(|a, b| measure(a).total_cmp(&measure(b)));
        for ranking in [Ranking::Lehmer, Ranking::Smallest] {
            for top in [1, rng.usize(2..40), plain.len() + 1] {
                let found = find(query.by(ranking).top(top as u64));
                let found: Vec<_> = found.iter().map(arguments).collect();
                assert_eq!(found, plain[..top.min(plain.len())], "{terms} {ranking:?}");
            }
            plain.sort_by_key(|set| std::cmp::Reverse(set[0]));
        }
    }
}

#[test]
fn choosing_values_and_choosing_primes_find_the_same_formulas() {
    let basis = Basis::new(&odd_primes().take_while(|&p| p < 150).collect::<Vec<_>>());
    for (terms, least) in [(5, 20), (7, 300), (9, 2500)] {
        let value = |x: u64| {
            let primes = factorize((x * x + 1).into()).into_iter();
            let primes = primes.map(|p| (p < 150).then_some(p as u32));
            Some(basis.value(x, &primes.collect::<Option<Vec<_>>>()?))
        };
        let values = (least..12 * least).rev().filter_map(value);
        let values: Vec<_> = values.filter(|v| v.exponents.len() < terms).collect();
        let [by_values, by_primes] = [0.0, f64::INFINITY].map(|sets_per_value| {
            let best = Best::new(Ranking::Smallest, 1000);
            let goal = Goal {
                terms,
                basis: &basis,
                best: &best,
                progress: Progress::UNWATCHED,
            };
            search_with::<1>(&goal, &values, sets_per_value).unwrap();
            best.into_formulas()
        });
        assert!(
            by_values.len() > 10 && by_values == by_primes,
            "{terms} {}",
            by_values.len()
        );
    }
}

fn set(primes: &[u64]) -> Primes {
    Primes::of(primes.iter().copied()).unwrap()
}

#[test]
fn a_set_of_primes_gives_the_formulas_of_its_bound_that_keep_to_it() {
    for (terms, primes) in [
        (3, &[5, 13][..]),
        (3, &[2, 3, 5, 13, 61, 257]),
        (4, &[5, 17, 29, 37, 61]),
        (3, &[5, 13, 17, 9973]),
    ] {
        let query = Query::new(terms).to(200).top(10_000);
        let mut plain = find(query.among(&set(primes)).primes(primes[primes.len() - 1]));
        let all = plain.len();
        assert!(all < 10_000);
        plain.retain(|f| f.primes().iter().all(|&p| primes.contains(&p.into())));
        assert!(!plain.is_empty() && (plain.len() < all || primes.len() == 2));
        assert_eq!(find(query.among(&set(primes))), plain, "{primes:?}");
    }
}

#[test]
fn the_classical_formulas_are_found() {
    let best = |terms| find(Query::new(terms).primes(101).to(1_000_000));
    let two: Vec<String> = best(2).iter().map(Machin::to_string).collect();
    let stormers_four = [
        "pi/4 = 4 t(5) - t(239)",
        "pi/4 = 2 t(3) + t(7)",
        "pi/4 = 2 t(2) - t(7)",
        "pi/4 = t(2) + t(3)",
    ];
    assert_eq!(two, stormers_four);
    let gauss = &best(3)[0];
    assert_eq!(gauss.to_string(), "pi/4 = 12 t(18) + 8 t(57) - 5 t(239)");
    assert_eq!(gauss.primes(), [5, 13]);
    assert_eq!(arguments(&best(5)[0])[0], 192);
}

#[test]
fn a_long_formula_reaches_its_record_on_any_number_of_threads() {
    let query = Query::new(11).primes(101).to(10_000_000_000);
    let found = find(query);
    assert_eq!(arguments(&found[0])[0], 390_112);
    assert_eq!(attempt(query, 1, 1 << 30).unwrap().formulas, found);
}

#[test]
fn every_spelling_reads_back() {
    let found = find(Query::new(4).primes(29).to(300).top(500));
    let multiples: BTreeSet<u64> = found.iter().map(Machin::quarters).collect();
    assert!(multiples.is_superset(&[1, 2, 3, 4].into()), "{multiples:?}");
    for formula in &found {
        assert_eq!(
            formula.latex().parse::<Formula>().unwrap(),
            formula.formula()
        );
    }
}

#[test]
fn a_stopped_search_gives_the_best_so_far() {
    let stop = AtomicBool::new(false);
    let progress = |_| stop.store(true, Ordering::Relaxed);
    let findings = Progress::watch(&stop, &progress, |p| Query::new(9).run(2, 1 << 30, p)).unwrap();
    assert!(!findings.is_exhaustive);
    assert_eq!(findings.formulas.len(), 10);
}

#[test]
fn queries_past_the_limits_are_refused() {
    let four = Query::new(4).primes(61).to(1000);
    for (query, cause) in [
        (Query::new(1), "terms must be from 2 to 30"),
        (Query::new(31), "terms must be from 2 to 30"),
        (four.primes(10_001), "primes must be from 5 to 10000"),
        (four.primes(16), "4 terms need the primes up to 17"),
        (
            four.among(&set(&[2, 3, 5, 7, 13])),
            "at least 3 of the primes",
        ),
        (four.among(&set(&[5, 13, 17, 10_009])), "to 10000"),
        (four.among(&set(&[5, 13, 17, 999_961])), "to 10000"),
        (four.to(1), "arguments must be from 2"),
        (four.top(0), "formulas must be from 1"),
    ] {
        let message = attempt(query, 1, 1 << 30).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let message = attempt(four, 1, 1000).unwrap_err().to_string();
    assert!(message.contains("of 1000 bytes is too small"), "{message}");
}
