//! `list`: the n of one kind, a line each.

use clap::ValueEnum;
use stormer_sieve::factor::{FACTOR_LIMIT, is_stormer};

use super::lines::{Lines, push_number};
use crate::args::{ExcludeOne, Options, RangeArgs};
use crate::error::Result;
use crate::output::Output;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    range: RangeArgs,
    /// Which n to list; prime means that n²+1 is prime
    #[arg(long, value_name = "KIND", default_value = "stormer")]
    only: Kind,
    /// How to print each line; bfile numbers them from 1
    #[arg(long, value_name = "F", default_value = "text")]
    format: Format,
    #[command(flatten)]
    one: ExcludeOne,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Kind {
    Stormer,
    Reducible,
    Prime,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    Text,
    Bfile,
}

pub(super) fn run(args: &Args, options: &Options) -> Result<()> {
    let lines = Lines::new(args.range.within(FACTOR_LIMIT)?, options)?;
    let line = |text: &mut Vec<u8>, n: u64, primes: &[u128]| {
        let wanted = match args.only {
            Kind::Stormer => is_stormer(n, primes),
            Kind::Reducible => !is_stormer(n, primes),
            Kind::Prime => primes.len() == 1,
        };
        if wanted && !(n == 1 && args.one.exclude_one) {
            push_number(text, n);
            text.push(b'\n');
        }
    };
    match args.format {
        Format::Text => lines.run(line, |text| Output::print(text)),
        Format::Bfile => {
            // An index depends on every earlier piece, so no worker can know it.
            let (mut index, mut numbered) = (0u64, Vec::new());
            lines.run(line, |text| {
                numbered.clear();
                for line in text.split_inclusive(|&byte| byte == b'\n') {
                    index += 1;
                    push_number(&mut numbered, index);
                    numbered.push(b' ');
                    numbered.extend_from_slice(line);
                }
                Output::print(&numbered)
            })
        }
    }
}
