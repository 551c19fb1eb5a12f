//! `gaps`: the distances between the n whose values are prime.

use std::ops::Bound::{Included, Unbounded};
use std::path::PathBuf;

use crate::args::{Form, Number, Options, Poly, Prove, range_of};
use crate::commands::runs::{note_missing, read};
use crate::error::Result;
use crate::output::{Output, end_with_reader};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The range of n, both ends included; FROM is 1 unless given, or the start of the run
    #[arg(value_name = "[FROM] TO", required_unless_present = "run")]
    first: Option<Number>,
    #[arg(value_name = "TO", hide = true)]
    second: Option<Number>,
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
    let from = args.first.as_ref().filter(|_| args.second.is_some());
    let ends = match args.second.as_ref().or(args.first.as_ref()) {
        Some(to) => {
            let (first, last) = range_of(poly, from, to)?.into_inner();
            (from.map_or(Unbounded, |_| Included(first)), Included(last))
        }
        None => (Unbounded, Unbounded),
    };
    end_with_reader();
    let gaps = match &status {
        Some(status) => args
            .poly
            .check(status)
            .and_then(|()| Ok(status.gaps(ends)?)),
        None => options.watch("sieving", |options| {
            Ok(stormer::gaps_of(
                poly,
                ends,
                &options.prove(args.proofs.prove),
            )?)
        }),
    }?;
    status
        .iter()
        .filter(|_| ends.1 == Unbounded)
        .for_each(note_missing);
    Output::show(gaps.display(args.form.format()))
}
