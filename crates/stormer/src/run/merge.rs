//! Joining shards.

use std::path::Path;

use stormer_count::Column;

use super::status::{Status, damage};
use crate::error::Result;
use crate::note::Note;
use crate::options::Options;

/// Joins shards or partial runs into the file `out`, which appears whole or not at all.
///
/// The inputs may come in any order, repeated or unfinished, and are never changed. Resuming `out`
/// does whatever is missing. Of existing files, only an earlier merge of the same work is replaced.
///
/// # Errors
/// If work that was done twice disagrees, or the inputs cannot be added up, as when their
/// polynomials differ.
pub fn merge(
    out: impl AsRef<Path>,
    inputs: &[impl AsRef<Path>],
    options: &Options,
) -> Result<Status> {
    let merged = options.watch(|progress| stormer_runfile::merge(&out, inputs, progress))?;
    for (path, bytes) in &merged.damaged {
        options.note(damage(path, *bytes));
    }
    if !merged.lacking.is_empty() {
        options.note(Note::ShardsLacking(merged.lacking));
    }
    let without_primes = merged.run.lacking(Column::Prime);
    if merged.columns.contains(&Column::Prime) && !without_primes.is_empty() {
        options.note(Note::PrimesLacking(without_primes));
    }
    Ok(Status::of(out.as_ref(), merged.run.into()))
}
