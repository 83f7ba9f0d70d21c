//! The extension module `qhfm_rs._native`: bindings only.

mod arguments;
mod batch;
#[allow(unsafe_code)]
mod buffer;
mod callbacks;
mod files;
#[allow(unsafe_code)]
mod guarded;
mod hasher;
mod params;
mod pickles;
mod results;
mod scheme;
mod shared;
#[allow(unsafe_code)]
mod signals;
mod stepping;
mod walk;

use pyo3::prelude::*;

use crate::Backend;

// maturin sets it for `--zig`. `guarded` needs our unwinder to be the one that glibc uses.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
const _: () = assert!(
    option_env!("ZIG_COMMAND").is_none(),
    "a wheel that Zig links for glibc crashes when Python exits while a thread is hashing: \
     build without --zig, and with ZIG_COMMAND unset"
);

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

/// The arguments of this process, as the bytes that it was given. Some systems give none.
#[pyfunction]
fn process_arguments() -> Vec<Vec<u8>> {
    std::env::args_os().map(std::ffi::OsString::into_encoded_bytes).collect()
}

/// The compiled core. Import from `qhfm_rs`, not from here.
#[pymodule(gil_used = false)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_init]
    fn load_callbacks(module: &Bound<'_, PyModule>) -> PyResult<()> {
        super::callbacks::load(module.py())
    }

    #[pymodule_export]
    use super::{
        backend, backends,
        batch::{cores, default_threads, hash_many, hash_rows},
        hasher::{PyHasher, digest, hexdigest},
        params::{PyParams, instances, parse_angle},
        process_arguments,
        scheme::{
            hasher::PySchemeHasher,
            kernel::Kernel,
            pieces::{check_limits, cos_sin, in_default_mode},
            steps::Plan,
        },
        walk::PyWalk,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MAX_AMPLITUDES: usize = crate::scheme::limits::MAX_AMPLITUDES;

    #[pymodule_export]
    const MAX_LINE_STEPS: usize = crate::walk::MAX_LINE_STEPS;

    #[pymodule_export]
    const QHFMX_PREFIX: &[u8] = crate::hasher::QHFMX_PREFIX;
}
