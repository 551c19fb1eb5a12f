//! The exact check and Lehmer's measure.

use std::collections::BTreeMap;

use stormer_arctan::reduce;

use crate::{formula, miss, value};

#[test]
fn a_bare_sum_gets_its_multiple_of_pi() {
    assert_eq!(value("[2] + [3]"), "pi/4");
    assert_eq!(value("[5] - [7] - [18]"), "0");
    assert_eq!(value("-3[2] - 3[3]"), "-3*pi/4");
    assert_eq!(value("2/7[2] + 2/7[3] + pi/3"), "17*pi/42");
    assert_eq!(value("[1/2] + [2] + [-1]"), "pi/4");
    assert_eq!(
        value("4e30[2] + 4e30[3]"),
        format!("1{}*pi", "0".repeat(30))
    );
}

#[test]
fn sides_that_differ_by_a_multiple_of_pi_are_unequal() {
    assert_eq!(miss("9[1] = [2] + [3]"), "left - right = 6.283e0");
    assert_eq!(miss("pi = 4[5] - [239]"), "left - right = 2.356e0");
    assert_eq!(
        miss("1e40[2] + 1e40[3] = (1e40 + 1)[1]"),
        "left - right = -7.854e-1"
    );
}

#[test]
fn a_miss_is_found_however_small() {
    assert_eq!(miss("4[2] + 4[3] - [1e21]"), "pi - 1.000e-21");
    assert_eq!(miss("[1e400] = [1e400 + 1]"), "left - right = 1.000e-800");
    assert_eq!(miss("1e-900 [2] = 0"), "left - right = 4.636e-901");
    assert_eq!(miss("[2]/3"), "pi/12 - 1.073e-1");
    assert_eq!(miss("[9]"), "0 + 1.107e-1");
    // A fifth difference of 1/x is 120/x^6.
    let fifth = "[9e998] -5[9e998+1] +10[9e998+2] -10[9e998+3] +5[9e998+4] -[9e998+5]";
    assert_eq!(miss(fifth), "0 +/- less than 1e-4900");
}

#[test]
fn equal_norms_are_not_enough() {
    // 8+i and 7+4i both have the norm 65, with the same prime over 5 or 13 but not both.
    miss("[8] - [7/4]");
    miss("[8] + [7/4]");
    assert_eq!(value("[8] + [7/4] + 2[2]"), "pi/2");
}

#[test]
fn two_thousand_terms_telescope() {
    let terms: String = (1..1999).map(|n| format!("+[{}]", n * n + n + 1)).collect();
    assert_eq!(value(&format!("{terms} + [1999] = [1]")), "pi/4");
}

/// The plain twin: by uniqueness, a sum is a multiple of π/4 when its reduction is one of t(1).
#[test]
fn verdicts_agree_with_reduction() {
    // Norms made of 2, 5 and 13 alone, so that many sums cancel and many nearly do.
    let smooth = |a: u128, b: u128| {
        stormer_integer::factorize(a * a + b * b)
            .iter()
            .all(|p| [2, 5, 13].contains(p))
    };
    let pairs = (1..60).flat_map(|a| (1..60).map(move |b| (a, b)));
    let pool: Vec<_> = pairs.filter(|&(a, b)| smooth(a, b)).collect();
    let mut rng = fastrand::Rng::with_seed(4);
    let mut true_ones = 0;
    for _ in 0..5000 {
        let (mut text, mut total) = (String::new(), BTreeMap::new());
        for _ in 0..rng.u8(2..6) {
            let ((a, b), weight) = (pool[rng.usize(..pool.len())], rng.i64(-2..=2));
            text += &format!("{weight}[{a}/{b}] ");
            for &(c, n) in reduce(a, b).unwrap().terms() {
                *total.entry(n).or_insert(0) += weight * c;
            }
        }
        let quarters = total.remove(&1).unwrap_or(0);
        let expected = total.values().all(|&c| c == 0);
        assert_eq!(formula(&text).check().is_true(), expected, "{text}");
        let equation = formula(&format!("{text} = {quarters} pi/4"));
        assert_eq!(equation.check().is_true(), expected, "{text}");
        true_ones += usize::from(expected);
    }
    assert!((100..4900).contains(&true_ones), "{true_ones}");
}

#[test]
fn lehmers_measure() {
    let measure = |text| format!("{:.4}", formula(text).lehmer_measure());
    assert_eq!(measure("16[5] - 4[239]"), "1.8511");
    assert_eq!(
        measure("[1] = 44[57] + 7[239] - 12[682] + 24[12943]"),
        "1.5860"
    );
    assert_eq!(measure("[10] = [100] - [-1e500]"), "1.5020");
    assert_eq!(measure("[1.000001]"), "2302586.2443");
    assert_eq!(measure("pi = pi"), "0.0000");
    for text in ["4[1]", "pi = 4[1]", "[1] = [1/2] - [3]"] {
        assert_eq!(measure(text), "inf");
    }
}
