//! The processor as a back end.
//!
//! `schedule/` makes `task`s of a job, at the sizes that `tuning` chooses. `queue` cuts them to
//! the time, `execute` runs them, and `pace` times samples of them.

mod execute;
mod pace;
mod queue;
mod resources;
mod schedule;
mod task;
mod tuning;

use crate::{Backend, Deliver, Error, Estimate, Job, Question};
pub use resources::Resources;
use schedule::Schedule;
use std::ops::RangeInclusive;
use std::time::Duration;
use stormer_integer::Progress;

/// The back end that runs on this machine's threads.
#[derive(Clone, Copy, Debug)]
pub struct Cpu {
    /// What a job may use.
    pub resources: Resources,
    /// What the samples of [`measure`](Backend::measure) may use, in bytes, where the resources are
    /// those of a larger machine.
    pub free_memory: u64,
    /// If the plans that it chooses cuts for are saved: the time of a sitting, which may be the
    /// longest. Both make windows narrower.
    pub sitting: Option<Duration>,
}

impl Cpu {
    /// With all of the resources at hand.
    pub fn new(resources: Resources) -> Self {
        let free_memory = resources.memory;
        Self {
            resources,
            free_memory,
            sitting: None,
        }
    }

    fn schedule_to_run(&self, job: Job) -> Result<Schedule, Error> {
        self.resources.kernel.checked()?;
        Schedule::new(job, &self.resources)
    }
}

impl Backend for Cpu {
    fn name(&self) -> String {
        self.resources.kernel.name().to_owned()
    }

    fn best_cut(&self, question: &Question, range: &RangeInclusive<u64>) -> Option<u64> {
        tuning::best_cut(question, range, &self.resources, self.sitting)
    }

    fn estimate(&self, job: Job) -> Result<Estimate, Error> {
        Ok(Schedule::new(job, &self.resources)?.estimate(job, [1.0; 3], self.sitting))
    }

    fn measure(&self, job: Job, progress: Progress) -> Result<Estimate, Error> {
        let schedule = self.schedule_to_run(job)?;
        let paces = pace::measure(job, &schedule, &self.resources, self.free_memory, progress)?;
        Ok(schedule.estimate(job, paces, self.sitting))
    }

    fn tally(&self, job: Job, progress: Progress, deliver: Deliver) -> Result<(), Error> {
        execute::execute(
            job,
            &self.schedule_to_run(job)?,
            &self.resources,
            progress,
            deliver,
        )
    }
}
