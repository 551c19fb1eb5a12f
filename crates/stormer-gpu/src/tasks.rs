//! From the pieces of a stage to the windows and slices that fit a card, and a time.

use crate::cost::{self, ByPart, Part};
use crate::device::Card;
use crate::engine::test_window;
use crate::geometry::{Geometry, window_memory};
use std::ops::RangeInclusive;
use stormer_count::{Error, Piece, Stage, Unit};
use stormer_integer::greatest;
use stormer_sieve::cost::primes_below;
use stormer_sieve::{Symmetric, Tail, Window};

/// The narrowest window is this part of its stage's end. Narrower ones would spend nearly all their time on
/// the root stream.
const NARROWEST: u64 = 1 << 13;

pub(crate) enum Task {
    Window(Box<Window>),
    Slice(Piece, Tail),
}

/// What is left to do of one stage: its slices, and then its blocks in order.
pub(crate) struct Tasks<'a> {
    stage: &'a Stage,
    card: &'a Card,
    pub(crate) geometry: Geometry,
    /// The end of the tail.
    pub(crate) top: u64,
    /// The bytes that the host needs for its tables and its checks.
    pub(crate) host_memory: u64,
    widths: RangeInclusive<u64>,
    /// The next is the last of each.
    slices: Vec<Piece>,
    runs: Vec<RangeInclusive<u64>>,
}

