//! A value that Python threads share, changed in turns and all or nothing.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::callbacks::Callback;
use super::guarded::check_signals;
use crate::batch::bell::Bell;
use crate::memory::TryClone;

/// How long a waiting writer sleeps before it looks for Ctrl-C.
const NAP: Duration = Duration::from_millis(30);

/// The mutex is held only by a thread that is attached to the interpreter, and never across Python
/// code. So its holder never waits for Python. Nor does a fork copy it locked: `os.fork` holds the
/// GIL, or, where there is none, first stops every attached thread in Python code.
///
/// Writers wait in the queue instead, detached.
pub(super) struct Shared<T>(Mutex<Inner<T>>);

struct Inner<T> {
    committed: T,
    /// The first has the turn.
    writers: VecDeque<(ThreadId, Arc<Bell>)>,
}

impl<T: TryClone> Shared<T> {
    pub(super) fn new(value: T) -> Self {
        Self(Mutex::new(Inner { committed: value, writers: VecDeque::new() }))
    }

    /// Looks at the value as the last finished change left it. `look` must not call Python.
    pub(super) fn read<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        look(&self.lock().committed)
    }

    /// Runs `quick` on the value itself, unless a writer is at work. It must not call Python.
    pub(super) fn try_in_place<R>(&self, quick: impl FnOnce(&mut T) -> Option<R>) -> Option<R> {
        let mut inner = self.lock();
        if inner.writers.is_empty() { quick(&mut inner.committed) } else { None }
    }

    /// Waits for its turn and runs `change` on a copy, which is kept only if that succeeds.
    pub(super) fn change(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut T) -> PyResult<()>,
    ) -> PyResult<()> {
        let place = self.join_queue()?;
        while let Some(bell) = place.bell_to_wait_for()? {
            if Callback::IsFinalizing.holds(py, &[])? {
                // No other thread will ever run again, so its change is lost as if it had failed.
                self.lock().writers.retain(|(writer, _)| *writer == place.me);
            } else {
                py.detach(|| bell.wait(NAP));
                check_signals(py)?;
            }
        }
        let mut draft = self.read(T::try_clone)?;
        change(&mut draft)?;
        place.bell_to_wait_for()?;
        self.lock().committed = draft;
        Ok(())
    }

    fn join_queue(&self) -> PyResult<Place<'_, T>> {
        let me = thread::current().id();
        let mut inner = self.lock();
        inner.forget_parents_threads(me);
        if inner.writers.iter().any(|(writer, _)| *writer == me) {
            return Err(PyRuntimeError::new_err(
                "this thread is already in the middle of changing this object, so it can't wait: \
                 this is a reentrant call, or a second greenlet, and greenlets that share the \
                 object need a lock of their own",
            ));
        }
        inner.writers.push_back((me, Arc::new(Bell::new())));
        Ok(Place { shared: self, me })
    }
}

impl<T> Inner<T> {
    /// `me` is in this process, even if it joined before a signal handler forked.
    fn forget_parents_threads(&mut self, me: ThreadId) {
        self.writers.retain_mut(|(writer, bell)| {
            if *writer == me && bell.is_inherited() {
                *bell = Arc::new(Bell::new());
            }
            !bell.is_inherited()
        });
    }
}

impl<T> Shared<T> {
    fn lock(&self) -> MutexGuard<'_, Inner<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A place in the queue. Leaving it wakes the next writer.
struct Place<'a, T> {
    shared: &'a Shared<T>,
    me: ThreadId,
}

impl<T> Place<'_, T> {
    /// `None` if it has the turn.
    fn bell_to_wait_for(&self) -> PyResult<Option<Arc<Bell>>> {
        let mut inner = self.shared.lock();
        inner.forget_parents_threads(self.me);
        match inner.writers.iter().position(|(writer, _)| *writer == self.me) {
            Some(position) => Ok((position > 0).then(|| inner.writers[position].1.clone())),
            None => Err(PyRuntimeError::new_err(
                "the process forked in the middle of this call, and another thread took the object",
            )),
        }
    }
}

impl<T> Drop for Place<'_, T> {
    fn drop(&mut self) {
        let mut inner = self.shared.lock();
        inner.writers.retain(|(writer, _)| *writer != self.me);
        if let Some((_, bell)) = inner.writers.front() {
            bell.ring();
        }
    }
}
