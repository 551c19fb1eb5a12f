//! A window's second pass: the weights of the small primes are summed in a byte for each n, which is
//! then judged beside its bit.
//!
//! It takes a part of the window at a time. [`Medium`] sorts the hits of the long strides there. Each block of
//! [`Judge`] then has some of the bytes in shared memory, and adds its list of those hits, and the short strides.
//! A hit is the low word of 256·offset + weight.

use crate::large::Window;
use crate::rows::{Cell, Counter, Rows};
use crate::sort::{Lists, Sort};
use crate::strides::{Divisor, Stride, Strides, first_hits};
use crate::thread::{Buffer, Kernel, Thread, every};

/// A 1 in each byte, and the top bit of each.
const ONES: u32 = 0x0101_0101;
const TOPS: u32 = ONES << 7;

/// Strides, and what each adds at a hit.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Weighted {
    /// The strides.
    pub strides: Strides,
    /// The weight of each.
    pub weights: Buffer<u8>,
}

/// Sorts the hits of long strides in a part.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Medium {
    /// Powers of primes, each with its t.
    pub powers: Weighted,
    /// The hits in this part that the host has listed, as 256·offset + weight.
    pub listed: Buffer<u64>,
    /// A list for each block of [`Judge`].
    pub sort: Sort,
    /// The part's bytes, for the hits that are spilt.
    pub spilt: Buffer<u32>,
    /// The m of the window's first n.
    pub first_m: u64,
    /// The part's first offset.
    pub start: u64,
    /// Its length, at most 2²⁹.
    pub len: u32,
}

impl Kernel for Medium {
    const NAME: &str = "medium";

    fn run(self, t: impl Thread) {
        let ((me, threads), m) = (t.in_launch(), self.first_m + 2 * self.start);
        let (lists, len) = (self.sort.lists, self.len);
        let sorter = self.sort.begin(t, |list, hit| {
            let j = lists.offset(list, hit >> 8) as u32;
            self.spilt.fetch_add(j / 4, in_word(j, hit & 255));
        });
        let visit = |i, stride: Stride, rank, ranks| {
            let [a, b] = first_hits(stride.remainder(m), stride.x, stride.m);
            // Past the end, any distance will do. So nothing wraps.
            let times = |k: u32| (u64::from(k) * u64::from(stride.m)).min(len.into()) as u32;
            let (mut next, mut later) = (a.min(b) + times(rank), a.max(b) + times(rank));
            let (weight, step) = (u32::from(self.powers.weights.get(i)), times(ranks));
            while next < len {
                sorter.push(next >> lists.shift, next << 8 | weight);
                (next, later) = (later, next + step);
            }
        };
        let all = self.powers.strides.all;
        sorter.walk(all, len.into(), |stride| stride.m as f32, visit);
        every(me, self.listed.len() as u32, threads, |i| {
            let hit = self.listed.get(i) - (self.start << 8);
            sorter.append((hit >> 8 >> lists.shift) as u32, hit as u32);
        });
    }
}

/// A weight in the place that byte j has in its word. No sum of a byte passes 255.
fn in_word(j: u32, weight: u32) -> u32 {
    weight << (j % 4 * 8)
}

/// The top bit of each byte in which x is at least y.
fn at_least(x: u32, y: u32) -> u32 {
    let by_low_bits = (x | TOPS) - (y & !TOPS);
    (x & !y | !(x ^ y) & by_low_bits) & TOPS
}

/// Finishes the sums of a part, and judges them. It adds two halves for each n that its sum counts, takes
/// one away for each set bit, and adds a prime for each n with no hit. It empties the lists and the spilt bytes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Judge {
    /// The window.
    pub window: Window,
    /// The sums of the shortest strides, from offset 0 on: a period, and a block's length more.
    pub pattern: Buffer<u32>,
    /// That period, in words.
    pub period: Divisor,
    /// Powers of primes, each with its t.
    pub powers: Weighted,
    /// The classes of the primes of 2·a·discriminant, each with the offset of its first hit.
    pub classes: Weighted,
    /// As [`Medium`] has filled them. Each is for a multiple of 4 n, at most 2²⁴.
    pub lists: Lists,
    /// Likewise.
    pub spilt: Buffer<u32>,
    /// The part's first offset, a multiple of 4.
    pub start: u64,
    /// Its length.
    pub len: u32,
    /// Under a clear bit and a set one: the least sum that cannot occur, and the least that counts.
    pub gaps: [[u8; 2]; 2],
}

