//! Reads a file through Python's own I/O, which gives the usual OSError and lets Ctrl-C stop a wait.

use pyo3::exceptions::{PyBaseException, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

use super::callbacks::Callback;
use super::guarded::{self, Object};
use super::shared::Shared;
use super::stepping::{Message, Walker};

const READ_BYTES: usize = 1 << 18;

/// All of the file, or none.
pub(super) fn append(path: &Bound<'_, PyAny>, hasher: &Shared<impl Walker>) -> PyResult<()> {
    let (py, file) = (path.py(), File::open(path)?);
    hasher.change(py, |draft| {
        loop {
            match file.read()?.as_bytes() {
                [] => return guarded::check_signals(py),
                bytes => bytes.apply(py, draft)?,
            }
        }
    })
}

struct File<'py> {
    file: Object<'py>,
    /// As a pipe or a terminal may.
    may_block: bool,
    process: u32,
}

impl<'py> File<'py> {
    fn open(path: &Bound<'py, PyAny>) -> PyResult<Self> {
        let process = std::process::id();
        let file = Callback::OpenFile.call(path.py(), &[path])?;
        let mut opened = Self { file, may_block: false, process };
        opened.may_block = !opened.call("seekable", &[])?.is_truthy()?;
        Ok(opened)
    }

    /// Empty only at the true end.
    fn read(&self) -> PyResult<Bound<'py, PyBytes>> {
        let py = self.file.py();
        loop {
            // Waiting comes first, as a child forked inside `read` would take its parent's data.
            if self.may_block {
                Callback::WaitToRead.call(py, &[&self.file])?;
            }
            guarded::check_signals(py)?;
            if std::process::id() != self.process {
                return Err(PyRuntimeError::new_err(
                    "the process forked in the middle of update_file, and its parent reads the file",
                ));
            }
            let piece = self.call("read", &[&PyInt::new(py, READ_BYTES)])?;
            if !piece.is_none() {
                return Ok(piece.into_result().cast_into()?);
            }
        }
    }

    fn call(&self, method: &str, arguments: &[&Bound<'py, PyAny>]) -> PyResult<Object<'py>> {
        guarded::call(&*guarded::attribute(&self.file, method)?, arguments)
    }
}

impl Drop for File<'_> {
    fn drop(&mut self) {
        // Once the whole file is in, failing to close it must not report the call as failed.
        let py = self.file.py();
        let _ =
            self.call("close", &[]).or_else(|error| guarded::catch::<PyBaseException>(py, error));
    }
}
