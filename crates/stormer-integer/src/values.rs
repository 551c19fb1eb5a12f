//! Which values of a quadratic are prime, with a proof of its own for n² + 1.
//!
//! Let N = n² + 1 with 2^(N−1) ≡ 1 (mod N). An odd prime P of n is *sure* if 2^((N−1)/P) − 1 is
//! coprime to N, and *partly sure* if N does not divide it. Let s be twice a product of distinct primes
//! of n, one of them partly sure and the others sure, with s³ > n. Then N is prime or a product of two
//! numbers ≡ 1 (mod s²), which its digits in base s² reveal. `docs/primes.md` has the proof.
//!
//! One prime serves 96% of the n. For the few that 2 does not serve, there is the general prover.

use std::hint::select_unpredictable;
use std::mem::{replace, take};
use std::ops::ControlFlow::Continue;

use crate::lanes::{Numbers, Test, passing, vectorized};
use crate::prime::is_prime;
use crate::proof::has_two_factors;
use crate::quadratic::Quadratic;
use crate::split::Splitter;
use crate::trial::{DIVISORS, TRIAL_BOUND};

/// Hits that are noted together.
const GROUP: usize = 1024;
/// Numbers that are divided by the small primes together.
const BLOCK: usize = 64;

impl Splitter {
    /// Those of the ascending `ns` for which |f(n)| is prime. Each value is odd and above 127. For
    /// n² + 1 the answer is always proven, and takes about a bit for each number that the n span.
    ///
    /// # Panics
    /// For n² + 1, if they span 2^32.
    pub fn prime_values(&self, f: Quadratic, ns: &[u64]) -> Vec<u64> {
        let pass = |ns: &[u64], test: Test| {
            passing(self.kernel, Numbers::Values(f, ns), test, |index| ns[index])
        };
        if f != Quadratic::STORMER {
            let mut primes = pass(&pass(ns, Test::Strong), Test::Lucas);
            primes.retain(|&n| !self.prove || self.accepts(f.value(n).unsigned_abs()));
            return primes;
        }
        let mut primes = pass(ns, Test::One([ns, ns]));
        let prover = Self {
            prove: true,
            ..*self
        };
        for n in self.unproven(&primes) {
            let value = f.value(n).unsigned_abs();
            if !(is_prime(value) && prover.accepts(value)) {
                primes.retain(|&other| other != n);
            }
        }
        primes
    }

    /// Of ascending even n with 2^(n²) ≡ 1 (mod n² + 1), those whose value is not shown to be prime.
    fn unproven(&self, ns: &[u64]) -> Vec<u64> {
        let Some(&last) = ns.last() else {
            return Vec::new();
        };
        let enough = (last as f64).cbrt() as u64 + 2;
        assert!(u128::from(enough).pow(3) > last.into());
        let mut open = Vec::new();
        // Each n with the exponent (N − 1)/P, for the primes that must be partly sure, and sure.
        let mut claims = [
            (Vec::with_capacity(ns.len()), Vec::with_capacity(ns.len())),
            Default::default(),
        ];
        for (&n, known) in ns.iter().zip(self.primes_of(ns, enough)) {
            // `rest` is n/s.
            let (mut s, mut rest, mut above) = (2, n / 2, n);
            let mut next = Some(known.largest).filter(|&prime| prime > 1);
            while s < enough
                && let Some(prime) = next.take().or_else(|| known.below(n, above))
            {
                let quotient = n / prime;
                assert!(
                    n % 2 == 0 && quotient * prime == n && prime < above,
                    "{prime} is no new prime of {n}"
                );
                above = prime;
                let claims = &mut claims[usize::from(s > 2)];
                claims.0.push(n);
                claims.1.push(quotient);
                (s, rest) = (s * prime, if s == 2 { quotient / 2 } else { rest / prime });
            }
            // Any s above the rest leaves one digit, and the least is quickest.
            if s < enough
                || has_two_factors(u128::from(rest).pow(2), u128::from(s.min(rest + 1)).pow(2))
            {
                open.push(n);
            }
        }
        for (kind, (ns, quotients)) in claims.iter().enumerate() {
            let test = [Test::One, Test::OneInPart][kind]([ns, quotients]);
            open.extend(passing(
                self.kernel,
                Numbers::Values(Quadratic::STORMER, ns),
                test,
                |index| ns[index],
            ));
        }
        open
    }

