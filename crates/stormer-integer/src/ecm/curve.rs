//! Montgomery curves in (X : Z) coordinates, and the two stages of the method on them.
//!
//! Without y, points cannot be added unless their difference is known, so multiples come from
//! ladders and progressions. Nothing is inverted. Only inlined code gets its caller's vector
//! instructions, so everything here is `#[inline(always)]` and no arithmetic is in a closure.

use std::mem::swap;

use super::level::Tables;
use super::suyama::Suyama;
use crate::abreast::Abreast;
use crate::lanes::Lanes;

/// Giant steps that are held at a time. Each such block rescales the baby steps.
const BLOCK: usize = 48;

/// X and Z.
type Point<L> = [<L as Abreast>::Residues; 2];

/// By² = x³ + Ax² + x, with a point: one in each lane.
pub(super) struct Curve<'a, L: Lanes> {
    lanes: &'a L,
    /// (A + 2)/4, as a fraction.
    a24: [L::Smalls; 2],
    /// The point, and the same as small numbers.
    start: Point<L>,
    small_start: [L::Smalls; 2],
}

impl<'a, L: Lanes> Curve<'a, L> {
    #[inline(always)]
    pub(super) fn new(lanes: &'a L, curves: &[Suyama]) -> Self {
        Self {
            lanes,
            a24: [
                lanes.smalls(|i| curves[i].a24[0]),
                lanes.smalls(|i| curves[i].a24[1]),
            ],
            start: [
                lanes.raw(|i| curves[i].x[0].into()),
                lanes.raw(|i| curves[i].x[1].into()),
            ],
            small_start: [
                lanes.smalls(|i| curves[i].x[0]),
                lanes.smalls(|i| curves[i].x[1]),
            ],
        }
    }

    /// X + Z and X - Z, from which sums and doubles are made.
    #[inline(always)]
    fn spread(&self, [x, z]: &Point<L>) -> Point<L> {
        [self.lanes.add(x, z), self.lanes.sub(x, z)]
    }

    /// Puts 2P in its place, from the spread of P.
    #[inline(always)]
    fn double_into(&self, [x, z]: &mut Point<L>, [plus, minus]: &Point<L>) {
        let lanes = self.lanes;
        let minus = lanes.square(minus);
        let plus = lanes.square(plus);
        let scaled = lanes.scale(&minus, &self.a24[1]);
        let four_xz = lanes.sub(&plus, &minus);
        let more = lanes.scale(&four_xz, &self.a24[0]);
        lanes.mul_into(x, &plus, &scaled);
        lanes.mul_into(z, &four_xz, &lanes.add(&scaled, &more));
    }

    #[inline(always)]
    fn double(&self, point: &Point<L>) -> Point<L> {
        let mut twice = *point;
        self.double_into(&mut twice, &self.spread(point));
        twice
    }

    /// The square roots of X and Z of P + Q, from their spreads, but for the factors of P - Q.
    #[inline(always)]
    fn roots_of_sum(&self, p: &Point<L>, q: &Point<L>) -> Point<L> {
        let lanes = self.lanes;
        let u = lanes.mul(&p[1], &q[0]);
        let v = lanes.mul(&p[0], &q[1]);
        [lanes.add(&u, &v), lanes.sub(&u, &v)]
    }

    /// Puts the next point of a progression in its place, given the spread of its step.
    #[inline(always)]
    fn next_into(
        &self,
        [x, z]: &mut Point<L>,
        [previous, current]: [&Point<L>; 2],
        step: &Point<L>,
    ) {
        let (lanes, roots) = (self.lanes, &self.roots_of_sum(&self.spread(current), step));
        let first = lanes.square(&roots[0]);
        let second = lanes.square(&roots[1]);
        lanes.mul_into(x, &first, &previous[1]);
        lanes.mul_into(z, &second, &previous[0]);
    }

