//! The tables of the root stream, and its division into launches.

use super::{Array, Engine, Memory, StrideTable, injected};
use crate::cost::{self, Part};
use crate::device::Grid;
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{Divisor, Kernel, Poly, Rows, Stream, Stride, Symbols, WHEEL, Wide};
use stormer_integer::{Progress, Quadratic};
use stormer_sieve::{Error, symbol};

/// The longest table of the discriminant's symbols. It takes some milliseconds to make.
const LONGEST_PERIOD: u64 = 1 << 17;

pub(super) struct Tables<'m> {
    pub(super) f: Quadratic,
    top: u64,
    classes: Array<'m, u32>,
    sievers: StrideTable<'m>,
    character: Array<'m, i8>,
    period: u64,
    moduli: Array<'m, Stride>,
    symbols: Array<'m, i8>,
}

pub(super) fn primes(range: RangeInclusive<u64>) -> impl Iterator<Item = u64> {
    let all = primal::Primes::all().map(|p| p as u64);
    let (low, high) = range.into_inner();
    all.skip_while(move |&p| p < low)
        .take_while(move |&p| p <= high)
}

impl<'m> Tables<'m> {
    pub(super) fn new(memory: &'m Memory, f: Quadratic, top: u64) -> Result<Self, Error> {
        // A discriminant's symbol on the odd numbers has its size as a period.
        let discriminant = f.discriminant();
        let period = u64::try_from(discriminant.unsigned_abs()).unwrap_or(u64::MAX);
        let at = |x: u64| match [x, x + period].into_iter().find(|x| x % 2 == 1) {
            Some(odd) => symbol(discriminant, odd) as i8,
            None => 0,
        };
        let by_class = WHEEL.is_multiple_of(period);
        let is_coprime = |class: &u64| [2, 3, 5, 7].iter().all(|&p| !class.is_multiple_of(p));
        let classes =
            (1..WHEEL).filter(|class| is_coprime(class) && (!by_class || at(*class) == 1));
        let is_tabled = !by_class && period <= LONGEST_PERIOD;
        let character = (0..if is_tabled { period } else { 0 }).map(at);

        // k·p ≡ 1 (mod 840) for k = p¹¹, so (k·p − 1)/840 is −1/840 modulo p.
        let siever = |p| Stride::new(p, (0..11).fold(1, |k, _| k * p % WHEEL) * p / WHEEL);
        let sievers = primes(if injected("gpu-root") { 13 } else { 11 }..=top.isqrt()).map(siever);

        let (mut moduli, mut symbols) = (Vec::new(), Vec::new());
        let first = if injected("gpu-test") {
            [3, 5, 7, 8]
        } else {
            [5, 3, 7, 8]
        };
        for m in first.into_iter().chain(primes(11..=Symbols::LAST)) {
            let start = symbols.len();
            moduli.push(Stride::new(m, start as u64));
            symbols.resize(start + m as usize, -1);
            (0..=m / 2).for_each(|x| symbols[start + (x * x % m) as usize] = (x > 0).into());
        }
        Ok(Self {
            f,
            top,
            classes: memory.upload(&Vec::from_iter(classes.map(|class| class as u32)))?,
            sievers: StrideTable::new(memory, &Vec::from_iter(sievers))?,
            character: memory.upload(&Vec::from_iter(character))?,
            period,
            moduli: memory.upload(&moduli)?,
            symbols: memory.upload(&symbols)?,
        })
    }

    pub(super) fn symbols(&self) -> Symbols {
        Symbols {
            moduli: self.moduli.view,
            symbols: self.symbols.view,
        }
    }

    pub(super) fn poly(&self) -> Poly {
        let ((a, b, c), discriminant) = (self.f.coefficients(), self.f.discriminant());
        let is_small = discriminant.unsigned_abs() < 1 << 13;
        Poly {
            coefficients: [a, b, c],
            shift: b / a,
            spread: Wide::new(discriminant / i128::from(a)),
            discriminant: Wide::new(discriminant),
            small_discriminant: if is_small { discriminant as i64 } else { 0 },
        }
    }
}

/// What a kernel does with a stream.
pub(super) struct Job<'a, K> {
    pub(super) part: Part,
    pub(super) kernel: &'a dyn Fn(Stream) -> K,
    /// The shared words that it takes besides the sieve, for so many threads.
    pub(super) shared_words: fn(u32) -> u32,
    pub(super) rows: Rows,
    /// The n that the primes hit.
    pub(super) width: u64,
    /// The model's seconds for a prime of some size.
    pub(super) each: &'a dyn Fn(f64) -> f64,
}

impl Engine<'_> {
    /// Does a job for all these primes, which are above 150.
    pub(super) fn stream<K: Kernel>(
        &self,
        job: Job<K>,
        primes: RangeInclusive<u64>,
        progress: Progress,
    ) -> Result<(), Error> {
        let (tables, card, threads) = (&self.tables, self.card(), self.threads::<K>());
        let (mut from, last) = (primes.start() - 1, *primes.end());
        assert!(from >= 150 && last <= tables.top);
        let (classes, reserved) = (tables.classes.len, (job.shared_words)(threads));
        // A row has a block for each class.
        let fewest_rows = (2 * u64::from(card.multiprocessors)).div_ceil(classes);
        while from < last {
            let seconds = |to: u64| cost::stream(card, from + 1..=to, job.each);
            let per_number = (job.each)(from as f64) * cost::density(from as f64);
            let least = cost::sievers(fewest_rows * classes, from as f64);
            // A launch with fewer primes than lanes would be no shorter.
            let filling = (fewest_rows * classes * u64::from(threads)) as f64;
            let span = self.batch(job.part).max(least) / per_number;
            let span = span.max(filling / cost::density(from as f64)) as u64;
            // So no sieving prime is among the candidates.
            let to = last.min(from + span.clamp(1, from));

            // A block's hits, of two halves at most, must add up to less than 2³¹.
            let hits = 2 * (job.width / from + 3);
            let most = u64::from(card.shared_words - reserved).min((1 << 30) / (32 * hits));
            assert!(most > 0, "no prime has 2²⁵ hits");
            let all = (to / WHEEL - from / WHEEL + 1).div_ceil(32);
            let words = all.div_ceil(all.div_ceil(most).next_multiple_of(fewest_rows));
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
            self.settle(job.part, progress)?;
            from = to;
        }
        Ok(())
    }
}
