//! How far a run has come.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use stormer_count::{Column, Stage};
use stormer_integer::Quadratic;
use stormer_runfile::{Shard, Snapshot};

use crate::count::span;
use crate::error::Result;
use crate::note::Note;
use crate::subject::Subject;
use crate::table::{Rows, Table};
use crate::text::{entry, format_duration, format_ranges, format_share, write_aligned};

/// What a run file held at one moment. It displays as the lines of `stormer status`.
#[derive(Clone, derive_more::Debug)]
pub struct Status {
    path: PathBuf,
    #[debug("{:?}, {}", self.range(), self.state())]
    pub(super) snapshot: Snapshot,
}

/// Whether a run goes on. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// A process is working on it.
    Running,
    /// Work is left, and no process is doing it.
    Stopped,
    /// No work is left. A finished shard still lacks the work of the others.
    Finished,
}

/// The counts from the start of a run to `n`: a row of its status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// The last n.
    pub n: u64,
    /// The Størmer numbers, or the primitive n of the run's polynomial.
    pub count: u64,
    /// The n that give primes, unless some of that work lacks them.
    pub primes: Option<u64>,
}

impl Status {
    /// Reads a run file, without changing it or holding up a process that works on it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::of(path.as_ref(), Snapshot::read(&path)?))
    }

    pub(super) fn of(path: &Path, snapshot: Snapshot) -> Self {
        let path = path.to_owned();
        Self { path, snapshot }
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The n of the whole run, also for a shard.
    pub fn range(&self) -> RangeInclusive<u64> {
        self.snapshot.run.range()
    }

    /// The polynomial whose values are counted.
    pub fn poly(&self) -> Quadratic {
        self.snapshot.run.poly()
    }

    /// The stretches of n for which the run does not count the primes, in order. Version 0.1 did
    /// not count them.
    pub fn without_primes(&self) -> Vec<RangeInclusive<u64>> {
        self.snapshot.run.lacking(Column::Prime)
    }

    /// Which shard this is, if it is one.
    pub fn shard(&self) -> Option<Shard> {
        self.snapshot.run.shard()
    }

    /// Whether the run goes on.
    pub fn state(&self) -> State {
        match self.snapshot.running {
            _ if self.snapshot.run.todo().is_empty() => State::Finished,
            true => State::Running,
            false => State::Stopped,
        }
    }

    /// The share of the work that is saved, from 0 to 1. It is 1 only when all is.
    pub fn share_done(&self) -> f64 {
        self.snapshot.run.share_done()
    }

    /// The wall time of all the processes that have worked on the run, without their pauses.
    pub fn time_spent(&self) -> Duration {
        self.snapshot.run.time_spent()
    }

    /// The wall time that the rest will take, once some work has been measured.
    pub fn time_left(&self) -> Option<Duration> {
        self.snapshot.run.time_left(self.snapshot.running)
    }

    /// The stretches of n whose counts are not final, in order.
    pub fn missing(&self) -> Vec<RangeInclusive<u64>> {
        self.snapshot.run.missing()
    }

    /// The versions of stormer that have worked on the run.
    pub fn versions(&self) -> Vec<&str> {
        self.snapshot.run.versions()
    }

    /// The names of the kernels that have worked on the run.
    pub fn kernels(&self) -> Vec<&str> {
        self.snapshot.run.kernels()
    }

    /// The bytes that failed their checksums. Their work counts as not done, and resuming the run
    /// heals the file.
    pub fn damaged_bytes(&self) -> u64 {
        self.snapshot.damaged_bytes
    }

    /// The same as a note, if there are any.
    pub fn damage(&self) -> Option<Note> {
        damage(&self.path, self.damaged_bytes())
    }

    /// Both counts at each power of ten that is final, and at the last such n. A run of gaps has none.
    pub fn totals(&self) -> Vec<Totals> {
        let run = &self.snapshot.run;
        let table = Table::new(Subject::STORMER, run.final_blocks(), Rows::PowersOfTen);
        let lacking = self.without_primes().first().map(|range| *range.start());
        let totals = table.totals().map(|total| Totals {
            n: total.last,
            count: total.count,
            primes: lacking.is_none_or(|n| n > total.last).then(|| {
                let blocks = run
                    .final_counts(Column::Prime)
                    .take_while(|b| b.last <= total.last);
                blocks.map(|block| block.count).sum()
            }),
        });
        totals.collect()
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_scope(out, &self.snapshot.run)?;
        entry(out, "state", self.state())?;
        let (saved, Snapshot { run, running, .. }) = (self.share_done(), &self.snapshot);
        entry(out, "done", format_share(saved))?;
        if let Some(share) = run
            .share_reached()
            .filter(|&share| *running && share > saved)
        {
            let share = format_share(share) + ", with the work that is not yet saved";
            entry(out, "reached", share)?;
        }
        entry(out, "time spent", format_duration(self.time_spent()))?;
        match self.time_left() {
            _ if self.state() == State::Finished => entry(out, "time left", "none")?,
            Some(time) => entry(out, "time left", format!("about {}", format_duration(time)))?,
            None => entry(out, "time left", "not known yet")?,
        }
        if !self.versions().is_empty() {
            let (versions, kernels) = (self.versions().join(", "), self.kernels().join(", "));
            entry(out, "counted by", format!("stormer {versions} ({kernels})"))?;
        }
        if !self.missing().is_empty() {
            entry(out, "missing", format_ranges(&self.missing()))?;
        }
        let (lacking, totals) = (self.without_primes(), self.totals());
        if !lacking.is_empty() && lacking != [self.range()] {
            let lacking = format_ranges(&lacking);
            entry(out, "primes", format!("not counted for {lacking}"))?;
        }
        let Some(head) = totals.first() else {
            return Ok(());
        };
        let width = if head.primes.is_some() { 3 } else { 2 };
        let mut lines = vec![["n", "count", "primes"].map(str::to_owned)[..width].to_vec()];
        let text = |cell: &Option<u64>| cell.map_or("-".to_owned(), |cell| cell.to_string());
        for row in totals {
            let cells = [Some(row.n), Some(row.count), row.primes];
            lines.push(cells[..width].iter().map(text).collect());
        }
        write_aligned(out, &lines)
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Running => "running",
            Self::Stopped => "stopped",
            Self::Finished => "finished",
        })
    }
}

/// The lines that say which run a report is about.
pub(super) fn write_scope(out: &mut fmt::Formatter, run: &stormer_runfile::Run) -> fmt::Result {
    entry(out, "range", format_ranges(&[run.range()]))?;
    if run.poly() != Quadratic::STORMER || run.columns() != [Column::Primitive] {
        entry(out, "polynomial", run.poly())?;
    }
    if run.has_gaps() {
        entry(out, "counts", "the primes and their gaps")?;
    }
    let stages = run.stages();
    let kept = |stage: &Stage| {
        let question = stage.question();
        question.is_statistics().then(|| question.modulus())
    };
    for stages in stages.chunk_by(|a, b| kept(a) == kept(b)) {
        let Some(modulus) = kept(&stages[0]) else {
            continue;
        };
        let mut kept = String::from("sums and histograms");
        kept.extend(modulus.map(|modulus| format!(", and by n mod {modulus}")));
        let range = span(stages);
        kept.extend((range != run.range()).then(|| format!(", for {}", format_ranges(&[range]))));
        entry(out, "statistics", kept)?;
    }
    run.shard().map_or(Ok(()), |it| entry(out, "shard", it))
}

pub(super) fn damage(path: &Path, bytes: u64) -> Option<Note> {
    let path = path.to_owned();
    (bytes > 0).then_some(Note::Damage { path, bytes })
}
