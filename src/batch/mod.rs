//! Many messages at once, on several threads.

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

/// Work is counted in bytes times nodes. This much takes tens of microseconds: enough to pay for
/// waking a thread or taking a lock.
const SHARE_WORK: usize = 1 << 14;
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
    let (fresh, digest_size) = (Hasher::new(params)?, params.digest_size());
    // With a 32-bit `usize`, 8,193 of the widest digests are too many.
    if messages.len().saturating_mul(digest_size) > isize::MAX as usize {
        return Err(Error::BatchTooLarge { messages: messages.len(), digest_size });
    }
    let mut digests = vec![vec![0; digest_size]; messages.len()];
    let tasks = messages.iter().map(AsRef::as_ref).zip(digests.iter_mut().map(Vec::as_mut_slice));
    let _ = hash_into(&fresh, tasks, threads, || Continue(()));
    Ok(digests)
}

struct Task<'a> {
    message: &'a [u8],
    digest: &'a mut [u8],
}

/// Takes messages, each with the place for its digest. The calling thread runs `poll` every few
/// milliseconds, and if that breaks, all threads stop.
pub(crate) fn hash_into<'a>(
    fresh: &Hasher,
    tasks: impl Iterator<Item = (&'a [u8], &'a mut [u8])>,
    threads: Option<NonZeroUsize>,
    mut poll: impl FnMut() -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut tasks: Vec<Task> = tasks.map(|(message, digest)| Task { message, digest }).collect();
    tasks.sort_by_key(|task| Reverse(task.message.len()));
    let shares = split_into_shares(&mut tasks, SHARE_WORK / fresh.params().nodes());
    let helpers = threads.map_or(usize::MAX, NonZeroUsize::get).min(shares.len()).saturating_sub(1);

    let batch = Batch {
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

struct Batch<'a, 'b> {
    fresh: Hasher,
    shares: Mutex<std::vec::IntoIter<&'a mut [Task<'b>]>>,
    stopped: AtomicBool,
}

impl pool::Job for Batch<'_, '_> {
    fn help(&self) {
        let _ = self.work(|| self.check());
    }
}

impl<'a, 'b> Batch<'a, 'b> {
    fn check(&self) -> ControlFlow<()> {
        if self.stopped.load(Relaxed) { Break(()) } else { Continue(()) }
    }

    fn next_share(&self) -> Option<&'a mut [Task<'b>]> {
        self.shares.lock().unwrap_or_else(PoisonError::into_inner).next()
    }

    fn work(&self, mut poll: impl FnMut() -> ControlFlow<()>) -> ControlFlow<()> {
        let mut hasher = self.fresh.clone();
        let piece_len = hasher.walk.bytes_between_polls();
        while let Some(share) = self.next_share() {
            poll()?;
            for task in share {
                hasher.walk.rewind_to(&self.fresh.walk);
                for (index, piece) in task.message.chunks(piece_len).enumerate() {
                    if index > 0 {
                        poll()?;
                    }
                    hasher.update(piece);
                }
                hasher.write_digest(task.digest);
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
