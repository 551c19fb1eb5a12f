//! The root stream, a window and the tail, on each kernel that the processor has.
//!
//! Every run asserts its answer, which is published or comes from PARI/GP.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use std::ops::ControlFlow;
use stormer_integer::{Progress, Quadratic};
use stormer_sieve::{Kernel, Tail, Window, for_each_root};

/// Benchmarks `work` on each kernel, over `elements` primes or numbers.
fn on_each_kernel(c: &mut Criterion, name: &str, elements: u64, work: impl Fn(Kernel)) {
    let mut group = c.benchmark_group(name);
    group.sample_size(10);
    group.throughput(Throughput::Elements(elements));
    for kernel in Kernel::available() {
        group.bench_function(kernel.name(), |b| b.iter(|| work(kernel)));
    }
}

fn roots(c: &mut Criterion) {
    on_each_kernel(c, "roots", 2_171_412, |kernel| {
        let mut sum = 0;
        let flow = for_each_root(10_000_000_000..=10_100_000_000, kernel, |roots| {
            sum += roots.iter().map(|root| root.root).sum::<u64>();
            ControlFlow::Continue(())
        });
        assert!(flow.unwrap().is_continue());
        assert_eq!(sum, 5_454_586_372_437_351);
    });
}

fn window(c: &mut Criterion) {
    // With this cut it finds every reducible n: 9·10⁷ less the published counts' difference.
    let window = Window::new(Quadratic::STORMER, 10_000_001..=100_000_000, u64::MAX).unwrap();
    on_each_kernel(c, "window", 90_000_000, |kernel| {
        let tally = window.tally(u64::MAX, kernel, Progress::UNWATCHED);
        assert_eq!(
            tally.unwrap()[0].reducible,
            90_000_000 - (70_122_424 - 7_026_559)
        );
    });
}

fn tail(c: &mut Criterion) {
    let tail = Tail::new(
        Quadratic::STORMER,
        1_000_000_001..=10_000_000_000,
        1_000_000_000..=1_002_000_000,
    )
    .unwrap();
    on_each_kernel(c, "tail", 865_619, |kernel| {
        let tally = tail.tally(u64::MAX, kernel, Progress::UNWATCHED);
        assert_eq!(tally.unwrap()[0].reducible, 686_808);
    });
}

criterion_group!(benches, roots, window, tail);
criterion_main!(benches);
