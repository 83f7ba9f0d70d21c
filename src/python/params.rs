//! `qhfm_rs.Params`.

use std::f64::consts::{FRAC_PI_3, PI};

use pyo3::prelude::*;
use pyo3::types::{PyString, PyType};

use super::arguments::{self, Given, wrong_type};
use super::guarded;
use crate::error::Parameter;
use crate::params::angles::HASH_ANGLES;
use crate::params::builder::NODES;
use crate::params::cut::{BITS_PER_NODE, DIGITS};
use crate::params::{DIGEST_BITS, name};
use crate::{Angles, Params, Rounding};

/// Everything, besides the message, that a digest depends on. The defaults give QHFM-264.
///
/// nodes is odd, from 3 to 65535. bits_per_node is from 1 to 32. digits is from 1 to 15, with
/// 10**digits > 2**bits_per_node. The angles are strictly between 0 and pi/2, and default to
/// pi/4, pi/3 and pi/4. rounding is "floor" or "nearest".
#[pyclass(name = "Params", module = "qhfm_rs", frozen, eq, hash)]
#[derive(PartialEq, Hash)]
pub(super) struct PyParams(pub(super) Params);

#[pymethods]
impl PyParams {
    #[new]
    #[pyo3(
        signature = (
            nodes=Given::ABSENT, bits_per_node=Given::ABSENT, digits=Given::ABSENT,
            theta0=Given::ABSENT, theta1=Given::ABSENT, alpha=Given::ABSENT, rounding=Given::ABSENT,
        ),
        text_signature = "(nodes=33, bits_per_node=8, digits=8, theta0=..., theta1=..., alpha=..., rounding='floor')"
    )]
    fn new<'py>(
        nodes: Given<'py>,
        bits_per_node: Given<'py>,
        digits: Given<'py>,
        theta0: Given<'py>,
        theta1: Given<'py>,
        alpha: Given<'py>,
        rounding: Given<'py>,
    ) -> PyResult<Self> {
        let default = Params::default();
        let rounding = match rounding.0 {
            Some(name) => arguments::text("rounding", &name)?.parse()?,
            None => Rounding::default(),
        };
        let builder = Params::builder()
            .nodes(nodes.integer_or(NODES, default.nodes())?)
            .bits_per_node(bits_per_node.integer_or(BITS_PER_NODE, default.bits_per_node())?)
            .digits(digits.integer_or(DIGITS, default.digits())?)
            .angles(arguments::angles([theta0, theta1, alpha], HASH_ANGLES, Angles::new)?)
            .rounding(rounding);
        Ok(Self(builder.build()?))
    }

    /// The parameters with this name, in any letter case: "qhfm-264", or "qhfm:nodes=65".
    #[classmethod]
    fn from_name(_: &Bound<'_, PyType>, name: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(arguments::text("name", name)?.parse()?))
    }

    /// The smallest ring of 8-bit blocks whose digest has at least this many bits.
    ///
    /// A generic birthday search on that many bits takes about 2**(bits/2) tries. That is the most
    /// that a collision can cost, and the known collisions cost far less.
    #[classmethod]
    fn for_digest_bits(_: &Bound<'_, PyType>, bits: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(Params::for_digest_bits(arguments::integer(DIGEST_BITS, "an int", bits)?)?))
    }

    /// The instance's name, or one such as "qhfm:nodes=65" for a custom set.
    #[getter]
    fn name(&self) -> String {
        self.0.to_string()
    }

    /// The size of the ring: the paper's n.
    #[getter]
    fn nodes(&self) -> usize {
        self.0.nodes()
    }

    /// The bits that each node gives the digest: the paper's m.
    #[getter]
    fn bits_per_node(&self) -> u32 {
        self.0.bits_per_node()
    }

    /// The decimal digits kept of each probability: the paper's l.
    #[getter]
    fn digits(&self) -> u32 {
        self.0.digits()
    }

    /// The coin's angle for a 0 bit.
    #[getter]
    fn theta0(&self) -> f64 {
        as_python_writes_it(self.0.angles().theta0())
    }

    /// The coin's angle for a 1 bit.
    #[getter]
    fn theta1(&self) -> f64 {
        as_python_writes_it(self.0.angles().theta1())
    }

    /// The angle of the coin state at the start.
    #[getter]
    fn alpha(&self) -> f64 {
        as_python_writes_it(self.0.angles().alpha())
    }

    /// "floor" or "nearest".
    #[getter]
    fn rounding(&self) -> String {
        self.0.rounding().to_string()
    }

    /// The digest's length in bits.
    #[getter]
    fn digest_bits(&self) -> usize {
        self.0.digest_bits()
    }

    /// The digest's length in bytes.
    #[getter]
    fn digest_size(&self) -> usize {
        self.0.digest_size()
    }

    fn __repr__(&self) -> String {
        format!("Params.from_name('{}')", self.0)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        Ok((guarded::attribute(&py.get_type::<Self>(), "from_name")?.into_result(), (self.name(),)))
    }
}

/// `math.pi / 3` is not the double nearest to π/3, and users compare with it.
fn as_python_writes_it(angle: f64) -> f64 {
    if angle.to_bits() == FRAC_PI_3.to_bits() { const { PI / 3.0 } } else { angle }
}

/// A `params` argument: a `Params`, or a name.
impl FromPyObject<'_, '_> for PyParams {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(params) = value.cast::<Self>() {
            Ok(Self(params.get().0))
        } else if let Ok(name) = value.cast::<PyString>() {
            Ok(Self(guarded::short_text(&name)?.parse()?))
        } else {
            Err(wrong_type("params", "a Params or an instance's name", &value))
        }
    }
}

impl PyParams {
    pub(super) const DEFAULT: Self = Self(Params::QHFM_264);
}

/// The named instances.
#[pyfunction]
pub(super) fn instances() -> Vec<PyParams> {
    Params::INSTANCES.iter().copied().map(PyParams).collect()
}

/// An angle as a name writes it, in radians. Its range is not checked.
#[pyfunction]
pub(super) fn parse_angle(text: &Bound<'_, PyAny>) -> PyResult<f64> {
    let text = arguments::text("text", text)?.to_ascii_lowercase().replace(' ', "");
    Ok(name::angle(Parameter::new("an angle", ""), &text)?)
}
