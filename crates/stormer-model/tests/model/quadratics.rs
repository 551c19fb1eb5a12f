//! The model of any quadratic: against published constants and counts, and against plain counting.

use std::collections::HashSet;
use std::f64::consts::LN_2;

use stormer_integer::{Quadratic, factorize, is_prime};
use stormer_model::{MOMENTS, Model, NoPrediction};

type Coefficients = (i128, i128, i128);

fn poly((a, b, c): Coefficients) -> Quadratic {
    Quadratic::new(a, b, c).unwrap()
}

fn primitive(f: Coefficients) -> Model {
    Model::primitive(poly(f)).unwrap()
}

fn prime(f: Coefficients) -> Model {
    Model::prime(poly(f)).unwrap()
}

fn z(model: &Model, first: u64, last: u64, count: u64) -> f64 {
    let prediction = model.predict(first..=last).unwrap();
    prediction.sample(count).unwrap().z()
}

/// The z of `counts` up to 10^2, 10^3, ….
fn z_by_decade(model: &Model, counts: &[u64]) -> Vec<f64> {
    let rows = (2..).zip(counts);
    rows.map(|(k, &count)| z(model, 1, 10u64.pow(k), count))
        .collect()
}

#[test]
fn the_moments_of_a_shifted_n2_plus_1_are_the_stored_ones() {
    let model = primitive((1, 2, 2));
    let tolerances = [5e-9, 1e-7, 1e-5, 1e-4, 1e-2, 1e-1];
    for (j, tolerance) in tolerances.into_iter().enumerate() {
        let moment = model.moments()[j];
        assert!((moment - MOMENTS[j]).abs() < tolerance, "{j}: {moment}");
    }
    let last = 10u64.pow(15);
    let stored = Model::default().predict(2..=last + 1).unwrap();
    let computed = model.predict(1..=last).unwrap();
    assert!((stored.count() - computed.count()).abs() < 0.01 * stored.sigma());
}

#[test]
fn the_first_moments_are_those_derived_apart() {
    let known = [
        ((1, 1, 1), 1.8319),
        ((2, 0, 1), 1.5502),
        ((2, 0, -1), 2.4368),
        ((1, 1, 41), 3.8568),
    ];
    for (f, moment) in known {
        let model = primitive(f);
        assert!((model.moments()[0] - moment).abs() < 5e-5, "{f:?}");
        assert_eq!(model.local_density_by_log(f64::INFINITY), LN_2);
    }
}

#[test]
fn bateman_and_horns_constant_has_nine_digits() {
    // OEIS A199401, then PARI/GP's `lfun` times the product over the primes to 3·10^7.
    let known = [
        ((1, 0, 1), 1.372_813_462_818),
        ((1, 1, 41), 6.639_546_354_9),
        ((2, 0, -1), 3.700_108_818_8),
        ((9, 0, -2), 1.850_054_409_4),
        ((1, 0, 45), 1.056_491_147_6),
        ((36, -810, 2753), 7.819_966_540_3),
        ((3, 1, 1), 2.040_554_300_5),
        ((1, 0, -1_000_003), 0.432_318_592_4),
    ];
    for (f, constant) in known {
        let computed = prime(f).prime_constant().unwrap();
        assert!((computed / constant - 1.0).abs() < 1e-9, "{f:?} {computed}");
    }
}

#[test]
fn a_large_prime_of_the_discriminant_has_its_factor() {
    // n² + p² has the roots of n² + 1 but at p, where it has one and n² + 1 has none.
    let p = 1_000_003;
    let ratio =
        prime((1, 0, p * p)).prime_constant().unwrap() / prime((1, 0, 1)).prime_constant().unwrap();
    assert!((ratio - (1.0 - 1.0 / p as f64)).abs() < 1e-11);
}

#[test]
fn the_constant_holds_at_the_largest_conductor() {
    // Here PARI/GP took L(1, χ) from the class number.
    let constant = prime((1, 1, 249_999_999_999)).prime_constant().unwrap();
    assert!((constant / 0.59714278026 - 1.0).abs() < 1e-9, "{constant}");
}

#[test]
fn published_counts_of_new_primes_are_met() {
    // OEIS A144850, A144851 and A143868, by Artur Jasinski and Bernhard Helmes.
    #[rustfmt::skip]
    let published = [
        ((1, 1, 1), [74, 734, 7_233, 71_653, 712_026, 7_090_655, 70_686_855, 705_173_825,
            7_038_475_146, 70_278_276_834, 701_910_715_473]),
        ((2, 0, 1), [76, 760, 7_445, 73_477, 726_948, 7_218_256, 71_801_859, 715_087_632,
            7_127_665_635, 71_089_166_879, 709_344_259_821]),
        ((2, 0, -1), [84, 815, 7_922, 77_250, 759_077, 7_492_588, 74_198_995, 736_401_956,
            7_319_543_972, 72_834_161_468, 725_344_237_597]),
    ];
    for (f, counts) in published {
        let z = z_by_decade(&primitive(f), &counts);
        assert!(z.iter().all(|z| z.abs() < 2.0), "{f:?}: {z:?}");
        assert!(z[10].abs() < 0.4, "{f:?}: {z:?}");
    }
}