    /// Moves a progression on: the first two places hold neighbours, and the third is spare.
    #[inline(always)]
    fn advance(&self, places: &mut [&mut Point<L>; 3], step: &Point<L>) {
        let [previous, current, spare] = places;
        self.next_into(spare, [previous, current], step);
        swap(previous, current);
        swap(current, spare);
    }

    /// Montgomery's ladder from the start, which stays the difference of its two points.
    #[inline(always)]
    pub(super) fn stage_one(&self, multiplier: &[u64]) -> Point<L> {
        let (lanes, small) = (self.lanes, &self.small_start);
        let mut points = [self.start, self.double(&self.start)];
        let top = multiplier.len() - 1;
        for bit in (0..64 * top + multiplier[top].ilog2() as usize).rev() {
            let set = (multiplier[bit / 64] >> (bit % 64)) as usize & 1;
            let p = &self.spread(&points[set]);
            let roots = &self.roots_of_sum(p, &self.spread(&points[1 - set]));
            let first = lanes.square(&roots[0]);
            let second = lanes.square(&roots[1]);
            lanes.scale_into(&mut points[1 - set][0], &first, &small[1]);
            lanes.scale_into(&mut points[1 - set][1], &second, &small[0]);
            self.double_into(&mut points[set], p);
        }
        points[0]
    }

    /// A product that shares a prime with the modulus if the order of `point` there is a prime
    /// g ± b of the tables: then its multiples by g and by b have the same x.
    #[inline(always)]
    pub(super) fn stage_two(&self, point: &Point<L>, tables: &Tables) -> L::Residues {
        let lanes = self.lanes;
        // Any invertible residue serves where 1 would.
        let unit = lanes.raw(|_| 1);
        let mut babies = Vec::with_capacity(tables.baby_steps.len());
        let step = self.spread(&self.double(point));
        let mut points = [*point; 3];
        let mut places = points.each_mut();
        for odd in (1..tables.giant_step / 2).step_by(2) {
            if tables.baby_steps.get(babies.len()) == Some(&odd) {
                babies.push(*places[1]);
            }
            self.advance(&mut places, &step);
        }
        let baby_z = lanes.mul(&self.share_z(&mut babies, &unit), &unit);

        *places[0] = self.double(places[1]);
        *places[1] = self.double(places[0]);
        let step = self.spread(places[0]);
        let mut giants = Vec::with_capacity(BLOCK.min(tables.pairs.len()));
        // Two products keep the multiplier busy.
        let (mut products, mut turn) = ([unit; 2], 0);
        for block in tables.pairs.chunks(BLOCK) {
            giants.clear();
            for _ in block {
                giants.push(*places[0]);
                self.advance(&mut places, &step);
            }
            let giant_z = self.share_z(&mut giants, &baby_z);
            // A baby's Z is spent, so its place takes the X that compares with this block.
            for [x, comparable] in &mut babies {
                lanes.mul_into(comparable, x, &giant_z);
            }
            for ([giant, _], &(mut bits)) in giants.iter().zip(block) {
                while bits != 0 {
                    let baby = &babies[bits.trailing_zeros() as usize][1];
                    lanes.mul_by_difference(&mut products[turn], giant, baby);
                    (bits, turn) = (bits & (bits - 1), 1 - turn);
                }
            }
        }
        lanes.mul(&products[0], &products[1])
    }

    /// Multiplies each X by `factor` and by the Z of all the other points. Returns the product of
    /// the Z, which is then their common denominator.
    #[inline(always)]
    fn share_z(&self, points: &mut [Point<L>], factor: &L::Residues) -> L::Residues {
        let lanes = self.lanes;
        let mut before = *factor;
        for [x, z] in points.iter_mut() {
            (before, *x) = (lanes.mul(&before, z), lanes.mul(x, &before));
        }
        let ([_, last], others) = points.split_last_mut().expect("there are steps");
        let mut after = *last;
        for [x, z] in others.iter_mut().rev() {
            (after, *x) = (lanes.mul(&after, z), lanes.mul(x, &after));
        }
        after
    }
}
