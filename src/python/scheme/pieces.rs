//! What Python needs to build matrices that are the same everywhere, and within the limits.

use pyo3::prelude::*;

use crate::error::Parameter;
use crate::python::arguments::{self, Given};
use crate::python::guarded;
use crate::scheme::limits;
use crate::{Angles, float_mode};

const ANGLE: Parameter = Parameter::new("an angle", "from 0 to pi/2");

/// Refuses sizes past a scheme's limits, before anything that large is made.
#[pyfunction]
#[pyo3(signature = (*, amplitudes=Given::ABSENT, nonzeros=0))]
pub(in crate::python) fn check_limits(amplitudes: Given<'_>, nonzeros: u64) -> PyResult<()> {
    const AMPLITUDES: Parameter = Parameter::new("the number of amplitudes", "from 1 to 1048576");
    limits::check_size(amplitudes.integer_or(AMPLITUDES, 1)?)?;
    Ok(limits::check_nonzeros(nonzeros.try_into().unwrap_or(usize::MAX))?)
}

/// The cosine and sine of an angle from 0 to pi/2, correctly rounded on every machine.
#[pyfunction]
pub(in crate::python) fn cos_sin(angle: &Bound<'_, PyAny>) -> PyResult<(f64, f64)> {
    float_mode::in_default_mode(|| {
        let radians = arguments::float(ANGLE, angle)?;
        let angles = Angles::for_walk(0.0, 0.0, radians).map_err(|_| ANGLE.refuse(radians))?;
        Ok((angles.alpha.cos, angles.alpha.sin))
    })
}

/// Calls a function in IEEE 754's default mode.
#[pyfunction]
pub(in crate::python) fn in_default_mode<'py>(
    work: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    float_mode::in_default_mode(|| Ok(guarded::call(work, &[])?.into_result()))
}
