//! Shares out the messages of a batch. It knows no hash.

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::pool;
use crate::error::Error;
use crate::memory::{self, Fallible, Growing};

/// A share takes tens of microseconds: enough to pay for waking a thread or taking a lock.
const SHARES_BETWEEN_POLLS: usize = 8;
/// What starting and finishing a message costs, in bytes of message.
const MESSAGE_OVERHEAD: usize = 4;

/// Called every few milliseconds. Once it breaks, the work stops.
pub(crate) type Poll<'a> = &'a mut dyn FnMut() -> ControlFlow<()>;

/// What a batch needs of a hash. A clone is cheap.
pub(crate) trait Hash: Clone + Send + Sync {
    fn digest_size(&self) -> usize;
    /// About a millisecond of work.
    fn bytes_between_polls(&self) -> usize;
    /// How many messages gain by being hashed together.
    fn group_size(&self) -> usize;
    /// For one thread, and shares of at most so many messages.
    fn worker(&self, largest_share: usize) -> Fallible<impl Worker>;
}

/// It has all its memory from the start, so a share that it takes is never lost.
pub(crate) trait Worker {
    /// The longest message comes first.
    fn hash(&mut self, share: &mut [Task], poll: Poll) -> ControlFlow<()>;
}

pub(crate) struct Task<'a> {
    pub(crate) message: &'a [u8],
    pub(crate) digest: &'a mut [u8],
}

pub(super) fn hash_all(
    hash: &impl Hash,
    messages: &[impl AsRef<[u8]>],
    threads: Option<NonZeroUsize>,
) -> Result<Vec<Vec<u8>>, Error> {
    let digest_size = hash.digest_size();
    // With a 32-bit `usize`, 8,193 of the widest digests are too many.
    if messages.len().saturating_mul(digest_size) > isize::MAX as usize {
        return Err(Error::BatchTooLarge { messages: messages.len(), digest_size });
    }
    let mut digests = memory::with_capacity(messages.len())?;
    for _ in messages {
        digests.push(memory::filled(0, digest_size)?);
    }
    let tasks = messages.iter().map(AsRef::as_ref).zip(digests.iter_mut().map(Vec::as_mut_slice));
    let _ = hash_into(hash, tasks, pool::thread_limit(threads), || Continue(()))?;
    Ok(digests)
}

/// Takes messages, each with the place for its digest. The calling thread runs `poll` every few
/// milliseconds, and if that breaks, all threads stop.
pub(crate) fn hash_into<'a>(
    hash: &impl Hash,
    tasks: impl Iterator<Item = (&'a [u8], &'a mut [u8])>,
    threads: usize,
    mut poll: impl FnMut() -> ControlFlow<()>,
) -> Fallible<ControlFlow<()>> {
    let mut tasks = memory::collected(tasks.map(|(message, digest)| Task { message, digest }))?;
    tasks.sort_unstable_by_key(|task| Reverse(task.message.len()));
    let shares = split_into_shares(&mut tasks, hash, threads)?;
    let largest_share = shares.iter().map(|share| share.len()).fold(0, usize::max);
    let (mut worker, helpers) = (hash.worker(largest_share)?, shares.len().saturating_sub(1));

    let batch = Batch {
        // A copy, as the caller's may be on a stack that an exiting interpreter frees.
        hash: hash.clone(),
        largest_share,
        shares: Mutex::new(shares.into_iter()),
        stopped: AtomicBool::new(false),
    };
    Ok(pool::with_helpers(helpers, threads, batch, |team| {
        let batch = team.job();
        let mut poll_for_all = || {
            if batch.check().is_continue() && poll().is_break() {
                batch.stopped.store(true, Relaxed);
            }
            batch.check()
        };
        batch.work(&mut worker, &mut poll_for_all)?;
        while team.still_busy() {
            poll_for_all()?;
        }
        Continue(())
    }))
}

struct Batch<'a, 'b, H> {
    hash: H,
    largest_share: usize,
    shares: Mutex<std::vec::IntoIter<&'a mut [Task<'b>]>>,
    stopped: AtomicBool,
}

