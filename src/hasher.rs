//! The streaming hasher and the one-shot functions.

use std::sync::OnceLock;
use std::{fmt, io};

use crate::error::Error;
use crate::extraction::{extract, to_hex};
use crate::kernel::Backend;
use crate::memory::{self, Fallible, TryClone};
use crate::params::Params;
use crate::state;
use crate::walk::Walk;

pub(crate) const QHFMX_PREFIX: &[u8; 32] = b"qhfmx-256 starts well spread out";

/// The digest of `data`. It fails only if `QHFM_BACKEND` is wrong, or for want of memory.
pub fn digest(data: impl AsRef<[u8]>, params: Params) -> Result<Vec<u8>, Error> {
    Ok(Hasher::new(params)?.update(data).try_digest()?)
}

/// The digest of `data` in lower-case hex. It fails only as [`digest()`] does.
pub fn hexdigest(data: impl AsRef<[u8]>, params: Params) -> Result<String, Error> {
    Ok(to_hex(&digest(data, params)?)?)
}

/// Hashes a message that comes in chunks, of bytes or of bits, in constant memory.
///
/// ```
/// use qhfm::{Hasher, Params};
///
/// let mut hasher = Hasher::new(Params::QHFM_120)?;
/// hasher.update_bits(&[false, true, true]);
/// hasher.update_bits(&[false, false, false, false, true]).update("bc");
/// assert_eq!(hasher.digest(), qhfm::digest("abc", Params::QHFM_120)?);
/// # Ok::<(), qhfm::Error>(())
/// ```
#[derive(Clone)]
pub struct Hasher {
    params: Params,
    pub(crate) walk: Walk,
}

impl Hasher {
    /// Starts on the [active](Backend::active) back end. It fails only as [`digest()`] does.
    pub fn new(params: Params) -> Result<Self, Error> {
        Ok(Self::start(params, Backend::active()?)?)
    }

    /// Starts on the back end given, whatever `QHFM_BACKEND` says.
    pub fn with_backend(params: Params, backend: Backend) -> Self {
        memory::or_abort(Self::start(params, backend))
    }

    pub(crate) fn start(params: Params, backend: Backend) -> Fallible<Self> {
        let walk = if params.is_qhfmx() {
            after_qhfmx_prefix(backend)?
        } else {
            Walk::start(backend, Some(params.nodes()), &params.angles())?
        };
        Ok(Self { params, walk })
    }

    /// Carries on from [`export_state`](Self::export_state), on the active back end.
    pub fn from_state(saved: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::from_state_on(saved.as_ref(), Backend::active()?)
    }

    pub(crate) fn from_state_on(saved: &[u8], backend: Backend) -> Result<Self, Error> {
        let state::State { params, steps, amplitudes } = state::read(saved)?;
        let walk =
            Walk::resume(backend, Some(params.nodes()), &params.angles(), steps, &amplitudes)?;
        Ok(Self { params, walk })
    }

    /// Appends bytes, each with its most significant bit first.
    pub fn update(&mut self, data: impl AsRef<[u8]>) -> &mut Self {
        self.walk.step_bytes(data.as_ref()).expect("a ring does not grow");
        self
    }

    /// Appends any number of bits. Whole bytes may still follow.
    pub fn update_bits(&mut self, bits: &[bool]) -> &mut Self {
        self.walk.step_bits(bits).expect("a ring does not grow");
        self
    }

    /// Forgets the message so far.
    pub fn reset(&mut self) {
        *self = Self::with_backend(self.params, self.backend());
    }

    /// The digest of the message so far. More may be appended afterwards.
    pub fn digest(&self) -> Vec<u8> {
        memory::or_abort(self.try_digest())
    }

    pub(crate) fn try_digest(&self) -> Fallible<Vec<u8>> {
        let mut digest = memory::filled(0, self.params.digest_size())?;
        self.write_digest(&mut digest)?;
        Ok(digest)
    }

    pub(crate) fn write_digest(&self, digest: &mut [u8]) -> Fallible<()> {
        // An allocation would be felt on short keys.
        match [0.0; 40].get_mut(..self.params.nodes()) {
            Some(room) => self.write_digest_using(room, digest),
            None => self.write_digest_using(&mut memory::filled(0.0, self.params.nodes())?, digest),
        }
        Ok(())
    }

    /// `probabilities` is room for each node's.
    pub(crate) fn write_digest_using(&self, probabilities: &mut [f64], digest: &mut [u8]) {
        self.walk.write_probabilities(probabilities);
        extract(self.params.cut(), &probabilities[..self.params.blocks()], digest);
    }

    /// The digest in lower-case hex.
    pub fn hexdigest(&self) -> String {
        memory::or_abort(to_hex(&self.digest()))
    }

    /// The probability of each node, from which the digest is made.
    pub fn probabilities(&self) -> Vec<f64> {
        self.walk.probabilities()
    }

    /// The parameters and the state, as bytes that any later release reads on any CPU.
    ///
    /// They reveal much about the message: keep them as private as it is.
    pub fn export_state(&self) -> Vec<u8> {
        memory::or_abort(self.try_export_state())
    }

    pub(crate) fn try_export_state(&self) -> Fallible<Vec<u8>> {
        state::write(&state::State {
            params: self.params,
            steps: self.walk.steps(),
            amplitudes: self.walk.try_amplitudes()?,
        })
    }

    /// The parameters that it hashes with.
    pub fn params(&self) -> Params {
        self.params
    }

    /// The back end that it runs on.
    pub fn backend(&self) -> Backend {
        self.walk.backend()
    }
}

impl TryClone for Hasher {
    fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { params: self.params, walk: self.walk.try_clone()? })
    }
}

/// It is kept for the first back end that asks, which is nearly always the only one.
fn after_qhfmx_prefix(backend: Backend) -> Fallible<Walk> {
    static KEPT: OnceLock<Fallible<Walk>> = OnceLock::new();
    let take_steps = || {
        let mut walk = Hasher::start(Params::QHFM_264, backend)?.walk;
        walk.step_bytes(QHFMX_PREFIX).map(|()| walk)
    };
    match KEPT.get_or_init(take_steps) {
        Ok(kept) if kept.backend() == backend => kept.try_clone(),
        _ => take_steps(),
    }
}

impl io::Write for Hasher {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.update(data);
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

// The state stays out of logs, since it reveals the message.
impl fmt::Debug for Hasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hasher")
            .field("params", &format_args!("{}", self.params))
            .field("backend", &self.backend())
            .finish_non_exhaustive()
    }
}
