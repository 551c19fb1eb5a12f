//! A window's second pass: the weights of the small primes are summed in a byte for each n, which is
//! then judged beside its bit.
//!
//! It takes a part of the window at a time, whose bytes fit the level-2 cache. [`Medium`] adds the long
//! strides there. Each block of [`Judge`] then takes some of the bytes into shared memory, and adds the
//! short ones.

use crate::large::Window;
use crate::rows::{Cell, Counter, Rows};
use crate::strides::{Divisor, Strides, first_hits};
use crate::thread::{Buffer, Kernel, Thread, every};

/// Strides, and what each adds at a hit.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Weighted {
    /// The strides.
    pub strides: Strides,
    /// The weight of each.
    pub weights: Buffer<u8>,
}

/// Adds the hits of long strides to the bytes of a part.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Medium {
    /// Powers of primes, each with its t. No threads share one.
    pub powers: Weighted,
    /// The hits in this part that the host has listed, as 256·offset + weight.
    pub listed: Buffer<u64>,
    /// The part's bytes.
    pub sums: Buffer<u32>,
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
        let all = self.powers.strides.all;
        every(me, all.len() as u32, threads, |i| {
            let stride = all.get(i);
            let [a, b] = first_hits(stride.remainder(m), stride.x, stride.m);
            if a.min(b) < self.len {
                let weight = self.powers.weights.get(i);
                every(a, self.len, stride.m, |j| self.sums.add_to_byte(j, weight));
                every(b, self.len, stride.m, |j| self.sums.add_to_byte(j, weight));
            }
        });
        every(me, self.listed.len() as u32, threads, |i| {
            let hit = self.listed.get(i);
            let offset = (hit >> 8) - self.start;
            self.sums.add_to_byte(offset as u32, hit as u8);
        });
    }
}

/// Finishes the sums of a part, and judges them. It adds two halves for each n that its sum counts, takes
/// one away for each set bit, and adds a prime for each n with no hit. It leaves the part's bytes at 0.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Judge {
    /// The window.
    pub window: Window,
    /// Its tallies.
    pub rows: Rows,
    /// The sums of the shortest strides, from offset 0 on: a period, and a block's length more.
    pub pattern: Buffer<u32>,
    /// That period, in words.
    pub period: Divisor,
    /// Powers of primes, each with its t.
    pub powers: Weighted,
    /// The classes of the primes of 2·a·discriminant, each with the offset of its first hit.
    pub classes: Weighted,
    /// The part's bytes.
    pub sums: Buffer<u32>,
    /// The part's first offset, a multiple of 4.
    pub start: u64,
    /// Its length.
    pub len: u32,
    /// The length that a block takes, a multiple of 4. Its bytes follow the [`Rows::SHARED_WORDS`].
    pub block_len: u32,
    /// Under a clear bit and a set one: the least sum that cannot occur, and the least that counts.
    pub gaps: [[u32; 2]; 2],
}

impl Kernel for Judge {
    const NAME: &str = "judge";

    fn run(self, t: impl Thread) {
        const SUMS: u32 = Rows::SHARED_WORDS;
        let ((me, threads), before) = (t.in_block(), t.in_grid().0 * self.block_len);
        let (start, len) = (
            self.start + u64::from(before),
            self.block_len.min(self.len - before),
        );
        let mut counter = Counter::new(t, self.rows, start);
        let phase = self.period.remainder(start / 4) as u32;
        every(me, len.div_ceil(4), threads, |i| {
            let sums = self.sums.get(before / 4 + i);
            t.shared_store(SUMS + i, sums.wrapping_add(self.pattern.get(phase + i)));
            self.sums.set(before / 4 + i, 0);
        });
        t.sync_block();

        let walk = |first: u32, step: u32, weights: Buffer<u8>, i: u32| {
            if first < len {
                let weight = u32::from(weights.get(i));
                every(first, len, step, |j| {
                    t.shared_add(SUMS + j / 4, weight << (j % 4 * 8));
                });
            }
        };
        let (m, powers, classes) = (self.window.first_m + 2 * start, self.powers, self.classes);
        powers.strides.each(t, |i, stride, rank, ranks| {
            let [a, b] = first_hits(stride.remainder(m), stride.x, stride.m);
            walk(a + rank * stride.m, ranks * stride.m, powers.weights, i);
            walk(b + rank * stride.m, ranks * stride.m, powers.weights, i);
        });
        classes.strides.each(t, |i, class, rank, ranks| {
            let behind = class.remainder(start);
            let first = class.x + if class.x < behind { class.m } else { 0 } - behind;
            walk(first + rank * class.m, ranks * class.m, classes.weights, i);
        });
        t.sync_block();

        let ([clear, set], mut is_faulty) = (self.gaps, false);
        every(me, len.div_ceil(4), threads, |i| {
            let offset = start + u64::from(4 * i);
            let bits = self.window.bits.get(offset / 32) >> (offset % 32);
            let sums = t.shared_load(SUMS + i);
            for byte in (0..4).filter(|byte| 4 * i + byte < len) {
                let (sum, bit) = (sums >> (8 * byte) & 255, bits >> byte & 1);
                let [gap, counted] = if bit == 0 { clear } else { set };
                is_faulty |= gap <= sum && sum < counted;
                let halves = 2 * i32::from(sum >= counted) - bit as i32;
                let counts = [halves, (sum | bit == 0).into()];
                counter.add(t, offset + u64::from(byte), counts);
            }
        });
        if is_faulty {
            self.rows.note(Cell::BadSums);
        }
        counter.finish(t);
    }
}
