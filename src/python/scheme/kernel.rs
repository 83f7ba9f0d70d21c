//! The core of `schemes.Scheme`.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use super::hasher::PySchemeHasher;
use super::tables::{Tables, complex, node, plan_with};
use crate::error::Parameter;
use crate::params::cut::{BITS_PER_NODE, DIGITS};
use crate::python::arguments;
use crate::python::arrays::float_array;
use crate::python::batch::Batch;
use crate::python::buffer::Buffer;
use crate::python::stepping::Message;
use crate::{Backend, Nodes, Scheme, SchemeHasher};

const NODES: Parameter = Parameter::new("nodes", "from 1 to the number of amplitudes");

/// A scheme's checked matrices, planned for the back end.
#[pyclass(name = "Kernel", module = "qhfm_rs._native", frozen)]
pub(in crate::python) struct Kernel(Scheme);

#[pymethods]
impl Kernel {
    /// `nodes` is a count, or 8 bytes for each amplitude.
    #[new]
    fn new(
        steps: Tables<'_>,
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
        let scheme = plan_with(py, &steps, |steps, poll| {
            let builder = Scheme::builder(steps, start.as_chunks().0.iter().map(complex), nodes)
                .bits_per_node(bits_per_node)
                .digits(digits)
                .rounding(rounding)
                .backend(backend);
            name.into_iter().fold(builder, |builder, name| builder.name(name)).build_polling(poll)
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

    fn hasher(&self, data: &Bound<'_, PyAny>, name: String) -> PyResult<PySchemeHasher> {
        Ok(PySchemeHasher::new(self.run(data, false)?, name))
    }

    fn hash_many<'py>(
        &self,
        messages: &Bound<'py, PyAny>,
        threads: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        Batch::new(self.0.hasher(), threads)?.hash_iterable(messages)
    }
}

impl Kernel {
    fn run(&self, message: &Bound<'_, PyAny>, is_bits: bool) -> PyResult<SchemeHasher> {
        let (py, mut hasher) = (message.py(), self.0.hasher());
        if is_bits {
            arguments::bits(message)?.as_slice().apply(py, &mut hasher)?;
        } else {
            Buffer::borrow(message, "data")?.bytes().apply(py, &mut hasher)?;
        }
        Ok(hasher)
    }
}