    /// The largest primes of each of the ascending even `ns`, or at least one whose double is `enough`.
    fn primes_of(&self, ns: &[u64], enough: u64) -> Vec<Known> {
        let last = ns[ns.len() - 1] / 2;
        // A prime that seldom hits costs more than the splitting that it saves.
        let bound = last.isqrt().min(80 * ns.len() as u64).max(TRIAL_BOUND);
        let mut all =
            vectorized!(self.kernel, _simd => sieve(ns, bound, enough), sieve(ns, bound, enough));
        let (mut owners, mut len) = (vec![0; ns.len()], 0);
        for (index, known) in all.iter_mut().enumerate() {
            owners[len] = index as u32;
            let is_served = 2 * u64::from(known.sieved[0]) >= enough;
            known.largest = select_unpredictable(is_served, known.sieved[0].into(), known.largest);
            len += usize::from(!is_served);
        }
        let (mut composite, mut rough) = (Vec::new(), Vec::new());
        for owners in owners[..len].chunks(BLOCK) {
            let mut rests = [1; BLOCK];
            let owners = owners.iter().map(|&index| index as usize);
            for (rest, index) in rests.iter_mut().zip(owners.clone()) {
                let (n, known) = (ns[index], &mut all[index]);
                *rest =
                    (n >> n.trailing_zeros()) / replace(&mut known.largest, known.sieved[0].into());
            }
            vectorized!(self.kernel, _simd => divide_small(&mut rests), divide_small(&mut rests));
            for (rest, index) in rests.into_iter().zip(owners) {
                if rest < (bound + 1).pow(2) {
                    all[index].largest = all[index].largest.max(rest);
                } else {
                    composite.push(index);
                    rough.push(rest.into());
                }
            }
        }
        // These are below 2^64, where the Baillie-PSW test is a proof.
        let _ = self.split(&rough, bound, 2, &mut |index, prime| {
            let known = &mut all[composite[index]];
            known.largest = known.largest.max(prime as u64);
            Continue(())
        });
        all
    }
}

/// Some distinct primes of an n. A 1 stands for none.
#[derive(Clone, Copy)]
struct Known {
    /// It is one of the `sieved`, or above the sieve's bound.
    largest: u64,
    /// The largest that the sieve has found, descending. Two are enough for nearly any n.
    sieved: [u32; 2],
}

impl Known {
    /// The next of those or of the smallest odd primes of `n`.
    fn below(&self, n: u64, above: u64) -> Option<u64> {
        let small = DIVISORS
            .iter()
            .rev()
            .filter(|d| d.divides(n))
            .map(|d| d.get());
        let mut all = self.sieved.into_iter().map(u64::from).chain(small);
        all.find(|&prime| 1 < prime && prime < above)
    }
}

/// Divides out the odd primes up to [`TRIAL_BOUND`].
#[inline(always)]
fn divide_small(rests: &mut [u64; BLOCK]) {
    for divisor in &DIVISORS {
        let mut divided = true;
        while take(&mut divided) {
            for rest in &mut *rests {
                let divides = divisor.divides(*rest);
                *rest = select_unpredictable(divides, rest.wrapping_mul(divisor.inverse()), *rest);
                divided |= divides;
            }
        }
    }
}

