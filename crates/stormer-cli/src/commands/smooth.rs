//! `smooth`: Størmer's theorem.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use stormer::smooth::{self, Certificate, Format, Kind, Primes, Search};
use stormer::{Error, Result};

use super::runs::stop::Stop;
use crate::args::{BoundOrSet, Number, Options, bound_or_set, one_of, set};
use crate::destination::Destination;
use crate::output::{Stdout, end_with_reader, note};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The bound on the primes, at most 10^6; or a set of them, such as 2,5,13
    #[arg(value_name = "P", required_unless_present = "primes")]
    bound: Option<String>,
    /// A set of primes in place of P, with commas between
    #[arg(long, value_name = "LIST", conflicts_with = "bound")]
    primes: Option<String>,
    /// List the n for which n and n+1 are both smooth, with the primes of n(n+1)
    #[arg(long)]
    pairs: bool,
    /// Search only up to N: at most 10^30 for up to 36 primes, and 10^14 for more
    #[arg(long, value_name = "N")]
    to: Option<Number>,
    /// Write the proof of the bound on n, for scripts/check-certificate.gp to check
    #[arg(long, value_name = "FILE", conflicts_with = "to")]
    certificate: Option<PathBuf>,
    /// How to print each line; bfile numbers them from 1
    #[arg(long, value_name = "F", default_value = "text")]
    #[arg(value_parser = one_of([Format::Text, Format::Csv, Format::Jsonl, Format::Bfile]))]
    format: Format,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let search = args.search()?;
    let destination = args.certificate.as_deref().map(destination).transpose()?;
    let stop = Stop::arm()?;
    end_with_reader();
    let claim = options.watch("searching", |options| {
        let options = options.stop_flag(stop.flag());
        if let Some(destination) = destination {
            let certificate = smooth::certificate(&search, &options)?;
            destination.write(&certificate.to_string())?;
        }
        smooth::write(Stdout, &search, args.format, &options)
    })?;
    note(claim);
    Ok(())
}

fn destination(path: &Path) -> Result<Destination> {
    Destination::new(path, "a certificate", || {
        let mut start = [0; Certificate::START.len()];
        let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
        read.is_ok() && start == Certificate::START.as_bytes()
    })
}

impl Args {
    fn search(&self) -> Result<Search> {
        let primes = match (&self.primes, &self.bound) {
            (Some(text), _) => set("--primes", text)?,
            (None, Some(text)) => match bound_or_set("P", text, u64::MAX)? {
                BoundOrSet::Set(set) => set,
                BoundOrSet::Bound(bound) => {
                    // Whatever overflows is past the limit, and is refused with it.
                    let primes = Primes::up_to(bound.at_most("P", u64::MAX).unwrap_or(u64::MAX));
                    primes.map_err(|cause| bound.refuse("P", cause))?
                }
            },
            (None, None) => unreachable!("clap requires one of them"),
        };
        let kind = match self.pairs {
            true => Kind::Pairs,
            false => Kind::SquarePlusOne,
        };
        // Whatever overflows is past the limit, and is refused with it.
        let to = (self.to.as_ref()).map(|to| to.at_most("--to", u128::MAX).unwrap_or(u128::MAX));
        Search::new(kind, &primes, to).map_err(|cause| match &self.to {
            Some(to) => to.refuse("--to", cause),
            None => Error::usage(format!("{cause}; give --to N for the list up to N")),
        })
    }
}
