//! Windows and slices on a device: the tables that the kernels read, and the order of their launches.
//!
//! Read [`stream`], then [`window`], [`large`], [`small`] and [`tail`]. Each launch is priced by the model, and the host waits
//! whenever the launches since the last wait should have taken [`LAUNCH_SECONDS`]. It learns from each wait
//! how many that is. So a slow card gets short launches, and a stop is soon noticed.

mod fault;
mod large;
mod lists;
mod memory;
mod self_test;
mod small;
mod stream;
mod tables;
mod tail;
#[cfg(test)]
mod tests;
mod window;

use crate::cost::{ByPart, Part, Times};
use crate::device::{Card, Grid};
use memory::Array;
pub(crate) use memory::Memory;
pub(crate) use self_test::test_window;
use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::time::Instant;
use stormer_gpu_kernels::{Cell as Note, Divisor, Kernel, Rows};
use stormer_integer::{Progress, lock};
use stormer_sieve::{Error, Tally};
use tables::Tables;

/// How long the host lets the device work alone: a quarter of what a display can bear.
const LAUNCH_SECONDS: f64 = 0.05;

/// The model's seconds for each multiprocessor in the first launch. It suits a card a hundred times slower.
const FIRST_LAUNCH: f64 = 4e-6;

/// With more launches in its queue than about a thousand, the driver would make the host spin.
const MOST_QUEUED: u32 = 500;

/// Counts one polynomial on a device. Progress is in the model's seconds, at the given paces.
pub(crate) struct Engine<'m> {
    memory: &'m Memory<'m>,
    tables: Tables<'m>,
    /// For the host's share.
    kernel: stormer_integer::Kernel,
    /// For each part, the model's seconds from one wait to the next.
    batch: RefCell<ByPart>,
    /// Those launched since the last wait, and when the first of them was.
    pending: Cell<Option<(f64, Instant)>>,
    /// Their number.
    queued: Cell<u32>,
    paces: ByPart,
    /// Gets the time of each wait.
    times: &'m Mutex<Times>,
}

/// Launches a kernel in the card's arithmetic. `$launch` is an expression in which `$ring` names that.
macro_rules! in_ring {
    ($engine:expr, $ring:ident => $launch:expr) => {
        if $engine.card().is_float {
            type $ring = stormer_gpu_kernels::Float;
            $launch
        } else {
            type $ring = stormer_gpu_kernels::Montgomery;
            $launch
        }
    };
}
use in_ring;

