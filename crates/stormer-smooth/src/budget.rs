//! What a search may use, and what its threads find.

use std::collections::BTreeSet;
use std::sync::Mutex;

use dashu_int::UBig;
use stormer_integer::{CheckedKernel, Kernel, Pool, lock};

use crate::Error;

/// Threads, memory and instructions. They never change a finished result.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub(crate) threads: usize,
    pub(crate) memory: u64,
    pub(crate) kernel: CheckedKernel,
}

impl Budget {
    /// At most `threads` threads, and `memory` bytes beyond those of the program itself. Fewer
    /// threads run if the memory cannot feed them all. Integer code stands in for a kernel that the
    /// processor lacks.
    pub fn new(threads: usize, memory: u64, kernel: Kernel) -> Self {
        Self {
            threads: threads.max(1),
            memory,
            kernel: kernel.checked().unwrap_or(CheckedKernel::Scalar),
        }
    }

    /// The error for more values than the memory holds.
    pub fn outgrown() -> Error {
        let cause = "the smooth values outgrow the memory bound: raise it, or search less far";
        Error::Outgrown(cause.into())
    }

    /// As many threads as have `each` bytes, once `shared` bytes are set aside, and the bytes that
    /// each then has.
    pub(crate) fn pool(&self, shared: u64, each: u64) -> Result<(Pool, u64), Error> {
        let room = each + Error::spare(self.memory, shared + each)?;
        let threads = (room / each).min(self.threads as u64);
        let pool = Pool::new(threads as usize).map_err(Error::Threads)?;
        Ok((pool, room / threads))
    }
}

/// The n that threads find in no order, and perhaps more than once: those below 2^128, and the others.
#[derive(Default)]
pub(crate) struct Finds(pub(crate) Mutex<(BTreeSet<u128>, BTreeSet<UBig>)>);

impl Finds {
    /// The most that one n takes, in a tree whose nodes are half full.
    pub(crate) const BYTES_EACH: u64 = 40;

    /// Adds `found`, and returns how many n there are now.
    pub(crate) fn add(&self, found: impl IntoIterator<Item = u128>) -> u64 {
        let listed = &mut lock(&self.0).0;
        listed.extend(found);
        listed.len() as u64
    }

    pub(crate) fn add_one(&self, n: UBig) {
        match u128::try_from(&n) {
            Ok(n) => _ = self.add([n]),
            Err(_) => _ = lock(&self.0).1.insert(n),
        }
    }
}
