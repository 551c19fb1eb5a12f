//! Results to standard output, messages to standard error.
//!
//! A closed pipe ends the program at once and silently; any other failed write of a result is an
//! error. A failed write of a message is ignored. `println!` and `eprintln!` panic instead, so the
//! program never uses them.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, IsTerminal, Write};

pub(crate) use crate::terminal::note;
use stormer::Result;

use crate::terminal::{suspend, writing};

/// Bytes gathered before a write: the size of a Linux pipe.
const BUFFER: usize = 1 << 16;

/// Buffered standard output, for `writeln!(out, ...)?`. End with [`Output::flush`].
#[derive(Default)]
pub(crate) struct Output {
    buffer: Vec<u8>,
}

impl Output {
    /// Writes `text` as it is, at once.
    pub(crate) fn print(text: impl AsRef<[u8]>) -> Result<()> {
        Ok(Stdout.write_all(text.as_ref())?)
    }

    /// Writes a text of any length, without holding all of it.
    pub(crate) fn show(text: impl Display) -> Result<()> {
        let mut out = BufWriter::with_capacity(BUFFER, Stdout);
        write!(out, "{text}")?;
        Ok(out.flush()?)
    }

    /// Writes clap's help or version text, in colour on a terminal.
    pub(crate) fn write_help(help: &clap::Error) -> Result<()> {
        if io::stdout().is_terminal() {
            Ok(help.print().map_err(write_failed)?)
        } else {
            Self::print(help.to_string())
        }
    }

    /// What `write!` and `writeln!` call.
    pub(crate) fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> Result<()> {
        self.buffer.write_fmt(text)?;
        if self.buffer.len() >= BUFFER {
            self.flush()?;
        }
        Ok(())
    }

    /// Writes what has been gathered so far.
    pub(crate) fn flush(&mut self) -> Result<()> {
        let outcome = Self::print(&self.buffer);
        self.buffer.clear();
        outcome
    }
}

impl Drop for Output {
    /// Keeps the results that came before an error. That error is the one to report.
    fn drop(&mut self) {
        let _ = self.flush();
    }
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

/// Unbuffered standard output, clear of any progress bar. Its errors say what was written to.
pub(crate) struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let outcome = writing(|| match io::stdout().is_terminal() {
            true => suspend(|| write_stdout(bytes)),
            false => write_stdout(bytes),
        });
        outcome.map(|()| bytes.len()).map_err(write_failed)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes past `io::Stdout`, which looks for line ends and takes a bad descriptor for success.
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

fn write_failed(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::BrokenPipe {
        end_silently();
    }
    io::Error::other(format!("cannot write to standard output: {error}"))
}

fn end_silently() -> ! {
    suspend(|| std::process::exit(0))
}
