//! Many messages at once, on several threads.

pub(crate) mod bell;
#[allow(unsafe_code)]
pub(crate) mod pool;

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::error::Error;
use crate::hasher::Hasher;
use crate::params::Params;

/// A share takes tens of microseconds: enough to pay for waking a thread or taking a lock.
const SHARES_BETWEEN_POLLS: usize = 8;
/// What starting and finishing a message costs, in bytes of message.
const MESSAGE_OVERHEAD: usize = 4;

/// The digests of many messages, in their order.
///
/// It fails only if `QHFM_BACKEND` is wrong, or if the digests would pass `isize::MAX` bytes.
///
/// It runs on at most `threads` threads, and on no more than one a core. Long messages start
/// first, so that none is left to run alone at the end.
///
/// ```
/// use qhfm::Params;
///
/// let digests = qhfm::hash_many(&["one", "two"], Params::QHFMX_256, None)?;
/// assert_eq!(digests[1], qhfm::digest("two", Params::QHFMX_256)?);
/// # Ok::<(), qhfm::Error>(())
/// ```
pub fn hash_many(
    messages: &[impl AsRef<[u8]>],
    params: Params,
    threads: Option<NonZeroUsize>,
) -> Result<Vec<Vec<u8>>, Error> {
    hash_all(&Hasher::new(params)?, messages, threads)
}

/// What hashes one message after another on a thread.
pub(crate) trait Worker: Clone + Send + Sync {
    fn digest_size(&self) -> usize;
    /// About a millisecond of work.
    fn bytes_between_polls(&self) -> usize;
    /// Goes back to the worker that this one was cloned from.
    fn rewind_to(&mut self, fresh: &Self);
    fn feed(&mut self, bytes: &[u8]);
    fn finish(&mut self, digest: &mut [u8]);
}

pub(crate) fn hash_all(
    fresh: &impl Worker,
    messages: &[impl AsRef<[u8]>],
    threads: Option<NonZeroUsize>,
) -> Result<Vec<Vec<u8>>, Error> {
    let digest_size = fresh.digest_size();
    // With a 32-bit `usize`, 8,193 of the widest digests are too many.
    if messages.len().saturating_mul(digest_size) > isize::MAX as usize {
        return Err(Error::BatchTooLarge { messages: messages.len(), digest_size });
    }
    let mut digests = vec![vec![0; digest_size]; messages.len()];
    let tasks = messages.iter().map(AsRef::as_ref).zip(digests.iter_mut().map(Vec::as_mut_slice));
    let _ = hash_into(fresh, tasks, threads, || Continue(()));
    Ok(digests)
}

struct Task<'a> {
    message: &'a [u8],
    digest: &'a mut [u8],
}

/// Takes messages, each with the place for its digest. The calling thread runs `poll` every few
/// milliseconds, and if that breaks, all threads stop.
pub(crate) fn hash_into<'a>(
    fresh: &impl Worker,
    tasks: impl Iterator<Item = (&'a [u8], &'a mut [u8])>,
    threads: Option<NonZeroUsize>,
    mut poll: impl FnMut() -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut tasks: Vec<Task> = tasks.map(|(message, digest)| Task { message, digest }).collect();
    tasks.sort_by_key(|task| Reverse(task.message.len()));
    let shares = split_into_shares(&mut tasks, fresh.bytes_between_polls() / SHARES_BETWEEN_POLLS);
    let helpers = threads.map_or(usize::MAX, NonZeroUsize::get).min(shares.len()).saturating_sub(1);

    let batch = Batch {
        // A copy, as the caller's may be on a stack that an exiting interpreter frees.
        fresh: fresh.clone(),
        shares: Mutex::new(shares.into_iter()),
        stopped: AtomicBool::new(false),
    };
    pool::with_helpers(helpers, batch, |team| {
        let batch = team.job();
        let mut poll_for_all = || {
            if batch.check().is_continue() && poll().is_break() {
                batch.stopped.store(true, Relaxed);
            }
            batch.check()
        };
        batch.work(&mut poll_for_all)?;
        while team.still_busy() {
            poll_for_all()?;
        }
        Continue(())
    })
}

struct Batch<'a, 'b, W> {
    fresh: W,
    shares: Mutex<std::vec::IntoIter<&'a mut [Task<'b>]>>,
    stopped: AtomicBool,
}

impl<W: Worker> pool::Job for Batch<'_, '_, W> {
    fn help(&self) {
        let _ = self.work(|| self.check());
    }
}

impl<'a, 'b, W: Worker> Batch<'a, 'b, W> {
    fn check(&self) -> ControlFlow<()> {
        if self.stopped.load(Relaxed) { Break(()) } else { Continue(()) }
    }

    fn next_share(&self) -> Option<&'a mut [Task<'b>]> {
        self.shares.lock().unwrap_or_else(PoisonError::into_inner).next()
    }

    fn work(&self, mut poll: impl FnMut() -> ControlFlow<()>) -> ControlFlow<()> {
        let mut worker = self.fresh.clone();
        let piece_len = worker.bytes_between_polls();
        while let Some(share) = self.next_share() {
            poll()?;
            for task in share {
                worker.rewind_to(&self.fresh);
                for (index, piece) in task.message.chunks(piece_len).enumerate() {
                    if index > 0 {
                        poll()?;
                    }
                    worker.feed(piece);
                }
                worker.finish(task.digest);
            }
        }
        Continue(())
    }
}

/// Groups short messages, so that each share is worth `bytes` or more.
fn split_into_shares<'a, 'b>(tasks: &'a mut [Task<'b>], bytes: usize) -> Vec<&'a mut [Task<'b>]> {
    let mut gathered = 0;
    let ends_share = |task: &Task| {
        gathered += task.message.len() + MESSAGE_OVERHEAD;
        let is_full = gathered >= bytes;
        if is_full {
            gathered = 0;
        }
        is_full
    };
    tasks.split_inclusive_mut(ends_share).collect()
}
