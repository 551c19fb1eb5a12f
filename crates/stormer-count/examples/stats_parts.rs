//! Times one whole window and samples of the tail from the top decade of the statistics.
//!
//! `cargo run --release --example stats_parts -- EXPONENT GIB` samples a run to 10^EXPONENT on two
//! threads in that much memory, and prints a row of a table. Costs are in nanoseconds for each n.

use std::error::Error;
use std::time::Instant;
use stormer_count::{Backend, Cpu, Job, Kernel, Plan, Question, Resources};
use stormer_integer::{Progress, Quadratic};
use stormer_sieve::factor::ProfileWindow;
use stormer_sieve::{Layout, PairTail, Workspace};

const THREADS: usize = 2;
const POLY: Quadratic = Quadratic::STORMER;
const LAYOUT: Layout = Layout {
    histograms: true,
    modulus: 0,
};

/// Each octave of the tail has a sample, which should take this many seconds at most.
const SAMPLE_SECONDS: f64 = 0.5;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Result<Vec<u32>, _> = std::env::args().skip(1).map(|a| a.parse()).collect();
    let [exponent @ 7..=14, gib] = arguments?[..] else {
        return Err("usage: stats_parts EXPONENT GIB, with an exponent from 7 to 14".into());
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(THREADS)
        .build_global()?;
    let (kernel, unwatched) = (Kernel::best(), Progress::UNWATCHED);
    let cpu = Cpu::new(Resources::new(THREADS, u64::from(gib) << 30, kernel));
    let (first, last) = (10u64.pow(exponent - 1) + 1, 10u64.pow(exponent));
    let (len, question) = (last - first + 1, Question::statistics(POLY, true, None));
    let plan = Plan::new(&question, first..=last, None, None, Some(&cpu))?;
    let stage = &plan.stages()[0];
    let (cut, step) = (stage.cut().ok_or("the stage has no cut")?, stage.step());
    let needs = cpu.estimate(Job::new(plan.stages(), &plan.pieces()))?;

    // A window from the middle of the decade, as wide as those that the plan uses.
    let window = |width: u64| {
        let start = first + (len - width) / 2;
        ProfileWindow::new(POLY, start..=start + width - 1, cut)
    };
    let fits = |&width: &u64| window(width).is_ok_and(|w| w.memory(THREADS) <= needs.memory);
    let width = (1..=len).map(|pieces| len.div_ceil(pieces)).find(fits);
    let (width, mut workspace) = (width.ok_or("no window fits")?, Workspace::default());
    let (window, mut seconds) = (window(width)?, 0.0);
    // A run touches fresh memory once in many windows, so the first try is not the one to time.
    for _ in 0..2 {
        let start = Instant::now();
        window.tally(LAYOUT, step, kernel, Some(&mut workspace), unwatched)?;
        seconds = start.elapsed().as_secs_f64();
    }
    let windows = 1e9 * seconds * THREADS as f64 / width as f64;

    let (mut tail, mut low) = (0.0, cut);
    while low < last {
        let high = last.min(2 * low);
        // Costs fall off as a power of the prime, so the geometric middle is the fair one.
        let middle = (low as f64 * high as f64).sqrt() as u64 + 1;
        let slice = |span| PairTail::new(POLY, first..=last, middle..=middle + span);
        let mut span = (high - low) / 8;
        while slice(span)?.seconds() > SAMPLE_SECONDS {
            span /= 2;
        }
        let (slice, start) = (slice(span)?, Instant::now());
        for outcome in rayon::broadcast(|_| slice.tally(LAYOUT, step, kernel, unwatched)) {
            outcome?;
        }
        tail +=
            1e9 * start.elapsed().as_secs_f64() * (high - low) as f64 / span as f64 / len as f64;
        low = high;
    }
    println!(
        "| 10^{exponent} | {gib} GiB | {cut:.2e} | {width:.2e} | {windows:.2} | {tail:.2} \
         | **{:.2}** | {:.2} |",
        windows + tail,
        1e9 * needs.seconds() / len as f64,
    );
    Ok(())
}
