//! The values of a quadratic in vector lanes, with two digits to a residue.
//!
//! Nothing is done lane by lane to begin a test. The [`Digits`] are floats or integers.

use std::ops::{Add, Mul, Neg, Range, Sub};

use fearless_simd::prelude::*;

use super::floats::ROUNDER;
use crate::abreast::{Abreast, Exponent, Tests};
use crate::quadratic::Quadratic;

/// Vectors in a pack, and the packs that take turns. A product has a latency of about 30 cycles and a
/// throughput of 5 to 8. On Zen 5 short packs overlap better than a long one, and fit 16 registers.
const PACK: usize = 2;
const TURNS: usize = 4;
const MOST_LANES: usize = 8 * PACK * TURNS;

/// An exponent is held in two words. The low one has so many bits, so no stride of 1, 2 or 3 straddles.
pub(super) const WORD: u32 = 48;

/// A value for each vector of a pack, or each of two digits.
macro_rules! both {
    ($v:ident => $value:expr) => {
        super::limbs::each!($v => $value; 0 1)
    };
}
pub(super) use both;

macro_rules! turns {
    ($i:ident => $value:expr) => {
        super::limbs::each!($i => $value; 0 1 2 3)
    };
}

/// A float in each lane. Each step is taken for all the vectors before the next.
#[derive(Clone, Copy)]
pub(super) struct Pack<S: Simd>(pub(super) [S::f64s; PACK]);
pub(super) type Words<S> = [<S as Simd>::u64s; PACK];
pub(super) type Masks<S> = [<S as Simd>::mask64s; PACK];
pub(super) type Pair<S> = [Pack<S>; 2];

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd> $name for Pack<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(both!(v => self.0[v].$method(other.0[v])))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul);

#[inline(always)]
pub(super) fn all<S: Simd>(simd: S, value: f64) -> Pack<S> {
    Pack([S::f64s::splat(simd, value); PACK])
}

/// a·b + c, rounded once.
#[inline(always)]
pub(super) fn fused<S: Simd>(a: Pack<S>, b: Pack<S>, c: Pack<S>) -> Pack<S> {
    Pack(both!(v => a.0[v].mul_add_precise(b.0[v], c.0[v])))
}

/// c − a·b, rounded once.
#[inline(always)]
pub(super) fn less<S: Simd>(c: Pack<S>, a: Pack<S>, b: Pack<S>) -> Pack<S> {
    Pack(both!(v => a.0[v].neg().mul_add_precise(b.0[v], c.0[v])))
}

/// 2 to each exponent, up to 127.
#[inline(always)]
pub(super) fn two_to<S: Simd>(exponents: Words<S>) -> Pack<S> {
    Pack(both!(v => ((exponents[v] + 1023) << 52).bitcast()))
}

/// An arithmetic modulo the values of one pack.
pub(super) trait Digits<S: Simd> {
    /// The bits of an exponent whose power of 2 [`large`](Self::large) takes.
    const HEAD: u32;

    /// The bits of a shift, for the n from `first` to `last`. It is 0 if their values are out of reach,
    /// as they are unless positive and below 2⁹⁷, with n and an + b below 2⁵¹ in size.
    fn stride(f: Quadratic, first: u64, last: u64) -> u32;
    /// `halves` are the two words of each ⌊f(n)/2⌋.
    fn new(simd: S, f: Quadratic, n: Pack<S>, halves: [Words<S>; 2], stride: u32) -> Self;
    fn small(&self, value: Pack<S>) -> Pair<S>;
    fn large(&self, value: Pack<S>) -> Pair<S>;
    fn add(&self, a: Pair<S>, b: Pair<S>) -> Pair<S>;
    fn sub(&self, a: Pair<S>, b: Pair<S>) -> Pair<S>;
    /// a·b, less a small `term` if there is one.
    fn mul(&self, a: Pair<S>, b: Pair<S>, term: Option<Pair<S>>) -> Pair<S>;
    /// a² times 2 to the `shifts`, or with shifts of 0, less such a `term`.
    fn square(&self, a: Pair<S>, shifts: Words<S>, term: Option<Pair<S>>) -> Pair<S>;
    fn zeros(&self, a: Pair<S>) -> Masks<S>;
    /// An integer of the residue in one lane of vector `v`.
    fn integer(&self, a: Pair<S>, v: usize, lane: usize) -> i128;
}

type Residues<S> = [Pair<S>; TURNS];
type Bits<S> = [[Words<S>; TURNS]; 2];

/// Numbers below 2⁵¹, as many as the lanes or fewer. The last fills the other lanes.
#[inline(always)]
fn load<S: Simd>(simd: S, values: &[u64]) -> [Pack<S>; TURNS] {
    let (width, mut padded) = (S::u64s::LEN, Vec::new());
    let all = values.get(..TURNS * PACK * width).unwrap_or_else(|| {
        padded.extend(values);
        padded.resize(MOST_LANES, values[values.len() - 1]);
        &padded
    });
    turns!(i => Pack(both!(v => {
        let words = S::u64s::from_slice(simd, &all[(PACK * i + v) * width..][..width]);
        (words | ROUNDER.to_bits()).bitcast::<S::f64s>() - ROUNDER
    })))
}

