//! Counts held against the textbook division sieve and the published values.

use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use stormer_count::{
    Backend, Block, COUNT_LIMIT, Column, Cpu, Error, Job, Kernel, Parts, Piece, Plan, Question,
    Resources, Stage, Unit,
};
use stormer_integer::Progress;

fn planned(
    range: RangeInclusive<u64>,
    cut: Option<u64>,
    cpu: Option<&dyn Backend>,
) -> Result<Plan, Error> {
    Plan::new(&Question::stormer(), range, None, cut, cpu)
}

fn blocks(plan: &Plan, cpu: &Cpu) -> Result<Vec<Block>, Error> {
    let stages = plan.counts(cpu, Progress::UNWATCHED)?.into_iter();
    let blocks = stages.flat_map(|counts| {
        (0..counts.stage().blocks()).flat_map(move |i| counts.column(i, Column::Primitive))
    });
    Ok(blocks.collect())
}

/// Entry n is the number of Størmer numbers up to n.
fn plain_counts(last: usize) -> Vec<u64> {
    let mut rest: Vec<usize> = (0..=last).map(|n| n * n + 1).collect();
    let mut counts = vec![0];
    for n in 1..=last {
        // What the smaller n have left of n² + 1 is 1, or a new prime, which is at least 2n.
        let p = rest[n];
        counts.push(counts[n - 1] + u64::from(p > 1));
        for start in [n, p.saturating_sub(n)].into_iter().filter(|_| p > 1) {
            for hit in (start..=last).step_by(p) {
                while rest[hit].is_multiple_of(p) {
                    rest[hit] /= p;
                }
            }
        }
    }
    counts
}

fn ample(kernel: Kernel) -> Cpu {
    Cpu::new(Resources::new(2, 1 << 30, kernel))
}

fn assert_plain(plan: &Plan, range: RangeInclusive<u64>, cpu: &Cpu, plain: &[u64]) {
    let mut next = *range.start();
    for block in blocks(plan, cpu).unwrap() {
        assert_eq!(block.first, next);
        let expected = plain[block.last as usize] - plain[block.first as usize - 1];
        assert_eq!(block.count, expected, "{block:?} {cpu:?} {plan:?}");
        next = block.last + 1;
    }
    assert_eq!(next, range.end() + 1);
}

fn least_memory(plan: &Plan) -> u64 {
    match blocks(plan, &Cpu::new(Resources::new(1, 1, Kernel::Scalar))) {
        Err(Error::Memory { least, .. }) => least,
        other => panic!("{other:?}"),
    }
}

#[test]
fn every_prefix_to_100_000() {
    let plain = plain_counts(100_000);
    for kernel in Kernel::available() {
        for cut in [None, Some(1), Some(20_000), Some(u64::MAX)] {
            let plan = Plan::new(
                &Question::stormer(),
                1..=100_000,
                Some(1),
                cut,
                Some(&ample(kernel)),
            )
            .unwrap();
            assert_plain(&plan, 1..=100_000, &ample(kernel), &plain);
        }
        // As ends of a range too: all those around the start of the sieve, and a spread of others.
        let ends = (1..=120).chain(9_990..=10_140);
        for last in ends.chain((1..=100_000).step_by(499)) {
            let plan = planned(1..=last, Some(1), None).unwrap();
            assert_plain(&plan, 1..=last, &ample(kernel), &plain);
        }
    }
}

#[test]
fn cut_kernel_threads_and_memory_change_no_count() {
    let plain = plain_counts(6_000_000);
    let mut rng = fastrand::Rng::with_seed(4);
    for round in 0..36 {
        let last = rng.u64(1..=6_000_000 >> (round % 4 * 2));
        let range = rng.u64(1..=last).min(rng.u64(1..=last))..=last;
        let cut = (round % 3 > 0).then(|| rng.u64(..=(3 * last) >> (round % 9)));
        for kernel in Kernel::available() {
            let mut cpu = Cpu::new(Resources::new(rng.usize(1..9), 1 << 30, kernel));
            let plan = match rng.bool() {
                true => planned(range.clone(), cut, Some(&cpu)),
                false => Plan::new(
                    &Question::stormer(),
                    range.clone(),
                    Some(rng.u64(1..=last) + 50),
                    cut,
                    Some(&cpu),
                ),
            };
            let plan = plan.unwrap();
            cpu.resources.memory = least_memory(&plan) << rng.u32(..4);
            assert_plain(&plan, range.clone(), &cpu, &plain);
        }
    }
}

