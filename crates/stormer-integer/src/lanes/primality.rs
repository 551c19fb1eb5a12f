//! Tests on many numbers, each batch of them in the cheapest arithmetic that holds it.

use fearless_simd::Simd;

use super::surds::Surds;
use super::{count, in_lanes, vectorized};
use crate::abreast::{Rings, Tests};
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

/// What is asked of a number. An exponent is given by the number's index, and is below the number.
#[derive(Clone, Copy)]
pub(crate) enum Test<'a> {
    Strong,
    Lucas,
    /// That 2 to the exponent is 1 modulo the number.
    One(&'a dyn Fn(usize) -> u128),
    /// That it is 1 modulo some prime of the number.
    OneInPart(&'a dyn Fn(usize) -> u128),
}

impl Test<'_> {
    /// The lanes that pass, if they hold the numbers from the index `first` on.
    #[inline(always)]
    pub(super) fn run(self, m: &impl Tests, first: usize) -> u64 {
        let exponent = match self {
            Self::Strong => return strong_test(m),
            Self::Lucas => return lucas_test(m),
            Self::One(exponent) | Self::OneInPart(exponent) => exponent,
        };
        let [power, one] = power_of_two(m, |lane| exponent(first + lane));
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
    fn in_surds<S: Simd, const GAUSS: bool>(
        self,
        simd: S,
        f: Quadratic,
        ns: &[u64],
        first: usize,
    ) -> Option<(usize, u64)> {
        let m = Surds::<S, GAUSS>::new(simd, f, &ns[first..])?;
        Some((m.lanes(), self.run(&m, first)))
    }
}

/// The indices of the `numbers` that pass a `test`, ascending.
pub(crate) fn passing(kernel: CheckedKernel, numbers: Numbers, test: Test) -> Vec<usize> {
    let (len, values) = match numbers {
        Numbers::Any(all) => (all.len(), None),
        Numbers::Values(f, all) => (all.len(), Some((f, all))),
    };
    let (mut passed, mut moduli, mut first) = (Vec::new(), Vec::new(), 0);
    while first < len {
        let in_surds = values.and_then(|(f, ns)| match f {
            Quadratic::STORMER => {
                vectorized!(kernel, simd => test.in_surds::<_, true>(simd, f, ns, first), None)
            }
            _ => vectorized!(kernel, simd => test.in_surds::<_, false>(simd, f, ns, first), None),
        });
        let (lanes, mut mask) =
            in_surds.unwrap_or_else(|| {
                let left = (len - first).min(count(kernel));
                let is_alone = left == 1 || LEAST_SHARE * left < count(kernel);
                moduli.clear();
                moduli.extend((first..).take(if is_alone { 1 } else { left }).map(
                    |i| match numbers {
                        Numbers::Any(all) => all[i],
                        Numbers::Values(f, all) => f.value(all[i]).unsigned_abs(),
                    },
                ));
                let kernel = if is_alone {
                    CheckedKernel::Scalar
                } else {
                    kernel
                };
                let alone = || in_ring!(moduli[0], |ring| test.run(&Rings([*ring]), first));
                (
                    moduli.len(),
                    in_lanes!(kernel, &moduli, |lanes| test.run(lanes, first), alone()),
                )
            });
        mask &= u64::MAX >> (64 - lanes);
        while mask != 0 {
            passed.push(first + mask.trailing_zeros() as usize);
            mask &= mask - 1;
        }
        first += lanes;
    }
    passed
}

/// The indices of the `numbers` that pass the Baillie-PSW test.
pub(crate) fn probable_primes(kernel: CheckedKernel, numbers: Numbers) -> Vec<usize> {
    fn chosen<T: Copy>(all: &[T], indices: &[usize]) -> Vec<T> {
        indices.iter().map(|&index| all[index]).collect()
    }
    let strong = passing(kernel, numbers, Test::Strong);
    let both = match numbers {
        Numbers::Any(all) => passing(kernel, Numbers::Any(&chosen(all, &strong)), Test::Lucas),
        Numbers::Values(f, all) => passing(
            kernel,
            Numbers::Values(f, &chosen(all, &strong)),
            Test::Lucas,
        ),
    };
    chosen(&strong, &both)
}
