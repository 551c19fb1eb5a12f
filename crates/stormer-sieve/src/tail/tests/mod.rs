mod primality;

use super::*;
use crate::tallies::reducible;
use crate::{COUNT_LIMIT, SIEVE_START, least_cut, plain};
use stormer_integer::roots_modulo;

fn assert_tallies(
    range: RangeInclusive<u64>,
    primes: RangeInclusive<u64>,
    step: u64,
    expected: &[u64],
) {
    let tail = Tail::new(Quadratic::STORMER, range, primes).unwrap();
    for kernel in Kernel::available() {
        let found = tail.tally(step, kernel, Progress::UNWATCHED);
        assert!(
            reducible(&found.unwrap()) == expected,
            "{tail:?} {step} {kernel}"
        );
    }
}

/// Holds a slice against the full factorization of each of its hits. Returns how many count,
/// and how many do not.
fn assert_factored(range: RangeInclusive<u64>, primes: RangeInclusive<u64>) -> [usize; 2] {
    let (mut found, mut seen) = (Vec::new(), 0);
    for root in plain::roots(primes.clone()) {
        let (q, r) = (root.prime, root.root);
        let multiples = (range.start() / q).max(1)..=range.end() / q + 1;
        let hits = multiples.flat_map(|k| [k * q - r, k * q + r]);
        let hits = hits.filter(|n| range.contains(n)).inspect(|_| seen += 1);
        found.extend(hits.filter(|&n| plain::largest_prime(n) == q.into()));
    }
    let step = (range.end() - range.start()) / 900 + 1;
    let expected = plain::per_block(&range, step, found.iter().copied());
    assert_tallies(range, primes, step, &expected);
    [found.len(), seen - found.len()]
}

#[test]
fn whole_tails_agree_with_the_division_sieve() {
    let largest = plain::largest_primes(2_500_000);
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..40 {
        let last = rng.u64(SIEVE_START..=2_500_000 >> (round % 8));
        let first = rng.u64((last / 10).max(SIEVE_START)..=last);
        let cut = least_cut(last) + rng.u64(..=last >> (round % 7 * 4));
        let step = 1 << rng.u32(..20);
        let counted = |&n: &u64| (cut + 1..2 * n).contains(&largest[n as usize]);
        let expected = plain::per_block(&(first..=last), step, (first..=last).filter(counted));
        assert!(expected.iter().sum::<u64>() > 0, "{first} {last} {cut}");
        assert_tallies(first..=last, cut + 1..=u64::MAX, step, &expected);
    }
}

#[test]
fn narrow_slices_far_out() {
    for last in [1 << 32, 1e12 as u64, 1e13 as u64, COUNT_LIMIT] {
        // At the limit, these have cofactors on both sides of each bound of the lanes.
        let slices = [(last / 3, 9000), (last / 60, 900), (last / 250, 400)];
        for (q, width) in slices.into_iter().chain([(19 * last / 10, 40_000)]) {
            let [counted, not] = assert_factored(last / 10 + 1..=last, q..=q + width);
            assert!(counted > 10 && (not > 10 || q > last), "{last} {q}");
        }
    }
}

#[test]
fn the_least_cut_far_out() {
    for last in [1e12 as u64, 1e14 as u64, COUNT_LIMIT] {
        let q = least_cut(last) + 1;
        let seen = assert_factored(last - q / 2..=last, q..=q + 150);
        assert!(seen[0] + seen[1] > 0, "{last}");
    }
}

#[test]
fn edges_between_the_two_roots_of_a_prime() {
    for top in [2e12 as u64, 2e13 as u64, 1 << 50, 2 * COUNT_LIMIT] {
        for root in plain::primes_near_half(top).take(4) {
            let (q, r) = (root.prime, root.root);
            assert_eq!(assert_factored(r - 9..=q / 2, q..=q), [0, 0]);
            assert_eq!(assert_factored(q / 2..=q - r, q..=q), [1, 0]);
            assert_eq!(assert_factored(r..=q - r - 1, q..=q), [0, 0]);
        }
    }
}

#[test]
fn a_square_of_the_largest_prime_counts_once() {
    for (n, q) in [
        (47_321, 33_461),
        (52_525, 10_301),
        (1_166_876, 283_009),
        (5_080_577_836, 1_232_221_121),
        (63_018_038_201, 44_560_482_149),
        (643_803_242_728_308, 12_199_458_671_033),
    ] {
        assert_tallies(n..=n, q..=q, 1, &[1]);
    }
}

