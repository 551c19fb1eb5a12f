//! Størmer's reduction and Lehmer's expansion, held against the exact check.

use stormer_arctan::{LEHMER_DIGIT_LIMIT, lehmer, reduce};

use crate::assert_refused;
use crate::{is_stormer, value};

#[test]
fn reductions_are_true_and_use_only_stormer_numbers() {
    let mut rng = fastrand::Rng::with_seed(3);
    let small = (1..=15).flat_map(|a| (1..=15).map(move |b| (a, b)));
    let mut draw = || {
        let bits = rng.u32(1..60);
        rng.u128(1..1 << bits)
    };
    let large: Vec<_> = (0..150).map(|_| (draw(), draw())).collect();
    for (a, b) in small
        .chain(large)
        .chain([((1 << 60) - 1, 1), (1, (1 << 60) - 1)])
    {
        let reduction = reduce(a, b).unwrap();
        value(&reduction.to_string());
        let terms = reduction.terms();
        assert!(terms.is_sorted_by(|x, y| x.1 < y.1));
        assert!(
            terms
                .iter()
                .all(|&(c, n)| c != 0 && (n >> 60 > 0 || is_stormer(n)))
        );
        let float: f64 = terms
            .iter()
            .map(|&(c, n)| c as f64 * 1f64.atan2(n as f64))
            .sum();
        assert!(
            (float - (b as f64).atan2(a as f64)).abs() < 1e-12,
            "{reduction}"
        );
    }
}

#[test]
fn whole_turns_are_counted() {
    // (2+i)^14 = 76443 + 16124i has gone once round the origin.
    assert_eq!(reduce(76443, 16124).unwrap().terms(), [(-8, 1), (14, 2)]);
    assert_eq!(reduce(1, 2).unwrap().to_string(), "t(1/2) = 2 t(1) - t(2)");
    assert_eq!(reduce(1, 1).unwrap().to_string(), "t(1) = t(1)");
}

#[test]
fn the_limit_is_on_lowest_terms() {
    assert_eq!(
        reduce(18 << 100, 5 << 100).unwrap().terms(),
        reduce(18, 5).unwrap().terms()
    );
    for (a, b) in [(1 << 60, 1), (1, 1 << 64), (u128::MAX, u128::MAX - 1)] {
        assert_refused(reduce(a, b), "below 2^120, in lowest");
    }
    for (a, b) in [(0, 1), (1, 0), (0, 0)] {
        assert_refused(reduce(a, b), "to be positive");
        assert_refused(lehmer(a, b, 9), "to be positive");
    }
}

#[test]
fn lehmers_expansions_are_true_and_grow_as_he_proved() {
    for (a, b) in (1..=24).flat_map(|a| (1..=8).map(move |b| (a, b))) {
        let expansion = lehmer(a, b, 1000).unwrap();
        value(&expansion.to_string());
        let terms: Vec<dashu_int::UBig> =
            expansion.cotangents().map(|n| n.parse().unwrap()).collect();
        assert!(
            terms.is_sorted_by(|n, next| *next > n.sqr() + n),
            "{expansion}"
        );
    }
    assert_eq!(
        lehmer(1, 2, 9).unwrap().to_string(),
        "t(1/2) = 2 t(1) - t(2)"
    );
    assert_eq!(lehmer(14, 2, 9).unwrap().to_string(), "t(14/2) = t(7)");
}

#[test]
fn lehmers_expansion_is_cut_at_the_digit_limit() {
    let text = |digits| lehmer(18, 5, digits).unwrap().to_string();
    assert_eq!(text(0), "t(18/5) = t(3) - ...");
    assert_eq!(text(2), "t(18/5) = t(3) - t(19) + ...");
    assert_eq!(text(3), "t(18/5) = t(3) - t(19) + t(562)");
    assert!(
        !lehmer(u128::MAX, 3u128.pow(80), 1000)
            .unwrap()
            .is_complete()
    );
    assert_refused(lehmer(1, 1, LEHMER_DIGIT_LIMIT + 1), "too many digits");
}
