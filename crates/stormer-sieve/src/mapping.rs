//! Large zeroed arrays, mapped straight from the system.
//!
//! They use huge pages where they can, which random access needs, and their memory returns to the
//! system the moment they are dropped, which the memory bound needs.

use crate::Error;
use crate::threads::Threads;
use memmap2::MmapMut;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The memory of a window, kept for the next one. Fresh memory from the system can cost a tenth of
/// a window's time, in a virtual machine above all. It grows to the largest window that uses it.
#[derive(Debug, Default)]
pub struct Workspace {
    map: Option<MmapMut>,
    expected: usize,
}

impl Workspace {
    /// One that need not be taken anew for any window of up to so many bytes.
    pub fn expecting(bytes: u64) -> Self {
        let (map, expected) = (None, bytes.try_into().unwrap_or(0));
        Self { map, expected }
    }

    /// So many words, aligned to a page, and whether they are new zeros.
    pub(crate) fn take(&mut self, len: usize) -> Result<(&mut [u32], bool), Error> {
        let bytes = len.max(1).saturating_mul(size_of::<u32>());
        let kept = self.map.take().filter(|map| map.len() >= bytes);
        let is_new = kept.is_none();
        let map = self
            .map
            .insert(kept.map_or_else(|| zeros(bytes.max(self.expected)), Ok)?);
        Ok((
            &mut bytemuck::cast_slice_mut(&mut map[..bytes])[..len],
            is_new,
        ))
    }

    /// So many longer words, with whatever they held.
    pub(crate) fn words(&mut self, len: usize) -> Result<&mut [u64], Error> {
        Ok(bytemuck::cast_slice_mut(self.take(2 * len.max(1))?.0))
    }
}

fn zeros(bytes: usize) -> Result<MmapMut, Error> {
    let map = MmapMut::map_anon(bytes).map_err(|source| Error::Allocation(bytes, source))?;
    // Only advice: without huge pages the sieve is slower, and still right.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Ok(map)
}

/// The same words, for threads to change together.
pub(crate) fn shared(words: &mut [u64]) -> &[AtomicU64] {
    let start = words.as_mut_ptr().cast::<AtomicU64>();
    assert!(start.is_aligned());
    // SAFETY: the types have the same size and values, and the result holds the only borrow.
    unsafe { std::slice::from_raw_parts(start, words.len()) }
}

/// Takes the memory of some unused `words` from the system before any work is reported, so that it spoils no pace.
pub(crate) fn touch(words: &[AtomicU64], threads: Threads) -> Result<(), Error> {
    threads.each(words.chunks(1 << 18), |part, progress| {
        (part.iter().step_by(512)).for_each(|word| word.store(0, Relaxed));
        Ok(progress.advance(0.0)?)
    })
}
