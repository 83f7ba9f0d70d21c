//! The threads that help with a batch.
//!
//! Rayon's global pool hangs in a forked child, which inherits the pool but not its threads. So
//! each process builds its own, once. The caller always works too, and never waits for a helper
//! to come free.

use std::convert::Infallible;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

const PATIENCE: Duration = Duration::from_millis(5);

struct Pool {
    process: u32,
    /// `None` on a single core.
    threads: Option<ThreadPool>,
    idle: AtomicUsize,
}

/// The helpers of one call. Each holds a sender until it is done.
pub(super) struct Running(Receiver<Infallible>);

impl Running {
    /// Waits a moment for the helpers, and tells whether any is still at work.
    pub(super) fn still_busy(&self) -> bool {
        self.0.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout)
    }
}

/// Runs `help` on up to `wanted` idle threads, or on none, and `lead` on this one.
pub(super) fn with_helpers(wanted: usize, help: &(dyn Fn() + Sync), lead: impl FnOnce(Running)) {
    let (busy, done) = mpsc::channel();
    let pool = if wanted > 0 { Pool::of_this_process() } else { None };
    let Some(Pool { threads: Some(threads), idle, .. }) = pool else {
        drop(busy);
        return lead(Running(done));
    };
    let claim = || idle.fetch_update(Relaxed, Relaxed, |idle| idle.checked_sub(1)).is_ok();
    threads.in_place_scope(|scope| {
        for busy in std::iter::repeat_n(busy, wanted).take_while(|_| claim()) {
            scope.spawn(move |_| {
                help();
                idle.fetch_add(1, Relaxed);
                drop(busy);
            });
        }
        lead(Running(done));
    });
}

impl Pool {
    fn of_this_process() -> Option<&'static Self> {
        static POOL: Mutex<Option<&'static Pool>> = Mutex::new(None);
        // A fork can copy the lock while it is held, and then no thread would ever release it.
        let mut pool = POOL.try_lock().ok()?;
        let process = std::process::id();
        if pool.is_none_or(|pool| pool.process != process) {
            // Leaked, since dropping a parent's pool would signal threads that are not here.
            *pool = Some(Box::leak(Box::new(Self::build(process)?)));
        }
        *pool
    }

    /// `None` if the system gives no threads just now.
    fn build(process: u32) -> Option<Self> {
        let helpers = std::thread::available_parallelism().map_or(0, |cores| cores.get() - 1);
        let builder = ThreadPoolBuilder::new().num_threads(helpers).thread_name(|_| "qhfm".into());
        let threads = if helpers == 0 { None } else { Some(builder.build().ok()?) };
        Some(Self { process, threads, idle: AtomicUsize::new(helpers) })
    }
}
