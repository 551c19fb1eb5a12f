//! Non-residues, and the Baillie–PSW test, which is a proof below 2⁶⁴.

use crate::ring::{Ring, ladder};
use crate::strides::Stride;
use crate::thread::Buffer;

/// The symbols of small primes modulo any odd m.
///
/// By reciprocity, a prime is a non-residue of m when whichever of ±m is ≡ 1 (mod 4) is a non-residue
/// of that prime. For 2, that is when it is 5 modulo 8.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Symbols {
    /// The moduli 5, 3, 7, 8, and then the primes from 11 to [`LAST`](Self::LAST), each with where its
    /// symbols start.
    pub moduli: Buffer<Stride>,
    /// The symbol of each residue.
    pub symbols: Buffer<i8>,
}

impl Symbols {
    /// A square that passes the test to base 2 is made of Wieferich primes. This is the last below 2³².
    pub const LAST: u64 = 3511;

    /// The first modulus whose symbol is not 1: its index, itself, and whether its symbol is 0.
    fn first(self, m: u64) -> Option<(u32, u32, bool)> {
        (0..self.moduli.len() as u32).find_map(|i| {
            let modulus = self.moduli.get(i);
            let rest = modulus.remainder(m);
            let is_negated = m % 4 == 3 && rest != 0;
            let rest = if is_negated { modulus.m - rest } else { rest };
            let symbol = self.symbols.get(modulus.x + rest);
            (symbol != 1).then_some((i, modulus.m, symbol == 0))
        })
    }

    /// A small non-residue of a prime.
    pub(crate) fn non_residue(self, p: u64) -> Option<u32> {
        let (_, modulus, _) = self.first(p)?;
        Some(if modulus == 8 { 2 } else { modulus })
    }
}

/// The strong test to base 2. With m − 1 = d·2^s and d odd: 2^d ≡ 1, or 2^(d·2^r) ≡ −1 for an r < s.
pub fn passes_base_two<R: Ring>(m: u64) -> bool {
    let (ring, twos) = (R::new(m), (m - 1).trailing_zeros());
    let (one, mut x) = (ring.one(), ring.small_power(2, (m - 1) >> twos));
    let mut passes = ring.is_same(x, one);
    for _ in 0..twos {
        passes |= ring.is_same(x, ring.neg(one));
        x = ring.mul(x, x);
    }
    passes
}

/// The extra strong Lucas test, with Q = 1 and the least P ≥ 3 for which (P² − 4 | m) = −1. `None` if
/// the table has no such P.
///
/// With m + 1 = d·2^s and d odd: U(d) ≡ 0 and V(d) ≡ ±2, or V(d·2^r) ≡ 0 for an r < s − 1.
pub fn passes_lucas<R: Ring>(m: u64, symbols: Symbols) -> Option<bool> {
    // P = 3, 4, 5, 6 bring in the primes 5, 3, 7, 2. Each later one first comes as P + 2.
    let (index, modulus, divides) = symbols.first(m)?;
    if divides {
        // A prime has a non-residue below itself.
        return Some(false);
    }
    let (ring, twos) = (R::new(m), (m + 1).trailing_zeros());
    let p = ring.of((if index < 4 { index + 3 } else { modulus - 2 }).into());
    let two = ring.sub(ring.one(), ring.neg(ring.one()));
    let (mut v, next) = ladder((two, p), (m + 1) >> twos, |(v, next), bit| {
        let half = if bit { next } else { v };
        let (mixed, doubled) = (ring.mul_sub(v, next, p), ring.mul_sub(half, half, two));
        match bit {
            true => (mixed, doubled),
            false => (doubled, mixed),
        }
    });
    // (P² − 4)·U(d) = 2·V(d+1) − P·V(d).
    let mut passes = ring.is_same(v, two) && ring.is_same(next, p)
        || ring.is_same(v, ring.neg(two)) && ring.is_same(next, ring.neg(p));
    for _ in 1..twos {
        passes |= ring.is_same(v, ring.sub(two, two));
        v = ring.mul_sub(v, v, two);
    }
    Some(passes)
}
