//! Where stages and slices end, and which cuts a plan may use.
//!
//! Run files record tallies on this grid, and shards are dealt on it, so **it must never change**.

use crate::{Error, Question};
use std::ops::RangeInclusive;
use stormer_integer::Quadratic;
use stormer_sieve::factor::FACTOR_LIMIT;
use stormer_sieve::{HIGHEST_PROFILE_CUT, SIEVE_START, Symmetric, profile_cuts};

/// The limit of the first releases. The grid and the weights up to here are theirs.
pub(crate) const FIRST_LIMIT: u64 = 100_000_000_000_000;

/// The number of n in a range that is not empty.
pub(crate) fn len(range: &RangeInclusive<u64>) -> u64 {
    range.end() - range.start() + 1
}

/// The last number that can share a stage with n, which is at most [`FACTOR_LIMIT`].
pub(crate) fn decade_end(n: u64) -> u64 {
    10u64.pow((n.max(SIEVE_START - 1) - 1).ilog10() + 1)
}

/// Refuses an empty range, zero, and numbers past every limit.
pub(crate) fn check_range(poly: Quadratic, range: &RangeInclusive<u64>) -> Result<(), Error> {
    let (first, last) = (*range.start(), *range.end());
    let limit = poly.limit();
    Error::invalid(match last {
        _ if first == 0 || first > last => format!(
            "cannot count from {first} to {last}: a range starts at 1 or above, and runs upward"
        ),
        _ if last > FACTOR_LIMIT => format!("{last} is past the limit of 10^18"),
        _ if last > limit => format!("{last} is past the limit of {limit} for {poly}"),
        _ => return Ok(()),
    })
}

/// The edges of the slices from `cut` to `top`: the numbers with a few leading bits and then zeros. Each
/// octave costs about the same, and has from 1 slice at 10⁶ to 32 from 10¹¹ on, and 128 past
/// 10¹⁴, where one takes hours. The tallies of statistics are long, so theirs have 1 up to 10¹⁰, 2 up
/// to 10¹², and then twice as many each decade.
pub(crate) fn slice_edges(question: &Question, last: u64, cut: u64, top: u64) -> Vec<u64> {
    let bits = match (question.is_statistics(), last.ilog10()) {
        (true, ..=10) => 0,
        (true, digits) => (digits - 11).max(1),
        (false, _) if last > FIRST_LIMIT => 7,
        (false, digits) => digits.saturating_sub(6).min(5),
    };
    let next = |&edge: &u64| {
        let width = 1 << (edge.ilog2() - bits);
        (edge < top).then(|| (edge + 1).next_multiple_of(width).min(top))
    };
    std::iter::successors(Some(cut), next).collect()
}

/// The step of the standard blocks in the stage that begins at `first`. The more columns, the fewer
/// blocks, so that a run to 10¹² has a file of a few megabytes.
pub(crate) fn standard_step(question: &Question, first: u64) -> u64 {
    let is_long = question.is_statistics() || question.has_gaps();
    let blocks = match (is_long, question.modulus()) {
        (false, _) => 1000,
        (true, None | Some(..=60)) => 100,
        (true, Some(_)) => 10,
    };
    decade_end(first) / blocks
}

/// How a range within one decade can be sieved.
pub(crate) struct Sieving {
    /// Whether it takes the sieves of the statistics, which serve any polynomial, or those of a count.
    pub(crate) by_profiles: bool,
    /// The least cut that is exact.
    pub(crate) least: u64,
    /// The root of the largest value.
    pub(crate) root: u64,
    /// The end of the tail.
    pub(crate) top: u64,
}

impl Sieving {
    /// `None` if it can only be factored or listed.
    pub(crate) fn of(question: &Question, range: &RangeInclusive<u64>) -> Option<Self> {
        if question.has_gaps() {
            return None;
        }
        let (poly, last) = (question.poly(), *range.end());
        let f = Symmetric::new(poly).filter(|f| f.can_sieve(range) && !question.is_statistics());
        let (least, root, top) = match f {
            Some(f) => (f.least_cut(last), f.root_of_value(last), f.top(last)),
            None => {
                profile_cuts(poly, range).map(|cuts| (*cuts.start(), *cuts.end(), *cuts.end()))?
            }
        };
        let by_profiles = f.is_none();
        Some(Self {
            by_profiles,
            least,
            root,
            top,
        })
    }

    /// The cuts that a plan uses. Below √f(last)/256 the tail's divisions grow with the square of
    /// the ratio, and a count would not end in any useful time.
    pub(crate) fn cuts(&self) -> RangeInclusive<u64> {
        self.least.max(self.root / 256)..=self.highest()
    }

    /// The highest cut that the windows can sieve to. Where it is the top, the tail is empty.
    pub(crate) fn highest(&self) -> u64 {
        match self.by_profiles {
            true => self.top.min(HIGHEST_PROFILE_CUT),
            false => self.top,
        }
    }
}
