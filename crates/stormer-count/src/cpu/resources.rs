//! What a count may use.

use crate::Kernel;

/// Threads, memory and instructions. They change the time, never the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resources {
    /// The most threads to use. Fewer run if the memory cannot feed them all.
    pub threads: usize,
    /// A bound on the peak resident memory of the process, in bytes. It allows for the program
    /// itself.
    pub memory: u64,
    /// The instructions for the inner loops.
    pub kernel: Kernel,
    /// Whether a stage that is factored proves its primes above 2^64. They otherwise rest on the
    /// Baillie-PSW test.
    pub prove: bool,
}

impl Resources {
    /// The part of the memory bound that is left to the program itself.
    pub const PROGRAM_MEMORY: u64 = 12 << 20;

    /// Resources with these bounds, and no proofs.
    pub fn new(threads: usize, memory: u64, kernel: Kernel) -> Self {
        Self {
            threads,
            memory,
            kernel,
            prove: false,
        }
    }
}
