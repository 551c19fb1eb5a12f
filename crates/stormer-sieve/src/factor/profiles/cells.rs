//! The cells of one segment: for each n, the product of the primes found so far, and their number.
//!
//! Nothing is divided at a hit, and most hits only multiply one float. Its exponent has room to
//! count them too. At the end one short division gives the cofactor to 2⁻²² of itself. That decides
//! all but a few n, and for those it is made exact.

use stormer_integer::Novelty;

use super::values::{Values, nearest};
use crate::Error;
use crate::factor::verdicts::ones;
use crate::kernel::prefetch;
use crate::statistics::Profile;

/// The cells of a segment stay in a core's share of the level 3 cache. Larger primes are listed.
pub(super) const SEGMENT: u64 = 1 << 18;

/// The cells of a strip stay in the level 1 cache.
pub(super) const STRIP: usize = 1 << 11;

/// The empty product. The exponent field of a product is 16 + its logarithm + 128·count, and its
/// sign says whether it has a new prime.
pub(super) const ONE: f64 = f64::from_bits(16 << 52);
/// A prime times this adds 1 to the count.
pub(super) const COUNTED: f64 = f64::from_bits((1023 + 128) << 52);
/// Only primes from here on count in that way. No value has 16 of them, so the field holds all.
pub(super) const LEAST_COUNTED: u64 = 84;
const COUNT_SHIFT: u32 = 59;

const _: () = assert!((LEAST_COUNTED as u128).pow(16) > 1 << 102);

/// The plain product in a cell.
#[inline(always)]
fn product(cell: f64) -> f64 {
    f64::from_bits(cell.to_bits() % (1 << COUNT_SHIFT) + (1f64.to_bits() - ONE.to_bits()))
}

/// One thread's cells. Their loops are written for the compiler to put in vector lanes.
#[derive(Default)]
pub(super) struct Cells {
    pub(super) values: Values,
    pub(super) novelty: Novelty,
    pub(super) products: Vec<f64>,
    /// ω and, a byte higher, Ω of the primes that the products do not count.
    pub(super) counts: Vec<u16>,
    /// The length of the largest prime, if that is wanted.
    pub(super) bits: Vec<u8>,
}

impl Cells {
    /// The bytes of one.
    pub(super) const SIZE: u64 = 11;

    /// Makes room for so many.
    pub(super) fn grow(&mut self, len: usize) {
        let len = len.max(self.products.len());
        self.products.resize(len, ONE);
        self.counts.resize(len, 0);
        self.bits.resize(len, 0);
    }

    /// Takes in some hits of primes that are not small. Each is prime·[`SEGMENT`] + offset.
    #[inline(always)]
    pub(super) fn add(&mut self, hits: &[u64], wants_bits: bool) {
        /// The cells of so many hits are fetched while the lanes work on them.
        const GROUP: usize = 64;
        for some in hits.chunks(GROUP) {
            self.add_group(some, wants_bits);
        }
    }

    #[inline(always)]
    fn add_group(&mut self, hits: &[u64], wants_bits: bool) {
        let (values, products, bits) = (self.values, &mut self.products[..], &mut self.bits[..]);
        let all = || hits.iter().map(|hit| (hit / SEGMENT, hit % SEGMENT));
        for (_, offset) in all() {
            prefetch(products.as_ptr().wrapping_add(offset as usize));
            if wants_bits {
                prefetch(bits.as_ptr().wrapping_add(offset as usize));
            }
        }
        let (mut near, mut large, mut repeats) = (0, 0, u64::from(!values.is_even));
        for (prime, offset) in all() {
            near |= u64::from(values.is_near_multiple(prime, offset));
            large |= values.first.wrapping_sub(prime + 1);
        }
        if near != 0 {
            for (prime, offset) in all() {
                repeats |= u64::from(values.may_repeat(prime, offset));
            }
        }
        for (prime, offset) in all() {
            products[offset as usize] *= prime as i64 as f64 * COUNTED;
            if wants_bits {
                let (old, new) = (
                    &mut bits[offset as usize],
                    u64::BITS - prime.leading_zeros(),
                );
                *old = new.max((*old).into()) as u8;
            }
        }
        // A prime below n is old.
        for (prime, offset) in all().take_while(|_| large >> 63 != 0) {
            let is_new = self.novelty.is_new(values.first + offset, prime.into());
            let cell = &mut products[offset as usize];
            *cell = f64::from_bits(cell.to_bits() | u64::from(is_new) << 63);
        }
        if repeats != 0 {
            all().for_each(|(prime, offset)| self.add_powers(prime.into(), offset as usize));
        }
    }

