//! Live processes: signals, kills and the lock.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use stormer_runfile::Snapshot;

use super::*;
use crate::stormer;

/// A process that does not outlive its test.
struct Live(Child);

impl Live {
    fn start(mut command: Command) -> Self {
        command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::piped());
        Self(command.spawn().unwrap())
    }

    /// Waits until `path` has a pace, so that the process is at work and has its handlers.
    fn await_work(&mut self, path: &str) {
        while !Snapshot::read(path).is_ok_and(|s| s.running && s.run.time_left(true).is_some()) {
            assert_eq!(self.0.try_wait().unwrap(), None);
            sleep(Duration::from_millis(10));
        }
    }

    fn send(&self, signal: i32) {
        // SAFETY: the call takes no pointers, and the child has not been waited for.
        assert_eq!(unsafe { libc::kill(self.0.id() as i32, signal) }, 0);
    }

    /// The signal that ends the process, within half a minute.
    fn fatal_signal(mut self) -> Option<i32> {
        let ended = (0..3000).find_map(|_| {
            sleep(Duration::from_millis(10));
            self.0.try_wait().unwrap()
        });
        ended?.signal()
    }

    fn end(mut self) -> (Option<i32>, String) {
        let mut said = String::new();
        self.0
            .stderr
            .take()
            .unwrap()
            .read_to_string(&mut said)
            .unwrap();
        (self.0.wait().unwrap().code(), said)
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

const SIGNALS: [i32; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];

/// The binary with the signals treated as `inherited`, whatever the test itself inherited.
fn inheriting(inherited: libc::sighandler_t, arguments: &[&str]) -> Command {
    let mut command = stormer(arguments);
    let prepare = move || {
        for signal in SIGNALS {
            // SAFETY: the handler is SIG_DFL or SIG_IGN.
            unsafe { libc::signal(signal, inherited) };
        }
        Ok(())
    };
    // SAFETY: `signal` may be called between fork and exec.
    unsafe { command.pre_exec(prepare) };
    command
}

/// A run that would take hours.
fn endless(path: &str, inherited: libc::sighandler_t) -> Live {
    let mut live = Live::start(inheriting(
        inherited,
        &["run", path, "--to", "1e13", "-t", "1"],
    ));
    live.await_work(path);
    live
}

#[test]
fn signals_stop_a_run_with_its_work_saved() {
    for signal in SIGNALS {
        let folder = Folder::new();
        let path = &folder.path("a");
        let live = endless(path, libc::SIG_DFL);
        live.send(signal);
        let (code, said) = live.end();
        assert_eq!(code, Some(3), "{said}");
        assert!(
            said.contains("by a signal") && said.contains("stormer resume"),
            "{said}"
        );
        assert_eq!(status(path)["state"], "stopped");
    }
}

#[test]
fn a_run_that_inherits_signals_as_ignored_goes_on_and_keeps_its_lock_until_it_dies() {
    let folder = Folder::new();
    let path = &folder.path("a");
    let live = endless(path, libc::SIG_IGN);
    SIGNALS.into_iter().for_each(|signal| live.send(signal));
    says(1, &["run", path, "--to", "1e13"], &["in use"]);
    let report = status(path);
    assert_eq!(report["state"], "running");
    assert!(report["seconds_left"].as_f64().unwrap() > 0.0);
    drop(live);
    assert_eq!(status(path)["state"], "stopped");
    says(2, &["resume", path, "--time-limit", "1ms"], &["too short"]);
}

#[test]
fn a_pause_is_not_time_spent() {
    let folder = Folder::new();
    let (path, start) = (&folder.path("a"), std::time::Instant::now());
    let live = endless(path, libc::SIG_DFL);
    live.send(libc::SIGSTOP);
    sleep(Duration::from_secs(2));
    live.send(libc::SIGCONT);
    live.send(libc::SIGTERM);
    assert_eq!(live.end().0, Some(3));
    let awake = start.elapsed().as_secs_f64() - 2.0;
    assert!(status(path)["seconds_spent"].as_f64().unwrap() < awake);
}

#[test]
fn signals_end_a_run_whose_table_nobody_reads() {
    let folder = Folder::new();
    let path = &folder.finished("a", "1e7", &[]);
    // Far more than a pipe holds.
    let arguments = ["resume", path, "--every", "10000", "--format", "json"];
    for signal in SIGNALS {
        let mut command = inheriting(libc::SIG_DFL, &arguments);
        let mut live = Live(command.stdout(Stdio::piped()).spawn().unwrap());
        let table = live.0.stdout.as_mut().unwrap();
        table.read_exact(&mut [0]).unwrap();
        live.send(signal);
        assert_eq!(live.fatal_signal(), Some(signal));
        assert_eq!(status(path)["state"], "finished");
    }
}

#[test]
fn a_signal_ends_a_run_whose_last_words_nobody_reads() {
    let folder = Folder::new();
    let path = &folder.path("a");
    let (_reader, mut full) = UnixStream::pair().unwrap();
    full.set_nonblocking(true).unwrap();
    while full.write(&[0; 4096]).is_ok() {}
    full.set_nonblocking(false).unwrap();
    let mut command = inheriting(libc::SIG_DFL, &["run", path, "--to", "1e13", "-t", "1"]);
    let stderr = std::os::fd::OwnedFd::from(full);
    let mut live = Live(command.stderr(stderr).spawn().unwrap());
    live.await_work(path);
    live.send(libc::SIGTERM);
    assert_eq!(live.fatal_signal(), Some(libc::SIGTERM));
    assert_eq!(status(path)["damaged_bytes"], 0);
}

/// The first kills fall around the creation of the file, and later ones around its extensions.
#[test]
fn kills_at_any_moment_leave_the_exact_count() {
    let folder = Folder::new();
    let path = &folder.path("a");
    let mut rng = fastrand::Rng::with_seed(50);
    for round in 1..=25 {
        let to = (round * 2_000_000).to_string();
        let live = Live::start(stormer(&["run", path, "--to", &to]));
        sleep(Duration::from_micros(rng.u64(..round * 4000)));
        live.send(libc::SIGKILL);
        let (code, said) = live.end();
        assert!(matches!(code, None | Some(0)), "{said}");
    }
    assert_eq!(
        last_row(&["run", path, "--to", "1e8"]),
        (100_000_000, 70_122_424)
    );
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 1);
}

