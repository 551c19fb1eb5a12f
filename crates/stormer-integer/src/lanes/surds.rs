//! Arithmetic modulo the values of a quadratic, in two `f64` digits whose base is about their root.
//!
//! a·f(n) is t·t' + c, where t = an + ⌊b/2⌋, t' = t + (b mod 2), and c is fixed (it is f's own if a = 1
//! and b is 0 or 1). A residue is x + y·t.
//! A product of two is u + v·t, with u = xx' − c·yy' and v = xy' + x'y − (t' − t)·yy'. For any
//! integers q and r, taking r times the modulus from it leaves
//!
//! ```text
//! x = u − q·t − c·r,  y = v − r·t' + q,  where q ≈ (u − c·v/t)/t and r ≈ (v + u/t)/t'.
//! ```
//!
//! **Invariant.** Digits are at most 3t/4 in size. Let a product be doubled to G times itself, and
//! K = (|c| + 3)·G. Then u and v are below 9Kt²/16. Each is the exact sum of a high part and a low one,
//! and q and r come from the high parts. The roundings move them by less than 7Kt/2⁵³, so with
//! Kt ≤ 2⁴⁸ they are off by 0.72 at most. The new digits are then below 0.72t' + 3|c|K, and so below
//! 0.733t if 2⁸|c|K ≤ t. With t ≥ 2²⁰ that leaves room to add a number below 2¹⁴. As |v| ≤ 27Gt²/16,
//! |c·r| ≤ 1.7Kt. So every term of those last sums is an integer below 2⁵², and they are exact.
//!
//! For n² + 1 a square has u = (x + y)(x − y), and the roundings are below 3.4Gt/2⁵³. So if only
//! squares are taken, Gt ≤ 2⁴⁹ will do.

use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::prelude::*;

use super::floats::ROUNDER;
use crate::abreast::{Abreast, Tests};
use crate::quadratic::Quadratic;

/// Vectors in a flight, and the flights that take turns. A product has a latency of about 30 cycles
/// and a throughput of 5 to 8, and on Zen 5 two short flights overlap a tenth better than one long one.
const FLIGHT: usize = 3;
const TURNS: usize = 2;
const MOST_LANES: usize = 8 * FLIGHT * TURNS;

/// An exponent is held in words of so many bits, which strides of 1, 2 or 3 bits never straddle.
const WORD: u32 = 60;

macro_rules! each {
    ($v:ident => $value:expr) => {
        super::limbs::each!($v => $value; 0 1 2)
    };
}

/// The same for each of two turns, or digits.
macro_rules! both {
    ($i:ident => $value:expr) => {
        super::limbs::each!($i => $value; 0 1)
    };
}

/// A float in each lane. Each step is taken for all the vectors before the next.
#[derive(Clone, Copy)]
pub(super) struct Flight<S: Simd>([S::f64s; FLIGHT]);

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd> $name for Flight<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each!(v => self.0[v].$method(other.0[v])))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul);

/// a·b + c, rounded once.
#[inline(always)]
fn fused<S: Simd>(a: Flight<S>, b: Flight<S>, c: Flight<S>) -> Flight<S> {
    Flight(each!(v => a.0[v].mul_add_precise(b.0[v], c.0[v])))
}

/// c − a·b, rounded once.
#[inline(always)]
fn less<S: Simd>(c: Flight<S>, a: Flight<S>, b: Flight<S>) -> Flight<S> {
    Flight(each!(v => a.0[v].neg().mul_add_precise(b.0[v], c.0[v])))
}

/// 2 to each exponent, up to 127.
#[inline(always)]
fn two_to<S: Simd>(exponents: [S::u64s; FLIGHT]) -> Flight<S> {
    Flight(each!(v => ((exponents[v] + 1023) << 52).bitcast()))
}

/// The digits x and y, or a sum as its high part less its low part.
type Pair<S> = [Flight<S>; 2];
type Residues<S> = [Pair<S>; TURNS];
type Words<S> = [[<S as Simd>::u64s; FLIGHT]; TURNS];

