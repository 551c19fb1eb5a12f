use super::*;
use crate::engine::self_test::hits;
use stormer_integer::factorize;
use stormer_sieve::Window;

fn check(rng: &mut Rng, poly: Quadratic, range: RangeInclusive<u64>, cut: u64, step: u64) {
    let window = Window::new(poly, range.clone(), cut).unwrap();
    let expected = window.tally(step, Kernel::best(), QUIET).unwrap();
    assert!(expected.iter().any(|tally| tally.reducible > 0));
    let (is_float, top) = (rng.bool(), symmetric(poly).top(*range.end()));
    let found = bench(rng, is_float, (poly, top), |engine, geometry| {
        engine.window(&window, step, geometry, QUIET).unwrap()
    });
    assert!(found == expected, "{poly} {range:?} {cut} {step}");
}

#[test]
fn windows_agree_for_any_cut_step_and_polynomial() {
    let mut rng = Rng::with_seed(3);
    for round in 0..24 {
        let first = 10_001 + rng.u64(..1 << (6 + round));
        let range = first..=first + rng.u64(1000..60_000);
        let poly = match round % 4 {
            0 => Quadratic::STORMER,
            _ => draw(&mut rng, &range),
        };
        let (f, last) = (symmetric(poly), *range.end());
        let least = f.least_cut(last);
        let cut = [least, 3 * least, 20 * least, f.top(last)][rng.usize(..4)];
        let step = [1, 7, 1000, 30_000, u64::MAX][rng.usize(..5)];
        check(&mut rng, poly, range, cut.min(3_000_000).max(least), step);
    }
}

#[test]
fn a_whole_decade_has_many_bands_and_a_slice_of_its_own() {
    let mut rng = Rng::with_seed(4);
    for text in ["n^2+1", "n^2+n+41", "2n^2-1", "7n^2-7n+2"] {
        let top = symmetric(poly(text)).top(100_000);
        check(&mut rng, poly(text), 10_001..=100_000, top, 100);
    }
}

/// Each of these sizes is too small for what the window puts there.
#[test]
fn hits_that_find_no_place_are_applied_all_the_same() {
    let (poly, mut rng) = (Quadratic::STORMER, Rng::with_seed(9));
    let window = Window::new(poly, 90_000_001..=90_040_000, 600_000).unwrap();
    let expected = window.tally(1000, Kernel::best(), QUIET).unwrap();
    let changes: [fn(&mut Geometry); 5] = [
        // The lists of blocks, wholly and in part.
        |sizes| sizes.depth = 0.0,
        |sizes| (sizes.depth, sizes.stored_to) = (0.02, 300_000),
        // The lists of tiles.
        |sizes| (sizes.spare, sizes.stored_to) = (5600, 0),
        // The table.
        |sizes| (sizes.tile, sizes.stored_to) = (1 << 13, u64::MAX),
        // The rows, which have a few slots each.
        |sizes| (sizes.bit_block, sizes.tile, sizes.stored_to) = (64, 1 << 15, 200_000),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let found = bench(&mut rng, true, (poly, 600_000), |engine, mut geometry| {
            change(&mut geometry);
            engine.window(&window, 1000, geometry, QUIET).unwrap()
        });
        assert!(found == expected, "{index}");
    }
}

#[test]
fn a_large_prime_of_the_discriminant_is_listed() {
    let (poly, range) = (poly("n^2+10007*20011"), 400_001..=500_000);
    let window = Window::new(poly, range.clone(), 300_000).unwrap();
    assert!(window.special_hits().len() > 10);
    check(&mut Rng::with_seed(5), poly, range, 300_000, 1000);
}

#[test]
fn squares_and_cubes_of_large_primes_hit_again() {
    let mut rng = Rng::with_seed(6);
    // The polynomial n² + n + c with the least c for which the power divides its value at n.
    let with =
        |power: i128, n: i128| Quadratic::new(1, 1, (-n * (n + 1)).rem_euclid(power)).unwrap();
    for (poly, n, p, times) in [
        (Quadratic::STORMER, 52_525, 10_301, 2),
        (Quadratic::STORMER, 1_166_876, 283_009, 2),
        (Quadratic::STORMER, 5_080_577_836, 1_232_221_121, 2),
        (Quadratic::STORMER, 63_018_038_201, 44_560_482_149, 2),
        (
            with(1_000_003i128.pow(2), 9_000_000),
            9_000_000,
            1_000_003,
            2,
        ),
        (with(10_007i128.pow(3), 2_000_003), 2_000_003, 10_007, 3),
    ] {
        for is_float in [true, false] {
            let found = bench(&mut rng, is_float, (poly, p), |engine, geometry| {
                engine.hits(&(n - 1..=n + 1), 1, p..=p, geometry, QUIET)
            });
            assert_eq!(found.unwrap(), [0, times, 0], "{poly} {n}");
        }
    }
}

#[test]
fn a_first_pass_is_right_far_out_and_on_both_sides_of_the_table() {
    let mut rng = Rng::with_seed(7);
    for (round, digits) in (12..=15).flat_map(|digits| [digits; 4]).enumerate() {
        let range = 10u64.pow(digits) - (1 << 27)..=10u64.pow(digits);
        let poly = match round % 4 {
            0 => Quadratic::STORMER,
            _ => draw(&mut rng, &range),
        };
        let middle = [1 << 31, 100_000_000][round / 2 % 2];
        let primes = middle - 5000..=middle + 5000;
        let found = bench(
            &mut rng,
            round % 3 > 0,
            (poly, 1 << 32),
            |engine, geometry| {
                let geometry = Geometry {
                    bit_block: 1 << 15,
                    tile: 1 << 22,
                    spare: 1 << 25,
                    stored_to: middle - 1,
                    ..geometry
                };
                engine.hits(&range, 1 << 20, primes.clone(), geometry, QUIET)
            },
        );
        let expected = hits(poly, &range, 1 << 20, primes);
        assert!(expected.iter().sum::<i64>() > 10);
        assert_eq!(found.unwrap(), expected, "{poly}");
    }
}

/// With no bit set and an empty gap, a second pass says which sums reach that gap, and which are 0.
#[test]
fn a_second_pass_is_right_at_the_limit() {
    let (mut rng, range) = (
        Rng::with_seed(8),
        999_999_999_999_701..=1_000_000_000_000_000,
    );
    for (poly, least) in [(Quadratic::STORMER, 30), (poly("3n^2-3n+101"), 50)] {
        let window = Window::new(poly, range.clone(), range.start() - 1).unwrap();
        let sum = |n| {
            let primes = factorize(poly.value(n) as u128).into_iter();
            let small = primes.filter(|p| *p < (*window.large_primes().start()).into());
            small.map(|p| (2.0 * (p as f64).log2()).round() as u8).sum()
        };
        let row = |sum: u8| [2 * i64::from(sum >= least), (sum == 0).into()];
        let found = bench(&mut rng, true, (poly, 1000), |engine, geometry| {
            let map = engine.map(&range, 1).unwrap();
            let band = |_| (u64::MAX, [least..least, 0..0]);
            (engine.second_pass(&map, &window, geometry, &band, QUIET)).unwrap();
            map.tallies.rows().unwrap()
        });
        assert_eq!(found, Vec::from_iter(range.clone().map(sum).map(row)));
    }
}