impl<'m> Engine<'m> {
    /// For the primes of a polynomial up to `top`.
    pub(crate) fn new(
        memory: &'m Memory<'m>,
        poly: stormer_integer::Quadratic,
        top: u64,
        kernel: stormer_integer::Kernel,
        (paces, times): (ByPart, &'m Mutex<Times>),
    ) -> Result<Self, Error> {
        let first = FIRST_LAUNCH * f64::from(memory.device.card().multiprocessors);
        Ok(Self {
            memory,
            tables: Tables::new(memory, poly, top)?,
            kernel,
            batch: RefCell::new([first; _]),
            pending: Cell::new(None),
            queued: Cell::new(0),
            paces,
            times,
        })
    }

    fn card(&self) -> &Card {
        self.memory.device.card()
    }

    /// The threads of a block that has all the shared memory. A 32nd of that is left to each.
    fn threads<K: Kernel>(&self) -> u32 {
        let fed = self.card().shared_words / 32 / 32 * 32;
        self.memory.device.threads(K::NAME).min(fed)
    }

    /// Launches a kernel that takes so many of the model's seconds.
    fn launch<K: Kernel>(&self, kernel: K, grid: Grid, seconds: f64) -> Result<(), Error> {
        let (before, since) = self.pending.get().unwrap_or((0.0, Instant::now()));
        self.pending.set(Some((before + seconds, since)));
        self.queued.update(|queued| queued + 1);
        // SAFETY: the name is the kernel's own, and its buffers are of arrays that the caller holds.
        unsafe { (self.memory.device).launch(K::NAME, (&raw const kernel).cast(), grid) }
    }

    fn batch(&self, part: Part) -> f64 {
        self.batch.borrow()[part as usize]
    }

    /// [`settle`](Self::settle)s, if enough has been launched.
    fn pace(&self, part: Part, progress: Progress) -> Result<(), Error> {
        let seconds = self.pending.get().map_or(0.0, |pending| pending.0);
        match seconds >= 0.75 * self.batch(part) || self.queued.get() >= MOST_QUEUED {
            true => self.settle(part, progress),
            false => Ok(()),
        }
    }

    /// Waits for what has been launched, and reports it.
    fn settle(&self, part: Part, progress: Progress) -> Result<(), Error> {
        let Some((modelled, since)) = self.pending.take() else {
            return Ok(());
        };
        self.memory.device.wait()?;
        self.queued.set(0);
        let (taken, batch) = (since.elapsed().as_secs_f64(), self.batch(part));
        // A remnant says little: most of its time is that of any launch.
        if modelled > batch / 2.0 || taken > LAUNCH_SECONDS {
            let fitting = modelled * LAUNCH_SECONDS / taken;
            self.batch.borrow_mut()[part as usize] = fitting.min(2.0 * batch);
        }
        lock(self.times).add(part, modelled, taken);
        Ok(progress.advance(modelled * self.paces[part as usize])?)
    }

    /// Empty tallies for each block (j·`step`, (j+1)·`step`] that meets a range.
    fn tallies(&self, range: &RangeInclusive<u64>, step: u64) -> Result<Tallies<'m>, Error> {
        let step = step.min(*range.end());
        let lead = (range.start() - 1) % step;
        let rows = (lead + range.end() - range.start()) / step + 1;
        assert!(rows < 1 << 30, "a waiting number keeps its row in 30 bits");
        let cells = self.memory.zeros(Note::Rows as u64 + 2 * rows)?;
        let rows = Rows {
            cells: cells.view,
            step: Divisor::new(step),
            lead,
        };
        Ok(Tallies { cells, rows })
    }
}

struct Tallies<'m> {
    cells: Array<'m, u64>,
    rows: Rows,
}

impl Tallies<'_> {
    /// Each block's halves and primes, unless the kernels have noted a fault.
    fn rows(&self) -> Result<Vec<[i64; 2]>, Error> {
        let cells = self.cells.read()?;
        let faults = [
            (Note::BadRoots, "a root from the GPU is not one"),
            (Note::BadTests, "a primality test on the GPU went astray"),
            (
                Note::Unflipped,
                "the GPU's lists have lost or changed a hit",
            ),
            (
                Note::BadSums,
                "a sum of logarithms on the GPU has an impossible value",
            ),
        ];
        let is_noted = |note| match note {
            Note::Unflipped => cells[note as usize] as u32 != 0,
            _ => cells[note as usize] != 0,
        };
        match faults.into_iter().find(|fault| is_noted(fault.0)) {
            Some((_, fault)) => Err(Error::Check(fault.into())),
            None => Ok(cells[Note::Rows as usize..].as_chunks().0.to_vec()),
        }
    }

    /// The tallies, if they pass every check.
    fn checked(&self) -> Result<Vec<Tally>, Error> {
        let tally = |[halves, primes]: [i64; 2]| match (halves / 2, halves % 2) {
            (reducible, 0) => Ok(Tally { reducible, primes }),
            _ => Err(Error::Check(
                "the GPU's map of the large primes has lost or gained a hit".into(),
            )),
        };
        self.rows()?.into_iter().map(tally).collect()
    }
}

fn add(sums: &mut [Tally], more: &[Tally]) {
    for (sum, more) in sums.iter_mut().zip(more) {
        sum.reducible += more.reducible;
        sum.primes += more.primes;
    }
}
