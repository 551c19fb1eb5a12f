//! Calls into Python that may never return.
//!
//! At exit, Python before 3.14 ends a daemon thread with `pthread_exit` when it asks for the GIL.
//! That unwinds the stack, and aborts the process at a frame of Rust. So the thread is parked for
//! ever in the first such frame, as later Pythons do themselves.

use std::{hint, mem, thread};

use pyo3::ffi::PyObject;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

unsafe extern "C-unwind" {
    /// pyo3 declares this as a function that never unwinds.
    fn PyObject_CallObject(function: *mut PyObject, arguments: *mut PyObject) -> *mut PyObject;
}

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
    // The linker merges the two declarations, so the compiler must not see which one is called.
    let call = hint::black_box(PyObject_CallObject as unsafe extern "C-unwind" fn(_, _) -> _);
    let guard = ParkIfUnwound;
    // SAFETY: the GIL is held, and both objects are alive, the second being a tuple.
    let result = unsafe { call(function.as_ptr(), arguments.as_ptr()) };
    mem::forget(guard);
    // SAFETY: the call gives a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(py, result) }.map(drop)
}