#[test]
fn the_published_counts_to_10_to_the_9() {
    // OEIS A144848, computed by Bernhard Helmes.
    let published = [
        7,
        70,
        720,
        7102,
        70_780,
        704_537,
        7_026_559,
        70_122_424,
        700_184_485,
    ];
    let cpu = ample(Kernel::best());
    let plan = planned(1..=1_000_000_000, None, Some(&cpu)).unwrap();
    let blocks = blocks(&plan, &cpu).unwrap();
    for (k, expected) in (1..).zip(published) {
        let below = blocks.iter().filter(|block| block.last <= 10u64.pow(k));
        assert_eq!(below.map(|block| block.count).sum::<u64>(), expected);
    }
}

#[test]
fn a_short_range_far_out_is_factored_and_agrees_with_the_sieve() {
    let cpu = ample(Kernel::best());
    let range = 1_000_000_000 - 3000..=1_000_000_000 + 3000;
    let factored = planned(range.clone(), None, Some(&cpu)).unwrap();
    assert!(factored.stages().iter().all(|stage| stage.cut().is_none()));
    let sieved = planned(range, Some(30_000_000), None).unwrap();
    let blocks = |plan: Plan| blocks(&plan, &cpu).unwrap();
    assert_eq!(blocks(factored), blocks(sieved));
}

#[test]
fn the_limits() {
    let cpu = ample(Kernel::best());
    let top = 10u64.pow(18);
    let last = planned(top..=top, None, Some(&cpu)).unwrap();
    assert_eq!(blocks(&last, &cpu).unwrap()[0].count, 0);
    assert!(planned(1..=COUNT_LIMIT, None, None).is_ok());
    assert!(planned(top - 99_999_999..=top, None, None).is_ok());
    let reversed = RangeInclusive::new(5, 4);
    for range in [0..=5, reversed, top..=top + 1, top - 100_000_000..=top] {
        assert!(planned(range, None, None).unwrap_err().is_usage());
    }
    assert!(planned(1..=COUNT_LIMIT + 1, None, None).is_err());
    assert!(Plan::new(&Question::stormer(), 1..=10, Some(0), None, Some(&cpu)).is_err());
    assert!(
        Plan::new(
            &Question::stormer(),
            1..=COUNT_LIMIT,
            Some(1),
            None,
            Some(&cpu)
        )
        .is_err()
    );
    let plan = Plan::new(
        &Question::stormer(),
        1..=20_000,
        Some(u64::MAX),
        Some(1),
        Some(&cpu),
    )
    .unwrap();
    assert_plain(&plan, 1..=20_000, &cpu, &plain_counts(20_000));
}

#[test]
fn a_short_stage_past_10_to_the_14_is_factored_whatever_the_cut() {
    let cpu = ample(Kernel::best());
    for (cut, cpu) in [(None, None), (None, Some(&cpu as _)), (Some(1), None)] {
        let is_sieved = |len| {
            let plan = planned(COUNT_LIMIT - len + 1..=COUNT_LIMIT, cut, cpu).unwrap();
            plan.stages()[0].cut().is_some()
        };
        assert!(!is_sieved(1) && !is_sieved(100_000_000) && is_sieved(COUNT_LIMIT / 2));
        assert!(cut.is_none() || is_sieved(100_000_001));
    }
}

