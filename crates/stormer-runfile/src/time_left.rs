//! The share of a run that is done, and the time that is left.
//!
//! Only the working process knows its back end, so it reports both itself. They hold as long as just the work
//! that it left is open. After a merge, an extension or damage, the frozen weights stand in.

use std::time::Duration;

use crate::run::Run;
use crate::sitting::{Sitting, WHOLE};

impl Run {
    /// The share of the work that is saved. It is 1 only when all is.
    pub fn share_done(&self) -> f64 {
        match self.current() {
            _ if self.open() == 0 => 1.0,
            Some(sitting) => share(sitting.saved),
            None => {
                (1.0 - self.cost(self.todo()) / self.cost(self.pieces())).clamp(0.0, share(WHOLE))
            }
        }
    }

    /// The same with the work that the last process had in hand.
    pub fn share_reached(&self) -> Option<f64> {
        Some(share(self.current()?.reached))
    }

    /// The wall time for the rest, or `None` before any pace is known. The work in hand counts only
    /// while its process is `running`.
    pub fn time_left(&self, running: bool) -> Option<Duration> {
        // A pace from a moment's work is noise beside one from hours.
        let longest = self.sittings.iter().map(|sitting| sitting.elapsed).max();
        let is_telling =
            |s: &&Sitting| !s.pace.is_zero() && Some(s.elapsed.saturating_mul(10)) >= longest;
        let seconds = match self.current() {
            _ if self.open() == 0 => 0.0,
            Some(now) if running && !now.whole.is_zero() => {
                now.whole.as_secs_f64() * (1.0 - share(now.reached))
            }
            Some(now) if is_telling(&now) => now.whole.as_secs_f64() * (1.0 - share(now.saved)),
            _ => {
                self.sittings.iter().rfind(is_telling)?.pace.as_secs_f64() * self.cost(self.todo())
            }
        };
        Duration::try_from_secs_f64(seconds).ok()
    }

    /// How many n and primes have no tally yet. Any work or any new plan changes it.
    pub(crate) fn open(&self) -> u64 {
        let lengths = self.todo().into_iter().map(|piece| piece.length());
        lengths.fold(0, u64::saturating_add)
    }

    /// The last sitting, if nothing has changed since its report.
    fn current(&self) -> Option<&Sitting> {
        self.sittings.last().filter(|last| last.open == self.open())
    }
}

/// Below 1, since work is open.
fn share(stored: u64) -> f64 {
    stored.min(WHOLE - 1) as f64 / WHOLE as f64
}

#[cfg(test)]
mod tests {
    use stormer_count::{Plan, Question};

    use super::*;

    #[test]
    fn a_report_holds_while_its_work_is_open_and_then_only_its_pace_does() {
        let plan = |last| Plan::new(&Question::stormer(), 1..=last, None, None, None).unwrap();
        let mut run = Run::new(&plan(100_000_000_000)).unwrap();
        assert_eq!((run.time_left(true), run.share_done()), (None, 0.0));
        let sitting = Sitting {
            elapsed: Duration::from_secs(500),
            pace: Duration::from_secs(2),
            whole: Duration::from_secs(1000),
            open: run.open(),
            saved: WHOLE / 4,
            reached: WHOLE / 2,
            ..Sitting::default()
        };
        run.note([sitting.clone()]);
        let left =
            |run: &Run| [true, false].map(|running| run.time_left(running).unwrap().as_secs());
        assert_eq!(
            (run.share_done(), run.share_reached(), left(&run)),
            (0.25, Some(0.5), [500, 750])
        );

        let by_weight = |run: &Run| (2.0 * run.cost(run.todo())) as u64;
        let (elapsed, pace) = (Duration::from_secs(1), Duration::from_secs(9));
        run.note([Sitting {
            id: 1,
            elapsed,
            pace,
            ..sitting
        }]);
        assert_eq!(left(&run), [500, by_weight(&run)]);
        run.ledgers = Run::new(&plan(200_000_000_000)).unwrap().ledgers;
        assert_eq!((run.share_done(), left(&run)), (0.0, [by_weight(&run); 2]));
    }
}