/// t, and the c of a·f = t·t' + c.
fn form(f: Quadratic, n: u64) -> (i128, i128) {
    let (a, b, c) = f.coefficients();
    let [a, b, c] = [a, b, c].map(i128::from);
    (
        a * i128::from(n) + (b >> 1),
        a * c - (b >> 1) * (b - (b >> 1)),
    )
}

/// The bits of an exponent that one factor G can take in, for the n from `first` to `last`. It is 0
/// if the invariant does not hold there even for G = 2. Zeros are told with a factor a, so K covers that.
#[inline(always)]
pub(super) fn stride(f: Quadratic, first: u64, last: u64) -> u32 {
    let ((low, c), (high, _)) = (form(f, first), form(f, last));
    let c = c.abs().min(1 << 32);
    let k = (c + 3).max(f.coefficients().0.into());
    let weight = if f == Quadratic::STORMER { 1 } else { 2 * k };
    let holds = |&g: &i128| weight * g * high <= 1 << 49 && (256 * c * k * g).max(1 << 20) <= low;
    [2, 8, 128].into_iter().take_while(holds).count() as u32
}

/// The moduli of a flight. With `GAUSS` the quadratic is n² + 1.
struct Moduli<S: Simd, const GAUSS: bool> {
    simd: S,
    c: f64,
    /// t' − t.
    b: f64,
    /// t and t', and their inverses.
    bases: Pair<S>,
    inverses: Pair<S>,
    /// 2Kt², with the largest G. Any sum of it and products lies within a factor 2 of any other.
    offset: Flight<S>,
}

impl<S: Simd, const GAUSS: bool> Moduli<S, GAUSS> {
    #[inline(always)]
    fn all(&self, value: f64) -> Flight<S> {
        Flight([S::f64s::splat(self.simd, value); FLIGHT])
    }

    #[inline(always)]
    fn product(a: Flight<S>, b: Flight<S>) -> Pair<S> {
        [a * b, less(a * b, a, b)]
    }

    /// a·b + c·d.
    #[inline(always)]
    fn products(&self, [a, b, c, d]: [Flight<S>; 4]) -> Pair<S> {
        let first = fused(a, b, self.offset);
        let low = less(first - self.offset, a, b);
        let both = fused(c, d, first);
        let low = low + less(both - first, c, d);
        [both - self.offset, low]
    }

    /// The digits of u + v·t.
    #[inline(always)]
    fn reduce(&self, [u, u_low]: Pair<S>, [v, v_low]: Pair<S>) -> Pair<S> {
        let (c, next) = if GAUSS {
            (self.all(1.0), 0)
        } else {
            (self.all(self.c), 1)
        };
        let (t, inverse, rounder) = (self.bases, self.inverses, self.all(ROUNDER));
        let (q, r) = (less(u, v, inverse[0] * c), fused(u, inverse[0], v));
        let q = fused(q, inverse[0], rounder) - rounder;
        let r = fused(r, inverse[next], rounder) - rounder;
        [
            less(u, q, t[0]) - fused(r, c, u_low),
            less(v, r, t[next]) + (q - v_low),
        ]
    }

    /// The square, times a factor of at most G.
    #[inline(always)]
    fn square_times(&self, &[x, y]: &Pair<S>, g: Flight<S>) -> Pair<S> {
        if GAUSS {
            return self.reduce(
                Self::product(x + y, (x - y) * g),
                Self::product(x + x, y * g),
            );
        }
        let u = self.products([x * g, x, y * self.all(-self.c), y * g]);
        self.reduce(u, Self::product(less(x + x, y, self.all(self.b)), y * g))
    }

    #[inline(always)]
    fn mul(&self, &[x, y]: &Pair<S>, &[z, w]: &Pair<S>) -> Pair<S> {
        assert!(!GAUSS, "the bound for n² + 1 holds for squares alone");
        let u = self.products([x, z, y * self.all(-self.c), w]);
        self.reduce(u, self.products([x, w, y, less(z, w, self.all(self.b))]))
    }
}

