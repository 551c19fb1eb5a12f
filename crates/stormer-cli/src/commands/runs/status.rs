//! `status`: how far a run has come. It only reads, so it works while the run goes on.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use stormer::{Result, Status};

use crate::args::read_run;
use crate::output::Output;

/// Show a run's range, share done, time spent, time left and final rows
#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The run file
    file: PathBuf,
    /// The form of the report
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let status = read_run(&arguments.file)?;
    match arguments.format {
        Format::Text => Output::show(status),
        Format::Json => Output::print(format!("{:#}\n", as_json(&status))),
    }
}

fn as_json(status: &Status) -> Value {
    let stretches = |ranges: Vec<RangeInclusive<u64>>| -> Value {
        let ends = |range: &RangeInclusive<u64>| json!({"from": range.start(), "to": range.end()});
        ranges.iter().map(ends).collect()
    };
    let rows = status.totals().into_iter().map(|row| match row.primes {
        Some(primes) => json!({"n": row.n, "count": row.count, "primes": primes}),
        None => json!({"n": row.n, "count": row.count}),
    });
    json!({
        "from": status.range().start(),
        "to": status.range().end(),
        "shard": status.shard().map(|s| json!({"index": s.index(), "count": s.count()})),
        "state": status.state().to_string(),
        "share_done": status.share_done(),
        "seconds_spent": status.time_spent().as_secs_f64(),
        "seconds_left": status.time_left().map(|time| time.as_secs_f64()),
        "versions": status.versions(),
        "kernels": status.kernels(),
        "damaged_bytes": status.damaged_bytes(),
        "missing": stretches(status.missing()),
        "rows": rows.collect::<Vec<_>>(),
        "poly": status.poly().to_string(),
        "without_primes": stretches(status.without_primes()),
        "stats": status.has_stats(),
        "mod": status.modulus(),
        "gaps": status.has_gaps(),
    })
}
