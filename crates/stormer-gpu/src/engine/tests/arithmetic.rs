use super::*;
use stormer_gpu_kernels::{Float, Montgomery, Ring, Symbols, passes_base_two, passes_lucas};
use stormer_integer::is_prime;

fn with_symbols(test: impl Fn(Symbols)) {
    let work = |engine: &Engine, _| test(engine.tables.symbols());
    bench(
        &mut Rng::with_seed(1),
        true,
        (Quadratic::STORMER, 1000),
        work,
    );
}

/// The proof below 2⁶⁴ holds for these exact tests, and their pseudoprimes identify them.
#[test]
fn each_half_of_the_test_has_its_published_pseudoprimes() {
    fn check<R: Ring>(symbols: Symbols) {
        let mistakes = |test: &dyn Fn(u64) -> bool| {
            let odd = (151..50_000).step_by(2);
            Vec::from_iter(odd.filter(|&m| test(m) != is_prime(m.into())))
        };
        let a001262 = [2047, 3277, 4033, 4681, 8321, 15841, 29341, 42799, 49141];
        assert_eq!(mistakes(&passes_base_two::<R>), a001262);
        let a217719 = [989, 3239, 5777, 10877, 27971, 29681, 30739, 31631, 39059];
        assert_eq!(
            mistakes(&|m| passes_lucas::<R>(m, symbols).unwrap()),
            a217719
        );
        for square in [1093 * 1093, 3511 * 3511] {
            assert!(passes_base_two::<R>(square));
            assert_eq!(passes_lucas::<R>(square, symbols), Some(false));
        }
        assert_eq!(passes_lucas::<R>(3517 * 3517, symbols), None);
    }
    with_symbols(check::<Float>);
    with_symbols(check::<Montgomery>);
}

#[test]
fn the_test_is_right_up_to_the_bound_of_each_arithmetic() {
    fn check<R: Ring>(symbols: Symbols) {
        let odd = (R::LARGEST_TESTED - 60_000..=R::LARGEST_TESTED).filter(|m| m % 2 == 1);
        let agreed = odd.filter(|&m| {
            let halves = [
                passes_base_two::<R>(m),
                passes_lucas::<R>(m, symbols).unwrap(),
            ];
            assert_eq!(halves, [is_prime(m.into()); 2], "{m}");
            halves[0]
        });
        assert!(agreed.count() > 1000);
    }
    with_symbols(check::<Float>);
    with_symbols(check::<Montgomery>);
}

#[test]
fn products_and_powers_are_exact_at_the_largest_prime() {
    fn check<R: Ring>() {
        let (mut rng, top) = (Rng::with_seed(2), 2_000_001_000_000_000);
        for m in [151, (1 << 50) / 7 / 2 * 2 - 1, (1 << 49) + 1, top - 1] {
            let (ring, wide) = (R::new(m), |x: u64| u128::from(x));
            let (mut x, mut plain) = (ring.of(-3), m - 3);
            for _ in 0..5000 {
                let (g, bits) = (rng.u32(2..1 << rng.clone().u32(2..=13)), rng.u64(..64));
                let power = (0..bits).fold(1, |x, _| x * u128::from(g) % wide(m));
                x = ring.mul(ring.mul(x, x), ring.small_power(g, bits));
                plain = (wide(plain).pow(2) % wide(m) * power % wide(m)) as u64;
                assert_eq!(ring.integer(x), plain);
                (x, plain) = (ring.sub(x, ring.one()), (plain + m - 1) % m);
                let dividend = rng.u64(..1 << 51);
                assert_eq!(ring.remainder(dividend), dividend % m);
            }
        }
    }
    check::<Float>();
    check::<Montgomery>();
}
