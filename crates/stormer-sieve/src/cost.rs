//! The cost model: CPU seconds on the reference machine of `bench-results/`.
//!
//! It chooses cuts, balances tasks and drives progress bars. It never affects a count or a shard. It uses
//! only `libm` and basic arithmetic, so that every machine computes the same costs.

use libm::{log, sqrt};

const NANOSECOND: f64 = 1e-9;

/// About how many primes ≡ 1 (mod 4) lie below x.
pub fn primes_below(x: f64) -> f64 {
    let x = x.max(10.0);
    x / (2.0 * (log(x) - 1.08))
}

/// About how many times the primes between `low` and `high` hit each n.
pub fn hits_per_n(low: f64, high: f64) -> f64 {
    log(log(high) / log(low)).max(0.0)
}

/// Finding one prime near x, and its root. Far out, many sieving primes miss a segment.
pub(crate) fn root(x: f64) -> f64 {
    // Past 2⁴⁸ many primes take two products for each bit.
    let power = if x > 2.8e14 { 0.65 } else { 0.5 };
    (power * log(x) + 0.45 * sqrt(x * 1e-12)) * NANOSECOND
}

/// How many times [`root`] a prime of this polynomial costs.
pub(crate) fn root_factor(poly: stormer_integer::Quadratic) -> f64 {
    match poly == stormer_integer::Quadratic::STORMER {
        true => 1.0,
        false if crate::roots::is_sifted(poly.discriminant()) => 1.7,
        false => 4.0,
    }
}

/// Preparing the root stream for primes up to x.
pub(crate) fn stream_setup(x: f64) -> f64 {
    primes_below(sqrt(x)) * 400.0 * NANOSECOND
}

/// The sum of `each(p)` over the primes ≡ 1 (mod 4) from `low` to `high`.
pub fn over_primes(mut low: f64, high: f64, each: impl Fn(f64) -> f64) -> f64 {
    let mut total = 0.0;
    while low < high {
        let next = high.min(low * 1.15);
        let middle = (low + next) / 2.0;
        total += (next - low) / (2.0 * log(middle)) * each(middle);
        low = next;
    }
    total
}

/// Walking through the bit of one n, with the primes from `low` to `high`.
pub(crate) fn walked(low: f64, high: f64) -> f64 {
    1.2 * hits_per_n(low, high) * NANOSECOND
}

/// Flipping the bit of a hit that is listed. In a pane, more hits share the fetching of the bits.
pub(crate) fn flip(in_pane: bool) -> f64 {
    NANOSECOND * if in_pane { 1.05 } else { 1.55 }
}

/// About how often a prime near p hits the `len` numbers from `first` on, its least root aside.
fn hits_of(p: f64, first: f64, len: f64) -> f64 {
    2.0 * (first + len - first.max(p / 2.0)).max(0.0) / p
}

/// Finding a prime near p, and listing its hits in such a window. A hit costs more, the more lists
/// are in use at once. `roots` is the [`root_factor`].
pub(crate) fn large_prime(roots: f64, p: f64, first: f64, len: f64) -> f64 {
    let reach = p.min(len).max(5e6);
    let relay = if reach > 8.6e9 { 1.2 } else { 0.0 };
    let listing = 0.6 + 0.25 * log(reach.min(8.6e9) / 5e6) + relay;
    roots * root(p) + (1.5 + hits_of(p, first, len) * listing) * NANOSECOND
}

/// All the work of the primes from `bound` to `cut` in such a window.
pub(crate) fn large_primes(
    roots: f64,
    [bound, cut]: [f64; 2],
    first: f64,
    len: f64,
    flip: f64,
) -> f64 {
    let each = |p| large_prime(roots, p, first, len) + hits_of(p, first, len) * flip;
    stream_setup(cut) + over_primes(bound, cut, each)
}

/// Preparing one small prime of a window, with its powers.
pub(crate) const SMALL_PRIME: f64 = 45.0 * NANOSECOND;

/// Summing the logarithms of the primes up to `bound` for one n, and judging the sum.
pub(crate) fn small_sum(bound: f64) -> f64 {
    (0.75 + 1.8 * hits_per_n(5e5, bound) + 3.0 * hits_per_n(8e6, bound)) * NANOSECOND
}

/// One hit of q in the tail, at n = ratio · q.
pub(crate) fn tail_hit(ratio: f64, q: f64) -> f64 {
    if ratio < 1.0 {
        return 2.5 * NANOSECOND;
    }
    let cofactor = ratio * ratio * q;
    let tests = (0.3 + 0.09 * log(ratio)) * log(cofactor);
    // Cofactors past 2⁴⁹ and 2⁵² need slower arithmetic, if their small primes leave them there.
    let past = |limit: f64| log((cofactor / limit).max(1.0));
    let wide = 2.5 * past(5.6e14) + 25.0 * past(4.5e15);
    (3.0 + tests + wide + 0.05 * primes_below(ratio * ratio)) * NANOSECOND
}

/// Finding the classes of the small primes, for a window of the statistics.
pub(crate) const SMALL_CLASSES: f64 = 0.01;

/// Finding where a prime first hits, in such a window or its tail.
pub(crate) const PLACING: f64 = 2.0 * NANOSECOND;

/// Listing a hit in such a window, with so many lists.
pub(crate) fn listing(lists: u64) -> f64 {
    (3.2 + 0.8 * log(lists.max(500) as f64 / 500.0)) * NANOSECOND
}

/// The profile of one n, which has so many hits of primes that are not small.
pub(crate) fn profile(hits: f64) -> f64 {
    (7.0 + 2.2 * hits) * NANOSECOND
}

/// The exact verdicts on the cofactors from n to 2an, for each n near `last`. With a = 1 there are none.
pub(crate) fn doubts(poly: stormer_integer::Quadratic, last: u64) -> f64 {
    let (a, n) = (poly.coefficients().0 as f64, last as f64);
    25.0 * log(2.0 * a - 1.0) / log(a * n * n + 2.0) * NANOSECOND
}

/// One hit of q in the tail of the statistics, at a value of (ratio · q)².
pub(crate) fn pair_hit(ratio: f64, q: f64) -> f64 {
    tail_hit(ratio.max(1.0), q) + 5.0 * NANOSECOND
}