/// ⌊((ax + b)·y + c + up)/2⌋, which is not negative. Each factor is below 2⁵¹ in size and their product below 2⁹⁸,
/// so a rounding splits it exactly, into a multiple of 2⁴⁹ and a rest.
#[inline(always)]
fn halves<S: Simd>(simd: S, [xs, ys]: [&[u64]; 2], (a, b, c): (i64, i64, i64), up: i64) -> Bits<S> {
    let (xs, ys) = (load(simd, xs), load(simd, ys));
    let (rounder, unit) = (all(simd, ROUNDER), (2u64 << WORD) as f64);
    let words = turns!(i => {
        let x = fused(xs[i], all(simd, a as f64), all(simd, b as f64));
        let high = fused(x * all(simd, 1.0 / unit), ys[i], rounder);
        let low = fused(x, ys[i], (rounder - high) * all(simd, unit)) + rounder;
        both!(v => {
            let [low, high] = both!(j => [low, high][j].0[v].bitcast::<S::i64s>() - ROUNDER.to_bits() as i64);
            let (low, high) = ((low + ((c & ((2 << WORD) - 1)) + up)) >> 1, high + (c >> (WORD + 1)));
            [low & ((1 << WORD) - 1), high + (low >> WORD)]
        })
    });
    both!(j => turns!(i => both!(v => words[i][v][j].bitcast())))
}

/// The word that holds a bit, and its place there.
#[inline(always)]
fn word<S: Simd>((bits, bit): (&Bits<S>, u32)) -> (&[Words<S>; TURNS], u32) {
    bit.checked_sub(WORD)
        .map_or((&bits[0], bit), |bit| (&bits[1], bit))
}

/// The lanes that have a bit. AVX2 selects by the sign, so this needs no comparison.
#[inline(always)]
fn masks<S: Simd>(bit: (&Bits<S>, u32)) -> [Masks<S>; TURNS] {
    let (word, at) = word::<S>(bit);
    turns!(i => both!(v => (word[i][v] << (63 - at)).bitcast::<S::i64s>().simd_lt(0)))
}

#[inline(always)]
fn set<S: Simd>(masks: [Masks<S>; TURNS]) -> u64 {
    let sets = turns!(i => both!(v => masks[i][v].to_bitmask() << ((PACK * i + v) * S::f64s::LEN)));
    sets.as_flattened().iter().sum()
}

/// The values at some n. Lanes beyond the last n repeat it. A sum must have a [`small`](Tests::small) term.
pub(super) struct Batch<'a, S: Simd, D> {
    simd: S,
    f: Quadratic,
    ns: &'a [u64],
    stride: u32,
    m: [D; TURNS],
}

impl<'a, S: Simd, D: Digits<S>> Batch<'a, S, D> {
    /// As many of the ascending `ns` as there are lanes, and their stride, if the digits reach them.
    #[inline(always)]
    pub(super) fn fit(f: Quadratic, ns: &[u64]) -> Option<(&[u64], u32)> {
        let ns = &ns[..ns.len().min(TURNS * PACK * S::f64s::LEN)];
        Some((ns, D::stride(f, ns[0], ns[ns.len() - 1]))).filter(|fit| fit.1 > 0)
    }

    #[inline(always)]
    pub(super) fn new(simd: S, f: Quadratic, (ns, stride): (&'a [u64], u32)) -> Self {
        let (n, [low, high]) = (load(simd, ns), halves(simd, [ns; 2], f.coefficients(), 0));
        let m = turns!(i => D::new(simd, f, n[i], [low[i], high[i]], stride));
        Self {
            simd,
            f,
            ns,
            stride,
            m,
        }
    }

    /// a², times 2 to the number that so many bits make, from the given one up.
    #[inline(always)]
    fn square_shifting(&self, a: &Residues<S>, bit: (&Bits<S>, u32), bits: u32) -> Residues<S> {
        let (word, at) = word::<S>(bit);
        turns!(i => self.m[i].square(a[i], both!(v => word[i][v] >> at & ((1 << bits) - 1)), None))
    }
}

impl<S: Simd, D: Digits<S>> Abreast for Batch<'_, S, D> {
    type Residues = Residues<S>;

    #[inline(always)]
    fn add(&self, a: &Residues<S>, b: &Residues<S>) -> Residues<S> {
        turns!(i => self.m[i].add(a[i], b[i]))
    }

    #[inline(always)]
    fn sub(&self, a: &Residues<S>, b: &Residues<S>) -> Residues<S> {
        turns!(i => self.m[i].sub(a[i], b[i]))
    }

    #[inline(always)]
    fn mul(&self, a: &Residues<S>, b: &Residues<S>) -> Residues<S> {
        turns!(i => self.m[i].mul(a[i], b[i], None))
    }

