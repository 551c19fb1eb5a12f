//! Choices that change the time and never the result: how many threads share a window, how wide it
//! is, and where the cut is.
//!
//! Every window streams all the primes up to the cut, so narrow windows want a low cut. A hit
//! costs more in the tail than in a window, so wide windows want a high one.

use crate::cpu::task::Work;
use crate::plan::grid::len;
use crate::{Question, Resources, Stage};
use std::ops::RangeInclusive;
use std::time::Duration;
use stormer_integer::greatest;

/// The cuts tried, in 1024ths of the end of the tail.
const CUTS: [u64; 19] = [
    2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 96, 128, 192, 1024,
];

/// A window this narrow is worth no splitting: it takes a few milliseconds.
const NARROWEST_WINDOW: u64 = 1 << 20;

/// Of a job that is saved, a window of the statistics' sieve takes this share at most. A count's
/// windows keep their width.
pub(crate) const WINDOW_SHARE: f64 = 0.3;

/// A plan aims lower. At another pace than the model's, a sliver would be cut off, and stream anew.
const PLANNED_SHARE: f64 = 0.25;

/// The seconds to take a byte from the system, as each stage does for its windows. With huge pages it
/// is a third of this, and in a virtual machine up to four times as much.
pub(crate) const FRESH_BYTE: f64 = 0.5e-9;

/// The model's seconds for a task that factors. A shorter one sieves less far, and so splits more:
/// at 10¹⁴ one of a quarter second costs 7% more for each n.
pub(crate) const FACTORING_TASK: f64 = 3.0;

/// A cut for short sittings stays with its file, so without them it may cost this much at most.
const SITTING_TOLL: f64 = 1.08;

/// A thread's stack, and its share of the allocator.
const THREAD_MEMORY: u64 = 1 << 20;

/// What threads may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// The most that there may be.
    pub(crate) threads: usize,
    /// For all of them, and their work.
    pub(crate) memory: u64,
    /// What each takes of that, whatever it does.
    pub(crate) overhead: u64,
}

impl Budget {
    /// The `resources`, less the `shared` bytes that are needed whatever the threads do.
    pub(crate) fn new(resources: &Resources, shared: u64, overhead: u64) -> Self {
        Self {
            threads: resources.threads.clamp(1, rayon::max_num_threads()),
            memory: resources.memory.saturating_sub(shared),
            overhead: THREAD_MEMORY + overhead,
        }
    }
}

/// The work of the last `width` numbers of a stage.
pub(crate) fn top(stage: &Stage, width: u64) -> Work {
    let last = *stage.range().end();
    Work::blocks(stage, last - width + 1..=last)
}

/// The most memory that a task for `width` numbers of a stage takes on so many threads. That is the
/// last one's, unless the first start within the cut: in those each thread also takes a slice.
pub(crate) fn memory(stage: &Stage, width: u64, threads: usize) -> u64 {
    let (first, latest) = (*stage.range().start(), stage.range().end() - width + 1);
    let cut = stage.cut().filter(|&cut| cut >= first);
    let starts = cut.into_iter().flat_map(|cut| [first, cut.min(latest)]);
    let memory = |start| Work::blocks(stage, start..=start + width - 1).memory(threads);
    starts.map(memory).fold(memory(latest), u64::max)
}

/// The narrowest window that a shortage of memory may force. Narrower ones would spend nearly all
/// their time on the root stream.
pub(crate) fn least_width(stage: &Stage) -> u64 {
    let parts = if stage.by_profiles { 1 << 17 } else { 1 << 13 };
    let width = (stage.range().end() / parts).max(NARROWEST_WINDOW);
    width.min(len(&stage.range()))
}

/// The threads that share the windows of a stage with a cut, and the widest window for them.
///
/// Threads narrow the window by the memory that they take. Once they have halved it, one more would
/// cost more than it gives.
pub(crate) fn threads_and_width(stage: &Stage, budget: Budget) -> (usize, u64) {
    let (last, least) = (*stage.range().end(), least_width(stage));
    let fits = |threads: u64, width| {
        memory(stage, width, threads as usize) + threads * budget.overhead <= budget.memory
    };
    let widest = |threads: u64| {
        // A kill loses the window under way: two minutes at 10¹². And rows come window by window.
        let longest = (last / 3).min((25_000_000_000 * threads.min(2)).max(last / 50));
        // Profiles take bytes for each n. Past half the cut, more of them would save next to no time.
        let ample = stage
            .cut()
            .filter(|_| stage.by_profiles)
            .map(|cut| (cut / 2).clamp(1 << 22, 1 << 32));
        let longest = ample.unwrap_or(longest).clamp(least, len(&stage.range()));
        greatest(least, longest, |width| fits(threads, width))
    };
    let enough = least.max(widest(1) / 2);
    let threads = greatest(1, budget.threads as u64, |threads| fits(threads, enough));
    (threads as usize, widest(threads))
}

