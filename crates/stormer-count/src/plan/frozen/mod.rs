//! The plan and the weights that shards are dealt by.
//!
//! Machines that share a run each compute its cuts and their own units, without talking, and may
//! run different releases. So **no result of this module may ever change, even in its last bit**. It
//! is a cost model of its own, for an imagined machine with one core, and uses only `libm` and basic
//! arithmetic. The model that follows the engine is in `stormer-sieve`, and serves the back end.

mod factoring;
mod sieving;

use crate::Question;
use crate::plan::grid::{FIRST_LIMIT, Sieving, len, slice_edges, standard_step};
use libm::log;
pub(crate) use sieving::slice;
use sieving::{Window, hits_per_n, primes_below};
use std::ops::RangeInclusive;
use stormer_integer::{Quadratic, greatest};

/// The cuts tried, in 256ths of the top of the stage.
const CUTS: [u64; 15] = [1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 512];

/// The cut for a range within one decade, or `None` if it is factored. The sieves of a count take
/// that of n² + 1, or the nearest that they can.
pub(crate) fn best_cut(question: &Question, range: &RangeInclusive<u64>) -> Option<u64> {
    let sieving = Sieving::of(question, range)?;
    let (lowest, highest) = sieving.cuts().into_inner();
    let cut = match sieving.by_profiles {
        true => (len(range) >= highest / 4096).then_some((highest / 16).min(1 << 32))?,
        false => stormer_cut(range)?,
    };
    Some(cut.clamp(lowest, highest))
}

/// The weights to 10¹⁴ are those of a slower engine. So that shards stay even, those of the windows
/// and slices past it count double.
pub(crate) fn scale(range: &RangeInclusive<u64>) -> f64 {
    if *range.end() > FIRST_LIMIT { 2.0 } else { 1.0 }
}

/// The weight of each n in a window of the statistics.
pub(crate) const PER_PROFILE: f64 = 2e-8;

/// The weight of each n in a list of prime values.
pub(crate) fn per_listed(poly: Quadratic) -> f64 {
    if poly == Quadratic::STORMER {
        3e-9
    } else {
        1e-8
    }
}

/// What short pieces of their tail weigh beside that, in units of [`pairs`].
pub(crate) const FINER_PAIRS: f64 = 2.0;

/// The weight of a slice of their tail, which ends at `top`.
pub(crate) fn pairs(range: &RangeInclusive<u64>, primes: RangeInclusive<u64>, top: u64) -> f64 {
    let (low, high) = (*primes.start() as f64, *primes.end() as f64 + 1.0);
    let ratio = top as f64 / high;
    let hits = len(range) as f64 * hits_per_n(low, high);
    2e-8 * (high - low) / (2.0 * log(high)) + hits * (2e-8 + 3e-11 * primes_below(ratio * ratio))
}

fn stormer_cut(range: &RangeInclusive<u64>) -> Option<u64> {
    let question = &Question::stormer();
    let lowest = *Sieving::of(question, range)?.cuts().start();
    let (last, step) = (*range.end(), standard_step(question, *range.start()));
    let cuts = CUTS.map(|share| Some((last * share / 256).max(lowest)));
    let costed = cuts.into_iter().chain([None]).map(|cut| {
        let edges = cut.map_or_else(Vec::new, |cut| slice_edges(question, last, cut, 2 * last));
        let tail = edges
            .windows(2)
            .map(|ends| slice(range, ends[0] + 1..=ends[1]));
        let blocks = len(range) as f64 * per_n(range, step, cut);
        (blocks + tail.sum::<f64>(), cut)
    });
    costed.min_by(|a, b| a.0.total_cmp(&b.0))?.1
}

/// The weight of each n in the blocks of a stage.
pub(crate) fn per_n(range: &RangeInclusive<u64>, step: u64, cut: Option<u64>) -> f64 {
    let (last, len) = (*range.end(), len(range));
    let widest = match cut {
        Some(cut) => widest_window(last, len, step, cut),
        None => ((3.0 * len as f64 / factoring::seconds(range.clone())) as u64).clamp(1, len),
    };
    let width = len.div_ceil(len.div_ceil(widest));
    let seconds = match cut {
        Some(cut) => Window::new(last, width, cut).seconds(),
        None => factoring::seconds(last - width + 1..=last),
    };
    seconds / width as f64
}

/// The imagined machine has 2 GiB, or 8 GiB past 10¹³, or 256 GiB past 10¹⁴.
fn widest_window(last: u64, len: u64, step: u64, cut: u64) -> u64 {
    let gibibytes: u64 = match last {
        ..=10_000_000_000_000 => 2,
        _ if last <= FIRST_LIMIT => 8,
        _ => 256,
    };
    let memory = (gibibytes << 30) - (12 << 20);
    let longest = (last / 10).min(40_000_000_000.max(last / 50));
    let least = (last / 4096).max(1 << 20).min(len);
    greatest(least, longest.clamp(least, len), |width| {
        8 * ((width - 1) / step + 2) + Window::new(last, width, cut).memory() <= memory
    })
}
