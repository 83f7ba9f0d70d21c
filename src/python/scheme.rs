//! The core of `qhfm_rs.schemes`, which gives it numbers as little-endian bytes.

use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use super::arguments::{self, Given};
use super::arrays::float_array;
use super::batch::Batch;
use super::buffer::Buffer;
use super::guarded;
use super::signals::interruptibly;
use super::stepping::QUICK_FRACTION;
use crate::batch::Worker;
use crate::error::Parameter;
use crate::params::cut::{BITS_PER_NODE, DIGITS};
use crate::scheme::{Planned, Run, builder};
use crate::{Angles, Backend, Complex, Error, Matrix, Nodes, Scheme, float_mode};

const NODES: Parameter = Parameter::new("nodes", "from 1 to the number of amplitudes");
const ANGLE: Parameter = Parameter::new("an angle", "from 0 to pi/2");

/// A scheme's checked matrices, planned for the back end.
#[pyclass(name = "Kernel", module = "qhfm_rs._native", frozen)]
pub(super) struct Kernel(Scheme);

#[pymethods]
impl Kernel {
    /// A step is its size and its entries: each a row and a column of 4 bytes, and two doubles.
    /// `nodes` is a count, or 8 bytes for each amplitude.
    #[new]
    fn new(
        steps: Vec<(usize, Bound<'_, PyBytes>)>,
        start: &[u8],
        nodes: &Bound<'_, PyAny>,
        bits_per_node: &Bound<'_, PyAny>,
        digits: &Bound<'_, PyAny>,
        rounding: &Bound<'_, PyAny>,
        name: Option<String>,
    ) -> PyResult<Self> {
        let py = nodes.py();
        let nodes = match nodes.cast_exact::<PyBytes>() {
            Ok(each) => {
                Nodes::from(each.as_bytes().as_chunks().0.iter().map(node).collect::<Vec<_>>())
            }
            Err(_) => Nodes::Count(arguments::integer(NODES, "an int", nodes)?),
        };
        let bits_per_node = arguments::integer(BITS_PER_NODE, "an int", bits_per_node)?;
        let digits = arguments::integer(DIGITS, "an int", digits)?;
        let rounding = arguments::text("rounding", rounding)?.parse()?;
        let backend = Backend::active()?;
        let steps: Vec<_> =
            steps.iter().map(|(size, entries)| (*size, entries.as_bytes())).collect();
        let scheme = py.detach(|| {
            let steps = steps.into_iter().map(matrix).collect::<Result<Vec<_>, _>>()?;
            let builder = Scheme::builder(steps, start.as_chunks().0.iter().map(complex), nodes)
                .bits_per_node(bits_per_node)
                .digits(digits)
                .rounding(rounding)
                .backend(backend);
            name.into_iter().fold(builder, |builder, name| builder.name(name)).build()
        })?;
        Ok(Self(scheme))
    }

    /// The name, the count of nodes, the bits of each, the digits and the rounding.
    fn settings(&self) -> (&str, usize, u32, u32, String) {
        let scheme = &self.0;
        let rounding = scheme.rounding().to_string();
        (scheme.name(), scheme.nodes(), scheme.bits_per_node(), scheme.digits(), rounding)
    }

    fn digest(&self, message: &Bound<'_, PyAny>, is_bits: bool) -> PyResult<Vec<u8>> {
        Ok(self.run(message, is_bits)?.digest())
    }

    fn probabilities<'py>(
        &self,
        message: &Bound<'py, PyAny>,
        is_bits: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        float_array(message.py(), &self.run(message, is_bits)?.probabilities(), None)
    }

    fn begin(&self) -> Midway {
        Midway(self.0.lasting_run())
    }

    fn hash_many<'py>(
        &self,
        messages: &Bound<'py, PyAny>,
        threads: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        // The helpers may outlive the interpreter's objects, at exit.
        let scheme = self.0.clone();
        Batch::new(scheme.run(), threads)?.hash_iterable(messages)
    }
}

impl Kernel {
    fn run(&self, message: &Bound<'_, PyAny>, is_bits: bool) -> PyResult<Run<&Planned>> {
        let (py, mut run) = (message.py(), self.0.run());
        let bytes = run.bytes_between_polls();
        if is_bits {
            feed(py, &arguments::bits(message)?, 8 * bytes, |bits| _ = run.update_bits(bits))?;
        } else {
            feed(py, Buffer::borrow(message, "data")?.bytes(), bytes, |data| run.feed(data))?;
        }
        Ok(run)
    }
}

/// A scheme part of the way through a message. It never changes, and so needs no lock.
#[pyclass(module = "qhfm_rs._native", frozen)]
pub(super) struct Midway(Run<Arc<Planned>>);

#[pymethods]
impl Midway {
    fn after(&self, data: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut run = self.0.clone();
        let bytes = run.bytes_between_polls();
        feed(data.py(), Buffer::borrow(data, "data")?.bytes(), bytes, |piece| run.feed(piece))?;
        Ok(Self(run))
    }

    fn digest(&self) -> Vec<u8> {
        self.0.clone().digest()
    }
}

fn feed<T: Sync>(
    py: Python<'_>,
    message: &[T],
    between_polls: usize,
    mut take: impl Send + FnMut(&[T]),
) -> PyResult<()> {
    if message.len() <= between_polls / QUICK_FRACTION as usize {
        take(message);
        return Ok(());
    }
    let flow = interruptibly(py, |signals| {
        for piece in message.chunks(between_polls) {
            signals.poll()?;
            take(piece);
        }
        Continue(())
    });
    flow.map(drop)
}

fn matrix((size, entries): (usize, &[u8])) -> Result<Matrix, Error> {
    let entry = |bytes: &[u8; 24]| {
        let index = |at: usize| u32::from_le_bytes(bytes.as_chunks().0[at]) as usize;
        (index(0), index(1), complex(bytes.last_chunk().expect("it is longer")))
    };
    Matrix::from_entries(size, entries.as_chunks().0.iter().map(entry))
}

fn complex(bytes: &[u8; 16]) -> Complex {
    let [re, im] = [0, 1].map(|part| f64::from_le_bytes(bytes.as_chunks().0[part]));
    Complex { re, im }
}

fn node(bytes: &[u8; 8]) -> usize {
    u64::from_le_bytes(*bytes).try_into().unwrap_or(usize::MAX)
}

/// Refuses sizes past a scheme's limits, before anything that large is made.
#[pyfunction]
#[pyo3(signature = (*, amplitudes=Given::ABSENT, nonzeros=0))]
pub(super) fn check_limits(amplitudes: Given<'_>, nonzeros: u64) -> PyResult<()> {
    const AMPLITUDES: Parameter = Parameter::new("the number of amplitudes", "from 1 to 1048576");
    builder::check_size(amplitudes.integer_or(AMPLITUDES, 1)?)?;
    Ok(builder::check_nonzeros(nonzeros.try_into().unwrap_or(usize::MAX))?)
}

/// The specification's cosine and sine.
#[pyfunction]
pub(super) fn cos_sin(angle: &Bound<'_, PyAny>) -> PyResult<(f64, f64)> {
    float_mode::in_default_mode(|| {
        let radians = arguments::float(ANGLE, angle)?;
        let angles = Angles::for_walk(0.0, 0.0, radians).map_err(|_| ANGLE.refuse(radians))?;
        Ok((angles.alpha.cos, angles.alpha.sin))
    })
}

/// Calls a function in IEEE 754's default mode.
#[pyfunction]
pub(super) fn in_default_mode<'py>(work: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    float_mode::in_default_mode(|| Ok(guarded::call(work, &[])?.into_result()))
}
