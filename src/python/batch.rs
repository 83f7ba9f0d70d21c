//! `qhfm_rs.hash_many`, and the core of `hash_array`.

use std::sync::Arc;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString, PyTuple};

use super::arguments;
use super::buffer::{Buffer, has_buffer};
use super::callbacks::Callback;
use super::guarded;
use super::params::PyParams;
use super::results;
use super::signals::interruptibly;
use crate::Hasher;
use crate::batch::pool;
use crate::batch::shares::{Hash, hash_into};
use crate::memory::{self, Growing};

/// The messages held at a time, if they come from a generator.
const LAZY_WINDOW: usize = 4096;
/// The messages hashed at a time, if all are in memory: a wider window balances better.
const WIDE_WINDOW: usize = 1 << 17;
/// A window also closes once it keeps this many bytes of messages and digests alive.
const WINDOW_BYTES: usize = 16 << 20;

/// The digests of an iterable of bytes-like objects, as a list in their order.
///
/// It runs on at most `threads` threads, or else as many as RAYON_NUM_THREADS says, and on no more
/// than one a core. A generator is read a few thousand messages at a time.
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
    Batch::new(Arc::new(Hasher::new(params.0)?), threads)?.hash_iterable(messages)
}

/// The digests, end to end, of the `rows` equal parts of a buffer.
#[pyfunction]
pub(super) fn hash_rows<'py>(
    data: &Bound<'py, PyAny>,
    rows: usize,
    params: PyParams,
    threads: Option<Bound<'_, PyAny>>,
) -> PyResult<Bound<'py, PyBytes>> {
    let batch = Batch::new(Arc::new(Hasher::new(params.0)?), threads)?;
    let buffer = Buffer::borrow(data, "rows")?;
    let width = buffer.bytes().len().checked_div(rows).unwrap_or(0);
    let rows = memory::collected((0..rows).map(|row| &buffer.bytes()[row * width..][..width]))?;
    results::bytes(data.py(), &batch.hash(data.py(), &rows)?)
}

/// The cores that this process may use.
#[pyfunction]
pub(super) fn cores() -> usize {
    pool::cores()
}

/// One a core, or fewer if RAYON_NUM_THREADS says so.
#[pyfunction]
pub(super) fn default_threads() -> usize {
    pool::thread_limit(None).min(pool::cores())
}

fn is_one_message(messages: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(messages.is_instance_of::<PyString>()
        || has_buffer(messages) && Callback::IsOneMessage.holds(messages.py(), &[messages])?)
}

pub(super) struct Batch<H> {
    hash: H,
    threads: usize,
}

impl<H: Hash> Batch<H> {
    pub(super) fn new(hash: H, threads: Option<Bound<'_, PyAny>>) -> PyResult<Self> {
        Ok(Self { hash, threads: pool::thread_limit(arguments::threads(threads)?) })
    }

    pub(super) fn hash_iterable<'py>(
        &self,
        messages: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyList>> {
        let py = messages.py();
        if is_one_message(messages)? {
            return Err(PyTypeError::new_err(
                "messages must be an iterable of bytes-like objects, not a single message",
            ));
        }
        let is_lazy = !messages.is_exact_instance_of::<PyList>()
            && !messages.is_exact_instance_of::<PyTuple>();
        let max_messages = if is_lazy { LAZY_WINDOW } else { WIDE_WINDOW };
        // Each buffer holds its object, so another thread may change a list meanwhile.
        let mut items = guarded::items(messages)?.enumerate();
        let digests = guarded::new_list(py)?;
        loop {
            let (mut window, mut held) = (Vec::new(), 0);
            for (index, item) in items.by_ref() {
                let mut buffer = Buffer::borrow(&*item?, format_args!("messages[{index}]"))?;
                if is_lazy {
                    // A generator may refill the buffer that it has just yielded.
                    buffer = buffer.into_snapshot()?;
                    held += buffer.bytes().len();
                }
                held += self.digest_size();
                window.try_push(buffer)?;
                if window.len() == max_messages
                    || (held >= WINDOW_BYTES && self.is_kept_busy_by(window.len()))
                {
                    break;
                }
            }
            if window.is_empty() {
                return Ok(digests);
            }
            let window = memory::collected(window.iter().map(Buffer::bytes))?;
            for digest in self.hash(py, &window)?.chunks(self.digest_size()) {
                digests.append(results::bytes(py, digest)?)?;
            }
        }
    }

    fn digest_size(&self) -> usize {
        self.hash.digest_size()
    }

    /// Whether this many messages are one for each thread.
    fn is_kept_busy_by(&self, messages: usize) -> bool {
        messages >= self.threads.min(pool::cores())
    }

    fn hash(&self, py: Python<'_>, messages: &[&[u8]]) -> PyResult<Vec<u8>> {
        let mut digests = memory::filled(0, messages.len().saturating_mul(self.digest_size()))?;
        loop {
            let flow = interruptibly(py, |signals| {
                let poll = || signals.poll_in_this_process();
                let tasks = messages.iter().copied().zip(digests.chunks_mut(self.digest_size()));
                hash_into(&self.hash, tasks, self.threads, poll)
            })??;
            // Otherwise this is a forked child, which starts the window again with its own helpers.
            if flow.is_continue() {
                return Ok(digests);
            }
        }
    }
}
