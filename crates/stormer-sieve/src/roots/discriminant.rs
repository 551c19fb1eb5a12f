//! The roots of any quadratic, from the inverse w of a square root of z modulo each prime.
//!
//! Where a divides b, z is the discriminant a·E, and then t = E·w. Otherwise z is 4a² times the
//! discriminant D, and the roots are −2ab·D·w² ± D·w. So nothing is divided.
//!
//! | p mod 8 | w |
//! |---|---|
//! | 3, 7 | z^((p−3)/4) |
//! | 5 | v·(2z·v² − 1), with v = (2z)^((p−5)/8) (Atkin) |
//! | 1 | by Tonelli and Shanks, with a choice in each lane for each branch |
//!
//! A prime is kept if z·w² ≡ 1. It is dropped only if it divides z, or z has failed Euler's
//! criterion: anything else is a fault.

use super::batch::Batch;
use super::ladder::{Primes, SmallPowers, small_powers};
use super::non_residues::NonResidues;
use crate::lanes::{
    Modulus, PACK, Pack, bit_length, count, each, has, has_bit, integers, products, store,
};
use crate::symmetric::Symmetric;
use fearless_simd::prelude::*;
use stormer_integer::{Narrow, Quadratic, Ring, roots_modulo};

/// An integer of any size, in digits that lanes can reduce, the highest first.
struct Constant(Vec<f64>);

impl Constant {
    const BASE: i128 = 1 << 40;

    fn new(value: i128) -> Self {
        let rests = std::iter::successors(Some(value), |rest| {
            Some(rest / Self::BASE).filter(|&r| r != 0)
        });
        let mut digits: Vec<f64> = rests.map(|rest| (rest % Self::BASE) as f64).collect();
        digits.reverse();
        Self(digits)
    }

    #[inline(always)]
    fn modulo<S: Simd>(&self, simd: S, m: &Modulus<S>) -> S::f64s {
        let mut x = m.reduce(S::f64s::splat(simd, self.0[0]));
        for &digit in &self.0[1..] {
            x = m.reduce(m.mul(x, S::f64s::splat(simd, Self::BASE as f64)) + digit);
        }
        x
    }
}

/// What the roots of one polynomial are made from.
pub(super) struct Radicand {
    poly: Quadratic,
    symmetric: Option<Symmetric>,
    z: Constant,
    /// Of z and of 2z.
    powers: [SmallPowers; 2],
    /// E, or D.
    spread: Constant,
    /// −2ab.
    centre: Constant,
    /// Whether z is a square modulo every prime that comes with a class.
    is_sifted: bool,
}

type Masks<S> = [<S as Simd>::mask64s; PACK];

impl Radicand {
    pub(super) fn new(poly: Quadratic, is_sifted: bool) -> Self {
        let ((a, b, _), discriminant) = (poly.coefficients(), poly.discriminant());
        let symmetric = Symmetric::new(poly);
        let (z, spread) = match symmetric {
            Some(f) => (discriminant, f.spread),
            None => (i128::from(4 * a * a) * discriminant, discriminant),
        };
        Self {
            poly,
            symmetric,
            z: Constant::new(z),
            powers: [z, 2 * z].map(small_powers),
            spread: Constant::new(spread),
            centre: Constant::new((-2 * a * b).into()),
            is_sifted,
        }
    }

