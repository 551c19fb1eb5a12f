//! The dry run: the plan, and what to ask of a machine for the work that is left.

use std::fmt;
use std::time::Duration;

use stormer_count::{Backend, Job, Unit};
use stormer_runfile::Run;

use super::status::write_scope;
use crate::device::Device;
use crate::error::Result;
use crate::machine::default_threads;
use crate::options::Options;
use crate::text::{counted, entry, format_duration, format_share, format_size, write_aligned};

const HEADINGS: [&str; 6] = ["from", "to", "cut", "blocks", "slices", "core-hours"];

/// What the rest of a run should take on processors like this machine's, from [`Run::estimate`](crate::Run::estimate). It displays
/// as the lines of `stormer run --dry-run`.
#[derive(Clone, Debug)]
pub struct Estimate {
    run: Run,
    /// The name of the GPU that it is for.
    card: Option<String>,
    /// The threads that were offered, and the cores that there are for them.
    offered: usize,
    cores: usize,
    needs: stormer_count::Estimate,
    /// The headings, then a line for each stage that has work left.
    stages: Vec<Vec<String>>,
}

impl Estimate {
    pub(super) fn new(
        run: Run,
        backend: &dyn Backend,
        offered: usize,
        options: &Options,
    ) -> Result<Self> {
        let (stages, todo) = (run.stages(), run.todo());
        let job = Job {
            is_saved: true,
            ..Job::new(&stages, &todo)
        };
        let needs = options.watch(|progress| backend.measure(job, progress))?;
        let mut lines = vec![HEADINGS.map(str::to_owned).to_vec()];
        let card = (options.device != Device::Cpu).then(|| backend.name());
        if card.is_some() {
            lines[0][5] = "card-hours".into();
        }
        options.note_idle_device(job.by_stage().map(|(stage, _)| stage));
        for (stage, units) in job.by_stage() {
            let blocks = units.iter().filter(|u| matches!(u.unit, Unit::Block(_)));
            let blocks = blocks.count();
            lines.push(vec![
                stage.range().start().to_string(),
                stage.range().end().to_string(),
                stage.cut().map_or("none".to_owned(), |cut| cut.to_string()),
                blocks.to_string(),
                (units.len() - blocks).to_string(),
                hours(needs.by_stage[units[0].stage]),
            ]);
        }
        Ok(Self {
            run,
            card,
            offered,
            cores: default_threads(),
            needs,
            stages: lines,
        })
    }

    /// The time of all the threads together. A GPU counts as one.
    pub fn cpu_time(&self) -> Duration {
        Duration::try_from_secs_f64(self.needs.seconds()).unwrap_or(Duration::MAX)
    }

    /// The threads that will run. The memory may feed fewer than were offered.
    pub fn threads(&self) -> usize {
        self.needs.threads
    }

    /// The wall time, if each of those threads has a core.
    pub fn time(&self) -> Duration {
        self.cpu_time() / self.threads() as u32
    }

    /// The peak resident memory, in bytes.
    pub fn memory(&self) -> u64 {
        self.needs.memory
    }

    /// The disk space that the file takes while it is worked on, in bytes.
    pub fn file_size(&self) -> u64 {
        self.run.file_size()
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_scope(out, &self.run)?;
        if self.run.share_done() > 0.0 {
            entry(out, "done", format_share(self.run.share_done()))?;
        }
        let spent = hours(self.cpu_time().as_secs_f64());
        entry(out, &self.stages[0][5], spent)?;
        let (time, threads) = (format_duration(self.time()), self.threads());
        let means = self.card.clone();
        let means = means.unwrap_or_else(|| counted(threads as u64, "thread"));
        entry(out, "time", format!("about {time} on {means}"))?;
        if threads > self.cores {
            let here = format_duration(self.cpu_time() / self.cores as u32);
            let cores = counted(self.cores as u64, "core");
            let time = format!("about {here}, as this machine offers {cores}");
            entry(out, "time here", time)?;
        }
        if threads < self.offered && self.card.is_none() {
            let offered = self.offered;
            let why = "the memory or the work is too little for more";
            entry(out, "threads", format!("{threads} of {offered}: {why}"))?;
        }
        entry(out, "memory", format_size(self.memory()))?;
        let kilobytes = self.file_size().div_ceil(1000);
        entry(out, "file size", format!("{kilobytes} kB"))?;
        if self.stages.len() > 1 {
            write_aligned(out, &self.stages)?;
        }
        Ok(())
    }
}

fn hours(seconds: f64) -> String {
    format!("{:.3}", seconds / 3600.0)
}
