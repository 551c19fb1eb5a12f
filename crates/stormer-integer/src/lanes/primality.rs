//! Tests on many numbers, each batch of them in the cheapest arithmetic that holds it.

use std::borrow::Cow;

use fearless_simd::Simd;

use super::batch::{Batch, Digits};
use super::surds::{EVEN, GAUSS, ODD, Surds};
use super::{count, in_lanes, vectorized};
use crate::abreast::{Exponent, Rings, Tests};
use crate::euclid::common_divisor;
use crate::kernel::CheckedKernel;
use crate::montgomery::in_ring;
use crate::prime::{lucas_test, power_of_two, strong_test};
use crate::quadratic::Quadratic;

/// Integer code is quicker than lanes of which fewer than one in so many are filled.
const LEAST_SHARE: usize = 6;

/// Odd numbers above 127.
#[derive(Clone, Copy)]
pub(crate) enum Numbers<'a> {
    /// It is quickest if they are sorted.
    Any(&'a [u128]),
    /// The |f(n)| at ascending n.
    Values(Quadratic, &'a [u64]),
}

impl Numbers<'_> {
    fn len(self) -> usize {
        match self {
            Self::Any(all) => all.len(),
            Self::Values(_, all) => all.len(),
        }
    }
}

/// What is asked of a number. An exponent is the [product](Exponent::Product) of two words at its index, and is below the number.
#[derive(Clone, Copy)]
pub(crate) enum Test<'a> {
    Strong,
    Lucas,
    /// That 2 to the exponent is 1 modulo the number.
    One([&'a [u64]; 2]),
    /// That it is 1 modulo some prime of the number.
    OneInPart([&'a [u64]; 2]),
}

impl Test<'_> {
    /// The lanes that pass, if they hold the numbers from the index `first` on.
    #[inline(always)]
    pub(super) fn run(self, m: &impl Tests, first: usize) -> u64 {
        let words = match self {
            Self::Strong => return strong_test(m),
            Self::Lucas => return lucas_test(m),
            Self::One(words) | Self::OneInPart(words) => {
                words.map(|all| &all[first..][..m.lanes()])
            }
        };
        let exponent = Exponent::Product(words);
        let (one, bits) = (m.constant(1), m.bits(exponent));
        let power = power_of_two(m, &one, &bits, 0..m.length(exponent, &bits));
        let power = m.settled(&power, &one);
        if matches!(self, Self::One(_)) {
            return m.zeros(&m.sub(&power, &one));
        }
        let is_shared = |(lane, power): (usize, u128)| {
            u64::from(common_divisor(power - 1, m.modulus(lane)) > 1) << lane
        };
        m.integers(&power)
            .into_iter()
            .enumerate()
            .map(is_shared)
            .sum()
    }

    /// How many lanes take the values from the index `first` on, and which pass.
    #[inline(always)]
    fn in_batch<S: Simd, D: Digits<S>>(
        self,
        simd: S,
        (f, ns): (Quadratic, &[u64]),
        first: usize,
    ) -> Option<(usize, u64)> {
        let fit = Batch::<S, D>::fit(f, &ns[first..])?;
        Some((
            fit.0.len(),
            vectorized!(@ simd, self.run(&Batch::<S, D>::new(simd, f, fit), first)),
        ))
    }

    /// The same, in the quickest digits that reach them.
    fn in_digits(
        self,
        kernel: CheckedKernel,
        values: (Quadratic, &[u64]),
        first: usize,
    ) -> Option<(usize, u64)> {
        macro_rules! surds {
            ($form:ident) => {
                vectorized!(kernel, simd => self.in_batch::<_, Surds<_, $form>>(simd, values, first), None)
            };
        }
        let pairs = || match kernel {
            #[cfg(target_arch = "x86_64")]
            CheckedKernel::Avx512(simd) => {
                self.in_batch::<_, super::pairs::Pairs>(simd, values, first)
            }
            _ => None,
        };
        match values.0 {
            Quadratic::STORMER => surds!(GAUSS),
            f if f.coefficients().1 % 2 == 0 => pairs().or_else(|| surds!(EVEN)),
            _ => pairs().or_else(|| surds!(ODD)),
        }
    }

    /// The same for any numbers.
    fn in_lanes(self, kernel: CheckedKernel, numbers: Numbers, first: usize) -> (usize, u64) {
        let left = (numbers.len() - first).min(count(kernel));
        let is_alone = left == 1 || LEAST_SHARE * left < count(kernel);
        let lanes = if is_alone { 1 } else { left };
        let moduli: Cow<[u128]> = match numbers {
            Numbers::Any(all) => all[first..][..lanes].into(),
            Numbers::Values(f, ns) => match self.in_digits(kernel, (f, ns), first) {
                Some(verdicts) => return verdicts,
                None => ns[first..][..lanes]
                    .iter()
                    .map(|&n| f.value(n).unsigned_abs())
                    .collect(),
            },
        };
        let kernel = if is_alone {
            CheckedKernel::Scalar
        } else {
            kernel
        };
        let alone = || in_ring!(moduli[0], |ring| self.run(&Rings([*ring]), first));
        (
            lanes,
            in_lanes!(kernel, &moduli, |lanes| self.run(lanes, first), alone()),
        )
    }
}

/// What `name` makes of the index of each of the `numbers` that passes a `test`, in order.
pub(crate) fn passing<T>(
    kernel: CheckedKernel,
    numbers: Numbers,
    test: Test,
    name: impl Fn(usize) -> T,
) -> Vec<T> {
    let (mut passed, mut first) = (Vec::with_capacity(numbers.len()), 0);
    while first < numbers.len() {
        let (lanes, mut mask) = test.in_lanes(kernel, numbers, first);
        mask &= u64::MAX >> (64 - lanes);
        passed.extend((0..mask.count_ones()).map(|_| {
            let lane = mask.trailing_zeros() as usize;
            mask &= mask - 1;
            name(first + lane)
        }));
        first += lanes;
    }
    passed
}

/// The indices of the `numbers` that pass the Baillie-PSW test.
pub(crate) fn probable_primes(kernel: CheckedKernel, numbers: &[u128]) -> Vec<usize> {
    let strong = passing(kernel, Numbers::Any(numbers), Test::Strong, |index| index);
    let left: Vec<u128> = strong.iter().map(|&index| numbers[index]).collect();
    passing(kernel, Numbers::Any(&left), Test::Lucas, |index| {
        strong[index]
    })
}
