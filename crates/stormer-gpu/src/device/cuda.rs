//! An NVIDIA card. The driver is loaded at run time, and compiles the kernels' PTX for it.

use super::{Card, Device, Grid};
use cudarc::driver::sys::{self, CUdevice_attribute::*, CUfunction_attribute::*, CUresult};
use std::ffi::{CStr, CString};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use stormer_gpu_kernels::{PTX, WARP, entry_points};
use stormer_sieve::Error;

/// The version of CUDA that brought the last of the calls below.
const OLDEST_DRIVER: i32 = 11_000;

/// The compute capability that the PTX is for.
const OLDEST_CARD: (i32, i32) = (7, 0);

/// The process that first used the driver. A child of `fork` inherits a driver that cannot work.
static OWNER: AtomicU32 = AtomicU32::new(0);

const AFTER_FORK: &str = "a GPU cannot be used after fork from a process that has used one: start \
                          a new process instead, as Python's \"spawn\" does";

macro_rules! names {
    ($($name:literal: $kernel:ty),*) => { [$($name),*] };
}

fn refuse<T>(why: impl Into<String>) -> Result<T, Error> {
    Err(Error::Failed(why.into()))
}

fn check(result: CUresult) -> Result<(), Error> {
    use CUresult::*;
    let cause = match result {
        CUDA_SUCCESS => return Ok(()),
        CUDA_ERROR_NO_DEVICE => "the NVIDIA driver sees no GPU",
        CUDA_ERROR_STUB_LIBRARY => "the NVIDIA driver that was found is only a stub for linking",
        CUDA_ERROR_NOT_INITIALIZED => AFTER_FORK,
        CUDA_ERROR_OUT_OF_MEMORY => "the GPU's memory is full: another program may be using it",
        CUDA_ERROR_DEVICE_UNAVAILABLE => "the GPU is busy: another program has it to itself",
        CUDA_ERROR_SYSTEM_DRIVER_MISMATCH => "the NVIDIA driver and its kernel module differ",
        CUDA_ERROR_SYSTEM_NOT_READY => "the GPUs' system services have not started",
        CUDA_ERROR_COMPAT_NOT_SUPPORTED_ON_DEVICE => {
            "the CUDA library found does not suit this GPU"
        }
        CUDA_ERROR_JIT_COMPILER_NOT_FOUND
        | CUDA_ERROR_INVALID_PTX
        | CUDA_ERROR_UNSUPPORTED_PTX_VERSION => "the NVIDIA driver cannot compile the kernels",
        _ => "the GPU has failed or is lost",
    };
    refuse(format!("{cause} ({result:?})"))
}

/// Makes a call that fills in a value.
fn get<T>(mut value: T, call: impl FnOnce(*mut T) -> CUresult) -> Result<T, Error> {
    check(call(&raw mut value)).map(|()| value)
}

/// A card's primary context, with the kernels loaded.
pub struct Cuda {
    device: sys::CUdevice,
    context: sys::CUcontext,
    module: sys::CUmodule,
    /// Each entry point, and the most threads that its registers allow.
    functions: Vec<(&'static str, sys::CUfunction, u32)>,
    card: Card,
}

// SAFETY: the driver's handles serve any thread, and each call makes the context current.
unsafe impl Send for Cuda {}

impl Cuda {
    /// Opens the card of that index, among those that `CUDA_VISIBLE_DEVICES` shows.
    ///
    /// # Errors
    ///
    /// If there is no such card that can run the kernels.
    pub fn open(index: u32) -> Result<Self, Error> {
        let process = std::process::id();
        if ![0, process].contains(&OWNER.load(Relaxed)) {
            return refuse(AFTER_FORK);
        }
        // SAFETY: the first call only tries to load the library, and the second is in every version of it.
        // All others get the driver's own handles, and places of the size that they fill.
        unsafe {
            if !sys::is_culib_present() {
                return refuse("no NVIDIA driver was found, which a GPU needs");
            }
            let version = get(0, |at| sys::cuDriverGetVersion(at))?;
            if version < OLDEST_DRIVER {
                let (major, minor) = (version / 1000, version % 1000 / 10);
                return refuse(format!(
                    "the NVIDIA driver is too old: it is for CUDA {major}.{minor}, and 11.0 is needed"
                ));
            }
            OWNER.store(process, Relaxed);
            check(sys::cuInit(0))?;
            let cards = get(0, |at| sys::cuDeviceGetCount(at))?;
            if i64::from(index) >= cards.into() {
                return refuse(format!(
                    "there is no GPU {index}: the driver sees {cards}, numbered from 0"
                ));
            }
            let device = get(0, |at| sys::cuDeviceGet(at, index as i32))?;
            let name = get([0u8; 256], |at| {
                sys::cuDeviceGetName(at.cast(), 255, device)
            })?;
            let name = CStr::from_bytes_until_nul(&name).unwrap_or_default();
            let name = name.to_string_lossy().into_owned();
            let ask = |what| get(0, |at| sys::cuDeviceGetAttribute(at, what, device));
            let major = ask(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)?;
            let minor = ask(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR)?;
            if (major, minor) < OLDEST_CARD {
                return refuse(format!(
                    "{name} is too old: its compute capability is {major}.{minor}, and 7.0 is needed"
                ));
            }
            let card = Card {
                name,
                multiprocessors: ask(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)? as u32,
                threads: ask(CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_BLOCK)? as u32,
                shared_words: ask(CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN)? as u32
                    / 4,
                free: 0,
                is_float: ask(CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO)? <= 4,
            };
            // Otherwise the host would spin while it waits.
            let sleep = sys::CUctx_flags::CU_CTX_SCHED_BLOCKING_SYNC as u32;
            check(sys::cuDevicePrimaryCtxSetFlags_v2(device, sleep))?;
            let mut cuda = Self {
                device,
                context: get(null_mut(), |at| sys::cuDevicePrimaryCtxRetain(at, device))?,
                module: null_mut(),
                functions: Vec::new(),
                card,
            };
            cuda.load()?;
            Ok(cuda)
        }
    }

