//! Shards are disjoint, cover the run, and cost about the same.

use stormer_count::Parts;
use stormer_runfile::Shard;

use super::*;

fn shards(plan: &Plan, count: u32) -> impl Iterator<Item = Run> {
    (1..=count).map(move |index| Run::sharded(plan, Shard::new(index, count).unwrap()).unwrap())
}

#[test]
fn every_n_and_prime_is_in_exactly_one_shard() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut cases = vec![(1..=1, 3), (1..=50, 64), (1..=1_000_000_000, 1)];
    cases.push((1..=stormer_count::COUNT_LIMIT, 3));
    for _ in 0..10 {
        let last = rng.u64(1..=1 << 46) >> rng.u32(..30);
        cases.push((rng.u64(1..=last)..=last, rng.u32(2..12)));
    }
    for (range, count) in cases {
        let plan = Plan::new(&Question::stormer(), range, None, None, None).unwrap();
        let mut parts = Parts::default();
        for piece in shards(&plan, count).flat_map(|run| run.todo()) {
            parts
                .add(Tally {
                    piece,
                    values: Vec::new(),
                    spacing: Default::default(),
                })
                .unwrap();
        }
        assert!(parts.iter().map(|tally| tally.piece).eq(plan.pieces()));
    }
}

/// The weights that deal the shards are frozen. The back end's model is another, which follows the engine.
#[test]
fn no_shard_takes_much_more_than_the_mean_by_the_model_of_the_back_end() {
    let statistics = |modulus| Question::statistics(Quadratic::STORMER, true, modulus);
    let count = |poly: &str| Question::new(poly.parse().unwrap());
    let cpu = Cpu::new(Resources::new(2, 32 << 30, Kernel::best()));
    let mut worst = Vec::new();
    for (question, first, power, shard_count) in [
        (count("n^2+1"), 1, 13, 64),
        (count("n^2+1"), 1, 10, 64),
        (count("n^2+1"), 10u64.pow(14) - 300_000, 14, 8),
        (count("n^2+n+41"), 1, 12, 16),
        (count("9973n^2+2"), 1, 11, 64),
        (count("9973n^2+n+1"), 1, 9, 16),
        (count("9973n^2+n+1"), 1, 11, 64),
        (count("2n^2+n+2"), 1, 11, 64),
        (statistics(None), 1, 10, 16),
        (statistics(None), 1, 12, 8),
        (statistics(None), 1, 13, 64),
        (statistics(Some(100)), 1, 10, 64),
        (statistics(Some(100)), 1, 12, 64),
    ] {
        let plan = Plan::new(&question, first..=10u64.pow(power), None, None, None).unwrap();
        let seconds = |run: Run| {
            cpu.estimate(Job::new(plan.stages(), &run.todo()))
                .unwrap()
                .seconds()
        };
        let all: Vec<f64> = shards(&plan, shard_count).map(seconds).collect();
        let mean = all.iter().sum::<f64>() / f64::from(shard_count);
        worst.push(
            all.iter()
                .fold(0.0, |most, seconds| f64::max(most, seconds / mean)),
        );
    }
    assert!(worst.iter().all(|&ratio| ratio < 1.4), "{worst:.2?}");
}

#[test]
fn a_shard_has_a_place_among_its_number() {
    assert!(Shard::new(Shard::MAX_COUNT, Shard::MAX_COUNT).is_ok());
    for (index, count) in [(0, 1), (2, 1), (0, 0), (1, Shard::MAX_COUNT + 1)] {
        assert!(Shard::new(index, count).unwrap_err().is_usage());
    }
}
