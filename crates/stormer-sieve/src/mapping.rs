//! Large zeroed arrays, mapped straight from the system.
//!
//! They use huge pages where they can, which random access needs, and their memory returns to the
//! system the moment they are dropped, which the memory bound needs.

use crate::Error;
use bytemuck::Pod;
use memmap2::MmapMut;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicU64;

/// An array of zeros, aligned to a page.
pub(crate) struct Mapping<T> {
    map: MmapMut,
    element: PhantomData<T>,
}

impl<T: Pod> Mapping<T> {
    pub(crate) fn new(len: usize) -> Result<Self, Error> {
        let bytes = len.max(1).saturating_mul(size_of::<T>());
        let map = MmapMut::map_anon(bytes).map_err(|source| Error::Allocation(bytes, source))?;
        // Only advice: without huge pages the sieve is slower, and still right.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        let element = PhantomData;
        Ok(Self { map, element })
    }
}

impl<T: Pod> Deref for Mapping<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.map)
    }
}

impl<T: Pod> DerefMut for Mapping<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.map)
    }
}

/// The same words, for threads to change together.
pub(crate) fn shared(words: &mut [u64]) -> &[AtomicU64] {
    let start = words.as_mut_ptr().cast::<AtomicU64>();
    assert!(start.is_aligned());
    // SAFETY: the types have the same size and values, and the result holds the only borrow.
    unsafe { std::slice::from_raw_parts(start, words.len()) }
}
