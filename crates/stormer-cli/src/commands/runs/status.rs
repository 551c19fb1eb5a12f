//! `status`: how far a run has come. It only reads, so it works while the run goes on.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;
use stormer_runfile::{Run, Snapshot};

use super::dry_run::write_aligned;
use super::messages::{list, percent, span};
use crate::error::Result;
use crate::output::Output;
use crate::progress::format_seconds;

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

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let snapshot = super::read(&arguments.file)?;
    let mut out = Output::new();
    match arguments.format {
        Format::Text => write_text(&mut out, &snapshot)?,
        Format::Json => writeln!(out, "{:#}", as_json(&snapshot))?,
    }
    out.finish()
}

fn state(snapshot: &Snapshot) -> &'static str {
    match snapshot.running {
        _ if snapshot.run.todo().is_empty() => "finished",
        true => "running",
        false => "stopped",
    }
}

/// n and the count up to it, at each final power of ten from 100 and at the last final n.
fn rows(run: &Run) -> Vec<(u64, u64)> {
    let blocks = run.final_blocks();
    let mut count = 0;
    let totals = blocks.iter().map(|block| {
        count += block.count;
        (block.last, count)
    });
    let is_power = |n: u64| n >= 100 && n == 10u64.pow(n.ilog10());
    let is_last = |n| blocks.last().is_some_and(|block| block.last == n);
    totals.filter(|&(n, _)| is_power(n) || is_last(n)).collect()
}

fn write_text(out: &mut Output, snapshot: &Snapshot) -> Result<()> {
    let run = &snapshot.run;
    writeln!(out, "range       {}", span(&run.range()))?;
    if let Some(shard) = run.shard() {
        writeln!(out, "shard       {shard}")?;
    }
    writeln!(out, "state       {}", state(snapshot))?;
    writeln!(out, "done        {}", percent(run.share_done()))?;
    let spent = format_seconds(run.time_spent().as_secs_f64());
    writeln!(out, "time spent  {spent}")?;
    let left = match snapshot.time_left() {
        _ if run.todo().is_empty() => "none".to_owned(),
        Some(time) => format!("about {}", format_seconds(time.as_secs_f64())),
        None => "not known yet".to_owned(),
    };
    writeln!(out, "time left   {left}")?;
    if !run.versions().is_empty() {
        let (versions, kernels) = (run.versions().join(", "), run.kernels().join(", "));
        writeln!(out, "counted by  stormer {versions} ({kernels})")?;
    }
    if !run.missing().is_empty() {
        writeln!(out, "missing     {}", list(run.missing().iter().map(span)))?;
    }
    let mut table = vec![["n", "count"].map(str::to_owned)];
    table.extend(
        rows(run)
            .iter()
            .map(|(n, count)| [n, count].map(u64::to_string)),
    );
    if table.len() > 1 {
        writeln!(out)?;
        write_aligned(out, &table)?;
    }
    Ok(())
}

fn as_json(snapshot: &Snapshot) -> serde_json::Value {
    let run = &snapshot.run;
    let missing = run.missing().into_iter();
    let missing = missing.map(|gap| json!({"from": gap.start(), "to": gap.end()}));
    let rows = rows(run).into_iter();
    let rows = rows.map(|(n, count)| json!({"n": n, "count": count}));
    json!({
        "from": run.range().start(),
        "to": run.range().end(),
        "shard": run.shard().map(|s| json!({"index": s.index(), "count": s.count()})),
        "state": state(snapshot),
        "share_done": run.share_done(),
        "seconds_spent": run.time_spent().as_secs_f64(),
        "seconds_left": snapshot.time_left().map(|time| time.as_secs_f64()),
        "versions": run.versions(),
        "kernels": run.kernels(),
        "damaged_bytes": snapshot.damaged_bytes,
        "missing": missing.collect::<Vec<_>>(),
        "rows": rows.collect::<Vec<_>>(),
    })
}
