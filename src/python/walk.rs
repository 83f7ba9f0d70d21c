//! `qhfm_rs.Walk`.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple, PyType};

use super::arguments::{self, Given};
use super::buffer::Buffer;
use super::pickles::{self, Reduced};
use super::results::{float_array, integer_range};
use super::shared::Shared;
use super::stepping::{Message, Repeated};
use crate::error::Parameter;
use crate::memory::TryClone;
use crate::params::angles::WALK_ANGLES;
use crate::state::check_reachable;
use crate::walk::{MAX_LINE_STEPS, RING_NODES, site_positions};
use crate::{Angles, Error, Memory, Walk};

const STEPS: Parameter = Parameter::new("steps", "from 0 to 2^64 - 1");
const MEMORY: Parameter = Parameter::new("memory", "1 or 2");

/// The version, the nodes, the three angles, the steps, and the amplitudes of each position.
type Pickled<'py> = (u32, Option<usize>, (f64, f64, f64), u128, Bound<'py, PyBytes>);

/// The quantum walk behind the hash, from position 0. Each bit of a message picks one step.
///
/// nodes is the size of the ring, from 1 to 2**20, odd or even. None means the line, where a walk
/// takes at most 2**20 steps. The angles are those of Params, and may also be 0 or pi/2.
#[pyclass(name = "Walk", module = "qhfm_rs", frozen)]
pub(super) struct PyWalk(Shared<Walk>, Angles);

#[pymethods]
impl PyWalk {
    #[new]
    #[pyo3(signature = (nodes=None, *, theta0=Given::ABSENT, theta1=Given::ABSENT, alpha=Given::ABSENT))]
    fn new<'py>(
        nodes: Option<Bound<'py, PyAny>>,
        theta0: Given<'py>,
        theta1: Given<'py>,
        alpha: Given<'py>,
    ) -> PyResult<Self> {
        let angles = arguments::angles([theta0, theta1, alpha], WALK_ANGLES, Angles::for_walk)?;
        let walk = match nodes {
            Some(nodes) => {
                Walk::on_ring(arguments::integer(RING_NODES, "an int or None", &nodes)?, angles)
            }
            None => Walk::on_line(angles),
        };
        Ok(Self(Shared::new(walk?), angles))
    }

    /// Takes a step for each bit of a bytes-like object, the most significant first.
    fn update(&self, data: &Bound<'_, PyAny>) -> PyResult<()> {
        Buffer::borrow(data, "data")?.bytes().apply_atomically(data.py(), &self.0)
    }

    /// Takes a step with one-step memory for each "0", and with two-step memory for each "1".
    fn update_bits(&self, bits: &Bound<'_, PyAny>) -> PyResult<()> {
        arguments::bits(bits)?.apply_atomically(bits.py(), &self.0)
    }

    /// Takes steps of one kind alone: memory=1 with the coin theta0, or memory=2 with theta1.
    #[pyo3(signature = (steps, *, memory))]
    fn run(&self, steps: &Bound<'_, PyAny>, memory: &Bound<'_, PyAny>) -> PyResult<()> {
        let count = arguments::integer(STEPS, "an int", steps)?;
        let memory: u8 = arguments::integer(MEMORY, "an int", memory)?;
        MEMORY.require(matches!(memory, 1 | 2), memory)?;
        let memory = if memory == 2 { Memory::TwoStep } else { Memory::OneStep };
        Repeated { memory, count }.apply_atomically(steps.py(), &self.0)
    }

    /// The positions that amplitudes() and probabilities() list, as a NumPy array: every node of
    /// a ring, or -steps to steps on the line.
    fn positions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        integer_range(py, self.0.read(Walk::positions))
    }

    /// A NumPy array with a row of 8 for each position. The column is the paper's j:
    /// 4 * (last direction) + 2 * (the one before) + coin.
    fn amplitudes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        float_array(py, self.0.read(Walk::try_amplitudes)?.as_flattened(), Some(8))
    }

    /// The probability of each position, as a NumPy array.
    fn probabilities<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        float_array(py, &self.0.read(Walk::try_probabilities)?, None)
    }

    /// The standard deviation of the position. On a ring, positions count from the start, the
    /// short way round.
    fn spread(&self) -> PyResult<f64> {
        Ok(self.0.read(Walk::try_spread)?)
    }

    /// An independent walk in the same state.
    fn copy(&self) -> PyResult<Self> {
        Ok(Self(Shared::new(self.0.read(Walk::try_clone)?), self.1))
    }

    /// The size of the ring, or None on the line.
    #[getter]
    fn nodes(&self) -> Option<usize> {
        self.0.read(Walk::nodes)
    }

    /// The steps taken so far.
    #[getter]
    fn steps(&self) -> u128 {
        self.0.read(Walk::steps)
    }

    fn __copy__(&self) -> PyResult<Self> {
        self.copy()
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(&self, _memo: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.copy()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py, Pickled<'py>>> {
        let (steps, amplitudes) = self.0.read(|walk| (walk.steps(), walk.try_amplitudes()));
        let angles = (self.1.theta0(), self.1.theta1(), self.1.alpha());
        let amplitudes = pickles::packed(py, amplitudes?.as_flattened())?;
        pickles::reduced::<Self, _>(py, (pickles::VERSION, self.nodes(), angles, steps, amplitudes))
    }

    #[classmethod]
    fn _unpickle(_: &Bound<'_, PyType>, state: &Bound<'_, PyTuple>) -> PyResult<Self> {
        pickles::check_version("Walk", state)?;
        let (_, nodes, (theta0, theta1, alpha), steps, amplitudes): Pickled = state.extract()?;
        let angles = Angles::for_walk(theta0, theta1, alpha)?;
        let backend = match nodes {
            Some(nodes) => Walk::on_ring(nodes, angles)?.backend(),
            None if steps <= MAX_LINE_STEPS as u128 => Walk::on_line(angles)?.backend(),
            None => return Err(Error::WalkTooLong { limit: MAX_LINE_STEPS }.into()),
        };
        let values = pickles::unpacked("Walk", &amplitudes, 8 * site_positions(nodes, steps).0)?;
        let amplitudes = values.as_chunks().0;
        check_reachable(nodes, steps, amplitudes)?;
        Ok(Self(Shared::new(Walk::resume(backend, nodes, &angles, steps, amplitudes)?), angles))
    }

    fn __repr__(&self) -> String {
        let place = self.nodes().map_or("the line".into(), |nodes| format!("a ring of {nodes}"));
        format!("<qhfm_rs.Walk on {place} after {} steps>", self.steps())
    }
}
