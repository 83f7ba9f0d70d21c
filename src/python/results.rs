//! Results and errors for Python. PyO3's own conversions panic if Python has no memory for them.

use std::ops::Range;

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyInt, PyString};

use super::callbacks::Callback;
use crate::Error;
use crate::extraction::to_hex;
use crate::memory::{self, OutOfMemory};

/// Enough for an error's message, even if Python needs a new arena for it.
const ROOM_FOR_A_MESSAGE: usize = 2 << 20;

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::OutOfMemory { .. } => match memory::check_room(ROOM_FOR_A_MESSAGE) {
                Ok(()) => PyMemoryError::new_err(error.to_string()),
                Err(_) => PyMemoryError::new_err(()),
            },
            _ => PyValueError::new_err(error.to_string()),
        }
    }
}

impl From<OutOfMemory> for PyErr {
    fn from(cause: OutOfMemory) -> Self {
        Error::from(cause).into()
    }
}

pub(super) fn bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |room| {
        room.copy_from_slice(bytes);
        Ok(())
    })
}

pub(super) fn hex<'py>(py: Python<'py>, digest: &[u8]) -> PyResult<Bound<'py, PyString>> {
    PyString::from_bytes(py, to_hex(digest)?.as_bytes())
}

/// A writable NumPy array of float64, with so many columns, or else with one dimension.
///
/// Arrays are made through Python, so that NumPy is imported only when one is asked for.
pub(super) fn float_array<'py>(
    py: Python<'py>,
    values: &[f64],
    columns: Option<usize>,
) -> PyResult<Bound<'py, PyAny>> {
    let bytes = PyByteArray::new_with(py, size_of_val(values), |bytes| {
        let places = bytes.as_chunks_mut().0.iter_mut();
        places.zip(values).for_each(|(place, value)| *place = value.to_ne_bytes());
        Ok(())
    })?;
    Ok(Callback::FloatArray.call(py, &[&bytes, &columns.into_pyobject(py)?])?.into_result())
}

pub(super) fn integer_range(py: Python<'_>, range: Range<i64>) -> PyResult<Bound<'_, PyAny>> {
    let [start, end] = [range.start, range.end].map(|end| PyInt::new(py, end));
    Ok(Callback::IntegerRange.call(py, &[&start, &end])?.into_result())
}
