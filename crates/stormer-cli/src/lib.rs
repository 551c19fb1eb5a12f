//! Count Størmer numbers, and sieve and factor any quadratic, exactly and fast.
//!
//! The command is a thin layer: `cli` reads the command line, one of the `commands` calls the
//! `stormer` library, and the outcome becomes an exit code in `cli` and nowhere else but on a closed pipe.
//!
//! It is a library only so that the Python package can hold it too. Any release may change that.

mod args;
mod cli;
mod commands;
mod destination;
mod examples;
mod grid;
mod output;
mod progress;
mod terminal;

use std::ffi::OsString;
use std::path::PathBuf;

/// Does what the `arguments` say, and returns the exit code. `script` is the file that starts this
/// command, if that is not the running executable. It takes over the process's signals.
#[doc(hidden)]
pub fn main(arguments: Vec<OsString>, script: Option<PathBuf>) -> u8 {
    #[cfg(unix)]
    hold_standard_descriptors();
    spare_address_space();
    // A write past `ulimit -f` is then an error that can be reported, not the end of the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(libc::SIGXFSZ, std::sync::Arc::default());
    cli::run(arguments, script)
}

/// Fills each standard descriptor that is closed, so that no file gets its number and with it the
/// messages. Writing to it still fails. Rust does this for a binary, but Python does not.
#[cfg(unix)]
fn hold_standard_descriptors() {
    use std::os::fd::AsRawFd;
    while let Ok(null) = std::fs::File::open("/dev/null")
        && null.as_raw_fd() <= libc::STDERR_FILENO
    {
        std::mem::forget(null);
    }
}

/// Under a limit on address space, makes all threads share one heap. Otherwise glibc reserves
/// 64 MiB for each, which uses up the limit without using any memory.
fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1) {
        // SAFETY: all zeros is a valid `rlimit` to fill in. `mallopt` must not race with an
        // allocation, and this is the only thread.
        unsafe {
            let mut limit: libc::rlimit = std::mem::zeroed();
            libc::getrlimit(libc::RLIMIT_AS, &mut limit);
            if limit.rlim_cur != libc::RLIM_INFINITY {
                libc::mallopt(libc::M_ARENA_MAX, 1);
            }
        }
    }
}
