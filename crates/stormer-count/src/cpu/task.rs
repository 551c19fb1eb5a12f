//! A task: work that is sized to the machine. It may cover many units, or part of one.

use crate::plan::grid::len;
use crate::{Error, Piece, Question, Resources, Stage, Unit};
use std::fmt;
use std::ops::RangeInclusive;
use stormer_integer::Progress;
use stormer_sieve::factor::{Factoring, PrimeList, ProfileWindow, Spacing, seconds};
use stormer_sieve::{PairTail, Tail, Tally, Window, Workspace};

/// Factoring gets at least this much memory.
const FACTORING_MEMORY: u64 = 16 << 20;

/// Threads share a list of primes only if each has so many n of it.
const NARROWEST_LIST: u64 = 1 << 24;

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
    Factoring {
        audit: bool,
    },
    /// With the threads that share it, if it is a window.
    Listing(PrimeList, Option<usize>),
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
            None if stage.question().has_gaps() => return Self::listed(stage, range, None),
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
        Self {
            sieve: sieve.expect("a stage checks its cut"),
            range,
            slice: None,
            question: stage.question().clone(),
            step: stage.step(),
        }
    }

    /// The same for a list of primes. If so many `threads` share it, it may take a bit for each n.
    pub(crate) fn listed(
        stage: &Stage,
        range: RangeInclusive<u64>,
        threads: Option<usize>,
    ) -> Self {
        let mut list = PrimeList::new(stage.question().poly(), range.clone(), threads.unwrap_or(1));
        if threads.is_some_and(|threads| len(&range) >= NARROWEST_LIST * threads as u64) {
            list = list.in_any_memory();
        }
        Self {
            sieve: Sieve::Listing(list, threads),
            range,
            slice: None,
            question: stage.question().clone(),
            step: stage.step(),
        }
    }

    /// Whether it is a list that is sieved to the root of its values.
    pub(crate) fn is_whole_list(&self) -> bool {
        matches!(&self.sieve, Sieve::Listing(list, _) if list.is_whole())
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
            Sieve::Listing(list, _) => list.seconds(),
            Sieve::Window(window) => window.seconds(),
            Sieve::Tail(tail) => tail.seconds(),
            Sieve::Profiles(window) => window.seconds(),
            Sieve::Pairs(tail) => tail.seconds(),
        }
    }

    pub(crate) fn method(&self) -> Method {
        match self.sieve {
            Sieve::Listing(_, Some(_)) => Method::Window,
            Sieve::Factoring { .. } | Sieve::Listing(..) => Method::Factoring,
            Sieve::Window(_) | Sieve::Profiles(_) => Method::Window,
            Sieve::Tail(_) | Sieve::Pairs(_) => Method::Tail,
        }
    }

    /// The memory that it needs on so many threads, with its tallies. Only a window uses several.
    pub(crate) fn memory(&self, threads: usize) -> u64 {
        let blocks = (self.range.end() - self.range.start()) / self.step + 2;
        let (own, holders) = match &self.sieve {
            Sieve::Factoring { .. } => (FACTORING_MEMORY, 1),
            Sieve::Listing(list, _) => (list.memory(threads), 1),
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
        let outcome = self.find(resources, progress);
        outcome.map_err(|cause| cause.during(self))
    }

    fn find(&self, resources: &Resources, progress: Progress) -> Result<Found, Error> {
        let Resources { kernel, prove, .. } = *resources;
        let (question, step) = (&self.question, self.step);
        let (poly, layout) = (question.poly(), question.layout());
        let factoring =
            || Factoring::new(poly, self.range.clone(), kernel, 1, FACTORING_MEMORY, prove);
        let values = match &self.sieve {
            Sieve::Listing(list, _) => {
                return Ok(self.counted(list.gaps(step, (kernel, prove), None, progress)?));
            }
            Sieve::Factoring { audit } if *audit || question.is_statistics() => {
                question.pick(factoring()?.statistics(layout, step, *audit, progress)?)
            }
            Sieve::Factoring { .. } => question.values(&factoring()?.tally(step, progress)?),
            Sieve::Window(window) => question.values(&window.tally(step, kernel, progress)?),
            Sieve::Tail(tail) => question.values(&tail.tally(step, kernel, progress)?),
            Sieve::Profiles(window) => {
                question.pick(window.tally(layout, step, kernel, None, progress)?)
            }
            Sieve::Pairs(tail) => question.pick(tail.tally(layout, step, kernel, progress)?),
        };
        Ok((values, Vec::new()))
    }

    /// The gaps of its blocks, with the primes that they hold.
    fn counted(&self, gaps: Vec<Spacing>) -> Found {
        let count = |of: &Spacing| of.members_in(&self.range).expect("it was made so") as i64;
        (gaps.iter().map(count).collect(), gaps)
    }

    /// Does a window on all the threads of the present pool, a few blocks at a time.
    pub(crate) fn run_together(
        &self,
        resources: &Resources,
        workspace: &mut Workspace,
        progress: Progress,
        deliver: &mut (dyn FnMut(Found) + Send),
    ) -> Result<(), Error> {
        let Resources { kernel, prove, .. } = *resources;
        let (question, step) = (&self.question, self.step);
        let outcome = match &self.sieve {
            Sieve::Window(window) => {
                let deliver = &mut |tallies: &[Tally]| deliver((question.values(tallies), vec![]));
                window.tally_together(step, kernel, workspace, progress, deliver)
            }
            Sieve::Profiles(window) => {
                let rows = window.tally(question.layout(), step, kernel, Some(workspace), progress);
                rows.map(|rows| deliver((question.pick(rows), vec![])))
            }
            Sieve::Listing(list, _) => {
                let gaps = list.gaps(step, (kernel, prove), Some(workspace), progress);
                gaps.map(|gaps| deliver(self.counted(gaps)))
            }
            _ => unreachable!("only windows are scheduled for threads to share"),
        };
        outcome.map_err(|cause| cause.during(self))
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
            (None, Sieve::Listing(..)) => f.write_str("the list of primes")?,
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
            match (&self.work.slice, &self.work.sieve) {
                (Some((slice, _)), _) => Work::tail(stage, *slice, span),
                (_, Sieve::Listing(_, threads)) => Work::listed(stage, span, *threads),
                _ => Work::blocks(stage, span),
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
        if let Some((slice, primes)) = &self.work.slice {
            let piece = Piece::new(self.stage, Unit::Slice(*slice), primes.clone());
            return vec![crate::Tally::new(piece, values)];
        }
        let mut spacings = spacings.into_iter();
        let tally = |(piece, values): (Piece, &[i64])| crate::Tally {
            piece,
            values: values.to_vec(),
            spacing: spacings.next().unwrap_or_default(),
        };
        let pieces = stage.blocks_in(self.stage, self.span()).skip(skipped);
        Vec::from_iter(pieces.zip(values.chunks(stage.width())).map(tally))
    }
}
