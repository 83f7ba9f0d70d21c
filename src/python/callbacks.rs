//! The functions of `qhfm_rs._callbacks`, looked up once: nothing can be imported at exit.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use super::guarded::{self, Object};

#[derive(Clone, Copy)]
pub(super) enum Callback {
    FaultOfBuffer,
    IsOneMessage,
    IsFinalizing,
    OpenFile,
    WaitToRead,
    FloatArray,
    IntegerRange,
}

/// In the order of `Callback`.
const NAMES: [&str; 7] = [
    "fault_of_buffer",
    "is_one_message",
    "is_finalizing",
    "open_file",
    "wait_to_read",
    "float_array",
    "integer_range",
];

static FUNCTIONS: PyOnceLock<Vec<Py<PyAny>>> = PyOnceLock::new();

#[expect(clippy::disallowed_methods, reason = "the package has imported it already")]
pub(super) fn load(py: Python<'_>) -> PyResult<()> {
    let module = py.import("qhfm_rs._callbacks")?;
    let find = |name| Ok(guarded::attribute(&module, name)?.into_result().unbind());
    FUNCTIONS.get_or_try_init(py, || NAMES.into_iter().map(find).collect()).map(drop)
}

impl Callback {
    pub(super) fn call<'py>(
        self,
        py: Python<'py>,
        arguments: &[&Bound<'py, PyAny>],
    ) -> PyResult<Object<'py>> {
        let functions = FUNCTIONS.get(py).expect("they are loaded with the module");
        guarded::call(functions[self as usize].bind(py), arguments)
    }

    /// For those that give a bool.
    pub(super) fn holds<'py>(
        self,
        py: Python<'py>,
        arguments: &[&Bound<'py, PyAny>],
    ) -> PyResult<bool> {
        self.call(py, arguments)?.is_truthy()
    }
}
