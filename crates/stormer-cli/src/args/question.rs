//! What a command asks about: which polynomial, and which of its n.

use std::path::Path;

use clap::{Args, ValueEnum};
use stormer::stats::MODULUS_LIMIT;
use stormer::{Error, Kind, Quadratic, Result, Status};

use super::number::Number;
use crate::terminal::say;

/// `--poly`, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct Poly {
    /// Another quadratic in place of n²+1, such as n^2+n+41
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    pub(crate) poly: Option<Quadratic>,
}

impl Poly {
    pub(crate) fn value(&self) -> Quadratic {
        self.poly.unwrap_or_default()
    }

    /// The run in the file of `--run`, if that is given, and the polynomial. Any other than the run's is refused.
    pub(crate) fn with_run(&self, path: Option<&Path>) -> Result<(Option<Status>, Quadratic)> {
        let Some(path) = path else {
            return Ok((None, self.value()));
        };
        let run = read_run(path)?;
        let (name, ours) = (path.display(), run.poly());
        match self.poly.filter(|&poly| poly != ours) {
            None => Ok((Some(run), ours)),
            Some(poly) => Err(Error::usage(format!(
                "{name} is a run of {ours}, not of {poly}"
            ))),
        }
    }
}

/// Reads a run file, and warns of any damage.
pub(crate) fn read_run(path: &Path) -> Result<Status> {
    Status::read(path).inspect(|status| status.damage().into_iter().for_each(say))
}

/// The values of `--only`.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Only {
    #[value(alias = "primitive")]
    Stormer,
    Reducible,
    Prime,
}

impl Only {
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Stormer => Kind::Stormer,
            Self::Reducible => Kind::Reducible,
            Self::Prime => Kind::Prime,
        }
    }
}

/// `--only` for a table or a picture, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct TableKind {
    /// Which n to count: stormer, or prime for those where n²+1 is prime
    #[arg(long, value_name = "KIND", default_value = "stormer")]
    #[arg(hide_possible_values = true)]
    pub(crate) only: Only,
}

/// `--mod`, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct Modulus {
    /// Count the Størmer numbers and the primes by n mod M, for M up to 1000
    #[arg(long = "mod", value_name = "M")]
    modulus: Option<Number>,
}

impl Modulus {
    pub(crate) fn value(&self) -> Result<Option<u16>> {
        let modulus = self.modulus.as_ref();
        modulus
            .map(|m| m.positive("--mod", MODULUS_LIMIT))
            .transpose()
    }
}

/// `--stats`, `--mod` and `--gaps` for a run, for `#[command(flatten)]`.
#[derive(Debug, Args)]
#[command(mut_arg("modulus", |modulus| modulus.requires("stats")))]
pub(crate) struct KeepStats {
    /// Keep all that `stats --run` can print; it takes several times as long
    #[arg(long)]
    pub(crate) stats: bool,
    /// Keep only the primes and their gaps, for `gaps --run`
    #[arg(long, conflicts_with_all = ["stats", "cut"])]
    pub(crate) gaps: bool,
    #[command(flatten)]
    pub(crate) modulus: Modulus,
}
