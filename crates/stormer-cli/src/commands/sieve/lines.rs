//! What `factor` and `list` share: text made from factorizations on the worker threads, and
//! handed over in order.
//!
//! Formatting costs as much as sieving, so it avoids `fmt` and leaves the calling thread only the
//! writing.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::atomic::AtomicBool;

use stormer_sieve::Error::MemoryTooSmall;
use stormer_sieve::factor::{Chunk, FactorStream};

use crate::args::{Options, format_size};
use crate::error::{Error, Result};
use crate::output::end_with_reader;
use crate::progress::Progress;

/// The part of `--memory` that is kept for the program's code and its own thread.
const PROGRAM_BYTES: u64 = 12 << 20;

/// A range that has been accepted for factoring. Nothing is printed before there is one.
pub(super) struct Lines {
    stream: FactorStream,
    quiet: bool,
}

impl Lines {
    pub(super) fn new(range: RangeInclusive<u64>, options: &Options) -> Result<Self> {
        let (memory, quiet) = (options.memory(), options.quiet);
        let room = memory.saturating_sub(PROGRAM_BYTES);
        match FactorStream::new(range, options.kernel()?, options.threads(), room) {
            Ok(stream) => Ok(Self { stream, quiet }),
            Err(MemoryTooSmall { least, .. }) => Err(Error::usage(format!(
                "a memory bound of {memory} bytes is too small for this work: \
                 the least that would do is {}",
                format_size(least + PROGRAM_BYTES)
            ))),
            Err(error) => Err(error.into()),
        }
    }

    /// Lets `line` append text for each n and its primes, and gives `write` all of it in order,
    /// in pieces that end where a call of `line` ended.
    pub(super) fn run(
        &self,
        line: impl Fn(&mut Vec<u8>, u64, &[u128]) + Sync,
        mut write: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        end_with_reader();
        let progress = Progress::start("factoring", self.quiet);
        let format = |chunk: &Chunk| {
            let mut text = Vec::new();
            chunk
                .iter()
                .for_each(|(n, primes)| line(&mut text, n, primes));
            text
        };
        let mut written = Ok(());
        let deliver = |text: Vec<u8>| {
            written = write(&text);
            match written {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            }
        };
        let never = AtomicBool::new(false);
        let _ = (self.stream).run(&never, |share| progress.set(share), format, deliver)?;
        written
    }
}

/// Appends `number` in decimal.
#[inline]
pub(super) fn push_number(text: &mut Vec<u8>, number: impl Into<u128>) {
    let (number, mut digits) = (number.into(), itoa::Buffer::new());
    let digits = match u64::try_from(number) {
        Ok(narrow) => digits.format(narrow),
        Err(_) => digits.format(number),
    };
    text.extend_from_slice(digits.as_bytes());
}
