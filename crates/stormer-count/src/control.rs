//! How a caller watches and stops long work.

use std::sync::atomic::AtomicBool;
use stormer_integer::Progress;

/// A stop flag and a progress callback. The default has neither.
#[derive(Clone, Copy)]
pub struct Control<'a> {
    stop: &'a AtomicBool,
    progress: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Control<'a> {
    /// Work ends soon after `stop` is set. `progress` is called from the working threads, many
    /// times a second, with the share of the work that is done, from 0 to 1. It is a share
    /// of the time, at the paces that the work has kept so far, and it never falls.
    pub fn new(stop: &'a AtomicBool, progress: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { stop, progress }
    }

    /// Does `work` whose progress is in shares of the whole.
    pub(crate) fn watch<T>(&self, work: impl FnOnce(Progress) -> T) -> T {
        Progress::watch(self.stop, self.progress, work)
    }
}

impl Default for Control<'_> {
    fn default() -> Self {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Self::new(&NEVER, &|_| ())
    }
}
