//! QHFM and the schemes in a batch.

use std::num::NonZeroUsize;

use super::shares::{Worker, hash_all};
use crate::error::Error;
use crate::hasher::Hasher;
use crate::params::Params;
use crate::scheme::{Scheme, SchemeHasher};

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

impl Scheme {
    /// The digests of many messages, on several threads, as [`hash_many`] gives
    /// QHFM's. It fails only if they would pass `isize::MAX` bytes.
    pub fn hash_many(
        &self,
        messages: &[impl AsRef<[u8]>],
        threads: Option<NonZeroUsize>,
    ) -> Result<Vec<Vec<u8>>, Error> {
        hash_all(&self.hasher(), messages, threads)
    }
}

impl Worker for Hasher {
    fn digest_size(&self) -> usize {
        self.params().digest_size()
    }

    fn bytes_between_polls(&self) -> usize {
        self.walk.bytes_between_polls()
    }

    fn group_size(&self) -> usize {
        1
    }

    fn rewind_to(&mut self, fresh: &Self) {
        self.walk.rewind_to(&fresh.walk);
    }

    fn feed(workers: &mut [Self], pieces: &[&[u8]]) {
        workers.iter_mut().zip(pieces).for_each(|(worker, piece)| _ = worker.update(piece));
    }

    fn finish(&self, digest: &mut [u8]) {
        self.write_digest(digest);
    }
}

impl Worker for SchemeHasher {
    fn digest_size(&self) -> usize {
        self.scheme().digest_size()
    }

    fn bytes_between_polls(&self) -> usize {
        self.bytes_between_polls()
    }

    fn group_size(&self) -> usize {
        self.scheme().steps().0.group_size()
    }

    fn rewind_to(&mut self, _: &Self) {
        self.reset();
    }

    fn feed(workers: &mut [Self], pieces: &[&[u8]]) {
        match pieces {
            [piece] => _ = workers[0].update(piece),
            _ => Self::update_together(workers, pieces),
        }
    }

    fn finish(&self, digest: &mut [u8]) {
        self.write_digest(digest);
    }
}