impl Judge {
    /// The shared words for a block of so many n: the near rows, the bytes, and the bits.
    pub const fn shared_words(len: u32) -> u32 {
        Rows::SHARED_WORDS + len / 4 + len / 32 + 2
    }
}

impl Kernel for Judge {
    const NAME: &str = "judge";

    fn run(self, t: impl Thread) {
        const SUMS: u32 = Rows::SHARED_WORDS;
        let ((me, threads), (list, _), lists) = (t.in_block(), t.in_grid(), self.lists);
        let (before, most) = (list << lists.shift, 1u32 << lists.shift);
        let (start, len) = (self.start + u64::from(before), most.min(self.len - before));
        let (words, lead, bits) = (len.div_ceil(4), start as u32 % 32, SUMS + most / 4);
        let (hits, has_spilt) = (lists.get(list), lists.lens.get(list) > lists.capacity);
        let mut counter = Counter::new(t, self.window.rows, start);
        let pattern = (self.pattern).slice(self.period.remainder(start / 4), words.into());
        pattern.each(t, |i, sums| t.shared_store(SUMS + i, sums));
        let own_bits = (self.window.bits).slice(start / 32, (lead + len).div_ceil(32).into());
        own_bits.each(t, |i, word| t.shared_store(bits + i, word));
        t.sync_block();

        let add = |j: u32, weight: u32| t.shared_add(SUMS + j / 4, in_word(j, weight));
        hits.each(t, |_, hit| add(hit >> 8 & (most - 1), hit & 255));
        every(me, if has_spilt { words } else { 0 }, threads, |i| {
            t.shared_add(SUMS + i, self.spilt.get(before / 4 + i));
            self.spilt.set(before / 4 + i, 0);
        });
        let (m, powers, classes) = (self.window.first_m + 2 * start, self.powers, self.classes);
        powers.strides.each(t, |i, stride, rank, ranks| {
            let weight = powers.weights.get(i).into();
            for first in first_hits(stride.remainder(m), stride.x, stride.m) {
                let first = first + rank * stride.m;
                every(first, len, ranks * stride.m, |j| add(j, weight));
            }
        });
        classes.strides.each(t, |i, class, rank, ranks| {
            let (behind, weight) = (class.remainder(start), classes.weights.get(i).into());
            let first = class.x + if class.x < behind { class.m } else { 0 } - behind;
            let first = first + rank * class.m;
            every(first, len, ranks * class.m, |j| add(j, weight));
        });
        t.sync_block();

        let ([clear, set], mut faults) = (self.gaps.map(|gap| gap.map(u32::from)), 0);
        every(me, words, threads, |i| {
            let (at, sums) = (lead + 4 * i, t.shared_load(SUMS + i));
            // Each of the four bits goes to the bottom of its byte.
            let flags = ((t.shared_load(bits + at / 32) >> (at % 32) & 15) * 0x0020_4081) & ONES;
            let bound = |k: usize| (ONES - flags) * clear[k] + flags * set[k];
            let counted = at_least(sums, bound(1));
            let in_gap = at_least(sums, bound(0)) & !counted;
            let unhit = !at_least(sums | flags, ONES) & TOPS;
            let (offset, is_whole) = (start + u64::from(4 * i), 4 * i + 3 < len);
            let is_one_row = is_whole && counter.is_own(offset + 3);
            let mut judge = |offset, bytes: u32| {
                let count = |word: u32| (word & bytes).count_ones() as i32;
                faults |= in_gap & bytes;
                counter.add(t, offset, [2 * count(counted) - count(flags), count(unhit)]);
            };
            match is_one_row {
                true => judge(offset, !0),
                false => every(0, 4.min(len - 4 * i), 1, |byte| {
                    judge(offset + u64::from(byte), in_word(byte, 255));
                }),
            }
        });
        if faults != 0 {
            self.window.rows.note(Cell::BadSums);
        }
        if me == 0 {
            lists.lens.set(list, 0);
        }
        counter.finish(t);
    }
}
