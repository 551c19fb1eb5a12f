//! The tables, examples and identities of Kroesche, Littlejohn and Reinhart, *Carl Størmer and
//! his Numbers* (arXiv 2511.03030). Where the print has a slip, both forms are tested.

use dashu_int::UBig;
use dashu_ratio::RBig;
use stormer_arctan::{Formula, reduce, root, two_squares};

use crate::roots::listed;
use crate::{is_stormer, miss, pi, value};

fn is_irreducible(n: u128) -> bool {
    reduce(n, 1).unwrap().terms() == [(1, n)]
}

#[test]
fn table_1() {
    #[rustfmt::skip]
    let table = [
        (5, 2), (13, 5), (17, 4), (29, 12), (37, 6), (41, 9), (53, 23),
        (61, 11), (73, 27), (89, 34), (97, 22), (101, 10), (109, 33), (113, 15),
        (137, 37), (149, 44), (157, 28), (173, 80), (181, 19), (193, 81), (197, 14),
        (229, 107), (233, 89), (241, 64), (257, 16), (269, 82), (277, 60), (281, 53),
        (293, 138), (313, 25), (317, 114), (337, 148), (349, 136), (353, 42), (373, 104),
    ];
    assert_eq!(listed(1..=373), table);
}

#[test]
fn table_2_lacks_89() {
    let printed = [
        1, 2, 4, 5, 6, 9, 10, 11, 12, 14, 15, 16, 19, 20, 22, 23, 24, 25, 26, 27, 28, 29, 33, 34,
        35, 36, 37, 39, 40, 42, 44, 45, 48, 49, 51, 52, 53, 54, 56, 58, 59, 60, 61, 62, 63, 64, 65,
        66, 67, 69, 71, 74, 77, 78, 79, 80, 81, 82, 84, 85, 86, 87, 88, 90, 92, 94, 95, 96, 97,
        101, 102, 103, 104, 106, 107,
    ];
    let mut found: Vec<u128> = (1..=107).filter(|&n| is_irreducible(n)).collect();
    assert_eq!(found.remove(63), 89);
    assert_eq!(found, printed);
}

#[test]
fn table_3_from_the_values_of_s() {
    // n = 1 is no value of S, and S(p) = n needs p ≤ n² + 1.
    let values: Vec<u128> = listed(1..=1_000_001).into_iter().map(|(_, n)| n).collect();
    let count = |top| values.iter().filter(|&&n| n <= top).count();
    assert_eq!([count(100) + 1, count(1000) + 1], [70, 720]);
    let above_n = |n: &u128| stormer_integer::factorize(n * n + 1).last() > Some(n);
    assert_eq!((1..=100).filter(above_n).count(), 86);
}

#[test]
fn smiths_example() {
    let squares = two_squares(13).unwrap();
    assert_eq!(squares.quotients, [2, 1, 1, 2]);
    assert_eq!((squares.larger, squares.smaller), (3, 2));
}

#[test]
fn examples_of_the_characterization() {
    assert!(!is_irreducible(3));
    assert_eq!([113, 38921].map(|p| root(p).unwrap()), [15, 279]);
    for n in (1..200).filter(|n| stormer_integer::is_prime(4 * n * n + 1)) {
        assert_eq!(root(4 * n * n + 1).unwrap(), 2 * n);
    }
}

#[test]
fn s_is_one_to_one_and_reaches_half_only_at_5() {
    let mut seen = std::collections::HashSet::new();
    for (p, n) in listed(1..=20_000) {
        assert!(seen.insert(n) && is_stormer(n));
        assert_eq!(2 * n + 1 == p, p == 5);
    }
}

#[test]
fn identities_of_euler_machin_vega_and_stormer() {
    assert_eq!(value("t_1 = 5t_7 + 2t_{79/3}"), "pi/4");
    assert_eq!(value("t_1 = 4t_5 - t_{239}"), "pi/4");
    assert_eq!(value("pi = 16 arctan(1/5) - 4 arctan(1/239)"), "pi");
    assert_eq!(value("t_1 = 2t_3 + t_7"), "pi/4");
    assert_eq!(value("t_1 = 44t_57 + 7t_239 - 12t_682 + 24t_12943"), "pi/4");
    assert!(![57, 239, 682, 12943].into_iter().any(is_irreducible));
}