    #[inline(never)]
    fn add_powers(&mut self, prime: u128, offset: usize) {
        let mut rest = self.values.exact(offset) / prime;
        while rest >= prime && rest.is_multiple_of(prime) {
            rest /= prime;
            self.products[offset] *= prime as f64;
            self.counts[offset] += 1 << 8;
        }
    }

    /// The `profiles` of at most a strip from `start` on. Each cofactor must be 1 or above the
    /// `bound`, and is taken for a prime.
    #[inline(always)]
    pub(super) fn complete(
        &self,
        start: usize,
        bound: u64,
        profiles: &mut [Profile],
    ) -> Result<(), Error> {
        /// The three roundings of a cofactor, and that of a bound, move it by fewer last places.
        const SLACK: i32 = 8;
        let (values, len) = (self.values, profiles.len().min(STRIP));
        let (products, counts, bits) = (
            &self.products[start..][..len],
            &self.counts[start..][..len],
            &self.bits[start..][..len],
        );
        // Positive floats are in the order of their bits.
        let code = |number: f64| (number as f32).to_bits() as i32;
        let first = values.first + start as u64;
        let [low, high] = self.doubtful(first as f64, (first + len as u64) as f64);
        let [low, high] = [low, high].map(|[from, to]| [code(from) - SLACK, code(to) + SLACK]);
        let (least, one) = (code(bound as f64) - SLACK, code(1.0));
        let (mut cofactors, mut marks) = ([0; STRIP], [0; STRIP]);
        for i in 0..len {
            let value = values.rounded(f64::from((start + i) as i32));
            cofactors[i] = (value as f32 / product(products[i]) as f32).to_bits() as i32;
            marks[i] = (products[i].to_bits() >> COUNT_SHIFT) as i32;
        }
        for i in (0..len).take_while(|_| !values.is_even) {
            cofactors[i] = code(values.exact(start + i) as f64 / product(products[i]));
        }
        let (mut flaws, mut doubts) = (0, 0);
        // Each condition is a mask of all ones or none, which keeps branches out of the loop.
        for i in 0..len {
            let (cofactor, marks) = (cofactors[i], marks[i]);
            let is_above = |edge: i32| edge.wrapping_sub(cofactor) >> 31;
            let is_within = |[from, to]: [i32; 2]| is_above(from) & !is_above(to);
            let has_more = is_above(least);
            flaws |= !has_more & !is_within([one - SLACK, one + SLACK]);
            let is_near_power =
                ((cofactor.wrapping_add(SLACK) & ((1 << 23) - 1)) - 2 * SLACK) >> 31;
            let is_in_doubt = has_more & (is_near_power | is_within(low) | is_within(high));
            let is_sure = has_more & !is_in_doubt;
            let (primes, found) = (((marks & 15) - has_more) as u32, u32::from(counts[i]));
            profiles[i] = Profile::new(
                found % 256 + primes,
                found / 256 + primes,
                (marks >> 4) | (is_sure & is_above(high[1])) != 0,
                (((cofactor >> 23) - 126) & is_sure)
                    .max(bits[i].into())
                    .max(1) as u32,
            );
            cofactors[i] = is_in_doubt;
            doubts |= is_in_doubt;
        }
        let groups = cofactors.as_chunks::<32>().0.iter().enumerate();
        for (index, group) in groups.take_while(|_| doubts != 0) {
            let bits = (0..32).fold(0, |bits, at| bits | group[at] & 1 << at) as u32;
            for i in ones(bits.into()).map(|at| 32 * index + at as usize) {
                let exact = self.cofactor(start + i);
                let is_new = self.novelty.is_new(first + i as u64, exact);
                profiles[i] = profiles[i].and(Profile::new(0, 0, is_new, exact.ilog2() + 1));
            }
        }
        (flaws == 0).then_some(()).ok_or_else(|| {
            Error::Check(format!(
                "the primes of a value near n = {first} do not multiply to it"
            ))
        })
    }

