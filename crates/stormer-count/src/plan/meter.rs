//! The share of the time that has passed.
//!
//! The cost model says how much work of each method is left, and the clock says how fast that method has
//! gone on this machine. So the time so far, over the share, is the best guess at the whole time.

use std::sync::Mutex;
use stormer_integer::{Clock, Progress, Stopped, lock};

/// Until a method has done this part of all the work, its pace leans on that of the whole.
const NOVICE: f64 = 0.002;

/// The seconds after which a method's pace is more than noise.
const TELLING: f64 = 0.03;

/// Turns a back end's work into the shares of the time that a [`Progress`] gets. Any thread may use it.
///
/// A *method* is a kind of work that keeps one pace, such as the windows, and is named by an index.
/// Work is in the model's wall seconds.
pub struct Meter<'a> {
    progress: Progress<'a>,
    clock: Clock,
    books: Mutex<Books>,
}

impl<'a> Meter<'a> {
    /// Starts the clock for this `total` of work in each method.
    pub fn new(total: &[f64], progress: Progress<'a>) -> Self {
        Self {
            progress,
            clock: Clock::start(),
            books: Mutex::new(Books::new(total)),
        }
    }

    /// Reports the `work` that the time since the last report went on. A longer wait than
    /// [`Clock::PAUSE`] counts as a pause, so report more often, if only no work.
    pub fn advance(&self, method: usize, work: f64) -> Result<(), Stopped> {
        self.report(|books, now| books.advance(method, work, now))
    }

    /// Takes note of `work` that will go into taking memory from the system. Its pace is the system's.
    pub(crate) fn foresee(&self, work: f64) {
        lock(&self.books).foreseen += work;
    }

    /// Reports that this time went on taking memory, and that so much `work` of that kind begins.
    pub(crate) fn set_aside(&self, work: f64) -> Result<(), Stopped> {
        self.report(|books, now| books.set_aside(work, now))
    }

    /// Takes note of `work` that the total did not foresee.
    pub fn add(&self, method: usize, work: f64) {
        lock(&self.books).total[method] += work;
    }

    /// Takes note of `work` whose tallies are delivered, and returns the seconds of that in hand.
    pub fn keep(&self, method: usize, work: f64) -> f64 {
        let mut books = lock(&self.books);
        books.kept[method] += work;
        let in_hand =
            |at: usize| books.taken[at] * (1.0 - books.kept[at] / books.done[at]).max(0.0);
        (0..books.total.len()).map(in_hand).sum()
    }

    /// The true seconds that all the work should take, once some is done.
    pub fn whole(&self) -> Option<f64> {
        let books = lock(&self.books);
        (books.share > 0.0).then(|| (sum(&books.taken) + books.aside) / books.share)
    }

    /// The true seconds for each of the model's, once the method has run long enough to tell.
    pub fn pace(&self, method: usize) -> Option<f64> {
        let books = lock(&self.books);
        let (taken, done) = (books.taken[method], books.done[method]);
        (taken > TELLING && done > 0.0).then(|| taken / done)
    }

    fn report(&self, update: impl FnOnce(&mut Books, f64) -> f64) -> Result<(), Stopped> {
        let mut books = lock(&self.books);
        let before = books.share;
        let share = update(&mut books, self.clock.elapsed().as_secs_f64());
        self.progress.advance(share - before)
    }
}

#[derive(Default)]
struct Books {
    total: Vec<f64>,
    done: Vec<f64>,
    kept: Vec<f64>,
    /// The true wall seconds that the work done has taken.
    taken: Vec<f64>,
    /// The seconds that have gone on taking memory, and those that will have once the present lot is taken.
    aside: f64,
    due: f64,
    /// The work of that kind which has begun, and which is to come.
    begun: f64,
    foreseen: f64,
    share: f64,
}

impl Books {
    fn new(total: &[f64]) -> Self {
        Self {
            total: total.to_vec(),
            done: vec![0.0; total.len()],
            kept: vec![0.0; total.len()],
            taken: vec![0.0; total.len()],
            ..Self::default()
        }
    }

    /// Takes note of `work` that ended `now` seconds after the start, and returns the share.
    fn advance(&mut self, method: usize, work: f64, now: f64) -> f64 {
        self.done[method] += work;
        self.taken[method] += self.since_last(now);
        self.due = self.aside;
        self.update()
    }

    fn set_aside(&mut self, work: f64, now: f64) -> f64 {
        self.aside += self.since_last(now);
        self.due = self.due.max(self.aside) + self.fresh_pace() * work;
        self.begun += work;
        self.foreseen -= work;
        self.update()
    }

    fn fresh_pace(&self) -> f64 {
        let lean = NOVICE * sum(&self.total);
        (self.due + lean) / (self.begun + lean)
    }

    fn since_last(&self, now: f64) -> f64 {
        (now - sum(&self.taken) - self.aside).max(0.0)
    }

    fn update(&mut self) -> f64 {
        let (taken, lean) = (sum(&self.taken), NOVICE * sum(&self.total));
        let overall = taken / sum(&self.done);
        let left = (0..self.total.len()).map(|method| {
            let pace = (self.taken[method] + lean * overall) / (self.done[method] + lean);
            pace * (self.total[method] - self.done[method]).max(0.0)
        });
        // Before there is any work or time, this is not a number, and `max` passes over it.
        let whole = taken + left.sum::<f64>() + self.due + self.fresh_pace() * self.foreseen;
        self.share = self.share.max((taken + self.aside) / whole);
        self.share
    }
}

fn sum(values: &[f64]) -> f64 {
    values.iter().sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    const WINDOW: usize = 1;
    const TAIL: usize = 2;

    #[test]
    fn each_method_keeps_its_own_pace() {
        // Two stages, on a machine that does the tail three times slower than windows.
        let phases = [
            (TAIL, 3, 3.0),
            (WINDOW, 7, 1.0),
            (TAIL, 27, 3.0),
            (WINDOW, 63, 1.0),
        ];
        let (mut meter, mut now, whole) = (Books::new(&[0.0, 70.0, 30.0]), 0.0, 160.0);
        assert_eq!(meter.advance(TAIL, 0.0, 0.0), 0.0);
        for (method, work, pace) in phases {
            for _ in 0..work {
                now += pace;
                let share = meter.advance(method, 1.0, now);
                if now > 0.1 * whole {
                    assert!((now / share / whole - 1.0).abs() < 0.02, "{now} {share}");
                }
            }
        }
        assert_eq!(meter.share, 1.0);
    }

    #[test]
    fn memory_is_foreseen_at_its_own_pace_and_slows_nothing() {
        // Two stages, on a machine that takes memory four times slower than the model says.
        let (mut meter, mut now) = (Books::new(&[0.0, 11.0, 0.0]), 0.0);
        meter.foreseen = 11.0;
        for work in [1.0, 10.0] {
            meter.set_aside(work, now);
            for step in 0..5 {
                now += work;
                let share = match step {
                    0..4 => meter.set_aside(0.0, now),
                    _ => meter.advance(WINDOW, work, now),
                };
                assert!(
                    now < 5.0 || (now / share / 55.0 - 1.0).abs() < 0.02,
                    "{now} {share}"
                );
            }
        }
    }
}
