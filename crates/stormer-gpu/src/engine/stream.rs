//! The root stream's division into launches.

use super::Engine;
use crate::cost::{self, Part};
use crate::device::Grid;
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{Divisor, Kernel, Rows, Stream, WHEEL};
use stormer_integer::Progress;
use stormer_sieve::Error;

/// What a kernel does with a stream.
pub(super) struct Job<'a, K> {
    pub(super) part: Part,
    pub(super) kernel: &'a dyn Fn(Stream) -> K,
    /// The shared words that it takes besides those of the stream, for so many threads.
    pub(super) shared_words: fn(u32) -> u32,
    pub(super) rows: Rows,
    /// The n in which it counts the primes' hits.
    pub(super) counted: u64,
    /// The primes of one launch may differ by one part in so many.
    pub(super) growth: u64,
    /// The model's seconds for a prime of some size.
    pub(super) each: &'a dyn Fn(f64) -> f64,
}

impl Engine<'_> {
    /// Does a job for all these primes, which are above 150. The caller must [`settle`](Self::settle).
    pub(super) fn stream<K: Kernel>(
        &self,
        job: Job<K>,
        primes: RangeInclusive<u64>,
        progress: Progress,
    ) -> Result<(), Error> {
        let (tables, card, threads) = (&self.tables, self.card(), self.threads::<K>());
        let (mut from, last) = (primes.start() - 1, *primes.end());
        assert!(from >= 150 && last <= tables.top);
        let reserved = Stream::shared_words(threads) + (job.shared_words)(threads);
        let classes = tables.classes.len;
        // A row has a block for each class.
        let fewest_rows = (4 * u64::from(card.multiprocessors)).div_ceil(classes);
        while from < last {
            let seconds = |to: u64| cost::stream(card, from + 1..=to, job.each);
            let per_number = (job.each)(from as f64) * cost::density(from as f64);
            let least = cost::sievers(fewest_rows * classes, from as f64);
            // A launch with fewer primes than lanes would be no shorter.
            let filling = (classes.max(card.multiprocessors.into()) * u64::from(threads)) as f64;
            let span = self.batch(job.part).max(least) / per_number;
            let span = span.max(filling / cost::density(from as f64)) as u64;
            // So no sieving prime is among the candidates.
            let to = last.min(from + span.clamp(1, from / job.growth));

            // A block's hits, of two halves at most, must add up to less than 2³¹.
            let hits = 2 * (job.counted / from + 3);
            let most = u64::from(card.shared_words - reserved).min((1 << 30) / (32 * hits));
            assert!(most > 0, "no prime has 2²⁵ hits");
            let all = (to / WHEEL - from / WHEEL + 1).div_ceil(32);
            let (needed, useful) = (all.div_ceil(most), all.div_ceil(u64::from(threads) / 4));
            let rows = needed.max(fewest_rows.min(useful));
            // The last wave of blocks should be full.
            let waves = |rows: u64| (rows * classes).div_ceil(card.multiprocessors.into());
            let choices = rows..=(rows + fewest_rows).min(useful).max(rows);
            let rows = choices.min_by_key(|&rows| (waves(rows) << 8) / rows);
            let words = all.div_ceil(rows.expect("there is a choice"));
            let stream = Stream {
                poly: tables.poly(),
                from,
                to,
                classes: tables.classes.view,
                sievers: (tables.sievers).view(0..tables.sievers.up_to(to.isqrt()), 32 * words),
                character: tables.character.view,
                period: Divisor::new(tables.period),
                symbols: tables.symbols(),
                rows: job.rows,
                words: words as u32,
            };
            let grid = Grid {
                blocks: (all.div_ceil(words) * classes) as u32,
                threads,
                shared_words: reserved + stream.words,
            };
            self.launch((job.kernel)(stream), grid, seconds(to))?;
            self.pace(job.part, progress)?;
            from = to;
        }
        Ok(())
    }
}
