//! A window's first pass.

use super::fault::injected;
use super::lists::Lists;
use super::memory::Array;
use super::stream::Job;
use super::{Engine, in_ring};
use crate::cost::{self, Part};
use crate::device::Grid;
use crate::geometry::{Geometry, hits, table_len};
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{Flip, Large, Root, Span, Split, Walk, Window};
use stormer_integer::{Progress, greatest};
use stormer_sieve::Error;

struct Pass<'a> {
    engine: &'a Engine<'a>,
    window: Window,
    geometry: Geometry,
    table: Array<'a, Root>,
    asked: Array<'a, u32>,
    /// Those of one tile.
    lists: Lists<'a>,
    progress: Progress<'a>,
}

impl Engine<'_> {
    pub(super) fn first_pass(
        &self,
        window: Window,
        primes: RangeInclusive<u64>,
        geometry: Geometry,
        progress: Progress,
    ) -> Result<(), Error> {
        let (len, block) = (window.width.min(geometry.tile), geometry.bit_block);
        let pass = Pass {
            engine: self,
            window,
            geometry,
            table: (self.memory).allocate(geometry.table(*primes.end()))?,
            asked: self.memory.allocate(1)?,
            lists: Lists::new(self.memory, len, block, geometry.capacity(block))?,
            progress,
        };
        let [stored, others] = geometry.split(primes);
        pass.stored(stored)?;
        pass.others(others)
    }
}

impl Pass<'_> {
    /// The primes that stay in the table, and are sorted once for each tile.
    fn stored(&self, primes: RangeInclusive<u64>) -> Result<(), Error> {
        if primes.is_empty() {
            return Ok(());
        }
        self.fill(Part::Store, primes.clone())?;
        self.engine.settle(Part::Store, self.progress)?;
        let per_n = cost::stored(self.geometry, &primes);
        self.by_tile(Part::Tile, per_n, |tile| self.walk(tile, &self.lists, 0.0))
    }

    /// The others, in batches whose hits fit the memory that the bits have left.
    fn others(&self, primes: RangeInclusive<u64>) -> Result<(), Error> {
        let (engine, geometry, width) = (self.engine, self.geometry, self.window.width);
        let (capacity, batch) = geometry.batch(width, &primes);
        let tiles = Lists::new(engine.memory, width, geometry.tile, capacity)?;
        for batch in divide(primes, |some| hits(some) <= batch) {
            let seconds = |some: &RangeInclusive<u64>| width as f64 * cost::sorted(some);
            let fits = |some: &RangeInclusive<u64>| {
                let is_short = seconds(some) <= engine.batch(Part::Stream);
                let len = table_len(some);
                len <= self.table.len && (is_short || len <= self.table.len / 64)
            };
            for some in divide(batch.clone(), fits) {
                self.fill(Part::Stream, some.clone())?;
                self.walk(self.span(0, width), &tiles, seconds(&some))?;
                engine.pace(Part::Stream, self.progress)?;
            }
            engine.settle(Part::Stream, self.progress)?;
            self.by_tile(Part::Split, cost::flipped(&batch), |span| {
                let tiles = tiles.view(width);
                let split = |sort| Split { tiles, span, sort };
                engine.sort((&self.lists, span.len), split, 0.0)
            })?;
            tiles.lens.clear()?;
        }
        Ok(())
    }

    fn span(&self, start: u64, most: u64) -> Span {
        let (window, len) = (self.window, most.min(self.window.width - start));
        Span { window, start, len }
    }

    /// Fills the table anew.
    fn fill(&self, part: Part, primes: RangeInclusive<u64>) -> Result<(), Error> {
        let (engine, window) = (self.engine, self.window);
        self.asked.clear()?;
        in_ring!(engine, R => {
            let job = Job {
                part,
                kernel: &|stream| Large::<R> {
                    stream,
                    window,
                    table: self.table.view,
                    asked: self.asked.view,
                    ring: PhantomData,
                },
                shared_words: |_| 0,
                rows: window.rows,
                counted: 0,
                growth: self.geometry.disorder,
                each: &cost::large_prime(engine.tables.f, window.width),
            };
            engine.stream(job, primes, self.progress)
        })
    }

    fn walk(&self, span: Span, lists: &Lists, seconds: f64) -> Result<(), Error> {
        in_ring!(self.engine, R => {
            let walk = |sort| Walk::<R> {
                table: self.table.view,
                asked: self.asked.view,
                span,
                sort,
                ring: PhantomData,
            };
            self.engine.sort((lists, span.len), walk, seconds)
        })
    }

    /// Lets `sort` fill the lists for each tile in turn, and applies them.
    fn by_tile(
        &self,
        part: Part,
        per_n: f64,
        sort: impl Fn(Span) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (
            engine,
            Geometry {
                tile, bit_block, ..
            },
        ) = (self.engine, self.geometry);
        for start in (0..self.window.width.div_ceil(tile)).map(|index| index * tile) {
            let span = self.span(start, tile);
            sort(span)?;
            if injected("gpu-list") {
                self.lists.lens.write(&[0])?;
            }
            let lists = self.lists.view(span.len);
            let grid = Grid {
                blocks: span.len.div_ceil(bit_block) as u32,
                threads: engine.threads::<Flip>(),
                shared_words: Flip::SHARED_WORDS + bit_block as u32 / 32,
            };
            engine.launch(Flip { span, lists }, grid, span.len as f64 * per_n)?;
            engine.pace(part, self.progress)?;
        }
        engine.settle(part, self.progress)
    }
}

/// The fewest pieces that each fit, or are a single number.
fn divide(
    range: RangeInclusive<u64>,
    fits: impl Fn(&RangeInclusive<u64>) -> bool,
) -> impl Iterator<Item = RangeInclusive<u64>> {
    let last = *range.end();
    let from = move |first| {
        (first <= last).then(|| first..=greatest(first, last, |end| fits(&(first..=end))))
    };
    std::iter::successors(from(*range.start()), move |piece| from(piece.end() + 1))
}
