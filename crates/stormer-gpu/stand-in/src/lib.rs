//! A stand-in for NVIDIA's driver, with one emulated card. It refuses what the real one would, and ends
//! the process if memory is leaked or the host would spin.
//!
//! `STAND_IN` names its defect: `old-driver`, `no-card`, `old-card`, `full` just once, or `lost` with the number of
//! launches that succeed, as in `lost 100`. `slow-f64` is a card for games.

#![allow(non_snake_case, clippy::undocumented_unsafe_blocks)]

use std::cell::Cell;
use std::ffi::{CStr, c_char};
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use stormer_gpu::device::{Device, Emulated, Grid};

const INVALID_VALUE: i32 = 1;
const OUT_OF_MEMORY: i32 = 2;
const NO_DEVICE: i32 = 100;
const INVALID_CONTEXT: i32 = 201;
const NOT_FOUND: i32 = 500;
const ILLEGAL_ADDRESS: i32 = 700;

struct Context {
    device: Emulated,
    ptx: String,
    /// Each with the shared bytes that it may have. Its handle is its index plus 1.
    functions: Vec<(String, u32)>,
    allocations: i64,
    launches: u64,
}

static CONTEXT: Mutex<Option<Context>> = Mutex::new(None);
static FLAGS: Mutex<u32> = Mutex::new(0);
static WAS_FULL: AtomicBool = AtomicBool::new(false);
thread_local!(static DEPTH: Cell<i32> = const { Cell::new(0) });

fn defect(name: &str) -> Option<u64> {
    let defect = std::env::var("STAND_IN").ok()?;
    Some(defect.strip_prefix(name)?.trim().parse().unwrap_or(0))
}

fn in_context(call: impl FnOnce(&mut Context) -> i32) -> i32 {
    match CONTEXT.lock().unwrap().as_mut().filter(|_| DEPTH.get() > 0) {
        None => INVALID_CONTEXT,
        Some(context) if defect("lost").is_some_and(|n| context.launches > n) => ILLEGAL_ADDRESS,
        Some(context) => call(context),
    }
}

unsafe fn put<T>(place: *mut T, value: T) -> i32 {
    unsafe { place.write(value) };
    0
}

macro_rules! export {
    ($($name:ident($($argument:tt)*) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        #[allow(unused_unsafe)]
        unsafe extern "C" fn $name($($argument)*) -> i32 {
            unsafe { $body }
        }
    )*};
}

export! {
    cuDriverGetVersion(version: *mut i32) {
        put(version, defect("old-driver").map_or(12_040, |_| 10_020))
    }
    cuInit(_: u32) { defect("no-card").map_or(0, |_| NO_DEVICE) }
    cuDeviceGetCount(count: *mut i32) { put(count, 1) }
    cuDeviceGet(device: *mut i32, index: i32) { put(device, index) }
    cuDeviceGetName(name: *mut [u8; 14], _: i32, _: i32) { put(name, *b"Stand-in H100\0") }
    cuDeviceGetAttribute(value: *mut u32, attribute: u32, _: i32) {
        let card = Emulated::card();
        put(value, match attribute {
            1 => card.threads,
            16 => card.multiprocessors,
            75 => defect("old-card").map_or(9, |_| 6),
            76 => 1,
            87 => defect("slow-f64").map_or(2, |_| 64),
            97 => 4 * card.shared_words,
            _ => return INVALID_VALUE,
        })
    }
    cuDevicePrimaryCtxSetFlags_v2(_: i32, flags: u32) { put(&mut *FLAGS.lock().unwrap(), flags) }
    cuDevicePrimaryCtxRetain(context: *mut usize, _: i32) {
        assert_eq!(*FLAGS.lock().unwrap(), 4, "the host would spin");
        *CONTEXT.lock().unwrap() = Some(Context {
            device: Emulated::new(Emulated::card(), 1),
            ptx: String::new(),
            functions: Vec::new(),
            allocations: 0,
            launches: 0,
        });
        put(context, 1)
    }
    cuDevicePrimaryCtxRelease_v2(_: i32) {
        let context = CONTEXT.lock().unwrap().take().unwrap();
        assert!(DEPTH.get() == 0 && (context.allocations == 0 || defect("lost").is_some()));
        0
    }
    cuCtxPushCurrent_v2(_: usize) { DEPTH.set(DEPTH.get() + 1); 0 }
    cuCtxPopCurrent_v2(context: *mut usize) { DEPTH.set(DEPTH.get() - 1); put(context, 1) }
    cuModuleLoadData(module: *mut usize, ptx: *const c_char) {
        in_context(|context| {
            context.ptx = CStr::from_ptr(ptx).to_string_lossy().into();
            put(module, 1)
        })
    }
    cuModuleUnload(_: usize) { in_context(|_| 0) }
    cuModuleGetFunction(function: *mut usize, _: usize, name: *const c_char) {
        let name = CStr::from_ptr(name).to_string_lossy();
        in_context(|context| {
            if !context.ptx.contains(&format!(".entry {name}(")) {
                return NOT_FOUND;
            }
            context.functions.push((name.into(), 48 << 10));
            put(function, context.functions.len())
        })
    }
    cuFuncSetAttribute(function: usize, attribute: u32, value: u32) {
        in_context(|context| match attribute {
            8 => put(&mut context.functions[function - 1].1, value),
            _ => INVALID_VALUE,
        })
    }
    cuFuncGetAttribute(value: *mut u32, attribute: u32, _: usize) {
        in_context(|context| match attribute {
            0 => put(value, context.device.card().threads),
            _ => INVALID_VALUE,
        })
    }
    cuMemGetInfo_v2(free: *mut u64, total: *mut u64) {
        in_context(|context| put(free, context.device.card().free) + put(total, 1 << 31))
    }
    cuMemAlloc_v2(address: *mut u64, bytes: u64) {
        in_context(|context| match bytes {
            0 => INVALID_VALUE,
            _ if defect("full").is_some() && !WAS_FULL.swap(true, Relaxed) => OUT_OF_MEMORY,
            _ => {
                context.allocations += 1;
                put(address, context.device.allocate(bytes).unwrap())
            }
        })
    }
    cuMemFree_v2(address: u64) {
        in_context(|context| {
            context.allocations -= 1;
            context.device.free(address);
            0
        })
    }
    cuMemcpyHtoD_v2(to: u64, from: *const u8, len: usize) {
        in_context(|context| context.device.write(to, from_raw_parts(from, len)).is_err().into())
    }
    cuMemcpyDtoH_v2(to: *mut u8, from: u64, len: usize) {
        in_context(|context| context.device.read(from, from_raw_parts_mut(to, len)).is_err().into())
    }
    cuMemsetD8_v2(at: u64, value: u8, len: u64) {
        in_context(|context| (value != 0 || context.device.clear(at, len).is_err()).into())
    }
    cuLaunchKernel(
        function: usize, blocks: u32, y: u32, z: u32, threads: u32, height: u32, depth: u32,
        shared: u32, _: usize, arguments: *const *const (), extra: usize
    ) {
        in_context(|context| {
            context.launches += 1;
            let (entry, allowed) = &context.functions[function - 1];
            let grid = Grid { blocks, threads, shared_words: shared / 4 };
            let is_valid = [y, z, height, depth] == [1; 4] && extra == 0 && shared <= *allowed;
            (!is_valid || context.device.launch(entry, *arguments, grid).is_err()).into()
        })
    }
    cuStreamSynchronize(_: usize) { in_context(|_| 0) }
}
