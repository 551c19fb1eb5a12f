//! A sieve of Eratosthenes for the primes that may have roots, one residue class mod 840 at a time.
//!
//! Bit i of a segment stands for `base + 840·i`, and is set when that is composite.
//! Within a class each sieving prime strikes a plain arithmetic progression, so there is no wheel
//! to turn. The least sieving primes come as patterns, the next stride through strips that fit
//! the level-1 cache, and the rest through the whole segment.

use super::batch::BATCH;
use super::character::{Character, MODULUS};
use crate::Error;
use crate::kernel::{CheckedKernel, dispatch};
use crate::lanes::{ROUNDER, integer, load, store};
use crate::patterns::{CHUNK, Patterns};
use fearless_simd::prelude::*;
use std::hint::select_unpredictable;
use std::ops::RangeInclusive;
use stormer_integer::Lazy;

/// The least segment: 256 KiB, which leaves most of the level-2 cache to the stream's consumer.
pub(super) const SEGMENT_BITS: usize = 1 << 21;

/// The bits of a segment for numbers up to `last`. Far out it grows, since each segment visits every
/// sieving prime.
pub(super) fn segment_bits(last: u64) -> usize {
    (2 * last.isqrt().next_power_of_two() as usize).clamp(SEGMENT_BITS, 8 * SEGMENT_BITS)
}

/// A strip: 32 KiB, the level-1 cache.
const STRIP_BITS: usize = 1 << 18;

/// Primes below this come as patterns.
pub(super) const PATTERN_LIMIT: u64 = 256;

/// Primes below this stride strip by strip.
const STRIP_LIMIT: u32 = 1 << 15;

/// Eight strikes on, a prime is at the same bit of a byte. From so many strikes it pays to use that.
const LEAST_EIGHTS: usize = 32;

/// A prime of so many times a segment's bits strikes it so seldom that a branch is the quickest way.
const SELDOM: u64 = 16;

/// Bit i is set when a prime from 11 to [`PATTERN_LIMIT`] divides i.
static PATTERNS: Lazy<Patterns> = Lazy::new(|| {
    let primes = (11..PATTERN_LIMIT as usize).filter(|&p| primal::is_prime(p as u64));
    let multiples = primes.map(|p| {
        let mut bytes = vec![0; p];
        (0..8).for_each(|k| bytes[k * p / 8] |= 1 << (k * p % 8));
        bytes
    });
    Patterns::new(multiples, |a, b| a | b)
});

/// For x coprime to 840, the k with k·x ≡ −1 (mod 840). Otherwise 0.
static NEGATED_INVERSES: Lazy<Vec<u64>> = Lazy::new(|| {
    let find = |x| (1..MODULUS).find(|k| (k * x + 1) % MODULUS == 0);
    (0..MODULUS).map(|x| find(x).unwrap_or(0)).collect()
});

/// 1/840 mod m.
fn inverse_of_modulus(m: u64) -> u64 {
    (NEGATED_INVERSES[(m % MODULUS) as usize] * m + 1) / MODULUS
}

/// Takes up to [`BATCH`] ascending primes, and their class mod 840 if they share one. Those
/// above [`PATTERN_LIMIT`] come apart from the others, and always share their class mod 8.
pub(super) type Sink<'a> = &'a mut dyn FnMut(Option<u64>, &[f64]) -> Result<(), Error>;

/// The sieving primes, which any number of threads can share.
pub(super) struct SievingPrimes {
    /// The primes up to `known_limit`. The sieve would strike these out.
    known: primal::Sieve,
    known_limit: u64,
    /// Those that stride.
    primes: Vec<u32>,
    /// For each, 1/840.
    inverses: Vec<u32>,
    pub(super) character: Character,
    /// The classes mod 8 that may hold a prime with roots.
    eighths: &'static [usize],
}

impl SievingPrimes {
    /// Enough for numbers up to `last`.
    pub(super) fn new(discriminant: i128, last: u64) -> Self {
        let known_limit = last.isqrt().max(PATTERN_LIMIT);
        let known = primal::Sieve::new(known_limit as usize);
        let striding = known.primes_from(PATTERN_LIMIT as usize);
        let striding = striding.take_while(|&p| p as u64 <= known_limit);
        let primes: Vec<u32> = striding.map(|p| p as u32).collect();
        let inverses = primes.iter().map(|&p| inverse_of_modulus(p.into()) as u32);
        Self {
            known,
            known_limit,
            inverses: inverses.collect(),
            character: Character::new(discriminant),
            eighths: if discriminant == -4 {
                &[1, 5]
            } else {
                &[1, 3, 5, 7]
            },
            primes,
        }
    }
}

/// One thread's sieve.
pub(super) struct ClassSieve<'a> {
    sieving: &'a SievingPrimes,
    kernel: CheckedKernel,
    segment_bits: usize,
    /// For each sieving prime in use, the first bit that it strikes.
    starts: Vec<u32>,
    /// The segment, in little-endian words.
    words: Vec<u32>,
}

