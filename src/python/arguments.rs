//! Conversions whose errors name the argument.

use std::num::NonZeroUsize;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyString};

use crate::error::Parameter;
use crate::float_mode::in_default_mode;
use crate::{Angles, Error};

const THREADS: Parameter = Parameter::new("threads", "None, or at least 1");

/// An argument that may be left out. Unlike with `Option`, `None` is a value like any other.
pub(super) struct Given<'py>(pub(super) Option<Bound<'py, PyAny>>);

impl<'py> FromPyObject<'_, 'py> for Given<'py> {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(Some(value.to_owned())))
    }
}

impl<'py> Given<'py> {
    pub(super) const ABSENT: Self = Self(None);

    pub(super) fn number_or<T: FromPyObjectOwned<'py>>(
        &self,
        parameter: Parameter,
        kind: &str,
        default: T,
    ) -> PyResult<T> {
        self.0.as_ref().map_or(Ok(default), |value| number(parameter, kind, value))
    }
}

pub(super) fn wrong_type(name: &str, expected: &str, value: &Bound<'_, PyAny>) -> PyErr {
    match value.get_type().name() {
        Ok(found) => PyTypeError::new_err(format!("{name} must be {expected}, not {found}")),
        Err(error) => error,
    }
}

/// A number that `T` can't hold is out of the parameter's range, not an `OverflowError`.
pub(super) fn number<'py, T: FromPyObjectOwned<'py>>(
    parameter: Parameter,
    kind: &str,
    value: &Bound<'py, PyAny>,
) -> PyResult<T> {
    if value.is_instance_of::<PyBool>() {
        return Err(wrong_type(parameter.name, kind, value));
    }
    value.extract::<T>().map_err(|error| {
        // Looking into an error that PyO3 has yet to build gives up the GIL, and panics if the
        // interpreter exits meanwhile. A fetched one has been built.
        Into::<PyErr>::into(error).restore(value.py());
        let error = PyErr::fetch(value.py());
        if error.is_instance_of::<PyTypeError>(value.py()) {
            wrong_type(parameter.name, kind, value)
        } else if error.is_instance_of::<PyOverflowError>(value.py()) {
            // Python refuses to print an integer of thousands of digits.
            let given = value.str().map_or("a huge number".into(), |text| text.to_string());
            parameter.refuse(given).into()
        } else {
            error
        }
    })
}

pub(super) fn text(name: &str, value: &Bound<'_, PyAny>) -> PyResult<String> {
    let text = value.cast::<PyString>().map_err(|_| wrong_type(name, "a str", value))?;
    Ok(text.to_string_lossy().into_owned())
}

pub(super) fn angles(
    given: [Given<'_>; 3],
    parameters: [Parameter; 3],
    check: fn(f64, f64, f64) -> Result<Angles, Error>,
) -> PyResult<Angles> {
    let paper = Angles::default();
    // A Fraction or a NumPy scalar is rounded as it becomes a float.
    in_default_mode(|| {
        let angle =
            |index: usize, default| given[index].number_or(parameters[index], "a float", default);
        Ok(check(angle(0, paper.theta0())?, angle(1, paper.theta1())?, angle(2, paper.alpha())?)?)
    })
}

pub(super) fn threads(value: Option<Bound<'_, PyAny>>) -> PyResult<Option<NonZeroUsize>> {
    let Some(value) = value else { return Ok(None) };
    let count = NonZeroUsize::new(number(THREADS, "an int or None", &value)?);
    Ok(Some(count.ok_or_else(|| THREADS.refuse(0))?))
}

pub(super) fn bits(value: &Bound<'_, PyAny>) -> PyResult<Vec<bool>> {
    let bit = |(index, character)| match character {
        '0' => Ok(false),
        '1' => Ok(true),
        _ => Err(PyValueError::new_err(format!(
            "bits must hold only '0' and '1', not {character:?} at index {index}"
        ))),
    };
    text("bits", value)?.chars().enumerate().map(bit).collect()
}
