//! Holds the lanes against the plain fraction, and the whole search against one with no bound.

use dashu_int::ops::{BitTest, SquareRootRem};
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use stormer_integer::Kernel;

use super::fraction::{Solution, Surd};
use super::lanes::{Factor, LANES, ruled_out};
use super::product;
use stormer_integer::Progress;

use crate::problem::{Polynomial, Problem};
use crate::tests::outcome;
use crate::{Budget, Claim, Error, Primes, Search};

fn surd(d: &UBig) -> Option<Surd> {
    let (root, rest) = d.sqrt_rem();
    Surd::new(&root, &rest)
}

fn least(d: &UBig) -> Option<Solution> {
    surd(d)?.least_solution(usize::MAX)
}

fn drawn(rng: &mut Rng, bits: usize) -> UBig {
    let any = UBig::from(rng.u128(..)) << 128 | UBig::from(rng.u128(..));
    any >> (256 - bits) | UBig::ONE << (bits - 1)
}

/// A D of about so many bits whose least solution has a short period, and at most the y that comes
/// with it. The matrix of a palindrome of quotients fixes √D, once its whole part fits.
fn with_short_period(rng: &mut Rng, bits: usize) -> Option<(UBig, UBig)> {
    let mut half: Vec<u32> = (0..rng.usize(1..30))
        .map(|_| 1 + rng.u32(..12) / 4)
        .collect();
    // Just within what a lane takes.
    half[0] += rng.u32(..2) * 65_530;
    let palindrome = half.iter().chain(half.iter().rev().skip(rng.usize(..2)));
    let (mut y, mut b, mut b2, mut c) = (UBig::ONE, UBig::ZERO, UBig::ZERO, UBig::ONE);
    for &quotient in palindrome {
        (y, b, b2, c) = (&y * quotient + b, y, &b2 * quotient + c, b2);
    }
    // D = a² + (2ab + c)/y, and b² ≡ ±1 (mod y).
    let residue = &b * &c % &y;
    let multiple = (drawn(rng, bits / 2) / &y + 8u8) * &y;
    let options =
        [0u8, 1].map(|t| [&multiple + &residue, &multiple - &residue].map(|n| n + &y * t));
    let mut options = options.into_iter().flatten();
    let twice = options.find(|twice| !twice.bit(0) && ((twice * &b + &c) % &y).is_zero())?;
    Some(((&twice >> 1).sqr() + (twice * b + c) / &y, y))
}

#[test]
fn the_fraction_finds_the_least_solution_whenever_it_is_within_the_bound() {
    let fermat = least(&61u8.into()).unwrap();
    assert_eq!((fermat.x, fermat.y), (29_718u32.into(), 3805u32.into()));
    // The last few have a short period, and complete quotients beyond 64 bits.
    let all = (2..3000).chain(1_000_000_000..1_000_000_020);
    let mut widest = 0;
    for d in all
        .chain([1, 2, 4, 8].map(|k| 10u128.pow(38) + k))
        .map(UBig::from)
    {
        let Some(solution) = least(&d) else { continue };
        let norm = IBig::from(solution.x.sqr()) - IBig::from(solution.y.sqr() * &d);
        assert_eq!(norm, if solution.negative { -1 } else { 1 }.into());
        let (surd, bits) = (surd(&d).unwrap(), solution.y.bit_len());
        assert_eq!(surd.least_solution(bits), Some(solution));
        assert!(
            bits < 100 || surd.least_solution(bits - 40).is_none(),
            "{d}"
        );
        widest = widest.max(bits);
    }
    assert!(widest > 1000, "{widest}");
    assert_eq!(surd(&991u32.into()).unwrap().least_solution(40), None);
}

fn vector_kernels() -> impl Iterator<Item = stormer_integer::CheckedKernel> {
    let kernels = Kernel::available().into_iter();
    (kernels.filter(|&kernel| kernel != Kernel::Scalar)).map(|kernel| kernel.checked().unwrap())
}

