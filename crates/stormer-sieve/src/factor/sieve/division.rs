//! Dividing the values of a chunk by their primes.
//!
//! Each n has a [`Row`], with its cofactor and its first few primes, in order. Any
//! other prime is noted in a list, and sorted in at the end. A prime is kept only after it has
//! divided exactly, so the primes of each n multiply to |f(n)| whatever the sieve says.

use std::ops::{Range, RangeInclusive};

use stormer_integer::{Progress, Quadratic, Splitter, is_new, magnitudes};

use super::cofactors::{self, least_composite};
use super::lists::HitLists;
use super::row::Row;
use super::small::SmallPrime;
use crate::factor::SMALL_BOUND;
use crate::factor::chunk::Chunk;
use crate::factor::verdicts::Verdicts;
use crate::kernel::prefetch;
use crate::{Error, fault};

/// The rows of a strip stay in the level 1 cache, while the primes below this bound divide them.
const STRIP: usize = 512;
const STRIP_BOUND: u64 = 64;

/// A prime below 2^48, and the offset in its chunk of an n whose value it divides.
#[derive(Clone, Copy)]
struct Hit(u64);

impl Hit {
    #[inline]
    fn new(prime: u64, offset: usize) -> Self {
        debug_assert!(prime < 1 << 48 && offset < 1 << 16);
        Self(prime << 16 | offset as u64)
    }

    #[inline]
    fn prime(self) -> u64 {
        self.0 >> 16
    }

    #[inline]
    fn offset(self) -> usize {
        usize::from(self.0 as u16)
    }
}

/// One thread's buffers, kept from chunk to chunk because fresh pages cost as much as sieving.
#[derive(Default)]
pub(crate) struct Divider {
    poly: Quadratic,
    first: u64,
    bound: u64,
    /// Whether the rows are narrow.
    is_narrow: bool,
    rows: Vec<Row>,
    notes: Vec<Hit>,
    chunk: Option<Chunk>,
}

impl Divider {
    /// Divides the chunk `index` of a stretch, whose n are `range`, by the primes up to its bound.
    pub(crate) fn divide_out(
        &mut self,
        small: &[SmallPrime],
        lists: &HitLists,
        index: usize,
        range: RangeInclusive<u64>,
    ) -> Result<&mut Self, Error> {
        (self.poly, self.bound) = (lists.stretch.poly, lists.stretch.bound);
        self.is_narrow =
            *magnitudes(self.poly, &range).end() >> 64 == 0 && self.bound < u32::MAX.into();
        let shift = lists.stretch.chunk_length.ilog2();
        if self.is_narrow {
            self.start::<true>(range, small)?;
            if fault::injected("hit") {
                self.divide_large::<true>(&[20_011 << shift], shift)?;
            }
            lists.read(index, |hits| self.divide_large::<true>(hits, shift))?;
        } else {
            self.start::<false>(range, small)?;
            lists.read(index, |hits| self.divide_large::<false>(hits, shift))?;
        }
        Ok(self)
    }

    /// Which n are primitive, and which have a prime value. Only primes that can be new, or be a
    /// whole value, are looked for.
    pub(crate) fn judge(
        &self,
        splitter: Splitter,
        progress: Progress,
    ) -> Result<[Verdicts; 2], Error> {
        let (poly, first) = (self.poly, self.first);
        let range = first..=first + (self.rows.len() as u64 - 1);
        // A new prime is at least n, and for n²+1 at least 2n.
        let least_new = first << u32::from(poly == Quadratic::STORMER);
        let least = u128::min(least_new.into(), *magnitudes(poly, &range).start()).max(2);
        let [mut primitive, mut prime_value] = [(); 2].map(|()| Verdicts::none(range.clone()));
        let mut found = |offset: usize, prime: u128| {
            let n = first + offset as u64;
            primitive.or(offset, is_new(poly, n, prime));
            prime_value.or(offset, prime == poly.value(n).unsigned_abs());
        };
        if least <= SMALL_BOUND.into() {
            for (offset, row) in self.rows.iter().enumerate() {
                let small = &row.small[..row.filled.into()];
                small.iter().for_each(|&prime| found(offset, prime.into()));
            }
        }
        if least <= self.bound.into() {
            for (offset, row) in self.rows.iter().enumerate() {
                let (large, len) = row.large(self.is_narrow);
                large[..len]
                    .iter()
                    .for_each(|&prime| found(offset, prime.into()));
            }
        }
        for note in self
            .notes
            .iter()
            .filter(|note| least <= note.prime().into())
        {
            found(note.offset(), note.prime().into());
        }
        cofactors::split(
            self.cofactors(),
            self.bound,
            least,
            splitter,
            progress,
            found,
        )?;
        Ok([primitive, prime_value])
    }

