//! The one way to an engine. A back end takes pieces of units, and hands back their tallies.
//!
//! A piece has the same tally on every back end, so a run moves between them, and their shards merge.

use crate::{Error, Parts, Piece, Question, Stage, Tally};
use std::ops::RangeInclusive;
use std::time::Instant;
use stormer_integer::Progress;

/// Some work for a back end.
#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    /// The stages that the pieces name by their index.
    pub stages: &'a [Stage],
    /// What is to be tallied: ascending, and disjoint.
    pub todo: &'a [Piece],
    /// Whether tallies are saved as they come. The back end then holds no more than one window, or
    /// [`LONGEST_TASK`](Self::LONGEST_TASK) of other work.
    pub is_saved: bool,
    /// When the progress will say stop. The back end plans tasks that end before that, and may stop
    /// by itself once none fits.
    pub deadline: Option<Instant>,
}

impl<'a> Job<'a> {
    /// In seconds. With the wait for a commit and a wrong guess of the pace, that is under a minute.
    pub const LONGEST_TASK: f64 = 25.0;

    /// Work that is of use only as a whole.
    pub fn new(stages: &'a [Stage], todo: &'a [Piece]) -> Self {
        Self {
            stages,
            todo,
            is_saved: false,
            deadline: None,
        }
    }

    /// Each stage that has work, with its pieces: those of blocks, then those of slices.
    pub fn by_stage(self) -> impl Iterator<Item = (&'a Stage, &'a [Piece])> {
        let groups = self.todo.chunk_by(|a, b| a.stage == b.stage);
        groups.map(|pieces| (&self.stages[pieces[0].stage], pieces))
    }
}

/// What a job should take.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    /// For each of the job's stages, the seconds of all the threads together.
    pub by_stage: Vec<f64>,
    /// The threads that do most of the work. The memory may feed fewer than were offered.
    pub threads: usize,
    /// The peak resident memory in bytes, at most.
    pub memory: u64,
    /// The least wall time in which the job can deliver anything, in seconds.
    pub first_tally: f64,
}

impl Estimate {
    /// The seconds of all the threads together.
    pub fn seconds(&self) -> f64 {
        self.by_stage.iter().sum()
    }
}

/// Takes finished tallies, and the wall seconds that have gone into work which is still in hand.
/// An error of its own ends the job.
pub type Deliver<'a> = &'a mut (dyn FnMut(Vec<Tally>, f64) -> Result<(), Error> + Send);

/// An engine, on one machine. Each call fails if the machine is too small for the job.
pub trait Backend: Send + Sync {
    /// What a run file calls it, such as `avx2` or `NVIDIA H100`.
    fn name(&self) -> String;

    /// The fastest of the [`Stage::cuts`] of a range within one decade, or `None` to factor it.
    fn best_cut(&self, question: &Question, range: &RangeInclusive<u64>) -> Option<u64>;

    /// What the job takes by the back end's cost model. It does none of the work.
    fn estimate(&self, job: Job) -> Result<Estimate, Error>;

    /// The same on this machine, from samples that are timed for two seconds at most, or a tenth of
    /// the time to the deadline. `progress` only says when to stop.
    fn measure(&self, job: Job, progress: Progress) -> Result<Estimate, Error>;

    /// Does the job, and delivers each n and prime of its pieces once, in parts of any size.
    /// `progress` gets shares of the time, as from a [`Meter`](crate::Meter).
    ///
    /// Earlier stages go first, and in a long one the slices and then the blocks in order, so that
    /// counts become final early. A stop is [`Error::Stopped`].
    fn tally(&self, job: Job, progress: Progress, deliver: Deliver) -> Result<(), Error>;

    /// Does the job, and returns the tallies in order, with the parts of each unit joined.
    fn tally_all(&self, job: Job, progress: Progress) -> Result<Vec<Tally>, Error> {
        let mut parts = Parts::default();
        self.tally(job, progress, &mut |tallies, _| {
            tallies.into_iter().try_for_each(|t| parts.add(t).map(drop))
        })?;
        Ok(parts.take_all())
    }
}