    /// Keeps the primes of a batch that have two roots, fills those in, and returns whether all
    /// passed their check.
    pub(super) fn in_integers(&self, batch: &mut Batch) -> bool {
        let mut checked = true;
        for index in 0..std::mem::take(&mut batch.len) {
            let (p, at) = (batch.prime(index), batch.len);
            checked &= stormer_integer::is_prime(p.into());
            let Some(&[low, high]) = checked
                .then(|| roots_modulo(self.poly, p.into()))
                .as_deref()
            else {
                continue;
            };
            (batch.primes[at], batch.len) = (p as f64, at + 1);
            let (wide, low, high) = (i128::from(p), low as i128, high as i128);
            checked &= [low, high]
                .iter()
                .all(|&n| self.poly.value(n as u64) % wide == 0);
            let Some(f) = self.symmetric else {
                let half = |x: i128| (x + x % 2 * wide) / 2 % wide;
                (batch.roots[at], batch.slopes[at]) =
                    (half(high - low) as f64, half(high + low) as f64);
                continue;
            };
            let m = (2 * low + i128::from(f.shift)).rem_euclid(2 * wide);
            let (t, ring) = (m.min(2 * wide - m) as u128, Narrow::new(p));
            let inverse = ring.pow(
                ring.residue(t * u128::from(f.a) % u128::from(p)),
                (p - 2).into(),
            );
            let slope = ring.integer(ring.add(inverse, inverse)) as f64;
            (batch.roots[at], batch.slopes[at]) = (
                0.5 * t as f64,
                (p as f64 - slope)
                    .min(slope)
                    .copysign(2.0 * slope - p as f64),
            );
        }
        checked
    }

    /// The same for a padded batch of primes above 256 in one class mod 8, and in `class` mod 840 if
    /// that is given.
    #[inline(always)]
    pub(super) fn in_lanes<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch,
        class: Option<u64>,
        bases: &mut NonResidues,
    ) -> bool {
        let (width, residue, len) = (S::f64s::LEN, batch.least() % 8, batch.len);
        if residue == 1 {
            bases.find(batch, class);
        }
        let is_sifted = self.is_sifted && class.is_some();
        let indices: S::f64s = crate::lanes::load(simd, &[0., 1., 2., 3., 4., 5., 6., 7.], 0);
        let (mut checked, mut kept) = (S::mask64s::splat(simd, true), 0);
        for at in (0..len).step_by(PACK * width) {
            let primes = Primes::new(simd, &batch.primes, at);
            let m = &primes.moduli;
            let z = each!(i => self.z.modulo(simd, &m[i]));
            let (w, is_no_square) = self.inverse_root(&primes, &z, (residue, is_sifted), bases, at);
            let ones = products(m, &products(m, &w, &w), &z);
            for i in 0..PACK {
                let is_root = ones[i].simd_eq(1.0);
                checked &= is_root | z[i].simd_eq(0.0) | is_no_square[i];
                let keep = is_root & indices.simd_lt(len as f64 - (at + i * width) as f64);
                let [root, slope] = self.roots(simd, &m[i], w[i]);
                // The pack is in registers, and no lane is stored past the place that it came from.
                store(m[i].value.compress(keep), &mut batch.primes, kept);
                store(root.compress(keep), &mut batch.roots, kept);
                store(slope.compress(keep), &mut batch.slopes, kept);
                kept += count(keep);
            }
        }
        batch.len = kept;
        checked.all_true()
    }

    /// A [`Batch`]'s root and slope.
    #[inline(always)]
    fn roots<S: Simd>(&self, simd: S, m: &Modulus<S>, w: S::f64s) -> [S::f64s; 2] {
        let t = m.mul(self.spread.modulo(simd, m), w);
        let Some(f) = self.symmetric else {
            let centre = m.mul(m.mul(self.centre.modulo(simd, m), t), w);
            let least = t.abs().min(m.value - t.abs());
            return [least, centre.simd_lt(0.0).select(centre + m.value, centre)];
        };
        // As a·t·w ≡ 1, the slope is −2w for t, and 2w for −t.
        let is_other = has::<S>(integers::<S>(t.abs()) ^ f.shift as u64, 1);
        let slope = m.reduce(w + w);
        let slope = (is_other ^ t.simd_lt(0.0)).select(slope, -slope);
        [is_other.select(m.value - t.abs(), t.abs()) * 0.5, slope]
    }

    /// w, and the lanes in which z is shown to be no square.
    #[inline(always)]
    fn inverse_root<S: Simd>(
        &self,
        primes: &Primes<S>,
        z: &Pack<S>,
        (residue, is_sifted): (u64, bool),
        bases: &NonResidues,
        at: usize,
    ) -> (Pack<S>, Masks<S>) {
        let (m, words) = (&primes.moduli, primes.exponents(0));
        // With p − 1 = d·2^s, the largest s.
        let most = bit_length::<S>(&each!(i => (words[i] ^ 1) & !(words[i] - 2))) - 1;
        let (base, shift) = match residue {
            5 => (each!(i => m[i].reduce(z[i] + z[i])), 3),
            _ => (*z, most + 1),
        };
        let powers = &self.powers[usize::from(residue == 5)];
        let v = match primes.can_fold(powers[1].abs()) {
            true => primes.small_power(powers, shift),
            false => primes.power(&base, shift),
        };
        let mut is_no_square = [S::mask64s::splat(primes.simd, false); PACK];
        if residue == 1 {
            let c = bases.power(primes, at, shift);
            let (z, g) = ((v, base), (c, bases.pack(primes.simd, at)));
            let is_small = primes.can_fold(powers[1].abs().max(bases.largest as f64));
            let shown = (!is_sifted).then_some(&mut is_no_square);
            return (
                tonelli_shanks(primes, (most, is_small), [z, g], shown),
                is_no_square,
            );
        }
        if residue != 5 && is_sifted {
            return (v, is_no_square);
        }
        // Euler's criterion for z, or its square root for 2z, as 2 is no square.
        let euler = products(m, &products(m, &v, &v), &base);
        if residue != 5 {
            return (v, each!(i => euler[i].simd_eq(-1.0)));
        }
        if !is_sifted {
            is_no_square = each!(i => euler[i].abs().simd_eq(1.0));
        }
        (products(m, &v, &each!(i => euler[i] - 1.0)), is_no_square)
    }
}

