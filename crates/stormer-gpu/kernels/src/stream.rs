//! The root stream. Each block sieves a piece of one class modulo [`WHEEL`] in shared memory. Each warp
//! queues its primes, and takes their roots 32 at a time.

use crate::primality::Symbols;
use crate::queue::Queue;
use crate::ring::Ring;
use crate::roots::{Poly, Roots, Zero};
use crate::rows::{Cell, Rows};
use crate::strides::{Divisor, Strides};
use crate::thread::{Buffer, Thread, every};

/// The modulus of the classes.
pub const WHEEL: u64 = 840;

/// The primes above `from` and up to `to` that have two roots. The grid has a row of blocks for each
/// `words` words, and in it a block for each class.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Stream {
    /// Whose roots they are.
    pub poly: Poly,
    /// No sieving prime is above this.
    pub from: u64,
    /// The last candidate.
    pub to: u64,
    /// The classes that may hold such primes.
    pub classes: Buffer<u32>,
    /// The primes from 11 to √`to`, each with −1/[`WHEEL`] modulo it.
    pub sievers: Strides,
    /// The discriminant's symbol at each residue of its `period`. Where this is empty, Euler's criterion
    /// decides, unless the period divides [`WHEEL`].
    pub character: Buffer<i8>,
    /// That period.
    pub period: Divisor,
    /// For non-residues.
    pub symbols: Symbols,
    /// Where faults are noted.
    pub rows: Rows,
    /// The words that a block sieves.
    pub words: u32,
}

impl Stream {
    /// The shared words that the stream takes besides its sieve, which comes last.
    pub const fn shared_words(threads: u32) -> u32 {
        Queue::<1>::words(threads)
    }

    /// Takes the shared words from `shared` on, and passes a barrier. Then the lanes of each warp call `visit`
    /// together, each with a prime or none, and with whether that is the last time.
    pub(crate) fn run<R: Ring>(
        self,
        t: impl Thread,
        shared: u32,
        mut visit: impl FnMut(Option<Zero<R>>, bool),
    ) {
        let ((me, threads), (block, _)) = (t.in_block(), t.in_grid());
        let (classes, length) = ((self.classes.len() as u32).max(1), 32 * self.words);
        let turn = self.from / WHEEL + u64::from(block / classes) * u64::from(length);
        let start = turn * WHEEL + u64::from(self.classes.get(block % classes));
        let sieve = shared + Self::shared_words(threads);
        every(me, self.words, threads, |i| t.shared_store(sieve + i, !0));
        t.sync_block();
        self.sievers.each(t, |_, siever, rank, ranks| {
            let first = siever.remainder(u64::from(siever.remainder(start)) * u64::from(siever.x));
            every(first + rank * siever.m, length, ranks * siever.m, |j| {
                t.shared_and(sieve + j / 32, (!1u32).rotate_left(j));
            });
        });
        t.sync_block();

        let number = |j: u32| start + u64::from(j) * WHEEL;
        let mut queue = Queue::new(t, shared);
        // Threads take a byte at a time, so that even a short piece has some primes for every warp.
        let (mut bits, mut next, bytes) = (0u32, me, 4 * self.words);
        loop {
            // A lane that finds nothing does not look further at once, since the others would wait for it.
            while !queue.is_ready() && t.ballot(bits != 0 || next < bytes) != 0 {
                if bits == 0 && next < bytes {
                    bits = t.shared_load(sieve + next / 4) >> (next % 4 * 8) & 255;
                    next += threads;
                }
                let found = (bits != 0).then(|| [8 * (next - threads) + bits.trailing_zeros()]);
                bits &= bits.wrapping_sub(1);
                queue.push(t, found.filter(|&[j]| self.wants(number(j))));
            }
            let is_last = !queue.is_ready();
            let zero = queue.pop(t).and_then(|[j]| self.zero(number(j)));
            visit(zero, is_last);
            if is_last {
                return;
            }
        }
    }

    fn wants(self, p: u64) -> bool {
        let may_have_roots =
            || self.character.len() == 0 || self.character.get(self.period.remainder(p)) == 1;
        self.from < p && p <= self.to && may_have_roots()
    }

    fn zero<R: Ring>(self, p: u64) -> Option<Zero<R>> {
        match self.poly.roots(p, self.symbols) {
            Roots::Two(zero) => return Some(zero),
            Roots::None if self.character.len() == 0 && self.period.get() > WHEEL => {}
            Roots::Special => {}
            Roots::None | Roots::Fault => self.rows.note(Cell::BadRoots),
        }
        None
    }
}
