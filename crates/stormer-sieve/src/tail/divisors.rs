//! The small primes that the tail divides out of a cofactor.

use crate::bounds::LEAST_TRIAL_BOUND;
use crate::cost;
use crate::roots::symbol;
use stormer_integer::is_prime;

/// A bound on s, where s·q·R is at most `value` and R > q ≥ `least_prime`.
///
/// Small bounds are raised, because a division is cheaper than the tests that it saves.
pub(super) fn trial_bound(value: u128, least_prime: u64) -> u64 {
    let bound = value / u128::from(least_prime).pow(2);
    (bound as u64).max(LEAST_TRIAL_BOUND)
}

/// An odd prime, which stands for one of its powers.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub(super) power: u64,
    pub(super) prime: f64,
    pub(super) inverse: f64,
    /// The fractional part of 2³²/prime.
    pub(super) high_fraction: f64,
    /// 2^(52−f) and 2^f − 1, where 4·prime < 2^f < 8·prime.
    pub(super) start: f64,
    pub(super) fraction_mask: u64,
    /// 1/prime mod 2⁶⁴. It maps the multiples of the prime to their quotients, and every other
    /// word to something above `largest_quotient`.
    pub(super) word_inverse: u64,
    pub(super) largest_quotient: u64,
}

/// The odd primes that can divide a value, and their higher powers, each ascending.
///
/// Dividing once by each of both kinds up to a bound, if it divides, and by the power of 2, removes any factor
/// s up to that bound.
pub(super) struct Divisors {
    primes: Vec<Trial>,
    powers: Vec<Trial>,
}

impl Divisors {
    /// The most bytes that they take. About half of the primes divide a value, and a list may have
    /// twice the room that it needs. A quarter more is left for the powers and the sieve.
    pub(super) fn memory(bound: u64) -> u64 {
        size_of::<Trial>() as u64 * 5 / 4 * cost::primes_below(bound as f64) as u64
    }

    pub(super) fn up_to(bound: u64, discriminant: i128) -> Self {
        let (mut primes, mut powers) = (Vec::new(), Vec::new());
        let sieve = primal::Sieve::new(bound as usize);
        let candidates = sieve.primes_from(3).map(|p| p as u64);
        for p in candidates
            .take_while(|&p| p <= bound)
            .filter(|&p| symbol(discriminant, p) >= 0)
        {
            let divisor = Trial {
                power: p,
                prime: p as f64,
                inverse: 1.0 / p as f64,
                high_fraction: ((1 << 32) % p) as f64 / p as f64,
                start: (1u64 << (49 - p.ilog2())) as f64,
                fraction_mask: (8 << p.ilog2()) - 1,
                word_inverse: stormer_integer::Divisor::new(p).inverse(),
                largest_quotient: u64::MAX / p,
            };
            primes.push(divisor);
            let higher = std::iter::successors(p.checked_mul(p), |power| power.checked_mul(p));
            let higher = higher.take_while(|&power| power <= bound);
            powers.extend(higher.map(|power| Trial { power, ..divisor }));
        }
        powers.sort_by_key(|divisor| divisor.power);
        Self { primes, powers }
    }

    /// The cofactor of q in a value, and its prime from q on if it has one. This is the plain twin of a row.
    pub(super) fn larger_prime(&self, value: u128, q: u64) -> (u64, Option<u64>) {
        // The least cut keeps the cofactor below 2⁶³.
        let cofactor = (value / u128::from(q)) as u64;
        let mut rest = cofactor >> cofactor.trailing_zeros();
        for divisor in self.primes(trial_bound(value, q)) {
            while rest >= q && rest.is_multiple_of(divisor.prime as u64) {
                rest /= divisor.prime as u64;
            }
        }
        (
            cofactor,
            (rest >= q && is_prime(rest.into())).then_some(rest),
        )
    }

    pub(super) fn primes(&self, bound: u64) -> &[Trial] {
        within(&self.primes, bound)
    }

    pub(super) fn powers(&self, bound: u64) -> &[Trial] {
        within(&self.powers, bound)
    }
}

fn within(divisors: &[Trial], bound: u64) -> &[Trial] {
    &divisors[..divisors.partition_point(|divisor| divisor.power <= bound)]
}
