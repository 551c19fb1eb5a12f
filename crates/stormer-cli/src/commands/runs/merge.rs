//! `merge`: joins shards or partial runs, and says what is still missing.

use std::path::PathBuf;

use clap::Args;

use super::messages::{list, note_missing, span, warn_of_damage};
use super::stop::survive_size_limit;
use crate::error::Result;
use crate::output::note;

/// Join shards or partial runs into one run file
///
/// The files may come in any order, repeated or unfinished, and are never changed. Work that was
/// done twice must agree. `resume` on OUT does whatever is missing.
#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The run file to make; of existing files, only an earlier merge of the same work is replaced
    out: PathBuf,
    /// The run files to join
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub(super) fn run(Arguments { out, files }: &Arguments) -> Result<()> {
    survive_size_limit();
    let merged = stormer_runfile::merge(out, files)?;
    for (path, bytes) in &merged.damaged {
        warn_of_damage(path, *bytes);
    }
    if !merged.lacking.is_empty() {
        let shards = list(merged.lacking.iter().map(ToString::to_string));
        note(format_args!(
            "shards that are missing or unfinished: {shards}"
        ));
    }
    if merged.run.missing().is_empty() {
        let (name, range) = (out.display(), span(&merged.run.range()));
        note(format_args!("{name} is complete for n = {range}"));
    }
    note_missing(out, &merged.run, false);
    Ok(())
}
