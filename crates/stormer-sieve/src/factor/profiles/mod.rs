//! The window of the statistics: the profile of each n, with what the cut leaves taken for a prime.
//!
//! The threads list the hits of the large primes, and then take a segment of [`cells`] each in turn.
//! It gets the small primes from [`strides`], then the [`medium`] ones, then its list.

mod cells;
mod medium;
mod strides;
mod values;

use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use stormer_integer::{Novelty, Progress, Quadratic};

use super::prices;
use super::sieve::HitLists;
use super::stretch::Stretch;
use crate::kernel::{CheckedKernel, dispatch};
use crate::roots::{Stream, stream_memory};
use crate::statistics::{self, Layout, Profile, Rows};
use crate::threads::Threads;
use crate::{Error, Kernel, Workspace, cost, fault, lock};
use cells::{Cells, SEGMENT, STRIP};
use medium::Medium;
use strides::Strides;
use values::Values;

/// A range whose n are profiled by the primes up to a cut.
#[derive(Clone, Debug)]
pub struct ProfileWindow {
    stretch: Stretch,
}

impl ProfileWindow {
    /// The window over `range`.
    ///
    /// # Errors
    /// Unless the cut is at least the first of the range's [`cuts`](statistics::cuts), and the
    /// primes that it leaves to the window are within [`HIGHEST_CUT`](statistics::HIGHEST_CUT).
    pub fn new(poly: Quadratic, range: RangeInclusive<u64>, cut: u64) -> Result<Self, Error> {
        // No value has two primes above the top, so a higher cut would change no tally.
        let bound = cut.min(statistics::check(poly, &range, cut)?);
        crate::bounds::within(bound, statistics::HIGHEST_CUT)?;
        let stretch = Stretch::new(poly, range, bound, SEGMENT);
        Ok(Self { stretch })
    }

    /// The estimated CPU time, the same on every machine.
    pub fn seconds(&self) -> f64 {
        let set_up = cost::SMALL_CLASSES + cost::stream_setup(self.stretch.bound as f64);
        let per_n = self.listed_per_n() * self.per_hit() + self.per_n();
        set_up + self.streaming() + self.stretch.length as f64 * per_n
    }

    /// Finding the large primes.
    fn streaming(&self) -> f64 {
        let each = |p| cost::root_factor(self.stretch.poly) * cost::root(p) + cost::PLACING;
        cost::over_primes(SEGMENT as f64, self.stretch.bound as f64, each)
    }

    fn per_hit(&self) -> f64 {
        cost::listing(self.stretch.length / SEGMENT)
    }

    fn listed_per_n(&self) -> f64 {
        cost::hits_per_n(SEGMENT as f64, self.stretch.bound as f64)
    }

    fn per_n(&self) -> f64 {
        cost::profile(prices::large_hits_per_n(self.stretch.bound))
            + cost::doubts(self.stretch.poly, self.stretch.last())
    }

    /// The most memory that it takes on so many threads, besides its rows.
    pub fn memory(&self, threads: usize) -> u64 {
        let Stretch { bound, length, .. } = self.stretch;
        let each = HitLists::bytes_per_chunk(&self.stretch, SEGMENT, threads);
        let cells = Cells::SIZE * (length.min(SEGMENT) + (1 << 15));
        length.div_ceil(SEGMENT) * each
            + (1 << 20)
            + Medium::MEMORY
            + threads as u64 * (stream_memory(bound) + cells)
    }

