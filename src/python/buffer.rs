//! Borrows a Python object's bytes on the terms that hashlib does.

use std::fmt::Display;

use pyo3::exceptions::{PyBufferError, PyTypeError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use super::arguments::wrong_type;

/// The bytes of a contiguous buffer, whatever the type of its items.
pub(super) enum Buffer<'py> {
    Immutable(Bound<'py, PyBytes>),
    Exported(Export<'py>),
}

/// Boxed, since an exporter may point into the view. The token keeps it on a thread with the GIL.
pub(super) struct Export<'py>(Box<ffi::Py_buffer>, Python<'py>);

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
        // SAFETY: `object` is alive, and the GIL is held.
        if unsafe { ffi::PyObject_CheckBuffer(object.as_ptr()) } == 0 {
            return Err(wrong_type(&name.to_string(), "a bytes-like object", object));
        }
        let py = object.py();
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: as above, and `view` is writable. A simple request gets contiguous bytes or fails.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, ffi::PyBUF_SIMPLE) } != 0 {
            let error = PyErr::fetch(py);
            let message = format!("{name} can't be read as plain bytes: {}", error.value(py));
            return Err(PyErr::from_type(error.get_type(py), message));
        }
        let export = Export(view, py);
        if export.0.ndim > 1 {
            return Err(PyBufferError::new_err(format!("{name} must have a single dimension")));
        }
        Ok(Self::Exported(export))
    }

    /// Copies bytes that their owner may change later.
    pub(super) fn into_snapshot(self) -> Self {
        match &self {
            Self::Immutable(_) => self,
            Self::Exported(export) => Self::Immutable(PyBytes::new(export.1, self.bytes())),
        }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        match self {
            Self::Immutable(bytes) => bytes.as_bytes(),
            Self::Exported(Export(view, _)) if view.len <= 0 => &[],
            // SAFETY: the exporter keeps `len` bytes at `buf` until the view is released. As with
            // hashlib, the caller must not write to them from another thread meanwhile.
            Self::Exported(Export(view, _)) => unsafe {
                std::slice::from_raw_parts(view.buf.cast(), view.len as usize)
            },
        }
    }
}

impl Drop for Export<'_> {
    fn drop(&mut self) {
        // SAFETY: the view was filled by `PyObject_GetBuffer`, and the token proves the GIL.
        unsafe { ffi::PyBuffer_Release(&mut *self.0) }
    }
}
