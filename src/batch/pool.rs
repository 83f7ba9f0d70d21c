//! The threads that help with a batch.
//!
//! Rayon's global pool hangs in a forked child, which inherits the pool but not its threads. So
//! each process builds its own. The caller always works too, and waits only for the helpers
//! that have really joined it.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::bell::{Bell, process_id};

const PATIENCE: Duration = Duration::from_millis(5);
/// Invitations pile up while every helper is busy with a long batch.
const MAX_INVITATIONS: usize = 1024;

pub(super) trait Job: Send + Sync {
    fn help(&self);
}

/// A job that helpers may join. Each holds a strong reference while it works.
///
/// The job is on the heap, since an interpreter that exits can end the caller's thread and free
/// its stack without unwinding it.
pub(super) struct Team<J> {
    job: Option<Arc<J>>,
    /// Each helper rings it on leaving.
    bell: Arc<Bell>,
}

impl<J> Team<J> {
    pub(super) fn job(&self) -> &J {
        self.job.as_ref().expect("it is taken only by `drop`")
    }

    /// Waits a moment for the helpers, and tells whether any is still at work.
    pub(super) fn still_busy(&self) -> bool {
        let is_busy = || self.job.as_ref().is_some_and(|job| Arc::strong_count(job) > 1);
        if is_busy() {
            self.bell.wait(PATIENCE);
        }
        is_busy()
    }
}

impl<J> Drop for Team<J> {
    fn drop(&mut self) {
        while let Some(Err(job)) = self.job.take().map(Arc::try_unwrap) {
            if self.bell.is_inherited() {
                // A fork has left the helpers behind, and the job in the middle of a change.
                return std::mem::forget(job);
            }
            self.job = Some(job);
            self.bell.wait(PATIENCE);
        }
    }
}

/// Invites up to `wanted` threads to `job`, and runs `lead` on this one. `limit` counts this one too.
pub(super) fn with_helpers<'a, J: Job + 'a, R>(
    wanted: usize,
    limit: usize,
    job: J,
    lead: impl FnOnce(&Team<J>) -> R,
) -> R {
    let job = Arc::new(job);
    let invitation: Weak<dyn Job + 'a> = Arc::<J>::downgrade(&job);
    // SAFETY: a helper reaches the job only by upgrading. `Team`'s `drop` runs within 'a, and waits
    // until it has destroyed the job, after which no upgrade succeeds.
    let invitation =
        unsafe { std::mem::transmute::<Weak<dyn Job + 'a>, Weak<dyn Job>>(invitation) };
    let team = Team { job: Some(job), bell: Arc::new(Bell::new()) };
    let wanted = wanted.min(limit - 1);
    if wanted > 0
        && let Some(pool) = Pool::of_this_process(limit)
    {
        pool.invite(wanted, &invitation, &team.bell);
    }
    lead(&team)
}

/// The cores that this process may use, by its affinity and its container's quota.
pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// The most threads that a batch may have: those given, or else what `RAYON_NUM_THREADS` says now.
/// As in Rayon, anything there but a positive number is no limit.
pub(crate) fn thread_limit(given: Option<NonZeroUsize>) -> usize {
    let limit = given.or_else(|| std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok());
    limit.map_or(usize::MAX, NonZeroUsize::get)
}

struct Pool {
    process: u32,
    cores: usize,
    /// `None` on a single core.
    threads: Option<ThreadPool>,
    invitations: Arc<AtomicUsize>,
}

impl Pool {
    /// It has only as many threads as the highest limit so far allows.
    fn of_this_process(limit: usize) -> Option<Arc<Self>> {
        static POOL: Mutex<Option<Arc<Pool>>> = Mutex::new(None);
        // A fork can copy the lock while it is held, and then no thread would ever release it.
        let mut pool = POOL.try_lock().ok()?;
        // Dropping a parent's pool would signal threads that are not here.
        std::mem::forget(pool.take_if(|pool| pool.process != process_id()));
        if pool.as_ref().is_none_or(|pool| pool.helpers() + 1 < limit.min(pool.cores)) {
            // The threads of a smaller one finish their work, and end.
            *pool = Self::build(limit).map(Arc::new).or(pool.take());
        }
        pool.clone()
    }

    /// `None` if the system gives no threads just now.
    fn build(limit: usize) -> Option<Self> {
        let cores = cores();
        let helpers = cores.min(limit) - 1;
        let builder = ThreadPoolBuilder::new().num_threads(helpers).thread_name(|_| "qhfm".into());
        let threads = if helpers == 0 { None } else { Some(builder.build().ok()?) };
        Some(Self { process: process_id(), cores, threads, invitations: Arc::default() })
    }

    fn helpers(&self) -> usize {
        self.threads.as_ref().map_or(0, ThreadPool::current_num_threads)
    }

    fn invite(&self, wanted: usize, invitation: &Weak<dyn Job>, bell: &Arc<Bell>) {
        let Some(threads) = &self.threads else { return };
        let room = MAX_INVITATIONS.saturating_sub(self.invitations.load(Relaxed));
        for _ in 0..wanted.min(self.helpers()).min(room) {
            let (invitation, bell) = (invitation.clone(), bell.clone());
            let invitations = self.invitations.clone();
            invitations.fetch_add(1, Relaxed);
            threads.spawn(move || {
                invitations.fetch_sub(1, Relaxed);
                if let Some(job) = invitation.upgrade() {
                    job.help();
                    drop(job);
                    bell.ring();
                }
            });
        }
    }
}