    /// Two intervals. For the n from `first` to `end`, `is_new` affirms any number above the second,
    /// prime or not, and denies any other that lies in neither.
    fn doubtful(&self, first: f64, end: f64) -> [[f64; 2]; 2] {
        let (a, b, _) = self.values.poly.coefficients();
        let (a, b) = (a as f64, b as f64);
        match a * first + b > 0.0 {
            // Then each number between n + b and 2n + b is old.
            true if a == 1.0 => [[first, end + b.max(0.0)], [2.0 * first + b, 2.0 * end + b]],
            true => [[first, end.max(2.0 * a * end + b)]; 2],
            false => [[first, f64::INFINITY]; 2],
        }
    }

    /// The exact cofactor. A product below 2⁵³ is exact. One of 2⁵³·x has been rounded at most
    /// 3 + log₃ x times, as twos stay exact. The quotient adds two roundings, and is below 2⁴⁹/x, so
    /// it is off by less than 1/2. The floats of an even segment add 23 more, which makes 59 at most,
    /// and move a quotient below 2⁴⁵ by less than 1/4.
    #[inline(always)]
    fn cofactor(&self, offset: usize) -> u128 {
        let (values, product) = (&self.values, product(self.products[offset]));
        let rough = values.rounded(f64::from(offset as i32)) / product;
        if values.is_even && rough < (1u64 << 45) as f64 {
            nearest(rough).into()
        } else if product < (1u64 << 53) as f64 {
            values.exact(offset) / u128::from(product as u64)
        } else {
            nearest(values.exact(offset) as f64 / product).into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::COUNT_LIMIT;
    use crate::factor::SMALL_BOUND;
    use crate::factor::profiles::ProfileWindow;
    use crate::factor::profiles::strides::Strides;
    use crate::kernel::dispatch;
    use crate::statistics::{HIGHEST_CUT, cuts};
    use stormer_integer::{Quadratic, factorize};

    /// The cells from `first` to `last`, with no prime yet.
    fn empty(poly: Quadratic, first: u64, last: u64) -> Cells {
        let mut cells = Cells::default();
        cells.grow((last + 1 - first) as usize);
        (cells.values, cells.novelty) = (Values::new(poly, &(first..=last)), Novelty::new(poly));
        cells
    }

    #[test]
    fn a_square_is_seen_at_every_size_of_prime_and_value() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut coarse, mut wide) = (0, 0);
        for _ in 0..5000 {
            let n = rng.u64(COUNT_LIMIT / 2..COUNT_LIMIT) >> (rng.u32(..2) * rng.u32(..28));
            let from = (1 << 14) + (rng.u64(..3_000_000_000) >> rng.u32(..32));
            let prime = (from..).find(|&p| primal::is_prime(p)).unwrap();
            let (b, square) = (rng.i128(-1000..1000), i128::from(prime).pow(2));
            let c = -(3 * i128::from(n) + b) * i128::from(n) % square;
            let Ok(poly) = Quadratic::new(3, b, c) else {
                continue;
            };
            let offset = rng.u64(..100);
            let mut cells = empty(poly, n - offset, n);
            cells.add(&[prime * SEGMENT + offset], true);
            assert!(
                product(cells.products[offset as usize]) >= square as f64,
                "{poly} {n} {prime}"
            );
            coarse += u32::from(cells.values.is_even && poly.value(n) / square > 1 << 63);
            wide += u32::from(cells.values.is_even && square > 1 << 62);
        }
        assert!(coarse > 20 && wide > 20, "{coarse} {wide}");
    }

