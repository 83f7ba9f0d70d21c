//! `schemes.SchemeHasher`.

use pyo3::prelude::*;

use crate::SchemeHasher;
use crate::python::arguments;
use crate::python::arrays::float_array;
use crate::python::buffer::Buffer;
use crate::python::files;
use crate::python::hasher::block_size;
use crate::python::shared::Shared;
use crate::python::stepping::Message;

/// Hashes a message that comes in pieces, as hashlib's objects do. It comes from Scheme.new().
///
/// Threads may share it. Each call is atomic, and one that fails or is interrupted leaves the hasher
/// as it was.
#[pyclass(name = "SchemeHasher", module = "qhfm_rs.schemes", frozen)]
pub(in crate::python) struct PySchemeHasher {
    hasher: Shared<SchemeHasher>,
    /// The scheme's name, such as "torus-200".
    #[pyo3(get)]
    name: String,
}

impl PySchemeHasher {
    pub(super) fn new(hasher: SchemeHasher, name: String) -> Self {
        Self { hasher: Shared::new(hasher), name }
    }
}

#[pymethods]
impl PySchemeHasher {
    /// Appends the bytes of a bytes-like object.
    fn update(&self, data: &Bound<'_, PyAny>) -> PyResult<()> {
        Buffer::borrow(data, "data")?.bytes().apply_atomically(data.py(), &self.hasher)
    }

    /// Appends a string of "0" and "1", of any length. Bytes may follow at any offset.
    fn update_bits(&self, bits: &Bound<'_, PyAny>) -> PyResult<()> {
        arguments::bits(bits)?.as_slice().apply_atomically(bits.py(), &self.hasher)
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

    /// The digest of the message so far. More may be appended afterwards, even inside a group of
    /// bits: the zeros that fill it are not kept.
    fn digest(&self) -> Vec<u8> {
        self.hasher.read(SchemeHasher::digest)
    }

    /// The digest in lower-case hex.
    fn hexdigest(&self) -> String {
        self.hasher.read(SchemeHasher::hexdigest)
    }

    /// The probability of each node, which the digest is cut from, as a NumPy array.
    fn probabilities<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        float_array(py, &self.hasher.read(SchemeHasher::probabilities), None)
    }

    /// An independent hasher in the same state.
    fn copy(&self) -> Self {
        Self::new(self.hasher.read(SchemeHasher::clone), self.name.clone())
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

    fn __copy__(&self) -> Self {
        self.copy()
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(&self, _memo: &Bound<'_, PyAny>) -> Self {
        self.copy()
    }

    fn __repr__(&self) -> String {
        format!("<qhfm_rs.schemes.SchemeHasher {}>", self.name)
    }
}