#[test]
fn worked_reductions() {
    for (a, b, sum) in [
        (3, 1, "t(3) = t(1) - t(2)"),
        (18, 5, "t(18/5) = t(1) - t(2) - t(23) - t(136)"),
        (70, 1, "t(70) = -t(2) + 2 t(5) + t(12)"),
        (79, 3, "t(79/3) = 3 t(1) - 5 t(2)"),
        (239, 1, "t(239) = -t(1) + 4 t(5)"),
    ] {
        assert_eq!(reduce(a, b).unwrap().to_string(), sum);
    }
}

#[test]
fn worked_products() {
    let steps = |a, b| -> Vec<String> {
        let reduction = reduce(a, b).unwrap();
        reduction.steps().iter().map(ToString::to_string).collect()
    };
    assert_eq!(steps(3, 1), ["(3+i)(2+i) = 5(1+i)"]);
    assert_eq!(steps(7, 1)[0], "(7+i)(2-i) = 5(3-i)");
    assert_eq!(
        steps(18, 5)[..2],
        ["(18+5i)(136+i) = 349(7+2i)", "(7+2i)(23+i) = 53(3+i)"]
    );
    // 29·13·26 = 9802, and 26·13·26·13 = 114244.
    assert_eq!(
        steps(70, 1)[..3],
        [
            "(70+i)(12-i) = 29(29-2i)",
            "(29-2i)(5-i) = 13(11-3i)",
            "(11-3i)(5-i) = 26(2-i)"
        ]
    );
    assert_eq!(
        steps(239, 1),
        [
            "(239+i)(5-i) = 26(46-9i)",
            "(46-9i)(5-i) = 13(17-7i)",
            "(17-7i)(5-i) = 26(3-2i)",
            "(3-2i)(5-i) = 13(1-i)"
        ]
    );
    // (79+3i)(1+i)(2+i)^5 is a negative number.
    assert_eq!(value("[79/3] + [1] + 5[2]"), "pi");
}

#[test]
fn lesser_identities() {
    assert_eq!(value("t_7 + t_3 = t_2"), "0.463647609000806");
    assert_eq!(
        value("arctan 3 = 3 arctan 1 - arctan 2"),
        "1.24904577239825"
    );
    assert_eq!(
        value("2t_{79/3} = t_1 + 5(t_1 - 2t_2)"),
        value("2t_{79/3} = t_1 - 5t_7")
    );
    assert_eq!(
        miss("2t_{79/3} = t_1 - 5(t_1 - 2t_2)"),
        "left - right = -1.419e0"
    );
}

#[test]
fn todds_theorems() {
    let mut earlier = std::collections::HashSet::new();
    for n in 1..=3000 {
        let primes = stormer_integer::factorize(n * n + 1);
        assert_eq!(is_irreducible(n), is_stormer(n), "{n}");
        assert_eq!(primes.iter().all(|p| earlier.contains(p)), !is_stormer(n));
        earlier.extend(primes);
    }
}

#[test]
fn approximations_of_pi() {
    let ratio = |a: i32, b: u32| RBig::from_parts(a.into(), b.into());
    let digits = pi(200, &Formula::stormer_1896()).unwrap().replace('.', "");
    let pi = RBig::from_parts(digits.parse().unwrap(), UBig::from(10u8).pow(200));
    assert!(ratio(223, 71) < pi && pi < ratio(22, 7));
    let zu = ratio(355, 113) - &pi;
    assert!(RBig::ZERO < zu && zu < &pi * ratio(9, 100_000_000));

    let hundred_terms = |x: u8| {
        (0..100).fold(RBig::ZERO, |sum, k| {
            let sign = if k % 2 == 0 { 1 } else { -1 };
            sum + ratio(sign, 2 * k + 1) / UBig::from(x).pow(2 * k as usize + 1)
        })
    };
    let error = pi - hundred_terms(5) * ratio(16, 1) + hundred_terms(239) * ratio(4, 1);
    assert!(RBig::ZERO < error && error * UBig::from(10u8).pow(140) < RBig::ONE);
}
