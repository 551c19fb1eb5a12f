//! Options that several commands share.

use std::sync::OnceLock;

use clap::Args;
use itertools::Itertools;
use stormer::text::{parse_number, parse_size};
use stormer::{Argument, Device, Error, FreeMemory, Kernel, Result, THREAD_LIMIT};

use super::number::Number;
use crate::progress;
use crate::terminal::say;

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
    #[arg(value_parser = ["auto", "avx512", "avx2", "neon", "scalar"])]
    simd: String,

    /// Show no progress
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,

    /// What the default memory was taken from, once it has been.
    #[arg(skip)]
    free: OnceLock<FreeMemory>,
}

impl Options {
    /// The bound on the whole process, in bytes.
    pub(crate) fn memory(&self) -> u64 {
        let default = || self.free.get_or_init(FreeMemory::now).default_bound();
        self.memory.unwrap_or_else(default)
    }

    /// Adds to a refusal of memory where the bound came from, if not from the user.
    pub(crate) fn explain(&self, error: Error) -> Error {
        let (Some(Argument::Memory), Some(free)) = (error.argument(), self.free.get()) else {
            return error;
        };
        let source = format!("the bound is half of {free}; --memory overrides it, within that");
        Error::new(error.kind(), format!("{error}\n{source}"))
    }

    /// Whether the memory was given.
    pub(crate) fn names_memory(&self) -> bool {
        self.memory.is_some()
    }

    /// Whether the threads, the memory or the kernel were given.
    pub(crate) fn names_resources(&self) -> bool {
        self.threads.is_some() || self.memory.is_some() || self.simd != "auto"
    }

    /// The threads and memory for the library, with its notes going to standard error.
    pub(crate) fn limits(&self) -> stormer::Options {
        let options = stormer::Options::new().memory(self.memory()).on_note(say);
        match self.threads {
            Some(threads) => options.threads(threads),
            None => options,
        }
    }

    /// The same with the kernel, which this processor must have.
    pub(crate) fn library(&self) -> Result<stormer::Options> {
        let (simd, kernels) = (&self.simd, Kernel::available());
        match kernels.iter().find(|kernel| kernel.name() == simd) {
            Some(&kernel) => Ok(self.limits().kernel(kernel)),
            None if simd == "auto" => Ok(self.limits()),
            None => Err(Error::usage(format!(
                "--simd {simd}: this processor lacks that kernel; it has {}",
                kernels.iter().join(", ")
            ))),
        }
    }

    /// Makes a long call of the library, and shows its progress under `label`.
    pub(crate) fn watch<T>(
        &self,
        label: &str,
        call: impl FnOnce(stormer::Options) -> Result<T>,
    ) -> Result<T> {
        let options = self.library()?;
        progress::show(label, self.quiet, |gauge| call(gauge.attach(options)))
    }
}

fn parse_threads(text: &str) -> Result<usize, String> {
    match parse_number(text).map(usize::try_from) {
        Ok(Ok(threads @ 1..=THREAD_LIMIT)) => Ok(threads),
        Err(error) if !error.is_overflow() => Err(error.to_string()),
        _ => Err(format!("it must be from 1 to {THREAD_LIMIT}")),
    }
}

/// `--cut`, for `#[command(flatten)]`.
#[derive(Debug, Default, Args)]
pub(crate) struct Cut {
    /// The bound between window and tail; it changes the work, never the result
    #[arg(long, value_name = "Y")]
    cut: Option<Number>,
}

impl Cut {
    pub(crate) fn value(&self) -> Result<Option<u64>> {
        let cut = self.cut.as_ref();
        cut.map(|cut| cut.positive("--cut", MAX_CUT)).transpose()
    }

    pub(crate) fn apply(&self, options: stormer::Options) -> Result<stormer::Options> {
        Ok(match self.value()? {
            Some(cut) => options.cut(cut),
            None => options,
        })
    }
}

/// `--device` and `--device-memory`, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct OnDevice {
    /// What counts: cpu, or an NVIDIA card as gpu or gpu:N [default: cpu]
    #[arg(long, value_name = "DEVICE")]
    pub(crate) device: Option<Device>,
    /// Bound on the card's memory [default: four fifths of what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, requires = "device")]
    pub(crate) device_memory: Option<u64>,
}

impl OnDevice {
    pub(crate) fn apply(&self, options: stormer::Options) -> stormer::Options {
        let options = options.device(self.device.unwrap_or_default());
        match self.device_memory {
            Some(bytes) => options.device_memory(bytes),
            None => options,
        }
    }

    /// The same as the arguments of a further command.
    pub(crate) fn words(&self) -> impl Iterator<Item = String> {
        let device = self
            .device
            .map(|device| ["--device".into(), device.to_string()]);
        let memory =
            (self.device_memory).map(|bytes| ["--device-memory".into(), bytes.to_string()]);
        device.into_iter().chain(memory).flatten()
    }
}

/// The device, `--cut` and `--double-check`, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct Counting {
    #[command(flatten)]
    device: OnDevice,
    #[command(flatten)]
    cut: Cut,
    /// Count twice, with different cuts, and fail if the counts differ
    #[arg(long)]
    double_check: bool,
}

impl Counting {
    pub(crate) fn apply(&self, options: stormer::Options) -> Result<stormer::Options> {
        let options = self.device.apply(options);
        self.cut.apply(options.double_check(self.double_check))
    }
}

/// `--prove`, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct Prove {
    /// Prove the primes above 2^64, which otherwise rest on the Baillie-PSW test
    #[arg(long)]
    pub(crate) prove: bool,
}

/// `--exclude-one`, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct ExcludeOne {
    /// Leave out n = 1, which is a Størmer number by convention only
    #[arg(long)]
    pub(crate) exclude_one: bool,
}
