//! Private hooks for the benchmark and the tests, which need every back end in one process.

use pyo3::prelude::*;

use super::hasher::PyHasher;
use super::params::PyParams;
use crate::Hasher;
use crate::extraction::extract;
use crate::kernel::yardsticks;

/// A new Hasher on the back end named, whatever QHFM_BACKEND says.
#[pyfunction]
pub(super) fn hasher_on(backend: &str, params: PyParams) -> PyResult<PyHasher> {
    Ok(Hasher::with_backend(params.0, backend.parse()?).into())
}

/// Runs bare products and sums at the back end's width, and gives their count.
#[pyfunction]
pub(super) fn peak_operations(backend: &str, rounds: usize) -> PyResult<usize> {
    Ok(yardsticks::peak_operations(backend.parse()?, rounds))
}

/// The digest by the specification's loops, with no kernel.
#[pyfunction]
pub(super) fn plain_loops(data: &[u8], params: PyParams) -> PyResult<Vec<u8>> {
    let start = Hasher::new(params.0)?.walk.amplitudes();
    let probabilities = yardsticks::plain_loops(&params.0.angles(), start, data);
    Ok(extract(&params.0, &probabilities))
}
