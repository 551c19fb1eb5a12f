//! `gaps`: the distances between the n whose values are prime.

use std::ops::Bound::Unbounded;
use std::path::PathBuf;

use crate::args::{Form, OpenRange, Options, Poly, Prove};
use crate::commands::runs::{note_missing, read};
use crate::error::Result;
use crate::output::{Output, end_with_reader};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    range: OpenRange,
    /// Take them from the file of `run --gaps`, between two edges of its blocks
    #[arg(long, value_name = "FILE", conflicts_with = "prove")]
    run: Option<PathBuf>,
    #[command(flatten)]
    poly: Poly,
    #[command(flatten)]
    form: Form,
    #[command(flatten)]
    proofs: Prove,
}

pub(super) fn run(args: &Args, options: &Options) -> Result<()> {
    let status = args.run.as_deref().map(read).transpose()?;
    let poly = status.as_ref().map_or(args.poly.value(), |run| run.poly());
    let ends = args.range.of(poly)?;
    end_with_reader();
    let gaps = match &status {
        Some(status) => {
            args.poly.check(status)?;
            status.gaps(ends)?
        }
        None => options.watch("sieving", |options| {
            stormer::gaps_of(poly, ends, &options.prove(args.proofs.prove))
        })?,
    };
    if let (Some(status), Unbounded) = (&status, ends.1) {
        note_missing(status);
    }
    Output::show(gaps.display(args.form.format()))
}
