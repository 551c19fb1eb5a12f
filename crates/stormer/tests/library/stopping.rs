//! Every long call ends within a second of its stop flag.
//!
//! Each is given far more work than the test waits for.

use std::fmt::Debug;
use std::io;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use stormer::lines::{FactorFormat, Kind, ListFormat, write_factors, write_list};
use stormer::run::{State, merge};
use stormer::{ErrorKind, Options, Result, Rows, Run, Status, Table, arctan, find, model, smooth};
use stormer_count::{Cpu, Kernel, Plan, Question, Resources, Tally};
use stormer_runfile::RunFile;

use crate::fails;

const SECOND: Duration = Duration::from_secs(1);
const TRILLION: u64 = 1_000_000_000_000;

#[track_caller]
fn stops<T: Debug>(call: impl FnOnce(&Options) -> Result<T>) {
    fails(ends_soon(call), ErrorKind::Stopped, "stopped");
}

/// Sets the flag while `call` is at work, and times the rest of it.
#[track_caller]
fn ends_soon<T>(call: impl FnOnce(&Options) -> T) -> T {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let flag = Arc::new(AtomicBool::new(false));
    let options = Options::new()
        .threads(1)
        .memory(256 << 20)
        .stop_flag(Arc::clone(&flag));
    let alarm = thread::spawn(move || {
        thread::sleep(SECOND / 4);
        flag.store(true, Relaxed);
        Instant::now()
    });
    let (outcome, end) = (call(&options), Instant::now());
    let delay = end - alarm.join().unwrap();
    assert!(delay < SECOND, "{delay:?}");
    outcome
}

#[test]
fn a_count() {
    stops(|options| stormer::count_with(TRILLION..=2 * TRILLION, options));
}

#[test]
fn a_count_by_factoring() {
    for far in [1000 * TRILLION, 900_000 * TRILLION] {
        stops(|options| stormer::count_with(far..far + 100_000_000, options));
    }
}

#[test]
fn a_table() {
    stops(|options| Table::count(..=TRILLION, Rows::PowersOfTen, options));
}

#[test]
fn the_iterator() {
    stops(|options| {
        let mut lines = stormer::factors_with(TRILLION.., options)?;
        let outcome = lines.try_for_each(|line| line.map(drop));
        assert!(lines.next().is_none());
        outcome
    });
}

#[test]
fn an_iterator_that_is_dropped() {
    let mut lines = stormer::factors_with(TRILLION.., &Options::new().threads(1)).unwrap();
    assert_eq!(lines.nth(4000).unwrap().unwrap().n, TRILLION + 4000);
    let start = Instant::now();
    drop(lines);
    assert!(start.elapsed() < SECOND);
}

#[test]
fn chunks() {
    stops(|options| stormer::factor_chunks(TRILLION.., options)?.try_for_each(|c| c.map(drop)));
    let verdicts = |first: u64, kind, options: &Options| {
        stormer::verdicts(first.., kind, options)?.try_for_each(|chunk| chunk.map(drop))
    };
    stops(|options| verdicts(1_000_000_000, Kind::Stormer, options));
    stops(|options| {
        verdicts(
            900_000 * TRILLION,
            Kind::Prime,
            &options.clone().prove(true),
        )
    });
}

#[test]
fn primes_and_their_gaps() {
    let poly = stormer::Quadratic::STORMER;
    stops(|options| stormer::gaps_of(poly, TRILLION.., options));
    stops(|options| stormer::primes_of(poly, .., options)?.try_for_each(|n| n.map(drop)));
    stops(|options| stormer::count_of(poly, TRILLION..=TRILLION + (1 << 33), Kind::Prime, options));
}

#[test]
fn lines() {
    stops(|options| write_factors(io::sink(), TRILLION.., FactorFormat::Text, options));
    stops(|options| write_list(io::sink(), .., Kind::Prime, ListFormat::Bfile, options));
}

