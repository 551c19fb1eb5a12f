use super::classes::SEGMENT_BITS;
use super::*;
use crate::bounds::LARGEST_PRIME;
use crate::plain;
use crate::symmetric::Symmetric;

/// A prime of which every prime up to 73 is a residue.
const PSEUDOSQUARE: u64 = 427_733_329;

fn streamed(primes: RangeInclusive<u64>, kernel: Kernel, segment_bits: usize) -> Vec<Root> {
    let mut roots = Vec::new();
    let mut visit = |batch: &Batch| {
        assert!(batch.primes[..batch.len].is_sorted());
        roots.extend(batch.iter().map(Root::from));
        Ok(())
    };
    let mut stream = Stream::new(
        Quadratic::STORMER,
        primes,
        1 + segment_bits % 50,
        kernel.checked().unwrap(),
    );
    stream.segment_bits = segment_bits;
    stream.read(&mut visit).unwrap();
    roots.sort();
    roots
}

fn assert_plain(primes: RangeInclusive<u64>, segment_bits: usize) {
    let expected = plain::roots(primes.clone());
    for kernel in Kernel::available() {
        let found = streamed(primes.clone(), kernel, segment_bits);
        assert!(found == expected, "{primes:?} {kernel} {segment_bits}");
    }
}

fn batch_of(
    poly: Quadratic,
    class: Option<u64>,
    primes: &[f64],
    kernel: Kernel,
) -> Result<Batch, Error> {
    let (stream, mut batch) = (Stream::new(poly, 0..=0, 1, kernel.checked()?), Batch::new());
    stream.find_roots(&mut batch, class, primes, &mut NonResidues::new())?;
    Ok(batch)
}

/// The primes of a range at which a quadratic has two roots, by Euler's criterion.
fn with_roots(poly: Quadratic, primes: RangeInclusive<u64>) -> Vec<u64> {
    let has_roots = |&p: &u64| {
        let discriminant = poly.discriminant().rem_euclid(p.into()) as u128;
        p > 2
            && poly.coefficients().0 % p as i64 != 0
            && plain::power(discriminant, p / 2, p.into()) == 1
    };
    let primes = primes.filter(|&p| primal::is_prime(p));
    primes.filter(has_roots).collect()
}

/// Checks the roots and slopes of a batch, and adds its primes to `found`.
fn check_zeros(poly: Quadratic, batch: &Batch, kernel: Kernel, found: &mut Vec<u64>) {
    let (a, f) = (poly.coefficients().0, Symmetric::new(poly));
    assert!(batch.primes[..batch.len].is_sorted());
    for (index, (p, roots)) in batch.residues(f.as_ref()).enumerate() {
        let is_root = |n: &u64| *n < p && poly.value(*n) % i128::from(p) == 0;
        assert!(
            roots[0] != roots[1] && roots.iter().all(is_root),
            "{poly} {p} {kernel}"
        );
        if f.is_some() {
            let Zero { t, slope, .. } = batch.get(index);
            let product = i128::from(a) * i128::from(t) * i128::from(slope);
            assert!(
                t < p && (product + 2) % i128::from(p) == 0,
                "{poly} {p} {kernel}"
            );
        }
        found.push(p);
    }
}

/// Holds the stream of any quadratic against Euler's criterion, and returns how many primes it has.
fn assert_zeros(poly: Quadratic, primes: RangeInclusive<u64>, segment_bits: usize) -> usize {
    let expected = with_roots(poly, primes.clone());
    for kernel in Kernel::available() {
        let mut found = Vec::new();
        let mut stream = Stream::new(poly, primes.clone(), 1, kernel.checked().unwrap());
        stream.segment_bits = segment_bits;
        let outcome = stream.read(&mut |batch| {
            check_zeros(poly, batch, kernel, &mut found);
            Ok(())
        });
        outcome.unwrap_or_else(|error| panic!("{poly} {kernel}: {error}"));
        found.sort_unstable();
        assert!(found == expected, "{poly} {primes:?} {kernel}");
    }
    expected.len()
}

/// The same without the sieve of primes, which takes seconds on a short range far out.
fn assert_batches(poly: Quadratic, primes: RangeInclusive<u64>) {
    let mut expected = with_roots(poly, primes);
    expected.sort_by_key(|p| p % MODULUS);
    assert!(expected.len() > 200);
    for kernel in Kernel::available() {
        let stream = Stream::new(poly, 0..=0, 1, kernel.checked().unwrap());
        let (mut batch, mut bases, mut found) = (Batch::new(), NonResidues::new(), Vec::new());
        for some in expected.chunk_by(|p, q| p % MODULUS == q % MODULUS) {
            let primes: Vec<f64> = some.iter().map(|&p| p as f64).collect();
            let outcome =
                stream.find_roots(&mut batch, Some(some[0] % MODULUS), &primes, &mut bases);
            outcome.unwrap_or_else(|error| panic!("{poly} {kernel}: {error}"));
            check_zeros(poly, &batch, kernel, &mut found);
        }
        assert!(found == expected, "{poly} {kernel}");
    }
}

#[test]
fn drawn_quadratics_have_their_roots() {
    let (mut rng, mut sifted, mut primes) = (fastrand::Rng::with_seed(8), 0, 0);
    for round in 0..120 {
        let poly = match round % 3 {
            0 => Quadratic::new(rng.i128(1..5), 2, rng.i128(-5000..5000) | 1).unwrap_or_default(),
            other => plain::draw(&mut rng, other == 1),
        };
        sifted += usize::from(is_sifted(poly.discriminant()));
        let first = rng.u64(..1 << 36) >> rng.u32(..36) >> rng.u32(..8);
        primes += assert_zeros(poly, first..=first + rng.u64(..30_000), rng.usize(8..200));
    }
    assert!(
        (30..90).contains(&sifted) && primes > 50_000,
        "{sifted} {primes}"
    );
}

