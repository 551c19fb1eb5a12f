//! `root` and `squares`: what a prime p ≡ 1 (mod 4) gives.

use std::io::Write;
use std::ops::ControlFlow;

use stormer::arctan::NORM_LIMIT;
use stormer::{Error, Result};

use crate::args::{Number, Options, range};
use crate::grid::Grid;
use crate::output::{Output, end_with_reader, note};

/// The pairs in a row of the paper's Table 1.
const PAIRS_PER_ROW: usize = 7;

const CSV_HEADER: &str = "p,root\n";

#[derive(Debug, clap::Args)]
pub(crate) struct RootArgs {
    /// A prime, or the start of a range
    p: Number,
    /// The end of the range, which may span up to 10^15 numbers
    to: Option<Number>,
    /// How to print them; bfile numbers S(p) from 1, and latex is a whole document
    #[arg(long, value_name = "F", default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Bfile,
    Latex,
}

#[derive(Debug, clap::Args)]
pub(crate) struct SquaresArgs {
    /// 2, or a prime that is 1 mod 4, below 2^120
    p: Number,
}

pub(crate) fn roots(args: &RootArgs, options: &Options) -> Result<()> {
    let (primes, single) = match &args.to {
        Some(to) => (range(Some(&args.p), to, NORM_LIMIT - 1)?, None),
        None => {
            let p = args.p.positive("P", NORM_LIMIT - 1)?;
            (p..=p, Some(stormer::arctan::root(p)?))
        }
    };
    let (first, digits) = (*primes.start(), primes.end().to_string().len());
    if args.format == Format::Bfile && first > 5 {
        note(format_args!(
            "note: index 1 is the first prime from {first}, not 5"
        ));
    }
    let (mut out, mut grid) = (Output::default(), Grid::new(PAIRS_PER_ROW, 2 * digits + 3));
    let (mut index, mut outcome) = (0u64, Ok(()));
    let mut print = |p: u128, root: u128| {
        index += 1;
        outcome = match args.format {
            Format::Text => writeln!(out, "{p} {root}"),
            Format::Csv if index == 1 => writeln!(out, "{CSV_HEADER}{p},{root}"),
            Format::Csv => writeln!(out, "{p},{root}"),
            Format::Bfile => writeln!(out, "{index} {root}"),
            Format::Latex => {
                let cell = format!("({p},{root})\n");
                grid.write_all(cell.as_bytes()).map_err(Error::failed)
            }
        };
        match outcome {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    };
    if let Some(root) = single {
        let _ = print(first, root);
    } else {
        end_with_reader();
        options.watch("finding roots", |options| {
            stormer::arctan::roots(primes, &options, print)
        })?;
    }
    outcome?;
    match args.format {
        Format::Latex => grid.finish().map_err(Error::failed),
        Format::Csv if index == 0 => Output::print(CSV_HEADER),
        _ => out.flush(),
    }
}

pub(crate) fn squares(args: &SquaresArgs) -> Result<()> {
    let p = args.p.positive("P", NORM_LIMIT - 1)?;
    let squares = stormer::arctan::two_squares(p)?;
    let (larger, smaller) = (squares.larger, squares.smaller);
    Output::print(format!(
        "{p} = {larger}^2 + {smaller}^2\n{:?}\n",
        squares.quotients
    ))
}
