//! Digits of π.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use dashu_int::UBig;
use stormer_arctan::{Error, Formula, PI_DECIMAL_LIMIT};
use stormer_integer::Progress;

use crate::assert_refused;
use crate::{formula, pi};

/// The plain twin: π = Σ 2·k!/(2k+1)!!, with 20 decimals to spare.
fn plain_pi(decimals: usize) -> String {
    let (mut term, mut total) = (UBig::from(10u8).pow(decimals + 20) * 2u8, UBig::ZERO);
    for k in 1u64.. {
        total += &term;
        term = term * k / (2 * k + 1);
        if term.is_zero() {
            break;
        }
    }
    format!("3.{}", &total.to_string()[1..=decimals])
}

#[test]
fn digits_are_cut_also_around_the_six_nines() {
    let expected = plain_pi(10_000);
    assert_eq!(&expected[2 + 760..2 + 768], "49999998");
    let stormer = Formula::stormer_1896();
    for decimals in (1..60).chain(755..775).chain([10_000]) {
        assert_eq!(
            pi(decimals, &stormer).unwrap(),
            expected[..decimals as usize + 2]
        );
    }
    assert_eq!(pi(0, &stormer).unwrap(), "3");
}

#[test]
fn any_true_formula_gives_the_same_digits() {
    let expected = plain_pi(761);
    for text in [
        "4[1]",
        "pi = 4[1]",
        "t(1) = 5 t(7) + 2 t(79/3)",
        "-[2]/7 - [3]/7",
        "arctan 1 + arctan 2 + arctan 3 = pi",
        "[2] + [3] = 2[3] + [7]",
        "[239] = 4[5] - [1]",
        "pi + 1e50([5] - [7] - [18]) + [2] + [3]",
        "[3^200/2^317] + [2^317/3^200]",
        "[1e900] + [1e-900]",
    ] {
        assert_eq!(pi(761, &formula(text)).unwrap(), expected, "{text}");
    }
}

#[test]
fn useless_requests_are_refused() {
    for text in ["4[2] + 4[3] + [1e30]", "pi = [2] + [3]"] {
        assert_refused(pi(5, &formula(text)), "is false");
    }
    for text in ["pi", "pi = pi", "[5] = [7] + [18]", "[1] - [2] - [3]"] {
        assert_refused(pi(5, &formula(text)), "no nonzero multiple");
    }
    let too_many = pi(PI_DECIMAL_LIMIT + 1, &Formula::stormer_1896());
    assert_refused(too_many, "too many digits");
}

#[test]
fn progress_rises_in_small_steps_and_the_flag_stops_the_work() {
    let (formula, stop) = (Formula::stormer_1896(), AtomicBool::new(false));
    let shares = Mutex::new(vec![0.0]);
    let watch = |report: &(dyn Fn(f64) + Sync)| {
        Progress::watch(&stop, report, |p| stormer_arctan::pi(30_000, &formula, p))
    };
    watch(&|share| shares.lock().unwrap().push(share)).unwrap();
    let shares = shares.into_inner().unwrap();
    assert!(
        shares.is_sorted_by(|a, b| a <= b && b - a < 0.1),
        "{shares:?}"
    );
    assert!(shares.last() > Some(&0.9));
    let raise = |_| stop.store(true, Ordering::Relaxed);
    assert!(matches!(watch(&raise), Err(Error::Stopped)));
}