#[test]
fn lanes_rule_out_most_d_and_none_that_the_fraction_keeps() {
    let mut rng = Rng::with_seed(1989);
    for kernel in vector_kernels() {
        for size in (4..=180).step_by(2) {
            let common = Factor::new(drawn(&mut rng, size / 2));
            let factors = [(); LANES].map(|()| Factor::new(drawn(&mut rng, size / 2)));
            let bits = size + rng.usize(..500);
            let verdicts = ruled_out(kernel, &common, &factors, bits as u32);
            for lane in (0..LANES).filter(|lane| verdicts >> lane & 1 == 1) {
                let d = &factors[lane].d * &common.d;
                let y_bits = (bits + 1 - d.bit_len()).div_ceil(2);
                assert_eq!(surd(&d).unwrap().period(y_bits), None, "{d}");
            }
            assert_eq!(ruled_out(kernel, &common, &factors, 5000), 0);
            match size {
                40..=172 => assert!(verdicts.count_ones() > 60, "{size} {verdicts:x}"),
                178.. => assert_eq!(verdicts, 0),
                _ => {}
            }
        }
    }
}

#[test]
fn a_solution_just_within_the_bound_is_kept_at_every_size_of_d() {
    let mut rng = Rng::with_seed(1990);
    let (mut in_two_parts, mut passed) = (0, 0);
    for size in (20..=248).flat_map(|size| [size; 8]) {
        let Some((d, y)) = with_short_period(&mut rng, size) else {
            continue;
        };
        let solution = surd(&d).unwrap().least_solution(y.bit_len()).unwrap();
        assert!((y % &solution.y).is_zero(), "{d}");
        let bits = (solution.y.sqr() * &d).bit_len() as u32;
        let is_long = solution.y.bit_len() > 40 && (108..=172).contains(&d.bit_len());
        in_two_parts += u32::from(is_long);
        let common = (1..5000u32).rfind(|&divisor| &d % divisor == 0).unwrap();
        let (factor, common) = ([Factor::new(d / common)], Factor::new(common.into()));
        for kernel in vector_kernels() {
            assert_eq!(ruled_out(kernel, &common, &factor, bits), 0);
            // So the lane did get near the middle.
            passed +=
                ruled_out(kernel, &common, &factor, bits.saturating_sub(32)) * u64::from(is_long);
        }
    }
    assert!(in_two_parts > 50, "{in_two_parts}");
    assert_eq!(
        passed,
        u64::from(in_two_parts) * vector_kernels().count() as u64
    );
}

/// The n of a search with no bound, and how it ends.
fn unbounded(
    poly: Polynomial,
    primes: &Primes,
    kernel: Kernel,
) -> (Vec<u128>, Result<Claim, Error>) {
    let search = Search::new(poly, primes, None).unwrap();
    let budget = Budget::new(2, 1 << 30, kernel);
    let (list, claim) = outcome(&search, &budget, Progress::UNWATCHED);
    (list.iter().map(|value| value.0).collect(), claim)
}

fn complete(poly: Polynomial, primes: &Primes, kernel: Kernel) -> Vec<u128> {
    let (list, claim) = unbounded(poly, primes, kernel);
    assert_eq!(claim.unwrap(), Claim::Complete);
    list
}

/// Lehmer's method, which needs no bound on n. It writes out each least solution. By Carmichael's
/// theorem, y_m has a prime of at least m − 1 once m > 12.
fn by_lehmer(problem: &Problem) -> Vec<u128> {
    let primes: Vec<u32> = problem.bare_primes().collect();
    let most = primes.iter().fold(12, |most, p| most.max(*p as usize + 1));
    let is_smooth = |solution: &Solution| problem.factor(solution.y.clone()).is_some();
    let mut found = Vec::new();
    for d in (1..1 << primes.len()).map(|subset| product(&primes, subset).d) {
        let least = least(&d).filter(is_smooth);
        let next = |power: &Solution| Some(power.times(least.as_ref()?, &d));
        let powers = std::iter::successors(least.clone(), next).take(most);
        found.extend(
            powers
                .filter(is_smooth)
                .filter_map(|power| power.n(problem.poly)),
        );
    }
    found.sort();
    found.iter().map(|n| n.try_into().unwrap()).collect()
}

