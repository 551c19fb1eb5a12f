//! `slurm`: submits a run to a cluster, by the script that is also `scripts/submit-slurm.sh`.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;
use stormer::run::Shard;
use stormer::{COUNT_LIMIT, Error, Result};

use crate::args::{Cut, KeepStats, Number, OnDevice, Options, Poly, range};

const SCRIPT: &str = include_str!("../../../submit-slurm.sh");

/// Submit a run to Slurm: a job for each shard, and one that merges them
///
/// Each job uses the cores and memory of its allocation, and saves and requeues itself before its
/// time is up. The last writes merged.stormer and table.txt. The same command again does what is
/// missing. It prints the ids of the job array and of the merge.
#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The folder for the shards and logs; every node must see it, and this program
    folder: PathBuf,
    /// The last n, at most 10^15
    #[arg(long, value_name = "TO")]
    to: Number,
    /// The first n [default: 1]
    #[arg(long, value_name = "FROM")]
    from: Option<Number>,
    /// How many jobs share the work
    #[arg(long, value_name = "N")]
    shards: Number,
    #[command(flatten)]
    poly: Poly,
    #[command(flatten)]
    keep: KeepStats,
    #[command(flatten)]
    cut: Cut,
    #[command(flatten)]
    device: OnDevice,
    /// Options for sbatch
    #[arg(last = true, value_name = "SBATCH OPTION")]
    sbatch: Vec<OsString>,
}

/// The jobs start `script`, or else this executable.
pub(crate) fn run(arguments: &Arguments, options: &Options, script: Option<PathBuf>) -> Result<()> {
    if options.names_resources() {
        return Err(Error::usage(
            "--threads, --memory and --simd do not reach the jobs, which use their allocations; \
             give sbatch's options after --",
        ));
    }
    let range = range(arguments.from.as_ref(), &arguments.to, COUNT_LIMIT)?;
    let shards = arguments.shards.positive("--shards", Shard::MAX_COUNT)?;
    let failed = |error| Error::failed(format!("cannot submit the jobs with bash: {error}"));
    let mut bash = Command::new("bash");
    let program = script.map_or_else(std::env::current_exe, Ok);
    bash.env("STORMER", program.map_err(failed)?);
    bash.args(["-c", SCRIPT, "stormer slurm"]);
    if arguments.from.is_some() {
        bash.args(["--from", &range.start().to_string()]);
    }
    // Written anew from its coefficients.
    if let Some(poly) = arguments.poly.poly {
        bash.args(["--poly", &poly.to_string()]);
    }
    if arguments.keep.gaps {
        bash.arg("--gaps");
    }
    if arguments.keep.stats {
        bash.arg("--stats");
    }
    if let Some(modulus) = arguments.keep.modulus.value()? {
        bash.args(["--mod", &modulus.to_string()]);
    }
    if let Some(cut) = arguments.cut.value()? {
        bash.args(["--cut", &cut.to_string()]);
    }
    bash.args(arguments.device.words());
    // So that the folder is no flag.
    bash.arg(Path::new(".").join(&arguments.folder));
    bash.args([range.end().to_string(), shards.to_string()]);
    Err(failed(become_command(bash.args(&arguments.sbatch))))
}

/// Returns only if it fails.
#[cfg(unix)]
fn become_command(command: &mut Command) -> io::Error {
    std::os::unix::process::CommandExt::exec(command)
}

#[cfg(not(unix))]
fn become_command(_: &mut Command) -> io::Error {
    io::Error::other("Slurm needs a Unix system")
}
