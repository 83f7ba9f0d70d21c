//! Every call that may run Python code, made so that the interpreter's exit can't unwind Rust.
//!
//! CPython 3.11, 3.12 and early releases of 3.13 end a daemon thread with `pthread_exit` where it
//! next takes the GIL. That can be inside any Python code: a generator, `__index__`, a finalizer
//! that a last reference or a garbage collection sets off. glibc then unwinds the stack, which
//! aborts in a frame that expects no unwinding, or runs its destructors without the GIL. Other
//! systems don't unwind.
//!
//! So these calls are `C-unwind`, and the first Rust frame that the unwinding meets parks the thread
//! for good, as later Pythons do. `clippy.toml` forbids PyO3's own ways to make them.

use std::borrow::Cow;
use std::ffi::c_int;
use std::mem::{self, ManuallyDrop};
use std::ops::Deref;
use std::ptr::{null_mut, read_volatile};

use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use pyo3::{PyTypeInfo, ffi};

use crate::memory;

struct ParkOnUnwind;

impl Drop for ParkOnUnwind {
    fn drop(&mut self) {
        loop {
            std::thread::sleep(std::time::Duration::from_secs(3600));
        }
    }
}

macro_rules! guarded_call {
    ($name:ident($($argument:ident: $kind:ident),*)) => {
        /// Its needs are those of `function`.
        #[inline]
        pub(super) unsafe fn $name<$($kind,)* R>(
            function: unsafe extern "C" fn($($kind),*) -> R,
            $($argument: $kind),*
        ) -> R {
            // SAFETY: the two conventions differ only in allowing for unwinding. The volatile read
            // hides the callee, which pyo3-ffi has declared never to unwind, from the optimiser.
            unsafe {
                let function: unsafe extern "C-unwind" fn($($kind),*) -> R =
                    read_volatile((&raw const function).cast());
                let guard = ParkOnUnwind;
                let result = function($($argument),*);
                mem::forget(guard);
                result
            }
        }
    };
}
guarded_call!(call0());
guarded_call!(call1(a: A));
guarded_call!(call2(a: A, b: B));
guarded_call!(call3(a: A, b: B, c: C));

/// A reference that may be the last, whose loss would then run a finalizer.
pub(super) struct Object<'py>(ManuallyDrop<Bound<'py, PyAny>>);

impl<'py> Object<'py> {
    /// `pointer` is a new reference, or null with an exception set.
    unsafe fn new(py: Python<'py>, pointer: *mut ffi::PyObject) -> PyResult<Self> {
        // SAFETY: the caller's promise.
        let object = unsafe { Bound::from_owned_ptr_or_opt(py, pointer) };
        object.map(|object| Self(ManuallyDrop::new(object))).ok_or_else(|| fetch(py))
    }

    /// For what goes back to Python.
    pub(super) fn into_result(self) -> Bound<'py, PyAny> {
        (*self).clone()
    }
}

impl<'py> Deref for Object<'py> {
    type Target = Bound<'py, PyAny>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Drop for Object<'_> {
    fn drop(&mut self) {
        // SAFETY: it owns this reference, and its thread is attached.
        unsafe { call1(ffi::Py_DecRef, self.0.as_ptr()) }
    }
}

/// Takes the exception that is set.
#[allow(deprecated, reason = "the stable ABI of 3.11 has no later way")]
#[expect(clippy::disallowed_methods)]
pub(super) fn fetch(py: Python<'_>) -> PyErr {
    let [mut kind, mut value, mut traceback] = [null_mut(); 3];
    // SAFETY: the references that are taken out are put back. Building the exception is what may
    // run Python code, and PyO3 then finds it built.
    unsafe {
        ffi::PyErr_Fetch(&mut kind, &mut value, &mut traceback);
        call3(ffi::PyErr_NormalizeException, &mut kind, &mut value, &mut traceback);
        ffi::PyErr_Restore(kind, value, traceback);
    }
    PyErr::fetch(py)
}

/// The exception of an error from `fetch`, if it is of this kind.
pub(super) fn catch<E: PyTypeInfo>(py: Python<'_>, error: PyErr) -> PyResult<Object<'_>> {
    if !error.is_instance_of::<E>(py) {
        return Err(error);
    }
    Ok(Object(ManuallyDrop::new(error.into_value(py).into_bound(py).into_any())))
}

/// Runs the signal handlers that are due.
pub(super) fn check_signals(py: Python<'_>) -> PyResult<()> {
    // SAFETY: the thread is attached.
    check(py, unsafe { call0(ffi::PyErr_CheckSignals) })
}

pub(super) fn check(py: Python<'_>, status: c_int) -> PyResult<()> {
    if status == 0 { Ok(()) } else { Err(fetch(py)) }
}

pub(super) fn call<'py>(
    function: &Bound<'py, PyAny>,
    arguments: &[&Bound<'py, PyAny>],
) -> PyResult<Object<'py>> {
    let py = function.py();
    // SAFETY: all are alive, and each slot of the new tuple is given a reference of its own.
    unsafe {
        let tuple = Object::new(py, call1(ffi::PyTuple_New, arguments.len() as isize))?;
        for (index, &argument) in (0..).zip(arguments) {
            ffi::PyTuple_SetItem(tuple.as_ptr(), index, argument.clone().into_ptr());
        }
        Object::new(py, call2(ffi::PyObject_CallObject, function.as_ptr(), tuple.as_ptr()))
    }
}

pub(super) fn attribute<'py>(object: &Bound<'py, PyAny>, name: &str) -> PyResult<Object<'py>> {
    attribute_named(object, &PyString::new(object.py(), name))
}

