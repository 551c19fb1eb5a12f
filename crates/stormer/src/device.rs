//! Where counts are made.

use std::str::FromStr;

use stormer_count::{Backend, Cpu};
use stormer_gpu::Gpu;
use stormer_gpu::device::Cuda;

use crate::error::{Error, Result};

/// What makes the counts of [`count`](crate::count), tables and runs. Each gives the same results.
///
/// ```
/// assert_eq!("gpu:1".parse::<stormer::Device>()?, stormer::Device::Gpu(1));
/// # Ok::<(), stormer::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, derive_more::Display)]
#[display(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Device {
    /// The processor's threads, written `cpu`.
    #[default]
    Cpu,
    /// The NVIDIA card of this index, written `gpu:N`, or `gpu` for the first. It needs only the driver.
    #[display("gpu:{_0}")]
    Gpu(u32),
    /// The GPU's kernels and launches on one thread of the processor, for tests.
    #[cfg(feature = "emulated-gpu")]
    Emulated,
}

impl Device {
    /// Its back end, with so much `memory` of its own, on the host `cpu`.
    pub(crate) fn open(self, memory: Option<u64>, cpu: Cpu) -> Result<Box<dyn Backend>> {
        let device: Box<dyn stormer_gpu::device::Device> = match self {
            Self::Cpu if memory.is_some() => {
                return Err(Error::usage("a bound on the device's memory needs a GPU"));
            }
            Self::Cpu => return Ok(Box::new(cpu)),
            Self::Gpu(index) => Box::new(Cuda::open(index)?),
            #[cfg(feature = "emulated-gpu")]
            Self::Emulated => {
                use stormer_gpu::device::Emulated;
                Box::new(Emulated::new(Emulated::card(), std::process::id().into()))
            }
        };
        Ok(Box::new(Gpu::new(device, memory, cpu)))
    }
}

impl FromStr for Device {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        match (&*text, text.strip_prefix("gpu:").map(str::parse)) {
            ("cpu", _) => Ok(Self::Cpu),
            ("gpu", _) => Ok(Self::Gpu(0)),
            #[cfg(feature = "emulated-gpu")]
            ("emulated", _) => Ok(Self::Emulated),
            (_, Some(Ok(index))) => Ok(Self::Gpu(index)),
            _ => Err(Error::usage("a device is cpu, gpu, or gpu:N with N from 0")),
        }
    }
}