impl<H: Hash> pool::Job for Batch<'_, '_, H> {
    /// A helper that gets no memory leaves the work to the others.
    fn help(&self) {
        if let Ok(mut worker) = self.hash.worker(self.largest_share) {
            let _ = self.work(&mut worker, &mut || self.check());
        }
    }
}

impl<'a, 'b, H> Batch<'a, 'b, H> {
    fn check(&self) -> ControlFlow<()> {
        if self.stopped.load(Relaxed) { Break(()) } else { Continue(()) }
    }

    fn next_share(&self) -> Option<&'a mut [Task<'b>]> {
        self.shares.lock().unwrap_or_else(PoisonError::into_inner).next()
    }

    fn work(&self, worker: &mut impl Worker, poll: Poll) -> ControlFlow<()> {
        while let Some(share) = self.next_share() {
            poll()?;
            worker.hash(share, poll)?;
        }
        Continue(())
    }
}

/// A share keeps a group full for as long as its longest message takes, or for a few such turns if
/// they are short. It is smaller if that would leave a thread idle.
fn split_into_shares<'a, 'b>(
    mut tasks: &'a mut [Task<'b>],
    hash: &impl Hash,
    threads: usize,
) -> Fallible<Vec<&'a mut [Task<'b>]>> {
    let least = hash.bytes_between_polls().div_ceil(SHARES_BETWEEN_POLLS) as u64;
    let work = |task: &Task| (task.message.len() + MESSAGE_OVERHEAD) as u64;
    let (mut left, group_size) = (tasks.iter().map(work).sum::<u64>(), hash.group_size() as u64);
    // Counting the cores reads files, which a small batch would feel.
    let may_idle = group_size > 1 && threads > 1 && left > least;
    let threads = if may_idle { threads.min(pool::cores()) } else { 1 };
    let (mut shares, mut fair) = (Vec::new(), 0);
    while let Some(longest) = tasks.first().map(work) {
        if shares.len().is_multiple_of(threads) {
            fair = left.div_ceil(threads as u64).max(least);
        }
        let (room, mut gathered, mut count) = (group_size * least.next_multiple_of(longest), 0, 0);
        while count < tasks.len() && gathered < fair && gathered + work(&tasks[count]) <= room {
            (gathered, count) = (gathered + work(&tasks[count]), count + 1);
        }
        left -= gathered;
        shares.try_push(tasks.split_off_mut(..count).expect("it has counted them"))?;
    }
    Ok(shares)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone)]
    struct InGroupsOf(usize);

    impl Hash for InGroupsOf {
        fn digest_size(&self) -> usize {
            0
        }
        fn bytes_between_polls(&self) -> usize {
            800
        }
        fn group_size(&self) -> usize {
            self.0
        }
        fn worker(&self, _: usize) -> Fallible<impl Worker> {
            Ok(Self(self.0))
        }
    }

    impl Worker for InGroupsOf {
        fn hash(&mut self, _: &mut [Task], _: Poll) -> ControlFlow<()> {
            Continue(())
        }
    }

    /// Any split gives the same digests, so no other test sees it.
    #[test]
    fn a_share_fills_a_group_unless_a_thread_would_idle() {
        let sizes = |group: usize, threads: usize, lengths: &[usize]| {
            let task = |&len: &usize| Task { message: &[0; 996][..len], digest: &mut [] };
            let mut tasks: Vec<_> = lengths.iter().map(task).collect();
            let shares = split_into_shares(&mut tasks, &InGroupsOf(group), threads).unwrap();
            shares.iter().map(|share| share.len()).collect::<Vec<_>>()
        };
        assert_eq!(sizes(1, 2, &[996; 3]), [1, 1, 1]);
        assert_eq!(sizes(1, 2, &[6; 25]), [10, 10, 5]);
        assert_eq!(sizes(4, 1, &[996; 9]), [4, 4, 1]);
        assert_eq!(sizes(4, 1, &[996, 496, 496, 496, 496, 496, 496, 496]), [7, 1]);
        let among_the_cores: &[usize] = if pool::cores() > 1 { &[2, 2] } else { &[4] };
        assert_eq!(sizes(4, 2, &[996; 4]), among_the_cores);
    }
}
