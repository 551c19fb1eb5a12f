//! What the kernels run on: a card through NVIDIA's driver, or its emulation.

mod cuda;
#[cfg(feature = "emulated")]
mod emulated;

pub use cuda::Cuda;
#[cfg(feature = "emulated")]
pub use emulated::Emulated;
use stormer_sieve::Error;

/// The sizes of a device. None of them changes a result.
#[derive(Clone, Debug)]
pub struct Card {
    /// As its maker gives it.
    pub name: String,
    /// Each runs blocks of its own.
    pub multiprocessors: u32,
    /// The most threads in a block of any kernel.
    pub threads: u32,
    /// The most shared memory of a block, in words.
    pub shared_words: u32,
    /// The bytes that were free when it was opened.
    pub free: u64,
    /// Whether floats are its faster arithmetic.
    pub is_float: bool,
}

/// The threads and shared memory of a launch.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The blocks.
    pub blocks: u32,
    /// The threads of each, in whole warps.
    pub threads: u32,
    /// The shared words of each.
    pub shared_words: u32,
}

/// A device. Its operations take effect in order, and any of them may report the failure of an earlier one.
///
/// # Safety
///
/// Of each `unsafe` method: every address lies in a live allocation, with all the bytes that are used from it.
#[allow(clippy::missing_safety_doc)]
pub trait Device: Send {
    /// Its sizes.
    fn card(&self) -> &Card;
    /// The most threads in a block of this entry point.
    fn threads(&self, _entry: &str) -> u32 {
        self.card().threads
    }
    /// The address of so many bytes, at least one, whose contents are unknown.
    fn allocate(&self, bytes: u64) -> Result<u64, Error>;
    /// Ends an allocation, once no kernel runs.
    unsafe fn free(&self, address: u64);
    /// Copies to the device.
    unsafe fn write(&self, address: u64, bytes: &[u8]) -> Result<(), Error>;
    /// Copies from it.
    unsafe fn read(&self, address: u64, bytes: &mut [u8]) -> Result<(), Error>;
    /// Sets bytes to 0.
    unsafe fn clear(&self, address: u64, bytes: u64) -> Result<(), Error>;
    /// Starts an entry point. `argument` points to a kernel of its type.
    unsafe fn launch(&self, entry: &str, argument: *const (), grid: Grid) -> Result<(), Error>;
    /// Sleeps until all is done.
    fn wait(&self) -> Result<(), Error>;
}
