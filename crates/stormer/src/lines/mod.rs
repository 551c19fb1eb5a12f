//! Factorizations and lists as text, a line for each n, as `stormer factor` and `stormer list`
//! print them.
//!
//! Formatting costs as much as sieving, so these calls do it on the worker threads, and are faster
//! than printing what [`factors`](crate::factors) gives. They write in large pieces, each of whole
//! lines, and nothing if the request is refused.
//!
//! ```
//! use stormer::Options;
//! use stormer::lines::{FactorFormat, write_factors};
//!
//! let mut text = Vec::new();
//! write_factors(&mut text, 6..=7, FactorFormat::Text, &Options::new())?;
//! assert_eq!(text, b"6: 37\n7: 2 5 5\n");
//! # Ok::<(), stormer::Error>(())
//! ```

mod digits;
mod forms;
pub(crate) mod plain;

use std::io::{self, Write};
use std::ops::{ControlFlow, RangeBounds};

use stormer_sieve::factor::{Chunk, Verdicts, chunk_of_zero};

use crate::Quadratic;
use crate::chunks::stream;
use crate::error::Result;
use crate::options::Options;
use crate::range::Ends;
use digits::{Pages, Pen};
pub use forms::LARGEST_JSON_NUMBER;
pub(crate) use forms::json_integer;
use forms::{csv_line, json_line, most_bytes, text_line};
#[doc(no_inline)]
pub use stormer_sieve::factor::Kind;

/// The form of a line of primes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FactorFormat {
    /// `70: 13 13 29`
    Text,
    /// `70,13 13 29,false`, under the header `n,factors,stormer`
    Csv,
    /// `{"n":70,"factors":[13,13,29],"stormer":false}`
    Jsonl,
}

/// The form of a line of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListFormat {
    /// n alone.
    Text,
    /// The line's number, from 1, then n: a b-file of the OEIS.
    Bfile,
}

/// Writes each n of `range` with the primes of n²+1, ascending and repeated.
pub fn write_factors(
    out: impl Write,
    range: impl RangeBounds<u64>,
    format: FactorFormat,
    options: &Options,
) -> Result<()> {
    write_factors_of(Quadratic::STORMER, out, range, format, options)
}

/// [`write_factors`] for any polynomial f: the primes of |f(n)|, of which ±1 has none. The verdict
/// is whether n is [primitive](Quadratic::is_primitive).
pub fn write_factors_of(
    poly: Quadratic,
    mut out: impl Write,
    range: impl RangeBounds<u64>,
    format: FactorFormat,
    options: &Options,
) -> Result<()> {
    let ends = Ends::of(range);
    let stream = stream(poly, ends, options)?;
    if format == FactorFormat::Csv {
        out.write_all(b"n,factors,stormer\n")?;
    }
    let pages = Pages::default();
    let map = |chunk: &Chunk| {
        let lines = chunk.iter();
        let most = most_bytes(lines.len(), chunk.primes().len());
        match format {
            FactorFormat::Text => pages.fill(lines, most, text_line),
            FactorFormat::Csv => pages.fill(lines, most, |pen, line| csv_line(pen, poly, line)),
            FactorFormat::Jsonl => pages.fill(lines, most, |pen, line| json_line(pen, poly, line)),
        }
    };
    if ends.holds_zero(poly) {
        pages.write(map(&chunk_of_zero(poly)), &mut out)?;
    }
    let deliver = |page| until_failure(pages.write(page, &mut out));
    let flow = options.watch(|progress| stream.factors(progress, map, deliver))?;
    Ok(flow.break_value().map_or_else(|| out.flush(), Err)?)
}

/// Writes the n of one kind in `range`.
pub fn write_list(
    out: impl Write,
    range: impl RangeBounds<u64>,
    kind: Kind,
    format: ListFormat,
    options: &Options,
) -> Result<()> {
    write_list_of(Quadratic::STORMER, out, range, kind, format, options)
}

/// [`write_list`] for any polynomial.
pub fn write_list_of(
    poly: Quadratic,
    mut out: impl Write,
    range: impl RangeBounds<u64>,
    kind: Kind,
    format: ListFormat,
    options: &Options,
) -> Result<()> {
    let ends = Ends::of(range);
    let (zero, stream) = (ends.zero_is(poly, kind)?, stream(poly, ends, options)?);
    match (zero, format) {
        (Some(true), ListFormat::Text) => out.write_all(b"0\n")?,
        (Some(true), ListFormat::Bfile) => out.write_all(b"1 0\n")?,
        _ => {}
    }
    let pages = Pages::default();
    let mut deliver = |page| until_failure(pages.write(page, &mut out));
    let line = |pen: &mut Pen, &n: &u64| {
        pen.text(b"\n");
        pen.nearby(n);
    };
    // The bytes of a number up to n, with what follows it.
    let width = |n: u64| n.max(1).ilog10() as usize + 2;
    let members = |verdicts: Verdicts| {
        let members: Vec<u64> = verdicts.members().collect();
        (members.len() * width(*verdicts.range().end()), members)
    };
    let flow = options.watch(|progress| match format {
        ListFormat::Text => {
            let map = |verdicts| {
                let (most, members) = members(verdicts);
                pages.fill(members.iter(), most, line)
            };
            stream.verdicts(kind, progress, map, deliver)
        }
        ListFormat::Bfile => {
            // An index depends on every earlier chunk, so no worker can know it. It is at most n + 1.
            let mut before = zero.map_or(0, u64::from);
            let number = |verdicts| {
                let (most, members) = members(verdicts);
                let most = 2 * most + members.len();
                let page = pages.fill(members.iter().enumerate(), most, |pen, (index, n)| {
                    line(pen, n);
                    pen.text(b" ");
                    pen.number(before + index as u64 + 1);
                });
                before += members.len() as u64;
                deliver(page)
            };
            stream.verdicts(kind, progress, |verdicts| verdicts, number)
        }
    })?;
    Ok(flow.break_value().map_or_else(|| out.flush(), Err)?)
}

fn until_failure(written: io::Result<()>) -> ControlFlow<io::Error> {
    written.map_or_else(ControlFlow::Break, ControlFlow::Continue)
}
