//! QHFM in a batch: one message after another on each thread.

use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;

use super::shares::{Hash, Poll, Task, Worker, hash_all};
use crate::error::Error;
use crate::hasher::Hasher;
use crate::memory::{self, Fallible, TryClone};
use crate::params::Params;

/// The digests of many messages, in their order.
///
/// It fails only if `QHFM_BACKEND` is wrong, or for want of memory.
///
/// It runs on at most `threads` threads, or else as many as `RAYON_NUM_THREADS` says, and on no
/// more than one a core. Long messages start first, so that none is left to run alone at the end.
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
    hash_all(&Arc::new(Hasher::new(params)?), messages, threads)
}

/// One that has been given nothing.
impl Hash for Arc<Hasher> {
    fn digest_size(&self) -> usize {
        self.params().digest_size()
    }

    fn bytes_between_polls(&self) -> usize {
        self.walk.bytes_between_polls()
    }

    fn group_size(&self) -> usize {
        1
    }

    fn worker(&self, _: usize) -> Fallible<impl Worker> {
        let probabilities = memory::filled(0.0, self.params().nodes())?;
        Ok(OneByOne { fresh: self, hasher: self.try_clone()?, probabilities })
    }
}

struct OneByOne<'a> {
    fresh: &'a Hasher,
    hasher: Hasher,
    probabilities: Vec<f64>,
}

impl Worker for OneByOne<'_> {
    fn hash(&mut self, share: &mut [Task], poll: Poll) -> ControlFlow<()> {
        let piece_len = self.fresh.walk.bytes_between_polls();
        for task in share {
            self.hasher.walk.rewind_to(&self.fresh.walk);
            for (index, piece) in task.message.chunks(piece_len).enumerate() {
                if index > 0 {
                    poll()?;
                }
                self.hasher.update(piece);
            }
            self.hasher.write_digest_using(&mut self.probabilities, task.digest);
        }
        Continue(())
    }
}
