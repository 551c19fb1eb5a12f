//! The small primes of a window, sorted by the way that their hits reach the cells.
//!
//! Each power of a small prime is a stride of its own. The shortest make one pattern. The others
//! are sieved a strip, a chunk or a segment at a time, so that most hits stay in the nearest cache.

use stormer_integer::power_classes;

use super::cells::{COUNTED, Cells, LEAST_COUNTED, ONE, SEGMENT, STRIP};
use crate::factor::SMALL_BOUND;
use crate::factor::stretch::Stretch;

/// The cells of a chunk stay in the level 2 cache.
const CHUNK: usize = 1 << 15;
/// A stride below this is sieved a strip at a time.
const SHORT_STRIDE: u64 = 1 << 10;
/// The longest period of the pattern.
const PERIOD: u64 = 1 << 12;

/// A class of n, and the power of a small prime that it adds.
#[derive(Clone, Copy)]
struct Stride {
    modulus: u64,
    residue: u64,
    factor: f64,
    /// What it adds to ω and, a byte higher, to Ω. It is 0 if the factor counts itself.
    counts: u16,
    bits: u8,
}

impl Stride {
    /// The steps from `n` to the next n of the class, or something huge.
    fn steps_from(&self, n: u64) -> u64 {
        let behind = n % self.modulus;
        match self.residue.checked_sub(behind) {
            Some(ahead) => ahead,
            None => self.modulus - (behind - self.residue),
        }
    }

    fn sieve(&self, first: u64, len: usize, cells: &mut Cells) {
        let mut at = self.steps_from(first).min(SEGMENT) as usize;
        while at < len {
            cells.products[at] *= self.factor;
            cells.counts[at] += self.counts;
            cells.bits[at] = cells.bits[at].max(self.bits);
            at += self.modulus.min(SEGMENT) as usize;
        }
    }
}

/// A stride on its way through the parts of a segment, which are `LEN` long and no shorter than it.
#[derive(Clone, Copy)]
struct Runner {
    factor: f64,
    modulus: u16,
    /// Its first hit in the next part.
    offset: u16,
    /// The hits that each part has. It may have one more.
    sure: u16,
    counts: u16,
    bits: u8,
}

impl Runner {
    fn new(stride: &Stride, first: u64, len: usize) -> Self {
        Self {
            factor: stride.factor,
            modulus: stride.modulus as u16,
            offset: stride.steps_from(first) as u16,
            sure: (len as u32 / stride.modulus as u32) as u16,
            counts: stride.counts,
            bits: stride.bits,
        }
    }
}

/// Sieves the `LEN` cells from `start` on. Whether a stride has one more hit is a toss-up, so the
/// hit that it lacks goes to the cell after them, which has yet to be filled.
#[inline(always)]
fn sieve<const LEN: usize, const COUNTS: bool, const BITS: bool>(
    runners: &mut [Runner],
    cells: &mut Cells,
    start: usize,
) {
    let products = &mut cells.products[start..][..=LEN];
    let (counts, bits) = (
        &mut cells.counts[start..][..=LEN],
        &mut cells.bits[start..][..=LEN],
    );
    for runner in runners {
        let (copy, modulus) = (*runner, usize::from(runner.modulus));
        let mut hit = |at: usize| {
            products[at] *= copy.factor;
            if COUNTS {
                counts[at] = counts[at].wrapping_add(copy.counts);
            }
            if BITS {
                bits[at] = bits[at].max(copy.bits);
            }
        };
        let mut at = usize::from(copy.offset);
        for _ in 0..copy.sure {
            hit(at % LEN);
            at += modulus;
        }
        hit(at.min(LEN));
        runner.offset = at.wrapping_sub(LEN).min(at + modulus - LEN) as u16;
    }
}

/// The strides that meet a stretch. Their primes are below its n, and so old.
pub(super) struct Strides {
    /// The cells from n = 0 on, for a period and a strip more.
    pattern: Cells,
    period: u64,
    /// Those of a strip that add to the counts, its others, and those of a chunk.
    running: [Vec<Stride>; 3],
    rare: Vec<Stride>,
}