    fn cofactors(&self) -> impl Iterator<Item = (usize, u128)> {
        let rows = self.rows.iter();
        rows.map(|row| row.cofactor(self.is_narrow)).enumerate()
    }

    /// Takes the values, and divides out their `small` primes.
    fn start<const NARROW: bool>(
        &mut self,
        range: RangeInclusive<u64>,
        small: &[SmallPrime],
    ) -> Result<(), Error> {
        let (first, len) = (*range.start(), range.size_hint().0);
        let below = |bound| small.partition_point(|s| s.prime.get() <= bound);
        let (tiny, others) =
            small[..below(self.bound)].split_at(below(STRIP_BOUND.min(self.bound)));
        self.first = first;
        self.rows.resize(len, Row::default());
        self.notes.clear();
        for start in (0..len).step_by(STRIP) {
            let strip = start..len.min(start + STRIP);
            self.take_values::<NARROW>(strip.clone());
            self.divide_small::<NARROW>(tiny, strip)?;
        }
        self.divide_small::<NARROW>(others, 0..len)
    }

    /// Finds some values by their differences, and divides out their twos.
    #[inline(never)]
    fn take_values<const NARROW: bool>(&mut self, offsets: Range<usize>) {
        let first = self.first + offsets.start as u64;
        let (mut value, twice_a) = (
            self.poly.value(first),
            2 * i128::from(self.poly.coefficients().0),
        );
        let mut rise = self.poly.value(first + 1) - value;
        for (row, offset) in self.rows[offsets.clone()].iter_mut().zip(offsets) {
            *row = Row::new::<NARROW>(value.unsigned_abs());
            (value, rise) = (value + rise, rise + twice_a);
            if row.noted > 0 {
                self.notes.resize(
                    self.notes.len() + usize::from(row.noted),
                    Hit::new(2, offset),
                );
            }
        }
    }

    #[inline(never)]
    fn divide_small<const NARROW: bool>(
        &mut self,
        primes: &[SmallPrime],
        offsets: Range<usize>,
    ) -> Result<(), Error> {
        let (rows, notes) = (&mut self.rows[..offsets.end], &mut self.notes);
        for small in primes {
            let (divisor, prime) = (small.prime, small.prime.get());
            for start in small.first_steps(self.first + offsets.start as u64, 1) {
                let mut offset = offsets.start + start as usize;
                while let Some(row) = rows.get_mut(offset) {
                    if !row.divide_small::<NARROW>(&divisor, || note(notes, prime, offset)) {
                        return Err(self.false_hit(Hit::new(prime, offset)));
                    }
                    offset += prime as usize;
                }
            }
        }
        Ok(())
    }

    /// Each of the `hits` is `prime << shift | offset`.
    #[inline(never)]
    fn divide_large<const NARROW: bool>(&mut self, hits: &[u64], shift: u32) -> Result<(), Error> {
        let (rows, notes) = (&mut self.rows[..], &mut self.notes);
        let parts = |hit: &u64| (hit >> shift, (hit % (1 << shift)) as usize);
        for (_, offset) in hits.iter().map(parts) {
            prefetch(rows.as_ptr().wrapping_add(offset));
        }
        for (prime, offset) in hits.iter().map(parts) {
            if !rows[offset].divide_large::<NARROW>(prime, |prime| note(notes, prime, offset)) {
                return Err(self.false_hit(Hit::new(prime, offset)));
            }
        }
        Ok(())
    }

    #[cold]
    fn false_hit(&self, hit: Hit) -> Error {
        let (prime, poly, n) = (hit.prime(), self.poly, self.first + hit.offset() as u64);
        Error::Check(format!("{prime} does not divide {poly} at n = {n}"))
    }

