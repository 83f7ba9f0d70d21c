//! Reads a file through Python's own I/O, which gives the usual OSError and lets Ctrl-C stop a wait.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

const READ_BYTES: usize = 1 << 18;

pub(super) struct File<'py> {
    file: Bound<'py, PyAny>,
    /// For a pipe or a terminal: blocks until it can be read.
    wait: Option<Bound<'py, PyAny>>,
    process: u32,
}

impl<'py> File<'py> {
    pub(super) fn open(path: &Bound<'py, PyAny>) -> PyResult<Self> {
        let (py, process) = (path.py(), std::process::id());
        let path = py.import("os")?.call_method1("fspath", (path,))?;
        let file = py.import("io")?.call_method1("open", (path, "rb", 0))?;
        let mut opened = Self { file, wait: None, process };
        if !opened.file.call_method0("seekable")?.is_truthy()? {
            opened.wait = Some(py.import("qhfm_rs._streams")?.getattr("wait_to_read")?);
        }
        Ok(opened)
    }

    /// Empty only at the true end.
    pub(super) fn read(&self) -> PyResult<Bound<'py, PyBytes>> {
        loop {
            // Waiting comes first, as a child forked inside `read` would take its parent's data.
            if let Some(wait) = &self.wait {
                wait.call1((&self.file,))?;
            }
            self.file.py().check_signals()?;
            if std::process::id() != self.process {
                return Err(PyRuntimeError::new_err(
                    "the process forked in the middle of update_file, and its parent reads the file",
                ));
            }
            let piece = self.file.call_method1("read", (READ_BYTES,))?;
            if !piece.is_none() {
                return Ok(piece.cast_into()?);
            }
        }
    }
}

impl Drop for File<'_> {
    fn drop(&mut self) {
        // Once the whole file is in, failing to close it must not report the call as failed.
        let _ = self.file.call_method0("close");
    }
}
