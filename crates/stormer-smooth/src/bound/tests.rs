//! Holds each inequality of the proof against real values, and the lattice against plain search.

use std::f64::consts::FRAC_PI_4;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use stormer_integer::{Kernel, Progress};

use super::form::Form;
use super::lattice::Lattice;
use super::logs::{Log, two_squares};
use super::{Certificate, Step, reduce};
use crate::problem::{Polynomial, Problem};
use crate::tests::{POLYS, outcome};
use crate::{Budget, Primes, Search};

fn problem(poly: Polynomial, bound: u64) -> Problem {
    Problem::new(poly, &Primes::up_to(bound).unwrap())
}

fn lattice(form: &Form, scale: usize) -> Lattice<'_> {
    let logs = form.logs(scale, Progress::UNWATCHED).unwrap();
    let column = logs.into_iter().map(IBig::from).collect();
    Lattice { form, column }
}

fn proven_bits(problem: &Problem) -> usize {
    let certificate = Certificate::new(problem, Progress::UNWATCHED);
    certificate.unwrap().bits()
}

fn squared_length(vector: &[IBig]) -> UBig {
    vector.iter().map(|entry| entry.sqr()).sum()
}

#[test]
fn logarithms_have_their_known_bits() {
    // floor(2^120 * x), by PARI/GP.
    for (log, p, bits) in [
        (Log::Natural, 2, 0xb17217f7d1cf79abc9e3b39803f2f6u128),
        (Log::Natural, 3, 0x1193ea7aad030a976a4198d55053b7c),
        (Log::Natural, 131071, 0xbc8931774cec709bdb97440d3fe3372),
        (Log::Natural, 999983, 0xdd0c42f90ef427506f00fe2af6c1ea8),
        (Log::Argument, 2, 0xc90fdaa22168c234c4c6628b80dc1c),
        (Log::Argument, 5, 0x76b19c1586ed3da2b7f222f65e1d46),
        (Log::Argument, 313, 0xbed3cf906622175f0248ae82cb7c0b),
        (Log::Argument, 999961, 0xb321a0192ab8e68ef9d49687c8a18d),
    ] {
        assert_eq!(log.scaled(p, 120), UBig::from(bits), "{log:?} {p}");
    }
}

#[test]
fn an_enclosure_holds_its_number() {
    for (poly, log) in POLYS.into_iter().zip([Log::Argument, Log::Natural]) {
        for p in problem(poly, 200).bare_primes().chain([65_537, 999_961]) {
            let fine = log.scaled(p, 700);
            for scale in (0..40).chain([200, 600]) {
                let (enclosure, floor) = (log.enclose(p, scale), &fine >> (700 - scale));
                assert!(enclosure.low <= floor && floor < enclosure.low + enclosure.error);
            }
        }
    }
}

/// The e of a smooth value with these `factors`.
fn exponents(poly: Polynomial, form: &Form, n: u128, factors: &[u32]) -> Vec<IBig> {
    let mut angle = (n as f64).recip().atan();
    let exponent = |&p: &u32| {
        let (count, p) = (
            factors.iter().filter(|&&q| q == p).count() as i64,
            u64::from(p),
        );
        let rest = (n % u128::from(p)) as u64;
        if poly == Polynomial::Pairs {
            return if rest == 0 { -count } else { count };
        }
        let (a, b) = two_squares(p);
        let e = if b * rest % p == a { count } else { -count } * i64::from(p != 2);
        angle -= e as f64 * (b as f64).atan2(a as f64);
        e
    };
    let mut all: Vec<i64> = form.primes.iter().map(exponent).collect();
    if poly == Polynomial::SquarePlusOne {
        all[0] = (angle / FRAC_PI_4).round() as i64;
    }
    all.into_iter().map(IBig::from).collect()
}

#[test]
fn each_smooth_value_gives_a_vector_as_short_as_the_proof_says() {
    for (poly, bound) in POLYS.into_iter().zip([149, 41]) {
        let form = Form::new(&problem(poly, bound));
        let (lattice, budget) = (lattice(&form, 100), Budget::new(1, 1 << 30, Kernel::best()));
        let search = Search::new(poly, &Primes::up_to(bound).unwrap(), Some(1 << 40)).unwrap();
        let (list, claim) = outcome(&search, &budget, Progress::UNWATCHED);
        assert!(claim.is_ok() && list.len() > 300, "{}", list.len());
        for (n, factors) in list {
            let row = exponents(poly, &form, n, &factors);
            let bits = UBig::from(n.ilog2() + 1);
            let (mut vector, error) = (lattice.vector(&row), &bits * 2u8);
            assert!(
                row.iter().map(|e| e.unsigned_abs()).sum::<UBig>() <= error,
                "{n}"
            );
            assert!(row.iter().all(|e| e.unsigned_abs() <= bits), "{n}");
            let last = vector.pop().unwrap().unsigned_abs();
            assert!(last < (UBig::ONE << 100) / n + error, "{n}");
            assert!(squared_length(&vector) <= form.reach(&bits), "{n}");
        }
    }
}

