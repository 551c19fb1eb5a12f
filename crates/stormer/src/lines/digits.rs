//! Decimal digits, written four at a time, from the end of a page to its start.
//!
//! The length of a prime is a toss-up, so any branch on it would be guessed wrong. Instead a fixed
//! number of digits is stored, and the text before them overwrites their leading zeros.

use std::io::{self, Write};
use std::sync::Mutex;

use stormer_integer::lock;

/// The most bytes that are stored at once.
const REACH: usize = 20;

/// The four digits of each number below 10^4.
static FOUR_DIGITS: [[u8; 4]; 10_000] = {
    let (mut table, mut at) = ([[0; 4]; 10_000], 0);
    while at < 40_000 {
        table[at / 4][at % 4] = b'0' + (at / 4 / [1000, 100, 10, 1][at % 4] % 10) as u8;
        at += 1;
    }
    table
};

/// The digits of each power of 2, and the next power of ten.
static LENGTHS: [(usize, u64); 64] = {
    let (mut table, mut exponent) = ([(0, 0); 64], 0);
    while exponent < 64 {
        let digits = (1u64 << exponent).ilog10() + 1;
        table[exponent] = (digits as usize, 10u64.pow(digits));
        exponent += 1;
    }
    table
};

/// The digits of a positive number below 2^63. Its float may round up to a power of 2, but never
/// past a power of ten on the way there.
#[inline(always)]
fn length(number: u64) -> usize {
    let exponent = ((number as i64 as f64).to_bits() >> 52) + 1;
    let (digits, next) = LENGTHS[exponent as usize % 64];
    digits + usize::from(number >= next)
}

/// Whole lines, at the end of some bytes.
#[derive(Default)]
pub(super) struct Page {
    bytes: Vec<u8>,
    start: usize,
}

impl Page {
    pub(super) fn text(&self) -> &[u8] {
        &self.bytes[self.start..]
    }
}

/// The pages that are not in use. Fresh memory would cost as much as the digits.
#[derive(Default)]
pub(super) struct Pages(Mutex<Vec<Page>>);

impl Pages {
    /// A page with what `line` writes for each item, which is at `most` so many bytes in all.
    #[inline(never)]
    pub(super) fn fill<T>(
        &self,
        items: impl DoubleEndedIterator<Item = T>,
        most: usize,
        mut line: impl FnMut(&mut Pen, T),
    ) -> Page {
        let mut bytes = lock(&self.0).pop().unwrap_or_default().bytes;
        if bytes.len() < most + REACH {
            // With some to spare, it serves the next chunks too.
            bytes = vec![0; most + most / 16 + REACH];
        }
        let mut pen = Pen {
            room: &mut bytes,
            upper: Upper::default(),
        };
        for item in items.rev() {
            line(&mut pen, item);
        }
        let start = pen.room.len();
        Page { bytes, start }
    }

    /// Writes a page, and keeps it for another use.
    pub(super) fn write(&self, page: Page, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(page.text())?;
        lock(&self.0).push(page);
        Ok(())
    }
}

/// All but the last four digits of the last n, which the next n mostly shares.
#[derive(Default)]
struct Upper {
    /// The n with its last four digits zero. 0 stands for none.
    base: u64,
    /// They end with the array.
    digits: [u8; 16],
    len: usize,
}

/// Writes each thing before the last.
pub(super) struct Pen<'a> {
    /// The bytes before the text so far.
    room: &'a mut [u8],
    upper: Upper,
}

