//! The core of `schemes.Steps`.

use pyo3::prelude::*;

use super::tables::{Tables, plan_with};
use crate::python::buffer::OwnArray;
use crate::python::signals::polling;
use crate::python::stepping::QUICK_FRACTION;
use crate::{Backend, Steps};

/// Checked matrices, planned for the back end.
#[pyclass(module = "qhfm_rs._native", frozen)]
pub(in crate::python) struct Plan(Steps);

#[pymethods]
impl Plan {
    #[new]
    fn new(py: Python<'_>, steps: Tables<'_>) -> PyResult<Self> {
        let backend = Backend::active()?;
        plan_with(py, &steps, |matrices, poll| Steps::planned(&matrices, backend, poll)).map(Self)
    }

    fn is_real(&self) -> bool {
        self.0.0.is_real()
    }

    /// In place. `state` is a new array of complex128, or of float64 if the steps are real.
    #[pyo3(signature = (choices, state, /))]
    fn advance(&self, choices: &[u8], state: &Bound<'_, PyAny>) -> PyResult<()> {
        let mut array = OwnArray::borrow(state)?;
        let mut amplitudes = array.numbers();
        if choices.len() <= self.0.steps_between_polls() / QUICK_FRACTION as usize {
            self.0.advance(choices, &mut amplitudes, &mut || Ok(()))?;
        } else {
            polling(state.py(), |poll| self.0.advance(choices, &mut amplitudes, poll))?;
        }
        array.fill(&amplitudes);
        Ok(())
    }
}