impl<'a> ClassSieve<'a> {
    pub(super) fn new(
        sieving: &'a SievingPrimes,
        segment_bits: usize,
        kernel: CheckedKernel,
    ) -> Self {
        Self {
            sieving,
            kernel,
            segment_bits,
            starts: Vec::new(),
            words: Vec::new(),
        }
    }

    /// Passes `sink` the primes of `range` in the class with this index. The first class also gets
    /// all the primes that are small enough to sieve with.
    pub(super) fn run(
        &mut self,
        range: RangeInclusive<u64>,
        class: usize,
        sink: Sink,
    ) -> Result<(), Error> {
        let (first, last) = range.into_inner();
        let SievingPrimes {
            known, known_limit, ..
        } = self.sieving;
        if class == 0 && first <= *known_limit {
            let known = known.primes_from(first as usize);
            let known: Vec<usize> = known
                .take_while(|&p| p as u64 <= last.min(*known_limit))
                .collect();
            let (tiny, others) =
                known.split_at(known.partition_point(|&p| p < PATTERN_LIMIT as usize));
            let eighths = self.sieving.eighths;
            let others = eighths.chunks(1).map(|eighth| (others, eighth));
            for (some, eighths) in [(tiny, eighths)].into_iter().chain(others) {
                let some = some.iter().filter(|&p| eighths.contains(&(p % 8)));
                let some: Vec<f64> = some.map(|&p| p as f64).collect();
                some.chunks(BATCH).try_for_each(|some| sink(None, some))?;
            }
        }
        let (residue, pattern) = self.sieving.character.classes[class];
        let (first, pattern) = (
            first.max(known_limit + 1),
            &self.sieving.character.patterns[pattern],
        );
        let mut base = first.saturating_sub(residue).next_multiple_of(MODULUS) + residue;
        while base <= last {
            let left = (last - base) / MODULUS + 1;
            let bits = left.div_ceil(left.div_ceil(self.segment_bits as u64));
            self.strike_segment(base, bits as usize, pattern);
            self.collect_segment(base, bits as usize, sink)?;
            base += MODULUS * bits;
        }
        Ok(())
    }

    fn strike_segment(&mut self, base: u64, bits: usize, rootless: &Patterns) {
        dispatch!(self.kernel, self.strike_all(base, bits, rootless));
    }

    fn collect_segment(&self, base: u64, bits: usize, sink: Sink) -> Result<(), Error> {
        dispatch!(
            self.kernel,
            simd => self.collect(base, bits, sink, #[inline(always)] |clear, first, found| {
                list_in_lanes(simd, clear, first, found);
            }),
            self.collect(base, bits, sink, list_one_by_one)
        )
    }

    /// Finds −base/840 modulo each sieving prime up to `limit`.
    ///
    /// Both products are below 2⁵², so they are exact as floats, which the compiler takes in lanes.
    #[inline(always)]
    fn find_starts(&mut self, base: u64, limit: u64) {
        let SievingPrimes {
            primes, inverses, ..
        } = self.sieving;
        let used = primes.partition_point(|&p| u64::from(p) <= limit);
        self.starts.resize(used, 0);
        for ((start, &p), &inverse) in self.starts.iter_mut().zip(primes).zip(inverses) {
            let (p, inverse) = (f64::from(p as i32), f64::from(inverse as i32));
            let reciprocal = 1.0 / p;
            let reduce = |x: f64| x - (x * reciprocal + ROUNDER - ROUNDER) * p;
            let x = reduce(reduce(-(base as f64)) * inverse);
            *start = integer(if x < 0.0 { x + p } else { x }) as u32;
        }
    }

    /// Marks the composites and the `rootless` among the `bits` numbers from `base` on, and every
    /// bit past them.
    #[inline(always)]
    fn strike_all(&mut self, base: u64, bits: usize, rootless: &Patterns) {
        self.words
            .resize((bits + 1).next_multiple_of(8 * CHUNK) / 32, 0);
        // The pattern's bit base/840 belongs first: byte base/(8·840), modulo each odd period.
        let position = |period: u64| {
            let eighth = (period * (8 - period % 8) + 1) / 8;
            base % period * inverse_of_modulus(period) * eighth
        };
        let mut patterns = PATTERNS.reader(position).and(rootless.reader(position));
        self.find_starts(base, (base + MODULUS * bits as u64).isqrt());
        let primes = &self.sieving.primes[..self.starts.len()];
        let small = primes.partition_point(|&p| p < STRIP_LIMIT);
        for strip in self.words.chunks_mut(STRIP_BITS / 32) {
            patterns.fill(bytemuck::cast_slice_mut(strip), |a, b| a | b);
            strike::<true>(strip, &primes[..small], &mut self.starts[..small]);
        }
        let seldom = SELDOM * 32 * self.words.len() as u64;
        let often = primes[small..].partition_point(|&p| u64::from(p) < seldom);
        let (starts, rare) = self.starts[small..].split_at_mut(often);
        strike::<false>(&mut self.words, &primes[small..][..often], starts);
        for &mut at in rare {
            if let Some(word) = self.words.get_mut(at as usize / 32) {
                *word |= (1u32 << (at % 32)).to_le();
            }
        }
        self.words[bits / 32] |= (u32::MAX << (bits % 32)).to_le();
        self.words[bits / 32 + 1..].fill(u32::MAX);
    }

    /// Passes the numbers of the clear bits to `sink`. `list` is one of the two functions below.
    #[inline(always)]
    fn collect(
        &self,
        base: u64,
        bits: usize,
        sink: Sink,
        list: impl Fn(u64, i32, &mut Listed),
    ) -> Result<(), Error> {
        let mut found = [0i32; BATCH + size_of::<Listed>() / 4];
        let mut primes = [0.0; BATCH];
        let mut len = 0;
        let bytes: &[u8] = bytemuck::cast_slice(&self.words);
        let words = &bytes.as_chunks().0[..bits.div_ceil(64)];
        for (index, &word) in words.iter().enumerate() {
            let clear = !u64::from_le_bytes(word);
            let room = found[len..].first_chunk_mut().expect("below a batch");
            list(clear, index as i32 * 64, room);
            len += clear.count_ones() as usize;
            while len >= BATCH || (len > 0 && index + 1 == words.len()) {
                let taken = len.min(BATCH);
                for (prime, &bit) in primes.iter_mut().zip(&found[..taken]) {
                    *prime = base as f64 + MODULUS as f64 * f64::from(bit);
                }
                sink(Some(base % MODULUS), &primes[..taken])?;
                found.copy_within(taken..len, 0);
                len -= taken;
            }
        }
        Ok(())
    }
}

