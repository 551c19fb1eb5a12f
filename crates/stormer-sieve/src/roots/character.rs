//! Which primes have roots: those modulo which the discriminant is a square.
//!
//! By reciprocity that depends on a prime's class mod 840, and on its Jacobi symbol modulo what is
//! left of the discriminant without its 2, 3, 5, 7 and squares. Within a class that symbol repeats,
//! so the sieve of primes strikes the others out as one more pattern.

use crate::patterns::Patterns;
use stormer_integer::jacobi;

/// Of the classes that primes are sieved in.
pub(super) const MODULUS: u64 = 840;

/// The longest pattern. It takes a millisecond to make, and shares the level-2 cache.
const LONGEST_PERIOD: u128 = 1 << 15;

/// The Jacobi symbol of any integer, for an odd n.
pub fn symbol(a: i128, n: u64) -> i32 {
    jacobi(a.rem_euclid(n.into()) as u128, n.into())
}

pub(super) struct Character {
    /// The classes that may hold a prime with roots, each with the index of its pattern.
    pub(super) classes: Vec<(u64, usize)>,
    /// Bit i is set where the symbol of i is not 1, and where it is not −1.
    pub(super) patterns: [Patterns; 2],
    /// Whether these leave only primes with roots, and those of the discriminant.
    pub(super) is_exact: bool,
}

impl Character {
    pub(super) fn new(discriminant: i128) -> Self {
        let (core, rest) = parts(discriminant);
        let is_exact = rest <= LONGEST_PERIOD;
        let period = if is_exact { rest as u64 } else { 1 };
        let coprime = (1..MODULUS).filter(|class| [2, 3, 5, 7].iter().all(|p| class % p != 0));
        let classes = coprime.filter_map(|class| {
            if !is_exact {
                return Some((class, 0));
            }
            // The member 840·i has the symbol (840/period)·(i/period), times what its class gives.
            let members = (class..).step_by(MODULUS as usize);
            let mut signs = members.map(|x| symbol(core, x) * symbol((MODULUS * x).into(), period));
            let is_negative = signs.find(|&sign| sign != 0) == Some(-1);
            (period > 1 || !is_negative).then_some((class, usize::from(is_negative)))
        });
        let symbols: Vec<i32> = (0..period).map(|i| symbol(i.into(), period)).collect();
        let patterns = [1, -1].map(|wanted| {
            let mut bytes = vec![0; symbols.len()];
            for (bit, &symbol) in (0..8 * bytes.len()).zip(symbols.iter().cycle()) {
                bytes[bit / 8] |= u8::from(symbol != wanted) << (bit % 8);
            }
            Patterns::new((period > 1).then_some(bytes).into_iter(), |a, b| a | b)
        });
        Self {
            classes: classes.collect(),
            patterns,
            is_exact,
        }
    }
}

/// Whether the primes without roots are struck out before any root is sought.
pub(crate) fn is_sifted(discriminant: i128) -> bool {
    parts(discriminant).1 <= LONGEST_PERIOD
}

/// The discriminant without its small squares, and the size of that without its primes up to 7.
fn parts(discriminant: i128) -> (i128, u128) {
    let without = |mut x: i128, divisor: i128| {
        while x % divisor == 0 {
            x /= divisor;
        }
        x
    };
    let primes = [2, 3, 5, 7, 11, 13, 17, 19];
    let core = primes
        .map(|p| p * p)
        .into_iter()
        .fold(discriminant, without);
    (
        core,
        primes[..4]
            .iter()
            .copied()
            .fold(core, without)
            .unsigned_abs(),
    )
}