    #[test]
    fn a_cofactor_is_exact_beside_any_product() {
        let (mut rng, mut near_bound) = (fastrand::Rng::with_seed(2), [0; 3]);
        for _ in 0..4000 {
            // The value is a multiple of some 40 to 60 bits of small primes.
            let n = (COUNT_LIMIT - rng.u64(..1 << 40)) >> rng.u32(..8);
            let (least, mut divisor, mut cell) = (1 << rng.u32(40..59), 1, ONE);
            while divisor < least {
                let prime = [3, 5, 7, 11, 13][rng.usize(..5)];
                (divisor, cell) = (divisor * prime, cell * prime as f64);
            }
            let c = -(3 * i128::from(n) + 1) * i128::from(n) % divisor;
            let Ok(poly) = Quadratic::new(3, 1, c) else {
                continue;
            };
            let (offset, exact) = (rng.usize(..1000), (poly.value(n) / divisor) as u128);
            let mut cells = empty(poly, n - offset as u64, n);
            cells.products[offset] = cell;
            assert_eq!(cells.cofactor(offset), exact);
            let path = usize::from(exact >> 45 > 0) << u32::from(divisor >> 53 > 0);
            near_bound[path] += u32::from(exact >> 44 > 0);
        }
        assert!(near_bound.iter().all(|&n| n > 20), "{near_bound:?}");
    }

    /// The stream of a window at the limit would take minutes, so factoring supplies its hits.
    #[test]
    fn narrow_windows_at_the_limit_agree_with_factoring() {
        let counted = (LEAST_COUNTED..).filter(|&p| primal::is_prime(p)).take(8);
        let multiple = |a: i128, n: u64, divisor: i128| {
            let c = -(a * i128::from(n) + 1) * i128::from(n) % divisor;
            (Quadratic::new(a, 1, c).unwrap(), n)
        };
        for (poly, last) in [
            (Quadratic::STORMER, COUNT_LIMIT),
            multiple(3, COUNT_LIMIT, counted.map(i128::from).product()),
            multiple(3, COUNT_LIMIT, 16_411i128.pow(4)),
            multiple(9973, COUNT_LIMIT / 50, 3i128.pow(36)),
        ] {
            let first = last - 99;
            let value = |n| poly.value(n).unsigned_abs();
            let primes: Vec<_> = (first..=last).map(|n| factorize(value(n))).collect();
            let least = *cuts(poly, &(first..=last)).unwrap().start();
            for (bound, kernel) in [least, HIGHEST_CUT]
                .into_iter()
                .cycle()
                .zip(crate::Kernel::available())
            {
                let kernel = kernel.checked().unwrap();
                let stretch = ProfileWindow::new(poly, first..=last, bound)
                    .unwrap()
                    .stretch;
                assert_eq!(stretch.bound, bound);
                let (mut cells, mut expected) = (empty(poly, first, last), Vec::new());
                Strides::new(&stretch).fill::<true>(first, 100, &mut cells);
                for (offset, primes) in (0..).zip(&primes) {
                    let mut found = primes.clone();
                    let rest = found.split_off(found.partition_point(|&p| p <= bound.into()));
                    for same in found
                        .chunk_by(u128::eq)
                        .filter(|same| same[0] > SMALL_BOUND.into())
                    {
                        dispatch!(
                            kernel,
                            cells.add(&[same[0] as u64 * SEGMENT + offset], true)
                        );
                    }
                    found.extend(rest.into_iter().reduce(|q, r| q * r));
                    expected.push(Profile::of(poly, first + offset, &found).parts());
                }
                let mut profiles = [Profile::ONE; 100];
                dispatch!(kernel, cells.complete(0, bound, &mut profiles)).unwrap();
                assert_eq!(
                    profiles.map(Profile::parts),
                    expected[..],
                    "{poly}, {bound}"
                );
            }
        }
    }

    #[test]
    fn a_prime_that_does_not_divide_is_reported() {
        let complete = |prime: u64| {
            let mut cells = empty(Quadratic::STORMER, 20_010, 20_010);
            cells.add(&[prime * SEGMENT], true);
            cells.complete(0, SMALL_BOUND << 1, &mut [Profile::ONE])
        };
        assert!(complete(20_010 * 20_010 + 1).is_ok());
        assert!(matches!(complete(20_011), Err(Error::Check(_))));
    }
}
