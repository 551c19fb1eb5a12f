//! The emulated kernels against the CPU's sieves. Each bench draws its arithmetic's sizes, its threads and
//! the order of its fibres.

mod arithmetic;
mod faults;
mod slices;
mod windows;

use super::{Engine, Memory};
use crate::device::{Card, Emulated};
use crate::geometry::Geometry;
use fastrand::Rng;
use std::ops::RangeInclusive;
use stormer_integer::{Kernel, Progress, Quadratic};
use stormer_sieve::Symmetric;

const QUIET: Progress = Progress::UNWATCHED;

fn poly(text: &str) -> Quadratic {
    text.parse().unwrap()
}

fn symmetric(poly: Quadratic) -> Symmetric {
    Symmetric::new(poly).unwrap()
}

/// Lends `work` an engine for the primes up to `top`, on a drawn card.
fn bench<T>(
    rng: &mut Rng,
    is_float: bool,
    (poly, top): (Quadratic, u64),
    work: impl FnOnce(&Engine, Geometry) -> T,
) -> T {
    let card = Card {
        multiprocessors: rng.u32(1..=3),
        threads: 32 * rng.u32(1..=3),
        shared_words: rng.u32(3600..6000),
        is_float,
        ..Emulated::card()
    };
    let tile = 1 << rng.u32(13..17);
    let geometry = Geometry {
        bit_block: 1 << rng.u32(10..13),
        tile,
        stored_to: tile >> rng.u32(..3),
        spare: 1 << rng.u32(15..20),
        ..Geometry::new(&card, 1 << rng.u32(19..22))
    };
    let device = Emulated::new(card, rng.u64(..));
    let memory = Memory::new(&device, u64::MAX);
    let times = Default::default();
    let engine = Engine::new(&memory, poly, top, Kernel::best(), ([1.0; _], &times)).unwrap();
    work(&engine, geometry)
}

/// A quadratic from anywhere within the limits that the count's sieves take on `range`. Many have high
/// powers or a large prime in their discriminant.
fn draw(rng: &mut Rng, range: &RangeInclusive<u64>) -> Quadratic {
    loop {
        let mut signed = |most: u64| {
            let size = i128::from(rng.u64(..=most) >> rng.u32(..=most.ilog2()));
            if rng.bool() { size } else { -size }
        };
        let (a, shift, c) = (signed(10_000).abs(), signed(1 << 29), signed(u64::MAX / 2));
        let factor = [1, 1, 1, 1 << 20, 3i128.pow(9), 211 * 211, 10_007][rng.usize(..7)];
        let c = a * shift * shift / 4 * i128::from(factor > 1) + c / factor * factor;
        if let Ok(poly) = Quadratic::new(a, a * shift, c)
            && symmetric(poly).can_sieve(range)
        {
            return poly;
        }
    }
}

/// The driver copies an argument by the size that the PTX gives it.
#[test]
fn the_committed_ptx_has_each_entry_point_with_its_argument() {
    use stormer_gpu_kernels::{Kernel, PTX, entry_points};
    macro_rules! check {
        ($($name:literal: $kernel:ty),*) => {$(
            assert_eq!(<$kernel>::NAME, $name);
            let parameter = format!(".align 8 .b8 {}_param_0[{}]", $name, size_of::<$kernel>());
            assert!(PTX.contains(&parameter), "{parameter}: run scripts/make-ptx.sh");
        )*};
    }
    entry_points!(check);
}
