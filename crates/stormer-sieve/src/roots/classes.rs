//! A sieve of Eratosthenes for the primes ≡ 1 (mod 4), one residue class mod 840 at a time.
//!
//! Bit i of a segment stands for `origin + class + 840·i`, and is set when that is composite.
//! Within a class each sieving prime strikes a plain arithmetic progression, so there is no wheel
//! to turn. The least sieving primes come as patterns, the next stride through blocks that fit
//! the level-1 cache, and the rest through the whole segment.

use super::BATCH;
use crate::Error;
use crate::kernel::{Engine, dispatch};
use crate::patterns::{CHUNK, Patterns};
use std::hint::select_unpredictable;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

const MODULUS: u64 = 840;

/// A segment: 256 KiB, which leaves most of the level-2 cache to the stream's consumer.
pub(super) const SEGMENT_BITS: usize = 1 << 21;

/// A block: 32 KiB, the level-1 cache.
const BLOCK_BITS: usize = 1 << 18;

/// Primes below this come as patterns.
const PATTERN_LIMIT: u64 = 256;

/// Primes below this stride block by block.
const BLOCK_LIMIT: u32 = 1 << 15;

/// Bit i is set when a prime from 11 to [`PATTERN_LIMIT`] divides i.
static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| {
    let primes = (11..PATTERN_LIMIT as usize).filter(|&p| primal::is_prime(p as u64));
    let multiples = primes.map(|p| {
        let mut bytes = vec![0; p];
        (0..8).for_each(|k| bytes[k * p / 8] |= 1 << (k * p % 8));
        bytes
    });
    Patterns::new(multiples, |a, b| a | b)
});

/// For x coprime to 840, the k with k·x ≡ −1 (mod 840). Otherwise 0.
static NEGATED_INVERSES: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let find = |x| (1..MODULUS).find(|k| (k * x + 1) % MODULUS == 0);
    (0..MODULUS).map(|x| find(x).unwrap_or(0)).collect()
});

/// 1/840 mod m.
fn inverse_of_modulus(m: u64) -> u64 {
    (NEGATED_INVERSES[(m % MODULUS) as usize] * m + 1) / MODULUS
}

/// Takes up to [`BATCH`] ascending primes, and their class mod 840 if they share one.
pub(super) type Sink<'a> = &'a mut dyn FnMut(Option<u64>, &[f64]) -> Result<(), Error>;

pub(super) struct ClassSieve {
    engine: Engine,
    segment_bits: usize,
    /// The primes up to `known_limit`. The sieve would strike these out.
    known: primal::Sieve,
    known_limit: u64,
    /// The sieving primes that stride.
    primes: Vec<u32>,
    /// For each, the first bit that it strikes in the present class.
    starts: Vec<u32>,
    /// For each, how far that bit moves back from one class to the next.
    shifts: Vec<u32>,
    /// For each that goes block by block, the first bit that it strikes in the present block.
    cursors: Vec<u32>,
    /// The segment, in little-endian words.
    words: Vec<u32>,
}

impl ClassSieve {
    /// A sieve for numbers up to `last`.
    pub(super) fn new(last: u64, segment_bits: usize, engine: Engine) -> Self {
        let known_limit = last.isqrt().max(PATTERN_LIMIT);
        let known = primal::Sieve::new(known_limit as usize);
        let striding = known.primes_from(PATTERN_LIMIT as usize);
        let striding = striding.take_while(|&p| p as u64 <= known_limit);
        let primes: Vec<u32> = striding.map(|p| p as u32).collect();
        let shift = |p: u64| (4 * inverse_of_modulus(p) % p) as u32;
        Self {
            engine,
            segment_bits,
            known,
            known_limit,
            starts: vec![0; primes.len()],
            shifts: primes.iter().map(|&p| shift(p.into())).collect(),
            cursors: vec![0; primes.partition_point(|&p| p < BLOCK_LIMIT)],
            primes,
            words: Vec::new(),
        }
    }

