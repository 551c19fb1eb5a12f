//! Results to standard output, messages to standard error.
//!
//! A closed pipe ends the program at once and silently; any other failed write of a result is an
//! error. A failed write of a message is ignored. `println!` and `eprintln!` panic instead, so the
//! program never uses them.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};

use crate::error::{Error, Result};
use crate::progress;

/// Bytes gathered before a write: the size of a Linux pipe.
const BUFFER: usize = 1 << 16;

/// Buffered standard output, for `writeln!(out, ...)?`. End with [`Output::finish`].
pub(crate) struct Output {
    buffer: Vec<u8>,
}

impl Output {
    pub(crate) fn new() -> Self {
        Self { buffer: Vec::new() }
    }

    /// Writes `text` as it is, at once.
    pub(crate) fn print(text: impl AsRef<[u8]>) -> Result<()> {
        send(text.as_ref())
    }

    /// Writes clap's help or version text, in colour on a terminal.
    pub(crate) fn write_help(help: &clap::Error) -> Result<()> {
        if io::stdout().is_terminal() {
            help.print().map_err(write_failed)
        } else {
            Self::print(help.to_string())
        }
    }

    /// What `write!` and `writeln!` call.
    pub(crate) fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> Result<()> {
        self.buffer.write_fmt(text).map_err(write_failed)?;
        if self.buffer.len() >= BUFFER {
            self.flush()?;
        }
        Ok(())
    }

    /// Writes what has been gathered so far.
    pub(crate) fn flush(&mut self) -> Result<()> {
        let outcome = send(&self.buffer);
        self.buffer.clear();
        outcome
    }

    /// Writes the rest, and says whether it arrived.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.flush()
    }
}

impl Drop for Output {
    /// Keeps the results that came before an error. That error is the one to report.
    fn drop(&mut self) {
        let _ = self.flush();
    }
}

/// Writes a line to standard error, clear of any progress bar.
pub(crate) fn note(message: impl Display) {
    let line = format!("{message}\n");
    progress::suspend(|| drop(io::stderr().write_all(line.as_bytes())));
}

/// From now on, ends the program as soon as nobody reads its output, even between writes.
/// For work whose only product is that output.
pub(crate) fn end_with_reader() {
    #[cfg(target_os = "linux")]
    drop(std::thread::Builder::new().spawn(|| {
        let mut stdout = libc::pollfd {
            fd: libc::STDOUT_FILENO,
            events: 0,
            revents: 0,
        };
        // SAFETY: the pointer is to one live `pollfd`, and the count is one.
        let ready = unsafe { libc::poll(&mut stdout, 1, -1) };
        // A terminal that hangs up sets POLLHUP as well; a pipe without a reader does not.
        if ready == 1 && stdout.revents == libc::POLLERR {
            end_silently();
        }
    }));
}

fn send(bytes: &[u8]) -> Result<()> {
    if bytes.is_empty() {
        return Ok(());
    }
    let write = || write_stdout(bytes);
    let outcome = if io::stdout().is_terminal() {
        progress::suspend(write)
    } else {
        write()
    };
    outcome.map_err(write_failed)
}

/// Writes past `Stdout`, which looks for line ends and takes a bad descriptor for success.
#[cfg(unix)]
fn write_stdout(bytes: &[u8]) -> io::Result<()> {
    use std::os::fd::AsFd;
    std::fs::File::from(io::stdout().as_fd().try_clone_to_owned()?).write_all(bytes)
}

#[cfg(not(unix))]
fn write_stdout(bytes: &[u8]) -> io::Result<()> {
    io::stdout().write_all(bytes)?;
    io::stdout().flush()
}

fn write_failed(error: io::Error) -> Error {
    if error.kind() == io::ErrorKind::BrokenPipe {
        end_silently();
    }
    Error::failed(format!("cannot write to standard output: {error}"))
}

fn end_silently() -> ! {
    progress::suspend(|| std::process::exit(0))
}
