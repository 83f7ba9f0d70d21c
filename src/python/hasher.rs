//! `qhfm_rs.Hasher` and the one-shot functions.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyType};

use super::arguments::{self, Given};
use super::buffer::Buffer;
use super::files;
use super::guarded;
use super::params::PyParams;
use super::pickles::Reduced;
use super::results::{self, float_array};
use super::shared::Shared;
use super::stepping::Message;
use crate::memory::TryClone;
use crate::{Hasher, Params};

/// A walk has no blocks. HMAC needs a size that holds a digest, and 64 is SHA-256's.
pub(super) fn block_size(digest_size: usize) -> usize {
    digest_size.next_multiple_of(64)
}

/// The digest of a bytes-like object. params is a Params, or an instance's name.
#[pyfunction]
#[pyo3(signature = (data, params=PyParams::DEFAULT), text_signature = "(data, params='qhfm-264')")]
pub(super) fn digest<'py>(
    data: &Bound<'py, PyAny>,
    params: PyParams,
) -> PyResult<Bound<'py, PyBytes>> {
    let hasher = hasher_of(data, params.0)?;
    PyBytes::new_with(data.py(), params.0.digest_size(), |digest| Ok(hasher.write_digest(digest)?))
}

/// The digest of a bytes-like object, in lower-case hex.
#[pyfunction]
#[pyo3(signature = (data, params=PyParams::DEFAULT), text_signature = "(data, params='qhfm-264')")]
pub(super) fn hexdigest<'py>(
    data: &Bound<'py, PyAny>,
    params: PyParams,
) -> PyResult<Bound<'py, PyString>> {
    results::hex(data.py(), &hasher_of(data, params.0)?.try_digest()?)
}

fn hasher_of(data: &Bound<'_, PyAny>, params: Params) -> PyResult<Hasher> {
    let mut hasher = Hasher::new(params)?;
    Buffer::borrow(data, "data")?.bytes().apply(data.py(), &mut hasher)?;
    Ok(hasher)
}

/// Hashes a message that comes in chunks, as hashlib's objects do.
///
/// params is a Params, or an instance's name. usedforsecurity is ignored: QHFM is not for security.
///
/// Threads may share a Hasher. Each call is atomic, and one that fails or is interrupted leaves
/// the hasher as it was.
#[pyclass(name = "Hasher", module = "qhfm_rs", frozen)]
pub(super) struct PyHasher(Shared<Hasher>);

impl From<Hasher> for PyHasher {
    fn from(hasher: Hasher) -> Self {
        Self(Shared::new(hasher))
    }
}

#[pymethods]
impl PyHasher {
    #[new]
    #[pyo3(
        signature = (data=Given::ABSENT, params=PyParams::DEFAULT, *, usedforsecurity=Given::ABSENT),
        text_signature = "(data=b'', params='qhfm-264', *, usedforsecurity=True)"
    )]
    fn new(data: Given<'_>, params: PyParams, usedforsecurity: Given<'_>) -> PyResult<Self> {
        let _ = usedforsecurity;
        Ok(match data.0 {
            Some(data) => hasher_of(&data, params.0)?.into(),
            None => Hasher::new(params.0)?.into(),
        })
    }

    /// Carries on from export_state(). A state that can't be used is a ValueError that says why.
    #[classmethod]
    fn from_state(_: &Bound<'_, PyType>, state: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Hasher::from_state(Buffer::borrow(state, "state")?.bytes())?.into())
    }

    /// Appends the bytes of a bytes-like object.
    fn update(&self, data: &Bound<'_, PyAny>) -> PyResult<()> {
        Buffer::borrow(data, "data")?.bytes().apply_atomically(data.py(), &self.0)
    }

    /// Appends a string of "0" and "1", of any length. Whole bytes may still follow.
    fn update_bits(&self, bits: &Bound<'_, PyAny>) -> PyResult<()> {
        arguments::bits(bits)?.apply_atomically(bits.py(), &self.0)
    }

    /// Appends the contents of the file at this path, in constant memory.
    fn update_file(&self, path: &Bound<'_, PyAny>) -> PyResult<()> {
        files::append(path, &self.0)
    }

    /// Forgets the message so far.
    fn reset(&self, py: Python<'_>) -> PyResult<()> {
        self.0.change(py, |draft| {
            *draft = Hasher::start(draft.params(), draft.backend())?;
            Ok(())
        })
    }

    /// The digest of the message so far. More may be appended afterwards.
    fn digest<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        results::bytes(py, &self.0.read(Hasher::try_digest)?)
    }

    /// The digest in lower-case hex.
    fn hexdigest<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        results::hex(py, &self.0.read(Hasher::try_digest)?)
    }

    /// The probability of each node, from which the digest is made, as a NumPy array.
    fn probabilities<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        float_array(py, &self.0.read(|hasher| hasher.walk.try_probabilities())?, None)
    }

    /// An independent hasher in the same state.
    fn copy(&self) -> PyResult<Self> {
        Ok(self.0.read(Hasher::try_clone)?.into())
    }

    /// The parameters and the state, as bytes that any later release reads on any CPU.
    ///
    /// They reveal much about the message: keep them as private as it is.
    fn export_state<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        results::bytes(py, &self.0.read(Hasher::try_export_state)?)
    }

    /// The parameters that it hashes with.
    #[getter]
    fn params(&self) -> PyParams {
        PyParams(self.0.read(Hasher::params))
    }

    /// The parameters' name, such as "qhfm-264".
    #[getter]
    fn name(&self) -> String {
        self.params().0.to_string()
    }

    /// The digest's length in bytes.
    #[getter]
    fn digest_size(&self) -> usize {
        self.params().0.digest_size()
    }

    /// For hmac: 64, or the least multiple of 64 that holds a digest.
    #[getter]
    fn block_size(&self) -> usize {
        block_size(self.digest_size())
    }

    fn __repr__(&self) -> String {
        format!("<qhfm_rs.Hasher {}>", self.name())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py, Bound<'py, PyBytes>>> {
        Ok((
            guarded::attribute(&py.get_type::<Self>(), "from_state")?.into_result(),
            (self.export_state(py)?,),
        ))
    }
}
