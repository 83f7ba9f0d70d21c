//! Reads the numbers that Python gives as little-endian bytes, as its pickles hold them.

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::kernel::general::Poll;
use crate::python::signals::polling;
use crate::{Complex, Error, Matrix};

/// Each is a size and its entries: a row and a column of 4 bytes, and two doubles.
pub(super) type Tables<'py> = Vec<(usize, Bound<'py, PyBytes>)>;

/// Runs `plan` without the GIL, and lets Ctrl-C stop it.
pub(super) fn plan_with<T: Send>(
    py: Python<'_>,
    tables: &Tables,
    plan: impl Send + FnOnce(Vec<Matrix>, Poll) -> Result<T, Error>,
) -> PyResult<T> {
    let tables: Vec<_> = tables.iter().map(|(size, entries)| (*size, entries.as_bytes())).collect();
    polling(py, |poll| {
        let matrices = tables.into_iter().map(|table| poll().and_then(|()| matrix(table)));
        plan(matrices.collect::<Result<_, _>>()?, poll)
    })
}

fn matrix((size, entries): (usize, &[u8])) -> Result<Matrix, Error> {
    let entry = |bytes: &[u8; 24]| {
        let index = |at: usize| u32::from_le_bytes(bytes.as_chunks().0[at]) as usize;
        (index(0), index(1), complex(bytes.last_chunk().expect("it is longer")))
    };
    Matrix::from_entries(size, entries.as_chunks().0.iter().map(entry))
}

pub(super) fn complex(bytes: &[u8; 16]) -> Complex {
    let [re, im] = [0, 1].map(|part| f64::from_le_bytes(bytes.as_chunks().0[part]));
    Complex { re, im }
}

pub(super) fn node(bytes: &[u8; 8]) -> usize {
    u64::from_le_bytes(*bytes).try_into().unwrap_or(usize::MAX)
}