#[test]
fn statistics() {
    use stormer::stats::{By, Stats};
    stops(|options| Stats::count(stormer::Quadratic::STORMER, ..=TRILLION, By::Omega, options));
}

#[test]
fn a_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    stops(|options| Run::new(&path, ..=TRILLION).work(options));
    stops(|options| Run::resume(&path).work(options));
    assert_eq!(Status::read(&path).unwrap().state(), State::Stopped);
}

/// The one finished unit takes many seconds, so its made-up tally is never reached.
#[test]
fn a_verification() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    let cpu = Cpu::new(Resources::new(1, 256 << 20, Kernel::best()));
    let plan = Plan::new(
        &Question::stormer(),
        TRILLION + 1..=2 * TRILLION,
        None,
        None,
        Some(&cpu),
    )
    .unwrap();
    let mut file = RunFile::create(&path, stormer_runfile::Run::new(&plan).unwrap()).unwrap();
    let tally = Tally {
        piece: plan.pieces()[0],
        values: vec![0],
        spacing: Default::default(),
    };
    file.commit(&[tally]).unwrap();
    let status = Status::read(&path).unwrap();
    stops(|options| status.verify(Duration::MAX, options));
}

#[test]
fn a_merge() {
    let folder = tempfile::tempdir().unwrap();
    let inputs: Vec<_> = (0..40).map(|i| folder.path().join(i.to_string())).collect();
    Run::new(&inputs[0], ..=100).work(&Options::new()).unwrap();
    for copy in &inputs[1..] {
        std::fs::copy(&inputs[0], copy).unwrap();
    }
    let out = folder.path().join("out");
    // Waiting after each input stands for a slow disk.
    let slow = |options: &Options| options.clone().on_progress(|_| thread::sleep(SECOND / 10));
    stops(|options| merge(&out, &inputs, &slow(options)));
    assert!(!out.exists());
}

#[test]
fn the_heuristic_sum() {
    let scalar = |options: &Options| options.clone().kernel(Kernel::Scalar);
    stops(|options| model::heuristic_sum(model::HEURISTIC_LIMIT, &scalar(options)));
}

#[test]
fn roots() {
    let first = 100 * u128::from(TRILLION);
    stops(|options| arctan::roots(first..=2 * first, options, |_, _| ControlFlow::Continue(())));
}

#[test]
fn smooth_values() {
    // The lattices, Pell's equations, the classes, and the sieve.
    let (far, mid) = (Some(10u128.pow(30)), Some(10u128.pow(14)));
    for (bound, to) in [(151, None), (113, far), (500, mid), (1_000_000, mid)] {
        let primes = smooth::Primes::up_to(bound).unwrap();
        let search = smooth::Search::new(smooth::Kind::Pairs, &primes, to).unwrap();
        stops(|options| smooth::write(io::sink(), &search, smooth::Format::Text, options));
    }
}

#[test]
fn a_search_for_formulas() {
    let query = find::Query::new(15).primes(761).to(1_000_000_000);
    let findings = ends_soon(|options| find::formulas(&query, options)).unwrap();
    assert!(!findings.is_exhaustive);
}

#[test]
fn pi() {
    stops(|options| arctan::pi(1_000_000, &arctan::Formula::stormer_1896(), options));
}

#[test]
fn a_file_of_formulas() {
    let lines = "4[1] = 16[5] - 4[239]\n".repeat(2_000_000);
    let mut reader = arctan::FormulaReader::new(lines.as_bytes());
    stops(|options| arctan::check_each(&mut reader, options, |_, _| ControlFlow::Continue(())));
}

#[test]
fn a_window_whose_memory_is_not_yet_touched() {
    // With this cut there is no tail to do first.
    let roomy = |options: &Options| options.clone().memory(3 << 30).cut(u64::MAX);
    let range = 9 * TRILLION + 1..=10 * TRILLION;
    stops(|options| stormer::count_with(range, &roomy(options)));
}
