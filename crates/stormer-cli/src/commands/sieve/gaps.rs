//! `gaps`: the distances between the n whose values are prime.

use std::ops::Bound::Unbounded;
use std::path::PathBuf;

use stormer::Result;

use crate::args::{Form, OpenRange, Options, Poly, Prove};
use crate::commands::runs::messages::note_missing;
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

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let (status, poly) = args.poly.with_run(args.run.as_deref())?;
    let ends = args.range.of(poly)?;
    end_with_reader();
    let gaps = match &status {
        Some(status) => status.gaps(ends)?,
        None => options.watch("sieving", |options| {
            stormer::gaps_of(poly, ends, &options.prove(args.proofs.prove))
        })?,
    };
    if let (Some(status), Unbounded) = (&status, ends.1) {
        note_missing(status);
    }
    Output::show(gaps.display(args.form.format))
}
