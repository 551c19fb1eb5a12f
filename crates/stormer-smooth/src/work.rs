//! What a search may use, and how its caller watches and stops it.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use dashu_int::UBig;
use rayon::{ThreadPool, ThreadPoolBuilder};
use stormer_integer::{CheckedKernel, Kernel, Progress};

use crate::Error;

/// Threads, memory, a stop flag and a progress callback. They never change a finished result.
#[derive(Clone, Copy)]
pub struct Work<'a> {
    pub(crate) threads: usize,
    pub(crate) memory: u64,
    pub(crate) kernel: CheckedKernel,
    stop: &'a AtomicBool,
    progress: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Work<'a> {
    /// At most `threads` threads, and `memory` bytes beyond those of the program itself. Fewer
    /// threads run if the memory cannot feed them all.
    pub fn new(threads: usize, memory: u64) -> Self {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Self {
            threads: threads.max(1),
            memory,
            kernel: Kernel::best().checked().unwrap_or(CheckedKernel::Scalar),
            stop: &NEVER,
            progress: &|_| (),
        }
    }

    /// The search ends soon after `stop` is set. `progress` is called from any thread with the
    /// estimated share that is done, from 0 to 1.
    #[must_use]
    pub fn watched(self, stop: &'a AtomicBool, progress: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self {
            stop,
            progress,
            ..self
        }
    }

    /// The vector instructions to use, in place of the best. Integer code stands in for a kernel
    /// that the processor lacks.
    #[must_use]
    pub fn kernel(self, kernel: Kernel) -> Self {
        let kernel = kernel.checked().unwrap_or(CheckedKernel::Scalar);
        Self { kernel, ..self }
    }

    /// Does `work`, and says whether it was ever told to stop. The flag may be clear again by then.
    pub(crate) fn watch<T>(&self, work: impl FnOnce(Progress) -> T) -> (T, bool) {
        Progress::watch(self.stop, self.progress, |progress| {
            let stopped = AtomicBool::new(false);
            let outcome = work(Progress::new(&|more| match progress.advance(more) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => {
                    stopped.store(true, Ordering::Relaxed);
                    ControlFlow::Break(())
                }
            }));
            (outcome, stopped.into_inner())
        })
    }

    /// As many threads as have `each` bytes, once `shared` bytes are set aside, and the bytes that
    /// each then has.
    pub(crate) fn pool(&self, shared: u64, each: u64) -> Result<(ThreadPool, u64), Error> {
        let room = self.memory.saturating_sub(shared);
        let threads = (room / each).min(self.threads as u64);
        if threads == 0 {
            let least = shared + each;
            return Err(Error::MemoryTooSmall { least });
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads as usize);
        let pool = pool.build().map_err(|e| Error::Threads(e.to_string()))?;
        Ok((pool, room / threads))
    }
}

/// The n that threads find in no order, and perhaps more than once.
#[derive(Default)]
pub(crate) struct Finds {
    listed: Mutex<BTreeSet<u128>>,
    /// Those from 2^128 on.
    huge: Mutex<BTreeSet<UBig>>,
}

impl Finds {
    /// The most that one n takes, in a tree whose nodes are half full.
    pub(crate) const BYTES_EACH: u64 = 40;

    /// Adds `found`, and returns how many n there are now.
    pub(crate) fn add(&self, found: impl IntoIterator<Item = u128>) -> u64 {
        let mut all = self.listed.lock().expect("no thread panics");
        all.extend(found);
        all.len() as u64
    }

    pub(crate) fn add_one(&self, n: UBig) {
        match u128::try_from(&n) {
            Ok(n) => _ = self.add([n]),
            Err(_) => _ = self.huge.lock().expect("no thread panics").insert(n),
        }
    }

    /// The n that can be listed, and the others.
    pub(crate) fn into_sets(self) -> (BTreeSet<u128>, BTreeSet<UBig>) {
        let listed = self.listed.into_inner().expect("no thread panics");
        (listed, self.huge.into_inner().expect("no thread panics"))
    }
}
