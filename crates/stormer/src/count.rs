//! Counts in memory.

use std::ops::RangeBounds;

use stormer_count::{Backend, Block, Column, Counts, Plan, Stage};
use stormer_integer::{Progress, Quadratic};
use stormer_sieve::factor::Kind;

use crate::error::Result;
use crate::note::Note;
use crate::options::Options;
use crate::range::Ends;
use crate::subject::Subject;

/// How many Størmer numbers lie in `range`, counted with this machine's threads and memory.
///
/// ```
/// assert_eq!(stormer::count(1..=100)?, 70);
/// # Ok::<(), stormer::Error>(())
/// ```
///
/// Nothing is saved on the way: for a count that takes hours, use a [`Run`](crate::Run).
///
/// # Errors
/// If the range passes [`COUNT_LIMIT`](crate::COUNT_LIMIT). One of at most 10⁸ numbers may reach
/// [`FACTOR_LIMIT`](crate::FACTOR_LIMIT).
pub fn count(range: impl RangeBounds<u64>) -> Result<u64> {
    count_with(range, &Options::new())
}

/// [`count`] with [`Options`].
pub fn count_with(range: impl RangeBounds<u64>, options: &Options) -> Result<u64> {
    count_of(Quadratic::STORMER, range, Kind::Stormer, options)
}

/// How many n of one `kind` lie in `range`, for any polynomial f. [`Kind::Stormer`] are then the n
/// for which |f(n)| has a prime that divides no earlier value.
///
/// ```
/// use stormer::{Kind, Options, count_of};
///
/// let euler = "n^2 + n + 41".parse()?;
/// assert_eq!(count_of(euler, 1..=100, Kind::Prime, &Options::new())?, 86);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`count`], where a short range may reach [`Quadratic::limit`].
pub fn count_of(
    poly: Quadratic,
    range: impl RangeBounds<u64>,
    kind: Kind,
    options: &Options,
) -> Result<u64> {
    let ends = Ends::of(range);
    let zero = ends.zero_is(poly, kind)?.map_or(0, u64::from);
    let (range, backend) = (ends.within(poly.limit())?, options.backend()?);
    if range.is_empty() {
        return Ok(zero);
    }
    let subject = Subject { poly, kind };
    let question = subject.question(options.double_check);
    let plan = Plan::new(&question, range, None, options.cut, Some(&*backend))?;
    Ok(zero + subject.total(&count_blocks(&plan, subject.column(), &*backend, options)?))
}

/// Counts `plan`, once or twice.
pub(crate) fn count_plan(
    plan: &Plan,
    backend: &dyn Backend,
    options: &Options,
) -> Result<Vec<Counts>> {
    note_raised_cut(plan, options);
    options.note_idle_device(plan.stages());
    let count = |progress: Progress| match options.double_check {
        true => plan.counts_twice(backend, progress),
        false => plan.counts(backend, progress),
    };
    Ok(options.watch(count)?)
}

/// The same, for one of its columns.
pub(crate) fn count_blocks(
    plan: &Plan,
    column: Column,
    backend: &dyn Backend,
    options: &Options,
) -> Result<Vec<Block>> {
    let counts = count_plan(plan, backend, options)?;
    let mut blocks = Vec::with_capacity(plan.stages().iter().map(Stage::blocks).sum());
    for counts in counts {
        let block = |i| counts.column(i, column).expect("the plan has the column");
        blocks.extend((0..counts.stage().blocks()).map(block));
    }
    Ok(blocks)
}

pub(crate) fn note_raised_cut(plan: &Plan, options: &Options) {
    if let Some(cut) = plan.raised_cut() {
        options.note(Note::CutRaised(cut));
    }
}
