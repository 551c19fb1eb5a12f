//! Both columns of any quadratic, held against their definitions and the published values.

use std::collections::HashSet;
use stormer_count::{
    Column, Counts, Cpu, Kernel, Plan, Quadratic, Question, Resources, Stage, Unit,
};
use stormer_integer::Progress;

const COLUMNS: [Column; 2] = [Column::Primitive, Column::Prime];

/// Entry n holds the counts up to n, by their definitions.
fn plain_counts(poly: Quadratic, last: u64) -> Vec<[u64; 2]> {
    let (mut seen, mut counts) = (HashSet::new(), vec![[0; 2]]);
    for n in 1..=last {
        let primes = stormer_integer::factorize(poly.value(n).unsigned_abs());
        let (known, [primitive, prime]) = (seen.len(), counts[counts.len() - 1]);
        seen.extend(primes.iter().copied());
        counts.push([
            primitive + u64::from(seen.len() > known),
            prime + u64::from(primes.len() == 1),
        ]);
    }
    counts
}

/// The first n, the last and the counts of each block.
fn blocks(plan: &Plan, cpu: &Cpu) -> Vec<(u64, u64, [u64; 2])> {
    let counts = plan.counts(cpu, Progress::UNWATCHED).unwrap();
    let of_stage = |counts: &Counts| {
        let each = (0..counts.stage().blocks()).map(|index| {
            let blocks = COLUMNS.map(|column| counts.column(index, column).unwrap());
            (
                blocks[0].first,
                blocks[0].last,
                blocks.map(|block| block.count),
            )
        });
        each.collect::<Vec<_>>()
    };
    counts.iter().flat_map(of_stage).collect()
}

#[test]
fn every_cut_kernel_and_number_of_threads_meets_the_definitions() {
    const LAST: u64 = 130_000;
    let mut rng = fastrand::Rng::with_seed(12);
    let named = [
        (1, 0, 1),
        (1, 1, 41),
        (1, 1, 2),
        (2, 0, -1),
        (1, 0, 45),
        (9, 0, -2),
        (6, 6, 31),
        (1, -79, 1601),
        (1, 0, -1_000_003),
        (1, 0, 100_003),
        (1, 1, 100_003),
        (1, 9000, 7),
        (36, -810, 2753),
    ];
    let mut polys: Vec<_> = named
        .map(|(a, b, c)| Quadratic::new(a, b, c).unwrap())
        .into();
    while polys.len() < 19 {
        let a = 1 + (rng.i128(0..300) >> rng.u32(..9));
        let (shift, c) = (
            rng.i128(-9999..9999) >> rng.u32(..14),
            rng.i128(-1 << 32..1 << 40) >> rng.u32(..36),
        );
        polys.extend(Quadratic::new(a, a * shift, c));
    }
    let mut sieved = 0;
    for poly in polys {
        let (question, plain) = (Question::new(poly), plain_counts(poly, LAST));
        for (round, cut) in [1, rng.u64(..LAST / 4), rng.u64(100_000..LAST), u64::MAX]
            .into_iter()
            .enumerate()
        {
            for kernel in Kernel::available() {
                let cpu = Cpu::new(Resources::new([1, 2, 7][rng.usize(..3)], 1 << 30, kernel));
                let step = (round % 2 == 1).then(|| rng.u64(1..200));
                let plan = Plan::new(&question, 1..=LAST, step, Some(cut), None).unwrap();
                sieved += plan
                    .stages()
                    .iter()
                    .filter(|stage| stage.cut().is_some())
                    .count();
                for (first, last, counts) in blocks(&plan, &cpu) {
                    let expected =
                        [0, 1].map(|i| plain[last as usize][i] - plain[first as usize - 1][i]);
                    assert_eq!(counts, expected, "{poly} {first} {last} {cut} {cpu:?}");
                }
            }
        }
    }
    assert!(sieved > 100 * Kernel::available().len(), "{sieved}");
}

#[test]
fn the_published_counts_to_10_to_the_8() {
    // OEIS A144848 and A206709; A144850 and A331940; A143868 and A143835.
    for ((a, b, c), published) in [
        ((1, 0, 1), [70_122_424, 3_954_181]),
        ((1, 1, 1), [70_686_855, 6_456_835]),
        ((2, 0, -1), [74_198_995, 10_448_345]),
    ] {
        let question = Question::new(Quadratic::new(a, b, c).unwrap());
        let cpu = Cpu::new(Resources::new(2, 1 << 30, Kernel::best()));
        let plan = Plan::new(&question, 1..=100_000_000, None, None, Some(&cpu)).unwrap();
        let blocks = blocks(&plan, &cpu);
        assert_eq!(
            [0, 1].map(|i| blocks.iter().map(|block| block.2[i]).sum::<u64>()),
            published
        );
    }
}

#[test]
fn tallies_that_cannot_be_are_refused() {
    let stage = Stage::new(
        &Question::new(Quadratic::STORMER),
        10_001..=10_100,
        Some(1000),
    )
    .unwrap();
    let mut counts = Counts::new(&stage);
    for values in [&[1][..], &[101, 0], &[0, -101], &[i64::MIN, 0]] {
        assert!(counts.add(Unit::Block(0), values).is_err());
    }
    counts.add(Unit::Slice(0), &[3, -2]).unwrap();
    assert!(counts.check(0).is_err() && counts.column(0, Column::Prime).is_none());
    counts.add(Unit::Block(0), &[20, 9]).unwrap();
    assert_eq!(
        COLUMNS.map(|column| counts.column(0, column).unwrap().count),
        [77, 7]
    );
    assert!(counts.check(0).is_ok());
}

#[test]
fn a_long_range_ends_where_the_values_outgrow_the_sieve() {
    let question = Question::new(Quadratic::new(10_000, 0, 1).unwrap());
    let plan = |range| Plan::new(&question, range, None, None, None);
    let last = 20_000_000_000_000;
    assert!(
        plan(1..=last)
            .unwrap()
            .stages()
            .last()
            .unwrap()
            .cut()
            .is_some()
    );
    assert!(
        plan(1..=last + 1)
            .unwrap_err()
            .to_string()
            .contains("past the limit of 4·10^30")
    );
    assert!(plan(last..=last + 99_999_999).is_ok());
}

#[test]
fn the_grids_that_shards_share_never_change() {
    let grids = [
        (1, 1, 41),
        (9973, 0, 2),
        (1, 1, 3_399_714_628_553_118_047),
        (1, -999_999, 7),
        (2, 1, 2),
    ];
    let grids = grids.map(|(a, b, c)| {
        let question = Question::new(Quadratic::new(a, b, c).unwrap());
        let plan = Plan::new(&question, 1..=10u64.pow(12), None, None, None).unwrap();
        let stages = || plan.stages().iter();
        let cuts: u64 = stages().filter_map(Stage::cut).sum();
        (cuts, stages().map(Stage::slices).sum::<usize>())
    });
    assert_eq!(
        grids,
        [
            (37_326_700_000, 466),
            (433_447_252_346, 763),
            (37_555_480_650, 480),
            (37_325_624_176, 466),
            (10_801_321_952, 547)
        ]
    );
}
