//! Keeps the interpreter's exit from unwinding Rust's frames.
//!
//! Before 3.14, CPython ends a daemon thread with `pthread_exit` where it next takes the GIL. That
//! can be inside any call to Python: an import, a generator, `__index__`, a finalizer. glibc then
//! unwinds the stack, which aborts in a Rust frame or runs its destructors without the GIL. Other
//! systems end the thread without unwinding.
//!
//! So every entry point that may run Python code holds a guard. It parks such a thread for good,
//! as Python 3.14 does, by a cleanup handler. glibc (`nptl/unwind.c`) runs a handler whose record
//! is off the thread's stack at the first step of unwinding, before any frame has been left.

use std::marker::PhantomData;

/// It stays on the thread that made it.
#[must_use]
pub(super) struct ExitGuard(PhantomData<*const ()>);

impl ExitGuard {
    pub(super) fn new() -> Self {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        glibc::enter();
        Self(PhantomData)
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::cell::Cell;
    use std::ffi::{c_int, c_void};
    use std::ptr::null_mut;

    /// Room for `struct _pthread_cleanup_buffer` of `<pthread.h>`.
    type Record = [usize; 4];

    unsafe extern "C" {
        fn _pthread_cleanup_push(at: *mut Record, run: extern "C" fn(*mut c_void), on: *mut c_void);
        fn _pthread_cleanup_pop(at: *mut Record, execute: c_int);
    }

    thread_local! {
        /// The count of this thread's guards, and their one record: under greenlets, guards do
        /// not end in the order that records must.
        static HELD: Cell<(usize, *mut Record)> = const { Cell::new((0, null_mut())) };
    }

    extern "C" fn park_for_good(_: *mut c_void) {
        loop {
            std::thread::sleep(std::time::Duration::from_secs(3600));
        }
    }

    pub(super) fn enter() {
        let (guards, mut record) = HELD.get();
        if guards == 0 {
            record = Box::into_raw(Box::default());
            // SAFETY: the record lives until it is popped.
            unsafe { _pthread_cleanup_push(record, park_for_good, null_mut()) };
        }
        HELD.set((guards + 1, record));
    }

    impl Drop for super::ExitGuard {
        fn drop(&mut self) {
            let (guards, record) = HELD.get();
            HELD.set((guards - 1, record));
            if guards == 1 {
                // SAFETY: `enter` made this box and pushed it on this thread.
                unsafe {
                    _pthread_cleanup_pop(record, 0);
                    drop(Box::from_raw(record));
                }
            }
        }
    }
}
