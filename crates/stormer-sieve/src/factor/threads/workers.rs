//! One stretch on many threads: its primes in intervals, and then its chunks in order.
//!
//! No chunk is begun before every interval is complete. Progress is reported on the calling thread.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;

use rayon::ThreadPool;
use stormer_integer::Progress;

use super::ordered::map_in_order;
use crate::factor::stretch::Stretch;
use crate::kernel::CheckedKernel;
use crate::{Error, Window, Workspace};

/// How often a window's progress is reported.
const REPORT_EVERY: Duration = Duration::from_millis(50);

/// Takes the result of each chunk in order. An error ends the work.
pub(crate) type Deliver<'a, T> = &'a mut dyn FnMut(T) -> Result<(), Error>;

pub(crate) struct Workers<'a> {
    pub(crate) stretch: Stretch,
    pub(crate) pool: &'a ThreadPool,
    /// Says when to stop, and counts no work.
    pub(crate) progress: Progress<'a>,
    /// Is told the share of the stretch that is left.
    pub(crate) report: &'a mut dyn FnMut(f64),
}

impl Workers<'_> {
    /// Calls `work` on each index below `count`.
    pub(crate) fn each(&self, count: usize, work: impl Fn(usize) + Sync) -> Result<(), Error> {
        map_in_order(self.pool, 0..count, work, |()| {
            Ok(self.progress.advance(0.0)?)
        })
    }

    /// Calls `sieve` on each interval of the large primes.
    pub(crate) fn intervals(
        &mut self,
        sieve: impl Fn(RangeInclusive<u64>) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let stretch = self.stretch;
        let (work, mut left) = (|primes| (stretch.share_of(&primes), sieve(primes)), 1.0);
        map_in_order(self.pool, stretch.intervals(), work, |(share, sieved)| {
            sieved?;
            left -= share;
            (self.report)(left);
            Ok(())
        })
    }

    /// A bit for each reducible n of the stretch.
    pub(crate) fn window<'r>(
        &mut self,
        window: &Window,
        kernel: CheckedKernel,
        workspace: &'r mut Workspace,
    ) -> Result<&'r [u32], Error> {
        let (nanoseconds, progress) = (AtomicU64::new(0), self.progress);
        let pulse = |seconds: f64| {
            nanoseconds.fetch_add((seconds * 1e9) as u64, Relaxed);
            progress.flow(0.0)
        };
        let (sender, receiver) = sync_channel(1);
        let whole = 1e9 * window.seconds();
        self.pool.in_place_scope(|scope| {
            let pulse = &pulse;
            scope.spawn(move |_| {
                drop(sender.send(window.verdicts(kernel, workspace, Progress::new(pulse))))
            });
            loop {
                match receiver.recv_timeout(REPORT_EVERY) {
                    Err(RecvTimeoutError::Timeout) => {}
                    // Nothing is sent only after a panic, which the scope passes on.
                    outcome => return outcome.unwrap_or(Err(Error::Stopped)),
                }
                let done = (nanoseconds.load(Relaxed) as f64 / whole).min(1.0);
                (self.report)(1.0 - self.stretch.share_to(self.stretch.bound) * done);
            }
        })
    }

    /// Calls `work` on each chunk with its index, and `deliver` on the results in order.
    pub(crate) fn chunks<T: Send>(
        &mut self,
        work: impl Fn(usize, RangeInclusive<u64>) -> Result<T, Error> + Sync,
        deliver: Deliver<T>,
    ) -> Result<(), Error> {
        let stretch = self.stretch;
        let share = 1.0 - stretch.share_to(stretch.bound);
        let work =
            |(index, range): (usize, RangeInclusive<u64>)| (*range.end(), work(index, range));
        map_in_order(self.pool, stretch.chunks(), work, |(reached, result)| {
            self.progress.advance(0.0)?;
            deliver(result?)?;
            (self.report)(share * (stretch.last() - reached) as f64 / stretch.length as f64);
            Ok(())
        })
    }
}
