//! `run --dry-run`: the plan, and what to ask of a machine for the work that is left.

use stormer_count::{Resources, Unit, estimate};
use stormer_runfile::Run;

use super::messages::{counted, percent, span};
use crate::args::format_size;
use crate::error::Result;
use crate::output::Output;
use crate::progress::format_seconds;

const HEADINGS: [&str; 6] = ["from", "to", "cut", "blocks", "slices", "core-hours"];

pub(super) fn print(run: &Run, resources: &Resources) -> Result<()> {
    let (stages, todo) = (run.stages(), run.todo());
    let mut rows = vec![HEADINGS.map(str::to_owned)];
    for units in todo.chunk_by(|a, b| a.0 == b.0) {
        let stage = &stages[units[0].0];
        let blocks = units.iter().filter(|u| matches!(u.1, Unit::Block(_)));
        let blocks = blocks.count();
        rows.push([
            stage.range().start().to_string(),
            stage.range().end().to_string(),
            stage.cut().map_or("none".to_owned(), |cut| cut.to_string()),
            blocks.to_string(),
            (units.len() - blocks).to_string(),
            hours(estimate(&stages, units, resources)?.cpu_seconds),
        ]);
    }
    let needs = estimate(&stages, &todo, resources)?;
    let threads = resources.threads;

    let mut out = Output::new();
    writeln!(out, "range       {}", span(&run.range()))?;
    if let Some(shard) = run.shard() {
        writeln!(out, "shard       {shard}")?;
    }
    if run.share_done() > 0.0 {
        writeln!(out, "done        {}", percent(run.share_done()))?;
    }
    writeln!(out, "core-hours  {}", hours(needs.cpu_seconds))?;
    let time = format_seconds(needs.cpu_seconds / threads as f64);
    let threads = counted(threads as u64, "thread");
    writeln!(out, "time        about {time} on {threads}")?;
    writeln!(out, "memory      {}", format_size(needs.memory))?;
    writeln!(out, "file size   {} kB", run.file_size().div_ceil(1000))?;
    if !todo.is_empty() {
        writeln!(out)?;
        write_aligned(&mut out, &rows)?;
    }
    out.finish()
}

fn hours(seconds: f64) -> String {
    format!("{:.3}", seconds / 3600.0)
}

/// Writes rows with each column flush right.
pub(super) fn write_aligned<const N: usize>(out: &mut Output, rows: &[[String; N]]) -> Result<()> {
    let width = |i: usize| rows.iter().map(|row| row[i].len()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    for row in rows {
        let cells = row.iter().zip(widths);
        let cells: Vec<_> = cells
            .map(|(cell, width)| format!("{cell:>width$}"))
            .collect();
        writeln!(out, "{}", cells.join("  "))?;
    }
    Ok(())
}
