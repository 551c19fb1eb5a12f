//! A run's time limit: when its work must end, and whether any can be saved by then.

use std::time::{Duration, Instant};

use stormer_count::{Backend, Job};

use crate::error::{Error, Result};
use crate::options::Options;

/// Work is planned to end by the deadline. This much is left for saving, or a twentieth of the limit.
const MARGIN: Duration = Duration::from_secs(3);

/// The seconds that it takes to open a run and to commit once.
const OVERHEAD: f64 = 0.02;

/// A limit of this many times the model's least needs no trial, even on the scalar kernel.
const AMPLE: f64 = 30.0;

#[derive(Clone, Copy)]
pub(super) struct Limit {
    limit: Duration,
    pub(super) deadline: Instant,
}

impl Limit {
    /// `None` if no clock reaches so far.
    pub(super) fn start(limit: Duration) -> Option<Self> {
        let deadline = Instant::now().checked_add(limit - MARGIN.min(limit / 20))?;
        Some(Self { limit, deadline })
    }

    /// Refuses a limit within which the first task of `job` would not end.
    pub(super) fn check(
        self,
        mut job: Job,
        backend: &dyn Backend,
        options: &Options,
    ) -> Result<()> {
        (job.is_saved, job.deadline) = (true, Some(self.deadline));
        let (seconds, mut first) = (self.limit.as_secs_f64(), backend.estimate(job)?.first_tally);
        if seconds < AMPLE * first && first > OVERHEAD {
            first = options
                .watch(|progress| backend.measure(job, progress))?
                .first_tally;
        }
        // The trial and the margin take their part, and the task must do more than set up.
        match OVERHEAD + 1.4 * first {
            least if seconds < least => Err(self.refuse(1.25 * least)),
            _ => Ok(()),
        }
    }

    /// The error for a limit that has passed with nothing saved, against the estimate.
    pub(super) fn wasted(self) -> Error {
        self.refuse(2.0 * self.limit.as_secs_f64())
    }

    fn refuse(self, least: f64) -> Error {
        Error::usage(format!(
            "a time limit of {}s is too short to save any of this work: the least that would do is about {}s",
            self.limit.as_secs_f64(),
            (10.0 * least).ceil() / 10.0
        ))
    }
}