#[test]
fn drawn_sets_have_the_lists_of_lehmers_method() {
    let mut rng = Rng::with_seed(1964);
    for poly in [Polynomial::SquarePlusOne, Polynomial::Pairs] {
        let (all, mut seen) = (Problem::new(poly, &Primes::up_to(2000).unwrap()), 0);
        for _ in 0..40 {
            let large = all.primes[rng.usize(..all.primes.len())].p;
            let picked = all.bare_primes().filter(|&p| rng.u32(..p + 30) < 24);
            let mut product = 1;
            let picked = [large]
                .into_iter()
                .chain(picked)
                .map(u64::from)
                .take_while(|p| {
                    product *= p;
                    product < 1 << 31
                });
            let primes = Primes::of(picked).unwrap();
            let plain = by_lehmer(&Problem::new(poly, &primes));
            assert_eq!(complete(poly, &primes, Kernel::best()), plain, "{primes:?}");
            seen += plain.len();
        }
        assert!(seen > 200, "{seen}");
    }
}

#[test]
fn drawn_sets_with_large_primes_have_the_lists_of_release_0_1_on_each_kernel() {
    // That release bounded each D by Shanks's giant steps. These are its counts, and sums of the n.
    let squares: [(&[u64], _, _); 4] = [
        (
            &[2, 5, 17, 29, 97, 181, 257, 293, 142_357, 232_189],
            22,
            43_185,
        ),
        (
            &[2, 5, 13, 17, 29, 37, 41, 53, 73, 101, 11_941, 475_597],
            93,
            198_875_592,
        ),
        (
            &[2, 5, 13, 17, 29, 37, 41, 53, 73, 229, 1289, 2141, 202_381],
            92,
            747_300_149,
        ),
        (
            &[2, 5, 13, 29, 53, 73, 89, 97, 1609, 15_013, 893_341],
            42,
            427_534,
        ),
    ];
    let pairs: [(&[u64], _, _); 4] = [
        (
            &[2, 3, 5, 7, 13, 17, 19, 41, 43, 47, 34_501],
            204,
            450_256_158,
        ),
        (
            &[2, 5, 7, 13, 23, 29, 31, 37, 41, 53, 11_779, 30_781, 39_883],
            40,
            18_527_122,
        ),
        (
            &[2, 3, 5, 7, 11, 13, 17, 19, 23, 43, 6863, 96_797],
            322,
            146_927_270,
        ),
        (
            &[2, 3, 5, 7, 13, 17, 23, 29, 1583, 6481, 15_031],
            139,
            764_305_598,
        ),
    ];
    for (poly, sets) in [
        (Polynomial::SquarePlusOne, squares),
        (Polynomial::Pairs, pairs),
    ] {
        for (set, count, sum) in sets {
            for kernel in Kernel::available() {
                let list = complete(poly, &Primes::of(set.iter().copied()).unwrap(), kernel);
                assert_eq!(
                    (list.len(), list.iter().sum::<u128>()),
                    (count, sum),
                    "{set:?}"
                );
            }
        }
    }
}

#[test]
fn a_huge_pair_is_found_on_each_kernel_and_one_past_128_bits_loses_no_other() {
    // The primes are those of a¹² − 1 and a.
    let within = [
        2, 3, 5, 7, 13, 269, 673, 937, 1087, 1663, 6529, 41_149, 603_457, 904_513,
    ];
    for kernel in Kernel::available() {
        let list = complete(Polynomial::Pairs, &Primes::of(within).unwrap(), kernel);
        assert_eq!(list.last(), Some(&(1345u128.pow(12) - 1)));
    }
    let past = [
        2, 3, 5, 7, 13, 17, 139, 1667, 9049, 16_453, 21_661, 39_397, 277_889, 925_741,
    ];
    let primes = Primes::of(past).unwrap();
    let (list, outcome) = unbounded(Polynomial::Pairs, &primes, Kernel::best());
    let huge = (UBig::from(1667u32).pow(12) - 1u8).to_string();
    assert!(matches!(outcome, Err(Error::Failed(why)) if why.contains(&format!("n = {huge}:"))));
    assert!(list.contains(&1) && list.contains(&(1667u128.pow(6) - 1)));
}
