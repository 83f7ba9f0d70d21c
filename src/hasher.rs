//! The streaming hasher and the one-shot functions.

use std::sync::OnceLock;
use std::{fmt, io};

use crate::error::Error;
use crate::extraction::{extract, to_hex};
use crate::kernel::Backend;
use crate::params::Params;
use crate::state;
use crate::walk::Walk;

pub(crate) const QHFMX_PREFIX: &[u8; 32] = b"qhfmx-256 starts well spread out";

/// The digest of `data`. It fails only if `QHFM_BACKEND` is wrong.
pub fn digest(data: impl AsRef<[u8]>, params: Params) -> Result<Vec<u8>, Error> {
    Ok(Hasher::new(params)?.update(data).digest())
}

/// The digest of `data` in lower-case hex. It fails only if `QHFM_BACKEND` is wrong.
pub fn hexdigest(data: impl AsRef<[u8]>, params: Params) -> Result<String, Error> {
    Ok(Hasher::new(params)?.update(data).hexdigest())
}

/// Hashes a message that comes in pieces, of bytes or of bits, in constant memory.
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
    /// Starts on the [active](Backend::active) back end. It fails only if `QHFM_BACKEND` is wrong.
    pub fn new(params: Params) -> Result<Self, Error> {
        Ok(Self::with_backend(params, Backend::active()?))
    }

    /// Starts on the back end given, whatever `QHFM_BACKEND` says.
    pub fn with_backend(params: Params, backend: Backend) -> Self {
        let walk = if params.is_qhfmx() {
            after_qhfmx_prefix(backend)
        } else {
            Walk::start(backend, Some(params.nodes()), &params.angles())
        };
        Self { params, walk }
    }

    /// Carries on from [`export_state`](Self::export_state), on the active back end.
    pub fn from_state(saved: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::from_state_on(saved.as_ref(), Backend::active()?)
    }

    pub(crate) fn from_state_on(saved: &[u8], backend: Backend) -> Result<Self, Error> {
        let state::State { params, steps, amplitudes } = state::read(saved)?;
        let walk =
            Walk::resume(backend, Some(params.nodes()), &params.angles(), steps, &amplitudes);
        Ok(Self { params, walk })
    }

    /// Appends bytes, each with its most significant bit first.
    pub fn update(&mut self, data: impl AsRef<[u8]>) -> &mut Self {
        self.walk.step_bytes(data.as_ref());
        self
    }

    /// Appends any number of bits. Bytes may follow at any offset.
    pub fn update_bits(&mut self, bits: &[bool]) -> &mut Self {
        self.walk.step_bits(bits);
        self
    }

    /// Forgets the message so far.
    pub fn reset(&mut self) {
        *self = Self::with_backend(self.params, self.backend());
    }

    /// The digest of the message so far. More may be appended afterwards.
    pub fn digest(&self) -> Vec<u8> {
        let mut digest = vec![0; self.params.digest_size()];
        self.write_digest(&mut digest);
        digest
    }

    pub(crate) fn write_digest(&self, digest: &mut [u8]) {
        let (cut, blocks) = (self.params.cut(), self.params.blocks());
        // An allocation would be felt on short keys.
        if let Some(probabilities) = [0.0; 40].get_mut(..self.params.nodes()) {
            self.walk.write_probabilities(probabilities);
            extract(cut, &probabilities[..blocks], digest);
        } else {
            extract(cut, &self.probabilities()[..blocks], digest);
        }
    }

    /// The digest in lower-case hex.
    pub fn hexdigest(&self) -> String {
        to_hex(&self.digest())
    }

    /// The probability of each node, which the digest is cut from.
    pub fn probabilities(&self) -> Vec<f64> {
        self.walk.probabilities()
    }

    /// The parameters and the state, as bytes that any later release reads on any CPU.
    ///
    /// They reveal much about the message: keep them as private as it is.
    pub fn export_state(&self) -> Vec<u8> {
        state::write(&state::State {
            params: self.params,
            steps: self.walk.steps(),
            amplitudes: self.walk.amplitudes(),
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

/// It is kept for the first back end that asks, which is nearly always the only one.
fn after_qhfmx_prefix(backend: Backend) -> Walk {
    static KEPT: OnceLock<Walk> = OnceLock::new();
    let take_steps = || {
        let mut walk = Hasher::with_backend(Params::QHFM_264, backend).walk;
        walk.step_bytes(QHFMX_PREFIX);
        walk
    };
    match KEPT.get_or_init(take_steps) {
        kept if kept.backend() == backend => kept.clone(),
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
