//! A quadratic in which a divides b, and its roots modulo a prime.
//!
//! With m = 2n + b/a, 4·f = a·m² − E. If w is the inverse of a square root of the discriminant a·E, then
//! the prime hits the m ≡ ±t for t = E·w, and w = 1/(a·t).

use crate::primality::Symbols;
use crate::ring::Ring;

/// An integer below 2⁹¹ in size, in two digits that each arithmetic takes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Wide {
    high: i64,
    low: i64,
}

impl Wide {
    const BITS: u32 = 40;

    /// That integer.
    pub fn new(x: i128) -> Self {
        let (high, low) = ((x >> Self::BITS) as i64, x as i64 & ((1 << Self::BITS) - 1));
        Self { high, low }
    }

    pub(crate) fn residue<R: Ring>(self, ring: R) -> R::Residue {
        let high = ring.mul(ring.of(self.high), ring.of(1 << Self::BITS));
        ring.sub(high, ring.of(-self.low))
    }
}

/// The polynomial an² + bn + c.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Poly {
    /// a, b and c.
    pub coefficients: [i64; 3],
    /// b/a.
    pub shift: i64,
    /// E.
    pub spread: Wide,
    /// a·E.
    pub discriminant: Wide,
    /// The same if it is below 2¹³ in size, and otherwise 0.
    pub small_discriminant: i64,
}

/// A prime that hits the m ≡ ±t.
#[derive(Clone, Copy)]
pub(crate) struct Zero<R: Ring> {
    pub(crate) prime: u64,
    pub(crate) ring: R,
    /// Between 0 and the prime, with the parity of b/a.
    pub(crate) t: u64,
    /// −2/(a·t), which lifts the root.
    pub(crate) slope: R::Residue,
}

/// What the search for a prime's roots ends with.
pub(crate) enum Roots<R: Ring> {
    Two(Zero<R>),
    /// The discriminant has failed Euler's criterion.
    None,
    /// The prime divides the discriminant, and is left to the host.
    Special,
    /// A check has failed.
    Fault,
}

impl Poly {
    pub(crate) fn m(self, n: u64) -> u64 {
        (2 * n).wrapping_add_signed(self.shift)
    }

    /// The value at n, which may be negative, modulo 2⁶⁴.
    pub(crate) fn low_word(self, n: i64) -> u64 {
        let [a, b, c] = self.coefficients;
        let slope = a.wrapping_mul(n).wrapping_add(b);
        slope.wrapping_mul(n).wrapping_add(c) as u64
    }

    /// Whether a prime of f(n) divides an earlier value. From n on, it does just if a multiple of it lies
    /// between n + b/a and m, and m is below 3n.
    pub(crate) fn is_old(self, prime: u64, n: u64) -> bool {
        let (low, high) = (n.wrapping_add_signed(self.shift), self.m(n));
        prime < n || (low < prime && prime < high) || (low < 2 * prime && 2 * prime < high)
    }

    pub(crate) fn roots<R: Ring>(self, prime: u64, symbols: Symbols) -> Roots<R> {
        let ring = R::new(prime);
        let (t, slope) = if matches!(self.coefficients, [1, 0, 1]) {
            let Some(g) = symbols.non_residue(prime) else {
                return Roots::Fault;
            };
            let r = ring.small_power(g, prime / 4);
            if !ring.is_same(ring.mul(r, r), ring.neg(ring.one())) {
                return Roots::Fault;
            }
            (ring.sub(r, ring.neg(r)), r)
        } else {
            match self.inverse_root(ring, prime, symbols) {
                Ok(w) => (
                    ring.mul(self.spread.residue(ring), w),
                    ring.sub(ring.neg(w), w),
                ),
                Err(otherwise) => return otherwise,
            }
        };
        let (t, slope) = match ring.integer(t) {
            t if (t ^ self.shift as u64) & 1 == 0 => (t, slope),
            t => (prime - t, ring.neg(slope)),
        };
        Roots::Two(Zero {
            prime,
            ring,
            t,
            slope,
        })
    }

    /// w, by Tonelli and Shanks. With p − 1 = d·2^s and d odd, z·w² has an order that divides 2^s, and
    /// each round halves that with a root of unity.
    fn inverse_root<R: Ring>(
        self,
        ring: R,
        p: u64,
        symbols: Symbols,
    ) -> Result<R::Residue, Roots<R>> {
        let (z, one) = (self.discriminant.residue(ring), ring.one());
        if ring.integer(z) == 0 {
            return Err(Roots::Special);
        }
        let twos = (p - 1).trailing_zeros();
        let (odd, small) = ((p - 1) >> twos, self.small_discriminant);
        // The sign of w does not matter.
        let mut w = match small {
            0 => ring.power(z, odd / 2),
            _ => ring.small_power(small.unsigned_abs() as u32, odd / 2),
        };
        let excess = |w| ring.mul(z, ring.mul(w, w));
        let squared = |x, times| (0..times).fold(x, |x, _| ring.mul(x, x));
        if ring.is_same(squared(excess(w), twos - 1), ring.neg(one)) {
            return Err(Roots::None);
        }
        if !ring.is_same(excess(w), one) {
            let g = symbols.non_residue(p).ok_or(Roots::Fault)?;
            let mut unity = ring.small_power(g, odd);
            for round in (0..twos - 1).rev() {
                if !ring.is_same(squared(excess(w), round), one) {
                    w = ring.mul(w, unity);
                }
                unity = ring.mul(unity, unity);
            }
        }
        match ring.is_same(excess(w), one) {
            true => Ok(w),
            false => Err(Roots::Fault),
        }
    }
}
