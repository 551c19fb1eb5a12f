//! Notes on a plan that suits its device badly.

use stormer_count::{Backend, Job, Piece, Plan, Stage};

use crate::count::job_seconds;
use crate::device::Device;
use crate::error::Result;
use crate::note::Note;
use crate::options::Options;

/// A stage whose cut costs so many times the best one's time, and a minute more, gets a note.
const SLOW_CUT: f64 = 1.5;

impl Options {
    /// Says so if a GPU was asked for, and leaves most of these n to the CPU.
    pub(crate) fn note_idle_device<'a>(&self, stages: impl IntoIterator<Item = &'a Stage>) {
        let mut numbers = [0, 0];
        for stage in stages {
            let (first, last) = stage.range().into_inner();
            numbers[usize::from(stormer_gpu::takes(stage))] += last - first + 1;
        }
        if self.device != Device::Cpu && numbers[0] > numbers[1] {
            self.note(Note::MostlyOnCpu);
        }
    }

    /// Says so if the last stage of a resumed `job` has a cut that suits another device, or another machine.
    pub(crate) fn note_slow_cut(&self, job: Job, backend: &dyn Backend) -> Result<()> {
        let Some((stage, todo)) = job.by_stage().last() else {
            return Ok(());
        };
        let seconds = |stages: &[Stage], todo: &[Piece]| job_seconds(stages, todo, backend);
        let best = Plan::new(stage.question(), stage.range(), None, None, Some(backend))?;
        let whole = seconds(job.stages, &Vec::from_iter(stage.pieces(todo[0].stage)))?;
        let ratio = whole / seconds(best.stages(), &best.pieces())?;
        if ratio > SLOW_CUT && seconds(job.stages, todo)? * (1.0 - 1.0 / ratio) > 60.0 {
            let percent = (100.0 * (ratio - 1.0)) as u64;
            self.note(Note::SlowCut(stage.range(), percent));
        }
        Ok(())
    }
}
