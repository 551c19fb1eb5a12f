//! Roots of −1, sums of two squares, identities between arctangents, and digits of π.
//!
//! t(x) is arctan(1/x), and S(p) is the least root of −1 modulo a prime p ≡ 1 (mod 4). The short
//! calls give a plain [`Error`], which `?` turns into a [`stormer::Error`](crate::Error).
//!
//! ```
//! use stormer::arctan::{Formula, pi, reduce, root};
//!
//! assert_eq!(root(13)?, 5);
//! assert_eq!(reduce(239, 1)?.to_string(), "t(239) = -t(1) + 4 t(5)");
//!
//! let machin: Formula = "pi/4 = 4 arctan(1/5) - arctan(1/239)".parse()?;
//! assert!(machin.check().is_true());
//! assert_eq!(pi(10, &machin, &stormer::Options::new())?, "3.1415926535");
//! # Ok::<(), stormer::Error>(())
//! ```

use std::io::Read;
use std::ops::{ControlFlow, RangeInclusive};
use std::panic;
use std::sync::mpsc::{self, RecvTimeoutError};

pub use stormer_arctan::{
    Entry, Error, Expansion, Formula, FormulaReader, LEHMER_DIGIT_LIMIT, NORM_LIMIT,
    PI_DECIMAL_LIMIT, ParseError, Reduction, Step, TwoSquares, Verdict, lehmer, parse_term, reduce,
    root, two_squares,
};
use stormer_integer::{Progress, Stopped};

use crate::error::Result;
use crate::options::{Options, POLL, flow, spawn, thread_pool};

/// Bounds on the resident memory of π, from measured peaks: for the program, and for each decimal
/// with one thread and with several.
const BASE_BYTES: u64 = 8 << 20;
const SERIAL_BYTES: u64 = 50;
const PARALLEL_BYTES: u64 = 100;

/// The largest products run on one thread each, so more threads than this only take memory.
const USEFUL_THREADS: usize = 32;

/// The primes between two reports of progress.
const ROOTS_PER_REPORT: u32 = 1 << 12;

/// Calls `visit(p, S(p))` for each prime p ≡ 1 (mod 4) of a range, in order, until it breaks.
///
/// The range ends below [`NORM_LIMIT`], and spans at most 10¹⁵ numbers.
pub fn roots(
    primes: RangeInclusive<u128>,
    options: &Options,
    mut visit: impl FnMut(u128, u128) -> ControlFlow<()>,
) -> Result<()> {
    let (first, last) = (*primes.start(), *primes.end());
    let (mut found, mut outcome) = (0u32, Ok(()));
    let resources = options.resources()?;
    let mut each = |p: u128, root| {
        found = found.wrapping_add(1);
        if found.is_multiple_of(ROOTS_PER_REPORT) {
            options.report((p - first) as f64 / (last - first) as f64);
        }
        outcome = options.check_stop();
        flow(&outcome)?;
        visit(p, root)
    };
    let (kernel, memory) = (resources.kernel, resources.memory);
    options.watch(|stop| stormer_arctan::roots(primes, kernel, memory, stop, &mut each))?;
    outcome
}

/// Checks each formula of a file, in parallel. `visit` gets them in order, each with its verdict and
/// Lehmer measure or the reason that it cannot be read, until it breaks.
///
/// A reader has no known length, so no progress is reported.
pub fn check_each<R: Read>(
    reader: &mut FormulaReader<R>,
    options: &Options,
    mut visit: impl FnMut(&Entry, std::result::Result<(Verdict, f64), ParseError>) -> ControlFlow<()>,
) -> Result<()> {
    let (resources, mut outcome) = (options.resources()?, Ok(()));
    reader.check_each(resources.threads, resources.memory, |entry, checked| {
        outcome = options.check_stop();
        flow(&outcome)?;
        visit(entry, checked)
    })?;
    outcome
}

/// π cut (not rounded) after `decimals` decimals, from a true formula for a nonzero multiple of π,
/// such as [`Formula::stormer_1896`].
///
/// One product of many million digits cannot be interrupted. A call that is stopped returns at
/// once all the same, and its threads end when they have finished the step in hand.
pub fn pi(decimals: u64, formula: &Formula, options: &Options) -> Result<String> {
    options.check_stop()?;
    let pool = thread_pool(threads_for_pi(decimals, options)?)?;
    let (formula, (sender, advances)) = (formula.clone(), mpsc::channel());
    // The work stops once nobody listens. The caller's flag may be cleared again.
    let listener = move |share| flow(&sender.send(share));
    let work =
        move || pool.install(|| stormer_arctan::pi(decimals, &formula, Progress::new(&listener)));
    let worker = spawn(work)?;
    let relay = |progress: Progress| loop {
        match advances.recv_timeout(POLL) {
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
            share => progress.advance(share.unwrap_or(0.0))?,
        }
    };
    options
        .watch(relay)
        .map_err(|stop: Stopped| Error::from(stop))?;
    let digits = worker.join().unwrap_or_else(|p| panic::resume_unwind(p))?;
    options.report(1.0);
    Ok(digits)
}

fn threads_for_pi(decimals: u64, options: &Options) -> Result<usize> {
    stormer_arctan::check_digits(decimals, PI_DECIMAL_LIMIT)?;
    let resources = options.resources()?;
    Error::spare(resources.memory, BASE_BYTES + decimals * SERIAL_BYTES)?;
    let is_ample = resources.memory >= BASE_BYTES + decimals * PARALLEL_BYTES;
    Ok((resources.threads).min(if is_ample { USEFUL_THREADS } else { 1 }))
}
