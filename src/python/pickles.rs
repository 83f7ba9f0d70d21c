//! What the pickles of `Walk` and `SchemeHasher` share. `docs/state.md` has their formats.

use pyo3::PyTypeInfo;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use super::guarded;
use crate::memory;

pub(super) const VERSION: u32 = 1;

pub(super) type Reduced<'py, State> = (Bound<'py, PyAny>, (State,));

/// Stored pickles name the class and its `_unpickle`, so that name must stay.
pub(super) fn reduced<Class: PyTypeInfo, State>(
    py: Python<'_>,
    state: State,
) -> PyResult<Reduced<'_, State>> {
    Ok((guarded::attribute(&py.get_type::<Class>(), "_unpickle")?.into_result(), (state,)))
}

/// It comes before the rest is read, which a later version may lay out anew.
pub(super) fn check_version(class: &str, state: &Bound<'_, PyTuple>) -> PyResult<()> {
    match state.get_item(0)?.extract()? {
        VERSION => Ok(()),
        other => Err(PyValueError::new_err(format!(
            "the {class} has format version {other}: upgrade to open it"
        ))),
    }
}

pub(super) fn packed<'py>(py: Python<'py>, values: &[f64]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, size_of_val(values), |bytes| {
        let places = bytes.as_chunks_mut().0.iter_mut();
        places.zip(values).for_each(|(place, value)| *place = value.to_le_bytes());
        Ok(())
    })
}

pub(super) fn unpacked(class: &str, bytes: &Bound<'_, PyBytes>, len: usize) -> PyResult<Vec<f64>> {
    let (bytes, needed) = (bytes.as_bytes(), len * size_of::<f64>());
    if bytes.len() != needed {
        return Err(PyValueError::new_err(format!(
            "the pickled {class} is damaged: its amplitudes have {} bytes, not {needed}",
            bytes.len()
        )));
    }
    Ok(memory::collected(bytes.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value)))?)
}
