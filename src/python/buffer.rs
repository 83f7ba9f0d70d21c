//! Borrows a Python object's bytes on the terms that hashlib does.

use std::ffi::{CStr, c_int};
use std::fmt::Display;

use pyo3::exceptions::{PyBufferError, PyException, PyTypeError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString};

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
        if !object.is_exact_instance_of::<PyByteArray>() && holds_references(object)? {
            return Err(PyTypeError::new_err(format!(
                "{name} holds references to objects, and their addresses change from run to run: \
                 hash the items themselves with hash_many, or convert them to bytes"
            )));
        }
        // A simple request gets contiguous bytes or fails.
        let export = Export::request(object, ffi::PyBUF_SIMPLE).map_err(|error| {
            let py = object.py();
            if !error.is_instance_of::<PyException>(py) {
                return error;
            }
            let message = format!("{name} can't be read as plain bytes: {}", error.value(py));
            PyErr::from_type(error.get_type(py), message)
        })?;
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

fn holds_references(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    let py = object.py();
    let format = match Export::request(object, ffi::PyBUF_FULL_RO) {
        Ok(export) if export.is_plainly_numbers() => return Ok(false),
        Ok(export) => Some(export.format().to_string_lossy().into_owned()),
        Err(error) if error.is_instance_of::<PyException>(py) => None,
        Err(error) => return Err(error),
    };
    py.import("qhfm_rs._buffers")?.call_method1("holds_references", (object, format))?.is_truthy()
}

impl<'py> Export<'py> {
    fn request(object: &Bound<'py, PyAny>, flags: c_int) -> PyResult<Self> {
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: `object` is alive, the GIL is held, and `view` is writable.
        match unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, flags) } {
            0 => Ok(Self(view, object.py())),
            _ => Err(PyErr::fetch(object.py())),
        }
    }

    fn format(&self) -> &CStr {
        if self.0.format.is_null() {
            return c"B";
        }
        // SAFETY: the exporter keeps a C string there until the view is released.
        unsafe { CStr::from_ptr(self.0.format) }
    }

    /// The usual cases, which are worth settling without Python. "B" may also be a C union.
    fn is_plainly_numbers(&self) -> bool {
        let is_number = |code| b"<>=@bhHiIlLqQefd?".contains(code);
        self.0.itemsize == 1 || self.format().to_bytes().iter().all(is_number)
    }
}

impl Drop for Export<'_> {
    fn drop(&mut self) {
        // SAFETY: the view was filled by `PyObject_GetBuffer`, and the token proves the GIL.
        unsafe { ffi::PyBuffer_Release(&mut *self.0) }
    }
}
