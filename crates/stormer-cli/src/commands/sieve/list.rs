//! `list`: the n of one kind, a line each.

use std::io::Write;

use clap::ValueEnum;
use stormer::lines::{ListFormat, write_list_of};
use stormer::{Error, Kind, Quadratic, Result};

use crate::args::{ExcludeOne, Only, Options, Poly, Prove, RangeArgs};
use crate::grid::Grid;
use crate::output::{Stdout, end_with_reader, note};

/// The numbers in a row of the paper's Table 2.
const NUMBERS_PER_ROW: usize = 15;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    range: RangeArgs,
    #[command(flatten)]
    poly: Poly,
    /// Which n to list; prime means that the value is prime
    #[arg(long, value_name = "KIND", default_value = "stormer")]
    only: Only,
    /// How to print them; bfile numbers them from 1, and latex is a whole document
    #[arg(long, value_name = "F", default_value = "text")]
    format: Format,
    #[command(flatten)]
    one: ExcludeOne,
    #[command(flatten)]
    proofs: Prove,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    Text,
    Bfile,
    Latex,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let poly = args.poly.value();
    let (first, last) = args.range.of(poly)?.into_inner();
    let first = match (args.one.exclude_one, first.max(poly.least())) {
        (true, 0) => {
            return Err(Error::usage(
                "--exclude-one cannot be used on a list from 0",
            ));
        }
        (true, 1) => 2,
        (_, first) => first,
    };
    let range = first..=last;
    let kind = args.only.kind();
    let format = match args.format {
        Format::Text | Format::Latex => ListFormat::Text,
        Format::Bfile => ListFormat::Bfile,
    };
    if format == ListFormat::Bfile && first > 1 {
        note(format_args!(
            "note: index 1 is the first n from {first}, not the first of all"
        ));
    }
    let mut grid = Grid::new(NUMBERS_PER_ROW, last.to_string().len());
    let property = match args.only {
        Only::Stormer => "has a new prime",
        Only::Reducible => "has no new prime",
        Only::Prime => "is prime",
    };
    if (poly, kind) != (Quadratic::STORMER, Kind::Stormer) {
        grid.title = Some(format!("The $n$ for which ${poly}$ {property}"));
    }
    let is_latex = matches!(args.format, Format::Latex);
    let out: &mut dyn Write = if is_latex { &mut grid } else { &mut Stdout };
    end_with_reader();
    options.watch("listing", |options| {
        let options = options.prove(args.proofs.prove);
        write_list_of(poly, out, range, kind, format, &options)
    })?;
    if is_latex {
        grid.finish()?;
    }
    Ok(())
}
