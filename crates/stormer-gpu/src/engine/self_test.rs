//! What a device must get right before it is given a stage. Hot cards, new drivers and shared cards have
//! all given other programs wrong results.

use super::Engine;
use super::tail::piece_span;
use crate::geometry::Geometry;
use std::ops::RangeInclusive;
use stormer_integer::{Progress, Quadratic, is_prime, power_classes, special_primes};
use stormer_sieve::{Error, Symmetric, Tail, Window};

/// A whole window streams every prime to its cut, so that of the test has √f no higher than this.
const HIGHEST_WINDOW: u64 = 1 << 36;

impl Engine<'_> {
    /// Holds a small window, and a first pass and slices at the end of `range`, against the CPU.
    pub(crate) fn self_test(
        &self,
        range: &RangeInclusive<u64>,
        cut: u64,
        geometry: Geometry,
        progress: Progress,
    ) -> Result<(), Error> {
        let (poly, (first, last)) = (self.tables.f, range.clone().into_inner());
        let f = Symmetric::new(poly).expect("the count's sieves take it");
        let (progress, kernel) = (progress.scaled(0.0), self.kernel);
        let compare = |agrees: bool, what: &str| match agrees {
            true => Ok(()),
            false => Err(Error::Check(format!(
                "the GPU and the CPU differ on {what}"
            ))),
        };
        // Half of the large primes are stored, and half are not. There are many tiles, of several blocks,
        // and their small table may overflow, which tries that path too.
        let halved = |primes: RangeInclusive<u64>, tile: u64| Geometry {
            stored_to: (primes.start().midpoint(*primes.end())).min(geometry.stored_to),
            tile: geometry.tile.min(tile),
            bit_block: geometry.bit_block.min(tile / 8),
            ..geometry
        };

        let window = test_window(poly, range)?;
        let sizes = halved(window.large_primes(), 1 << 15);
        let found = self.window(&window, 1000, sizes, progress)?;
        compare(found == window.tally(1000, kernel, progress)?, "a window")?;

        let top = first.max(last.saturating_sub(1 << 22))..=last;
        let (low, high) = Window::new(poly, top.clone(), cut)?
            .large_primes()
            .into_inner();
        let primes = low..=high.min(low + 20_000);
        let found = self.hits(
            &top,
            1 << 16,
            primes.clone(),
            halved(primes.clone(), 1 << 20),
            progress,
        )?;
        compare(found == hits(poly, &top, 1 << 16, primes), "a first pass")?;

        let least = f.least_cut(last) + 1;
        for q in [(cut + 1).min(last / 4), last / 2, f.top(last) / 4 * 3].map(|q| q.max(least)) {
            let tail = Tail::new(
                poly,
                range.clone(),
                q..=q + piece_span(range, q).min(q / 16),
            )?;
            self.slice_checking(&tail, tail.primes(), last / 100, progress)?;
        }
        Ok(())
    }
}

/// The window of the test, for a stage.
pub(crate) fn test_window(poly: Quadratic, range: &RangeInclusive<u64>) -> Result<Window, Error> {
    let f = Symmetric::new(poly).expect("the count's sieves take it");
    let (first, last) = range.clone().into_inner();
    let end = last.min(HIGHEST_WINDOW / (poly.coefficients().0 as u64).isqrt());
    let start = (end.saturating_sub(1 << 17)).max(if end < last { 0 } else { first });
    Window::new(poly, start..=end, 4 * f.least_cut(end))
}

/// The plain twin of [`Engine::hits`].
pub(super) fn hits(
    poly: Quadratic,
    range: &RangeInclusive<u64>,
    step: u64,
    primes: RangeInclusive<u64>,
) -> Vec<i64> {
    let ((first, last), special) = (range.clone().into_inner(), special_primes(poly));
    let block = |n: u64| ((n - 1) / step - (first - 1) / step) as usize;
    let mut hits = vec![0; block(last) + 1];
    for p in primes.filter(|&p| is_prime(p.into()) && !special.contains(&p.into())) {
        for class in power_classes(poly, p, last) {
            let skipped = first.saturating_sub(class.residue).div_ceil(class.modulus);
            let mut n = class
                .residue
                .saturating_add(skipped.saturating_mul(class.modulus));
            while n <= last {
                hits[block(n)] += i64::from(class.exponent);
                n = n.saturating_add(class.modulus);
            }
        }
    }
    hits
}