pub(super) fn attribute_named<'py>(
    object: &Bound<'py, PyAny>,
    name: &Bound<'py, PyString>,
) -> PyResult<Object<'py>> {
    // SAFETY: both are alive.
    unsafe {
        Object::new(object.py(), call2(ffi::PyObject_GetAttr, object.as_ptr(), name.as_ptr()))
    }
}

pub(super) fn text(object: &Bound<'_, PyAny>) -> PyResult<String> {
    // SAFETY: it is alive.
    let text = unsafe { Object::new(object.py(), call1(ffi::PyObject_Str, object.as_ptr())) }?;
    Ok(short_text(text.cast::<PyString>()?)?.into_owned())
}

/// For a name, or other text that is parsed and may be quoted in an error. That makes copies which
/// can't fail, so a long one is refused unless there is room for them.
pub(super) fn short_text<'a>(text: &'a Bound<'_, PyString>) -> PyResult<Cow<'a, str>> {
    const BYTES_FOR_A_CHARACTER: usize = 64;
    // SAFETY: it is a string, and alive.
    let len = unsafe { ffi::PyUnicode_GetLength(text.as_ptr()) } as usize;
    if len > 1 << 10 {
        memory::check_room(len.saturating_mul(BYTES_FOR_A_CHARACTER))?;
    }
    Ok(text.to_string_lossy())
}

/// With no copy. A lone surrogate gives U+FFFD.
pub(super) fn characters(text: &Bound<'_, PyString>) -> impl Iterator<Item = char> {
    // SAFETY: it is a string, and alive, and each index is within it.
    let codes = unsafe {
        let indices = 0..ffi::PyUnicode_GetLength(text.as_ptr());
        indices.map(|index| ffi::PyUnicode_ReadChar(text.as_ptr(), index))
    };
    codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
}

pub(super) fn items<'py>(
    iterable: &Bound<'py, PyAny>,
) -> PyResult<impl Iterator<Item = PyResult<Object<'py>>>> {
    let py = iterable.py();
    // SAFETY: it is alive.
    let iterator = unsafe { Object::new(py, call1(ffi::PyObject_GetIter, iterable.as_ptr())) }?;
    // SAFETY: it is an iterator. Null without an exception is its end.
    let next = move || unsafe {
        let item = call1(ffi::PyIter_Next, iterator.as_ptr());
        (!item.is_null() || PyErr::occurred(py)).then(|| Object::new(py, item))
    };
    Ok(std::iter::from_fn(next).fuse())
}

pub(super) fn new_list(py: Python<'_>) -> PyResult<Bound<'_, PyList>> {
    // SAFETY: the thread is attached.
    let list = unsafe { Object::new(py, call1(ffi::PyList_New, 0)) }?;
    Ok(list.into_result().cast_into()?)
}

/// By `__index__`.
pub(super) fn to_u64(object: &Bound<'_, PyAny>) -> PyResult<u64> {
    let py = object.py();
    // SAFETY: both are alive.
    let value = unsafe {
        let integer = Object::new(py, call1(ffi::PyNumber_Index, object.as_ptr()))?;
        call1(ffi::PyLong_AsUnsignedLongLong, integer.as_ptr())
    };
    if PyErr::occurred(py) { Err(fetch(py)) } else { Ok(value) }
}

/// By `__float__`.
pub(super) fn to_f64(object: &Bound<'_, PyAny>) -> PyResult<f64> {
    // SAFETY: it is alive.
    let value = unsafe { call1(ffi::PyFloat_AsDouble, object.as_ptr()) };
    if PyErr::occurred(object.py()) { Err(fetch(object.py())) } else { Ok(value) }
}
