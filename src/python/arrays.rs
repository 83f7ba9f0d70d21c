//! NumPy arrays, made through Python so that NumPy is imported only when one is asked for.

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyInt};

use super::callbacks::Callback;

/// A writable array of float64, with so many columns, or else with one dimension.
pub(super) fn float_array<'py>(
    py: Python<'py>,
    values: &[f64],
    columns: Option<usize>,
) -> PyResult<Bound<'py, PyAny>> {
    let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_ne_bytes()).collect();
    let (bytes, columns) = (PyByteArray::new(py, &bytes), columns.into_pyobject(py)?);
    Ok(Callback::FloatArray.call(py, &[&bytes, &columns])?.into_result())
}

pub(super) fn integer_range(py: Python<'_>, range: Range<i64>) -> PyResult<Bound<'_, PyAny>> {
    let [start, end] = [range.start, range.end].map(|end| PyInt::new(py, end));
    Ok(Callback::IntegerRange.call(py, &[&start, &end])?.into_result())
}
