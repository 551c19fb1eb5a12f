//! The verdicts and the factors of a range as NumPy's arrays, which take over their memory.

use std::io;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use stormer::{Chunk, Kind, Quadratic};

use crate::job::{Settings, wait_for};
use crate::room::{check_room, prepare};
use crate::sieve::{Poly, Span};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// A long range has about four primes for each n, and under five up to the limit.
const MOST_PRIMES: u64 = 5;
const LIKELY_PRIMES: u64 = 4;
/// Another polynomial may have small primes in most of its values.
const MOST_PRIMES_OF_ANY: u64 = 8;

/// Whether each n is primitive, or else whether its value is `prime`.
#[pyfunction]
pub(crate) fn verdicts(
    py: Python<'_>,
    span: Span,
    prime: bool,
    settings: Py<Settings>,
) -> PyResult<Array<'_, bool>> {
    let (Poly(poly), first, last) = span;
    let length = (last + 1).saturating_sub(first);
    check_room(length, 1)?;
    let kind = if prime { Kind::Prime } else { Kind::Stormer };
    let bools = wait_for(py, settings, move |options| {
        let mut bools = Vec::new();
        let _toucher = prepare(&mut bools, length + 64, length)?;
        for verdicts in stormer::verdicts_of(poly, first..=last, kind, options)? {
            let verdicts = verdicts?;
            for byte in verdicts.words().iter().flat_map(|word| word.to_le_bytes()) {
                bools.extend_from_slice(&BOOLS[usize::from(byte)]);
            }
            bools.truncate((verdicts.range().end() + 1 - first) as usize);
        }
        Ok(bools)
    })?;
    Ok(bools.into_pyarray(py))
}

/// The bits of each byte, from the lowest.
static BOOLS: [[bool; 8]; 256] = {
    let (mut table, mut at) = ([[false; 8]; 256], 0);
    while at < 8 * 256 {
        table[at / 8][at % 8] = (at / 8) >> (at % 8) & 1 == 1;
        at += 1;
    }
    table
};

/// The offsets, the low words of the primes, and their high words unless all are zero.
type Factors<'py> = (Array<'py, i64>, Array<'py, u64>, Option<Array<'py, u64>>);

#[pyfunction]
pub(crate) fn factor_arrays(
    py: Python<'_>,
    span: Span,
    settings: Py<Settings>,
) -> PyResult<Factors<'_>> {
    let (Poly(poly), first, last) = span;
    let length = (last + 1).saturating_sub(first);
    // Between the ends a value is lower, and the lowest of all fits in a word.
    let is_narrow = [first, last].map(|n| poly.value(n) < 1 << 64) == [true; 2];
    let words = if is_narrow { 1 } else { 2 };
    let most = match poly {
        Quadratic::STORMER => MOST_PRIMES,
        _ => MOST_PRIMES_OF_ANY,
    };
    check_room(length, 8 * (1 + words * most))?;
    let (offsets, low, high) = wait_for(py, settings, move |options| {
        let (mut offsets, mut low, mut high) = (vec![0], Vec::new(), Vec::new());
        let [most, likely] = [most, LIKELY_PRIMES].map(|each| each * length);
        let touchers = [
            prepare(&mut offsets, length, length)?,
            prepare(&mut low, most, likely)?,
            prepare(&mut high, (words - 1) * most, 0)?,
        ];
        let split = move |chunk: &Chunk| {
            let word = |shift| chunk.primes().iter().map(move |&p| (p >> shift) as u64);
            let high = if words == 2 {
                word(64).collect()
            } else {
                Vec::new()
            };
            (chunk.offsets()[1..].to_vec(), [word(0).collect(), high])
        };
        for part in stormer::map_chunks_of(poly, first..=last, options, split)? {
            let ((ends, halves), before) = (part?, low.len() as i64);
            offsets.extend(ends.iter().map(|&end| before + i64::from(end)));
            for (all, some) in [&mut low, &mut high].into_iter().zip(halves) {
                all.try_reserve(some.len()).map_err(io::Error::from)?;
                all.extend_from_slice(&some);
            }
        }
        drop(touchers);
        low.shrink_to_fit();
        high.shrink_to_fit();
        let is_needed = high.iter().any(|&word| word > 0);
        Ok((offsets, low, is_needed.then_some(high)))
    })?;
    let high = high.map(|high| high.into_pyarray(py));
    Ok((offsets.into_pyarray(py), low.into_pyarray(py), high))
}