#[inline(always)]
fn load<S: Simd, V: SimdBase<S>>(
    simd: S,
    values: &[V::Element; MOST_LANES],
) -> [[V; FLIGHT]; TURNS] {
    both!(i => each!(v => V::from_slice(simd, &values[(FLIGHT * i + v) * V::LEN..][..V::LEN])))
}

/// The values at some n. Lanes beyond the last n repeat it. A sum must have a [`small`](Tests::small) term.
pub(super) struct Surds<'a, S: Simd, const GAUSS: bool> {
    f: Quadratic,
    ns: &'a [u64],
    stride: u32,
    m: [Moduli<S, GAUSS>; TURNS],
}

impl<'a, S: Simd, const GAUSS: bool> Surds<'a, S, GAUSS> {
    /// For as many of the ascending `ns` as there are lanes, if the invariant holds for them.
    #[inline(always)]
    pub(super) fn new(simd: S, f: Quadratic, ns: &'a [u64]) -> Option<Self> {
        let ns = &ns[..ns.len().min(TURNS * FLIGHT * S::f64s::LEN)];
        let (first, last) = (ns[0], ns[ns.len() - 1]);
        let stride = Some(stride(f, first, last)).filter(|&stride| stride > 0)?;
        let mut all = [last; MOST_LANES];
        all[..ns.len()].copy_from_slice(ns);
        let (all, (a, b, _)): (Words<S>, _) = (load(simd, &all), f.coefficients());
        let (c, one) = (form(f, 0).1 as i64 as f64, S::f64s::splat(simd, 1.0));
        let twice_k = (c.abs() + 3.0) * f64::from(1 << (1 << stride));
        let m = both!(i => {
            let n = each!(v => (all[i][v] | ROUNDER.to_bits()).bitcast::<S::f64s>() - ROUNDER);
            let (t, b) = (each!(v => n[v] * a as f64 + (b >> 1) as f64), (b & 1) as f64);
            let bases = [Flight(t), Flight(each!(v => t[v] + b))];
            let inverses = both!(j => Flight(each!(v => one / bases[j].0[v])));
            let offset = Flight(each!(v => t[v] * t[v] * twice_k));
            Moduli { simd, c, b, bases, inverses, offset }
        });
        Some(Self { f, ns, stride, m })
    }
}

impl<S: Simd, const GAUSS: bool> Abreast for Surds<'_, S, GAUSS> {
    type Residues = Residues<S>;

    #[inline(always)]
    fn add(&self, a: &Residues<S>, b: &Residues<S>) -> Residues<S> {
        both!(i => both!(j => a[i][j] + b[i][j]))
    }

    #[inline(always)]
    fn sub(&self, a: &Residues<S>, b: &Residues<S>) -> Residues<S> {
        both!(i => both!(j => a[i][j] - b[i][j]))
    }

    #[inline(always)]
    fn mul(&self, a: &Residues<S>, b: &Residues<S>) -> Residues<S> {
        both!(i => self.m[i].mul(&a[i], &b[i]))
    }

    #[inline(always)]
    fn square(&self, a: &Residues<S>) -> Residues<S> {
        both!(i => self.m[i].square_times(&a[i], self.m[i].all(1.0)))
    }

    #[inline(always)]
    fn integers(&self, a: &Residues<S>) -> Vec<u128> {
        let integer = |lane: usize| {
            let (i, v) = (lane / S::f64s::LEN / FLIGHT, lane / S::f64s::LEN % FLIGHT);
            let at = |all: &Flight<S>| i128::from(all.0[v].as_slice()[lane % S::f64s::LEN] as i64);
            let whole = at(&a[i][0]) + at(&a[i][1]) * at(&self.m[i].bases[0]);
            whole.rem_euclid(self.modulus(lane) as i128) as u128
        };
        (0..self.lanes()).map(integer).collect()
    }
}

