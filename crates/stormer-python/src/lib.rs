//! `stormer._native`: the library `stormer` in Python's types. It has no mathematics of its own.
//!
//! The package in `python/stormer` checks the arguments and names the results. Here a long call
//! becomes a [`job`], which Python can wait for and interrupt.

mod arrays;
mod callback;
mod error;
mod job;
mod paper;
mod primes;
mod room;
mod sieve;
mod stats;
mod stream;
mod tables;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// Does what a command line says, and returns the exit code. The script at `program` does the same.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>, program: PathBuf) -> u8 {
    py.detach(|| stormer_cli::main(arguments, Some(program)))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        arrays::{factor_arrays, verdicts},
        command,
        job::{Settings, parse_size},
        paper::{check, find, reduce, root, roots, smooth, two_squares},
        primes::{Gaps, gaps, hardy_littlewood, prime_array, primes, saved_gaps},
        sieve::{Poly, count, factor, factors, format_number, is_primitive},
        stats::{Stats, saved_stats, stats},
        stream::Stream,
        tables::{Status, Table, run, status, table},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const COUNT_LIMIT: u64 = stormer::COUNT_LIMIT;
    #[pymodule_export]
    const FACTOR_LIMIT: u64 = stormer::FACTOR_LIMIT;
    #[pymodule_export]
    const MODULUS_LIMIT: u16 = stormer::stats::MODULUS_LIMIT;
    #[pymodule_export]
    const NORM_LIMIT: u128 = stormer::arctan::NORM_LIMIT;
    #[pymodule_export]
    const THREAD_LIMIT: usize = stormer::THREAD_LIMIT;
}
