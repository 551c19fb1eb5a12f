//! Times sample tasks from the top decade of a count, and prints where the time goes.
//!
//! `cargo run --release --example parts -- EXPONENT GIB` samples the count to 10^EXPONENT on two
//! threads in that much memory. Both threads run each sample at once, as they would in the count.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::Instant;
use stormer_count::{Kernel, Plan, Resources, estimate};
use stormer_sieve::{Tail, Window, for_each_root, least_cut};

const THREADS: usize = 2;

/// The tail is sampled this many times in each octave of primes, over this many numbers.
const SAMPLES_PER_OCTAVE: f64 = 2.0;
const SAMPLE_WIDTH: u64 = 1_700_000_000;

/// The seconds that `work` takes while every thread runs it.
fn time<T>(work: impl Fn() -> Result<T, stormer_sieve::Error> + Sync) -> f64 {
    let timed = || {
        let start = Instant::now();
        work().expect("the sample is valid");
        start.elapsed().as_secs_f64()
    };
    std::thread::scope(|scope| {
        let threads = [(); THREADS].map(|()| scope.spawn(timed));
        let seconds = threads.map(|thread| thread.join().expect("the sample ran"));
        seconds.iter().sum::<f64>() / THREADS as f64
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Result<Vec<u32>, _> = std::env::args().skip(1).map(|a| a.parse()).collect();
    let [exponent @ 8..=14, gib] = arguments?[..] else {
        return Err("usage: parts EXPONENT GIB, with an exponent from 8 to 14".into());
    };
    let kernel = Kernel::best();
    let resources = Resources::new(THREADS, u64::from(gib) << 30, kernel);
    let (first, last) = (10u64.pow(exponent - 1) + 1, 10u64.pow(exponent));
    let len = last - first + 1;
    let plan = Plan::new(first..=last, None, Some(&resources))?;
    let stage = &plan.stages()[0];
    let (cut, step) = (stage.cut().ok_or("the stage has no cut")?, stage.step());

    // A window from the middle of the decade, as wide as those that the plan uses.
    let units: Vec<_> = stage.units().map(|unit| (0, unit)).collect();
    let memory = estimate(plan.stages(), &units, &resources)?.memory / THREADS as u64;
    let fits = |&width: &u64| {
        Window::new(last - width + 1..=last, cut).is_ok_and(|window| window.memory() <= memory)
    };
    let mut widths = (1..).map(|pairs| len.div_ceil(pairs * THREADS as u64));
    let width = widths.find(fits).ok_or("no window fits")?;
    let range = first + (len - width) / 2..=first + (len + width) / 2 - 1;
    let (least, go_on) = (least_cut(*range.end()), |_| ControlFlow::Continue(()));
    let (small, whole) = (Window::new(range.clone(), least)?, Window::new(range, cut)?);
    let per_n = 1e9 / width as f64;
    let small_ns = per_n * time(|| small.tally(step, kernel, &mut { go_on }));
    let whole_ns = per_n * time(|| whole.tally(step, kernel, &mut { go_on }));
    let stream = |low, high| time(|| for_each_root(low..=high, kernel, |_| go_on(0.0)));
    let stream_ns = per_n * stream(least, cut);

    let (mut tail_ns, mut tail_stream_ns, mut low) = (0.0, 0.0, cut);
    while low < 2 * last {
        let high = ((low as f64 * 2f64.powf(1.0 / SAMPLES_PER_OCTAVE)) as u64).min(2 * last);
        let sampled = SAMPLE_WIDTH.min(high - low);
        let start = low + (high - low - sampled) / 2;
        let tail = Tail::new(first..=last, start + 1..=start + sampled)?;
        let per_n = 1e9 * (high - low) as f64 / sampled as f64 / len as f64;
        tail_ns += per_n * time(|| tail.tally(step, kernel, &mut { go_on }));
        tail_stream_ns += per_n * stream(start + 1, start + sampled);
        low = high;
    }

    let total = whole_ns + tail_ns;
    let modelled = estimate(plan.stages(), &units, &resources)?.cpu_seconds * 1e9 / len as f64;
    println!(
        "| 10^{exponent} | {gib} GiB | {cut:.2e} | {width:.2e} | {small_ns:.2} | {:.2} \
         | {stream_ns:.2} | {:.2} | {tail_stream_ns:.2} | **{total:.2}** | {modelled:.2} | {:.1} min |",
        whole_ns - small_ns - stream_ns,
        tail_ns - tail_stream_ns,
        total * 1e-9 * last as f64 / THREADS as f64 / 60.0,
    );
    Ok(())
}