/// w for primes p = d·2^s + 1 with s from 3 to `most`. It takes z and a non-residue, each after its
/// power p >> (`most` + 1), and fills in `is_no_square` if that is wanted. If both bases are small,
/// they are folded into the squarings.
#[inline(always)]
fn tonelli_shanks<S: Simd>(
    primes: &Primes<S>,
    (most, is_small): (u32, bool),
    [(mut w, z), (mut c, g)]: [(Pack<S>, Pack<S>); 2],
    is_no_square: Option<&mut Masks<S>>,
) -> Pack<S> {
    let (m, words) = (&primes.moduli, primes.exponents(0));
    let one = S::f64s::splat(primes.simd, 1.0);
    let g = each!(i => m[i].reduce(g[i]));
    // Each lane goes on to the power (d − 1)/2, which is p >> (s + 1).
    for bit in (4..=most).rev() {
        let goes_on = each!(i => has::<S>(words[i], (1 << bit) - 2));
        for (x, base) in [(&mut w, &z), (&mut c, &g)] {
            let factors = each!(i => has_bit::<S>(words[i], bit).select(base[i], one));
            let next = match is_small {
                true => products(m, x, &each!(i => x[i] * factors[i])),
                false => products(m, &products(m, x, x), &factors),
            };
            *x = each!(i => goes_on[i].select(next[i], x[i]));
        }
    }
    // b = z·w² has an order that divides 2^s, and c has the order 2^s.
    let mut b = products(m, &products(m, &w, &w), &z);
    c = products(m, &products(m, &c, &c), &g);
    if let Some(shown) = is_no_square {
        let mut x = b;
        for s in 2..=most {
            x = products(m, &x, &x);
            *shown = each!(i => shown[i] | ((words[i] & ((2 << s) - 2)).simd_eq(1 << s) & x[i].simd_eq(-1.0)));
        }
    }
    // In the lanes with s > j, this step makes the order of b divide 2^(j−1).
    for j in (1..most).rev() {
        let is_due = each!(i => !has::<S>(words[i], (2 << j) - 2));
        let mut x = b;
        for _ in 1..j {
            x = products(m, &x, &x);
        }
        let is_wrong = each!(i => is_due[i] & x[i].simd_eq(-1.0));
        w = products(m, &w, &each!(i => is_wrong[i].select(c[i], one)));
        if j > 1 {
            let squares = products(m, &c, &c);
            b = products(m, &b, &each!(i => is_wrong[i].select(squares[i], one)));
            c = each!(i => is_due[i].select(squares[i], c[i]));
        }
    }
    w
}