/// The widest window for a list of primes, of which so many n are `left`. Past a quarter of the root of the values, more
/// memory would save next to no time.
pub(crate) fn listing_width(stage: &Stage, left: u64, budget: Budget) -> u64 {
    let (poly, last, threads) = (
        stage.question().poly(),
        *stage.range().end(),
        budget.threads,
    );
    let memory =
        |width: u64| Work::listed(stage, last - width + 1..=last, Some(threads)).memory(threads);
    let ample = (poly.value(last).unsigned_abs().isqrt() as u64 / 4)
        .min((PLANNED_SHARE * left as f64) as u64 + 1);
    greatest(1, ample.min(left), |width| {
        memory(width) + threads as u64 * budget.overhead <= budget.memory
    })
}

/// The longest task for a stage that is factored. A kill loses a few seconds.
pub(crate) fn factoring_width(stage: &Stage) -> u64 {
    let len = len(&stage.range());
    // A list may take days. The queue cuts its tasks further.
    let least = if stage.question().has_gaps() {
        len.div_ceil(1 << 14)
    } else {
        1
    };
    ((FACTORING_TASK * len as f64 / top(stage, len).seconds()) as u64).clamp(least, len)
}

/// What a window of so many `seconds` costs more, if it is cut so that two fit a `sitting`.
pub(crate) fn sitting_toll(
    seconds: f64,
    set_up: f64,
    threads: usize,
    sitting: Option<Duration>,
) -> f64 {
    let longest = sitting.unwrap_or(Duration::MAX).as_secs_f64() * threads as f64 / 2.0;
    let windows = (seconds - set_up) / (longest - set_up).max(longest / 100.0);
    (windows - 1.0).max(0.0) * set_up
}

/// The time of a stage, and the same with the toll of a `sitting`.
fn seconds(stage: &Stage, budget: Budget, sitting: Option<Duration>) -> [f64; 2] {
    /// The windows of a stage cost much the same, so this many stand for all.
    const SAMPLES: u64 = 5;
    let (first, len) = (*stage.range().start(), len(&stage.range()));
    let widest = match stage.cut() {
        Some(_) => threads_and_width(stage, budget).1,
        None => factoring_width(stage),
    };
    let tail = (0..stage.slices()).map(|index| Work::tail(stage, index, stage.slice(index)));
    let tail: f64 = tail.map(|work| work.seconds()).sum();
    let mut pieces = len.div_ceil(widest);
    loop {
        let (width, samples) = (len / pieces, pieces.min(SAMPLES));
        let sampled = (0..samples).map(|sample| {
            let start = first + (2 * sample + 1) * pieces / (2 * samples) * width;
            Work::blocks(stage, start..=start + width - 1).seconds()
        });
        let each = sampled.sum::<f64>() / samples as f64;
        let fresh = FRESH_BYTE * top(stage, width).memory(1) as f64;
        let all = each * pieces as f64 + tail + if stage.by_profiles { fresh } else { 0.0 };
        if !(sitting.is_some() && stage.by_profiles)
            || each <= PLANNED_SHARE * all
            || pieces >= len.min(4)
        {
            let set_up = top(stage, 1).seconds();
            let toll = sitting_toll(each, set_up, budget.threads, sitting);
            return [all, all + pieces as f64 * toll];
        }
        pieces += 1;
    }
}

/// The cheapest cut for a range within one decade, or `None` if factoring is cheaper still.
pub(crate) fn best_cut(
    question: &Question,
    range: &RangeInclusive<u64>,
    resources: &Resources,
    sitting: Option<Duration>,
) -> Option<u64> {
    let (lowest, highest) = Stage::cuts(question, range)?.into_inner();
    let budget = Budget::new(resources, Resources::PROGRAM_MEMORY, 0);
    let cuts = CUTS.map(|share| Some((highest * share / 1024).max(lowest)));
    let costed = cuts.into_iter().chain([None]).filter_map(|cut| {
        let stage = Stage::new(question, range.clone(), cut).ok()?;
        Some((seconds(&stage, budget, sitting), cut))
    });
    let costed: Vec<_> = costed.collect();
    let least = costed
        .iter()
        .fold(f64::INFINITY, |least, each| least.min(each.0[0]));
    let fair = costed
        .iter()
        .filter(|each| each.0[0] <= SITTING_TOLL * least);
    fair.min_by(|a, b| a.0[1].total_cmp(&b.0[1]))?.1
}