/// Room for the positions of a word's bits.
type Listed = [i32; 64];

/// Begins `found` with `first` plus the position of each bit of `word`.
#[inline(always)]
fn list_one_by_one(mut word: u64, first: i32, found: &mut Listed) {
    // A word has about twelve, so it is best to take sixteen before asking for more.
    for slots in found.as_chunks_mut::<16>().0 {
        for slot in slots {
            *slot = first.wrapping_add(word.trailing_zeros() as i32);
            word &= word.wrapping_sub(1);
        }
        if word == 0 {
            break;
        }
    }
}

/// As [`list_one_by_one`]. Only AVX-512 picks bytes by a mask in one instruction.
#[inline(always)]
fn list_in_lanes<S: Simd>(simd: S, word: u64, first: i32, found: &mut Listed) {
    if S::u8s::LEN != 64 {
        return list_one_by_one(word, first, found);
    }
    let all: [u8; 64] = std::array::from_fn(|i| i as u8);
    let picked = load::<S, S::u8s>(simd, &all, 0).compress(S::mask8s::from_bitmask(simd, word));
    let mut positions = [0u8; 64];
    store(picked, &mut positions, 0);
    for i in 0..32 {
        found[i] = first + i32::from(positions[i]);
    }
    if word.count_ones() > 32 {
        list_one_by_one(word, first, found);
    }
}

/// Sets the bits `start + k·p` for each of the ascending `primes`, with `start < p`. With
/// `ADVANCE`, leaves each start as it is for the words that follow.
///
/// A prime strikes ⌊bits/p⌋ times, or once more. The first number changes slowly and the extra
/// strike takes no branch, so the processor seldom guesses wrong.
#[inline(always)]
fn strike<const ADVANCE: bool>(words: &mut [u32], primes: &[u32], starts: &mut [u32]) {
    let bits = words.len() * 32;
    assert!(bits >= 8 * CHUNK && primes.len() == starts.len());
    let mut sure = bits;
    for (&p, start) in primes.iter().zip(starts) {
        let (p, mut at) = (p as usize, *start as usize);
        assert!(at < p);
        if sure * p > bits {
            sure = bits / p;
        }
        let mut left = sure;
        if sure >= LEAST_EIGHTS {
            // Four at a time, as eight would not stay in registers.
            for half in [0, 4] {
                let strikes = [0, 1, 2, 3].map(|k| at + (half + k) * p);
                let strikes = strikes.map(|at| (at / 8, 1 << (at % 8)));
                let mut row = words.as_mut_ptr().cast::<u8>();
                for _ in 0..sure / 8 {
                    for (byte, mask) in strikes {
                        // SAFETY: this byte holds one of the first `sure` strikes, as below.
                        unsafe { *row.add(byte) |= mask };
                    }
                    row = row.wrapping_add(p);
                }
            }
            (at, left) = (at + sure / 8 * 8 * p, sure % 8);
        }
        for _ in 0..left {
            // SAFETY: `at` began below p and has taken fewer than `sure` steps: at < sure·p ≤ bits.
            unsafe { *words.get_unchecked_mut(at / 32) |= (1u32 << (at % 32)).to_le() };
            at += p;
        }
        let inside = at < bits;
        let target = select_unpredictable(inside, at, at % (8 * CHUNK));
        words[target / 32] |= (u32::from(inside) << (at % 32)).to_le();
        if ADVANCE {
            *start = (select_unpredictable(inside, at + p, at) - bits) as u32;
        }
    }
}
