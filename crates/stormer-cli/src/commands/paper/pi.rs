//! `arctan pi`: digits of π from a formula.

use std::sync::atomic::AtomicBool;

use stormer_arctan::{Formula, PI_DECIMAL_LIMIT};

use super::check;
use crate::args::{Number, Options, format_size};
use crate::commands::thread_pool;
use crate::error::Result;
use crate::output::{Output, end_with_reader};
use crate::progress::Progress;

/// Bounds on resident memory, from measured peaks: for the program, and for each decimal with one
/// thread and with several.
const BASE_BYTES: u64 = 8 << 20;
const SERIAL_BYTES: u64 = 50;
const PARALLEL_BYTES: u64 = 100;

/// The largest products run on one thread each, so more threads than this only take memory.
const USEFUL_THREADS: usize = 32;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// How many decimals, at most 10^8
    digits: Number,
    /// Any true formula for a nonzero multiple of pi [default: Størmer's of 1896]
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    formula: Option<String>,
}

pub(super) fn run(args: &Args, options: &Options) -> Result<()> {
    let decimals = args.digits.positive("DIGITS", PI_DECIMAL_LIMIT)?;
    let formula = match &args.formula {
        Some(text) => check::parse(text)?,
        None => Formula::stormer_1896(),
    };
    let (memory, least) = (options.memory(), BASE_BYTES + decimals * SERIAL_BYTES);
    if memory < least {
        let (least, memory) = (format_size(least), format_size(memory));
        let cause = format!("it needs {least} of memory, and --memory is {memory}");
        return Err(args.digits.refuse("DIGITS", cause));
    }
    let roomy = memory >= BASE_BYTES + decimals * PARALLEL_BYTES;
    let most = if roomy { USEFUL_THREADS } else { 1 };
    let pool = thread_pool(options.threads().min(most))?;
    end_with_reader();
    let progress = Progress::start("computing pi", options.quiet);
    let never = AtomicBool::new(false);
    let report = |share| progress.set(share);
    let digits = pool.install(|| stormer_arctan::pi_with(decimals, &formula, &never, &report))?;
    drop(progress);
    Output::print(digits + "\n")
}