#[test]
fn published_counts_of_primes_are_met() {
    // OEIS A206709, A143835, and A331876 without its n = 0. The first is 2 too high at 10^13:
    // see `bench-results/records.md`.
    #[rustfmt::skip]
    let published: [(_, &[u64]); 3] = [
        ((1, 0, 1), &[19, 112, 841, 6_656, 54_110, 456_362, 3_954_181, 34_900_213, 312_357_934,
            2_826_683_630, 25_814_570_672, 237_542_444_180, 2_199_894_223_892]),
        ((2, 0, -1), &[45, 303, 2_202, 17_185, 141_444, 1_200_975, 10_448_345, 92_435_171,
            828_797_351, 7_511_268_020, 68_680_339_342]),
        ((1, 1, 41), &[86, 581, 4_148, 31_984, 261_080, 2_208_196, 19_132_652, 168_806_740,
            1_510_676_802, 13_670_943_963]),
    ];
    for (f, counts) in published {
        let z = z_by_decade(&prime(f), counts);
        assert!(z.iter().all(|z| z.abs() < 2.0), "{f:?}: {z:?}");
    }
}

/// Primes of the discriminant and their powers, values that are even, negative or repeated, and
/// values with two large primes.
const AWKWARD: [Coefficients; 12] = [
    (1, 0, 45),
    (9, 0, -2),
    (1, 1, 2),
    (1, 0, 7 << 10),
    (1, 0, -1_000_003),
    (1, 0, 1_000_003),
    (1, -79, 1601),
    (1, 61, 7),
    (4, 0, 27),
    (6, 6, 31),
    (30, 0, 7),
    (210, -210, -1),
];

#[test]
fn awkward_polynomials_meet_their_plain_counts() {
    let last = 60_000;
    for f in AWKWARD {
        let mut seen = HashSet::new();
        let (mut new, mut primes) = (0, 0);
        for n in 1..=last {
            let factors = factorize(poly(f).value(n).unsigned_abs());
            primes += u64::from(factors.len() == 1);
            new += u64::from(factors.into_iter().filter(|&p| seen.insert(p)).count() > 0);
        }
        let model = primitive(f);
        let expected = model.predicted_count(1..=last);
        // σ is about 110 here.
        assert!(
            (new as f64 - expected).abs() < 250.0,
            "{f:?}: {new} {expected}"
        );
        if let Ok(model) = Model::prime(poly(f)) {
            assert!(z(&model, 1, last, primes).abs() < 3.0, "{f:?}");
        }
    }
}

#[test]
fn drawn_polynomials_meet_their_plain_counts_far_out() {
    let mut rng = fastrand::Rng::with_seed(25);
    let (first, last) = (100_000_000, 100_020_000);
    let mut squares = Vec::new();
    while squares.len() < 30 {
        let (a, shift) = (rng.i128(1..=10).pow(rng.u32(0..=4)), rng.i128(-50..=50));
        let c = rng.i128(-9999..=9999) * rng.i128(1..=12).pow(2);
        let Ok(f) = Quadratic::new(a, a * shift, c) else {
            continue;
        };
        let values = || (first..=last).map(|n| (n, f.value(n) as u128));
        let is_new = |&(n, value): &(u64, u128)| {
            *factorize(value).last().unwrap() as i128 > 2 * i128::from(n) + shift
        };
        let count = values().filter(is_new).count() as u64;
        squares.push(z(&Model::primitive(f).unwrap(), first, last, count).powi(2));
        if let Ok(model) = Model::prime(f) {
            let count = values().filter(|&(_, value)| is_prime(value)).count() as u64;
            squares.push(z(&model, first, last, count).powi(2));
        }
    }
    assert!(squares.iter().sum::<f64>() < 45.0, "{squares:?}");
}

#[test]
fn a_predicted_count_is_the_sum_of_the_chances_across_roots_and_vertex() {
    let models = [
        prime((1, 0, -1_000_003)),
        prime((7, -99_999, 5)),
        prime((1, -20_000, 100_000_001)),
        primitive((1, 0, -100_000_007)),
        primitive((90, 0, 7)),
    ];
    for (i, model) in models.into_iter().enumerate() {
        for (first, last) in [(1, 30_000), (777, 14_290), (9999, 10_001)] {
            let plain: f64 = (first..=last).map(|n| model.local_density(n)).sum();
            let error = (model.predicted_count(first..=last) - plain).abs();
            assert!(error < 0.01 * plain.sqrt(), "{i}, {first}: {error}");
        }
        let by_log = model.local_density_by_log(50_000f64.ln());
        assert!((by_log - model.local_density(50_000)).abs() < 1e-12);
        assert!(model.predict(1..=u64::MAX).unwrap().sigma().is_finite());
    }
}

#[test]
fn what_cannot_be_predicted_is_refused_with_its_reason() {
    let refusal = |model: Result<Model, _>| model.unwrap_err();
    let unsymmetric = Model::primitive(poly((36, -810, 2753)));
    assert_eq!(refusal(unsymmetric), NoPrediction::NotSymmetric);
    let even = Model::prime(poly((1, 1, 2)));
    assert_eq!(refusal(even), NoPrediction::AlwaysEven);
    let rich = poly((1, 1, 3_399_714_628_553_118_047));
    for model in [Model::prime(rich), Model::primitive(rich)] {
        let message = refusal(model).to_string();
        assert!(message.contains("discriminant -") && message.contains("10^12"));
    }

    // A large constant, values that repeat, and primes that are new though small.
    for f in [(1, 0, 1_000_000_007), (1, -5001, 7), (1, 5001, 7)] {
        let model = primitive(f);
        assert_eq!(model.predict(1..=100_000), Err(NoPrediction::TooEarly));
        assert!(model.predict(1..=10u64.pow(10)).is_ok(), "{f:?}");
        assert!(model.predict(1_000_001..=1_001_000).is_ok(), "{f:?}");
    }
    let euler = prime((1, 1, 41));
    assert_eq!(euler.predict(1..=10), Err(NoPrediction::NoSpread));
    assert_eq!(euler.predict(0..=0), Err(NoPrediction::NoSpread));
    assert!(Model::default().predict(1..=1).is_ok());
}
