//! The columns of the statistics, through whole plans, against their definitions.

use std::collections::HashSet;
use stormer_count::{Column, Counts, Cpu, Kernel, Plan, Quadratic, Question, Resources, Stage};
use stormer_integer::Progress;

/// What n adds to a column, given the primes of its value and whether one of them is new.
fn plain(column: Column, n: u64, primes: &[u128], is_primitive: bool) -> i64 {
    let (omega, big_omega) = (primes.chunk_by(u128::eq).count(), primes.len());
    let sign = (-1i64).pow(big_omega as u32);
    let is_in = |modulus: u16, residue: u16| n % u64::from(modulus) == u64::from(residue);
    i64::from(match column {
        Column::Primitive => is_primitive,
        Column::Prime => big_omega == 1,
        Column::Squarefree => omega == big_omega,
        Column::Moebius => return if omega == big_omega { sign } else { 0 },
        Column::Liouville => return sign,
        Column::Omega => return omega as i64,
        Column::BigOmega => return big_omega as i64,
        Column::WithOmega(k) => omega == usize::from(k),
        Column::WithBigOmega(k) => big_omega == usize::from(k),
        Column::WithLargestBits(k) => primes.last().unwrap_or(&1).ilog2() + 1 == u32::from(k),
        Column::PrimitiveIn(modulus, residue) => is_primitive && is_in(modulus, residue),
        Column::PrimeIn(modulus, residue) => big_omega == 1 && is_in(modulus, residue),
        _ => unreachable!("{column} has no definition here"),
    })
}

fn total(counts: &[Counts], column: Column) -> i64 {
    let of_stage = |counts: &Counts| -> i64 {
        let blocks = 0..counts.stage().blocks();
        blocks.map(|index| counts.sum(index, column).unwrap()).sum()
    };
    counts.iter().map(of_stage).sum()
}

#[test]
fn every_column_meets_its_definition_in_every_block() {
    const LAST: u64 = 108_000;
    let (mut rng, kernels) = (fastrand::Rng::with_seed(1), Kernel::available());
    let polys = [
        (1, 0, 1),
        (1, 1, 2),
        (36, -810, 2753),
        (1, 0, -10_600_000_001),
    ];
    for (index, (a, b, c)) in polys.into_iter().enumerate() {
        let (poly, mut seen) = (Quadratic::new(a, b, c).unwrap(), HashSet::new());
        let line = |n| {
            let (primes, known) = (
                stormer_integer::factorize(poly.value(n).unsigned_abs()),
                seen.len(),
            );
            seen.extend(primes.iter().copied());
            (primes, seen.len() > known)
        };
        let lines: Vec<_> = (1..=LAST).map(line).collect();
        let few = [
            Column::Liouville,
            Column::WithBigOmega(3),
            Column::PrimeIn(1000, 4),
        ];
        for (question, first, step, cut) in [
            (Question::statistics(poly, true, Some(6)), 99_000, None, 1),
            (
                Question::statistics(poly, false, None),
                1,
                Some(rng.u64(1..200)),
                20_000,
            ),
            (
                Question::with_columns(poly, few),
                99_000,
                Some(1000),
                u64::MAX,
            ),
        ] {
            let cpu = Cpu::new(Resources::new(
                1 + index,
                1 << 30,
                kernels[index % kernels.len()],
            ));
            let plan = Plan::new(&question, first..=LAST, step, Some(cut), None).unwrap();
            assert!(plan.stages().last().unwrap().cut().is_some());
            for counts in plan.counts_twice(&cpu, Progress::UNWATCHED).unwrap() {
                for (block, &column) in (0..counts.stage().blocks())
                    .flat_map(|block| question.columns().iter().map(move |column| (block, column)))
                {
                    let each = counts.stage().block(block).map(|n| {
                        let (primes, is_primitive) = &lines[n as usize - 1];
                        plain(column, n, primes, *is_primitive)
                    });
                    assert_eq!(
                        counts.sum(block, column),
                        Some(each.sum()),
                        "{poly} {column} {cut}"
                    );
                }
            }
        }
    }
}

/// OEIS A144848, A206709 and A049533.
#[test]
fn the_published_counts_to_ten_million() {
    let cpu = Cpu::new(Resources::new(2, 1 << 30, Kernel::best()));
    let question = Question::statistics(Quadratic::STORMER, false, None);
    let plan = Plan::new(&question, 1..=10_000_000, None, None, None).unwrap();
    assert!(plan.stages().last().unwrap().slices() > 0);
    let counts = plan.counts(&cpu, Progress::UNWATCHED).unwrap();
    let columns = [Column::Primitive, Column::Prime, Column::Squarefree];
    assert_eq!(
        columns.map(|column| total(&counts, column)),
        [7_026_559, 456_362, 8_948_417]
    );
}

#[test]
fn each_column_has_one_name_and_impossible_ones_are_refused() {
    let all = Question::statistics(Quadratic::STORMER, true, Some(1000));
    assert_eq!(all.columns().len(), 7 + 266 + 2000);
    let fine = Plan::new(&all, 1..=1_000_000, Some(1), None, None);
    assert!(
        fine.unwrap_err()
            .to_string()
            .contains("limit of 43994 blocks")
    );
    for &column in all.columns() {
        assert_eq!(Column::from_name(&column.to_string()), Some(column));
    }
    for name in [
        "",
        "omega=",
        "omega=25",
        "omega=03",
        "omega=259",
        "prime=3",
        "prime=7mod7",
        "prime=0mod0",
        "prime=1mod1001",
    ] {
        assert_eq!(Column::from_name(name), None, "{name}");
    }
    for columns in [
        [Column::WithOmega(25); 2],
        [Column::PrimeIn(0, 0); 2],
        [Column::PrimeIn(1001, 0); 2],
        [Column::PrimeIn(3, 0), Column::PrimeIn(4, 0)],
    ] {
        let question = Question::with_columns(Quadratic::STORMER, columns);
        assert!(Stage::new(&question, 1..=10, None).unwrap_err().is_usage());
    }
}

#[test]
fn the_grids_that_shards_share_never_change() {
    let grids = [None, Some(1000)].map(|modulus| {
        let question = Question::statistics(Quadratic::STORMER, true, modulus);
        let plan = Plan::new(&question, 1..=10u64.pow(13), None, None, None).unwrap();
        let stages = || plan.stages().iter();
        let cuts: u64 = stages().filter_map(Stage::cut).sum();
        let cost: f64 = stages()
            .flat_map(|stage| stage.pieces(0).map(|piece| stage.cost(piece)))
            .sum();
        (cuts, stages().flat_map(Stage::units).count(), cost)
    });
    assert_eq!(
        grids,
        [993, 174].map(|units| (48_346_872_092, units, 263_594.768_636_975_84))
    );
}