/// Starts a slow run, and kills it once it has saved something.
fn kill_midway(path: &str, request: &[&str]) {
    let run = [&["run", path, "-t1", "--simd=scalar"], request].concat();
    let mut live = Live::start(stormer(&run));
    while !Snapshot::read(path).is_ok_and(|s| !s.run.final_blocks().is_empty()) {
        assert_eq!(live.0.try_wait().unwrap(), None);
        sleep(Duration::from_millis(10));
    }
    live.send(libc::SIGKILL);
    assert_eq!(live.fatal_signal(), Some(libc::SIGKILL));
    assert_eq!(status(path)["state"], "stopped");
}

#[test]
fn a_killed_run_of_another_polynomial_resumes() {
    let folder = Folder::new();
    let path = &folder.path("a");
    kill_midway(path, &["--to=1e8", "--poly=2n^2-1"]);
    // OEIS A143868 and A143835.
    assert_eq!(last_row(&["resume", path]), (100_000_000, 74_198_995));
    assert_eq!(status(path)["rows"][6]["primes"], 10_448_345);
    super::quadratics::assert_published(path);
}

#[test]
fn a_killed_run_of_statistics_resumes() {
    let folder = Folder::new();
    let path = &folder.path("a");
    kill_midway(path, &["--to=2e7", "--stats", "--mod=4"]);
    assert_eq!(last_row(&["resume", path]), last_row(&["table", "2e7"]));
    assert_eq!(stdout(&["stats", "--run", path]), stdout(&["stats", "2e7"]));
}
