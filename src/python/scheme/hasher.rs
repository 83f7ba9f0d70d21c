//! `schemes.SchemeHasher`.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyTuple, PyType};

use super::tables::{Tables, scheme_of};
use crate::SchemeHasher;
use crate::memory::TryClone;
use crate::python::arguments;
use crate::python::buffer::Buffer;
use crate::python::hasher::block_size;
use crate::python::pickles::{self, Reduced};
use crate::python::results::{self, float_array};
use crate::python::shared::Shared;
use crate::python::stepping::Message;
use crate::python::{files, guarded};

/// The version; the scheme's walk, cut and name; the amplitudes; and the bits of a short group.
type Pickled<'py, Cut> =
    (u32, Bound<'py, PyTuple>, Cut, Bound<'py, PyString>, Bound<'py, PyBytes>, Vec<bool>);

/// Hashes a message that comes in chunks, as hashlib's objects do. It comes from Scheme.new().
///
/// Threads may share it. Each call is atomic, and one that fails or is interrupted leaves the hasher
/// as it was.
#[pyclass(name = "SchemeHasher", module = "qhfm_rs.schemes", frozen)]
pub(in crate::python) struct PySchemeHasher {
    hasher: Shared<SchemeHasher>,
    /// The scheme's name, such as "torus-200".
    #[pyo3(get)]
    name: Py<PyString>,
    /// The steps, the start and the nodes, as the Scheme holds them. The plan can't give them back.
    walk: Py<PyTuple>,
}

impl PySchemeHasher {
    pub(super) fn new(hasher: SchemeHasher, name: Py<PyString>, walk: Py<PyTuple>) -> Self {
        Self { hasher: Shared::new(hasher), name, walk }
    }
}

#[pymethods]
impl PySchemeHasher {
    /// Appends the bytes of a bytes-like object.
    fn update(&self, data: &Bound<'_, PyAny>) -> PyResult<()> {
        Buffer::borrow(data, "data")?.bytes().apply_atomically(data.py(), &self.hasher)
    }

    /// Appends a string of "0" and "1", of any length. Whole bytes may still follow.
    fn update_bits(&self, bits: &Bound<'_, PyAny>) -> PyResult<()> {
        arguments::bits(bits)?.apply_atomically(bits.py(), &self.hasher)
    }

    /// Appends the contents of the file at this path, in constant memory.
    fn update_file(&self, path: &Bound<'_, PyAny>) -> PyResult<()> {
        files::append(path, &self.hasher)
    }

    /// Forgets the message so far.
    fn reset(&self, py: Python<'_>) -> PyResult<()> {
        self.hasher.change(py, |draft| {
            draft.reset();
            Ok(())
        })
    }

    /// The digest of the message so far. More may be appended afterwards: the zeros that fill a last
    /// short group of bits do not become part of the message.
    fn digest<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        results::bytes(py, &self.hasher.read(SchemeHasher::try_digest)?)
    }

    /// The digest in lower-case hex.
    fn hexdigest<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        results::hex(py, &self.hasher.read(SchemeHasher::try_digest)?)
    }

    /// The probability of each node, from which the digest is made, as a NumPy array.
    fn probabilities<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        float_array(py, &self.hasher.read(SchemeHasher::try_probabilities)?, None)
    }

    /// An independent hasher in the same state.
    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        let hasher = self.hasher.read(SchemeHasher::try_clone)?;
        Ok(Self::new(hasher, self.name.clone_ref(py), self.walk.clone_ref(py)))
    }

    /// The digest's length in bytes.
    #[getter]
    fn digest_size(&self) -> usize {
        self.hasher.read(|hasher| hasher.scheme().digest_size())
    }

    /// For hmac: 64, or the least multiple of 64 that holds a digest.
    #[getter]
    fn block_size(&self) -> usize {
        block_size(self.digest_size())
    }

    fn __copy__(&self, py: Python<'_>) -> PyResult<Self> {
        self.copy(py)
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(&self, _memo: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.copy(_memo.py())
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<Reduced<'py, Pickled<'py, (u32, u32, String)>>> {
        let (scheme, progress) =
            self.hasher.read(|hasher| (hasher.scheme().clone(), hasher.progress()));
        let (amplitudes, waiting) = progress?;
        let cut = (scheme.bits_per_node(), scheme.digits(), scheme.rounding().to_string());
        let (walk, name) = (self.walk.bind(py).clone(), self.name.bind(py).clone());
        let amplitudes = pickles::packed(py, amplitudes.as_flattened())?;
        pickles::reduced::<Self, _>(py, (pickles::VERSION, walk, cut, name, amplitudes, waiting))
    }

    #[classmethod]
    fn _unpickle(_: &Bound<'_, PyType>, state: &Bound<'_, PyTuple>) -> PyResult<Self> {
        pickles::check_version("SchemeHasher", state)?;
        let (_, walk, cut, name, amplitudes, waiting): Pickled<[Bound<PyAny>; 3]> =
            state.extract()?;
        let (steps, start, nodes): (Tables, Bound<PyBytes>, Bound<PyAny>) = walk.extract()?;
        let scheme = scheme_of(&steps, start.as_bytes(), &nodes, cut.each_ref(), None)?;
        let parts = pickles::unpacked("SchemeHasher", &amplitudes, 2 * scheme.steps().size())?;
        let hasher = SchemeHasher::resume(&scheme, parts.as_chunks().0, &waiting)?;
        Ok(Self::new(hasher, name.unbind(), walk.unbind()))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<qhfm_rs.schemes.SchemeHasher {}>", guarded::short_text(self.name.bind(py))?))
    }
}
