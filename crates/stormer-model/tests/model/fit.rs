//! The fit, on made-up tallies whose limit and scatter are known.

use crate::assert_refused;

use std::f64::consts::{LN_2, TAU};

use stormer_model::{Fit, Sample, Verdict, fit_limit, scatter};

/// 90 blocks a decade from 10^5 to 10^9, each `noise`·σ about the model plus `skew(first)` per n.
fn tallies(seed: u64, noise: f64, skew: impl Fn(u64) -> f64) -> Vec<Sample> {
    // Neighbouring seeds give related streams; a fork does not.
    let mut rng = fastrand::Rng::with_seed(seed).fork();
    let ranges = (4..8).flat_map(|k| (10..100).map(move |i| (i * 10u64.pow(k), 10u64.pow(k))));
    let block = |(before, length): (u64, u64)| {
        let range = before + 1..=before + length;
        let model = Sample::new(range.clone(), 0).unwrap();
        let normal = (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
        let count =
            model.predicted() + noise * normal * model.sigma() + skew(before + 1) * length as f64;
        Sample::new(range, count.round() as u64).unwrap()
    };
    ranges.map(block).collect()
}

fn fit(blocks: &[Sample]) -> Fit {
    fit_limit(blocks).unwrap().unwrap()
}

#[test]
fn the_error_bar_is_as_wide_as_the_estimates_spread() {
    let fits: Vec<Fit> = (0..300)
        .map(|seed| fit(&tallies(seed, 0.7, |_| 0.0)))
        .collect();
    let mean = |term: fn(&Fit) -> f64| fits.iter().map(term).sum::<f64>() / 300.0;
    let spread = mean(|fit| ((fit.limit - LN_2) / fit.error).powi(2)).sqrt();
    assert!((spread - 1.0).abs() < 0.12, "{spread}");
    // These blocks are independent, where the error allows for how real ones cancel.
    let spread = mean(|fit| ((fit.loose_limit - LN_2) / fit.loose_error).powi(2)).sqrt();
    assert!((0.3 * spread - 1.0).abs() < 0.12, "{spread}");
    assert!((mean(|fit| fit.scatter) - 0.7).abs() < 0.02);
    assert!(
        fits.iter()
            .filter(|fit| fit.verdict == Verdict::Consistent)
            .count()
            >= 296
    );
    assert!((scatter(&tallies(0, 0.7, |_| 0.0)).unwrap() - 0.7).abs() < 0.08);
}

#[test]
fn another_limit_is_found_and_reported() {
    for skew in [1e-4, -1e-4, 0.01] {
        let fit = fit(&tallies(1, 0.7, |_| skew));
        assert_eq!(fit.verdict, Verdict::OtherLimit);
        assert!((fit.limit - LN_2 - skew).abs() < 3.0 * fit.error);
    }
}

#[test]
fn a_wrong_coefficient_of_the_approach_misleads_only_the_tight_fit() {
    let fit = fit(&tallies(4, 0.7, |first| 0.02 / (first as f64).ln()));
    assert!(fit.limit - LN_2 > 50.0 * fit.error, "{fit:?}");
    assert!((fit.loose_limit - LN_2).abs() < 10.0 * fit.loose_error);
    assert!(fit.loose_error < (fit.limit - LN_2) / 10.0, "{fit:?}");
}

#[test]
fn skews_that_cancel_do_not_hide_behind_a_wide_error_bar() {
    let tilted = tallies(
        2,
        0.7,
        |first| if first > 500_000_000 { 3e-4 } else { -3e-4 },
    );
    let one_bad_block = tallies(2, 0.7, |first| if first == 200_001 { 0.05 } else { 0.0 });
    for blocks in [tilted, one_bad_block, tallies(2, 1.6, |_| 0.0)] {
        assert_eq!(fit(&blocks).verdict, Verdict::OtherShape);
    }
}

#[test]
fn too_few_blocks_give_no_fit() {
    let blocks = tallies(3, 0.7, |_| 0.0);
    assert_eq!(fit(&blocks[..20]).blocks, 20);
    assert_eq!(fit_limit(&blocks[..19]).unwrap(), None);
    assert_eq!(fit_limit(&[]).unwrap(), None);
    // One long block outweighs many short ones, which say nothing about its scatter.
    assert_eq!(
        fit_limit(&[&blocks[..90], &blocks[359..]].concat()).unwrap(),
        None
    );
    let small: Vec<_> = (0..100)
        .map(|i| Sample::new(10 * i + 1..=10 * i + 10, 7).unwrap())
        .collect();
    assert_eq!(fit_limit(&small).unwrap(), None);
    assert_eq!(scatter(&[]), None);
}

#[test]
fn cumulative_rows_are_refused() {
    let rows = [
        Sample::new(1..=100, 70).unwrap(),
        Sample::new(1..=1000, 720).unwrap(),
    ];
    assert_refused(fit_limit(&rows), "starts at 1 after one that ends at 100");
}
