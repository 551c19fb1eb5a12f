//! Shards of different releases must fit together, so their cuts and edges are pinned here. The
//! values are those of the releases, and are never made again.

use stormer_count::{Plan, Quadratic, Question, Unit};
use stormer_runfile::{Run, Shard};

#[test]
fn shards_have_the_cuts_and_units_of_the_first_release() {
    // The last n, the top stage's cut, and the first block and slice of shard 2/3 with their numbers.
    let pinned = [
        (10u64.pow(7), 1_250_000, [245, 316, 2, 3]),
        (10u64.pow(8), 12_500_000, [237, 335, 4, 6]),
        (10u64.pow(9), 125_000_000, [238, 326, 7, 13]),
        (10u64.pow(10), 1_250_000_000, [239, 329, 15, 25]),
        (10u64.pow(11), 12_500_000_000, [240, 329, 29, 55]),
        (10u64.pow(12), 23_437_500_000, [235, 331, 45, 75]),
        (10u64.pow(13), 117_187_500_000, [260, 320, 29, 86]),
        (10u64.pow(14), 2_343_750_000_000, [275, 313, 7, 18]),
    ];
    for (last, cut, units) in pinned {
        assert_eq!(shard_of(last), (Some(cut), units), "{last}");
    }
}

#[test]
fn shards_to_10_to_the_15_keep_their_cut_and_units() {
    assert_eq!(
        shard_of(10u64.pow(15)),
        (Some(11_718_750_000_000), [210, 345, 158, 430])
    );
}

#[test]
fn shards_of_statistics_and_other_quadratics_have_the_cuts_and_units_of_the_release() {
    // The modulus of the statistics, the last n as a power of ten, the sum of the cuts, and the first and
    // end block and slice of shard 2/3.
    let pinned = [
        ("n^2+1", Some(0), 9, 69_437_500, [483, 515, 17, 19]),
        ("n^2+1", Some(0), 11, 4_989_404_796, [664, 697, 27, 31]),
        ("n^2+1", Some(0), 13, 48_346_872_092, [843, 877, 54, 66]),
        ("n^2+1", Some(12), 9, 69_437_500, [483, 515, 17, 19]),
        ("n^2+1", Some(12), 11, 4_989_404_796, [664, 697, 27, 31]),
        ("n^2+1", Some(12), 13, 48_346_872_092, [843, 877, 54, 66]),
        ("n^2+1", Some(100), 9, 69_437_500, [48, 51, 17, 19]),
        ("n^2+1", Some(100), 11, 4_989_404_796, [66, 70, 27, 31]),
        ("n^2+1", Some(100), 13, 48_346_872_092, [84, 88, 54, 66]),
        ("n^2+n+41", Some(0), 9, 69_437_500, [483, 515, 17, 19]),
        ("n^2+n+41", Some(0), 11, 4_989_404_796, [664, 697, 27, 31]),
        ("n^2+n+41", Some(0), 13, 48_346_872_092, [843, 877, 54, 66]),
        ("n^2+n+41", None, 9, 139_200_000, [4838, 5164, 38, 51]),
        ("n^2+n+41", None, 11, 13_889_200_000, [6640, 6969, 158, 213]),
        (
            "n^2+n+41",
            None,
            13,
            154_514_200_000,
            [8460, 8780, 495, 581],
        ),
        ("2n^2-1", None, 9, 139_200_000, [4838, 5164, 37, 50]),
        ("2n^2-1", None, 11, 13_889_200_000, [6640, 6969, 157, 212]),
        ("2n^2-1", None, 13, 154_514_200_000, [8460, 8780, 494, 580]),
        ("9973n^2+2", None, 9, 439_249_556, [4813, 5041, 104, 115]),
        (
            "9973n^2+2",
            None,
            11,
            43_349_952_535,
            [6659, 6943, 442, 483],
        ),
        (
            "9973n^2+2",
            None,
            13,
            4_334_420_250_462,
            [8491, 8794, 958, 999],
        ),
        ("2n^2+n+2", None, 9, 98_199_452, [4834, 5170, 40, 53]),
        ("2n^2+n+2", None, 11, 5_277_050_224, [6633, 6966, 172, 236]),
        ("2n^2+n+2", None, 13, 66_044_039_232, [8434, 8766, 571, 672]),
        ("9973n^2+n+1", None, 9, 4_987_780_098, [4827, 5201, 51, 61]),
        (
            "9973n^2+n+1",
            None,
            11,
            48_292_477_375,
            [6633, 6970, 363, 422],
        ),
        (
            "9973n^2+n+1",
            None,
            13,
            4_339_362_775_302,
            [8436, 8774, 879, 939],
        ),
    ];
    for (poly, statistics, power, cuts, edges) in pinned {
        let poly = poly.parse().unwrap();
        let question = statistics.map_or(Question::new(poly), |m| {
            Question::statistics(poly, true, Some(m))
        });
        let plan = Plan::new(&question, 1..=10u64.pow(power), None, None, None).unwrap();
        let todo = Run::sharded(&plan, Shard::new(2, 3).unwrap())
            .unwrap()
            .todo();
        let (blocks, slices): (Vec<_>, Vec<_>) = plan
            .pieces()
            .into_iter()
            .partition(|p| p.unit < Unit::Slice(0));
        let sum: u64 = plan.stages().iter().filter_map(|stage| stage.cut()).sum();
        let mut expected = [&blocks[edges[0]..edges[1]], &slices[edges[2]..edges[3]]].concat();
        expected.sort();
        assert!(
            (sum, todo) == (cuts, expected),
            "{poly} {statistics:?} {power}"
        );
    }
}