#[test]
fn no_vector_is_shorter_than_a_basis_proves_and_other_rows_prove_nothing() {
    let mut rng = Rng::with_seed(1982);
    for (poly, bound) in POLYS.into_iter().zip([13, 5]) {
        let form = Form::new(&problem(poly, bound));
        for scale in 4..18 {
            let lattice = lattice(&form, scale);
            let shortest =
                |rows: &[Vec<IBig>]| lattice.shortest(rows, Progress::UNWATCHED).unwrap();
            let length = |e: [i32; 3]| squared_length(&lattice.vector(&e.map(IBig::from)));
            let all = (1..31 * 31 * 16).map(|i| [i % 31 - 15, i / 31 % 31 - 15, i / 961]);
            let plain = all.filter(|&e| e != [0; 3]).map(length).min().unwrap();

            let unit = |i| (0..3).map(|j| u8::from(i == j).into()).collect();
            let mut rows: Vec<Vec<IBig>> = (0..3).map(unit).collect();
            reduce::improve(&lattice, &mut rows);
            assert!(shortest(&rows) * 2u8 > plain, "{poly:?} {scale}");
            for _ in 0..20 {
                assert!(!shortest(&rows).is_zero() && shortest(&rows) <= plain);
                let (i, j) = (rng.usize(..3), rng.usize(1..3));
                let other = rows[(i + j) % 3].clone();
                let (mut doubled, mut repeated) = (rows.clone(), rows.clone());
                doubled[i].iter_mut().for_each(|e| *e *= 2);
                repeated[i] = other.clone();
                for wrong in [&doubled, &repeated, &rows[..2]] {
                    assert!(shortest(wrong).is_zero());
                }
                rows[i].iter_mut().zip(other).for_each(|(a, b)| *a -= b);
                reduce::improve(&lattice, &mut rows);
                rows.swap(i, j);
            }
        }
    }
}

#[test]
fn no_step_passes_over_a_known_value() {
    // The last n of the lists of Luca and of Lehmer.
    for (poly, bound, last) in [
        (POLYS[0], 13, 239u64),
        (POLYS[0], 97, 24_208_144),
        (POLYS[1], 3, 8),
        (POLYS[1], 7, 4374),
        (POLYS[1], 41, 63_927_525_375),
    ] {
        let (problem, least) = (problem(poly, bound), last.ilog2() as usize + 1);
        let form = Form::new(&problem);
        for bits in least..least + 10 {
            let step = Step::new(&form, &bits.into(), Progress::UNWATCHED).unwrap();
            assert!(step.bits >= least, "{poly:?} {bound}");
        }
        let bits = proven_bits(&problem);
        assert!(
            (least..4 * least).contains(&bits),
            "{poly:?} {bound}: {bits}"
        );
    }
}

#[test]
fn the_first_bound_is_ten_orders_above_that_of_the_theorem() {
    for (poly, degree) in POLYS.into_iter().zip([2.0f64, 1.0]) {
        for bound in [2, 13, 151, 373] {
            let form = Form::new(&problem(poly, bound));
            let m = form.len() as f64;
            let heights = form
                .primes
                .iter()
                .map(|&p| f64::from(p).ln().max(2.0 * FRAC_PI_4));
            let k = 3.0 * 30f64.powf(m + 4.0) * (m + 1.0).powf(5.5) * heights.product::<f64>();
            let b = 2f64.powi(form.matveev_bits().bit_len() as i32 - 1);
            let least = k * degree.powi(2) * (1.0 + degree.ln()) * (1.0 + (m * b).ln());
            assert!((b - 2.0) * 2f64.ln() > 1e10 * least, "{poly:?} {bound}");
        }
    }
}

#[test]
fn the_most_primes_and_the_closest_are_bounded() {
    assert!(proven_bits(&problem(POLYS[0], 373)) < 300);
    let close = Primes::of([999_953, 999_959, 999_961, 999_979, 999_983]).unwrap();
    for poly in POLYS {
        assert!(proven_bits(&Problem::new(poly, &close)) < 100);
    }
}
