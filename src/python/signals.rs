//! Long work without the GIL that Ctrl-C can still stop.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::{Duration, Instant};

use pyo3::ffi;
use pyo3::prelude::*;

use super::guarded;
use crate::Error;
use crate::kernel::general::Poll;

/// Taking the GIL back can wait 5 ms behind a busy thread, so it is done seldom.
const CHECK_INTERVAL: Duration = Duration::from_millis(30);

/// The pointer keeps it on its thread.
pub(super) struct Signals {
    thread: *mut ffi::PyThreadState,
    process: u32,
    checked: Instant,
    has_raised: bool,
    has_forked: bool,
}

impl Signals {
    /// Runs Python's signal handlers if they are due. Breaks if one raises.
    pub(super) fn poll(&mut self) -> ControlFlow<()> {
        if !self.has_raised && self.checked.elapsed() >= CHECK_INTERVAL {
            // SAFETY: this thread detached from this state. Unlike `Python::attach`,
            // restoring a state is safe even once the interpreter is gone.
            unsafe {
                ffi::PyEval_RestoreThread(self.thread);
                self.has_raised = guarded::call0(ffi::PyErr_CheckSignals) != 0;
                ffi::PyEval_SaveThread();
            }
            self.has_forked = std::process::id() != self.process;
            self.checked = Instant::now();
        }
        if self.has_raised { Break(()) } else { Continue(()) }
    }

    /// Also breaks in a child that a handler has forked, which has none of the parent's helpers.
    pub(super) fn poll_in_this_process(&mut self) -> ControlFlow<()> {
        self.poll()?;
        if self.has_forked { Break(()) } else { Continue(()) }
    }
}

/// Runs `work` with the GIL released. It polls often, and returns at once when a poll breaks.
pub(super) fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl Send + FnOnce(&mut Signals) -> T,
) -> PyResult<T> {
    // SAFETY: the thread is attached.
    let thread = unsafe { ffi::PyThreadState_Get() }.expose_provenance();
    let process = std::process::id();
    let (outcome, has_raised) = py.detach(|| {
        let mut signals = Signals {
            thread: std::ptr::with_exposed_provenance_mut(thread),
            process,
            checked: Instant::now(),
            has_raised: false,
            has_forked: false,
        };
        (work(&mut signals), signals.has_raised)
    });
    if has_raised {
        return Err(guarded::fetch(py));
    }
    // A late signal must fail this call, rather than surface once the result is kept.
    guarded::check_signals(py)?;
    Ok(outcome)
}

/// The same for work that may fail, and that gives up when a poll does.
pub(super) fn polling<T: Send>(
    py: Python<'_>,
    work: impl Send + FnOnce(Poll) -> Result<T, Error>,
) -> PyResult<T> {
    // No one sees it, as the handler's exception comes first.
    let stopped = || Error::InvalidInput { reason: String::new() };
    let outcome = interruptibly(py, |signals| {
        work(&mut || signals.poll().continue_value().ok_or_else(stopped))
    })?;
    Ok(outcome?)
}
