//! `run`: starts, continues or extends a run.

use std::path::PathBuf;

use clap::Args;
use stormer::run::Shard;
use stormer::{COUNT_LIMIT, Result, Run};

use super::resume::Sitting;
use crate::args::{Cut, KeepStats, Number, Options, Poly, range};
use crate::output::Output;

/// Start, continue or extend a checkpointed run, then print its table
///
/// Every finished task is saved in FILE, so the run survives a kill or a power cut. The same
/// command continues it, and a larger --to extends it. It counts the primes too, and remembers
/// its polynomial.
#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The run file; it is made if it does not exist
    file: PathBuf,
    /// The last n, at most 10^15
    #[arg(long, value_name = "TO")]
    to: Number,
    /// The first n [default: what FILE says, or 1]
    #[arg(long, value_name = "FROM")]
    from: Option<Number>,
    /// Do only share I, from 1, of N; `merge` joins the shares
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<Shard>,
    #[command(flatten)]
    poly: Poly,
    #[command(flatten)]
    keep: KeepStats,
    #[command(flatten)]
    cut: Cut,
    /// Print the plan with its core-hours, memory and file size, and change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    sitting: Sitting,
}

fn parse_shard(text: &str) -> Result<Shard, String> {
    let (index, count) = text.split_once('/').ok_or("expected I/N, such as 3/64")?;
    let [index, count] = [index, count].map(|part| {
        let number = part.parse::<Number>().map_err(|fault| fault.to_string());
        number.map(|number| number.at_most("--shard", u32::MAX).unwrap_or(u32::MAX))
    });
    Shard::new(index?, count?).map_err(|error| error.to_string())
}

pub(crate) fn run(arguments: &Arguments, options: &Options) -> Result<()> {
    let (path, cut, sitting) = (&arguments.file, &arguments.cut, &arguments.sitting);
    let range = range(arguments.from.as_ref(), &arguments.to, COUNT_LIMIT)?;
    let mut run = match arguments.from {
        Some(_) => Run::new(path, range),
        None => Run::new(path, ..=*range.end()),
    };
    if let Some(shard) = arguments.shard {
        run = run.shard(shard);
    }
    if let Some(poly) = arguments.poly.poly {
        run = run.poly(poly);
    }
    if arguments.keep.stats {
        run = run.stats(arguments.keep.modulus.value()?);
    }
    if arguments.keep.gaps {
        run = run.gaps();
    }
    if !arguments.dry_run {
        return sitting.finish(path, run, cut, options);
    }
    let run = sitting.apply(run)?;
    let estimate = run.estimate(&cut.apply(sitting.device.apply(options.library()?))?);
    Output::show(estimate.map_err(|error| sitting.blame(path, error))?)
}