    #[inline(always)]
    fn square(&self, a: &Residues<S>) -> Residues<S> {
        turns!(i => self.m[i].square(a[i], [S::u64s::splat(self.simd, 0); PACK], None))
    }

    #[inline(always)]
    fn integers(&self, a: &Residues<S>) -> Vec<u128> {
        let integer = |lane: usize| {
            let (i, v) = (lane / S::f64s::LEN / PACK, lane / S::f64s::LEN % PACK);
            let whole = self.m[i].integer(a[i], v, lane % S::f64s::LEN);
            whole.rem_euclid(self.modulus(lane) as i128) as u128
        };
        (0..self.lanes()).map(integer).collect()
    }
}

impl<S: Simd, D: Digits<S>> Tests for Batch<'_, S, D> {
    type Bits = Bits<S>;

    fn lanes(&self) -> usize {
        self.ns.len()
    }

    #[inline(always)]
    fn modulus(&self, lane: usize) -> u128 {
        let (n, (a, b, c)) = (self.ns[lane] as i64, self.f.coefficients());
        (i128::from(a * n + b) * i128::from(n) + i128::from(c)) as u128
    }

    #[inline(always)]
    fn small(&self, value: impl Fn(usize) -> u64) -> Residues<S> {
        let mut values = [0; MOST_LANES];
        for (lane, place) in values[..self.lanes()].iter_mut().enumerate() {
            *place = value(lane);
        }
        let values = load(self.simd, &values);
        turns!(i => self.m[i].small(values[i]))
    }

    #[inline(always)]
    fn constant(&self, value: u64) -> Residues<S> {
        turns!(i => self.m[i].small(all(self.simd, value as f64)))
    }

    #[inline(always)]
    fn bits(&self, exponent: Exponent) -> Bits<S> {
        let [low, high] = match exponent {
            Exponent::Product(words) => halves(self.simd, words, (2, 0, 0), 0),
            Exponent::Below => halves(self.simd, [self.ns; 2], self.f.coefficients(), 0),
            _ => halves(self.simd, [self.ns; 2], self.f.coefficients(), 1),
        };
        match exponent {
            Exponent::Gray => [
                turns!(i => both!(v => low[i][v] ^ low[i][v] >> 1 ^ (high[i][v] & 1) << (WORD - 1))),
                turns!(i => both!(v => high[i][v] ^ high[i][v] >> 1)),
            ],
            _ => [low, high],
        }
    }

    #[inline(always)]
    fn length(&self, _: Exponent, bits: &Bits<S>) -> u32 {
        let [low, high] = both!(j => {
            let [a, b, c, d] = turns!(i => bits[j][i][0] | bits[j][i][1]);
            u128::from((a | b | c | d).reduce_max())
        });
        u128::BITS - (high << WORD | low).leading_zeros()
    }

    #[inline(always)]
    fn select(&self, bit: (&Bits<S>, u32), set: &Residues<S>, clear: &Residues<S>) -> Residues<S> {
        let is_set = masks::<S>(bit);
        turns!(i => both!(j => Pack(both!(v => is_set[i][v].select(set[i][j].0[v], clear[i][j].0[v])))))
    }

    #[inline(always)]
    fn having(&self, bit: (&Bits<S>, u32)) -> u64 {
        set::<S>(masks::<S>(bit))
    }

    #[inline(always)]
    fn zeros(&self, a: &Residues<S>) -> u64 {
        set::<S>(turns!(i => self.m[i].zeros(a[i])))
    }

    #[inline(always)]
    fn square_doubling(&self, a: &Residues<S>, bit: (&Bits<S>, u32)) -> Residues<S> {
        self.square_shifting(a, bit, 1)
    }

    #[inline(always)]
    fn mul_less(&self, [a, b]: [&Residues<S>; 2], small: &Residues<S>) -> Residues<S> {
        turns!(i => self.m[i].mul(a[i], b[i], Some(small[i])))
    }

    #[inline(always)]
    fn square_less(&self, a: &Residues<S>, small: &Residues<S>) -> Residues<S> {
        turns!(i => self.m[i].square(a[i], [S::u64s::splat(self.simd, 0); PACK], Some(small[i])))
    }

    /// The first bits give a number, and each stride of the others one shift.
    #[inline(always)]
    fn head_start(&self, words: &Bits<S>, bits: Range<u32>) -> Option<(Residues<S>, u32)> {
        let ([low, high], least) = (words, bits.end.saturating_sub(D::HEAD).max(bits.start));
        let mut left = least.next_multiple_of(self.stride);
        let mut power = turns!(i => self.m[i].large(two_to(match left.checked_sub(WORD) {
            Some(shift) => both!(v => high[i][v] >> shift),
            None => both!(v => low[i][v] >> left | high[i][v] << (WORD - left)),
        })));
        while left >= bits.start + self.stride {
            left -= self.stride;
            for _ in 1..self.stride {
                power = self.square(&power);
            }
            power = self.square_shifting(&power, (words, left), self.stride);
        }
        Some((power, left))
    }
}
