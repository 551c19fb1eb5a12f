//! Doing what is left of a run, and saving each task as it ends.
//!
//! The engine runs on other threads and sends its tallies here, so no worker waits for the disk.
//! Tasks that end during a commit share the next one.

use std::hash::{BuildHasher, RandomState};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use stormer_count::{Estimate, Resources, UnitTally, estimate, tally_units};
use stormer_integer::Progress;

use crate::error::{Result, no_thread};
use crate::file::RunFile;
use crate::format;
use crate::sitting::Sitting;

/// Between tasks, a report is due after a hundredth of the time so far, within these bounds.
const MIN_SILENCE: Duration = Duration::from_millis(500);
const MAX_SILENCE: Duration = Duration::from_secs(60);

impl RunFile {
    /// Does the units that are left, and commits each finished task. `progress` gets the share of
    /// the whole run or shard that is done. Once `stop` is set, it soon returns an error that
    /// [`is_stopped`](crate::Error::is_stopped).
    pub fn work(
        &mut self,
        resources: &Resources,
        stop: &AtomicBool,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<()> {
        let (stages, todo) = (self.run().stages(), self.run().todo());
        if todo.is_empty() {
            return Ok(());
        }
        let needs = estimate(&stages, &todo, resources)?;
        self.reserve(format::room_for(self.run()))?;
        let before = self.run().share_done();
        // The bits of an `f64` that is not negative sort as the number does.
        let share = AtomicU64::new(0);
        let advance = |now: f64| {
            share.fetch_max(now.abs().to_bits(), Relaxed);
            progress(before + (1.0 - before) * now);
        };
        let abandoned = AtomicBool::new(false);
        let mut recorder = Recorder {
            sitting: begin(resources, &needs),
            start: Instant::now(),
            share: &share,
            file: self,
        };
        recorder.save(&[])?;

        let (sender, finished) = mpsc::channel();
        let count = |progress: Progress| {
            let listener = |more| match progress.advance(more).is_ok() && !abandoned.load(Relaxed) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            };
            let progress = Progress::new(&listener);
            tally_units(&stages, &todo, resources, progress, move |tallies| {
                let sent = sender.send(tallies);
                sent.map_or(ControlFlow::Break(()), ControlFlow::Continue)
            })
        };
        thread::scope(|scope| {
            let count = || Progress::watch(stop, &advance, count);
            let counter = thread::Builder::new().spawn_scoped(scope, count);
            let counter = counter.map_err(no_thread)?;
            let saved = recorder.serve(finished);
            abandoned.store(true, Relaxed);
            let counted = counter.join();
            let counted = counted.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            saved.and(counted.map_err(Into::into))
        })
    }
}

fn begin(resources: &Resources, needs: &Estimate) -> Sitting {
    let cores = thread::available_parallelism().map_or(usize::MAX, NonZero::get);
    let narrow = |count: usize| count.try_into().unwrap_or(u32::MAX);
    Sitting {
        // Keyed by the system's randomness: the nodes of a cluster share their clock.
        id: RandomState::new().hash_one(std::process::id()),
        version: env!("CARGO_PKG_VERSION").to_owned(),
        kernel: resources.kernel.name().to_owned(),
        threads: narrow(resources.threads),
        cores: narrow(needs.threads.min(cores)),
        memory: resources.memory,
        elapsed: Duration::ZERO,
        planned: as_stored(needs.cpu_seconds),
        effort: Duration::ZERO,
    }
}

/// Keeps the file up to date during a sitting.
struct Recorder<'a> {
    file: &'a mut RunFile,
    sitting: Sitting,
    start: Instant,
    /// The share of the planned work that the engine has done, as the bits of an `f64`.
    share: &'a AtomicU64,
}

impl Recorder<'_> {
    /// Saves what arrives until the engine ends.
    fn serve(&mut self, finished: Receiver<Vec<UnitTally>>) -> Result<()> {
        loop {
            let reported = self.sitting.elapsed;
            let due = reported + (reported / 100).clamp(MIN_SILENCE, MAX_SILENCE);
            match finished.recv_timeout(due.saturating_sub(self.start.elapsed())) {
                Ok(mut tallies) => {
                    tallies.extend(finished.try_iter().flatten());
                    self.save(&tallies)?;
                }
                Err(RecvTimeoutError::Timeout) => self.save(&[])?,
                Err(RecvTimeoutError::Disconnected) if self.file.run().todo().is_empty() => {
                    return Ok(());
                }
                Err(RecvTimeoutError::Disconnected) => return self.save(&[]),
            }
        }
    }

    fn save(&mut self, tallies: &[UnitTally]) -> Result<()> {
        let effort = f64::from_bits(self.share.load(Relaxed)) * self.sitting.planned.as_secs_f64();
        self.sitting.elapsed = as_stored(self.start.elapsed().as_secs_f64());
        self.sitting.effort = as_stored(effort);
        self.file.checkpoint(&self.sitting, tallies)
    }
}

/// In whole microseconds, so that the run in memory equals the run that is read back.
fn as_stored(seconds: f64) -> Duration {
    Duration::from_micros((seconds * 1e6) as u64)
}
