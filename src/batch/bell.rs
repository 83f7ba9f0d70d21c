//! A wait that survives a fork on every system.
//!
//! `thread::park` does not. On macOS it waits on the thread's libdispatch semaphore, whose Mach port
//! a forked child lacks, and libdispatch then crashes. A bell is made for one wait, and a child
//! never touches its parent's.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

pub(crate) struct Bell {
    process: u32,
    has_rung: Mutex<bool>,
    ringing: Condvar,
}

impl Bell {
    pub(crate) fn new() -> Self {
        Self { process: process_id(), has_rung: Mutex::new(false), ringing: Condvar::new() }
    }

    /// Whether a fork has happened since it was made, and left behind the threads that ring it.
    pub(crate) fn is_inherited(&self) -> bool {
        self.process != process_id()
    }

    pub(crate) fn ring(&self) {
        if !self.is_inherited() {
            *self.has_rung.lock().unwrap_or_else(PoisonError::into_inner) = true;
            self.ringing.notify_one();
        }
    }

    /// Returns at once if it has rung since the last wait.
    pub(crate) fn wait(&self, at_most: Duration) {
        if self.is_inherited() {
            return std::thread::sleep(at_most);
        }
        let has_rung = self.has_rung.lock().unwrap_or_else(PoisonError::into_inner);
        let woken = self.ringing.wait_timeout_while(has_rung, at_most, |has_rung| !*has_rung);
        *woken.unwrap_or_else(PoisonError::into_inner).0 = false;
    }
}

/// Only Unix forks, and WebAssembly panics if asked.
pub(super) fn process_id() -> u32 {
    if cfg!(unix) { std::process::id() } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A fault shows as a hang.
    #[test]
    fn a_parents_bell_is_left_alone_though_the_fork_copied_it_locked() {
        let bell = Bell { process: process_id() + 1, ..Bell::new() };
        let has_rung = bell.has_rung.lock().unwrap();
        bell.ring();
        bell.wait(Duration::ZERO);
        assert!(!*has_rung);
    }
}
