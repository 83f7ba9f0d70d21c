//! A value that Python threads share, changed in turns and all or nothing.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How long a waiting writer sleeps before it looks for Ctrl-C.
const NAP: Duration = Duration::from_millis(30);

/// The mutex is held only under the GIL, and never across Python code. So nothing waits on it,
/// and a fork never copies it locked. Writers wait in the queue instead, without the GIL.
pub(super) struct Shared<T>(Mutex<Inner<T>>);

struct Inner<T> {
    committed: T,
    /// The first has the turn. Each comes with its process, as a fork leaves the threads behind.
    writers: VecDeque<(u32, Thread)>,
}

impl<T: Clone> Shared<T> {
    pub(super) fn new(value: T) -> Self {
        Self(Mutex::new(Inner { committed: value, writers: VecDeque::new() }))
    }

    /// Looks at the value as the last finished change left it. `look` must not call Python.
    pub(super) fn read<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        look(&self.lock().committed)
    }

    /// Runs `quick` on the value itself, unless a writer is at work. It must not call Python.
    pub(super) fn try_in_place(&self, quick: impl FnOnce(&mut T) -> bool) -> bool {
        let mut inner = self.lock();
        inner.writers.is_empty() && quick(&mut inner.committed)
    }

    /// Waits for its turn and runs `change` on a copy, which is kept only if that succeeds.
    pub(super) fn change(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut T) -> PyResult<()>,
    ) -> PyResult<()> {
        let place = self.join_queue()?;
        while !place.has_turn()? {
            py.detach(|| thread::park_timeout(NAP));
            py.check_signals()?;
        }
        let mut draft = self.read(T::clone);
        change(&mut draft)?;
        place.has_turn()?;
        self.lock().committed = draft;
        Ok(())
    }

    fn join_queue(&self) -> PyResult<Place<'_, T>> {
        let me = thread::current();
        let mut inner = self.lock();
        let process = inner.forget_parents_threads(&me);
        if inner.writers.iter().any(|(_, writer)| writer.id() == me.id()) {
            return Err(PyRuntimeError::new_err(
                "reentrant call: this thread is already in the middle of changing this object",
            ));
        }
        inner.writers.push_back((process, me.clone()));
        Ok(Place { shared: self, me })
    }
}

impl<T> Inner<T> {
    /// `me` is in this process, even if it joined before a signal handler forked. Gives the process.
    fn forget_parents_threads(&mut self, me: &Thread) -> u32 {
        let process = std::process::id();
        self.writers.retain_mut(|(owner, writer)| {
            if writer.id() == me.id() {
                *owner = process;
            }
            *owner == process
        });
        process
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
    me: Thread,
}

impl<T> Place<'_, T> {
    fn has_turn(&self) -> PyResult<bool> {
        let mut inner = self.shared.lock();
        inner.forget_parents_threads(&self.me);
        match inner.writers.iter().position(|(_, writer)| writer.id() == self.me.id()) {
            Some(position) => Ok(position == 0),
            None => Err(PyRuntimeError::new_err(
                "the process forked in the middle of this call, and another thread took the object",
            )),
        }
    }
}

impl<T> Drop for Place<'_, T> {
    fn drop(&mut self) {
        let mut inner = self.shared.lock();
        inner.writers.retain(|(_, writer)| writer.id() != self.me.id());
        if let Some((_, next)) = inner.writers.front() {
            next.unpark();
        }
    }
}
