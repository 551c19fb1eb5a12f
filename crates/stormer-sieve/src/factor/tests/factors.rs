//! The sieve against known factorizations, plain division and factoring one n at a time.

use super::*;

#[test]
fn edge_cases_alone_and_among_their_neighbours() {
    for &(n, verdict, primes) in EDGE_CASES {
        let primes: Vec<u128> = primes.split(' ').map(|p| p.parse().unwrap()).collect();
        let one = factor_one(n).unwrap();
        assert_eq!((one.n, &one.primes, one.is_stormer), (n, &primes, verdict));
        assert_eq!(Some(&one.largest_prime), primes.last());
        let row = (n, primes);
        assert!(each(n..=n, Kernel::best(), AMPLE).contains(&row), "{n}");
        let around = n.saturating_sub(20).max(1)..=FACTOR_LIMIT.min(n + 20);
        assert!(streamed(around, 2, AMPLE).contains(&row), "{n}");
    }
}

/// The planner would give so short a range a low bound, so the stretch is made by hand.
#[test]
fn a_cofactor_at_the_square_of_the_bound_is_split() {
    for (n, prime) in [
        (47_321, 33_461),
        (1_166_876, 283_009),
        (17_684, 4289),
        (128_766, 21_169),
    ] {
        for bound in [prime - 1, prime, n] {
            let stretch = stretch::Stretch::new(STORMER, n - 5..=n + 5, bound, 4);
            let (kernel, prove) = (Kernel::best().checked().unwrap(), false);
            let (mut workspace, mut divider) = (Workspace::default(), sieve::Divider::default());
            let lists = sieve::HitLists::new(stretch, SMALL_BOUND, &mut workspace).unwrap();
            for primes in stretch.intervals() {
                lists.sieve(primes, kernel, Progress::UNWATCHED).unwrap();
            }
            let (mut rows, small) = (Rows::new(), sieve::SmallPrime::all(stretch.poly));
            for (index, range) in stretch.chunks() {
                let divided = divider.divide_out(&small, &lists, index, range).unwrap();
                let chunk = divided.factor(Splitter { kernel, prove }, Progress::UNWATCHED);
                rows.extend(rows_of(chunk.unwrap()));
            }
            assert_eq!(rows, one_at_a_time(n - 5..=n + 5));
        }
    }
}

#[test]
fn agrees_with_the_textbook_sieve() {
    let plain = by_division(300_000);
    for kernel in Kernel::available() {
        assert!(each(1..=300_000, kernel, AMPLE) == plain, "{kernel}");
    }
    let mut rng = Rng::with_seed(1);
    let edges = [
        1, 2, 3, 255, 256, 257, 8191, 8192, 8193, 16_383, 16_384, 16_385, 32_768,
    ];
    let mut ranges: Vec<_> = edges
        .iter()
        .flat_map(|&n| [(1, n), (n, n), (n, 2 * n)])
        .collect();
    ranges.extend((0..30).map(|_| {
        let first = rng.u64(1..200_000);
        (first, first + (rng.u64(..100_000) >> rng.u32(..12)))
    }));
    for (first, last) in ranges {
        let expected = &plain[first as usize - 1..last as usize];
        let (threads, memory) = (rng.usize(..6), least_memory(last) + (1 << rng.u32(12..28)));
        let case = format!("{first}..={last}, {threads} threads, {memory} bytes");
        assert!(
            each(first..=last, Kernel::best(), memory) == expected,
            "{case}"
        );
        assert!(
            streamed(first..=last, threads, memory) == expected,
            "{case}"
        );
    }
}

#[test]
fn far_ranges_agree_with_one_n_at_a_time() {
    let mut rng = Rng::with_seed(2);
    let mut ranges = vec![
        (1 << 32) - 2000..=(1 << 32) + 2000,
        FACTOR_LIMIT - 40..=FACTOR_LIMIT,
    ];
    for (digits, length) in [
        (7, 20_000),
        (9, 10_000),
        (11, 3000),
        (12, 2000),
        (15, 200),
        (18, 30),
    ] {
        let last = rng.u64(10u64.pow(digits) / 2..10u64.pow(digits));
        ranges.push(last - length..=last);
    }
    for range in ranges {
        let expected = one_at_a_time(range.clone());
        assert!(streamed(range.clone(), 3, AMPLE) == expected, "{range:?}");
        let least = least_memory(*range.end());
        for kernel in Kernel::available() {
            let rows = each(range.clone(), kernel, least);
            assert!(rows == expected, "{range:?} {kernel}");
        }
    }
}

/// OEIS A005528 and A083844.
#[test]
fn published_counts_to_ten_million() {
    let (mut stormer, mut prime) = (0, 0);
    factor_each(
        1..=10_000_000,
        Kernel::best(),
        AMPLE,
        UNWATCHED,
        |n, primes| {
            stormer += u32::from(n <= 1_000_000 && is_stormer(n, primes));
            prime += u32::from(primes.len() == 1);
        },
    )
    .unwrap();
    assert_eq!((stormer, prime), (704_537, 456_362));
}

#[test]
fn a_prime_past_64_bits_is_not_called_proven() {
    assert!(factor_one(1 << 32).unwrap().is_proven);
    let mut above = (1 << 32..).map(|n| factor_one(n).unwrap());
    let prime = above.find(|one| one.primes.len() == 1).unwrap();
    assert!(!prime.is_proven && factor(STORMER, prime.n, true).unwrap().is_proven);
}

#[test]
fn a_stream_with_proofs_gives_what_single_proofs_give() {
    let range = FACTOR_LIMIT - 30..=FACTOR_LIMIT;
    for prove in [false, true] {
        let stream = FactorStream::new(STORMER, range.clone(), Kernel::best(), 2, AMPLE).unwrap();
        let lines = delivered(&stream.proving(prove), |c| c.factorizations().collect());
        let one = |n| factor(STORMER, n, prove);
        assert_eq!(lines.iter().all(|line| line.is_proven), prove);
        assert!(lines.into_iter().eq(range.clone().map(|n| one(n).unwrap())));
    }
}
