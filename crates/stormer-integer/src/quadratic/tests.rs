//! The arithmetic of drawn polynomials against the definitions.

use std::collections::HashSet;

use fastrand::Rng;

use super::*;
use crate::{factorize, is_prime};

/// Polynomials with each known trap, and then drawn ones with coefficients of every size. Many
/// have powers of small primes in their coefficients.
fn polynomials(count: usize) -> Vec<Quadratic> {
    let mut rng = Rng::with_seed(1);
    let mut signed = |top: i128| {
        let power = [1, 1, 4, 64, 9, 243, 25][rng.usize(..7)];
        (rng.i128(-top..=top) >> rng.u32(..=top.ilog2())) / power * power
    };
    let most = i128::from(i64::MAX);
    let traps = [
        (1, 0, 1),
        (1, 0, -2),
        (1, 1, 2),
        (1, 0, 7),
        (1, 0, 45),
        (9, 0, -2),
        (1, 1, 41),
        (1, -79, 1601),
        (36, -810, 2753),
        (1, 0, 1 << 62),
        (10_000, 1_000_000_000, most),
        (10_000, -1_000_000_000, -most),
    ];
    let drawn = std::iter::repeat_with(|| (signed(10_000), signed(1_000_000_000), signed(most)));
    let all = traps.into_iter().chain(drawn);
    let valid = all.filter_map(|(a, b, c)| Quadratic::new(a, b, c).ok());
    valid.take(count).collect()
}

#[test]
fn a_refusal_names_its_cause() {
    let (past, factors) = (
        "is past a limit: an^2+bn+c needs",
        "is not irreducible: it factors as",
    );
    for ((a, b, c), expected) in [
        ((0, 2, -1), "2n-1 is not quadratic".to_owned()),
        ((0, 0, 0), "0 is not quadratic".into()),
        (
            (2, 0, 2),
            "2n^2+2 has a common divisor: it is 2(n^2+1)".into(),
        ),
        ((1, 0, -1), format!("n^2-1 {factors} (n-1)(n+1)")),
        ((12, 2, -4), format!("12n^2+2n-4 {factors} 2(2n-1)(3n+2)")),
        ((4, -4, 1), format!("4n^2-4n+1 {factors} (2n-1)^2")),
        ((1, -3, 0), format!("n^2-3n {factors} n(n-3)")),
        ((3, 0, 0), format!("3n^2 {factors} 3n^2")),
        ((10_001, 0, 1), format!("10001n^2+1 {past} a <= 10^4")),
        (
            (1, -1_000_000_001, 1),
            format!("n^2-1000000001n+1 {past} |b| <= 10^9"),
        ),
        (
            (1, 0, -1 << 63),
            format!("n^2-9223372036854775808 {past} |c| < 2^63"),
        ),
        (
            (-1, 0, 2),
            format!("-n^2+2 {past} a >= 1, and its negative has the same primes"),
        ),
    ] {
        assert_eq!(Quadratic::new(a, b, c).unwrap_err().to_string(), expected);
    }
    for extreme in [i128::MIN, i128::MAX] {
        assert!(Quadratic::new(extreme, extreme, extreme).is_err());
        assert!(Quadratic::new(1, extreme, extreme).is_err());
    }
}

#[test]
fn values_fit_up_to_the_limit() {
    assert_eq!(Quadratic::STORMER.limit(), 10u64.pow(18));
    for f in polynomials(300) {
        let ((a, b, c), n) = (f.coefficients(), i128::from(f.limit()));
        let (a, b, c) = (i128::from(a), i128::from(b), i128::from(c));
        assert!(a * n * n <= 10i128.pow(36) && a * (n + 1) * (n + 1) > 10i128.pow(36));
        assert_eq!(f.value(f.limit()), a * n * n + b * n + c);
        assert!(f.value(f.limit()) < 1 << 120);
    }
}

#[test]
#[should_panic = "within the polynomial's limit"]
fn a_value_never_wraps() {
    Quadratic::STORMER.value(u64::MAX);
}

#[test]
fn magnitudes_bound_the_values() {
    let mut rng = Rng::with_seed(2);
    for f in polynomials(2000) {
        let vertex = (-f.b / (2 * f.a)).max(0) as u64;
        let first = 1 + vertex.saturating_sub(rng.u64(..60));
        let range = first..=first + rng.u64(..60);
        let values: Vec<_> = range.clone().map(|n| f.value(n)).collect();
        let sizes = || values.iter().map(|value| value.unsigned_abs());
        let crosses = values.iter().any(|v| v.signum() != values[0].signum());
        let least = if crosses { 1 } else { sizes().min().unwrap() };
        assert_eq!(magnitudes(f, &range), least..=sizes().max().unwrap(), "{f}");
    }
}

