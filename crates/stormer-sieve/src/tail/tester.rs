//! Which of the tail's candidates are prime.
//!
//! Each goes to the cheapest arithmetic that is exact for its size, gets the strong test there, and
//! if it passes, the Lucas test.

use super::primality::{NARROW_LIMIT, WIDE_LIMIT, lucas_parameter, lucas_test, strong_test};
use super::queue::{PADDING, Queue};
use crate::kernel::{CheckedKernel, dispatch};
use crate::lanes::{GROUP, PACK, each, load};
use fearless_simd::prelude::*;
use stormer_integer::{Narrow, Rings};

/// Numbers that are too large for floats are tested so many at once.
const ABREAST: usize = 4;

#[inline(always)]
fn abreast(numbers: &[i64]) -> Rings<Narrow, ABREAST> {
    Rings(each!(i => Narrow::new(numbers[i] as u64); 0 1 2 3))
}

/// Candidates of one size, before the strong test and after it.
struct Line {
    candidates: Queue,
    probable: Queue,
}

/// Takes 1 from the count of a slot for each of its candidates that is prime.
pub(super) struct Tester {
    kernel: CheckedKernel,
    /// Up to [`NARROW_LIMIT`], up to [`WIDE_LIMIT`], and above.
    lines: Box<[Line; 3]>,
}

impl Tester {
    /// Without lanes it does nothing, since nothing is queued.
    pub(super) fn new(kernel: CheckedKernel) -> Self {
        let line = |_| Line {
            candidates: Queue::new(),
            probable: Queue::new(),
        };
        let lines = Box::new(std::array::from_fn(line));
        Self { kernel, lines }
    }

    /// Takes a row's candidates at most, between two calls of [`test`](Self::test).
    pub(super) fn candidates(&mut self) -> &mut Queue {
        &mut self.lines[0].candidates
    }

    /// Tests the whole groups. No new candidate is above `largest`.
    pub(super) fn test(&mut self, largest: u64, counts: &mut [i64]) {
        let [narrow, wide, huge] = &mut *self.lines;
        if largest > NARROW_LIMIT {
            dispatch!(self.kernel, simd => {
                narrow.candidates.move_above(simd, NARROW_LIMIT, &mut wide.candidates);
                wide.candidates.move_above(simd, WIDE_LIMIT, &mut huge.candidates);
            }, ());
        }
        self.screen();
        self.confirm(counts);
    }

    /// Tests all that is still queued.
    pub(super) fn finish(&mut self, counts: &mut [i64]) {
        self.lines.iter_mut().for_each(|line| line.candidates.pad());
        self.screen();
        self.lines.iter_mut().for_each(|line| line.probable.pad());
        self.confirm(counts);
    }

    /// The strong test.
    fn screen(&mut self) {
        let [narrow, wide, huge] = &mut *self.lines;
        dispatch!(self.kernel, simd => narrow.screen::<_, false>(simd), ());
        if wide.candidates.len + huge.candidates.len >= GROUP {
            dispatch!(self.kernel, simd => wide.screen::<_, true>(simd), ());
            dispatch!(self.kernel, huge.screen_words());
        }
    }

    /// The Lucas test.
    fn confirm(&mut self, counts: &mut [i64]) {
        let [narrow, wide, huge] = &mut *self.lines;
        dispatch!(self.kernel, simd => narrow.confirm::<_, false>(simd, counts), ());
        if wide.probable.len + huge.probable.len >= GROUP {
            dispatch!(self.kernel, simd => wide.confirm::<_, true>(simd, counts), ());
            dispatch!(self.kernel, huge.confirm_words(counts));
        }
    }
}

impl Line {
    #[inline(always)]
    fn screen<S: Simd, const WIDE: bool>(&mut self, simd: S) {
        let (queue, width) = (&mut self.candidates, S::i64s::LEN);
        for at in (0..queue.whole()).step_by(PACK * width) {
            let numbers: [S::i64s; PACK] = each!(i => load(simd, &queue.numbers, at + i * width));
            let passed = strong_test::<S, WIDE>(simd, &each!(i => numbers[i].bitcast()));
            for i in 0..PACK {
                let slots = load(simd, &queue.slots, at + i * width);
                self.probable.push::<S>(numbers[i], slots, passed[i]);
            }
        }
        queue.drop_whole();
    }

    #[inline(always)]
    fn confirm<S: Simd, const WIDE: bool>(&mut self, simd: S, counts: &mut [i64]) {
        let width = S::i64s::LEN;
        for group in (0..self.probable.whole()).step_by(GROUP) {
            let parameters = self.parameters(group, counts);
            let queue = &self.probable;
            for at in (group..group + GROUP).step_by(PACK * width) {
                let m =
                    each!(i => load::<S, S::i64s>(simd, &queue.numbers, at + i * width).bitcast());
                let p = each!(i => load(simd, &parameters, at - group + i * width));
                for (i, passed) in lucas_test::<S, WIDE>(simd, &m, &p).into_iter().enumerate() {
                    let passed = passed.to_bitmask();
                    for (lane, &slot) in queue.slots[at + i * width..][..width].iter().enumerate() {
                        counts[slot as usize] -= (passed >> lane & 1) as i64;
                    }
                }
            }
        }
        self.probable.drop_whole();
    }

    #[inline(always)]
    fn screen_words(&mut self) {
        let (queue, probable) = (&mut self.candidates, &mut self.probable);
        for at in (0..queue.whole()).step_by(ABREAST) {
            let passed = stormer_integer::strong_test(&abreast(&queue.numbers[at..]));
            for i in 0..ABREAST {
                probable.numbers[probable.len] = queue.numbers[at + i];
                probable.slots[probable.len] = queue.slots[at + i];
                probable.len += (passed >> i & 1) as usize;
            }
        }
        queue.drop_whole();
    }

    #[inline(always)]
    fn confirm_words(&mut self, counts: &mut [i64]) {
        let queue = &self.probable;
        for at in (0..queue.whole()).step_by(ABREAST) {
            let passed = stormer_integer::lucas_test(&abreast(&queue.numbers[at..]));
            for i in 0..ABREAST {
                counts[queue.slots[at + i] as usize] -= (passed >> i & 1) as i64;
            }
        }
        self.probable.drop_whole();
    }

    /// The Lucas parameters of a group of probable primes. The rare number that has none is tested
    /// on its own, and padding takes its place.
    #[inline(always)]
    fn parameters(&mut self, group: usize, counts: &mut [i64]) -> [u64; GROUP] {
        let queue = &mut self.probable;
        let mut parameters = [3; GROUP];
        for (at, slot) in (group..).zip(&mut parameters) {
            if let Some(parameter) = lucas_parameter(queue.numbers[at] as u64) {
                *slot = parameter.into();
            } else {
                let number = std::mem::replace(&mut queue.numbers[at], PADDING);
                let is_prime = stormer_integer::is_prime(number as u128);
                counts[queue.slots[at] as usize] -= i64::from(is_prime);
            }
        }
        parameters
    }
}
