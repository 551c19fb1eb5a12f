//! A window: its first pass, and the whole.

use super::fault::injected;
use super::stream::Job;
use super::{Array, Engine, Tallies, add, in_ring};
use crate::cost::{self, Geometry, Part};
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{self as kernels, Cell, Large, Listed, Stream, Tile};
use stormer_integer::Progress;
use stormer_sieve::{Error, Tally, Window};

/// A window's bits and tallies, on the device.
pub(super) struct Map<'m> {
    _bits: Array<'m, u32>,
    pub(super) window: kernels::Window,
    pub(super) tallies: Tallies<'m>,
}

impl<'m> Engine<'m> {
    /// What [`Window::tally`] gives.
    pub(crate) fn window(
        &self,
        window: &Window,
        step: u64,
        geometry: Geometry,
        progress: Progress,
    ) -> Result<Vec<Tally>, Error> {
        let map = self.map(&window.range(), step)?;
        let hits = self.memory.upload(&window.special_hits())?;
        let listed = Listed {
            hits: hits.view,
            window: map.window,
            rows: map.tallies.rows,
        };
        self.spread(listed, hits.len, 0.0)?;
        self.first_pass(&map, window.large_primes(), geometry, progress)?;
        self.second_pass(&map, window, geometry, &|n| window.band(n), progress)?;
        let mut tallies = map.tallies.checked()?;
        drop(map);
        if let Some(rest) = window.rest() {
            add(&mut tallies, &self.slice(rest, step, progress)?);
        }
        Ok(tallies)
    }

    /// The hits of some of a window's large primes in each block, with their powers, from a first pass alone.
    pub(super) fn hits(
        &self,
        range: &RangeInclusive<u64>,
        step: u64,
        primes: RangeInclusive<u64>,
        geometry: Geometry,
        progress: Progress,
    ) -> Result<Vec<i64>, Error> {
        let map = self.map(range, step)?;
        self.first_pass(&map, primes, geometry, progress)?;
        Ok(map.tallies.rows()?.iter().map(|row| row[0]).collect())
    }

    pub(super) fn map(&self, range: &RangeInclusive<u64>, step: u64) -> Result<Map<'m>, Error> {
        let width = range.end() - range.start() + 1;
        let bits = self.memory.zeros(width.div_ceil(32))?;
        if injected("gpu-flip") {
            bits.write(&[1])?;
        }
        Ok(Map {
            window: kernels::Window {
                first_m: (2 * range.start()).wrapping_add_signed(self.tables.poly().shift),
                width,
                bits: bits.view,
            },
            _bits: bits,
            tallies: self.tallies(range, step)?,
        })
    }

    fn first_pass(
        &self,
        map: &Map,
        primes: RangeInclusive<u64>,
        geometry: Geometry,
        progress: Progress,
    ) -> Result<(), Error> {
        let (window, rows, f) = (map.window, map.tallies.rows, self.tables.f);
        let [stored, others] = geometry.split(primes);
        let table = self.memory.allocate(cost::table_len(&stored))?;
        let tiles = window.width.div_ceil(geometry.tile);
        let seconds = geometry.tiles(window.width, &stored) / tiles as f64;
        for (part, primes, places) in [(Part::Store, stored, table.len), (Part::Flip, others, 0)] {
            in_ring!(self, R => {
                let job = Job {
                    part,
                    kernel: &|stream| Large::<R> {
                        stream,
                        window,
                        table: table.view.slice(0, places),
                        ring: PhantomData,
                    },
                    shared_words: Stream::shared_words,
                    rows,
                    width: window.width,
                    each: &cost::large_prime(f, part, window.width),
                };
                self.stream(job, primes, progress)?;
            });
        }
        let len = table
            .len
            .min(map.tallies.notes()?[Cell::Stored as usize] as u64);
        for start in (0..tiles).map(|index| index * geometry.tile) {
            in_ring!(self, R => {
                let tile = Tile::<R> {
                    table: table.view.slice(0, len),
                    window,
                    rows,
                    start,
                    len: geometry.tile.min(window.width - start) as u32,
                    ring: PhantomData,
                };
                self.spread(tile, len, seconds)?;
            });
            self.pace(Part::Tile, progress)?;
        }
        self.settle(Part::Tile, progress)
    }
}
