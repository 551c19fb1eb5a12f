//! Times sample tasks from the top decade of a count, and prints where the time goes.
//!
//! `cargo run --release --example parts -- EXPONENT GIB` samples the count to 10^EXPONENT on two
//! threads in that much memory. They share a window, and run each other sample side by side, as
//! they would in the count.

use std::error::Error;
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::Instant;
use stormer_count::{Backend, Cpu, Job, Kernel, Plan, Question, Resources};
use stormer_integer::{Progress, Quadratic};
use stormer_sieve::{Tail, Window, Workspace, for_each_root};

const THREADS: usize = 2;

/// Primes are sampled this many times in each octave, over so many numbers at most.
const SAMPLES_PER_OCTAVE: f64 = 1.5;
const SAMPLE_WIDTH: u64 = 1_700_000_000;

/// A sample of the tail is narrowed until it should take this many seconds.
const SAMPLE_SECONDS: f64 = 1.0;

type Outcome<T> = Result<T, stormer_sieve::Error>;

fn go_on(_: f64) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// The seconds that `work` takes while every thread runs it.
fn time<T>(work: impl Fn() -> Outcome<T> + Sync) -> Outcome<f64> {
    let timed = rayon::broadcast(|_| {
        let start = Instant::now();
        work().map(|_| start.elapsed().as_secs_f64())
    });
    Ok(timed.into_iter().sum::<Outcome<f64>>()? / THREADS as f64)
}

/// The seconds for all the primes from `low` to `end`, from what `sample(first, width)` says that
/// each number takes.
fn over_primes(mut low: u64, end: u64, sample: impl Fn(u64, u64) -> Outcome<f64>) -> Outcome<f64> {
    let mut total = 0.0;
    while low < end {
        let high = ((low as f64 * 2f64.powf(1.0 / SAMPLES_PER_OCTAVE)) as u64).min(end);
        let width = SAMPLE_WIDTH.min(high - low);
        // Costs fall off as a power of the prime, so the geometric middle is the fair one.
        let middle = (low as f64 * high as f64).sqrt() as u64;
        total += (high - low) as f64 * sample((middle - width / 2).max(low + 1), width)?;
        low = high;
    }
    Ok(total)
}

/// The wall seconds of a window's two passes, without the first touch of its memory.
fn passes(window: &Window, step: u64, kernel: Kernel) -> Outcome<[f64; 2]> {
    let (start, turn) = (OnceLock::new(), OnceLock::new());
    let pulse = |seconds| {
        if seconds > 0.0 {
            start.get_or_init(Instant::now);
        }
        go_on(seconds)
    };
    let mut workspace = Workspace::default();
    window.tally_together(
        step,
        kernel,
        &mut workspace,
        Progress::new(&pulse),
        &mut |_| {
            turn.get_or_init(Instant::now);
        },
    )?;
    let (start, turn) = (*start.wait(), *turn.wait());
    Ok([turn - start, turn.elapsed()].map(|time| time.as_secs_f64()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Result<Vec<u32>, _> = std::env::args().skip(1).map(|a| a.parse()).collect();
    let [exponent @ 8..=15, gib] = arguments?[..] else {
        return Err("usage: parts EXPONENT GIB, with an exponent from 8 to 15".into());
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(THREADS);
    pool.build_global()?;
    let kernel = Kernel::best();
    let cpu = Cpu::new(Resources::new(THREADS, u64::from(gib) << 30, kernel));
    let (first, last) = (10u64.pow(exponent - 1) + 1, 10u64.pow(exponent));
    let len = last - first + 1;
    let plan = Plan::new(&Question::stormer(), first..=last, None, None, Some(&cpu))?;
    let stage = &plan.stages()[0];
    let (cut, step) = (stage.cut().ok_or("the stage has no cut")?, stage.step());
    let needs = cpu.estimate(Job::new(plan.stages(), &plan.pieces()))?;

    // A window from the middle of the decade, as wide as those that the plan uses.
    let fits = |&width: &u64| {
        let window = Window::new(Quadratic::STORMER, last - width + 1..=last, cut);
        window.is_ok_and(|window| window.memory_together(THREADS) <= needs.memory)
    };
    let width = (1..).map(|pieces| len.div_ceil(pieces)).find(fits);
    let width = width.ok_or("no window fits")?;
    let middle = first + (len - width) / 2;
    let window = Window::new(Quadratic::STORMER, middle..=middle + width - 1, cut)?;
    let per_n = 1e9 / width as f64;
    let [large, small] = passes(&window, width / 1000, kernel)?.map(|s| s * THREADS as f64 * per_n);
    let stream = |first: u64, width: u64| {
        let seconds = time(|| for_each_root(first..=first + width, kernel, |_| go_on(0.0)))?;
        Ok(seconds / width as f64)
    };
    let window_stream = per_n * over_primes(cut / 64, cut, stream)?;

    let per_n = 1e9 / len as f64;
    let tail_stream = per_n * over_primes(cut, 2 * last, stream)?;
    let tail = over_primes(cut, 2 * last, |start, mut width| {
        let slice = |width| Tail::new(Quadratic::STORMER, first..=last, start..=start + width);
        while slice(width)?.seconds() > SAMPLE_SECONDS {
            width /= 2;
        }
        let tail = slice(width)?;
        Ok(time(|| tail.tally(step, kernel, Progress::UNWATCHED))? / width as f64)
    })? * per_n;

    let total = large + small + tail;
    println!(
        "| 10^{exponent} | {gib} GiB | {cut:.2e} | {width:.2e} | {small:.2} | {:.2} \
         | {window_stream:.2} | {:.2} | {tail_stream:.2} | **{total:.2}** | {:.2} |",
        large - window_stream,
        tail - tail_stream,
        needs.seconds() * per_n,
    );
    Ok(())
}
