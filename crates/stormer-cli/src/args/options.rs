//! Options that several commands share.

use clap::{Args, ValueEnum};
use stormer_count::{Kernel, Resources};

use super::{Number, expression, parse_size};
use crate::error::{Error, Result};
use crate::machine;

const MAX_THREADS: usize = 4096;

/// Past twice the top of the range, every cut means the same: no tail.
const MAX_CUT: u64 = 2_000_000_000_000_000_000;

/// Options that are accepted before or after any command. None changes a result.
#[derive(Debug, Args)]
#[command(next_help_heading = "Global options", about = None, long_about = None)]
pub(crate) struct Options {
    /// Threads to use [default: the cores this process may use]
    #[arg(short, long, global = true, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,

    /// Bound on peak resident memory, such as 500M or 8GiB [default: half of what is free]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,

    /// The vector kernel to use
    #[arg(long, global = true, value_name = "KERNEL", default_value = "auto")]
    simd: Simd,

    /// Show no progress
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Simd {
    Auto,
    Avx512,
    Avx2,
    Neon,
    Scalar,
}

impl Options {
    pub(crate) fn threads(&self) -> usize {
        self.threads
            .unwrap_or_else(|| machine::default_threads().min(MAX_THREADS))
    }

    /// The bound on the whole process, in bytes.
    pub(crate) fn memory(&self) -> u64 {
        self.memory.unwrap_or_else(machine::default_memory)
    }

    /// The kernel to use, which this processor has.
    pub(crate) fn kernel(&self) -> Result<Kernel> {
        let kernel = match self.simd {
            Simd::Auto => Kernel::best(),
            Simd::Avx512 => Kernel::Avx512,
            Simd::Avx2 => Kernel::Avx2,
            Simd::Neon => Kernel::Neon,
            Simd::Scalar => Kernel::Scalar,
        };
        if kernel.is_available() {
            return Ok(kernel);
        }
        let names: Vec<_> = Kernel::available().iter().map(|k| k.name()).collect();
        Err(Error::usage(format!(
            "--simd {kernel}: this processor lacks that kernel; it has {}",
            names.join(", ")
        )))
    }

    /// Whether the user named a kernel.
    pub(crate) fn forces_kernel(&self) -> bool {
        !matches!(self.simd, Simd::Auto)
    }

    /// Threads, memory and kernel together.
    pub(crate) fn resources(&self) -> Result<Resources> {
        Ok(Resources::new(
            self.threads(),
            self.memory(),
            self.kernel()?,
        ))
    }
}

fn parse_threads(text: &str) -> std::result::Result<usize, String> {
    match expression::parse(text).map(usize::try_from) {
        Ok(Ok(threads @ 1..=MAX_THREADS)) => Ok(threads),
        Ok(_) | Err(expression::Fault::Overflow) => {
            Err(format!("it must be from 1 to {MAX_THREADS}"))
        }
        Err(fault) => Err(fault.to_string()),
    }
}

/// `--cut`, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct Cut {
    /// The bound between window and tail; it changes the work, never the result
    #[arg(long, value_name = "Y")]
    cut: Option<Number>,
}

impl Cut {
    pub(crate) fn get(&self) -> Result<Option<u64>> {
        let cut = self.cut.as_ref();
        cut.map(|cut| cut.positive("--cut", MAX_CUT)).transpose()
    }
}

/// `--double-check`, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct DoubleCheck {
    /// Count twice, with different cuts, and fail if the counts differ
    #[arg(long)]
    pub(crate) double_check: bool,
}

/// `--exclude-one`, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct ExcludeOne {
    /// Leave out n = 1, which is a Størmer number by convention only
    #[arg(long)]
    pub(crate) exclude_one: bool,
}
