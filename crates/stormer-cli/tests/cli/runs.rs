//! `run`, `resume`, `status`, `verify` and `merge`, and the helpers that their tests share.

mod cluster;
mod devices;
mod edges;
mod files;
mod gaps;
mod lifecycle;
#[cfg(target_os = "linux")]
mod limits;
mod primes;
mod quadratics;
#[cfg(unix)]
mod signals;
mod statistics;
mod verifying;

use serde_json::Value;
use stormer_count::{Backend, Cpu, Job, Kernel, Plan, Question, Resources, Tally};
use stormer_integer::Progress;
use stormer_runfile::{Run, RunFile};
use tempfile::TempDir;

use crate::{exits, refused, stdout};

/// A temporary folder, which hands out paths as text.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    /// A finished run to `to`.
    fn finished(&self, name: &str, to: &str, options: &[&str]) -> String {
        let path = self.path(name);
        stdout(&[&["run", &path, "--to", to], options].concat());
        path
    }

    /// A run to 10^5 with valid checksums, whose true tallies `edit` has been at.
    fn edited(&self, name: &str, edit: impl FnOnce(&mut Vec<Tally>)) -> String {
        let run = Run::new(
            &Plan::new(&Question::stormer(), 1..=100_000, None, Some(10_000), None).unwrap(),
        )
        .unwrap();
        let cpu = Cpu::new(Resources::new(1, 200 << 20, Kernel::best()));
        let (stages, todo) = (run.stages(), run.todo());
        let mut all = cpu
            .tally_all(Job::new(&stages, &todo), Progress::UNWATCHED)
            .unwrap();
        edit(&mut all);
        let mut file = RunFile::create(self.path(name), run).unwrap();
        file.commit(&all).unwrap();
        self.path(name)
    }
}

fn status(path: &str) -> Value {
    serde_json::from_str(&stdout(&["status", path, "--format", "json"])).unwrap()
}

/// n and the count in the last row of a command's table.
#[track_caller]
fn last_row(arguments: &[&str]) -> (u64, u64) {
    let table = stdout(&[arguments, &["--format", "csv"]].concat());
    let mut fields = table.lines().last().unwrap().split(',');
    let mut next = || fields.next().unwrap().parse().unwrap();
    (next(), next())
}

/// Expects exit code `code`, and a message that holds each of `words`. Returns standard output.
#[track_caller]
fn says(code: i32, arguments: &[&str], words: &[&str]) -> String {
    let (stdout, stderr) = exits(code, arguments);
    for word in words {
        assert!(
            stderr.contains(word),
            "{arguments:?}: no {word:?} in {stderr}"
        );
    }
    stdout
}
