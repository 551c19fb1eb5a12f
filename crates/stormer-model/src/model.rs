//! The count that is expected in a range: the sum of the local density.

use std::ops::RangeInclusive;
use std::sync::Arc;

use stormer_integer::{Lazy, Quadratic};

use crate::density::{Density, Law};
use crate::euler::{Product, SMALL_PRIME_BOUND};
use crate::local::Class;
use crate::{Error, NoPrediction, Prediction, Sample};

/// The positive nodes and the weights of 8-point Gauss–Legendre quadrature on [−1, 1].
const GAUSS_LEGENDRE: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// The n this near the vertex or a root are summed one by one.
const NEAR: f64 = 64.0;

/// A range may hold this many n that the model does not describe, or σ/2 if that is more. The
/// chance of each is typically off by a third.
const STRAYS: f64 = 20.0;

static STORMER: Lazy<Model> =
    Lazy::new(|| Model::new(Quadratic::STORMER, Class::ALL, Density::stormer()));

/// What the Bateman–Horn conjecture predicts for one count of one polynomial.
///
/// Making one takes hundredths of a second, or tenths for a large discriminant. Cloning is cheap.
/// The default is the model of the Størmer numbers, which is ready at once.
///
/// ```
/// use stormer_integer::Quadratic;
/// use stormer_model::Model;
///
/// // OEIS A206709 gives the number of primes n²+1 up to n = 10^12.
/// let prediction = Model::prime(Quadratic::STORMER)?.predict(1..=1_000_000_000_000)?;
/// assert!(prediction.sample(25_814_570_672)?.z().abs() < 2.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    poly: Quadratic,
    class: Class,
    density: Arc<Density>,
    /// The sum over each octave, without its flat n, as if every n were in the class.
    octaves: Arc<[f64]>,
}

impl Default for Model {
    fn default() -> Self {
        STORMER.clone()
    }
}

impl Model {
    /// The model of the n whose value has a new prime. For n²+1 they are the Størmer numbers.
    ///
    /// # Errors
    /// [`NoPrediction::NotSymmetric`] and [`NoPrediction::HugeDiscriminant`].
    pub fn primitive(poly: Quadratic) -> Result<Self, NoPrediction> {
        match poly {
            Quadratic::STORMER => Ok(Self::default()),
            _ => Density::primitive(&Product::new(poly), Class::ALL)
                .map(|density| Self::new(poly, Class::ALL, density)),
        }
    }

    /// The model of the n for which |f(n)| is prime.
    ///
    /// # Errors
    /// [`NoPrediction::AlwaysEven`] and [`NoPrediction::HugeDiscriminant`].
    pub fn prime(poly: Quadratic) -> Result<Self, NoPrediction> {
        if poly.value(0) % 2 == 0 && poly.value(1) % 2 == 0 {
            return Err(NoPrediction::AlwaysEven);
        }
        let density = Density::prime(&Product::new(poly), Class::ALL)?;
        Ok(Self::new(poly, Class::ALL, density))
    }

    /// The model of the n whose value is squarefree. Each has the same chance, Estermann's constant.
    /// That is a theorem, and counts keep far closer to it than σ.
    pub fn squarefree(poly: Quadratic) -> Self {
        let density = Density::squarefree(&Product::new(poly), Class::ALL);
        Self::new(poly, Class::ALL, density)
    }

    /// The model of the same count in each residue class of n, from 0 to `modulus` − 1. Each sees
    /// only its own n of a range.
    ///
    /// ```
    /// let classes = stormer_model::Model::default().by_residue(10)?;
    /// let density = |residue: usize| classes[residue].local_density(1_000_000_000);
    /// assert_eq!(format!("{:.4} {:.4}", density(3), density(0)), "0.6633 0.7265");
    /// # Ok::<(), stormer_model::NoPrediction>(())
    /// ```
    ///
    /// # Errors
    /// [`NoPrediction::Modulus`] unless `modulus` is from 1 to 5000.
    pub fn by_residue(&self, modulus: u64) -> Result<Vec<Self>, NoPrediction> {
        if !(1..=SMALL_PRIME_BOUND).contains(&modulus) {
            return Err(NoPrediction::Modulus);
        }
        let product = Product::new(self.poly);
        let classes = (0..modulus).map(|residue| Class { residue, modulus });
        let model = |class| {
            let density = self.density.within(&product, class)?;
            Ok(Self::new(self.poly, class, density))
        };
        classes.map(model).collect()
    }

    fn new(poly: Quadratic, class: Class, density: Density) -> Self {
        let octaves = (0..u64::BITS).map(octave);
        let sums = octaves.map(|(low, high)| sum(&density, low.max(density.flat + 1), high));
        Self {
            poly,
            class,
            octaves: sums.collect(),
            density: Arc::new(density),
        }
    }

    /// μ₀, μ₁, … in a model of primitive n, and otherwise nothing.
    pub fn moments(&self) -> &[f64] {
        match &self.density.law {
            Law::Primitive { moments, .. } => moments,
            _ => &[],
        }
    }

    /// In a model of primes, Bateman and Horn's constant C: n has the chance C/ln |f(n)|.
    pub fn prime_constant(&self) -> Option<f64> {
        match self.density.law {
            Law::Prime { constant } => Some(constant),
            _ => None,
        }
    }

    /// The chance that `n` is counted: the local density d(n).
    pub fn local_density(&self, n: u64) -> f64 {
        self.density.at(n.max(self.density.flat) as f64)
    }

