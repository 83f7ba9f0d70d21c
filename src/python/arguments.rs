//! Conversions whose errors name the argument.

use std::num::NonZeroUsize;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyString};

use super::guarded;
use super::stepping::Digits;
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

    pub(super) fn integer_or<T: TryFrom<u64>>(
        &self,
        parameter: Parameter,
        default: T,
    ) -> PyResult<T> {
        self.0.as_ref().map_or(Ok(default), |value| integer(parameter, "an int", value))
    }
}

pub(super) fn wrong_type(name: &str, expected: &str, value: &Bound<'_, PyAny>) -> PyErr {
    match value.get_type().name() {
        Ok(found) => PyTypeError::new_err(format!("{name} must be {expected}, not {found}")),
        Err(error) => error,
    }
}

pub(super) fn integer<T: TryFrom<u64>>(
    parameter: Parameter,
    kind: &str,
    value: &Bound<'_, PyAny>,
) -> PyResult<T> {
    let number = number(parameter, kind, value, guarded::to_u64)?;
    T::try_from(number).map_err(|_| parameter.refuse(number).into())
}

pub(super) fn float(parameter: Parameter, value: &Bound<'_, PyAny>) -> PyResult<f64> {
    number(parameter, "a float", value, guarded::to_f64)
}

/// A number that `T` can't hold is out of the parameter's range, not an `OverflowError`.
fn number<T>(
    parameter: Parameter,
    kind: &str,
    value: &Bound<'_, PyAny>,
    convert: fn(&Bound<'_, PyAny>) -> PyResult<T>,
) -> PyResult<T> {
    let py = value.py();
    if value.is_instance_of::<PyBool>() {
        return Err(wrong_type(parameter.name, kind, value));
    }
    convert(value).or_else(|error| {
        let Err(error) = guarded::catch::<PyTypeError>(py, error) else {
            return Err(wrong_type(parameter.name, kind, value));
        };
        guarded::catch::<PyOverflowError>(py, error)?;
        // Python refuses to print an integer of thousands of digits.
        let given = guarded::text(value).or_else(|error| {
            guarded::catch::<PyValueError>(py, error).map(|_| "a huge number".into())
        })?;
        Err(parameter.refuse(given).into())
    })
}

pub(super) fn text(name: &str, value: &Bound<'_, PyAny>) -> PyResult<String> {
    let text = value.cast::<PyString>().map_err(|_| wrong_type(name, "a str", value))?;
    Ok(guarded::short_text(text)?.into_owned())
}

pub(super) fn angles(
    given: [Given<'_>; 3],
    parameters: [Parameter; 3],
    check: fn(f64, f64, f64) -> Result<Angles, Error>,
) -> PyResult<Angles> {
    let paper = Angles::default();
    // A Fraction or a NumPy scalar is rounded as it becomes a float.
    in_default_mode(|| {
        let angle = |index: usize, default| {
            given[index].0.as_ref().map_or(Ok(default), |value| float(parameters[index], value))
        };
        Ok(check(angle(0, paper.theta0())?, angle(1, paper.theta1())?, angle(2, paper.alpha())?)?)
    })
}

pub(super) fn threads(value: Option<Bound<'_, PyAny>>) -> PyResult<Option<NonZeroUsize>> {
    let Some(value) = value else { return Ok(None) };
    let count = NonZeroUsize::new(integer(THREADS, "an int or None", &value)?);
    Ok(Some(count.ok_or_else(|| THREADS.refuse(0))?))
}

pub(super) fn bits<'a>(value: &'a Bound<'_, PyAny>) -> PyResult<Digits<'a>> {
    let text = value.cast::<PyString>().map_err(|_| wrong_type("bits", "a str", value))?;
    let is_bit = |code: u32| code | 1 == u32::from('1');
    let digits = text.to_str().map(str::as_bytes);
    // With no early exit, this loop vectorises.
    if let Ok(digits) = digits
        && digits.iter().fold(true, |all, &digit| all & is_bit(digit.into()))
    {
        return Ok(Digits(digits));
    }
    match guarded::characters(text).enumerate().find(|&(_, character)| !is_bit(character.into())) {
        Some((index, character)) => Err(PyValueError::new_err(format!(
            "bits must hold only '0' and '1', not {character:?} at index {index}"
        ))),
        None => digits.map(Digits),
    }
}
