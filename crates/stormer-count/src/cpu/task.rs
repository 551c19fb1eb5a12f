//! A task: work that is sized to the machine. It may cover many units, or part of one.

use crate::plan::{frozen, grid::len};
use crate::{Error, Kernel, Piece, Question, Resources, Stage, Unit};
use std::fmt;
use std::ops::RangeInclusive;
use stormer_integer::Progress;
use stormer_sieve::factor::{
    ProfileWindow, Spacing, each_prime, each_verdict, seconds, tally_by_factoring,
};
use stormer_sieve::{PairTail, Room, Tail, Tally, Window};

/// Factoring gets at least this much memory.
const FACTORING_MEMORY: u64 = 16 << 20;

/// A list of primes gets this much, for its longest chunks, and takes so many seconds to start.
const LISTING_MEMORY: u64 = 48 << 20;
const LISTING_START: f64 = 0.003;

/// What work gives for each block that it meets: its values, and its gaps if they are asked for.
pub(crate) type Found = (Vec<i64>, Vec<Spacing>);

/// The ways to tally. A machine keeps a different pace in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Factoring,
    Window,
    Tail,
}

/// A number for each [`Method`].
pub(crate) type ByMethod = [f64; 3];

#[derive(Clone, Debug)]
enum Sieve {
    Factoring { audit: bool },
    Listing,
    Window(Box<Window>),
    Tail(Tail),
    Profiles(ProfileWindow),
    Pairs(PairTail),
}

/// Something to tally in one stage.
#[derive(Clone, Debug)]
pub(crate) struct Work {
    sieve: Sieve,
    question: Question,
    /// The n that it tallies.
    pub(crate) range: RangeInclusive<u64>,
    /// In the tail: the slice, and which of its primes.
    pub(crate) slice: Option<(usize, RangeInclusive<u64>)>,
    step: u64,
}

impl Work {
    /// The part of the stage's blocks that lies in `range`.
    pub(crate) fn blocks(stage: &Stage, range: RangeInclusive<u64>) -> Self {
        let (poly, ends) = (stage.question().poly(), range.clone());
        let sieve = match stage.cut() {
            None if stage.question().has_gaps() => Ok(Sieve::Listing),
            None => Ok(Sieve::Factoring {
                audit: stage.is_audited,
            }),
            Some(cut) if stage.by_profiles => {
                ProfileWindow::new(poly, ends, cut).map(Sieve::Profiles)
            }
            Some(cut) => Window::new(poly, ends, cut)
                .map(Box::new)
                .map(Sieve::Window),
        };
        let sieve = sieve.expect("a stage checks its cut");
        Self {
            sieve,
            range,
            slice: None,
            question: stage.question().clone(),
            step: stage.step(),
        }
    }

    /// The part of a slice that lies in `primes`.
    pub(crate) fn tail(stage: &Stage, slice: usize, primes: RangeInclusive<u64>) -> Self {
        let poly = stage.question().poly();
        let sieve = match stage.by_profiles {
            true => PairTail::new(poly, stage.range(), primes.clone()).map(Sieve::Pairs),
            false => Tail::new(poly, stage.range(), primes.clone()).map(Sieve::Tail),
        };
        Self {
            sieve: sieve.expect("a stage checks its cut"),
            range: stage.range(),
            slice: Some((slice, primes)),
            question: stage.question().clone(),
            step: stage.step(),
        }
    }

    /// The estimated CPU time.
    pub(crate) fn seconds(&self) -> f64 {
        match &self.sieve {
            Sieve::Factoring { .. } => seconds(self.question.poly(), self.range.clone()),
            Sieve::Listing => {
                LISTING_START + len(&self.range) as f64 * frozen::per_listed(self.question.poly())
            }
            Sieve::Window(window) => window.seconds(),
            Sieve::Tail(tail) => tail.seconds(),
            Sieve::Profiles(window) => window.seconds(),
            Sieve::Pairs(tail) => tail.seconds(),
        }
    }