impl<S: Simd, const GAUSS: bool> Tests for Surds<'_, S, GAUSS> {
    type Bits = [Words<S>; 2];

    fn lanes(&self) -> usize {
        self.ns.len()
    }

    #[inline(always)]
    fn modulus(&self, lane: usize) -> u128 {
        // n is below 2⁵⁰, and so is t.
        let (n, (a, b, c)) = (self.ns[lane] as i64, self.f.coefficients());
        (i128::from(a * n + b) * i128::from(n) + i128::from(c)) as u128
    }

    #[inline(always)]
    fn small(&self, value: impl Fn(usize) -> u64) -> Residues<S> {
        let mut values = [0.0; MOST_LANES];
        for (lane, place) in values[..self.lanes()].iter_mut().enumerate() {
            *place = f64::from(value(lane) as i32);
        }
        let values = load(self.m[0].simd, &values);
        both!(i => [Flight(values[i]), self.m[i].all(0.0)])
    }

    #[inline(always)]
    fn constant(&self, value: u64) -> Residues<S> {
        [[self.m[0].all(value as f64), self.m[0].all(0.0)]; TURNS]
    }

    #[inline(always)]
    fn bits(&self, value: impl Fn(usize) -> u128) -> Self::Bits {
        let [mut low, mut high] = [[0; MOST_LANES]; 2];
        for lane in 0..self.lanes().min(MOST_LANES) {
            let value = value(lane);
            (low[lane], high[lane]) = (value as u64, (value >> WORD) as u64);
        }
        [load(self.m[0].simd, &low), load(self.m[0].simd, &high)]
    }

    #[inline(always)]
    fn select(
        &self,
        (bits, bit): (&Self::Bits, u32),
        set: &Residues<S>,
        clear: &Residues<S>,
    ) -> Residues<S> {
        // AVX2 selects by the sign, so this needs no comparison.
        let (word, shift) = (&bits[(bit / WORD) as usize], 63 - bit % WORD);
        both!(i => {
            let is_set = each!(v => (word[i][v] << shift).bitcast::<S::i64s>().simd_lt(0));
            both!(j => Flight(each!(v => is_set[v].select(set[i][j].0[v], clear[i][j].0[v]))))
        })
    }

    /// f(n) divides a number if a·f(n) divides a times it. Within the bound, zero has no other digits.
    #[inline(always)]
    fn zeros(&self, digits: &Residues<S>) -> u64 {
        let (a, zero) = (self.f.coefficients().0, self.m[0].all(0.0));
        let masks = both!(i => {
            let ([x, y], times) = (digits[i], self.m[i].all(a as f64));
            let [x, y] = if a == 1 { [x, y] } else { self.m[i].reduce([x * times, zero], [y * times, zero]) };
            each!(v => (x.0[v].simd_eq(0.0) & y.0[v].simd_eq(0.0)).to_bitmask())
        });
        let masks = masks.as_flattened().iter();
        masks.rfold(0, |all, mask| all << S::f64s::LEN | mask)
    }

    /// The first five bits give a power below t², and each stride of the others one factor.
    #[inline(always)]
    fn power_of_two(&self, _: &Residues<S>, [low, high]: &Self::Bits, length: u32) -> Residues<S> {
        let mut left = length.saturating_sub(5).next_multiple_of(self.stride);
        let (zero, mask) = (self.m[0].all(0.0), (1 << self.stride) - 1);
        let mut power = both!(i => {
            let head = match left.checked_sub(WORD) {
                Some(shift) => each!(v => high[i][v] >> shift),
                None => each!(v => low[i][v] >> left | high[i][v] << (WORD - left)),
            };
            self.m[i].reduce([two_to(head), zero], [zero; 2])
        });
        while left > 0 {
            left -= self.stride;
            for _ in 1..self.stride {
                power = self.square(&power);
            }
            let (word, shift) = (if left < WORD { low } else { high }, left % WORD);
            power = both!(i => self.m[i].square_times(&power[i], two_to(each!(v => word[i][v] >> shift & mask))));
        }
        power
    }
}
