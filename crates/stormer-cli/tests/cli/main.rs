//! The binary, end to end: a module per group of commands, and the helpers they share.

mod density;
mod faults;
mod find;
mod formulas;
mod habits;
#[cfg(target_os = "linux")]
mod memory;
mod paper;
mod primes;
mod publishing;
mod runs;
mod sieve;
mod smooth;

use std::process::Command;

/// The binary with these arguments, ready to run.
fn stormer(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stormer"));
    command.args(arguments);
    command
}

/// Runs the binary, expects exit code `code`, and returns standard output and standard error.
#[track_caller]
fn exits(code: i32, arguments: &[&str]) -> (String, String) {
    let output = stormer(arguments).output().unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(code), "{arguments:?}: {stderr}");
    (stdout, stderr)
}

/// Standard output of a command that succeeds.
#[track_caller]
fn stdout(arguments: &[&str]) -> String {
    exits(0, arguments).0
}

/// Expects a refusal: exit code 2, no output, and a message that holds each of `words`.
#[track_caller]
fn refused(arguments: &[&str], words: &[&str]) {
    let (stdout, stderr) = exits(2, arguments);
    assert_eq!(stdout, "", "{arguments:?}");
    for word in words {
        assert!(
            stderr.contains(word),
            "{arguments:?}: no {word:?} in {stderr}"
        );
    }
}

/// Standard output and standard error of a command that gets a signal after half a second of CPU
/// time, and exits with 3. It is SIGTERM, since tests in the background of a script ignore Ctrl-C.
#[cfg(target_os = "linux")]
fn interrupted(arguments: &[&str]) -> (String, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut command = stormer(arguments);
    command.stdout(file.reopen().unwrap());
    let mut child = command
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let stat = format!("/proc/{}/stat", child.id());
    let ticks = || -> u32 {
        let stat = std::fs::read_to_string(&stat).unwrap();
        stat.split(' ').nth(13).unwrap().parse().unwrap()
    };
    while ticks() < 50 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    // SAFETY: the call takes no pointers, and the child has not been waited for.
    assert_eq!(unsafe { libc::kill(child.id() as i32, libc::SIGTERM) }, 0);
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(3), "{arguments:?}: {stderr}");
    (std::fs::read_to_string(file).unwrap(), stderr)
}
