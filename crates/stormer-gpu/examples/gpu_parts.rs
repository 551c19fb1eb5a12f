//! Times each kernel on GPU 0, in a sample of a decade, and works out the time of the whole decade.
//!
//! `cargo run --release -p stormer-gpu --example gpu_parts -- DIGITS [CUT [SECONDS [POLY]]]`
//!
//! The decade ends at 10^DIGITS. CUT is a number, `best` for the card's own, or `frozen` for that of shards.

use std::error::Error;
use stormer_count::{Backend, Cpu, Job, Kernel, Piece, Plan, Question, Resources, Unit};
use stormer_gpu::Gpu;
use stormer_gpu::device::Cuda;
use stormer_integer::Progress;

fn main() -> Result<(), Box<dyn Error>> {
    let argument = |index, default: &str| std::env::args().nth(index).unwrap_or(default.into());
    let (last, cut) = (10u64.pow(argument(1, "11").parse()?), argument(2, "best"));
    let seconds: f64 = argument(3, "20").parse()?;
    let question = Question::new(argument(4, "n^2+1").parse()?);
    let cpu = Cpu::new(Resources::new(1, 8 << 30, Kernel::best()));
    let gpu = Gpu::new(Box::new(Cuda::open(0)?), None, cpu);
    let planner = (cut != "frozen").then_some(&gpu as &dyn Backend);
    let plan = Plan::new(
        &question,
        last / 10 + 1..=last,
        None,
        cut.parse().ok(),
        planner,
    )?;
    let (stages, all) = (plan.stages(), plan.pieces());
    let whole = Job::new(stages, &all);

    // The middle blocks, and the start of every slice.
    let share = (seconds / gpu.measure(whole, Progress::UNWATCHED)?.seconds()).min(1.0);
    let (stage, part) = (&stages[0], |len: u64| (len as f64 * share) as u64);
    let first = last / 10 + 1 + (last / 10 * 9 - part(last / 10 * 9)) / 2;
    let slices = all
        .iter()
        .filter(|piece| matches!(piece.unit, Unit::Slice(_)));
    let slices = slices.map(|&piece| Piece {
        last: piece.first + part(piece.last - piece.first),
        ..piece
    });
    let blocks = stage.blocks_in(0, first..=first + part(last / 10 * 9 - 1));
    let sample = Vec::from_iter(blocks.chain(slices));
    gpu.tally_all(Job::new(stages, &sample), Progress::UNWATCHED)?;

    let (poly, cut) = (question.poly(), stage.cut().unwrap_or_default());
    println!(
        "{}: {poly} to {last}, cut {cut}, {:.1}% of it",
        gpu.name(),
        100.0 * share
    );
    println!("{}", gpu.profile());
    println!(
        "decade  {:9.3} s at these paces",
        gpu.estimate(whole)?.seconds()
    );
    Ok(())
}
