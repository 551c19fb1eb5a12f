//! Calls into Python that may never return.
//!
//! At exit, Python before 3.14 ends a daemon thread with `pthread_exit` when it asks for the GIL.
//! That unwinds the stack, and aborts the process at a frame of Rust. So the thread is parked for
//! ever in the first such frame, as later Pythons do themselves.

use std::{hint, mem, thread};

use pyo3::ffi::{PyObject, PyObject_CallObject};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

type Call = unsafe extern "C" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
type UnwindingCall = unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;

struct ParkIfUnwound;

impl Drop for ParkIfUnwound {
    fn drop(&mut self) {
        loop {
            thread::park();
        }
    }
}

/// Calls `function` with one argument.
pub(crate) fn call<'py>(
    py: Python<'py>,
    function: &Py<PyAny>,
    argument: impl IntoPyObject<'py>,
) -> PyResult<()> {
    let arguments = PyTuple::new(py, [argument])?;
    // SAFETY: the two types differ only in that the second may unwind, as this function does. The
    // black box keeps the compiler from going back to pyo3's declaration.
    let call = unsafe { mem::transmute::<Call, UnwindingCall>(PyObject_CallObject) };
    let guard = ParkIfUnwound;
    // SAFETY: the GIL is held, and both objects are alive, the second being a tuple.
    let result = unsafe { hint::black_box(call)(function.as_ptr(), arguments.as_ptr()) };
    mem::forget(guard);
    // SAFETY: the call gives a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(py, result) }.map(drop)
}
