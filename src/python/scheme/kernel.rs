//! The core of `schemes.Scheme`.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString, PyTuple};

use super::hasher::PySchemeHasher;
use super::tables::{Tables, scheme_of};
use crate::python::arguments;
use crate::python::batch::Batch;
use crate::python::buffer::Buffer;
use crate::python::results::{self, float_array};
use crate::python::stepping::Message;
use crate::{Scheme, SchemeHasher};

/// A scheme's checked matrices, planned for the back end.
#[pyclass(name = "Kernel", module = "qhfm_rs._native", frozen)]
pub(in crate::python) struct Kernel(Scheme);

#[pymethods]
impl Kernel {
    #[new]
    fn new(
        steps: Tables<'_>,
        start: &[u8],
        nodes: &Bound<'_, PyAny>,
        bits_per_node: &Bound<'_, PyAny>,
        digits: &Bound<'_, PyAny>,
        rounding: &Bound<'_, PyAny>,
        name: Option<Bound<'_, PyString>>,
    ) -> PyResult<Self> {
        Ok(Self(scheme_of(&steps, start, nodes, [bits_per_node, digits, rounding], name)?))
    }

    /// The name, the count of nodes, the bits of each, the digits and the rounding.
    fn settings(&self) -> (&str, usize, u32, u32, String) {
        let scheme = &self.0;
        let rounding = scheme.rounding().to_string();
        (scheme.name(), scheme.nodes(), scheme.bits_per_node(), scheme.digits(), rounding)
    }

    fn digest<'py>(
        &self,
        message: &Bound<'py, PyAny>,
        is_bits: bool,
    ) -> PyResult<Bound<'py, PyBytes>> {
        results::bytes(message.py(), &self.run(message, is_bits)?.try_digest()?)
    }

    fn probabilities<'py>(
        &self,
        message: &Bound<'py, PyAny>,
        is_bits: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        float_array(message.py(), &self.run(message, is_bits)?.try_probabilities()?, None)
    }

    fn hasher(
        &self,
        data: &Bound<'_, PyAny>,
        name: Py<PyString>,
        walk: Py<PyTuple>,
    ) -> PyResult<PySchemeHasher> {
        Ok(PySchemeHasher::new(self.run(data, false)?, name, walk))
    }

    fn hash_many<'py>(
        &self,
        messages: &Bound<'py, PyAny>,
        threads: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        Batch::new(self.0.clone(), threads)?.hash_iterable(messages)
    }
}

impl Kernel {
    fn run(&self, message: &Bound<'_, PyAny>, is_bits: bool) -> PyResult<SchemeHasher> {
        let (py, mut hasher) = (message.py(), SchemeHasher::new(&self.0)?);
        if is_bits {
            arguments::bits(message)?.apply(py, &mut hasher)?;
        } else {
            Buffer::borrow(message, "data")?.bytes().apply(py, &mut hasher)?;
        }
        Ok(hasher)
    }
}
