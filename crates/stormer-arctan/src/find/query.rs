//! What to search for, its limits and defaults, and the course of a search.

use std::cmp::Reverse;
use std::ops::{ControlFlow, RangeInclusive};

use stormer_integer::{Kernel, Pool, Progress};
use stormer_smooth::{Budget, Kind, Primes, Search};

use super::best::Best;
use super::relation::Goal;
use super::values::Basis;
use super::{Error, Machin, Ranking, cover};

/// The default bound on the arguments is the first, divided by ten until the values take no more
/// CPU seconds than the second.
const DEFAULT_TO: (u64, f64) = (1_000_000_000_000, 10.0);

/// A first search takes so many primes more than a formula has, and arguments up to this bound.
/// It is over at once, so that even an early stop has formulas to show.
const FIRST_SEARCH: (usize, u64) = (1, 100_000_000);

/// The share of the progress that stands for listing the values.
const LISTING_SHARE: f64 = 0.2;

/// The most that a value takes with its exponents and its place in the order, and that a formula
/// takes.
const VALUE_BYTES: u64 = 200;
const FORMULA_BYTES: u64 = 1 << 10;

/// Enough to start listing the values of any query, and to keep those of the default bounds.
const LEAST_HALF: u64 = 8 << 20;

const SET_WORDS: usize = Query::PRIME_LIMIT as usize / 256 + 1;

/// A search for the best formulas with a number of terms K, among all those whose arguments are
/// whole, within the bounds, and have K − 1 odd primes between them.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Query {
    terms: u64,
    primes: Option<u64>,
    /// If not all primes up to the bound are allowed: bit p/4 for each that is, and is 1 mod 4.
    set: Option<[u64; SET_WORDS]>,
    to: Option<u64>,
    ranking: Ranking,
    top: u64,
}

/// The outcome of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// Best first. Each has passed the exact check.
    pub formulas: Vec<Machin>,
    /// The bound on the primes, or the largest of their set.
    pub primes: u64,
    /// The primes of the set that are 1 mod 4, if the query had one.
    pub set: Option<Vec<u32>>,
    /// The bound on the arguments.
    pub to: u64,
    /// Whether the search came to its end. If it was stopped, there may be better formulas.
    pub is_exhaustive: bool,
}

impl Query {
    /// The most terms.
    pub const TERM_LIMIT: u64 = 30;
    /// The largest bound on the primes.
    pub const PRIME_LIMIT: u64 = 10_000;
    /// The largest bound on the arguments.
    pub const ARGUMENT_LIMIT: u64 = 100_000_000_000_000;
    /// The most formulas to give.
    pub const TOP_LIMIT: u64 = 10_000;

    /// The ten best formulas of two or more `terms`, within default bounds that suit their number.
    pub fn new(terms: u64) -> Self {
        Self {
            terms,
            primes: None,
            set: None,
            to: None,
            ranking: Ranking::default(),
            top: 10,
        }
    }

    /// No x²+1 has a prime above `bound`.
    pub fn primes(mut self, bound: u64) -> Self {
        (self.primes, self.set) = (Some(bound), None);
        self
    }

    /// Each odd prime of each x²+1 is one of `primes`. This takes the place of a bound.
    pub fn among(mut self, primes: &Primes) -> Self {
        let (primes, mut set) = (primes.as_slice(), [0; SET_WORDS]);
        for &p in primes.iter().filter(|&p| p % 4 == 1) {
            // A prime past the limit is refused as a bound.
            if let Some(word) = set.get_mut(p as usize / 256) {
                *word |= 1 << (p / 4 % 64);
            }
        }
        (self.primes, self.set) = (primes.last().map(|&p| p.into()), Some(set));
        self
    }

    /// No argument is above `bound`.
    pub fn to(mut self, bound: u64) -> Self {
        self.to = Some(bound);
        self
    }

    /// Which formulas are the best.
    pub fn by(mut self, ranking: Ranking) -> Self {
        self.ranking = ranking;
        self
    }

    /// How many formulas to give.
    pub fn top(mut self, count: u64) -> Self {
        self.top = count;
        self
    }

    /// Searches on at most `threads` threads, within `memory` bytes beyond the program's own.
    ///
    /// Once it is told to stop, it gives the best so far. Progress is in shares of the whole.
    ///
    /// # Errors
    /// If the query is past a limit, or the memory is too small.
    pub fn run(&self, threads: usize, memory: u64, progress: Progress) -> Result<Findings, Error> {
        let (bound, primes, to) = self.bounds()?;
        let kept = self.top * FORMULA_BYTES;
        let spare = Error::spare(memory, kept + 2 * LEAST_HALF)?;
        let job = Job {
            terms: self.terms as usize,
            best: Best::new(self.ranking, self.top as usize),
            threads: threads.max(1),
            half: LEAST_HALF + spare / 2,
        };
        let few = primes.len().min(job.terms - 1 + FIRST_SEARCH.0);
        job.search(&primes[..few], to.min(FIRST_SEARCH.1), progress.scaled(0.0))?;
        job.search(&primes, to, progress)?;
        let is_exhaustive = progress.advance(0.0).is_ok();
        let formulas = job.best.into_formulas();
        if let Some(wrong) = formulas.iter().find(|f| !f.formula().check().is_true()) {
            return Err(Error::Check(format!("{wrong} is false")));
        }
        Ok(Findings {
            formulas,
            primes: bound,
            set: self.set.map(|_| primes),
            to,
            is_exhaustive,
        })
    }