    /// The rows of the blocks that meet the range, one after another. With a `workspace`, all the
    /// threads of the present rayon pool work in it. Progress is in estimated seconds.
    ///
    /// # Errors
    /// If the processor lacks `kernel`, memory is refused, a self-check fails, or it is stopped.
    pub fn tally(
        &self,
        layout: Layout,
        step: u64,
        kernel: Kernel,
        workspace: Option<&mut Workspace>,
        progress: Progress,
    ) -> Result<Vec<i64>, Error> {
        let (stretch, own) = (self.stretch, &mut Workspace::default());
        let (threads, workspace) = match workspace {
            Some(workspace) => (Threads::Pool(progress), workspace),
            None => (Threads::Alone(progress), own),
        };
        let kernel = kernel.checked()?;
        let lists = HitLists::new(stretch, SEGMENT, workspace)?;
        if stretch.bound > SEGMENT {
            lists.touch(threads)?;
            let primes = SEGMENT + 1..=stretch.bound;
            let stream = Stream::new(stretch.poly, primes, threads.count(), kernel);
            let share = self.listed_per_n() / threads.count() as f64;
            let per_price = self.streaming() / prices::per_stretch(stretch.bound);
            threads.run(|progress| {
                let progress = [per_price, self.per_hit()].map(|each| progress.scaled(each));
                lists.sieve_from(&stream, share, kernel, progress)
            })?;
        }
        let segments = Segments {
            stretch,
            kernel,
            layout,
            step,
            strides: Strides::new(&stretch),
            medium: Medium::new(&stretch, kernel)?,
            lists,
            rows: Mutex::new(Rows::new(layout, &(stretch.first..=stretch.last()), step)),
        };
        let (next, per_n) = (AtomicU64::new(0), self.per_n());
        threads.run(|progress| {
            let mut cells = Cells {
                novelty: Novelty::new(stretch.poly),
                ..Cells::default()
            };
            loop {
                let start = next.fetch_add(SEGMENT, Relaxed);
                if start >= stretch.length {
                    return Ok(());
                }
                let len = SEGMENT.min(stretch.length - start);
                segments.sieve(start, len, &mut cells)?;
                if fault::injected("cell") {
                    cells.add(&[20_011 * SEGMENT], true);
                }
                segments.tally(len as usize, &cells)?;
                progress.advance(len as f64 * per_n)?;
            }
        })?;
        Ok(std::mem::take(&mut lock(&segments.rows).figures))
    }
}

/// What the threads share once the large primes are listed.
struct Segments<'a> {
    stretch: Stretch,
    kernel: CheckedKernel,
    layout: Layout,
    step: u64,
    strides: Strides,
    medium: Medium,
    lists: HitLists<'a>,
    rows: Mutex<Rows>,
}

impl Segments<'_> {
    /// Finds the primes of the `len` numbers from the offset `start` of the window on.
    fn sieve(&self, start: u64, len: u64, cells: &mut Cells) -> Result<(), Error> {
        let first = self.stretch.first + start;
        let wants_bits = self.layout.histograms;
        cells.values = Values::new(self.stretch.poly, &(first..=first + len - 1));
        match wants_bits {
            true => self.strides.fill::<true>(first, len as usize, cells),
            false => self.strides.fill::<false>(first, len as usize, cells),
        }
        let mut add = |hits: &[u64]| dispatch!(self.kernel, cells.add(hits, wants_bits));
        self.medium.read(start, len, &mut add);
        self.lists.read((start / SEGMENT) as usize, |hits| {
            add(hits);
            Ok(())
        })
    }

    /// Adds the profiles of the first `len` cells to the rows.
    fn tally(&self, len: usize, cells: &Cells) -> Result<(), Error> {
        let (mut row, mut profiles) = (vec![0; self.layout.width()], [Profile::ONE; STRIP]);
        let mut start = 0;
        while start < len {
            let n = cells.values.first + start as u64;
            let in_block = (self.step - (n - 1) % self.step).min((len - start) as u64) as usize;
            let profiles = &mut profiles[..in_block.min(STRIP)];
            dispatch!(
                self.kernel,
                cells.complete(start, self.stretch.bound, profiles)
            )?;
            dispatch!(self.kernel, self.layout.add(&mut row, n, profiles, 1));
            if in_block <= STRIP {
                for (sum, more) in lock(&self.rows).of(n).iter_mut().zip(&mut row) {
                    *sum += std::mem::take(more);
                }
            }
            start += profiles.len();
        }
        Ok(())
    }
}
