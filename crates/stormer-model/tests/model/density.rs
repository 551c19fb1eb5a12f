//! The model against published counts, and its sums against plain addition.

use crate::assert_refused;

use std::f64::consts::LN_2;

use stormer_model::{Sample, local_density, predicted_count};

/// Størmer numbers up to 10, 100, …, 10^12: OEIS A144848, computed by Bernhard Helmes.
const PUBLISHED: [u64; 12] = [
    7,
    70,
    720,
    7_102,
    70_780,
    704_537,
    7_026_559,
    70_122_424,
    700_184_485,
    6_993_568_566,
    69_870_544_960,
    698_175_242_376,
];

#[test]
fn every_published_count_is_within_1_2_sigma() {
    for (k, count) in (1..).zip(PUBLISHED) {
        let z = Sample::new(1..=10u64.pow(k), count).unwrap().z();
        assert!(z.abs() < 1.2, "10^{k}: z = {z}");
    }
}

#[test]
fn a_predicted_count_is_the_sum_of_the_chances() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..300 {
        let bits = rng.u32(1..=63);
        let first = (1u64 << bits).saturating_sub(rng.u64(0..3000)).max(1);
        let last = first + rng.u64(0..5000);
        let plain: f64 = (first..=last).map(local_density).sum();
        assert!(
            (predicted_count(first..=last) - plain).abs() < 1e-5,
            "{first}..={last}"
        );
    }
}

#[test]
fn long_ranges_add_up_from_short_ones() {
    let step = 10u64.pow(11);
    let parts: f64 = (0..1000)
        .map(|i| predicted_count(i * step + 1..=(i + 1) * step))
        .sum();
    assert!((predicted_count(1..=1000 * step) - parts).abs() < 2.0);
}

#[test]
fn the_ends_of_the_integers_are_safe() {
    assert_eq!(predicted_count(0..=0), 0.0);
    assert_eq!(predicted_count(0..=1), local_density(1000));
    let top = predicted_count(u64::MAX..=u64::MAX);
    assert!((top - local_density(u64::MAX)).abs() < 1e-12);
    assert!(LN_2 < top && top < 0.697);
    assert!(Sample::new(1..=u64::MAX, u64::MAX).unwrap().z().is_finite());
}

#[test]
fn impossible_samples_are_refused() {
    for (first, last, count) in [(0, 5, 1), (6, 5, 0), (1, 5, 6)] {
        assert_refused(Sample::new(first..=last, count), "cannot be a count");
    }
}
