use super::*;
use crate::engine::tail::piece_span;
use stormer_sieve::{Tail, Tally};

/// Returns the sums of both columns. The host recomputes none of it.
fn check(engine: &Engine, tail: &Tail, step: u64) -> Tally {
    let (none, mut sums) = (
        tail.primes().end() + 1..=*tail.primes().end(),
        Tally::default(),
    );
    let found = engine.slice_checking(tail, none, step, QUIET).unwrap();
    let expected = tail.tally(step, Kernel::best(), QUIET).unwrap();
    assert!(found == expected, "{tail:?} {step}");
    for tally in found {
        sums.reducible += tally.reducible;
        sums.primes += tally.primes;
    }
    sums
}

#[test]
fn whole_tails_agree_with_their_exceptions() {
    let mut rng = Rng::with_seed(9);
    let known = [
        ("n^2+1", 10_001..=100_000),
        // Many primes are new at their second hit.
        ("n^2+9999n+1", 10_001..=60_000),
        ("n^2-9999n+24999997", 10_001..=60_000),
        // New primes with an old one above them, and a prime of the discriminant.
        ("30n^2+30n+1", 20_001..=60_000),
        ("n^2+40009*50021", 20_001..=90_000),
        // The square of a prime, which is new.
        ("2n^2-1", 33_001..=34_000),
    ];
    let drawn = [50_001..=90_000, 200_001..=210_000].into_iter().cycle();
    let drawn = Vec::from_iter(drawn.take(10).map(|range| (draw(&mut rng, &range), range)));
    let all = known.map(|(text, range)| (poly(text), range));
    for (round, (poly, range)) in all.into_iter().chain(drawn).enumerate() {
        let (f, last) = (symmetric(poly), *range.end());
        let tail = Tail::new(poly, range, f.least_cut(last) + 1..=1_000_000).unwrap();
        let step = [1, 13, 5000][round % 3];
        bench(&mut rng, round % 2 == 0, (poly, 1_000_000), |engine, _| {
            let sums = check(engine, &tail, step);
            assert!(
                sums.reducible > 0 && (sums.primes < 0 || round >= 6),
                "{poly}"
            );
        });
    }
}

/// The cofactors lie on both sides of 2⁴⁹, and the primes on both sides of 2⁵⁰/g, up to the limit.
#[test]
fn slices_agree_at_each_bound_of_the_arithmetic() {
    let mut rng = Rng::with_seed(10);
    for (digits, is_drawn, is_float) in [
        (10, true, true),
        (12, false, true),
        (12, true, false),
        (13, true, true),
        (14, false, true),
        (15, false, true),
        (15, true, false),
    ] {
        let last = 10u64.pow(digits);
        let range = last / 10 + 1..=last;
        let poly = match is_drawn {
            true => draw(&mut rng, &range),
            false => Quadratic::STORMER,
        };
        let (f, value) = (symmetric(poly), poly.value(last) as u128);
        let (least, top) = (f.least_cut(last), f.top(last));
        let lowest = least.max(f.root_of_value(last) / 300);
        let heights = [lowest, (value >> 49) as u64, top - top / 50];
        bench(&mut rng, is_float, (poly, top), |engine, _| {
            let sums = heights
                .into_iter()
                .filter(|q| (lowest..top).contains(q))
                .map(|q| {
                    let span = (piece_span(&range, q) / 4).max(100);
                    let tail = Tail::new(poly, range.clone(), q + 1..=q + span).unwrap();
                    check(engine, &tail, last / 1000)
                });
            let sums = Vec::from_iter(sums);
            assert!(sums.len() >= 2 && sums[0].reducible > 0, "{poly}");
            assert!(is_drawn || sums[0].primes < 0 && sums.iter().all(|sum| sum.reducible > 0));
        });
    }
}

#[test]
fn cofactors_just_below_2_to_the_63_are_tested() {
    let (last, mut rng) = (1_000_000_000_000_000, Rng::with_seed(11));
    let q = symmetric(Quadratic::STORMER).least_cut(last);
    let range = last - 2_000_000_000..=last;
    let tail = Tail::new(Quadratic::STORMER, range, q + 1..=q + 200_000).unwrap();
    bench(&mut rng, true, (Quadratic::STORMER, 2 * q), |engine, _| {
        assert!(check(engine, &tail, 1 << 20).primes < 0);
    });
}