/// Holds both columns of a slice against the factors of each of its hits, and returns those tallies.
fn assert_columns(
    f: &Symmetric,
    range: RangeInclusive<u64>,
    primes: RangeInclusive<u64>,
) -> Vec<Tally> {
    let mut hits = std::collections::BTreeSet::new();
    for q in primes.clone().filter(|&q| primal::is_prime(q)) {
        for root in roots_modulo(f.poly, q.into()) {
            let all = (range.start() / q * q + root as u64..=*range.end()).step_by(q as usize);
            hits.extend(all.filter(|n| range.contains(n)));
        }
    }
    let step = (range.end() - range.start()) / 900 + 1;
    let each: Vec<Tally> = hits.iter().map(|&n| plain::tally(f, n, &primes)).collect();
    let expected = plain::sums(&range, step, hits.into_iter().zip(each.clone()));
    let tail = Tail::new(f.poly, range, primes).unwrap();
    for kernel in Kernel::available() {
        let found = tail.tally(step, kernel, Progress::UNWATCHED).unwrap();
        assert!(found == expected, "{tail:?} {kernel}");
    }
    each
}

#[test]
fn both_columns_of_drawn_quadratics_in_narrow_slices() {
    let (mut rng, mut all) = (fastrand::Rng::with_seed(9), Vec::new());
    for last in [1e6, 1e9, 1e10, 1e12, 1e13, COUNT_LIMIT as f64].map(|last| last as u64) {
        let range = last / 10 + 1..=last;
        // At the limit, each class of the primes takes long to sieve.
        let (rounds, widest) = if last < COUNT_LIMIT {
            (4, 3000)
        } else {
            (2, 400)
        };
        for round in 0..rounds {
            let f = if round == 0 {
                Symmetric::STORMER
            } else {
                plain::draw_sieved(&mut rng, &range)
            };
            let (root, before) = (f.root_of_value(last), all.len());
            for (q, width) in [
                (root / 40, 150),
                (root / 3, 2000),
                (last / 2, 3000),
                (f.top(last) / 10 * 9, 3000),
            ] {
                let q = q.max(f.least_cut(last) + 1).max(last / 40);
                all.extend(assert_columns(&f, range.clone(), q..=q + width.min(widest)));
            }
            assert!(all.len() > before + 50, "{f:?}");
        }
    }
    for kind in [(1, 0), (0, 0), (0, -1)] {
        assert!(
            all.iter()
                .filter(|t| (t.reducible, t.primes) == kind)
                .count()
                > 500
        );
    }
}

#[test]
fn special_hits_follow_the_rule() {
    let f = plain::symmetric;
    let tally = |reducible, primes| Tally { reducible, primes };
    // 2n² − 1 = q², so that the window takes it for a prime.
    let (n, q) = (6_625_109, 9_369_319);
    assert_eq!(assert_columns(&f(2, 0, -1), n..=n, q..=q), [tally(1, -1)]);
    // A prime of the discriminant, at its first hit and its second.
    let q = 1_000_000_007;
    let found = assert_columns(&f(1, 0, q.into()), q..=2 * q, q..=q);
    assert_eq!(
        found.iter().map(|t| t.reducible).collect::<Vec<_>>(),
        [0, 1]
    );
    // The primes of f(0), f(−1) and so on are new below 2n, and some overrule a larger prime.
    let found = assert_columns(
        &f(1, 20_000, 2_000_000_003),
        20_001..=60_000,
        20_001..=70_000,
    );
    assert!(found.contains(&tally(-1, -1)) && found.contains(&tally(1, 0)));
    // Two new primes in one value.
    let found = assert_columns(&f(9973, 0, 2), 100_000..=101_000, 300_000..=3_000_000);
    assert!(found.contains(&tally(0, -1)));
}

#[test]
fn a_prime_whose_product_with_a_passes_2_to_the_64() {
    let f = plain::symmetric(10_000, 0, 1_208_741_480_062_111);
    let (n, q) = (19_999_999_999_567, 1_844_674_407_400_499);
    assert!(f.a.wrapping_mul(q) < 1 << 50);
    let found = assert_columns(&f, n..=n, q..=q);
    assert_eq!((found[0].reducible, found[0].primes), (0, -1));
}

pub(super) fn vector_kernels() -> impl Iterator<Item = crate::Kernel> {
    let kernels = crate::Kernel::available().into_iter();
    kernels.filter(|&kernel| kernel != crate::Kernel::Scalar)
}