    /// Passes the primes ≡ 1 (mod 4) of `range` to `sink`.
    pub(super) fn run(&mut self, range: RangeInclusive<u64>, sink: Sink) -> Result<(), Error> {
        let (mut first, last) = range.into_inner();
        if first <= self.known_limit {
            let known = self.known.primes_from(first as usize);
            let known = known.take_while(|&p| p as u64 <= last.min(self.known_limit));
            let known: Vec<f64> = known.filter(|p| p % 4 == 1).map(|p| p as f64).collect();
            known.chunks(BATCH).try_for_each(|some| sink(None, some))?;
            first = self.known_limit + 1;
        }
        while first <= last {
            let end = last.min(first + MODULUS * self.segment_bits as u64 - 1);
            self.run_classes(first, end, sink)?;
            first = end + 1;
        }
        Ok(())
    }

    /// Sieves `first..=last` with one segment for each class.
    fn run_classes(&mut self, first: u64, last: u64, sink: Sink) -> Result<(), Error> {
        let origin = (first - 1).next_multiple_of(4) + 1;
        for (start, &p) in self.starts.iter_mut().zip(&self.primes) {
            let p = u64::from(p);
            *start = ((p - origin % p) * inverse_of_modulus(p) % p) as u32;
        }
        for base in (origin..=last.min(origin + MODULUS - 1)).step_by(4) {
            let class = base % MODULUS;
            if NEGATED_INVERSES[class as usize] != 0 {
                let bits = ((last - base) / MODULUS + 1) as usize;
                dispatch!(self.engine, self.strike_all(base, bits));
                dispatch!(self.engine, self.collect(base, bits, sink))?;
            }
            dispatch!(self.engine, self.next_class());
        }
        Ok(())
    }

    #[inline(always)]
    fn next_class(&mut self) {
        for ((start, &shift), &p) in self.starts.iter_mut().zip(&self.shifts).zip(&self.primes) {
            let moved = start.wrapping_sub(shift);
            *start = moved.min(moved.wrapping_add(p));
        }
    }

    /// Marks the composites among the `bits` numbers from `base` on, and every bit past them.
    #[inline(always)]
    fn strike_all(&mut self, base: u64, bits: usize) {
        self.words
            .resize((bits + 1).next_multiple_of(8 * CHUNK) / 32, 0);
        // The pattern's bit base/840 belongs first: byte base/(8·840), modulo each odd period.
        let mut patterns = PATTERNS.reader(|period| {
            let eighth = (period * (8 - period % 8) + 1) / 8;
            base % period * inverse_of_modulus(period) * eighth
        });
        let small = self.cursors.len();
        self.cursors.copy_from_slice(&self.starts[..small]);
        for block in self.words.chunks_mut(BLOCK_BITS / 32) {
            patterns.fill(bytemuck::cast_slice_mut(block), |a, b| a | b);
            strike::<true>(block, &self.primes[..small], &mut self.cursors);
        }
        let (primes, starts) = (&self.primes[small..], &mut self.starts[small..]);
        strike::<false>(&mut self.words, primes, starts);
        self.words[bits / 32] |= (u32::MAX << (bits % 32)).to_le();
        self.words[bits / 32 + 1..].fill(u32::MAX);
    }

    /// Passes the numbers of the clear bits to `sink`.
    #[inline(always)]
    fn collect(&self, base: u64, bits: usize, sink: Sink) -> Result<(), Error> {
        /// Bits taken from a word before asking whether there are more: it has about twelve.
        const STRIDE: usize = 8;
        let mut found = [0i32; BATCH + 64 + 2 * STRIDE];
        let mut primes = [0.0; BATCH];
        let mut len = 0;
        let bytes: &[u8] = bytemuck::cast_slice(&self.words);
        let words = &bytes.as_chunks().0[..bits.div_ceil(64)];
        for (index, &word) in words.iter().enumerate() {
            let mut clear = !u64::from_le_bytes(word);
            let mut at = len;
            len += clear.count_ones() as usize;
            loop {
                for slot in &mut found[at..at + 2 * STRIDE] {
                    *slot = (index as i32 * 64).wrapping_add(clear.trailing_zeros() as i32);
                    clear &= clear.wrapping_sub(1);
                }
                at += 2 * STRIDE;
                if clear == 0 {
                    break;
                }
            }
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
        for _ in 0..sure {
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
