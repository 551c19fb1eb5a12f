//! Montgomery curves in (X : Z) coordinates, and the two stages of the method on them.
//!
//! Without y, points cannot be added unless their difference is known, so multiples come from
//! ladders and progressions. Only inlined code gets its caller's vector instructions, so
//! everything here is `#[inline(always)]` and no arithmetic is in a closure.

use std::hint::select_unpredictable;

use super::lanes::Lanes;

/// Stage 2 writes each prime as a multiple of this, plus or minus a number coprime to it.
const GIANT_STEP: u64 = 2 * 3 * 5 * 7;

/// How many numbers below half of [`GIANT_STEP`] are coprime to it.
const BABY_STEPS: usize = 24;

/// X and Z.
type Point<L> = (<L as Lanes>::Residues, <L as Lanes>::Residues);

/// By² = x³ + Ax² + x.
pub(super) struct Curve<'a, L: Lanes> {
    lanes: &'a L,
    /// (A + 2)/4.
    a24: L::Residues,
}

impl<'a, L: Lanes> Curve<'a, L> {
    /// Suyama's curves from `sigma` on, whose orders are multiples of 12, and the x of a point.
    #[inline(always)]
    pub(super) fn suyama(lanes: &'a L, sigma: u64) -> Result<(Self, L::Residues), u128> {
        let parameters = |lane| {
            let sigma = u128::from(sigma + lane);
            (sigma * sigma - 5, 4 * sigma)
        };
        let of = |f: fn((u128, u128)) -> u128| move |lane| f(parameters(lane));
        let u = lanes.residues(of(|(u, _)| u));
        let u3 = lanes.mul(lanes.square(u), u);
        let v3 = lanes.residues(of(|(_, v)| v.pow(3)));
        // x = u³/v³ and a24 = (v - u)³(3u + v) / 16u³v share one inversion.
        let gap = lanes.sub(lanes.residues(of(|(_, v)| v)), u);
        let above = lanes.mul(
            lanes.square(gap),
            lanes.mul(gap, lanes.residues(of(|(u, v)| 3 * u + v))),
        );
        let below = lanes.mul(u3, lanes.residues(of(|(_, v)| 16 * v)));
        let inverse = lanes.invert(lanes.mul(below, v3))?;
        let a24 = lanes.mul(above, lanes.mul(inverse, v3));
        Ok((
            Self { lanes, a24 },
            lanes.mul(u3, lanes.mul(inverse, below)),
        ))
    }

    #[inline(always)]
    fn double(&self, (x, z): Point<L>) -> Point<L> {
        let lanes = self.lanes;
        let (plus, minus) = (lanes.square(lanes.add(x, z)), lanes.square(lanes.sub(x, z)));
        let four_xz = lanes.sub(plus, minus);
        let scaled = lanes.add(minus, lanes.mul(self.a24, four_xz));
        (lanes.mul(plus, minus), lanes.mul(four_xz, scaled))
    }

    /// P + Q, but for the factors that come from P - Q.
    #[inline(always)]
    fn unscaled_sum(&self, p: Point<L>, q: Point<L>) -> Point<L> {
        let lanes = self.lanes;
        let u = lanes.mul(lanes.sub(p.0, p.1), lanes.add(q.0, q.1));
        let v = lanes.mul(lanes.add(p.0, p.1), lanes.sub(q.0, q.1));
        (lanes.square(lanes.add(u, v)), lanes.square(lanes.sub(u, v)))
    }

    /// P + Q, given P - Q.
    #[inline(always)]
    fn sum(&self, p: Point<L>, q: Point<L>, difference: Point<L>) -> Point<L> {
        let (x, z) = self.unscaled_sum(p, q);
        (
            self.lanes.mul(x, difference.1),
            self.lanes.mul(z, difference.0),
        )
    }

    /// Montgomery's ladder from the point (x : 1), which stays the difference of its two points.
    #[inline(always)]
    pub(super) fn multiply(&self, x: L::Residues, multiplier: &[u64]) -> Point<L> {
        let mut p = (x, self.lanes.one());
        let mut q = self.double(p);
        let top = multiplier.len() - 1;
        let mut swapped = false;
        for bit in (0..64 * top + multiplier[top].ilog2() as usize).rev() {
            let set = (multiplier[bit / 64] >> (bit % 64)) & 1 == 1;
            let sum = self.unscaled_sum(p, q);
            p = self.double(select_unpredictable(set == swapped, p, q));
            q = (sum.0, self.lanes.mul(sum.1, x));
            swapped = set;
        }
        if swapped { q } else { p }
    }

    /// If the order of `point` is g ± b, its multiples by g and by b have the same x.
    #[inline(always)]
    pub(super) fn stage_two(&self, point: Point<L>, bound: u64) -> Result<u128, u128> {
        let lanes = self.lanes;
        let giant_steps = bound.div_ceil(GIANT_STEP) as usize;
        let mut points = Vec::with_capacity(BABY_STEPS + giant_steps);

        let twice = self.double(point);
        let (mut previous, mut current) = (point, point);
        for odd in (1..GIANT_STEP / 2).step_by(2) {
            if odd % 3 != 0 && odd % 5 != 0 && odd % 7 != 0 {
                points.push(current);
            }
            (previous, current) = (current, self.sum(current, twice, previous));
        }
        debug_assert_eq!(points.len(), BABY_STEPS);

        let giant = self.double(current);
        (previous, current) = (giant, self.double(giant));
        for _ in 0..giant_steps {
            points.push(previous);
            (previous, current) = (current, self.sum(current, giant, previous));
        }

        let xs = self.affine(&points)?;
        let (babies, giants) = xs.split_at(BABY_STEPS);
        // Two products keep the multiplier busy.
        let (mut even, mut odd) = (lanes.one(), lanes.one());
        for &giant in giants {
            for pair in babies.chunks_exact(2) {
                even = lanes.mul(even, lanes.sub(giant, pair[0]));
                odd = lanes.mul(odd, lanes.sub(giant, pair[1]));
            }
        }
        Ok(lanes.common_divisor(lanes.mul(even, odd)))
    }

    /// X/Z of each point, with one inversion for all.
    #[inline(always)]
    fn affine(&self, points: &[Point<L>]) -> Result<Vec<L::Residues>, u128> {
        let lanes = self.lanes;
        let mut product = lanes.one();
        let mut xs = Vec::with_capacity(points.len());
        for &(x, z) in points {
            xs.push(lanes.mul(x, product));
            product = lanes.mul(product, z);
        }
        let mut inverse = lanes.invert(product)?;
        for (x, &(_, z)) in xs.iter_mut().zip(points).rev() {
            *x = lanes.mul(*x, inverse);
            inverse = lanes.mul(inverse, z);
        }
        Ok(xs)
    }
}
