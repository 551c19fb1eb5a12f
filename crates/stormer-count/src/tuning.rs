//! Choices that change the time and never the result: how wide a window is, and where the cut is.
//!
//! Every window streams all the primes up to the cut, so narrow windows want a low cut. A hit
//! costs more in the tail than in a window, so wide windows want a high one.

use crate::resources::PROGRAM_MEMORY;
use crate::task::Work;
use crate::{Kernel, Resources, Stage, Unit};
use std::ops::RangeInclusive;
use stormer_sieve::factor::factor_seconds;
use stormer_sieve::{COUNT_LIMIT, SIEVE_START, least_cut};

/// The cuts tried, in 256ths of the top of the stage.
const CUTS: [u64; 15] = [1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 512];

/// A window this narrow is worth no splitting: it takes a few milliseconds.
const NARROWEST_WINDOW: u64 = 1 << 20;

/// The machine assumed where a choice must not depend on the real one: a core with 2 GiB, or with
/// 8 GiB past 10¹³.
pub(crate) fn reference(last: u64) -> Resources {
    let memory = if last > COUNT_LIMIT / 10 { 8 } else { 2 };
    Resources::new(1, memory << 30, Kernel::Scalar)
}

/// The lowest cut that a plan uses. Below last/256 the tail's divisions grow with the square of
/// last/cut, and a count would not end in any useful time.
pub(crate) fn lowest_cut(last: u64) -> u64 {
    least_cut(last).max(last / 256)
}

/// The work of the last `width` numbers of a stage. No window as wide needs more memory.
pub(crate) fn top(stage: &Stage, width: u64) -> Work {
    let last = *stage.range().end();
    Work::blocks(stage, last - width + 1..=last)
}

fn len(stage: &Stage) -> u64 {
    stage.range().end() - stage.range().start() + 1
}

/// The narrowest window that a shortage of memory may force. Narrower ones would spend nearly all
/// their time on the root stream.
pub(crate) fn least_width(stage: &Stage) -> u64 {
    let width = (stage.range().end() / 4096).max(NARROWEST_WINDOW);
    width.min(len(stage))
}

/// The widest task over a stage's blocks, for a thread with `memory` bytes.
pub(crate) fn width(stage: &Stage, memory: u64) -> u64 {
    let last = *stage.range().end();
    // A kill loses the tasks under way. These take seconds at 10¹⁰, and two minutes at 10¹².
    let longest = match stage.cut() {
        Some(_) => (last / 10).min(40_000_000_000.max(last / 50)),
        None => (3.0 * len(stage) as f64 / factor_seconds(stage.range())) as u64,
    };
    let (mut low, mut high) = (least_width(stage), len(stage));
    if stage.cut().is_none() {
        return longest.clamp(1, high);
    }
    high = longest.clamp(low, high);
    while low < high {
        let middle = high - (high - low) / 2;
        if top(stage, middle).memory() <= memory {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    low
}

/// The number of tasks for `len` numbers, none wider than `width`, so that the threads all have
/// as many.
pub(crate) fn pieces(stage: &Stage, len: u64, width: u64, threads: usize) -> u64 {
    let narrowest = stage.cut().map_or(1000, |_| NARROWEST_WINDOW);
    let needed = len.div_ceil(width);
    let even = needed.next_multiple_of(threads as u64);
    even.min(len / narrowest).max(needed)
}

/// The cost of the stage's blocks, per n.
pub(crate) fn seconds_per_n(stage: &Stage, resources: &Resources) -> f64 {
    let threads = resources.threads.max(1);
    let memory = resources.memory.saturating_sub(PROGRAM_MEMORY) / threads as u64;
    let pieces = pieces(stage, len(stage), width(stage, memory), threads);
    let width = len(stage).div_ceil(pieces);
    top(stage, width).seconds() / width as f64
}

fn seconds(stage: &Stage, resources: &Resources) -> f64 {
    let tail = (0..stage.slices()).map(|index| stage.cost(Unit::Slice(index)));
    len(stage) as f64 * seconds_per_n(stage, resources) + tail.sum::<f64>()
}

/// Whether windows and the tail can count a range within one decade.
pub(crate) fn can_sieve(range: &RangeInclusive<u64>) -> bool {
    *range.start() >= SIEVE_START && *range.end() <= COUNT_LIMIT
}

/// The cheapest cut for a range within one decade, or `None` if factoring is cheaper still.
pub(crate) fn best_cut(range: &RangeInclusive<u64>, resources: &Resources) -> Option<u64> {
    let last = *range.end();
    if !can_sieve(range) {
        return None;
    }
    let cuts = CUTS.map(|share| Some((last * share / 256).max(lowest_cut(last))));
    let costed = cuts.into_iter().chain([None]).filter_map(|cut| {
        let stage = Stage::new(range.clone(), cut).ok()?;
        Some((seconds(&stage, resources), cut))
    });
    costed.min_by(|a, b| a.0.total_cmp(&b.0))?.1
}
