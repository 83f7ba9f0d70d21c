//! NumPy arrays, made through Python so that NumPy is imported only when one is asked for.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// A writable one-dimensional array of float64.
pub(super) fn float_array<'py>(py: Python<'py>, values: &[f64]) -> PyResult<Bound<'py, PyAny>> {
    let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_ne_bytes()).collect();
    py.import("numpy")?.call_method1("frombuffer", (PyByteArray::new(py, &bytes), "float64"))
}
