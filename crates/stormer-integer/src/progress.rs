//! How long work reports what it has done, and learns that it should stop.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The work was told to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// The line from long work to whoever watches it. Any thread may use it. The unit of work is the
/// callee's: the sieves use the seconds of their cost model, and most others shares of the whole.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    listener: &'a (dyn Fn(f64) -> ControlFlow<()> + Sync),
    scale: f64,
}

impl<'a> Progress<'a> {
    /// Nobody listens, and the work never stops.
    pub const UNWATCHED: Self = Self::new(&|_| ControlFlow::Continue(()));

    /// `listener` is told of each further piece of work, and breaks to stop it.
    pub const fn new(listener: &'a (dyn Fn(f64) -> ControlFlow<()> + Sync)) -> Self {
        let scale = 1.0;
        Self { listener, scale }
    }

    /// Does `work` until `stop` is set, and tells `on_share` the sum of its advances, up to 1.
    pub fn watch<T>(
        stop: &AtomicBool,
        on_share: &(dyn Fn(f64) + Sync),
        work: impl FnOnce(Progress) -> T,
    ) -> T {
        let done = Mutex::new(0.0);
        work(Progress::new(&|more| {
            if more > 0.0 {
                let mut done = lock(&done);
                *done += more;
                on_share(f64::min(*done, 1.0));
            }
            match stop.load(Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        }))
    }

    /// The same line, for work each of whose units is `factor` of these.
    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        let scale = self.scale * factor;
        Self { scale, ..self }
    }

    /// Does `work` on the same line, and stops it also once `is_over`, which hears of each advance.
    pub fn until<T>(
        self,
        is_over: impl Fn(f64) -> bool + Sync,
        work: impl FnOnce(Progress) -> T,
    ) -> T {
        work(Progress::new(
            &|more| match (is_over(more), self.flow(more)) {
                (true, _) => ControlFlow::Break(()),
                (false, flow) => flow,
            },
        ))
    }

    /// Reports more `work`, which may be none.
    ///
    /// # Errors
    ///
    /// If it is time to stop.
    pub fn advance(self, work: f64) -> Result<(), Stopped> {
        self.flow(work).continue_value().ok_or(Stopped)
    }

    /// [`advance`](Self::advance), for a callback that breaks to stop.
    pub fn flow(self, work: f64) -> ControlFlow<()> {
        (self.listener)(self.scale * work)
    }
}

/// The time for which the process has run. It must be read often: a long gap was a pause, as by
/// Ctrl-Z or a scheduler, and does not count.
#[derive(Debug)]
pub struct Clock(Mutex<(Instant, Duration)>);

impl Clock {
    /// The longest gap that counts.
    pub const PAUSE: Duration = Duration::from_secs(1);

    /// At zero.
    pub fn start() -> Self {
        Self(Mutex::new((Instant::now(), Duration::ZERO)))
    }

    /// The time since the start, without the pauses.
    pub fn elapsed(&self) -> Duration {
        let (read, sum) = &mut *lock(&self.0);
        let before = std::mem::replace(read, Instant::now());
        *sum += Some(*read - before)
            .filter(|&gap| gap <= Self::PAUSE)
            .unwrap_or_default();
        *sum
    }
}

/// Locks a mutex. A panic that poisoned it is on its way to the caller already.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_add_up_to_shares_until_the_flag_is_set() {
        let (stop, shares) = (AtomicBool::new(false), Mutex::new(Vec::new()));
        let on_share = |share| shares.lock().unwrap().push(share);
        Progress::watch(&stop, &on_share, |progress| {
            assert_eq!(progress.scaled(0.5).scaled(0.5).advance(1.0), Ok(()));
            assert_eq!(progress.advance(0.0), Ok(()));
            stop.store(true, Relaxed);
            assert_eq!(progress.advance(2.0), Err(Stopped));
        });
        assert_eq!(shares.into_inner().unwrap(), [0.25, 1.0]);
    }
}
