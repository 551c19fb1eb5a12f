//! Størmer's theorem: the n whose n²+1, or whose n(n+1), is made of given primes.
//!
//! A [`Search`] with no bound on n gives a list that is proven complete. Making one gives a
//! plain [`Error`], which `?` turns into a [`stormer::Error`](crate::Error).
//!
//! ```
//! use stormer::Options;
//! use stormer::smooth::{self, Claim, Format, Kind, Primes, Search};
//!
//! let search = Search::new(Kind::Pairs, &Primes::of([2, 3])?, None)?;
//! let mut text = Vec::new();
//! let claim = smooth::write(&mut text, &search, Format::Text, &Options::new())?;
//! assert_eq!(text, b"1: 2\n2: 2 3\n3: 2 2 3\n8: 2 2 2 3 3\n");
//! assert_eq!(claim, Claim::Complete);
//! # Ok::<(), stormer::Error>(())
//! ```

use std::io::Write;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use stormer_sieve::factor::is_stormer;
use stormer_smooth::Budget;
pub use stormer_smooth::{Certificate, Claim, Error, Kind, Primes, Search};

use crate::error::{self, ErrorKind, Result};
use crate::lines::plain::{csv_row, json_row, text_row};
use crate::options::{Options, flow};

/// Lines are gathered until they fill a Linux pipe, or one comes so long after the last write.
const PIECE: usize = 1 << 16;
const PATIENCE: Duration = Duration::from_millis(200);

/// The form of a line. The primes of a pair are those of n(n+1), and it has no column `stormer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `57: 2 5 5 5 13`
    Text,
    /// `57,2 5 5 5 13,false`, under the header `n,factors,stormer`
    Csv,
    /// `{"n":57,"factors":[2,5,5,5,13],"stormer":false}`
    Jsonl,
    /// The line's number, from 1, then n: a b-file of the OEIS.
    Bfile,
}

/// The proof of the bound on n behind a complete list. `search` keeps it for its own use.
///
/// A search with a bound of its own has none, and is refused.
pub fn certificate<'a>(search: &'a Search, options: &Options) -> Result<&'a Certificate> {
    if let Some(certificate) = options.watch(|progress| search.certificate(progress.scaled(0.0))) {
        return Ok(certificate);
    }
    options.check_stop()?;
    let cause = "only a list with no bound on n has a certificate";
    Err(error::Error::new(ErrorKind::Usage, cause))
}

/// Calls `visit` with each n, ascending, and the primes of its value, until it breaks.
///
/// A call that is stopped hands over what it has found, and its error says how far that is
/// complete.
pub fn for_each(
    search: &Search,
    options: &Options,
    visit: impl FnMut(u128, &[u32]) -> ControlFlow<()>,
) -> Result<Claim> {
    let claim = options.beside_program(|left| {
        let budget = Budget::new(left.threads, left.memory, left.kernel);
        options.watch(|progress| search.run(&budget, progress, visit))
    });
    match claim {
        Ok(claim @ Claim::StoppedAfter(_)) if options.check_stop().is_err() => {
            Err(error::Error::new(ErrorKind::Stopped, claim.to_string()))
        }
        outcome => outcome,
    }
}

/// Writes a line for each n, as [`for_each`] gives them, and nothing if the request is refused.
pub fn write(
    mut out: impl Write,
    search: &Search,
    format: Format,
    options: &Options,
) -> Result<Claim> {
    let has_verdict = search.kind() == Kind::SquarePlusOne;
    let mut text = match (format, has_verdict) {
        (Format::Csv, true) => b"n,factors,stormer\n".to_vec(),
        (Format::Csv, false) => b"n,factors\n".to_vec(),
        _ => Vec::new(),
    };
    let (mut index, mut primes) = (0u64, Vec::new());
    let (mut written, mut last_write) = (Ok(()), Instant::now());
    let outcome = for_each(search, options, |n, factors| {
        index += 1;
        primes.clear();
        primes.extend(factors.iter().map(|&p| u128::from(p)));
        let stormer = has_verdict.then(|| u64::try_from(n).is_ok_and(|n| is_stormer(n, &primes)));
        match format {
            Format::Text => text_row(&mut text, n, &primes),
            Format::Csv => csv_row(&mut text, n, &primes, stormer),
            Format::Jsonl => json_row(&mut text, n, &primes, stormer),
            Format::Bfile => text.extend(format!("{index} {n}\n").bytes()),
        }
        if text.len() >= PIECE || last_write.elapsed() > PATIENCE {
            (written, last_write) = (out.write_all(&text), Instant::now());
            text.clear();
        }
        flow(&written)
    });
    written?;
    if outcome.is_ok() || index > 0 {
        out.write_all(&text)?;
        out.flush()?;
    }
    outcome
}