/// The primes above [`TRIAL_BOUND`] and up to `bound` of each of the ascending even `ns`. In place of
/// the largest stands their part of n, with its repeated primes whose doubles are below `enough`.
#[inline(always)]
fn sieve(ns: &[u64], bound: u64, enough: u64) -> Vec<Known> {
    let (first, last) = (ns[0] / 2, ns[ns.len() - 1] / 2);
    let words = i32::try_from(last - first + 64).expect("the n lie close") as usize / 64;
    let span = 64 * words as u64;
    // For each 64 even numbers, which are wanted, and the index of the first of those.
    let (mut wanted, mut indices) = (vec![0u64; words], vec![0u32; words]);
    for (index, n) in ns.iter().enumerate().rev() {
        let at = (n / 2 - first) as usize;
        wanted[at / 64] |= 1 << (at % 64);
        indices[at / 64] = index as u32;
    }
    let mut all = vec![
        Known {
            largest: 1,
            sieved: [1; 2]
        };
        ns.len()
    ];
    let (mut hits, mut len) = (vec![0; GROUP + words + 64], 0);
    let primes = primal::Sieve::new(bound as usize + 1);
    let mut primes = primes
        .primes_from(TRIAL_BOUND as usize + 1)
        .map(|prime| prime as u64);
    let mut next = primes.next().filter(|&prime| prime <= bound);
    while let Some(prime) = next {
        next = primes.next().filter(|&prime| prime <= bound);
        let mut power = Some(prime);
        while let Some(step) = power {
            let (mut hit, stride) = (
                prime << 32 | (step - 1 - (first - 1) % step).min(span),
                step.min(span),
            );
            // Whether a hit is wanted is a toss-up, so no branch asks.
            while let Some(word) = wanted.get(hit as u32 as usize / 64) {
                hits[len] = hit;
                (len, hit) = (len + (word >> (hit % 64) & 1) as usize, hit + stride);
            }
            power = step
                .checked_mul(prime)
                .filter(|&power| 2 * prime < enough && power <= last);
        }
        if len >= GROUP || next.is_none() {
            for &hit in &hits[..take(&mut len)] {
                let (prime, word) = ((hit >> 32) as u32, hit as u32 as usize / 64);
                let before = (wanted[word] & ((1 << (hit % 64)) - 1)).count_ones();
                let Known { largest, sieved } = &mut all[(indices[word] + before) as usize];
                *largest *= u64::from(prime);
                if sieved[0] != prime {
                    *sieved = [prime, sieved[0]];
                }
            }
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{CheckedKernel, factorize};

    const F: Quadratic = Quadratic::STORMER;

    fn splitters() -> impl Iterator<Item = Splitter> {
        CheckedKernel::available().map(|kernel| Splitter {
            kernel,
            prove: false,
        })
    }

    /// PARI/GP finds these to be all the pseudoprimes n²+1 to base 2 from 5·10^5 to 6·10^7. The last
    /// is the Fermat number 2^64 + 1.
    #[test]
    fn pseudoprimes_are_rejected() {
        for n in [
            535_920,
            592_956,
            649_800,
            825_930,
            1_042_320,
            1_382_400,
            1_536_220,
            3_688_230,
            4_215_120,
            4_321_800,
            5_103_210,
            19_078_930,
            21_415_680,
            24_471_720,
            1 << 32,
        ] {
            for splitter in splitters() {
                let fermat = Test::One([&[n], &[n]]);
                assert_eq!(
                    passing(splitter.kernel, Numbers::Values(F, &[n]), fermat, |i| i),
                    [0]
                );
                assert_eq!(splitter.prime_values(F, &[n]), [], "{n}");
            }
        }
    }

    /// 131 is partly sure for each n. The values of the last two are products of two numbers ≡ 1 (mod 262²).
    #[test]
    fn the_digits_alone_hold_back_some_composites() {
        let ns = [7_194_258 - 2 * 131 * 9, 7_194_258, 17_498_194];
        let open = ns.map(|n| Splitter::best(false).unproven(&[n]).len());
        assert_eq!(open, [0, 1, 1]);
    }

    /// Each needs several primes. For 4,194,468, which is composite, and for 4,232,250, one is not sure.
    #[test]
    fn a_prime_that_is_not_sure_holds_back_its_own_n() {
        let others = (4_194_000..4_233_000)
            .step_by(2)
            .filter(|&n| is_prime(F.value(n) as u128));
        let mut ns: Vec<u64> = others.chain([4_194_468]).collect();
        ns.sort_unstable();
        for splitter in splitters() {
            let open = splitter.unproven(&ns);
            let cases = [4_194_468, 4_194_750, 4_232_250];
            assert_eq!(
                cases.map(|n| (ns.contains(&n), open.contains(&n))),
                [(true, true), (true, false), (true, true)]
            );
        }
    }

    #[test]
    fn the_primes_of_n_are_primes_and_prove_nearly_all() {
        for (first, step) in [
            (1 << 22, 2),
            (1 << 32, 2),
            (1 << 40, 2),
            (1 << 48, 2),
            (1 << 59, 6),
        ] {
            let ns: Vec<u64> = (first - 10_000..first + 10_000).step_by(step).collect();
            let primes: Vec<u64> = ns
                .iter()
                .copied()
                .filter(|&n| is_prime(F.value(n) as u128))
                .collect();
            let enough = (first as f64).cbrt() as u64;
            for (&n, known) in ns.iter().zip(Splitter::best(false).primes_of(&ns, enough)) {
                let mut all = factorize(n.into());
                all.dedup();
                let found = known
                    .sieved
                    .map(u64::from)
                    .into_iter()
                    .rev()
                    .chain(Some(known.largest).filter(|&p| p != known.sieved[0].into()));
                let mut all = all.into_iter();
                assert!(
                    found.filter(|&p| p > 1).all(|p| all.any(|q| q == p.into())),
                    "{n}"
                );
            }
            for splitter in splitters() {
                assert_eq!(splitter.prime_values(F, &ns), primes);
                assert!(
                    50 * splitter.unproven(&primes).len() < primes.len(),
                    "{first}"
                );
            }
        }
    }
}
