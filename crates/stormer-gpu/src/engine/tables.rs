//! The tables that the root stream and the primality tests read.

use super::fault::injected;
use super::memory::{Array, Memory, StrideTable};
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{Poly, Stride, Symbols, WHEEL, Wide};
use stormer_integer::Quadratic;
use stormer_sieve::{Error, symbol};

/// The longest table of the discriminant's symbols. It takes some milliseconds to make.
const LONGEST_PERIOD: u64 = 1 << 17;

pub(super) struct Tables<'m> {
    pub(super) f: Quadratic,
    pub(super) top: u64,
    pub(super) classes: Array<'m, u32>,
    pub(super) sievers: StrideTable<'m>,
    pub(super) character: Array<'m, i8>,
    pub(super) period: u64,
    moduli: Array<'m, Stride>,
    symbols: Array<'m, i8>,
}

fn primes(range: RangeInclusive<u64>) -> impl Iterator<Item = u64> {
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
