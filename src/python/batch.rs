//! `qhfm_rs.hash_many`, and the core of `hash_array`.

use std::num::NonZeroUsize;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PySlice, PyString, PyTuple};

use super::arguments;
use super::buffer::Buffer;
use super::exit_guard::ExitGuard;
use super::params::PyParams;
use super::signals::interruptibly;
use crate::Hasher;
use crate::batch::{hash_into, pool};

/// The messages held at a time, if they come from a generator.
const LAZY_WINDOW: usize = 4096;
/// The messages hashed at a time, if all are in memory: a wider window balances better.
const WIDE_WINDOW: usize = 1 << 17;
/// A window also closes once it keeps this many bytes of messages and digests alive.
const WINDOW_BYTES: usize = 16 << 20;

/// The digests of an iterable of bytes-like objects, as a list in their order.
///
/// It runs on at most `threads` threads, and on no more than one a core. From a generator it
/// holds only a window of messages at a time.
#[pyfunction]
#[pyo3(
    signature = (messages, params=PyParams::DEFAULT, threads=None),
    text_signature = "(messages, params='qhfm-264', threads=None)"
)]
pub(super) fn hash_many<'py>(
    messages: &Bound<'py, PyAny>,
    params: PyParams,
    threads: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyList>> {
    let _guard = ExitGuard::new();
    let py = messages.py();
    let batch = Batch::new(params, threads)?;
    if messages.is_instance_of::<PyString>()
        || messages.is_instance_of::<PyBytes>()
        || messages.is_instance_of::<PyByteArray>()
    {
        return Err(PyTypeError::new_err(
            "messages must be an iterable of bytes-like objects, not a single message",
        ));
    }
    let is_lazy =
        !messages.is_exact_instance_of::<PyList>() && !messages.is_exact_instance_of::<PyTuple>();
    let max_messages = if is_lazy { LAZY_WINDOW } else { WIDE_WINDOW };
    let mut items = messages.try_iter()?.enumerate().fuse();
    let digests = PyList::empty(py);
    loop {
        let (mut window, mut held) = (Vec::new(), 0);
        for (index, item) in items.by_ref() {
            let mut buffer = Buffer::borrow(&item?, format_args!("messages[{index}]"))?;
            if is_lazy {
                // A generator may refill the buffer that it has just yielded.
                buffer = buffer.into_snapshot();
                held += buffer.bytes().len();
            }
            held += batch.digest_size();
            window.push(buffer);
            if window.len() == max_messages
                || (held >= WINDOW_BYTES && batch.is_kept_busy_by(window.len()))
            {
                break;
            }
        }
        if window.is_empty() {
            return Ok(digests);
        }
        let window: Vec<&[u8]> = window.iter().map(Buffer::bytes).collect();
        for digest in batch.hash(py, &window)?.chunks(batch.digest_size()) {
            digests.append(PyBytes::new(py, digest))?;
        }
    }
}

/// The digests, end to end, of the `rows` equal parts of a buffer.
#[pyfunction]
pub(super) fn hash_rows<'py>(
    data: &Bound<'py, PyAny>,
    rows: usize,
    params: PyParams,
    threads: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let _guard = ExitGuard::new();
    let py = data.py();
    let batch = Batch::new(params, threads)?;
    let buffer = Buffer::borrow(data, "rows")?;
    let width = buffer.bytes().len().checked_div(rows).unwrap_or(0);
    let size = batch.digest_size();
    // NumPy allocates, so that a result too large for memory is an exception.
    let digests = py.import("numpy")?.call_method1("empty", ((rows, size), "uint8"))?;
    let flat = digests.call_method0("ravel")?.getattr("data")?;
    let window_rows = WIDE_WINDOW.min(WINDOW_BYTES / size);
    for first in (0..rows).step_by(window_rows) {
        let end = rows.min(first + window_rows);
        let window: Vec<&[u8]> =
            (first..end).map(|row| &buffer.bytes()[row * width..][..width]).collect();
        let place = PySlice::new(py, (first * size) as isize, (end * size) as isize, 1);
        flat.set_item(place, batch.hash(py, &window)?)?;
    }
    Ok(digests)
}

struct Batch {
    fresh: Hasher,
    threads: Option<NonZeroUsize>,
}

impl Batch {
    fn new(params: PyParams, threads: Option<Bound<'_, PyAny>>) -> PyResult<Self> {
        Ok(Self { fresh: Hasher::new(params.0)?, threads: arguments::threads(threads)? })
    }

    fn digest_size(&self) -> usize {
        self.fresh.params().digest_size()
    }

    /// Whether this many messages are one for each thread.
    fn is_kept_busy_by(&self, messages: usize) -> bool {
        messages >= self.threads.map_or(usize::MAX, NonZeroUsize::get).min(pool::cores())
    }

    fn hash(&self, py: Python<'_>, messages: &[&[u8]]) -> PyResult<Vec<u8>> {
        let mut digests = vec![0; messages.len() * self.digest_size()];
        loop {
            let flow = interruptibly(py, |signals| {
                let poll = || signals.poll_in_this_process();
                let tasks = messages.iter().copied().zip(digests.chunks_mut(self.digest_size()));
                hash_into(&self.fresh, tasks, self.threads, poll)
            })?;
            // Otherwise this is a forked child, which starts the window again with its own helpers.
            if flow.is_continue() {
                return Ok(digests);
            }
        }
    }
}