    pub(crate) fn method(&self) -> Method {
        match self.sieve {
            Sieve::Factoring { .. } | Sieve::Listing => Method::Factoring,
            Sieve::Window(_) | Sieve::Profiles(_) => Method::Window,
            Sieve::Tail(_) | Sieve::Pairs(_) => Method::Tail,
        }
    }

    /// The memory that it needs on so many threads, with its tallies. Only a window uses several.
    pub(crate) fn memory(&self, threads: usize) -> u64 {
        let blocks = (self.range.end() - self.range.start()) / self.step + 2;
        let (own, holders) = match &self.sieve {
            Sieve::Factoring { .. } => (FACTORING_MEMORY, 1),
            Sieve::Listing => (LISTING_MEMORY, 1),
            Sieve::Window(window) if window.has_slice() => {
                (window.memory_together(threads), threads + 1)
            }
            Sieve::Window(window) => (window.memory_together(threads), 1),
            Sieve::Tail(tail) => (tail.memory(), 1),
            Sieve::Profiles(window) => (window.memory(threads), 0),
            Sieve::Pairs(tail) => (tail.memory(), 0),
        };
        let has_rows = holders == 0
            || self.question.is_statistics()
            || matches!(self.sieve, Sieve::Factoring { audit: true });
        let row = if has_rows {
            8 * self.question.layout().width()
        } else {
            0
        };
        own + blocks * (32 * holders + row) as u64
    }

    /// Does it on this thread.
    pub(crate) fn run(&self, resources: &Resources, progress: Progress) -> Result<Found, Error> {
        let Resources { kernel, prove, .. } = *resources;
        let (question, step) = (&self.question, self.step);
        let (poly, range, layout) = (question.poly(), self.range.clone(), question.layout());
        let (values, pick) = (
            |all: Vec<Tally>| question.values(&all),
            |rows| question.pick(rows),
        );
        let outcome = match &self.sieve {
            Sieve::Listing => return self.list(kernel, prove, progress.scaled(self.seconds())),
            Sieve::Factoring { audit } if *audit || question.is_statistics() => {
                let memory = FACTORING_MEMORY;
                tally_by_factoring(
                    poly,
                    range,
                    (layout, step),
                    kernel,
                    memory,
                    [prove, *audit],
                    progress,
                )
                .map(pick)
            }
            Sieve::Factoring { .. } => self.factor(kernel, prove, progress).map(values),
            Sieve::Window(window) => window.tally(step, kernel, progress).map(values),
            Sieve::Tail(tail) => tail.tally(step, kernel, progress).map(values),
            Sieve::Profiles(window) => window.tally(layout, step, kernel, None, progress).map(pick),
            Sieve::Pairs(tail) => tail.tally(layout, step, kernel, progress).map(pick),
        };
        Ok((outcome.map_err(|cause| cause.during(self))?, Vec::new()))
    }

    fn list(&self, kernel: Kernel, prove: bool, progress: Progress) -> Result<Found, Error> {
        let (poly, range) = (self.question.poly(), self.range.clone());
        let mut spacings = vec![Spacing::default(); self.block(*range.end()) + 1];
        each_prime(
            poly,
            range,
            kernel,
            LISTING_MEMORY,
            prove,
            progress,
            |verdicts| {
                let mut members = verdicts.members().peekable();
                while let Some(&first) = members.peek() {
                    let last = first.next_multiple_of(self.step);
                    let inside = std::iter::from_fn(|| members.next_if(|&n| n <= last));
                    spacings[self.block(first)].join(&Spacing::of(inside));
                }
            },
        )
        .map_err(|cause| cause.during(self))?;
        let count =
            |spacing: &Spacing| spacing.members_in(&self.range).expect("it was made so") as i64;
        Ok((spacings.iter().map(count).collect(), spacings))
    }

    /// The index of the block of n among those that meet the range.
    fn block(&self, n: u64) -> usize {
        ((n - 1) / self.step - (self.range.start() - 1) / self.step) as usize
    }

