//! Counts in memory.

use std::ops::ControlFlow::Continue;
use std::ops::{RangeBounds, RangeInclusive};

use stormer_count::{Backend, Block, Column, Counts, Job, Piece, Plan, Stage};
use stormer_integer::{Kernel, Progress, Quadratic};
use stormer_sieve::factor::{FactorStream, Kind, Verdicts, reaches_roots};

use crate::chunks::stream;
use crate::device::Device;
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
    Ok(zero + subject.total(&count_blocks(subject, range, None, &*backend, options)?))
}

/// Roughly the time that the sieves of a count take on `range`.
pub(crate) fn wall_seconds(
    subject: Subject,
    range: RangeInclusive<u64>,
    options: &Options,
) -> Result<f64> {
    let (question, backend) = (subject.question(false), &*options.backend()?);
    let plan = Plan::new(&question, range, None, options.cut, Some(backend))?;
    job_seconds(plan.stages(), &plan.pieces(), backend)
}

/// The wall time that the `backend` expects for these pieces.
pub(crate) fn job_seconds(stages: &[Stage], todo: &[Piece], backend: &dyn Backend) -> Result<f64> {
    let estimate = backend.estimate(Job::new(stages, todo))?;
    Ok(estimate.seconds() / estimate.threads as f64)
}

/// Counts `plan`, once or twice.
pub(crate) fn count_plan(
    plan: &Plan,
    backend: &dyn Backend,
    options: &Options,
) -> Result<Vec<Counts>> {
    options.note(plan.raised_cut().map(Note::CutRaised));
    options.note_idle_device(plan.stages());
    let count = |progress: Progress| match options.double_check {
        true => plan.counts_twice(backend, progress),
        false => plan.counts(backend, progress),
    };
    Ok(options.watch(count)?)
}

/// The count of `subject` in each block of `range`. They end at the multiples of `step`, if it is given.
pub(crate) fn count_blocks(
    subject: Subject,
    range: RangeInclusive<u64>,
    step: Option<u64>,
    backend: &dyn Backend,
    options: &Options,
) -> Result<Vec<Block>> {
    let question = subject.question(options.double_check);
    let plan = &Plan::new(&question, range, step, options.cut, Some(backend))?;
    match (subject.column(), options.device) {
        (Column::Prime, Device::Cpu) => count_primes(plan, options),
        (column, _) => Ok(blocks_of(&count_plan(plan, backend, options)?, column)),
    }
}

/// The n of some stages that follow each other.
pub(crate) fn span(stages: &[Stage]) -> RangeInclusive<u64> {
    *stages[0].range().start()..=*stages[stages.len() - 1].range().end()
}

/// The n of each of their blocks.
pub(crate) fn block_ranges(stages: &[Stage]) -> impl Iterator<Item = RangeInclusive<u64>> {
    let blocks = stages.iter().map(|s| (0..s.blocks()).map(|i| s.block(i)));
    blocks.flatten()
}

fn blocks_of(counts: &[Counts], column: Column) -> Vec<Block> {
    let mut blocks = Vec::new();
    for counts in counts {
        let block = |i| counts.column(i, column).expect("the plan has the column");
        blocks.extend((0..counts.stage().blocks()).map(block));
    }
    blocks
}

/// What a second of the model takes beside one of a list's: for the sieves of a count, and for any other
/// stage, as measured on Zen 5. Only the list's model knows the scalar kernel, which the third is for.
/// They lean to the list, so that a close call never makes a count dearer than listing its primes.
const PACES: [f64; 3] = [0.9, 2.0, 4.0];
/// The seconds by which the sieves start later than a list.
const START: f64 = 0.01;
/// A double check takes a list that is up to this much slower than the sieves.
const PATIENCE: f64 = 3.0;

/// The primes in each block of `plan`, by its own sieves or by a list of them, or by both.
fn count_primes(plan: &Plan, options: &Options) -> Result<Vec<Block>> {
    let (stages, twice) = (plan.stages(), options.double_check);
    let poly = stages[0].question().poly();
    // Either way, all is proven if the plan would prove any value that needs it.
    let is_large = |n: u64| poly.value(n) >> 64 > 0;
    let proves = |stage: &Stage| stage.cut().is_some() || reaches_roots(poly, stage.range());
    let mut large = stages.iter().filter(|stage| is_large(*stage.range().end()));
    let prove = options.prove || poly == Quadratic::STORMER || large.any(proves);
    let options = &options.clone().prove(prove);
    let backend = &*options.backend()?;
    // Beside the sieves, a list needs no proofs.
    let list = stream(poly, Ends::of(span(stages)), options)?.proving(prove && !twice);
    let weighed =
        |(stage, seconds): (&Stage, f64)| seconds * PACES[usize::from(!stage.takes_count_sieves())];
    let estimate = backend.estimate(Job::new(stages, &plan.pieces()));
    let mut sieving = estimate.map_or(f64::INFINITY, |it| {
        stages.iter().zip(it.by_stage).map(weighed).sum()
    });
    if options.kernel.unwrap_or_else(Kernel::best) == Kernel::Scalar {
        sieving *= PACES[2];
    }
    let listing = list.seconds(Kind::Prime);
    if twice && listing < PATIENCE * sieving {
        options.note(plan.raised_cut().map(Note::CutRaised));
        let share = (listing / (listing + sieving)).clamp(0.01, 0.99);
        return options.watch(|progress| {
            let listed = list_blocks(plan, list, progress.scaled(share))?;
            let sieved = blocks_of(&plan.counts(backend, progress.scaled(1.0 - share))?, Column::Prime);
            match sieved.iter().zip(&listed).find(|pair| pair.0 != pair.1) {
                None => Ok(sieved),
                Some((one, other)) => Err(stormer_count::Error::Failed(format!(
                    "the double check failed for n from {} to {}: the sieves count {} primes and the list {}",
                    one.first, one.last, one.count, other.count
                ))
                .into()),
            }
        });
    } else if !twice && options.cut.is_none() && listing < sieving + START {
        return options.watch(|progress| list_blocks(plan, list, progress));
    }
    drop(list);
    count_plan(plan, backend, options).map(|counts| blocks_of(&counts, Column::Prime))
}

/// The primes of a `list` in each block of `plan`.
fn list_blocks(plan: &Plan, list: FactorStream, progress: Progress) -> Result<Vec<Block>> {
    let empty = block_ranges(plan.stages()).map(|range| Block::new(range, 0));
    let mut blocks: Vec<Block> = empty.collect();
    let mut at = 0;
    let add = |verdicts: Verdicts| {
        let (mut first, last) = verdicts.range().into_inner();
        while first <= last {
            let end = last.min(blocks[at].last);
            blocks[at].count += verdicts.count(first..=end);
            (first, at) = (end + 1, at + usize::from(end == blocks[at].last));
        }
        Continue::<()>(())
    };
    let _ = list.verdicts(Kind::Prime, progress, |verdicts| verdicts, add)?;
    Ok(blocks)
}
