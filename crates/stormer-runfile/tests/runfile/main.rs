//! Run files through their public interface: a module for each kind of trouble, and shared helpers.

mod checks;
mod columns;
mod damage;
mod fixture;
mod frozen;
mod merging;
mod parts;
mod refusals;
mod shards;
mod writing;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use stormer_count::{
    Backend, Column, Cpu, Job, Kernel, Plan, Quadratic, Question, Resources, Tally,
};
use stormer_integer::Progress;
use stormer_runfile::{Checked, Error, Fault, Merged, Run, RunFile, Snapshot, check};
use tempfile::TempDir;

fn cpu() -> Cpu {
    Cpu::new(Resources::new(2, 200 << 20, Kernel::best()))
}

fn plan(range: RangeInclusive<u64>, cut: u64) -> Plan {
    Plan::new(&Question::stormer(), range, None, Some(cut), None).unwrap()
}

/// A run of format 1, which counts the Størmer numbers alone.
fn fresh(range: RangeInclusive<u64>, cut: u64) -> Run {
    Run::new(&plan(range, cut)).unwrap()
}

fn both_columns() -> Question {
    Question::new(Quadratic::STORMER)
}

/// A run of format 2, which counts the primes too.
fn fresh_with_primes(range: RangeInclusive<u64>, cut: u64) -> Run {
    Run::new(&Plan::new(&both_columns(), range, None, Some(cut), None).unwrap()).unwrap()
}

fn primes(run: &Run) -> u64 {
    run.final_counts(Column::Prime).map(|b| b.count).sum()
}

/// The true tallies of what `run` has left to do, in the order of the grid.
fn tallies(run: &Run) -> Vec<Tally> {
    let (stages, todo) = (run.stages(), run.todo());
    cpu()
        .tally_all(Job::new(&stages, &todo), Progress::UNWATCHED)
        .unwrap()
}

fn work(file: &mut RunFile) {
    file.work(&cpu(), None, Progress::UNWATCHED).unwrap();
}

fn merge(out: impl AsRef<Path>, inputs: &[impl AsRef<Path>]) -> Result<Merged, Error> {
    stormer_runfile::merge(out, inputs, Progress::UNWATCHED)
}

fn recompute(run: &Run, time: Duration, seed: u64) -> Result<Checked, Error> {
    check(run, &cpu(), time, seed, Progress::UNWATCHED)
}

/// Resumes a file to its end, and returns the count that is then on the disk.
fn finish(path: &Path) -> u64 {
    work(&mut RunFile::open(path).unwrap());
    let snapshot = Snapshot::read(path).unwrap();
    assert_eq!(snapshot.damaged_bytes, 0);
    assert_eq!(snapshot.run.missing(), []);
    total(&snapshot.run)
}

fn read(path: &Path) -> Run {
    Snapshot::read(path).unwrap().run
}

fn total(run: &Run) -> u64 {
    run.final_blocks().iter().map(|block| block.count).sum()
}

#[track_caller]
fn fault<T: std::fmt::Debug>(outcome: Result<T, Error>) -> Fault {
    match outcome {
        Err(Error::File { fault, .. }) => fault,
        other => panic!("expected a fault, got {other:?}"),
    }
}

/// A temporary folder to make files in.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: &[u8]) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    /// A file for `run` with its true tallies, once `edit` has been at them.
    fn edited(&self, name: &str, run: Run, edit: impl FnOnce(&mut Vec<Tally>)) -> PathBuf {
        let mut tallies = tallies(&run);
        edit(&mut tallies);
        let mut file = RunFile::create(self.path(name), run).unwrap();
        file.commit(&tallies).unwrap();
        self.path(name)
    }

    fn finished(&self, name: &str, run: Run) -> PathBuf {
        self.edited(name, run, |_| ())
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.collect();
        names.sort();
        names
    }
}