#[test]
fn other_quadratics_at_the_bounds_of_the_lanes() {
    for (a, b, c) in [
        (2, 0, -1),
        (1, 1, 41),
        (1, 1, i64::MAX),
        (9999, -999_999_998, -i64::MAX),
    ] {
        let poly = Quadratic::new(a, b, c.into()).unwrap();
        // These include primes that the sieve knows beforehand, which no pattern has sifted.
        assert_zeros(poly, 0..=100_000, SEGMENT_BITS);
        // Where folding ends for −163 and its double; 2-adic towers; a large least non-residue.
        let ends = [
            (1 << 50) / 163,
            (1 << 50) / 326,
            3 << 30,
            15 << 27,
            65_537,
            PSEUDOSQUARE,
        ];
        for middle in ends {
            assert!(assert_zeros(poly, middle - 3000..=middle + 3000, SEGMENT_BITS) > 50);
        }
        for last in [1 << 49, 1 << 50, LARGEST_PRIME] {
            assert_batches(poly, last - 30_000..=last);
        }
    }
}

#[test]
fn short_intervals_from_zero() {
    for last in 0..600 {
        assert_plain(0..=last, SEGMENT_BITS);
        assert_plain(last..=600, 1);
    }
}

#[test]
fn random_intervals_and_segments() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let bits = rng.u32(10..40);
        let first = rng.u64(..1 << bits);
        assert_plain(first..=first + rng.u64(..100_000), rng.usize(8..200));
    }
}

#[test]
fn at_the_bounds_of_the_lanes() {
    // 2³², where folding ends for each base, and the limit.
    for last in [1 << 18, 61, 7, 5, 3, 2, 1].map(|base| (1 << 50) / base) {
        for primes in [last - 200_000..=last, last..=last + 200_000] {
            match last < 1 << 45 {
                true => assert_plain(primes, SEGMENT_BITS),
                false => assert_batches(Quadratic::STORMER, primes),
            }
        }
    }
    assert_eq!(
        crate::residues::non_residue_from_11(PSEUDOSQUARE as i64),
        None
    );
    assert_eq!(plain::roots(PSEUDOSQUARE..=PSEUDOSQUARE).len(), 1);
    assert_plain(PSEUDOSQUARE..=PSEUDOSQUARE + 9000, SEGMENT_BITS);
    assert_plain(ROOT_LIMIT - 400_000..=ROOT_LIMIT, SEGMENT_BITS);
    let past = for_each_root(1..=ROOT_LIMIT + 1, Kernel::Scalar, |_| unreachable!());
    assert!(matches!(past, Err(Error::Invalid(why)) if why.contains("past the limit")));
}

#[test]
fn roots_nearest_to_half_the_prime_are_least() {
    // For p = d² + 4 the root is (p − d)/2.
    for top in [1e11 as u64, 2e12 as u64, 2e13 as u64, 1 << 49, ROOT_LIMIT] {
        let primes = plain::primes_near_half(top).take(BATCH);
        let mut expected: Vec<Root> = primes.collect();
        expected.reverse();
        for kernel in Kernel::available() {
            // These primes are all 5 mod 8, so the base 2 serves, as in class 13.
            for class in [None, Some(13)] {
                let primes: Vec<f64> = expected.iter().map(|root| root.prime as f64).collect();
                let batch = batch_of(Quadratic::STORMER, class, &primes, kernel).unwrap();
                assert!(
                    batch.iter().map(Root::from).eq(expected.iter().copied()),
                    "{top} {kernel}"
                );
            }
        }
    }
}

#[test]
fn whole_segments_hold_as_many_primes_as_primal_finds() {
    let last = 2_000_000_000;
    let primes = primal::Primes::all().take_while(|&p| p as u64 <= last);
    let add = |(count, sum): (u64, u64), p: u64| (count + 1, sum + p);
    let expected = primes.map(|p| p as u64).filter(|p| p % 4 == 1);
    let mut found = (0, 0);
    let sieving = SievingPrimes::new(-4, last);
    let mut sieve = ClassSieve::new(&sieving, SEGMENT_BITS, Kernel::best().checked().unwrap());
    let mut sink = |_, primes: &[f64]| {
        found = primes.iter().map(|&p| p as u64).fold(found, add);
        Ok(())
    };
    for class in 0..sieving.character.classes.len() {
        sieve.run(0..=last, class, &mut sink).unwrap();
    }
    assert_eq!(found, expected.fold((0, 0), add));
}

#[test]
fn a_composite_in_the_stream_fails_the_check() {
    for kernel in Kernel::available() {
        let outcome = batch_of(Quadratic::STORMER, None, &[13.0, 21.0, 29.0], kernel);
        assert!(matches!(outcome, Err(Error::Check(_))), "{kernel}");
        // With and without the pattern of the discriminant, in each class mod 8.
        for poly in [41, 1 << 60].map(|c| Quadratic::new(1, 1, c).unwrap()) {
            for composite in [1009 * 1033, 1009 * 1019, 1009 * 1013, 1009 * 1031] {
                let outcome = batch_of(poly, None, &[composite.into()], kernel);
                assert!(
                    matches!(outcome, Err(Error::Check(_))),
                    "{poly} {composite} {kernel}"
                );
            }
        }
    }
}

#[test]
fn an_empty_interval_may_start_anywhere() {
    let empty = RangeInclusive::new(u64::MAX, 5);
    assert_eq!(streamed(empty, Kernel::best(), SEGMENT_BITS), []);
}
