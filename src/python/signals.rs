//! Long work without the GIL that Ctrl-C can still stop.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Taking the GIL back can wait 5 ms behind a busy thread, so it is done seldom.
const CHECK_INTERVAL: Duration = Duration::from_millis(30);

pub(super) struct Signals {
    checked: Instant,
    raised: Option<PyErr>,
}

impl Signals {
    /// Runs Python's signal handlers if they are due. Breaks if one raises.
    pub(super) fn poll(&mut self) -> ControlFlow<()> {
        if self.checked.elapsed() >= CHECK_INTERVAL {
            self.raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            self.checked = Instant::now();
        }
        if self.raised.is_some() { Break(()) } else { Continue(()) }
    }
}

/// Runs `work` with the GIL released. It polls often, and returns at once when a poll breaks.
pub(super) fn interruptibly(
    py: Python<'_>,
    work: impl Send + FnOnce(&mut Signals) -> ControlFlow<()>,
) -> PyResult<()> {
    let mut signals = Signals { checked: Instant::now(), raised: None };
    let _ = py.detach(|| work(&mut signals));
    // A late signal must fail this call, rather than surface once the result is kept.
    signals.raised.map_or_else(|| py.check_signals(), Err)
}
