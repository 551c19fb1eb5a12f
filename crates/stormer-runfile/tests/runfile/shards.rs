//! Shards are disjoint, cover the run, and cost about the same.

use stormer_count::{Piece, Unit};
use stormer_runfile::Shard;

use super::*;

fn shards(plan: &Plan, count: u32) -> impl Iterator<Item = Run> {
    (1..=count).map(move |index| Run::sharded(plan, Shard::new(index, count).unwrap()).unwrap())
}

#[test]
fn every_unit_is_in_exactly_one_shard() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut cases = vec![(1..=1, 3), (1..=50, 64), (1..=1_000_000_000, 1)];
    cases.push((1..=stormer_count::COUNT_LIMIT, 3));
    for _ in 0..10 {
        let last = rng.u64(1..=1 << 46) >> rng.u32(..30);
        cases.push((rng.u64(1..=last)..=last, rng.u32(2..12)));
    }
    for (range, count) in cases {
        let plan = Plan::new(&Question::stormer(), range, None, None, None).unwrap();
        let mut units: Vec<_> = shards(&plan, count).flat_map(|run| run.todo()).collect();
        units.sort();
        assert_eq!(units, Run::new(&plan).unwrap().todo());
    }
}

#[test]
fn sixty_four_shards_of_ten_trillion_cost_the_same_within_15_percent() {
    let plan = Plan::new(
        &Question::stormer(),
        1..=10_000_000_000_000,
        None,
        None,
        None,
    )
    .unwrap();
    // The blocks of a whole decade are all alike.
    let stages = plan.stages();
    let block: Vec<f64> = stages.iter().map(|s| s.cost(Unit::Block(0))).collect();
    let unit_cost = |Piece { stage, unit, .. }| match unit {
        Unit::Block(_) => block[stage],
        Unit::Slice(_) => stages[stage].cost(unit),
    };
    let cost = |run: Run| run.todo().into_iter().map(unit_cost).sum::<f64>();
    let mut costs: Vec<f64> = shards(&plan, 64).map(cost).collect();
    costs.sort_by(f64::total_cmp);
    assert!(costs[63] < 1.15 * costs[0], "{costs:?}");
}

#[test]
fn a_shard_has_a_place_among_its_number() {
    assert!(Shard::new(Shard::MAX_COUNT, Shard::MAX_COUNT).is_ok());
    for (index, count) in [(0, 1), (2, 1), (0, 0), (1, Shard::MAX_COUNT + 1)] {
        assert!(Shard::new(index, count).unwrap_err().is_usage());
    }
}
