//! Shares out the messages of a batch. It knows no hash.

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::pool;
use crate::error::Error;

/// A share takes tens of microseconds: enough to pay for waking a thread or taking a lock.
const SHARES_BETWEEN_POLLS: usize = 8;
/// What starting and finishing a message costs, in bytes of message.
const MESSAGE_OVERHEAD: usize = 4;

/// What hashes one message after another on a thread.
pub(crate) trait Worker: Clone + Send + Sync {
    fn digest_size(&self) -> usize;
    /// About a millisecond of work.
    fn bytes_between_polls(&self) -> usize;
    /// How many messages gain by being fed together.
    fn group_size(&self) -> usize;
    /// Goes back to the worker that this one was cloned from.
    fn rewind_to(&mut self, fresh: &Self);
    /// Gives each of the first workers its piece.
    fn feed(workers: &mut [Self], pieces: &[&[u8]]);
    fn finish(&self, digest: &mut [u8]);
}

pub(super) fn hash_all(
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

impl<'a> Task<'a> {
    fn piece(&self, start: usize, len: usize) -> Option<&'a [u8]> {
        self.message.get(start..)?.chunks(len).next()
    }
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
    let threads = threads.map_or(usize::MAX, NonZeroUsize::get);
    let shares = split_into_shares(&mut tasks, fresh, threads);
    let helpers = threads.min(shares.len()).saturating_sub(1);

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
        let (group_size, bytes) = (self.fresh.group_size(), self.fresh.bytes_between_polls());
        let (mut workers, mut pieces) = (Vec::new(), Vec::new());
        while let Some(share) = self.next_share() {
            poll()?;
            workers
                .resize_with(workers.len().max(group_size.min(share.len())), || self.fresh.clone());
            let piece_len = bytes.div_ceil(group_size.min(share.len()));
            for group in share.chunks_mut(group_size) {
                workers[..group.len()].iter_mut().for_each(|worker| worker.rewind_to(&self.fresh));
                // The longest comes first.
                let mut start = 0;
                while start < group[0].message.len() {
                    if start > 0 {
                        poll()?;
                    }
                    pieces.clear();
                    pieces.extend(group.iter().map_while(|task| task.piece(start, piece_len)));
                    W::feed(&mut workers, &pieces);
                    start += piece_len;
                }
                workers.iter().zip(group).for_each(|(worker, task)| worker.finish(task.digest));
            }
        }
        Continue(())
    }
}

/// Groups short messages, and those that are faster together, unless that leaves a thread idle.
fn split_into_shares<'a, 'b>(
    tasks: &'a mut [Task<'b>],
    worker: &impl Worker,
    threads: usize,
) -> Vec<&'a mut [Task<'b>]> {
    let (least, group_size) =
        (worker.bytes_between_polls() / SHARES_BETWEEN_POLLS, worker.group_size());
    // Counting the cores reads files, which a small batch would feel.
    let threads = if group_size > 1 { threads.min(pool::cores()) } else { 1 };
    let work = |task: &Task| (task.message.len() + MESSAGE_OVERHEAD) as u64;
    let (mut left, mut gathered, mut count) = (tasks.iter().map(work).sum::<u64>(), 0, 0);
    let ends_share = |task: &Task| {
        (gathered, count) = (gathered + work(task), count + 1);
        let is_full =
            gathered >= least as u64 && (count >= group_size || gathered * threads as u64 >= left);
        if is_full {
            (left, gathered, count) = (left - gathered, 0, 0);
        }
        is_full
    };
    tasks.split_inclusive_mut(ends_share).collect()
}
