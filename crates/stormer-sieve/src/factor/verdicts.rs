//! Which n of a range are of one kind, as bits.

use std::iter::successors;
use std::ops::RangeInclusive;

/// A kind of n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The Størmer numbers, or for another polynomial the primitive n.
    Stormer,
    /// All the others.
    Reducible,
    /// Those for which n²+1, or |f(n)|, is prime.
    Prime,
}

/// For each of some consecutive n, whether it is of one [`Kind`]. It is never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdicts {
    first: u64,
    last: u64,
    words: Vec<u64>,
}

impl Verdicts {
    /// Takes as many of the `words` as the range needs.
    pub(super) fn new(range: RangeInclusive<u64>, words: impl Iterator<Item = u64>) -> Self {
        let (first, last) = range.into_inner();
        let top = ((last - first) / 64) as usize;
        let mut words: Vec<u64> = words.take(top + 1).collect();
        words[top] &= u64::MAX >> (63 - (last - first) % 64);
        Self { first, last, words }
    }

    /// The verdicts that are all false.
    pub(super) fn none(range: RangeInclusive<u64>) -> Self {
        Self::new(range, std::iter::repeat(0))
    }

    /// Makes a verdict true if `verdict` is.
    #[inline]
    pub(super) fn or(&mut self, offset: usize, verdict: bool) {
        self.words[offset / 64] |= u64::from(verdict) << (offset % 64);
    }

    /// The opposite verdicts.
    pub(super) fn not(&self) -> Self {
        Self::new(self.range(), self.words.iter().map(|word| !word))
    }

    /// The n that it judges.
    pub fn range(&self) -> RangeInclusive<u64> {
        self.first..=self.last
    }

    /// The verdict on the first n plus i is bit i mod 64 of word ⌊i/64⌋. Spare bits are clear.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The verdict on each n, in order.
    pub fn bools(&self) -> impl ExactSizeIterator<Item = bool> {
        let offsets = 0..(self.last - self.first) as usize + 1;
        offsets.map(|offset| self.words[offset / 64] >> (offset % 64) & 1 == 1)
    }

    /// How many n of a `part` of its range are of the kind.
    ///
    /// # Panics
    /// If the part is empty, or has other n.
    pub fn count(&self, part: RangeInclusive<u64>) -> u64 {
        assert!(self.first <= *part.start() && !part.is_empty() && *part.end() <= self.last);
        let [low, high] = [part.start(), part.end()].map(|n| (n - self.first) as usize);
        let words = &self.words[low / 64..=high / 64];
        let outside = [
            words[0] & !(u64::MAX << (low % 64)),
            words[words.len() - 1] >> (high % 64) >> 1,
        ];
        let ones = |words: &[u64]| {
            words
                .iter()
                .map(|word| u64::from(word.count_ones()))
                .sum::<u64>()
        };
        ones(words) - ones(&outside)
    }

    /// The n that are of the kind, ascending.
    #[inline]
    pub fn members(&self) -> impl Iterator<Item = u64> {
        listed::<4>(self.words.iter().copied(), self.first, 1).into_iter()
    }
}

/// The n = `first` + `step`·i for which bit i of the `words` is set. They are taken `RUN` at a
/// time, as the end of a word's loop is hard to guess.
#[inline(always)]
pub(super) fn listed<const RUN: usize>(
    words: impl Iterator<Item = u64> + Clone,
    first: u64,
    step: u64,
) -> Vec<u64> {
    let count: usize = words.clone().map(|word| word.count_ones() as usize).sum();
    let (mut all, mut len) = (vec![0; count + RUN], 0);
    for (index, mut word) in words.enumerate() {
        let (start, mut at) = (first + step * 64 * index as u64, len);
        len += word.count_ones() as usize;
        while word != 0 {
            for n in &mut all[at..at + RUN] {
                *n = start + step * u64::from(word.trailing_zeros());
                word &= word.wrapping_sub(1);
            }
            at += RUN;
        }
    }
    all.truncate(count);
    all
}

/// The positions of the bits that are set.
#[inline]
pub(super) fn ones(word: u64) -> impl Iterator<Item = u64> {
    let rests = successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
    let rests = rests.take_while(|&rest| rest != 0);
    rests.map(|rest| rest.trailing_zeros().into())
}
