//! Doing what is left of a run, and saving it as it comes.
//!
//! The back end runs on other threads and sends its tallies here, so no worker waits for the disk.
//! Those of blocks are saved at once. Those of slices are long, so they wait a little for their
//! neighbours, and are saved as one.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use stormer_count::Error::{Stopped, Threads};
use stormer_count::{Backend, Job, Parts, Tally, Unit};
use stormer_integer::{Clock, Progress};

use crate::error::Result;
use crate::file::RunFile;
use crate::format;
use crate::sitting::{Sitting, WHOLE};

/// A report is due after a hundredth of the time so far, but between the first two of these. With
/// tallies waiting, it is due after the third at the latest.
const SILENCE: [Duration; 3] = [
    Duration::from_millis(250),
    Duration::from_secs(60),
    Duration::from_secs(10),
];

impl RunFile {
    /// Does the work that is left, and commits it as it comes. `progress` gets shares of the whole
    /// run or shard, and first that which is saved. Once it says stop, or by the `deadline`, this
    /// returns an error that [`is_stopped`](crate::Error::is_stopped).
    pub fn work(
        &mut self,
        backend: &dyn Backend,
        deadline: Option<Instant>,
        progress: Progress,
    ) -> Result<()> {
        let (stages, todo) = (self.run().stages(), self.run().todo());
        if todo.is_empty() {
            return Ok(());
        }
        let job = Job {
            is_saved: true,
            deadline,
            ..Job::new(&stages, &todo)
        };
        self.reserve(format::room_for(self.run()))?;
        let before = self.run().share_done();
        progress.advance(before).map_err(|_| Stopped)?;
        let (clock, done) = (Clock::start(), AtomicU64::new(0));
        let (gauge, abandoned) = (&Gauge { clock, done }, AtomicBool::new(false));
        let mut recorder = Recorder {
            sitting: Sitting {
                // Keyed by the system's randomness: the nodes of a cluster share their clock.
                id: RandomState::new().hash_one(std::process::id()),
                version: env!("CARGO_PKG_VERSION").to_owned(),
                engine: format::as_name(&backend.name()),
                open: self.run().open(),
                saved: (before * WHOLE as f64).round() as u64,
                ..Sitting::default()
            },
            weight: self.run().cost(todo.iter().copied()),
            file: self,
            gauge,
            before,
            held: Parts::default(),
            kept: 0.0,
        };
        recorder.save()?;

        let (sender, finished) = mpsc::channel();
        let mut deliver = move |tallies, in_hand: f64| {
            let (time, done) = gauge.read();
            let kept = done * (1.0 - in_hand / time.as_secs_f64()).max(0.0);
            sender.send((tallies, kept)).map_err(|_| Stopped)
        };
        let count = move |progress: Progress| backend.tally(job, progress, &mut deliver);
        let is_over = |more: f64| {
            if more > 0.0 {
                gauge.done.fetch_add((more * WHOLE as f64) as u64, Relaxed);
                // The recorder may be waiting for the disk, which is no pause.
                gauge.clock.elapsed();
            }
            abandoned.load(Relaxed) || deadline.is_some_and(|end| end <= Instant::now())
        };
        thread::scope(|scope| {
            let count = || progress.scaled(1.0 - before).until(is_over, count);
            let counter = thread::Builder::new().spawn_scoped(scope, count);
            let counter = counter.map_err(|cause| Threads(cause.to_string()))?;
            let saved = recorder.serve(finished);
            abandoned.store(true, Relaxed);
            let counted = counter.join();
            let counted = counted.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            saved.and(counted.map_err(Into::into))
        })
    }
}

/// The time of a sitting, and the share of its job that it has done.
struct Gauge {
    clock: Clock,
    done: AtomicU64,
}

impl Gauge {
    fn read(&self) -> (Duration, f64) {
        let done = self.done.load(Relaxed) as f64 / WHOLE as f64;
        (self.clock.elapsed(), done)
    }
}

/// Keeps the file up to date during a sitting.
struct Recorder<'a> {
    file: &'a mut RunFile,
    sitting: Sitting,
    gauge: &'a Gauge,
    /// The share of the run that was saved at the start, and the frozen weight of the rest.
    before: f64,
    weight: f64,
    /// The tallies that wait, and the share of the job that is saved once they are.
    held: Parts,
    kept: f64,
}

impl Recorder<'_> {
    /// Saves what arrives until the back end ends.
    fn serve(&mut self, finished: Receiver<(Vec<Tally>, f64)>) -> Result<()> {
        loop {
            let first = match finished.recv_timeout(SILENCE[0] / 2) {
                Err(RecvTimeoutError::Disconnected) if self.sitting.open == 0 => return Ok(()),
                Err(RecvTimeoutError::Disconnected) => return self.save(),
                first => first.ok(),
            };
            let mut is_due = false;
            for (tallies, kept) in first.into_iter().chain(finished.try_iter()) {
                for tally in tallies {
                    is_due |= matches!(self.held.add(tally)?.unit, Unit::Block(_));
                }
                self.kept = kept;
            }
            let longest = SILENCE[1 + self.held.iter().take(1).count()];
            let reported = self.sitting.elapsed;
            if is_due
                || self.gauge.read().0 > reported + (reported / 100).clamp(SILENCE[0], longest)
            {
                self.save()?;
            }
        }
    }

    fn save(&mut self) -> Result<()> {
        let (tallies, (time, done)) = (self.held.take_all(), self.gauge.read());
        let (sitting, rest) = (&mut self.sitting, 1.0 - self.before);
        let of_run = |share: f64| ((self.before + rest * share) * WHOLE as f64) as u64;
        if !tallies.is_empty() {
            let covered = tallies.iter().map(|tally| tally.piece.length()).sum();
            sitting.open = sitting.open.saturating_sub(covered);
            sitting.saved = of_run(self.kept).max(sitting.saved + 1);
        }
        sitting.reached = of_run(done).max(sitting.saved);
        sitting.elapsed = as_stored(time.as_secs_f64());
        if done > 0.0 {
            sitting.pace = as_stored(time.as_secs_f64() / done / self.weight);
            sitting.whole = as_stored(time.as_secs_f64() / done / rest);
        }
        self.file.checkpoint(sitting, &tallies)
    }
}

/// In whole microseconds, so that the run in memory equals the run that is read back.
fn as_stored(seconds: f64) -> Duration {
    Duration::from_micros((seconds * 1e6) as u64)
}
