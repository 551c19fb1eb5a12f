//! What sieving and splitting cost, in nanoseconds on one Zen 4 core with AVX-512.
//!
//! These estimates choose a stretch's bound. They change the work and never the result. They use
//! only `libm` and basic arithmetic, so that every machine computes the same costs.
//!
//! They were measured for n²+1. For another polynomial, `n` is the square root of its value.

use libm::{exp2, log, log2};

use stormer_integer::{Quadratic, Splitter, jacobi};

use super::SMALL_BOUND;
use crate::cost::{hits_per_n, primes_below};
use crate::kernel::CheckedKernel;

/// A sieve for prime values keeps the roots of the primes up to here, and streams the others.
pub(super) const KEPT_BOUND: u64 = 1 << 21;

/// Starting the root stream.
pub(super) const STREAM_START: f64 = 300_000.0;
/// Finding a prime and its root, and placing it in the stretch.
pub(super) const PER_PRIME: f64 = 14.0;
/// Storing a large prime's hit and dividing by it.
const PER_HIT: f64 = 25.0;
/// Moving a hit's line at 65 GB/s, which a laptop's threads share. A server has more for its many.
const PER_LINE: f64 = 1.2;
/// Starting a chunk, and then each n's small primes.
const CHUNK_START: f64 = 1_000.0;
const PER_N: f64 = 30.0;
/// Reading the verdict on an n, and writing its line.
pub(super) const PER_LISTED_N: f64 = 3.0;
/// Testing an average cofactor, per bit of n²+1.
const TEST_PER_BIT: f64 = 5.0;
/// Splitting off a prime of 32 bits.
const SPLIT_32_BITS: f64 = 56_000.0;
/// Splitting takes twice as long for each so many bits of the prime.
const BITS_PER_DOUBLING: f64 = 3.2;

/// How many times longer testing and splitting take, as cofactors come to need a third limb.
fn slowness(n: u64) -> f64 {
    1.0 + 0.9 * ((log2(n as f64) - 49.0) / 6.0).clamp(0.0, 1.0)
}

/// The sum of 2/p over the primes ≡ 1 (mod 4) that are not small, up to `bound` (Mertens).
pub(super) fn large_hits_per_n(bound: u64) -> f64 {
    hits_per_n(SMALL_BOUND as f64, bound.max(SMALL_BOUND) as f64)
}

/// Streaming the large primes up to `bound` once.
pub(super) fn per_stretch(bound: u64) -> f64 {
    if bound <= SMALL_BOUND {
        return CHUNK_START;
    }
    STREAM_START + PER_PRIME * primes_below(bound as f64)
}

/// All other work, for an n of the size of `n`.
pub(super) fn per_n(n: u64, bound: u64) -> f64 {
    let sieving = PER_N + PER_HIT * large_hits_per_n(bound);
    if bound >= n {
        return sieving;
    }
    let (low, high) = (log2(bound as f64), log2(n as f64));
    // Only cofactors above the square of the bound are tested.
    let tested = ((high - low) / 4.0).min(1.0);

    // The second largest prime decides the cost of splitting. Its share s of the bits of n²+1
    // has the density ln(1/s - 1)/s above one third, and one that levels off below.
    const STEPS: u32 = 8;
    let width = (high - low) / f64::from(STEPS);
    let splitting = (0..STEPS).map(|step| {
        let bits = low + (f64::from(step) + 0.5) * width;
        let share = bits / (2.0 * high);
        let density = (log(1.0 / share - 1.0) / share).min(2.3);
        density * width / (2.0 * high) * exp2((bits - 32.0) / BITS_PER_DOUBLING)
    });
    let testing = tested * TEST_PER_BIT * 2.0 * high;
    sieving + slowness(n) * (testing + SPLIT_32_BITS * splitting.sum::<f64>())
}

/// What decides the cost of finding only which values are prime.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Testing {
    poly: Quadratic,
    /// The shares of the n whose value is odd, and has no small prime at all.
    shares: [f64; 2],
    /// How many times longer a test takes than with AVX-512.
    slowness: f64,
    prove: bool,
    threads: usize,
}

impl Testing {
    /// With AVX-512 and no proofs. The primes past 200 are taken to hit as often as on average.
    pub(super) fn new(poly: Quadratic, threads: usize) -> Self {
        let odd = (0..2).filter(|&n| poly.value(n) % 2 != 0).count() as f64 / 2.0;
        let spared = (3..200).filter(|&p| primal::is_prime(p)).map(|p| {
            let symbol = jacobi(poly.discriminant().rem_euclid(p.into()) as u128, p.into());
            1.0 - f64::from(1 + symbol) / p as f64
        });
        let rough = odd * spared.product::<f64>() * log(200.0) / log(SMALL_BOUND as f64);
        Self {
            poly,
            shares: [odd, rough],
            slowness: 1.0,
            prove: false,
            threads,
        }
    }

    pub(super) fn by(self, Splitter { kernel, prove }: Splitter) -> Self {
        let slowness = match kernel {
            #[cfg(target_arch = "x86_64")]
            CheckedKernel::Avx512(_) => 1.0,
            CheckedKernel::Scalar => 15.0,
            #[allow(unreachable_patterns, reason = "some processors have no vector kernel")]
            _ => 2.4,
        };
        Self {
            slowness,
            prove,
            ..self
        }
    }

    /// The hits of the primes up to `bound`, in a stretch of this `length`. Those of the kept primes are in a near
    /// cache, and the others in the last while the bits take up to 16 MiB. From 128 MiB on they wait for memory.
    pub(super) fn hits(&self, bound: u64, length: u64) -> f64 {
        let odd = self.shares[0];
        let doublings = (log2(odd * length as f64) - 27.0).max(0.0);
        let alone = 3.0 + doublings.min(2.4 + 0.2 * doublings);
        let together = (PER_LINE * self.threads as f64).min(25.0) * (doublings / 3.0).min(1.0);
        let far = alone.max(together) * hits_per_n(KEPT_BOUND as f64, bound.max(KEPT_BOUND) as f64);
        odd * (0.3 + 0.8 * large_hits_per_n(bound.min(KEPT_BOUND)) + far)
    }

    /// Reading the bits and testing the survivors.
    pub(super) fn per_n(&self, n: u64, bound: u64) -> f64 {
        let (rough, bound) = (self.shares[1], bound.max(SMALL_BOUND));
        let surviving =
            |bound: u64| rough * log(SMALL_BOUND as f64) / log(bound.max(SMALL_BOUND) as f64);
        let sieving = 2.5 * surviving(bound);
        if bound >= n {
            return sieving;
        }
        let (bits, primes) = (2.0 * log2(n as f64), 0.89 * surviving(n));
        let power = 0.27 * bits * self.slowness * if bits < 94.0 { 1.0 } else { 2.5 };
        let confirming = match (self.poly, self.prove) {
            (Quadratic::STORMER, _) => power + 40.0 * exp2((bits - 80.0).max(0.0) / 9.0),
            (_, true) if bits > 81.0 => 1.2e4 * exp2((bits - 81.0) / 12.0),
            (_, true) if bits > 64.0 => 6e3,
            _ => 2.2 * power,
        };
        sieving + power * surviving(bound) + confirming * primes
    }
}
