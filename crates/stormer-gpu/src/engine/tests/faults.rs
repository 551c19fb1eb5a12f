use super::*;
use crate::engine::fault::FAULT;
use stormer_sieve::{Error, Tail, Window};

const RANGE: RangeInclusive<u64> = 1_000_001..=2_000_000;

fn outcome(fault: &'static str, work: impl Fn(&Engine, Geometry) -> Result<(), Error>) -> String {
    FAULT.set(fault);
    let (mut rng, poly) = (Rng::with_seed(12), Quadratic::STORMER);
    let outcome = bench(&mut rng, true, (poly, 4_000_000), work);
    outcome.map_or_else(|error| error.to_string(), |()| "passed".into())
}

#[test]
fn each_check_of_a_window_catches_its_fault() {
    let window = Window::new(Quadratic::STORMER, 1_900_001..=2_000_000, 500_000).unwrap();
    for (fault, expected) in [
        ("", "passed"),
        ("gpu-root", "a root from the GPU is not one"),
        ("gpu-sum", "has an impossible value"),
        ("gpu-flip", "has lost or gained a hit"),
        ("gpu-list", "have lost or changed a hit"),
    ] {
        let said = outcome(fault, |engine, geometry| {
            engine.window(&window, 1000, geometry, QUIET).map(drop)
        });
        assert!(said.contains(expected), "{fault}: {said}");
    }
}

#[test]
fn the_hosts_piece_of_a_slice_catches_a_wrong_division_or_test() {
    let tail = Tail::new(Quadratic::STORMER, RANGE, 100_001..=120_000).unwrap();
    let differ = "the GPU and the CPU differ on the primes";
    for (fault, expected) in [
        ("", "passed"),
        ("gpu-division", differ),
        ("gpu-test", differ),
    ] {
        let said = outcome(fault, |engine, _| {
            engine.slice(&tail, 10_000, QUIET).map(drop)
        });
        assert!(said.contains(expected), "{fault}: {said}");
    }
}

#[test]
fn the_self_test_catches_them_all() {
    for fault in [
        "",
        "gpu-root",
        "gpu-sum",
        "gpu-flip",
        "gpu-list",
        "gpu-division",
        "gpu-test",
    ] {
        let said = outcome(fault, |engine, geometry| {
            engine.self_test(&RANGE, 100_000, geometry, QUIET)
        });
        assert_eq!(
            said.contains("self-check failed"),
            !fault.is_empty(),
            "{said}"
        );
    }
}
