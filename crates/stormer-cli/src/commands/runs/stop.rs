//! The flag that ends work early: set by a signal.
//!
//! Catching a signal must not make the program deaf to it. When the work is over, signals end the
//! program as usual. So does one that was caught, if output then waits for a reader.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use signal_hook::{consts, low_level};
use stormer::{Error, Result};

use crate::terminal::is_writing;

/// How often the watch looks, and at how many looks after a signal a write may be waiting.
const TICK: Duration = Duration::from_millis(100);
const PATIENCE: u32 = 20;

const SIGNALS: &[i32] = &[
    consts::SIGINT,
    consts::SIGTERM,
    #[cfg(unix)]
    consts::SIGHUP,
];

pub(crate) struct Stop {
    flag: Arc<AtomicBool>,
    /// The signal that was caught, or 0.
    caught: Arc<AtomicUsize>,
    over: Arc<AtomicBool>,
}

impl Stop {
    /// Takes over the signals until this is dropped.
    pub(crate) fn arm() -> Result<Self> {
        let stop = Self {
            flag: Arc::default(),
            caught: Arc::default(),
            over: Arc::default(),
        };
        for &signal in SIGNALS.iter().filter(|&&signal| !is_ignored(signal)) {
            stop.catch(signal)
                .map_err(|error| Error::failed(format!("cannot catch signals: {error}")))?;
        }
        let caught = Arc::clone(&stop.caught);
        let watch = thread::Builder::new().spawn(move || watch(&caught));
        watch.map_err(|error| {
            let remedy = "raise the limit on processes (ulimit -u) or on memory";
            Error::failed(format!("cannot start a thread: {error}; {remedy}"))
        })?;
        Ok(stop)
    }

    #[cfg(not(windows))]
    fn catch(&self, signal: i32) -> std::io::Result<()> {
        use signal_hook::flag;
        flag::register_conditional_default(signal, Arc::clone(&self.over))?;
        flag::register_usize(signal, Arc::clone(&self.caught), signal as _)?;
        flag::register(signal, self.flag()).map(drop)
    }

    /// signal-hook asks for the old handler in a way that Wine takes for a new one, and then calls it.
    #[cfg(windows)]
    fn catch(&self, signal: i32) -> std::io::Result<()> {
        type Watched = (Arc<AtomicBool>, Arc<AtomicUsize>, Arc<AtomicBool>);
        /// A process arms one stop at most.
        static WATCHED: std::sync::OnceLock<Watched> = std::sync::OnceLock::new();

        fn install(signal: i32) -> bool {
            let handler = handle as extern "C" fn(i32) as libc::sighandler_t;
            // SAFETY: the handler has the type that `signal` expects. Windows calls it on a thread of its
            // own, or from `raise`, so it interrupts no other code, and all that it shares is `Sync`.
            unsafe { libc::signal(signal, handler) != libc::SIG_ERR as libc::sighandler_t }
        }

        extern "C" fn handle(signal: i32) {
            // Windows forgets a handler each time that it calls it.
            install(signal);
            if let Some((flag, caught, over)) = WATCHED.get() {
                if over.load(Relaxed) {
                    let _ = low_level::emulate_default_handler(signal);
                }
                caught.store(signal as usize, Relaxed);
                flag.store(true, Relaxed);
            }
        }

        let _ = WATCHED.set((self.flag(), self.caught.clone(), self.over.clone()));
        install(signal)
            .then_some(())
            .ok_or_else(std::io::Error::last_os_error)
    }

    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.flag)
    }

    /// Why work ended early, to follow "stopped".
    pub(super) fn reason(&self) -> &'static str {
        match self.caught.load(Relaxed) {
            0 => "at the time limit",
            _ => "by a signal",
        }
    }
}

impl Drop for Stop {
    /// Schedulers send a signal twice, and the second must not cut off the report of a clean stop.
    fn drop(&mut self) {
        self.over.store(self.caught.load(Relaxed) == 0, Relaxed);
    }
}

/// Lets a caught signal have its way if output is stuck.
fn watch(caught: &AtomicUsize) {
    let mut waits = 0;
    while waits < PATIENCE {
        thread::sleep(TICK);
        waits += u32::from(caught.load(Relaxed) != 0 && is_writing());
    }
    let _ = low_level::emulate_default_handler(caught.load(Relaxed) as i32);
}

/// As SIGHUP is under nohup, and SIGINT in the background of a script.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with a null action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: i32) -> bool {
    false
}