impl Strides {
    pub(super) fn new(stretch: &Stretch) -> Self {
        let (sieve, mut all) = (primal::Sieve::new(SMALL_BOUND as usize), Vec::new());
        let primes = sieve.primes_from(2).map(|prime| prime as u64);
        for prime in primes.take_while(|&prime| prime <= SMALL_BOUND) {
            for class in power_classes(stretch.poly, prime, stretch.last()) {
                let (is_first, exponent) = (class.modulus == prime, class.exponent);
                let power = u128::from(prime).pow(exponent) as f64;
                let (factor, counts) = match is_first && exponent == 1 && prime >= LEAST_COUNTED {
                    true => (power * COUNTED, 0),
                    false => (power, u16::from(is_first) | (exponent as u16) << 8),
                };
                let stride = Stride {
                    modulus: class.modulus,
                    residue: class.residue,
                    factor,
                    counts,
                    bits: prime.ilog2() as u8 + 1,
                };
                all.extend(
                    (stride.steps_from(stretch.first) < stretch.length).then_some((prime, stride)),
                );
            }
        }
        all.sort_by_key(|(_, stride)| stride.modulus);
        let (mut period, mut periodic) = (1, Vec::new());
        let (mut running, mut rare) = ([const { Vec::new() }; 3], Vec::new());
        for (prime, stride) in all {
            let Stride {
                modulus, counts, ..
            } = stride;
            // The period holds the lower powers of the prime at most.
            let mut others = period;
            while others % prime == 0 {
                others /= prime;
            }
            if counts > 0 && modulus <= PERIOD / others {
                period = others * modulus;
                periodic.push(stride);
            } else if modulus < SHORT_STRIDE {
                running[usize::from(counts == 0)].push(stride);
            } else if counts == 0 {
                running[2].push(stride);
            } else {
                rare.push(stride);
            }
        }
        let (mut pattern, len) = (Cells::default(), period as usize + STRIP);
        pattern.grow(len);
        pattern.products.fill(ONE);
        periodic
            .iter()
            .for_each(|stride| stride.sieve(0, len, &mut pattern));
        Self {
            pattern,
            period,
            running,
            rare,
        }
    }

    /// Fills the cells of the `len` numbers from `first` on with their small primes. Only with
    /// `BITS` do they get the length of the largest.
    #[inline(never)]
    pub(super) fn fill<const BITS: bool>(&self, first: u64, len: usize, cells: &mut Cells) {
        let place = |kind: usize, part| -> Vec<_> {
            let strides = self.running[kind].iter();
            strides
                .map(|stride| Runner::new(stride, first, part))
                .collect()
        };
        let [mut tiny, mut short, mut long] = [place(0, STRIP), place(1, STRIP), place(2, CHUNK)];
        cells.grow(len.next_multiple_of(CHUNK) + 1);
        for chunk in (0..len).step_by(CHUNK) {
            for strip in (chunk..chunk + CHUNK).step_by(STRIP) {
                let (from, pattern) = (
                    ((first + strip as u64) % self.period) as usize,
                    &self.pattern,
                );
                cells.products[strip..][..STRIP]
                    .copy_from_slice(&pattern.products[from..][..STRIP]);
                cells.counts[strip..][..STRIP].copy_from_slice(&pattern.counts[from..][..STRIP]);
                if BITS {
                    cells.bits[strip..][..STRIP].copy_from_slice(&pattern.bits[from..][..STRIP]);
                }
                sieve::<STRIP, true, BITS>(&mut tiny, cells, strip);
                sieve::<STRIP, false, BITS>(&mut short, cells, strip);
            }
            sieve::<CHUNK, false, BITS>(&mut long, cells, chunk);
        }
        self.rare
            .iter()
            .for_each(|stride| stride.sieve(first, len, cells));
    }
}
