//! Borrows a Python object's bytes on the terms that hashlib does.

use std::ffi::{CStr, c_int};
use std::fmt::Display;

use pyo3::exceptions::{PyBufferError, PyException, PyTypeError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString};

use super::arguments::wrong_type;
use super::callbacks::Callback;
use super::{guarded, results};
use crate::memory;

/// The bytes of a contiguous buffer, whatever the type of its items.
pub(super) enum Buffer<'py> {
    Immutable(Bound<'py, PyBytes>),
    Exported(Export<'py>),
}

/// Boxed, since an exporter may point into the view. The token keeps it on an attached thread.
pub(super) struct Export<'py>(Box<[ffi::Py_buffer; 1]>, Python<'py>);

impl<'py> Buffer<'py> {
    /// `name` says in an error which argument or item it is.
    pub(super) fn borrow(object: &Bound<'py, PyAny>, name: impl Display) -> PyResult<Self> {
        if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            return Ok(Self::Immutable(bytes.clone()));
        }
        if object.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err(format!(
                "{name} is a str, and strings must be encoded before hashing: use .encode()"
            )));
        }
        if !has_buffer(object) {
            return Err(wrong_type(&name.to_string(), "a bytes-like object", object));
        }
        if let Some(fault) = fault(object)? {
            return Err(PyTypeError::new_err(format!("{name} {fault}")));
        }
        // A simple request gets contiguous bytes or fails.
        let export = Export::request(object, ffi::PyBUF_SIMPLE).or_else(|error| {
            let cause = guarded::catch::<PyException>(object.py(), error)?;
            let message =
                format!("{name} can't be read as plain bytes: {}", guarded::text(&cause)?);
            Err(PyErr::from_type(cause.get_type(), message))
        })?;
        if export.view().ndim > 1 {
            return Err(PyBufferError::new_err(format!("{name} must have a single dimension")));
        }
        Ok(Self::Exported(export))
    }

    /// Copies bytes that their owner may change later.
    pub(super) fn into_snapshot(self) -> PyResult<Self> {
        match &self {
            Self::Immutable(_) => Ok(self),
            Self::Exported(export) => results::bytes(export.1, self.bytes()).map(Self::Immutable),
        }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        match self {
            Self::Immutable(bytes) => bytes.as_bytes(),
            Self::Exported(export) if export.view().len <= 0 => &[],
            // SAFETY: the exporter keeps `len` bytes at `buf` until the view is released. As with
            // hashlib, the caller must not write to them from another thread meanwhile.
            Self::Exported(export) => unsafe {
                std::slice::from_raw_parts(export.view().buf.cast(), export.view().len as usize)
            },
        }
    }
}

/// An array of real or complex doubles that has just been made, and not yet shared.
pub(super) struct OwnArray<'py>(Export<'py>);

impl<'py> OwnArray<'py> {
    pub(super) fn borrow(array: &Bound<'py, PyAny>) -> PyResult<Self> {
        Export::request(array, ffi::PyBUF_CONTIG).map(Self)
    }

    /// `None` unless it is a vector.
    pub(super) fn doubles(&mut self) -> Option<&mut [f64]> {
        let view = self.0.view();
        let (start, len) = (view.buf.cast::<f64>(), view.len as usize / size_of::<f64>());
        // SAFETY: the exporter keeps so many writable bytes there, and no other thread has them.
        (view.ndim == 1 && len > 0 && start.is_aligned())
            .then(|| unsafe { std::slice::from_raw_parts_mut(start, len) })
    }
}

pub(super) fn has_buffer(object: &Bound<'_, PyAny>) -> bool {
    // SAFETY: `object` is alive, and the thread is attached.
    unsafe { ffi::PyObject_CheckBuffer(object.as_ptr()) != 0 }
}

/// Why the buffer's bytes are not the object's contents: they are addresses, or lie under a mask.
fn fault(object: &Bound<'_, PyAny>) -> PyResult<Option<String>> {
    let py = object.py();
    if object.is_exact_instance_of::<PyByteArray>() {
        return Ok(None);
    }
    // SAFETY: an object's type is alive.
    let flags = unsafe { ffi::PyType_GetFlags(object.get_type_ptr()) };
    // A masked array's class is written in Python, and NumPy's plain ones are not.
    let may_have_mask = flags & ffi::Py_TPFLAGS_HEAPTYPE != 0;
    let format = match Export::request(object, ffi::PyBUF_FULL_RO) {
        Ok(export) if export.is_plainly_numbers() && !may_have_mask => return Ok(None),
        Ok(export) => Some(export.format().to_string_lossy().into_owned()),
        Err(error) => guarded::catch::<PyException>(py, error).map(|_| None)?,
    };
    Callback::FaultOfBuffer.call(py, &[object, &format.into_pyobject(py)?])?.extract()
}

impl<'py> Export<'py> {
    fn request(object: &Bound<'py, PyAny>, flags: c_int) -> PyResult<Self> {
        let mut view = memory::boxed(ffi::Py_buffer::new())?;
        // SAFETY: `object` is alive, the thread is attached, and `view` is writable.
        let status = unsafe {
            guarded::call3(ffi::PyObject_GetBuffer, object.as_ptr(), &mut view[0], flags)
        };
        guarded::check(object.py(), status).map(|()| Self(view, object.py()))
    }

    fn view(&self) -> &ffi::Py_buffer {
        &self.0[0]
    }

    fn format(&self) -> &CStr {
        if self.view().format.is_null() {
            return c"B";
        }
        // SAFETY: the exporter keeps a C string there until the view is released.
        unsafe { CStr::from_ptr(self.view().format) }
    }

    /// The usual cases, which are worth settling without Python. "B" may also be a C union.
    fn is_plainly_numbers(&self) -> bool {
        let is_number = |code| b"<>=@bhHiIlLqQefd?".contains(code);
        self.view().itemsize == 1 || self.format().to_bytes().iter().all(is_number)
    }
}

impl Drop for Export<'_> {
    fn drop(&mut self) {
        // SAFETY: the view was filled by `PyObject_GetBuffer`, and the thread is attached.
        unsafe { guarded::call1(ffi::PyBuffer_Release, &mut self.0[0]) }
    }
}
