//! A window as a whole.

use super::fault::injected;
use super::{Array, Engine, Tallies, add};
use crate::device::Grid;
use crate::geometry::Geometry;
use std::ops::RangeInclusive;
use stormer_gpu_kernels::{self as kernels, Listed};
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
        };
        let grid = Grid {
            blocks: self.card().multiprocessors,
            threads: self.threads::<Listed>(),
            shared_words: 0,
        };
        self.launch(listed, grid, 0.0)?;
        self.first_pass(map.window, window.large_primes(), geometry, progress)?;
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
        self.first_pass(map.window, primes, geometry, progress)?;
        Ok(map.tallies.rows()?.iter().map(|row| row[0]).collect())
    }

    pub(super) fn map(&self, range: &RangeInclusive<u64>, step: u64) -> Result<Map<'m>, Error> {
        let width = range.end() - range.start() + 1;
        let bits = self.memory.zeros(width.div_ceil(32))?;
        if injected("gpu-flip") {
            bits.write(&[1])?;
        }
        let tallies = self.tallies(range, step)?;
        Ok(Map {
            window: kernels::Window {
                first_m: (2 * range.start()).wrapping_add_signed(self.tables.poly().shift),
                width,
                bits: bits.view,
                rows: tallies.rows,
            },
            _bits: bits,
            tallies,
        })
    }
}