impl Pen<'_> {
    #[inline(always)]
    pub(super) fn text<const N: usize>(&mut self, text: &[u8; N]) {
        *self.last() = *text;
        self.keep(N);
    }

    #[inline(always)]
    fn last<const N: usize>(&mut self) -> &mut [u8; N] {
        self.room.last_chunk_mut().expect("a page has room")
    }

    #[inline(always)]
    fn keep(&mut self, len: usize) {
        let room = std::mem::take(&mut self.room);
        let end = room.len().wrapping_sub(len);
        self.room = &mut room[..end];
    }

    /// A number that is mostly below 10^8, or mostly not.
    #[inline(always)]
    pub(super) fn number(&mut self, number: u64) {
        self.number_before(number, b"");
    }

    /// The same, followed by some `text`.
    #[inline(always)]
    pub(super) fn number_before<const N: usize>(&mut self, number: u64, text: &[u8; N]) {
        if number >= 100_000_000 {
            self.text(text);
            return self.long_number(number.into());
        }
        let (room, mut digits) = (&mut self.last::<REACH>()[REACH - 8 - N..], [0; 8]);
        put_eight(&mut digits, number as u32);
        room[..8].copy_from_slice(&digits);
        room[8..].copy_from_slice(text);
        // The last digit is never taken for a leading zero.
        let zeros =
            (u64::from_le_bytes(digits) ^ u64::from_le_bytes(*b"0000000\0")).trailing_zeros() / 8;
        self.keep(N + 8 - zeros as usize);
    }

    /// A positive number of any length.
    #[inline(always)]
    pub(super) fn long_number(&mut self, number: u128) {
        if number >> 63 != 0 {
            let len = put_any(self.room, number);
            return self.keep(len);
        }
        let (number, room) = (number as u64, self.last::<REACH>());
        let (upper, top) = (number / 100_000_000, number / 10_000_000_000_000_000);
        let (first, others) = room.split_first_chunk_mut().expect("it has 20 bytes");
        let others = others.as_chunks_mut().0;
        *first = FOUR_DIGITS[top as usize];
        put_eight(&mut others[0], (upper - top * 100_000_000) as u32);
        put_eight(&mut others[1], (number % 100_000_000) as u32);
        self.keep(length(number));
    }

    /// A number that is mostly near the last one written this way.
    #[inline(always)]
    pub(super) fn nearby(&mut self, n: u64) {
        if n < 10_000 {
            return self.number(n);
        }
        if n.wrapping_sub(self.upper.base) >= 10_000 {
            self.upper = Upper::of(n);
        }
        let Upper { base, digits, len } = self.upper;
        let room = self.last::<REACH>();
        room[..16].copy_from_slice(&digits);
        room[16..].copy_from_slice(&FOUR_DIGITS[(n - base) as usize]);
        self.keep(len + 4);
    }
}

/// A number below 10^8, with its leading zeros.
#[inline(always)]
fn put_eight(room: &mut [u8; 8], number: u32) {
    room[..4].copy_from_slice(&FOUR_DIGITS[(number / 10_000) as usize]);
    room[4..].copy_from_slice(&FOUR_DIGITS[(number % 10_000) as usize]);
}

/// Ends the `room` with a number, and returns its length.
#[inline(never)]
fn put_any(room: &mut [u8], number: u128) -> usize {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number).as_bytes();
    let start = room.len() - digits.len();
    room[start..].copy_from_slice(digits);
    digits.len()
}

impl Upper {
    #[cold]
    fn of(n: u64) -> Self {
        let mut digits = [0; 16];
        let len = put_any(&mut digits, (n / 10_000).into());
        let base = n - n % 10_000;
        Self { base, digits, len }
    }
}

#[cfg(test)]
mod tests {
    use super::super::forms::{json_line, most_bytes};
    use super::*;

    #[test]
    fn numbers_of_every_length_agree_with_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        let edges = (0..39).flat_map(|k| [10u128.pow(k) - 1, 10u128.pow(k), 10u128.pow(k) + 1]);
        let random = (0..5000).map(|i| rng.u128(..) >> (i % 128));
        let words = (0..128).flat_map(|k| [1 << k, u128::MAX >> k]);
        let numbers: Vec<u128> = edges
            .chain(words)
            .chain(random)
            .filter(|&n| n > 0)
            .collect();
        let narrow = |number: u128| (number as u64).max(1);
        let pages = Pages::default();
        for numbers in [&numbers[..], &numbers[..200]] {
            let page = pages.fill(numbers.iter(), 82 * numbers.len(), |pen, &number| {
                pen.text(b"\n");
                pen.nearby(narrow(number));
                pen.text(b" ");
                pen.number(narrow(number));
                pen.text(b" ");
                pen.long_number(number);
            });
            let lines = numbers.iter().map(|&n| format!("{n} {0} {0}\n", narrow(n)));
            let mut text = Vec::new();
            pages.write(page, &mut text).unwrap();
            assert!(text == lines.collect::<String>().as_bytes());
        }
    }

    #[test]
    fn the_longest_line_fits() {
        let (mixed, poly) = (
            [[13; 15].as_slice(), &[u64::MAX.into()]].concat(),
            crate::Quadratic::STORMER,
        );
        for primes in [&mixed[..], &[2; 119], &[(1 << 60) - 93; 2], &[]] {
            let (line, most) = (
                [(u64::MAX, primes)].into_iter(),
                most_bytes(1, primes.len()),
            );
            let page = Pages::default().fill(line, most, |pen, line| json_line(pen, poly, line));
            assert!(
                page.text()
                    .starts_with(br#"{"n":"18446744073709551615","factors":["#)
            );
            assert!(page.text().len() <= most);
            if primes == [2; 119] {
                assert!(page.text().ends_with(b",2,2],\"stormer\":false}\n"));
            }
        }
    }
}