    /// The local density at the n whose natural logarithm is `log`, for n of any size. At infinity
    /// it is the limit.
    pub fn local_density_by_log(&self, log: f64) -> f64 {
        let log = log.max((self.density.flat as f64).ln());
        let shift = (1.0 - self.density.parabola.vertex / log.exp()).abs().ln();
        self.density.by_log(log + shift)
    }

    /// The sum of the local density over `range`, as for a curve. To hold a count against it, use
    /// [`Model::predict`], which knows where it is too rough for that.
    pub fn predicted_count(&self, range: RangeInclusive<u64>) -> f64 {
        self.sum_over_all(&range) * self.share_of(&range)
    }

    /// The share of the n of `range` that are in the class.
    fn share_of(&self, range: &RangeInclusive<u64>) -> f64 {
        match ((*range.start()).max(1), *range.end()) {
            (first, last) if first > last => 0.0,
            (first, last) => self.class.members(first, last) as f64 / (last - first + 1) as f64,
        }
    }

    fn sum_over_all(&self, range: &RangeInclusive<u64>) -> f64 {
        let flat = self.density.flat;
        let small = match part_up_to(flat, range) {
            0 => 0.0,
            length => length as f64 * self.local_density(flat),
        };
        let (first, last) = ((*range.start()).max(flat + 1), *range.end());
        if first > last {
            return small;
        }
        let part = |k| {
            let (low, high) = octave(k);
            if first <= low.max(flat + 1) && high <= last {
                self.octaves[k as usize]
            } else {
                sum(&self.density, low.max(first), high.min(last))
            }
        };
        small + (first.ilog2()..=last.ilog2()).map(part).sum::<f64>()
    }

    /// The count that is expected in `range`, which starts at 1 or later, and its σ.
    ///
    /// # Errors
    /// [`NoPrediction::TooEarly`] if too much of the range lies where the model does not hold, and
    /// [`NoPrediction::NoSpread`] if σ would be 0. The default model predicts any range with an n.
    pub fn predict(&self, range: RangeInclusive<u64>) -> Result<Prediction, NoPrediction> {
        let range = (*range.start()).max(1)..=*range.end();
        if range.is_empty() {
            return Err(NoPrediction::NoSpread);
        }
        let length = self.class.members(*range.start(), *range.end());
        let prediction = Prediction::new(&range, length, self.predicted_count(range.clone()));
        let sigma = prediction.sigma();
        if self.strays(&range) * self.share_of(&range) > STRAYS.max(sigma / 2.0) {
            Err(NoPrediction::TooEarly)
        } else if sigma > 1e-6 {
            Ok(prediction)
        } else {
            Err(NoPrediction::NoSpread)
        }
    }

    /// About how many n of `range` the model does not describe.
    fn strays(&self, range: &RangeInclusive<u64>) -> f64 {
        if self.poly == Quadratic::STORMER || self.moments().is_empty() {
            return 0.0;
        }
        let vertex = self.density.parabola.vertex;
        let repeats = part_up_to((2.0 * vertex) as u64, range);
        // The other flat n are nearly all primitive, and their flat chance says so.
        let flat = part_up_to(self.density.flat, range);
        // A prime of the values from the vertex to 0 is new at some later n, though it is below T.
        // Those n spread about evenly over ln n.
        let unseen = (-vertex).max(0.0);
        let share = 1.0 - (range.start() - 1) as f64 / *range.end() as f64;
        repeats as f64 + (flat - repeats) as f64 / 4.0 + unseen * share
    }
}

impl Sample {
    /// Compares a `count` of Størmer numbers, which includes n = 1 if `range` does, with the model.
    /// For another count, see [`Prediction::sample`].
    ///
    /// # Errors
    /// If the range is empty, holds 0, or is shorter than `count`.
    pub fn new(range: RangeInclusive<u64>, count: u64) -> Result<Self, Error> {
        let length = range.end().saturating_sub(*range.start()).saturating_add(1);
        Prediction::new(&range, length, predicted_count(range.clone())).sample(count)
    }
}

/// The model's chance that `n` is a Størmer number: the local density d(n).
pub fn local_density(n: u64) -> f64 {
    STORMER.local_density(n)
}

/// The number of Størmer numbers that the model expects in `range`, n = 1 included.
pub fn predicted_count(range: RangeInclusive<u64>) -> f64 {
    STORMER.predicted_count(range)
}

/// How many n of `range` are from 1 to `bound`.
fn part_up_to(bound: u64, range: &RangeInclusive<u64>) -> u64 {
    ((*range.end()).min(bound) + 1).saturating_sub((*range.start()).max(1))
}

/// The first and last n with k + 1 bits.
fn octave(k: u32) -> (u64, u64) {
    (1 << k, u64::MAX >> (63 - k))
}

/// The sum of `density` over a part of one octave. Where that is no longer than its way to the
/// vertex and the roots, one quadrature is good to 10⁻¹⁴ of the sum.
fn sum(density: &Density, first: u64, last: u64) -> f64 {
    if first > last {
        return 0.0;
    }
    // The width is taken in integers: far out, first and last may round to the same float.
    let width = (last - first + 1) as f64;
    if density.parabola.clearance(first as f64, last as f64) < (0.75 * width).max(NEAR) {
        let middle = first.midpoint(last);
        return match last - first {
            0 => density.at(first as f64),
            _ => sum(density, first, middle) + sum(density, middle + 1, last),
        };
    }
    let half_width = width / 2.0;
    let middle = first as f64 - 0.5 + half_width;
    let pair = |&(node, weight): &(f64, f64)| {
        weight * (density.at(middle - node * half_width) + density.at(middle + node * half_width))
    };
    half_width * GAUSS_LEGENDRE.iter().map(pair).sum::<f64>()
}
