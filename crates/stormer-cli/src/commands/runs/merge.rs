//! `merge`: joins shards or partial runs, and says what is still missing.

use std::path::PathBuf;

use clap::Args;
use stormer::Result;
use stormer::text::format_ranges;

use super::messages::note_missing;
use crate::args::Options;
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

pub(crate) fn run(Arguments { out, files }: &Arguments, options: &Options) -> Result<()> {
    let status = options.watch("merging", |options| {
        stormer::run::merge(out, files, &options)
    })?;
    if status.missing().is_empty() {
        let (name, range) = (out.display(), format_ranges(&[status.range()]));
        note(format_args!("{name} is complete for n = {range}"));
    }
    note_missing(&status);
    Ok(())
}
