//! Arrays on a device, within a bound on their bytes.

use crate::device::Device;
use std::cell::Cell;
use stormer_gpu_kernels::{Buffer, Root, Stride, Strides, Trial};
use stormer_sieve::Error;

/// A type with no padding, whose bytes can be copied.
///
/// # Safety
///
/// That is so.
pub(super) unsafe trait Plain: Copy {}

macro_rules! plain {
    // SAFETY: each is an integer, or is `repr(C)` and made of integers that fill it.
    ($($type:ty),*) => { $(unsafe impl Plain for $type {})* };
}
plain!(u8, i8, u32, u64, Root, Stride, Trial);

/// The memory of a device.
pub(crate) struct Memory<'d> {
    pub(super) device: &'d dyn Device,
    left: Cell<u64>,
}

/// It is freed when dropped, after the kernels that use it.
pub(super) struct Array<'m, T> {
    memory: &'m Memory<'m>,
    address: u64,
    pub(super) len: u64,
    pub(super) view: Buffer<T>,
}

impl<'d> Memory<'d> {
    pub(crate) fn new(device: &'d dyn Device, bound: u64) -> Self {
        let left = Cell::new(bound);
        Self { device, left }
    }

    /// With unknown contents.
    pub(super) fn allocate<T: Plain>(&self, len: u64) -> Result<Array<'_, T>, Error> {
        let bytes = len * size_of::<T>() as u64;
        let left = self.left.get().checked_sub(bytes);
        let past = || Error::Failed("the work does not fit the bound on the GPU's memory".into());
        let (left, address) = (left.ok_or_else(past)?, self.device.allocate(bytes.max(1))?);
        self.left.set(left);
        Ok(Array {
            memory: self,
            address,
            len,
            // SAFETY: the engine launches kernels only on arrays that it holds.
            view: unsafe { Buffer::new(address as *mut T, len) },
        })
    }

    pub(super) fn zeros<T: Plain>(&self, len: u64) -> Result<Array<'_, T>, Error> {
        let array = self.allocate(len)?;
        array.clear()?;
        Ok(array)
    }

    pub(super) fn upload<T: Plain>(&self, values: &[T]) -> Result<Array<'_, T>, Error> {
        let array = self.allocate(values.len() as u64)?;
        array.write(values)?;
        Ok(array)
    }
}

impl<T: Plain> Array<'_, T> {
    fn bytes(&self) -> u64 {
        self.len * size_of::<T>() as u64
    }

    pub(super) fn clear(&self) -> Result<(), Error> {
        // SAFETY: these are its bytes.
        unsafe { self.memory.device.clear(self.address, self.bytes()) }
    }

    /// Sets the first values.
    pub(super) fn write(&self, values: &[T]) -> Result<(), Error> {
        assert!(values.len() as u64 <= self.len);
        if values.is_empty() {
            return Ok(());
        }
        // SAFETY: they have no padding, and they fit.
        unsafe {
            let bytes = std::slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values));
            self.memory.device.write(self.address, bytes)
        }
    }
}

impl Array<'_, u64> {
    /// The values, as signed ones, after all kernels have ended.
    pub(super) fn read(&self) -> Result<Vec<i64>, Error> {
        let (device, mut values) = (self.memory.device, vec![0; self.len as usize]);
        device.wait()?;
        // SAFETY: it has so many.
        unsafe { device.read(self.address, bytemuck::cast_slice_mut(&mut values)) }?;
        Ok(values)
    }
}

impl<T> Drop for Array<'_, T> {
    fn drop(&mut self) {
        let bytes = self.len * size_of::<T>() as u64;
        self.memory.left.update(|left| left + bytes);
        // SAFETY: it was allocated, and is not used again.
        unsafe { self.memory.device.free(self.address) };
    }
}

/// Strides by ascending modulus, on the device.
pub(super) struct StrideTable<'m> {
    array: Array<'m, Stride>,
    moduli: Vec<u32>,
}

impl<'m> StrideTable<'m> {
    pub(super) fn new(memory: &'m Memory, strides: &[Stride]) -> Result<Self, Error> {
        let moduli: Vec<u32> = strides.iter().map(|stride| stride.m).collect();
        assert!(moduli.is_sorted());
        let array = memory.upload(strides)?;
        Ok(Self { array, moduli })
    }

    /// How many have a modulus up to m.
    pub(super) fn up_to(&self, m: u64) -> u64 {
        self.moduli.partition_point(|&other| u64::from(other) <= m) as u64
    }

    /// Those of these indices, for a walk over `length` places. A stride is shared by a block or a
    /// warp if each of its threads then has a hit or two.
    pub(super) fn view(&self, indices: std::ops::Range<u64>, length: u64) -> Strides {
        let tier =
            |hits| self.up_to(length / hits).clamp(indices.start, indices.end) - indices.start;
        Strides {
            all: self
                .array
                .view
                .slice(indices.start, indices.end - indices.start),
            by_block: tier(2048) as u32,
            by_warp: tier(32) as u32,
        }
    }
}