    /// Lays out the primes of each n: those of its row, its notes, and those of its cofactor.
    pub(crate) fn factor(
        &mut self,
        splitter: Splitter,
        progress: Progress,
    ) -> Result<&Chunk, Error> {
        let (least_composite, mut parts) = (least_composite(self.bound), Vec::new());
        let range = self.first..=self.first + (self.rows.len() as u64 - 1);
        if *magnitudes(self.poly, &range).end() >= least_composite {
            let open = self.cofactors().filter(|open| open.1 >= least_composite);
            cofactors::split(open, self.bound, 2, splitter, progress, |offset, prime| {
                parts.push((offset, prime))
            })?;
        }
        parts.sort_unstable();

        let old = self.chunk.take().map(|old| (old.edges, old.primes));
        let (mut edges, mut primes) = old.unwrap_or_default();
        edges.resize(self.rows.len() + 1, 0);
        match self.is_narrow {
            true => self.lay_out::<true>(&parts, &mut edges[1..], &mut primes),
            false => self.lay_out::<false>(&parts, &mut edges[1..], &mut primes),
        }

        // The notes of each n fill its gap from the top down, by insertion.
        for note in self.notes.iter().rev() {
            let (offset, prime) = (note.offset(), u128::from(note.prime()));
            let row = &mut self.rows[offset];
            row.noted -= 1;
            let mut place = edges[offset] as usize + usize::from(row.filled + row.noted);
            while place + 1 < edges[offset + 1] as usize && primes[place + 1] < prime {
                primes[place] = primes[place + 1];
                place += 1;
            }
            primes[place] = prime;
        }
        Ok(self.chunk.insert(Chunk {
            poly: self.poly,
            first: self.first,
            edges,
            primes,
            is_proven: splitter.prove,
        }))
    }

    /// Writes the primes of each row, with a gap for its notes, and where they end. The `parts` are
    /// the primes of the cofactors that had to be split.
    #[inline(never)]
    fn lay_out<const NARROW: bool>(
        &self,
        parts: &[(usize, u128)],
        ends: &mut [u32],
        primes: &mut Vec<u128>,
    ) {
        /// One value of n² + 1 in twenty has more small primes.
        const USUAL: usize = 4;
        /// No row writes further from its start.
        const ROOM: usize = 2 * 256;
        let (least_composite, mut end) = (least_composite(self.bound), 0);
        let mut split = parts.chunk_by(|a, b| a.0 == b.0);
        for (row, edge) in self.rows.iter().zip(ends) {
            if primes.len() < end + ROOM {
                primes.resize(end + 2 * ROOM, 0);
            }
            // Empty slots and a cofactor of 1 are written over later, which is cheaper than a branch.
            let room = &mut primes[end..][..ROOM];
            prefetch(&raw const room[64]);
            prefetch(&raw const room[68]);
            let (usual, others) = row.small.split_at(USUAL);
            room.iter_mut()
                .zip(usual)
                .for_each(|(place, &prime)| *place = prime.into());
            if usize::from(row.filled) > USUAL {
                room[USUAL..]
                    .iter_mut()
                    .zip(others)
                    .for_each(|(place, &prime)| *place = prime.into());
            }
            let mut len = usize::from(row.filled + row.noted);
            if NARROW {
                let (large, filled) = row.large(NARROW);
                room[len..][..2].copy_from_slice(&large.map(u128::from));
                len += filled;
            }
            let cofactor = row.cofactor(NARROW);
            if cofactor < least_composite {
                room[len] = cofactor;
                len += usize::from(cofactor > 1);
            } else {
                for &(_, prime) in split.next().expect("each open cofactor has primes") {
                    room[len] = prime;
                    len += 1;
                }
            }
            end += len;
            *edge = end as u32;
        }
        primes.truncate(end);
    }
}

#[inline(always)]
fn note(notes: &mut Vec<Hit>, prime: u64, offset: usize) {
    notes.push(Hit::new(prime, offset));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hit_that_does_not_divide_is_reported() {
        let chunk = |offset: u64, is_narrow| {
            let (mut divider, hits) = (Divider::default(), [33_461 << 2 | offset]);
            if is_narrow {
                divider.start::<true>(47_320..=47_322, &[])?;
                divider.divide_large::<true>(&hits, 2)?;
            } else {
                divider.start::<false>(47_320..=47_322, &[])?;
                divider.divide_large::<false>(&hits, 2)?;
            }
            let (kernel, prove) = (crate::kernel::CheckedKernel::Scalar, false);
            (divider.is_narrow, divider.bound) = (is_narrow, 47_322);
            divider
                .factor(Splitter { kernel, prove }, Progress::UNWATCHED)
                .cloned()
        };
        for is_narrow in [false, true] {
            assert_eq!(
                chunk(1, is_narrow).unwrap().iter().nth(1),
                Some((47_321, &[2, 33_461, 33_461][..]))
            );
            assert!(
                matches!(chunk(2, is_narrow), Err(Error::Check(why)) if why == "33461 does not divide n^2+1 at n = 47322")
            );
        }
    }
}
