//! Proofs of primality above 2^64.
//!
//! Below [`BASES_SUFFICE_BELOW`], strong tests to the first 13 prime bases are a proof (Sorenson
//! and Webster). Above it, let F be a divisor of n - 1 whose primes are proven. If each prime q of
//! F has a base a with a^(n-1) = 1 and a^((n-1)/q) - 1 coprime to n, then every prime of n is
//! 1 modulo F (Pocklington). With F³ ≥ n, a composite n is then (aF + 1)(bF + 1), which its digits
//! in base F reveal (Brillhart, Lehmer and Selfridge).

use std::ops::ControlFlow::{self, Break, Continue};

use crate::euclid::common_divisor;
use crate::montgomery::{Ring, Wide};

const BASES: [u128; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// The least composite that passes all of [`BASES`].
const BASES_SUFFICE_BELOW: u128 = 3_317_044_064_679_887_385_961_981;

/// Is told a prime. A `Break` ends the work.
pub(crate) type Found<'a> = &'a mut dyn FnMut(u128) -> ControlFlow<()>;

/// Whether the odd `n` is prime. Below 2^64 it must have passed the Baillie-PSW test, which is the
/// proof there. `factor` tells the proven primes of a number, repeated, until it is stopped.
pub(crate) fn proves(n: u128, factor: impl FnOnce(u128, Found) -> ControlFlow<()>) -> bool {
    if n >> 64 == 0 {
        return true;
    }
    let ring = &Wide::new(n);
    if n < BASES_SUFFICE_BELOW {
        return BASES.iter().all(|&base| passes_base(ring, base));
    }
    let (mut part, mut primes) = (1u128, Vec::new());
    let enough = factor(n - 1, &mut |prime| {
        part *= prime;
        if !primes.contains(&prime) {
            primes.push(prime);
        }
        match part.checked_pow(3) {
            Some(cube) if cube < n => Continue(()),
            _ => Break(()),
        }
    });
    assert!(enough.is_break() && (n - 1).is_multiple_of(part));
    has_witnesses(ring, primes) && !has_two_factors(n / part, part)
}

/// The strong test.
fn passes_base(ring: &Wide, base: u128) -> bool {
    let even = ring.modulus() - 1;
    let twos = even.trailing_zeros();
    let power = ring.pow(ring.residue(base), even >> twos);
    let squares = std::iter::successors(Some(power), |&x| Some(ring.square(x)));
    power == ring.one()
        || squares
            .take(twos as usize)
            .any(|x| x == ring.neg(ring.one()))
}

/// Whether each of these primes of n - 1 has its base. `false` shows that n is composite.
///
/// Most bases serve a prime n, and most fail the strong test of a composite, so few are tried.
fn has_witnesses(ring: &Wide, mut primes: Vec<u128>) -> bool {
    let (n, mut base) = (ring.modulus(), 1);
    while !primes.is_empty() {
        base += 1;
        let mut is_sound = passes_base(ring, base);
        primes.retain(|prime| {
            let power = ring.pow(ring.residue(base), (n - 1) / prime);
            let divisor = common_divisor(ring.sub(power, ring.one()), n);
            is_sound &= divisor == 1 || divisor == n;
            divisor != 1
        });
        if !is_sound {
            return false;
        }
    }
    true
}

/// Whether n = (aF + 1)(bF + 1) with a, b > 0, for a divisor F of n - 1 with F³ ≥ n. The `quotient` is
/// (n - 1)/F.
///
/// Then ab and a + b are n's upper digits in base F, and (a + b)² - 4ab is a square.
pub(crate) fn has_two_factors(quotient: u128, part: u128) -> bool {
    let is_square = |d: u128| d.isqrt().pow(2) == d;
    let (product, sum) = (quotient / part, quotient % part);
    // With a product, F² < n, so the square fits. That a + b ≤ ab + 1 spares most roots.
    (sum <= product + 1) & (product > 0)
        && (sum * sum).checked_sub(4 * product).is_some_and(is_square)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::split::Splitter;
    use crate::{is_prime, is_proven_prime};

    /// The prover alone, with no Baillie-PSW test before it.
    fn accepts(n: u128) -> bool {
        assert!(n >> 64 != 0);
        Splitter::best(true).accepts(n)
    }

    fn bases_passed(n: u128) -> usize {
        let passes = |&&base: &&u128| passes_base(&Wide::new(n), base);
        BASES.iter().take_while(passes).count()
    }

    /// OEIS A014233, and the composite Mersenne numbers and 2^64 + 1, which pass base 2.
    #[test]
    fn strong_pseudoprimes_are_rejected() {
        let twelve = 318_665_857_834_031_151_167_461;
        assert_eq!([twelve, BASES_SUFFICE_BELOW].map(bases_passed), [12, 13]);
        let mersenne = [67, 71, 73, 79, 83, 97, 101, 103, 109, 113].map(|p| (1 << p) - 1);
        for n in [twelve, BASES_SUFFICE_BELOW, (1 << 64) + 1]
            .into_iter()
            .chain(mersenne)
        {
            assert!(bases_passed(n) > 0 && !accepts(n), "{n}");
        }
    }

    /// Chernick's numbers pass Fermat's test to every base that is coprime to them.
    #[test]
    fn carmichael_numbers_are_rejected() {
        for start in [1 << 18, 1 << 24, 1 << 31, 1 << 39] {
            let triples = (start..).map(|k: u128| [6 * k + 1, 12 * k + 1, 18 * k + 1]);
            for primes in triples.filter(|t| t.iter().all(|&p| is_prime(p))).take(25) {
                let n = primes.iter().product();
                let ring = Wide::new(n);
                assert_eq!(ring.pow(ring.residue(2), n - 1), ring.one());
                assert!(!accepts(n), "{n}");
            }
        }
    }

    #[test]
    fn the_digits_reveal_two_factors_and_nothing_else() {
        for part in 2..40 {
            for n in (part + 1..=part * part * part).step_by(part as usize) {
                let mut divisors = (part + 1..n).step_by(part as usize);
                let expected = divisors.any(|d| n % d == 0);
                assert_eq!(has_two_factors(n / part, part), expected, "{n} {part}");
            }
        }
        assert!(has_two_factors((1 << 64) + 3, 1 << 63));
        assert!(!has_two_factors(2, u128::MAX / 2));
    }

    /// Both primes are 1 modulo F, and F has a witness, so only the digits tell.
    #[test]
    fn a_composite_with_witnesses_is_rejected() {
        let triple = |q: u128| [q, 12 * q + 1, 24 * q + 1];
        let candidates = (1 << 45..).filter(|&q| triple(q).into_iter().all(is_prime));
        let mut products = candidates.map(|q| (q, (12 * q + 1) * (24 * q + 1)));
        let (q, n) = products
            .find(|&(q, n)| has_witnesses(&Wide::new(n), vec![q]))
            .unwrap();
        assert!(!proves(n, |_, found| found(q)));
    }

    #[test]
    fn primes_of_every_size_are_proven() {
        let mut rng = fastrand::Rng::with_seed(1);
        let random = (0..64).map(|shift| (rng.u128(..) | 1 << 127) >> shift);
        for start in random.chain([BASES_SUFFICE_BELOW - 100, u128::MAX - 400]) {
            for n in (start | 1..start + 400).step_by(2) {
                assert_eq!(accepts(n), is_prime(n), "{n}");
            }
        }
        // The proof of 2q + 1 needs that of q.
        let q = (1 << 100..).find(|&q| is_prime(q) && is_prime(2 * q + 1));
        assert!(
            [2, (1 << 107) - 1, 2 * q.unwrap() + 1]
                .into_iter()
                .all(is_proven_prime)
        );
        assert!(![0, 1, 4, (1 << 67) - 1].into_iter().any(is_proven_prime));
    }
}