    /// Does a window on all the threads of the present pool, a few blocks at a time.
    pub(crate) fn run_together(
        &self,
        kernel: Kernel,
        room: &mut Room,
        progress: Progress,
        deliver: &mut (dyn FnMut(Vec<i64>) + Send),
    ) -> Result<(), Error> {
        let question = &self.question;
        let outcome = match &self.sieve {
            Sieve::Window(window) => {
                let deliver = &mut |tallies: &[Tally]| deliver(question.values(tallies));
                window.tally_together(self.step, kernel, room, progress, deliver)
            }
            Sieve::Profiles(window) => {
                let rows = window.tally(question.layout(), self.step, kernel, Some(room), progress);
                rows.map(|rows| deliver(question.pick(rows)))
            }
            _ => unreachable!("only windows are scheduled for threads to share"),
        };
        outcome.map_err(|cause| cause.during(self))
    }

    fn factor(&self, kernel: Kernel, prove: bool, progress: Progress) -> Result<Vec<Tally>, Error> {
        let (first, last) = (*self.range.start(), *self.range.end());
        let mut tallies = vec![Tally::default(); self.block(last) + 1];
        let add = |n, is_reducible: bool, is_prime: bool| {
            let tally = &mut tallies[self.block(n)];
            tally.reducible += i64::from(is_reducible);
            tally.primes += i64::from(is_prime);
        };
        each_verdict(
            self.question.poly(),
            first..=last,
            kernel,
            FACTORING_MEMORY,
            prove,
            progress,
            add,
        )?;
        Ok(tallies)
    }
}

impl fmt::Display for Work {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.slice, &self.sieve) {
            (Some((_, primes)), _) => {
                let (low, high) = (primes.start(), primes.end());
                write!(f, "the tail of the primes from {low} to {high}")?;
            }
            (None, Sieve::Factoring { .. }) => f.write_str("the factoring")?,
            (None, Sieve::Listing) => f.write_str("the list of primes")?,
            (None, _) => f.write_str("the window")?,
        }
        let (first, last) = (self.range.start(), self.range.end());
        write!(f, " for n from {first} to {last}")
    }
}

/// Work, with its place in a list of stages and its cost.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(crate) stage: usize,
    pub(crate) work: Work,
    pub(crate) seconds: f64,
}

impl Task {
    pub(crate) fn new(stage: usize, work: Work) -> Self {
        let seconds = work.seconds();
        Self {
            stage,
            work,
            seconds,
        }
    }

    /// The n or the primes by which it can be divided.
    pub(crate) fn span(&self) -> RangeInclusive<u64> {
        let slice = self.work.slice.as_ref();
        slice.map_or(&self.work.range, |(_, primes)| primes).clone()
    }

    /// The task for a part of its [`span`](Self::span).
    pub(crate) fn part(&self, stage: &Stage, span: RangeInclusive<u64>) -> Self {
        Self::new(
            self.stage,
            match self.work.slice {
                Some((slice, _)) => Work::tail(stage, slice, span),
                None => Work::blocks(stage, span),
            },
        )
    }

    /// What even the shortest part of it costs.
    pub(crate) fn set_up(&self, stage: &Stage) -> f64 {
        let first = *self.span().start();
        self.part(stage, first..=first).seconds
    }

    /// The tallies of what it has found, after those of so many `skipped` blocks.
    pub(crate) fn tallies(
        &self,
        stage: &Stage,
        skipped: usize,
        (values, spacings): Found,
    ) -> Vec<crate::Tally> {
        let mut spacings = spacings.into_iter();
        let mut tally = |(piece, values)| {
            let spacing = spacings.next().unwrap_or_default();
            crate::Tally {
                piece,
                values,
                spacing,
            }
        };
        if let Some((slice, primes)) = &self.work.slice {
            let (unit, (first, last)) = (Unit::Slice(*slice), primes.clone().into_inner());
            let stage = self.stage;
            return vec![tally((
                Piece {
                    stage,
                    unit,
                    first,
                    last,
                },
                values,
            ))];
        }
        let pieces = stage
            .blocks_in(self.stage, self.work.range.clone())
            .skip(skipped);
        pieces
            .zip(values.chunks(stage.width()).map(Vec::from))
            .map(tally)
            .collect()
    }
}