    fn load(&mut self) -> Result<(), Error> {
        let text = |text| CString::new(text).expect("PTX has no NUL");
        let shared = 4 * self.card.shared_words as i32;
        // SAFETY: the handles are the driver's own, and each text ends with a NUL.
        unsafe {
            let ptx = text(PTX);
            self.module = self.get(null_mut(), |at| {
                sys::cuModuleLoadData(at, ptx.as_ptr().cast())
            })?;
            for entry in entry_points!(names) {
                let name = text(entry);
                let find = |at| sys::cuModuleGetFunction(at, self.module, name.as_ptr());
                let function = self.get(null_mut(), find)?;
                let most = CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES;
                self.call(|| sys::cuFuncSetAttribute(function, most, shared))?;
                let most = CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK;
                let threads = self.get(0, |at| sys::cuFuncGetAttribute(at, most, function))? as u32;
                self.functions
                    .push((entry, function, threads / WARP * WARP));
            }
            self.card.free = self.get(0, |at| sys::cuMemGetInfo_v2(at, &mut 0))? as u64;
        }
        Ok(())
    }

    /// As the function [`get`], in the card's context. The thread's own context is left as it was.
    fn get<T>(&self, value: T, call: impl FnOnce(*mut T) -> CUresult) -> Result<T, Error> {
        if OWNER.load(Relaxed) != std::process::id() {
            return refuse(AFTER_FORK);
        }
        // SAFETY: the context is retained.
        check(unsafe { sys::cuCtxPushCurrent_v2(self.context) })?;
        let value = get(value, call);
        // SAFETY: it was pushed.
        unsafe { sys::cuCtxPopCurrent_v2(&mut null_mut()) };
        value
    }

    fn call(&self, call: impl FnOnce() -> CUresult) -> Result<(), Error> {
        self.get((), |_| call())
    }

    fn function(&self, entry: &str) -> (sys::CUfunction, u32) {
        let found = self.functions.iter().find(|function| function.0 == entry);
        let &(_, function, threads) = found.expect("every entry point is loaded");
        (function, threads)
    }
}

impl Drop for Cuda {
    fn drop(&mut self) {
        if OWNER.load(Relaxed) == std::process::id() {
            // SAFETY: neither is used again. The driver refuses a module that is null.
            unsafe {
                let _ = self.call(|| sys::cuModuleUnload(self.module));
                sys::cuDevicePrimaryCtxRelease_v2(self.device);
            }
        }
    }
}

/// All goes to the default stream, which keeps it in order.
impl Device for Cuda {
    fn card(&self) -> &Card {
        &self.card
    }

    fn threads(&self, entry: &str) -> u32 {
        self.function(entry).1
    }

    fn allocate(&self, bytes: u64) -> Result<u64, Error> {
        // SAFETY: it fills in one address.
        self.get(0, |at| unsafe { sys::cuMemAlloc_v2(at, bytes as usize) })
    }

    unsafe fn free(&self, address: u64) {
        // A failure here is one that an earlier call has reported, or that the next will.
        let _ = self.wait();
        // SAFETY: the caller's.
        let _ = self.call(|| unsafe { sys::cuMemFree_v2(address) });
    }

    unsafe fn write(&self, address: u64, bytes: &[u8]) -> Result<(), Error> {
        // SAFETY: the caller's. The driver has taken the bytes when it returns.
        self.call(|| unsafe { sys::cuMemcpyHtoD_v2(address, bytes.as_ptr().cast(), bytes.len()) })
    }

    unsafe fn read(&self, address: u64, bytes: &mut [u8]) -> Result<(), Error> {
        let (place, len) = (bytes.as_mut_ptr().cast(), bytes.len());
        // SAFETY: the caller's. The copy is whole when it returns.
        self.call(|| unsafe { sys::cuMemcpyDtoH_v2(place, address, len) })
    }

    unsafe fn clear(&self, address: u64, bytes: u64) -> Result<(), Error> {
        // SAFETY: the caller's.
        self.call(|| unsafe { sys::cuMemsetD8_v2(address, 0, bytes as usize) })
    }

    unsafe fn launch(&self, entry: &str, argument: *const (), grid: Grid) -> Result<(), Error> {
        let (function, mut arguments) = (self.function(entry).0, [argument.cast_mut().cast()]);
        let (blocks, threads, shared) = (grid.blocks, grid.threads, 4 * grid.shared_words);
        let (stream, arguments, extra) = (null_mut(), arguments.as_mut_ptr(), null_mut());
        // SAFETY: the caller's. The driver only reads the argument, and has copied it when it returns.
        self.call(|| unsafe {
            sys::cuLaunchKernel(
                function, blocks, 1, 1, threads, 1, 1, shared, stream, arguments, extra,
            )
        })
    }

    fn wait(&self) -> Result<(), Error> {
        // SAFETY: the default stream always exists.
        self.call(|| unsafe { sys::cuStreamSynchronize(null_mut()) })
    }
}
