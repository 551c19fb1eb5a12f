//! A window's second pass.

use super::Engine;
use super::fault::injected;
use super::lists::Lists;
use super::memory::{Array, Memory, StrideTable};
use super::window::Map;
use crate::cost::{self, Part};
use crate::device::Grid;
use crate::geometry::Geometry;
use std::ops::Range;
use std::time::Instant;
use stormer_gpu_kernels::{Divisor, Judge, Medium, Stride, Weighted};
use stormer_integer::Progress;
use stormer_sieve::{Error, SmallStride, Window};

/// The longest period of the pattern, in words. It stays in the level-2 cache.
const LONGEST_PERIOD: u64 = 1 << 18;

struct Table<'m> {
    strides: StrideTable<'m>,
    weights: Array<'m, u8>,
}

impl<'m> Table<'m> {
    fn new(memory: &'m Memory, all: &[SmallStride]) -> Result<Self, Error> {
        let strides = all.iter().map(|&(m, x, _)| Stride::new(m.into(), x.into()));
        let spoilt = u8::from(injected("gpu-sum"));
        let weights = all.iter().map(|&(.., weight)| weight - spoilt * weight / 2);
        Ok(Self {
            strides: StrideTable::new(memory, &Vec::from_iter(strides))?,
            weights: memory.upload(&Vec::from_iter(weights))?,
        })
    }

    fn view(&self, indices: Range<u64>, length: u64) -> Weighted {
        Weighted {
            weights: (self.weights.view).slice(indices.start, indices.end - indices.start),
            strides: self.strides.view(indices, length),
        }
    }
}

/// Takes the shortest classes that fit one period. Returns that, and their sums for `more` words past it.
fn pattern(classes: &mut Vec<SmallStride>, more: u64) -> (u64, Vec<u32>) {
    let mut period = 1;
    let fits = |&mut (m, ..): &mut SmallStride| {
        let mut multiples = (period..=LONGEST_PERIOD).step_by(period as usize);
        let common = multiples.find(|multiple| multiple % u64::from(m) == 0);
        common.inspect(|&common| period = common).is_some()
    };
    let taken: Vec<_> = classes.extract_if(.., fits).collect();
    let mut words = vec![0; (period + more) as usize];
    for (m, first, weight) in taken {
        for at in (first as usize..4 * words.len()).step_by(m as usize) {
            words[at / 4] += u32::from(weight) << (at % 4 * 8);
        }
    }
    (period, words)
}

impl Engine<'_> {
    /// `band` is as [`Window::band`].
    pub(super) fn second_pass(
        &self,
        map: &Map,
        window: &Window,
        geometry: Geometry,
        band: &dyn Fn(u64) -> (u64, [Range<u8>; 2]),
        progress: Progress,
    ) -> Result<(), Error> {
        self.pending.set(Some((cost::host(window), Instant::now())));
        let mut small = window.small_strides(Stride::LIMIT, self.kernel, progress.scaled(0.0))?;
        let (period, words) = pattern(&mut small.classes, geometry.block / 4);
        let pattern = self.memory.upload(&words)?;
        let classes = Table::new(self.memory, &small.classes)?;
        let powers = Table::new(self.memory, &small.powers)?;
        let (short, all) = (powers.strides.up_to(geometry.short()), powers.weights.len);
        let listed = self.memory.upload(&small.listed)?;
        let (first, width) = (*window.range().start(), map.window.width);
        let (part, block) = (geometry.part.min(width), geometry.block);
        let lists = Lists::new(self.memory, part, block, geometry.capacity(block))?;
        let spilt = self.memory.zeros(part.div_ceil(4))?;
        self.settle(Part::Host, progress)?;
        let per_n = cost::small(geometry, window.large_primes().start() - 1);

        let mut start = 0;
        while start < width {
            let (band_end, gaps) = band(first + start);
            let in_band = (band_end - (first + start) + 1) / 4 * 4;
            let len = geometry.part.min(width - start);
            let len = if first + start + len - 1 <= band_end {
                len
            } else {
                in_band
            };
            let [from, to] = [start, start + len]
                .map(|offset| small.listed.partition_point(|hit| hit >> 8 < offset) as u64);
            let medium = |sort| Medium {
                powers: powers.view(short..all, 0),
                listed: listed.view.slice(from, to - from),
                sort,
                spilt: spilt.view,
                first_m: map.window.first_m,
                start,
                len: len as u32,
            };
            self.sort((&lists, len), medium, 0.0)?;
            let judge = Judge {
                window: map.window,
                pattern: pattern.view,
                period: Divisor::new(period),
                powers: powers.view(0..short, block),
                classes: classes.view(0..classes.weights.len, block),
                lists: lists.view(len),
                spilt: spilt.view,
                start,
                len: len as u32,
                gaps: gaps.map(|gap| [gap.start, gap.end]),
            };
            let grid = Grid {
                blocks: len.div_ceil(block) as u32,
                threads: self.threads::<Judge>(),
                shared_words: Judge::shared_words(block as u32),
            };
            self.launch(judge, grid, len as f64 * per_n)?;
            self.pace(Part::Small, progress)?;
            start += len;
        }
        self.settle(Part::Small, progress)
    }
}