/// These are of version 0.3.0, the first to deal parts.
#[test]
fn uneven_units_keep_their_parts() {
    let statistics = |modulus| Question::statistics(Quadratic::STORMER, true, modulus);
    let edges = [
        statistics(None),
        statistics(Some(100)),
        Question::new("9973n^2+2".parse().unwrap()),
    ]
    .map(|question| {
        let plan = Plan::new(&question, 1..=100_000_000_000, None, None, None).unwrap();
        let todo = Run::sharded(&plan, Shard::new(40, 64).unwrap())
            .unwrap()
            .todo();
        (todo[0].first, todo[todo.len() - 1].last)
    });
    assert_eq!(
        edges,
        [
            (60_937_465_394, 29_602_264_148),
            (60_937_465_394, 29_602_264_148),
            (61_167_166_978, 5_109_193_864_138)
        ]
    );
}

#[test]
fn no_weight_has_changed_in_its_last_bit() {
    assert_eq!(digest(), 0xfbb0_a550_d80c_d7dd);
}

fn shard_of(last: u64) -> (Option<u64>, [usize; 4]) {
    let plan = Plan::new(&Question::stormer(), 1..=last, None, None, None).unwrap();
    let todo = Run::sharded(&plan, Shard::new(2, 3).unwrap())
        .unwrap()
        .todo();
    let (blocks, slices): (Vec<_>, Vec<_>) =
        todo.into_iter().partition(|u| u.unit < Unit::Slice(0));
    let (Unit::Block(block), Unit::Slice(slice)) = (blocks[0].unit, slices[0].unit) else {
        unreachable!("they were parted so");
    };
    let cut = plan.stages().last().unwrap().cut();
    (cut, [block, blocks.len(), slice, slices.len()])
}

/// A hash of the cuts and weights of many plans: long and short, sieved and factored.
fn digest() -> u64 {
    let mut state = 1u64;
    let mut mix = |value: u64| {
        state = (state ^ value)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(29);
        state
    };
    for round in 0..400 {
        let last = mix(round) % 10u64.pow(3 + round as u32 % 16) + 1;
        let longest = if last > 10u64.pow(14) {
            10_000_000
        } else {
            last
        };
        let first = last - ((mix(1) % longest) >> (mix(2) % 3 * (mix(3) % 14)));
        let cut = (round % 5 == 0).then(|| last >> (mix(4) % 10));
        for stage in Plan::new(&Question::stormer(), first..=last, None, cut, None)
            .unwrap()
            .stages()
        {
            mix(stage.cut().unwrap_or(0));
            let slices = (0..stage.slices()).map(Unit::Slice);
            for unit in slices.chain([0, stage.blocks() - 1].map(Unit::Block)) {
                mix(stage.cost(stage.piece(0, unit).unwrap()).to_bits());
            }
        }
    }
    mix(0)
}
