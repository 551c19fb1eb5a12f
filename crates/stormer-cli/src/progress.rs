//! Progress on standard error: a bar on a terminal, a plain line a minute anywhere else.
//!
//! Workers only store the share that is done; a thread of its own does the drawing. Short work
//! shows nothing. The time left assumes that the rest goes as fast as the part done so far, which
//! holds because shares are shares of cost.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use stormer::text::format_duration;
use stormer_integer::Clock;

use crate::terminal::{note, shown_bar};

const BAR_DELAY: Duration = Duration::from_secs(1);
const BAR_PERIOD: Duration = Duration::from_millis(200);
const LOG_PERIOD: Duration = Duration::from_secs(60);
const BAR_STEPS: u64 = 10_000;

/// Shows the progress of `work` while it lasts. `label` says what goes on, such as "counting".
pub(crate) fn show<T>(label: &str, quiet: bool, work: impl FnOnce(&Arc<Gauge>) -> T) -> T {
    let gauge = &Arc::new(Gauge::new(label));
    thread::scope(|scope| {
        let (_alive, dropped) = mpsc::channel();
        if !quiet {
            // Without a thread to spare, the work goes on unseen.
            let _ = thread::Builder::new().spawn_scoped(scope, move || gauge.draw(&dropped));
        }
        work(gauge)
    })
}

/// How much of some work is done.
pub(crate) struct Gauge {
    label: String,
    /// The bits of an `f64` in 0..=1. They sort as the numbers do.
    share: AtomicU64,
    /// The first report, which does not count as speed: a run begins with what it saved earlier.
    first_share: OnceLock<f64>,
    clock: Clock,
}

impl Gauge {
    fn new(label: &str) -> Self {
        Self {
            label: label.to_owned(),
            share: AtomicU64::new(0),
            first_share: OnceLock::new(),
            clock: Clock::start(),
        }
    }

    /// Records the share of the whole that is done. It never goes back. Cheap, from any thread.
    pub(crate) fn set(&self, share: f64) {
        self.first_share.get_or_init(|| share);
        if share > 0.0 {
            self.share.fetch_max(share.min(1.0).to_bits(), Relaxed);
        }
    }

    /// Makes `options` report here.
    pub(crate) fn attach(self: &Arc<Self>, options: stormer::Options) -> stormer::Options {
        let gauge = Arc::clone(self);
        options.on_progress(move |share| gauge.set(share))
    }

    fn draw(&self, dropped: &mpsc::Receiver<()>) {
        let lasts = |time: Duration| {
            // In short waits, by which the clock tells a pause.
            let end = self.clock.elapsed() + time;
            while self.clock.elapsed() < end {
                if dropped.recv_timeout(BAR_PERIOD) != Err(RecvTimeoutError::Timeout) {
                    return false;
                }
            }
            true
        };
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
        let share = f64::from_bits(self.share.load(Relaxed));
        let seconds = self.clock.elapsed().as_secs_f64();
        let first = self.first_share.get().copied().unwrap_or(0.0);
        (share, summary(first, share, seconds))
    }
}

fn summary(share_at_start: f64, share: f64, seconds: f64) -> String {
    let words =
        |seconds| format_duration(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    let percent = (share * 1000.0).floor() / 10.0;
    let so_far = format!("{percent:.1}% done, {} elapsed", words(seconds));
    if share <= share_at_start {
        return so_far;
    }
    let left = seconds * (1.0 - share) / (share - share_at_start);
    format!("{so_far}, about {} left", words(left))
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
    fn the_share_only_rises_and_stops_at_one() {
        let gauge = Gauge::new("testing");
        let after = |share| {
            gauge.set(share);
            gauge.read().0
        };
        let shares = [-1.0, 0.5, 0.25, f64::NAN, 7.0].map(after);
        assert_eq!(shares, [0.0, 0.5, 0.5, 0.5, 1.0]);
    }

    #[test]
    fn a_log_gets_a_plain_line_each_period() {
        let gauge = Gauge::new("counting");
        gauge.set(0.5);
        let (mut periods, mut lines) = (Vec::new(), Vec::new());
        let lasts = |period| {
            periods.push(period);
            periods.len() < 3
        };
        gauge.log(lasts, |line| lines.push(line));
        assert_eq!(periods, [Duration::from_secs(60); 3]);
        assert_eq!(lines.len(), 2);
        assert!(lines[0].starts_with("counting: 50.0% done, "));
    }
}
