//! Doing what is left of a run, and saving each task as it ends.
//!
//! The engine runs on other threads and sends its tallies here, so no worker waits for the disk.
//! Tasks that end during a commit share the next one.

use std::hash::{BuildHasher, RandomState};
use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use stormer_count::{Backend, Estimate, Job, Parts, Tally};
use stormer_integer::Progress;

use crate::error::{Result, no_thread};
use crate::file::RunFile;
use crate::format;
use crate::sitting::Sitting;

/// Between tasks, a report is due after a hundredth of the time so far, within these bounds.
const MIN_SILENCE: Duration = Duration::from_millis(500);
const MAX_SILENCE: Duration = Duration::from_secs(60);

const WHOLE: f64 = 1e18;

impl RunFile {
    /// Does the work that is left, and commits each finished task. `progress` gets shares of the whole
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
        let needs = backend.estimate(job)?;
        self.reserve(format::room_for(self.run()))?;
        let before = self.run().share_done();
        progress
            .advance(before)
            .map_err(stormer_count::Error::from)?;
        let (share, abandoned) = (AtomicU64::new(0), AtomicBool::new(false));
        let is_over = |more: f64| {
            if more > 0.0 {
                share.fetch_add((more * WHOLE) as u64, Relaxed);
            }
            abandoned.load(Relaxed) || deadline.is_some_and(|end| end <= Instant::now())
        };
        let mut recorder = Recorder {
            sitting: begin(backend, &needs),
            start: Instant::now(),
            share: &share,
            file: self,
        };
        recorder.save(&[])?;

        let (sender, finished) = mpsc::channel();
        let mut parts = Parts::default();
        let stages = &stages;
        let mut deliver = move |tallies: Vec<Tally>, _| {
            let mut whole = Vec::new();
            for tally in tallies {
                let piece = parts.add(tally)?;
                if stages[piece.stage].extent(piece.unit) == Some(piece.span()) {
                    whole.extend(parts.remove(piece));
                }
            }
            sender
                .send(whole)
                .map_err(|_| stormer_count::Error::Stopped)
        };
        let count = move |progress: Progress| backend.tally(job, progress, &mut deliver);
        thread::scope(|scope| {
            let count = || progress.scaled(1.0 - before).until(is_over, count);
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

fn begin(backend: &dyn Backend, needs: &Estimate) -> Sitting {
    let cores = thread::available_parallelism().map_or(usize::MAX, NonZero::get);
    let narrow = |count: usize| count.try_into().unwrap_or(u32::MAX);
    Sitting {
        // Keyed by the system's randomness: the nodes of a cluster share their clock.
        id: RandomState::new().hash_one(std::process::id()),
        version: env!("CARGO_PKG_VERSION").to_owned(),
        kernel: format::as_name(&backend.name()),
        threads: narrow(needs.threads),
        cores: narrow(needs.threads.min(cores)),
        memory: needs.memory,
        elapsed: Duration::ZERO,
        planned: as_stored(needs.seconds()),
        effort: Duration::ZERO,
    }
}

/// Keeps the file up to date during a sitting.
struct Recorder<'a> {
    file: &'a mut RunFile,
    sitting: Sitting,
    start: Instant,
    /// The share of the planned work that the engine has done, in parts of [`WHOLE`].
    share: &'a AtomicU64,
}

impl Recorder<'_> {
    /// Saves what arrives until the engine ends.
    fn serve(&mut self, finished: Receiver<Vec<Tally>>) -> Result<()> {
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

    fn save(&mut self, tallies: &[Tally]) -> Result<()> {
        let effort = self.share.load(Relaxed) as f64 / WHOLE * self.sitting.planned.as_secs_f64();
        self.sitting.elapsed = as_stored(self.start.elapsed().as_secs_f64());
        self.sitting.effort = as_stored(effort);
        self.file.checkpoint(&self.sitting, tallies)
    }
}

/// In whole microseconds, so that the run in memory equals the run that is read back.
fn as_stored(seconds: f64) -> Duration {
    Duration::from_micros((seconds * 1e6) as u64)
}
