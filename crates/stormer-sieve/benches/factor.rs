//! Factoring n²+1 in each regime. Every run checks its count of primes against PARI/GP's.

use std::hint::black_box;
use std::ops::ControlFlow;

use criterion::{Criterion, Throughput};
use stormer_integer::{Progress, Quadratic};
use stormer_sieve::Kernel;
use stormer_sieve::factor::{Chunk, FactorStream, factor};

const POLY: Quadratic = Quadratic::STORMER;

/// A name, the last n, how many n, and the sum of `bigomega(n^2+1)` over them.
const RANGES: [(&str, u64, u64, usize); 4] = [
    ("sieved to n at 1e6", 1_000_000, 1_000_000, 3_360_829),
    ("64-bit cofactors at 1e9", 1_000_000_000, 20_000, 76355),
    ("80-bit cofactors at 1e12", 1_000_000_000_000, 2_000, 8202),
    (
        "120-bit cofactors at 1e18",
        1_000_000_000_000_000_000,
        100,
        462,
    ),
];

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("factor");
    for (name, last, length, expected) in RANGES {
        group.throughput(Throughput::Elements(length));
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let mut found = 0;
                let range = black_box(last - length + 1..=last);
                let stream = FactorStream::new(POLY, range, Kernel::best(), 1, 1 << 30);
                let count = |chunk: &Chunk| chunk.primes().len();
                let flow = stream.unwrap().factors(Progress::UNWATCHED, count, |more| {
                    found += more;
                    ControlFlow::<()>::Continue(())
                });
                assert!(flow.is_ok());
                assert_eq!(found, expected);
            });
        });
    }
    group.throughput(Throughput::Elements(1));
    group.bench_function("one n at 1e18", |bencher| {
        bencher.iter(|| {
            let one = factor(POLY, black_box(1_000_000_000_000_000_000), false)
                .expect("within the limit");
            assert_eq!(one.largest_prime, 3_199_044_596_370_769);
        });
    });
    group.finish();
    criterion.final_summary();
}