#[test]
fn roots_are_those_of_a_search() {
    for f in polynomials(300) {
        let special = special_primes(f);
        for p in (2..300).filter(|&p| is_prime(p)) {
            let divides = |n: &u128| f.value(*n as u64) % p as i128 == 0;
            let roots: Vec<_> = (0..p).filter(divides).collect();
            assert_eq!(roots_modulo(f, p), roots, "{f} {p}");
            assert_eq!(f.first_hit(p), (1..=p).find(divides), "{f} {p}");
            assert_eq!(
                [p * p, 0, u128::MAX - 158].map(|x| f.first_hit(x)),
                [None; 3]
            );
            let product = 2 * i128::from(f.a) * f.discriminant();
            assert_eq!(special.contains(&p), product % p as i128 == 0);
        }
    }
}

#[test]
fn a_prime_is_new_at_its_first_hit_alone() {
    let mut rng = Rng::with_seed(3);
    let (mut old_above_2n, mut new_below_2n) = (0, 0);
    for f in polynomials(150) {
        let mut seen = HashSet::new();
        for n in 1..150 {
            let primes = factorize(f.value(n).unsigned_abs());
            for &p in &primes {
                assert_eq!(is_new(f, n, p), !seen.contains(&p), "{f} {n} {p}");
                old_above_2n += u32::from(p > 2 * u128::from(n) && seen.contains(&p));
                new_below_2n += u32::from(p < 2 * u128::from(n) && !seen.contains(&p));
            }
            let before = seen.len();
            seen.extend(primes.iter().copied());
            assert_eq!(f.is_primitive(n, &primes), seen.len() > before, "{f} {n}");
        }
        for n in [f.limit(), rng.u64(1..1 << 32), rng.u64(1..1 << 20)] {
            for p in factorize(f.value(n).unsigned_abs()) {
                assert!(roots_modulo(f, p).contains(&(u128::from(n) % p)));
                assert_eq!(is_new(f, n, p), f.first_hit(p) == Some(n.into()));
            }
        }
    }
    assert!(old_above_2n > 100 && new_below_2n > 100);
}

/// Saved windows and tails must give a product of two primes the same answer, whoever made them.
#[test]
fn the_table_judges_any_number_alike() {
    let (mut rng, mut by_table) = (Rng::with_seed(5), [0; 2]);
    for f in polynomials(150) {
        let (novelty, last) = (Novelty::new(f), ((1 << 61) - 1) / f.a as u64);
        for _ in 0..2000 {
            let n = 1.max((last - rng.u64(..last / 2)) >> (rng.u32(..4) * rng.u32(..20)));
            // A number beside a divisor of a term, of which the first, the last and the next are likely.
            let m = [1, n - 1, n, rng.u64(..=n)][rng.usize(..4)];
            let term = (i128::from(f.a) * i128::from(n + m) + i128::from(f.b)).unsigned_abs();
            let divisor = rng.u128(1..=2 * f.a as u128) >> rng.u32(..8) | 1;
            let near = term
                / (1..=divisor)
                    .rfind(|k| term % k == 0 || k + 9 < divisor)
                    .unwrap();
            for number in [near.saturating_sub(1), near, near + 1, near << 40] {
                let expected = is_new(f, n, number);
                assert_eq!(novelty.is_new(n, number), expected, "{f} {n} {number}");
                let is_open = f.a > 1 && f.b >= 0 && (n.into()..term).contains(&number);
                by_table[usize::from(expected)] += u32::from(is_open);
            }
        }
    }
    assert!(by_table.iter().all(|&n| n > 1000), "{by_table:?}");
}

#[test]
fn classes_add_up_to_the_exponent() {
    let mut rng = Rng::with_seed(4);
    for f in polynomials(300) {
        let special = special_primes(f).into_iter().flat_map(u64::try_from);
        for p in special.chain([3, 5, 7, 1009]) {
            for last in [rng.u64(..300), f.limit() >> rng.u32(..40), f.limit()] {
                let classes = power_classes(f, p, last);
                assert!(classes.iter().all(|c| c.residue <= last && c.modulus > 1));
                let deep = classes.iter().map(|class| class.residue);
                let next = classes.iter().map(|c| c.residue.saturating_add(c.modulus));
                for n in (0..100).chain(deep).chain(next).filter(|&n| n <= last) {
                    let holding = classes.iter().filter(|c| n % c.modulus == c.residue);
                    let power = i128::from(p).pow(holding.map(|c| c.exponent).sum());
                    let value = f.value(n);
                    assert!(value % power == 0 && value / power % i128::from(p) != 0);
                }
            }
        }
    }
}
