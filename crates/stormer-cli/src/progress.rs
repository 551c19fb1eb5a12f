//! Progress on standard error: a bar on a terminal, a plain line a minute anywhere else.
//!
//! Workers only store the share that is done; a thread of its own does the drawing. Short work
//! shows nothing. The time left assumes that the rest goes as fast as the part done so far, which
//! holds because shares are shares of cost.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::output::note;

const BAR_DELAY: Duration = Duration::from_secs(1);
const BAR_PERIOD: Duration = Duration::from_millis(200);
const LOG_PERIOD: Duration = Duration::from_secs(60);
const BAR_STEPS: u64 = 10_000;

/// The bar on the screen, if any.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Shows progress until it is dropped.
pub(crate) struct Progress {
    /// The bits of an `f64` in 0..=1. They sort as the numbers do.
    share: Arc<AtomicU64>,
    display: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Starts at nothing done. `label` says what goes on, such as "counting".
    pub(crate) fn start(label: &str, quiet: bool) -> Self {
        Self::resume(label, 0.0, quiet)
    }

    /// Starts with the share `done` finished earlier, so that it does not count as speed.
    pub(crate) fn resume(label: &str, done: f64, quiet: bool) -> Self {
        let mut progress = Self {
            share: Arc::default(),
            display: None,
        };
        progress.set(done);
        if !quiet {
            let (alive, dropped) = mpsc::channel();
            let meter = Meter {
                label: label.to_owned(),
                share: Arc::clone(&progress.share),
                share_at_start: done,
                start: Instant::now(),
            };
            // Without a thread to spare, the work goes on unseen.
            let thread = thread::Builder::new().spawn(move || meter.show(&dropped));
            progress.display = thread.ok().map(|thread| (alive, thread));
        }
        progress
    }

    /// Records the share of the whole that is done. It never goes back. Cheap, from any thread.
    pub(crate) fn set(&self, share: f64) {
        if share > 0.0 {
            self.share
                .fetch_max(share.min(1.0).to_bits(), Ordering::Relaxed);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.display.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}

struct Meter {
    label: String,
    share: Arc<AtomicU64>,
    share_at_start: f64,
    start: Instant,
}

impl Meter {
    fn show(&self, dropped: &mpsc::Receiver<()>) {
        let lasts = |time| dropped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        let bar = ProgressBar::new(BAR_STEPS).with_prefix(self.label.clone());
        if !io::stderr().is_terminal() || bar.is_hidden() {
            self.log(lasts, note);
        } else if lasts(BAR_DELAY) {
            if let Ok(style) = ProgressStyle::with_template("{prefix} [{wide_bar}] {msg}") {
                bar.set_style(style.progress_chars("=> "));
            }
            *shown_bar() = Some(bar.clone());
            loop {
                let (share, summary) = self.read();
                bar.set_message(summary);
                bar.set_position((share * BAR_STEPS as f64) as u64);
                if !lasts(BAR_PERIOD) {
                    break;
                }
            }
            bar.finish_and_clear();
            *shown_bar() = None;
        }
    }

    /// Writes a line after each period that the work `lasts` through.
    fn log(&self, mut lasts: impl FnMut(Duration) -> bool, mut write: impl FnMut(String)) {
        while lasts(LOG_PERIOD) {
            write(format!("{}: {}", self.label, self.read().1));
        }
    }

    fn read(&self) -> (f64, String) {
        let share = f64::from_bits(self.share.load(Ordering::Relaxed));
        let seconds = self.start.elapsed().as_secs_f64();
        (share, summary(self.share_at_start, share, seconds))
    }
}

fn summary(share_at_start: f64, share: f64, seconds: f64) -> String {
    let percent = (share * 1000.0).floor() / 10.0;
    let so_far = format!("{percent:.1}% done, {} elapsed", format_seconds(seconds));
    if share <= share_at_start {
        return so_far;
    }
    let left = seconds * (1.0 - share) / (share - share_at_start);
    format!("{so_far}, about {} left", format_seconds(left))
}

/// A span of time in its two largest units: `42s`, `3m 05s`, `8h 00m`, `2d 03h`.
pub(crate) fn format_seconds(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    match seconds {
        0..60 => format!("{seconds}s"),
        60..3600 => format!("{minutes}m {:02}s", seconds % 60),
        3600..86_400 => format!("{hours}h {:02}m", minutes % 60),
        _ if days < 1000 => format!("{days}d {:02}h", hours % 24),
        _ => format!("{} years", (days as f64 / 365.25).round()),
    }
}

/// Runs `write` with the bar off the screen.
pub(crate) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    let bar = shown_bar().clone();
    match bar {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

fn shown_bar() -> MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_left_follows_the_speed_since_the_start() {
        let fresh = "25.0% done, 1m 00s elapsed, about 3m 00s left";
        let resumed = "75.0% done, 1h 00m elapsed, about 1h 00m left";
        assert_eq!(summary(0.0, 0.25, 60.0), fresh);
        assert_eq!(summary(0.5, 0.75, 3600.0), resumed);
        assert_eq!(summary(0.5, 0.5, 5.0), "50.0% done, 5s elapsed");
        assert!(summary(0.0, 0.99999, 5.0).starts_with("99.9%"));
    }

    #[test]
    fn spans_round_before_they_choose_units() {
        let spans = [59.4, 59.6, 3599.7, 183_600.0, 3.156e8].map(format_seconds);
        assert_eq!(spans, ["59s", "1m 00s", "1h 00m", "2d 03h", "10 years"]);
    }

    #[test]
    fn the_share_only_rises_and_stops_at_one() {
        let progress = Progress::start("testing", true);
        let after = |share| {
            progress.set(share);
            f64::from_bits(progress.share.load(Ordering::Relaxed))
        };
        let shares = [-1.0, 0.5, 0.25, f64::NAN, 7.0].map(after);
        assert_eq!(shares, [0.0, 0.5, 0.5, 0.5, 1.0]);
    }

    #[test]
    fn a_log_gets_a_plain_line_each_period() {
        let meter = Meter {
            label: "counting".into(),
            share: Arc::new(AtomicU64::new(0.5f64.to_bits())),
            share_at_start: 0.0,
            start: Instant::now(),
        };
        let (mut periods, mut lines) = (Vec::new(), Vec::new());
        let lasts = |period| {
            periods.push(period);
            periods.len() < 3
        };
        meter.log(lasts, |line| lines.push(line));
        assert_eq!(periods, [Duration::from_secs(60); 3]);
        assert_eq!(lines.len(), 2);
        assert!(lines[0].starts_with("counting: 50.0% done, "));
    }
}