    /// The bound on the primes, the odd ones that an x²+1 may have, and the bound on x.
    fn bounds(&self) -> Result<(u64, Vec<u32>, u64), Error> {
        let terms = within("the number of terms", self.terms, 2..=Self::TERM_LIMIT)? as usize;
        within("the number of formulas", self.top, 1..=Self::TOP_LIMIT)?;
        let bound = self.primes.unwrap_or(default_primes(terms, self.ranking));
        let is_allowed =
            |&p: &u32| (self.set).is_none_or(|set| set[p as usize / 256] >> (p / 4 % 64) & 1 == 1);
        let least = if self.set.is_some() { 2 } else { 5 };
        within("the bound on the primes", bound, least..=Self::PRIME_LIMIT)?;
        let primes = odd_primes().take_while(|&p| u64::from(p) <= bound);
        let primes: Vec<u32> = primes.filter(is_allowed).collect();
        if primes.len() < terms - 1 {
            let least = odd_primes().nth(terms - 2).expect("they never end");
            return Err(Error::Invalid(match self.set {
                Some(_) => format!(
                    "{terms} terms need a set with at least {} of the primes 5, 13, 17, 29, ...",
                    terms - 1
                ),
                None => format!("{terms} terms need the primes up to {least} at least"),
            }));
        }
        let (mut to, seconds) = DEFAULT_TO;
        while self.to.is_none() && smooth(&primes, to)?.seconds() > seconds {
            to /= 10;
        }
        let to = self.to.unwrap_or(to);
        within("the bound on the arguments", to, 2..=Self::ARGUMENT_LIMIT)?;
        Ok((bound, primes, to))
    }
}

/// The default bound on the primes. Most take at most about 10 s of CPU time on Zen 4. Those for 14
/// and 16 terms take longer, and are as large as the best known formulas need. Lehmer's measure
/// rules out fewer values than the smallest argument does.
fn default_primes(terms: usize, ranking: Ranking) -> u64 {
    let (smallest, lehmer) = match terms {
        ..=5 | 7 => (800, 800),
        6 => (800, 1250),
        8 => (800, 600),
        9 => (600, 500),
        10 => (600, 400),
        11..=12 => (500, 300),
        13 | 15 => (400, 260),
        14 => (520, 260),
        16 => (460, 260),
        17..=22 => (340, 260),
        23..=27 => (340, 285),
        _ => (360, 320),
    };
    match ranking {
        Ranking::Smallest => smallest,
        Ranking::Lehmer => lehmer,
    }
}

/// The odd primes that divide some x²+1.
pub(super) fn odd_primes() -> impl Iterator<Item = u32> {
    (5u32..)
        .step_by(4)
        .filter(|&p| stormer_integer::is_prime(p.into()))
}

fn within(what: &'static str, value: u64, range: RangeInclusive<u64>) -> Result<u64, Error> {
    let (least, most) = (*range.start(), *range.end());
    let refusal = || Error::Invalid(format!("{what} must be from {least} to {most}"));
    (range.contains(&value).then_some(value)).ok_or_else(refusal)
}

fn smooth(odd: &[u32], to: u64) -> Result<Search, Error> {
    let primes = Primes::of(odd.iter().map(|&p| p.into()).chain([2]))?;
    Search::new(Kind::SquarePlusOne, &primes, Some(to.into()))
}

struct Job {
    terms: usize,
    best: Best,
    threads: usize,
    /// Half of the memory is for listing the values, and half for searching among them.
    half: u64,
}

impl Job {
    /// Lists the values within the bounds, and offers their best formulas.
    fn search(&self, primes: &[u32], to: u64, progress: Progress) -> Result<(), Error> {
        let basis = Basis::new(primes);
        let entry = cover::entry_bytes(basis.len());
        let (shared, each) = (VALUE_BYTES + entry, self.terms as u64 * entry);
        let (mut values, most) = (Vec::new(), self.half / (shared + each));
        let budget = Budget::new(self.threads, self.half, Kernel::best());
        smooth(primes, to)?.run(&budget, progress.scaled(LISTING_SHARE), |x, factors| {
            let value = (x > 1).then(|| basis.value(x as u64, factors));
            values.extend(value.filter(|value| value.exponents.len() < self.terms));
            match values.len() as u64 <= most {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        })?;
        let count = values.len() as u64;
        if count > most {
            return Err(Budget::outgrown());
        }
        values.sort_unstable_by_key(|value| Reverse(value.x));

        let fed = (self.half - count * shared) / (count * each).max(1);
        let pool = Pool::new(fed.clamp(1, self.threads as u64) as usize).map_err(Error::Threads)?;
        let goal = Goal {
            terms: self.terms,
            basis: &basis,
            best: &self.best,
            progress: progress.scaled(1.0 - LISTING_SHARE),
        };
        pool.install(|| cover::search(&goal, &values))
    }
}
