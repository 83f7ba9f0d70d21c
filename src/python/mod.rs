//! The extension module `qhfm_rs._native`: bindings only.

mod arguments;
mod arrays;
mod batch;
#[allow(unsafe_code)]
mod buffer;
#[allow(unsafe_code)]
mod exit_guard;
mod files;
mod hasher;
mod params;
mod shared;
#[allow(unsafe_code)]
mod signals;
mod stepping;
mod walk;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::{Backend, Error};

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        PyValueError::new_err(error.to_string())
    }
}

/// The name of the back end in use: the one that QHFM_BACKEND names, or else the fastest.
#[pyfunction]
fn backend() -> PyResult<&'static str> {
    Ok(Backend::active()?.name())
}

/// The names of all the back ends that this CPU runs, the fastest first.
#[pyfunction]
fn backends() -> Vec<&'static str> {
    Backend::available().into_iter().map(Backend::name).collect()
}

/// The compiled core. Import from `qhfm_rs`, not from here.
// `shared` and `buffer` rely on the GIL.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::{
        backend, backends,
        batch::{hash_many, hash_rows},
        hasher::{PyHasher, digest, hexdigest},
        params::{PyParams, instances, parse_angle},
        walk::PyWalk,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MAX_LINE_STEPS: usize = crate::walk::MAX_LINE_STEPS;

    #[pymodule_export]
    const QHFMX_PREFIX: &[u8] = crate::hasher::QHFMX_PREFIX;
}