#[test]
fn a_cut_that_is_too_small_is_raised_or_refused() {
    let plan = planned(1..=2_410_000, Some(18_000), None).unwrap();
    assert!(plan.raised_cut() > Some(18_000));
    let plan = planned(1..=2_410_000, Some(19_000), None).unwrap();
    assert_eq!(plan.raised_cut(), None);
    assert!(Stage::new(&Question::stormer(), 2_000_000..=2_410_000, Some(18_000)).is_err());
    assert!(Stage::new(&Question::stormer(), 1..=100, Some(1000)).is_err());
    assert!(Stage::new(&Question::stormer(), 99_999..=100_001, None).is_err());
}

#[test]
fn the_second_opinion_differs_in_every_cut() {
    for cut in [None, Some(1), Some(3000), Some(u64::MAX)] {
        for last in [10_001, 123_456, COUNT_LIMIT] {
            let plan = planned(1..=last, cut, None).unwrap();
            for (a, b) in plan.stages().iter().zip(plan.second_opinion().stages()) {
                assert_eq!(a.range(), b.range());
                assert!(a.cut().is_none() || a.cut() != b.cut(), "{a:?}");
            }
        }
    }
}

#[test]
fn chosen_pieces_are_delivered_once_with_the_same_tallies() {
    let stages = [Stage::new(
        &Question::stormer(),
        10_000_001..=30_000_000,
        Some(2_000_000),
    )
    .unwrap()];
    let run = |todo: &[Piece], threads| {
        let cpu = Cpu::new(Resources::new(threads, 1 << 30, Kernel::best()));
        cpu.tally_all(Job::new(&stages, todo), Progress::UNWATCHED)
    };
    let whole: Vec<_> = stages[0].pieces(0).collect();
    let expected = run(&whole, 1).unwrap();
    assert!(expected.iter().map(|tally| &tally.piece).eq(&whole));
    let (mut rng, mut halves) = (fastrand::Rng::with_seed(5), [Vec::new(), Vec::new()]);
    for piece in whole {
        let edge = if rng.bool() {
            rng.u64(piece.span())
        } else {
            piece.last
        };
        let side = rng.usize(..2);
        halves[side].extend(piece.within(&(0..=edge)));
        halves[1 - side].extend(piece.within(&(edge + 1..=u64::MAX)));
    }
    let mut parts = Parts::default();
    for tally in halves.iter().flat_map(|half| run(half, 16).unwrap()) {
        parts.add(tally).unwrap();
    }
    assert!(parts.add(expected[7].clone()).is_err());
    assert_eq!(parts.take_all(), expected);
    let piece = expected[0].piece;
    let (unit, last) = (Unit::Block(200), piece.last + 1);
    for stray in [
        Piece { stage: 1, ..piece },
        Piece { unit, ..piece },
        Piece { last, ..piece },
    ] {
        assert!(run(&[stray], 1).unwrap_err().is_usage());
    }
}

#[test]
fn progress_rises_to_one_and_the_flag_stops_the_work() {
    let cpu = ample(Kernel::best());
    let (stop, shares) = (AtomicBool::new(false), Mutex::new(Vec::new()));
    let record = |share| shares.lock().unwrap().push(share);
    let plan = planned(1..=30_000_000, None, None).unwrap();
    let outcome = Progress::watch(&stop, &record, |progress| plan.counts_twice(&cpu, progress));
    assert!(outcome.is_ok());
    let shares = shares.into_inner().unwrap();
    assert!(shares.is_sorted() && shares[shares.len() - 1] > 0.999);

    let halt = |_| stop.store(true, Ordering::Relaxed);
    let plan = planned(1..=100_000_000_000, None, None).unwrap();
    let outcome = Progress::watch(&stop, &halt, |progress| plan.counts(&cpu, progress));
    assert!(matches!(outcome, Err(Error::Stopped)));
}

#[test]
fn the_least_memory_named_is_the_least_that_works() {
    let plan = planned(1..=20_000_000, None, None).unwrap();
    let least = least_memory(&plan);
    let with = |memory| Cpu::new(Resources::new(4, memory, Kernel::best()));
    assert!(blocks(&plan, &with(least)).is_ok());
    assert!(blocks(&plan, &with(least - 1)).is_err());
}
