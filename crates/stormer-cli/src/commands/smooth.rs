//! `smooth`: Størmer's theorem.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Subcommand, ValueEnum};
use stormer::smooth::{self, Certificate, Kind, Primes, Search};
use stormer::text::parse_number;

use super::runs::stop::Stop;
use crate::args::{Number, Options, quoted};
use crate::destination::Destination;
use crate::error::{Error, Result};
use crate::output::{Stdout, end_with_reader, note};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// List every n whose n²+1 has no prime above P, with a proof that there are no others
    ///
    /// Each n gets a line, in order, with its primes. Without --to the list is proven complete, and
    /// P may reach 373, or 151 for pairs; each further prime doubles the time. Standard error says
    /// which claim holds. Ctrl-C prints what has been found.
    Smooth(Args),
}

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
    format: Format,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    Text,
    Csv,
    Jsonl,
    Bfile,
}

pub(crate) fn run(Command::Smooth(args): Command, options: &Options) -> Result<()> {
    let search = args.search()?;
    let format = match args.format {
        Format::Text => smooth::Format::Text,
        Format::Csv => smooth::Format::Csv,
        Format::Jsonl => smooth::Format::Jsonl,
        Format::Bfile => smooth::Format::Bfile,
    };
    let destination = args.certificate.as_deref().map(destination).transpose()?;
    let stop = Stop::arm(None)?;
    end_with_reader();
    let explain = |error: stormer::Error| match error.kind() {
        stormer::ErrorKind::Stopped => Error::stopped(error),
        _ => error.into(),
    };
    let claim = options.watch("searching", |options| {
        let options = options.stop_flag(stop.flag());
        if let Some(destination) = destination {
            let certificate = smooth::certificate(&search, &options).map_err(explain)?;
            destination.write(&certificate.to_string())?;
        }
        smooth::write(Stdout, &search, format, &options).map_err(explain)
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
        let (name, text, primes) = match (&self.primes, &self.bound) {
            (Some(text), _) => ("--primes", text, set(text)),
            (None, Some(text)) => ("P", text, bound_or_set(text)),
            (None, None) => unreachable!("clap requires one of them"),
        };
        let invalid = |cause| format!("invalid value {} for {name}: {cause}", quoted(text));
        let primes = primes.map_err(|cause| Error::usage(invalid(cause)))?;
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

/// Commas may group the digits of a bound, or part the members of a set.
fn bound_or_set(text: &str) -> std::result::Result<Primes, String> {
    match (number(text), text.contains(',').then(|| set(text))) {
        (Ok(_), Some(Ok(_))) => {
            Err("it may be a bound or a set: drop the comma, or use --primes".into())
        }
        (Ok(bound), _) => Primes::up_to(bound).map_err(|error| error.to_string()),
        (Err(_), Some(set)) => set,
        (Err(cause), None) => Err(cause),
    }
}

pub(super) fn set(text: &str) -> std::result::Result<Primes, String> {
    let members = text.split(',').map(|member| number(member.trim()));
    let members = members.collect::<std::result::Result<Vec<_>, _>>()?;
    Primes::of(members).map_err(|error| error.to_string())
}

fn number(text: &str) -> std::result::Result<u64, String> {
    match parse_number(text).map(u64::try_from) {
        Ok(Ok(number)) => Ok(number),
        Err(error) if !error.is_overflow() => Err(error.to_string()),
        _ => Err("it is past the limit: the primes go up to 10^6".into()),
    }
}
