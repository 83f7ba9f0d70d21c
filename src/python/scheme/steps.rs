//! The core of `schemes.Steps`. A hash may call it for every byte, so it reads the usual arguments
//! itself, and leaves the rest for Python to convert.

use std::borrow::Cow;
use std::sync::Mutex;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyList};

use super::tables::{Tables, plan_with};
use crate::kernel::general::State;
use crate::python::buffer::OwnArray;
use crate::python::guarded::{self, Object};
use crate::python::signals::polling;
use crate::python::stepping::QUICK_FRACTION;
use crate::{Backend, Steps};

/// Checked matrices, planned for the back end.
#[pyclass(module = "qhfm_rs._native", frozen)]
pub(in crate::python) struct Plan {
    steps: Steps,
    /// NumPy's `ndarray`, its `copy`, and the types float64 and complex128.
    numpy: [Py<PyAny>; 4],
    /// For the one call that gets to it first, as a new one costs more than a small step.
    spare: Mutex<State>,
}

#[pymethods]
impl Plan {
    #[new]
    fn new(py: Python<'_>, steps: Tables<'_>, numpy: [Py<PyAny>; 4]) -> PyResult<Self> {
        let backend = Backend::active()?;
        let steps = plan_with(py, &steps, |all, poll| Steps::planned(&all, backend, poll))?;
        Ok(Self { spare: Mutex::new(steps.0.blank()?), steps, numpy })
    }

    fn is_real(&self) -> bool {
        self.steps.0.parts() == 1
    }

    /// None unless it is given bytes or a short list, and an array of the size and type to return.
    #[pyo3(signature = (choices, state, /))]
    fn apply<'py>(
        &self,
        choices: &Bound<'py, PyAny>,
        state: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some(choices) = plain_choices(choices) else { return Ok(None) };
        let Some((new, parts)) = self.copy_if_plain(state)? else { return Ok(None) };
        let mut array = OwnArray::borrow(&new)?;
        let Some(doubles) = array.doubles() else { return Ok(None) };
        let (mut spare, mut own) = (self.spare.try_lock(), None);
        let room = match spare.as_deref_mut() {
            Ok(spare) => spare,
            Err(_) => own.insert(self.steps.0.blank()?),
        };
        if choices.len() <= self.steps.steps_between_polls() / QUICK_FRACTION as usize {
            self.steps.advance(&choices, doubles, parts, room, &mut || Ok(()))?;
        } else {
            polling(state.py(), |poll| self.steps.advance(&choices, doubles, parts, room, poll))?;
        }
        Ok(Some((*new).clone()))
    }
}

impl Plan {
    /// With the doubles in each of its numbers.
    fn copy_if_plain<'py>(
        &self,
        state: &Bound<'py, PyAny>,
    ) -> PyResult<Option<(Object<'py>, usize)>> {
        let (py, [array, copy, real, complex]) = (state.py(), &self.numpy);
        if !state.get_type().is(array) || state.len().ok() != Some(self.steps.size()) {
            return Ok(None);
        }
        let parts = match guarded::attribute_named(state, intern!(py, "dtype"))? {
            kind if kind.is(complex) => 2,
            kind if kind.is(real) && self.is_real() => 1,
            _ => return Ok(None),
        };
        Ok(Some((guarded::call(copy.bind(py), &[state])?, parts)))
    }
}

/// It runs no Python code.
fn plain_choices<'a>(choices: &'a Bound<'_, PyAny>) -> Option<Cow<'a, [u8]>> {
    const SHORT: usize = 1 << 12;
    if let Ok(bytes) = choices.cast_exact::<PyBytes>() {
        return Some(bytes.as_bytes().into());
    }
    let list = choices.cast_exact::<PyList>().ok().filter(|list| list.len() <= SHORT)?;
    list.iter().map(|choice| choice.cast_exact::<PyInt>().ok()?.extract::<u8>().ok()).collect()
}