impl<'a> Tasks<'a> {
    /// For a card with so much `memory`. The windows of work that `is_saved` are a third of the stage at most.
    pub(crate) fn new(
        (stage, pieces): (&'a Stage, &[Piece]),
        card: &'a Card,
        memory: u64,
        is_saved: bool,
    ) -> Result<Self, Error> {
        let (poly, (first, last)) = (stage.question().poly(), stage.range().into_inner());
        let (f, len) = (Symmetric::new(poly).expect("it is taken"), last - first + 1);
        let (top, whole) = (f.top(last), window(stage, first..=last));
        // B is highest for the whole stage, or for the widest window in which the CPU prefers a higher one,
        // or for the self-test.
        let narrow = window(stage, last - len.min((1 << 30) - 1) + 1..=last);
        let windows = [&whole, &narrow, &test_window(poly, &stage.range())?];
        let bounds = windows.map(|window| *window.large_primes().start());
        let bound = bounds.into_iter().fold(0, u64::max);
        let cut = *window(stage, last..=last).large_primes().end();
        let least = len.min((last / NARROWEST).max(1 << 20));
        // The geometry for so much memory, and its widest window.
        let fit = |memory: u64| {
            let geometry = Geometry::new(card, memory);
            let tables = geometry.tables(bound, cut, top) + 32 * stage.blocks() as u64;
            let spare = memory.saturating_sub(tables);
            let widest = greatest(0, geometry.widest, |width| window_memory(width) <= spare);
            (Geometry { spare, ..geometry }, widest)
        };
        let (geometry, widest) = fit(memory);
        if widest < least {
            let given = memory >> 20;
            let enough = greatest(given, 1 << 20, |size| fit(size << 20).1 < least) + 1;
            return Err(Error::Failed(format!(
                "{given}MiB of the GPU's memory is too little for n up to {last}: {enough}MiB would do"
            )));
        }
        let most = if is_saved { len.div_ceil(3) } else { len };
        let widest = most.clamp(least, widest);

        let (mut slices, mut runs) = (Vec::new(), Vec::<RangeInclusive<u64>>::new());
        for &piece in pieces.iter().rev() {
            if let Unit::Slice(_) = piece.unit {
                slices.push(piece);
            } else {
                let joined = runs.pop_if(|run| *run.start() == piece.last + 1);
                runs.push(piece.first..=joined.map_or(piece.last, |run| *run.end()));
            }
        }
        let lowest = whole.large_primes().end() + 1;
        let checks = Tail::new(poly, first..=last, lowest..=top).map_or(0, |tail| tail.memory());
        let strides = primes_below(bound as f64) + 2.0 * primes_below((top as f64).sqrt());
        let rows = 128 * stage.blocks() as u64;
        Ok(Self {
            stage,
            card,
            geometry,
            top,
            host_memory: 2 * checks + 48 * strides as u64 + widest / 4096 + rows,
            widths: least..=widest,
            slices,
            runs,
        })
    }

    pub(crate) fn is_done(&self) -> bool {
        self.slices.is_empty() && self.runs.is_empty()
    }

    /// The time of a task, at these paces.
    pub(crate) fn seconds(&self, task: &Task, paces: ByPart) -> f64 {
        match task {
            Task::Window(window) => {
                let parts = cost::window(self.card, self.geometry, window);
                std::iter::zip(parts, paces).map(|(s, pace)| s * pace).sum()
            }
            Task::Slice(_, tail) => {
                cost::SLICE + cost::slice(self.card, tail) * paces[Part::Tail as usize]
            }
        }
    }

    /// Takes the next task, of at most so many seconds for a slice and for a window, if it can be so short.
    pub(crate) fn next(&mut self, [slice, time]: [f64; 2], paces: ByPart) -> Option<Task> {
        if let Some(piece) = self.slices.pop() {
            let task = |last| {
                let (poly, range) = (self.stage.question().poly(), self.stage.range());
                let tail = Tail::new(poly, range, piece.first..=last);
                Task::Slice(
                    Piece { last, ..piece },
                    tail.expect("a stage checks its cut"),
                )
            };
            let parts = (self.seconds(&task(piece.last), paces) / slice).ceil() as u64;
            let last = piece.first + (piece.last - piece.first) / parts.max(1);
            let (task, first) = (task(last), last + 1);
            self.slices.extend(piece.within(&(first..=piece.last)));
            return Some(task);
        }
        let (first, last) = self.runs.pop()?.into_inner();
        let task = |width| Task::Window(window(self.stage, first..=first + width - 1).into());
        let len = last - first + 1;
        let mut width = len.div_ceil(len.div_ceil(*self.widths.end()));
        if time.is_finite() {
            let least = width.min(*self.widths.start());
            width = greatest(least, width, |width| {
                self.seconds(&task(width), paces) <= time
            });
        }
        let task = task(width);
        self.runs
            .extend((width < len).then(|| first + width..=last));
        Some(task)
    }

    /// The seconds of the windows and of the slices.
    pub(crate) fn total(mut self, paces: ByPart) -> [f64; 2] {
        let mut total = [0.0; 2];
        while let Some(task) = self.next([f64::INFINITY; 2], paces) {
            total[usize::from(matches!(task, Task::Slice(..)))] += self.seconds(&task, paces);
        }
        total
    }

    /// The seconds of the shortest task that can come first.
    pub(crate) fn first_seconds(mut self, paces: ByPart) -> f64 {
        let task = self.next([0.1, 0.0], paces);
        task.map_or(0.0, |task| self.seconds(&task, paces))
    }
}

fn window(stage: &Stage, range: RangeInclusive<u64>) -> Window {
    let cut = stage.cut().expect("it is taken");
    Window::new(stage.question().poly(), range, cut).expect("a stage checks its cut")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::device::Emulated;
    use std::mem::replace;
    use stormer_count::Question;

    #[test]
    fn tasks_cover_their_pieces_once_within_the_memory_and_the_time() {
        let card = Card {
            multiprocessors: 132,
            shared_words: 227 << 8,
            ..Emulated::card()
        };
        for (range, cut, memory, time) in [
            (
                8_696_000_001..=10_000_000_000,
                20_000_000_000,
                63 << 20,
                f64::INFINITY,
            ),
            (
                100_000_000_001..=1_000_000_000_000,
                16_000_000_000,
                8 << 30,
                0.5,
            ),
            (
                10u64.pow(14) + 1..=10u64.pow(15),
                4 * 10u64.pow(12),
                60 << 30,
                25.0,
            ),
        ] {
            let question = Question::new("n^2+2".parse().unwrap());
            let stage = Stage::new(&question, range.clone(), Some(cut)).unwrap();
            let pieces = Vec::from_iter(stage.pieces(0));
            let mut tasks = Tasks::new((&stage, &pieces), &card, memory, false).unwrap();
            let (mut n, mut q) = (*range.start(), cut + 1);
            while let Some(task) = tasks.next([time; 2], [1.0; _]) {
                assert!(tasks.seconds(&task, [1.0; _]) <= 1.2 * time);
                match task {
                    Task::Slice(piece, _) => {
                        assert_eq!(replace(&mut q, piece.last + 1), piece.first)
                    }
                    Task::Window(window) => {
                        let (first, last) = window.range().into_inner();
                        let (bound, cut) = window.large_primes().into_inner();
                        let tables = tasks.geometry.tables(bound, cut, tasks.top);
                        assert!(tables + window_memory(last - first + 1) <= memory);
                        assert_eq!(replace(&mut n, last + 1), first);
                    }
                }
            }
            assert_eq!((n - 1, q - 1), (*range.end(), tasks.top));
        }
    }
}
