//! `gaps`: the distances between the n whose values are prime.

use crate::args::{Form, Options, Poly, Prove, RangeArgs};
use crate::error::Result;
use crate::output::{Output, end_with_reader};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    range: RangeArgs,
    #[command(flatten)]
    poly: Poly,
    #[command(flatten)]
    form: Form,
    #[command(flatten)]
    proofs: Prove,
}

pub(super) fn run(args: &Args, options: &Options) -> Result<()> {
    let poly = args.poly.value();
    let range = args.range.of(poly)?;
    end_with_reader();
    let gaps = options.watch("sieving", |options| {
        Ok(stormer::gaps_of(
            poly,
            range,
            &options.prove(args.proofs.prove),
        )?)
    })?;
    Output::show(gaps.display(args.form.format()))
}
