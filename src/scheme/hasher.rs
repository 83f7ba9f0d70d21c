//! One message on its way through a scheme.

use std::{fmt, io};

use super::Scheme;
use super::choices::{Chooser, PIECE_BITS};
use crate::extraction::{extract, to_hex};
use crate::float_mode::in_default_mode;
use crate::kernel::general::State;

/// Hashes a message that comes in pieces, of bytes or of bits, in constant memory. It comes from
/// [`Scheme::hasher`].
#[derive(Clone)]
pub struct SchemeHasher {
    scheme: Scheme,
    state: State,
    chooser: Chooser,
}

impl SchemeHasher {
    pub(super) fn new(scheme: &Scheme) -> Self {
        let chooser = Chooser::new(scheme.steps().count().ilog2());
        Self { scheme: scheme.clone(), state: scheme.0.start.clone(), chooser }
    }

    /// Appends bytes, each with its most significant bit first.
    pub fn update(&mut self, data: impl AsRef<[u8]>) -> &mut Self {
        let (plan, room) = (&self.scheme.steps().0, &mut [0; PIECE_BITS]);
        for piece in data.as_ref().chunks(PIECE_BITS / 8) {
            plan.take(&mut self.state, self.chooser.of_bytes(piece, room));
        }
        self
    }

    /// Appends any number of bits. Bytes may follow at any offset.
    pub fn update_bits(&mut self, bits: &[bool]) -> &mut Self {
        let (plan, room) = (&self.scheme.steps().0, &mut [0; PIECE_BITS]);
        for piece in bits.chunks(PIECE_BITS) {
            plan.take(&mut self.state, self.chooser.of_bits(piece, room));
        }
        self
    }

    /// Forgets the message so far.
    pub fn reset(&mut self) {
        self.scheme.steps().0.rewind(&mut self.state, &self.scheme.0.start);
        self.chooser = Chooser::new(self.scheme.steps().count().ilog2());
    }

    /// The digest of the message so far. More may be appended afterwards, even inside a group of
    /// bits: the zeros that fill it are not kept.
    pub fn digest(&self) -> Vec<u8> {
        let mut digest = vec![0; self.scheme.digest_size()];
        self.write_digest(&mut digest);
        digest
    }

    pub(crate) fn write_digest(&self, digest: &mut [u8]) {
        extract(self.scheme.0.cut, &self.probabilities(), digest);
    }

    /// The digest in lower-case hex.
    pub fn hexdigest(&self) -> String {
        to_hex(&self.digest())
    }

    /// The probability of each node, which the digest is cut from.
    pub fn probabilities(&self) -> Vec<f64> {
        let plan = &self.scheme.steps().0;
        let ended = self.chooser.last().map(|choice| {
            let mut state = self.state.clone();
            plan.take(&mut state, &[choice]);
            state
        });
        let parts = plan.read(ended.as_ref().unwrap_or(&self.state));
        let mut probabilities = vec![0.0; self.scheme.nodes()];
        in_default_mode(|| {
            for (&node, part) in self.scheme.0.nodes.iter().zip(parts) {
                probabilities[node as usize] += part * part;
            }
        });
        probabilities
    }

    /// The scheme that it hashes with.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }
}

#[cfg(feature = "rayon")]
impl SchemeHasher {
    /// About a millisecond of work.
    pub(crate) fn bytes_between_polls(&self) -> usize {
        (self.scheme.steps().steps_between_polls() / 8).max(1)
    }

    /// Appends to each of the hashers, which have one scheme, its own bytes.
    pub(crate) fn update_together(hashers: &mut [Self], data: &[&[u8]]) {
        const PIECE: usize = PIECE_BITS / 8;
        let (steps, mut rooms) =
            (hashers[0].scheme.steps().clone(), vec![[0; PIECE_BITS]; data.len()]);
        for start in (0..data.iter().map(|bytes| bytes.len()).fold(0, usize::max)).step_by(PIECE) {
            let mut walks = Vec::with_capacity(data.len());
            for ((hasher, bytes), room) in hashers.iter_mut().zip(data).zip(&mut rooms) {
                if let Some(piece) = bytes.get(start..bytes.len().min(start + PIECE)) {
                    walks.push((&mut hasher.state, hasher.chooser.of_bytes(piece, room)));
                }
            }
            steps.0.take_together(&mut walks);
        }
    }
}

#[cfg(feature = "python")]
impl SchemeHasher {
    /// Each amplitude's two parts, and the bits that wait for the rest of their group.
    pub(crate) fn progress(&self) -> (Vec<[f64; 2]>, Vec<bool>) {
        let plan = &self.scheme.steps().0;
        let mut amplitudes = vec![[0.0; 2]; plan.size()];
        let places = amplitudes.iter_mut().flat_map(|amplitude| &mut amplitude[..plan.parts()]);
        // The sum makes each zero +0, whatever the back end.
        in_default_mode(|| {
            places.zip(plan.read(&self.state)).for_each(|(at, part)| *at = part + 0.0)
        });
        (amplitudes, self.chooser.waiting())
    }

    /// Carries on from `progress`.
    pub(crate) fn resume(
        scheme: &Scheme,
        amplitudes: &[[f64; 2]],
        waiting: &[bool],
    ) -> Result<Self, crate::Error> {
        use crate::Error;

        let (steps, mut hasher) = (scheme.steps(), Self::new(scheme));
        let parts = steps.0.parts();
        in_default_mode(|| {
            steps.check_state(amplitudes.as_flattened(), 2)?;
            if parts == 1 && amplitudes.iter().any(|amplitude| amplitude[1] != 0.0) {
                misuse!("the scheme is real, but an amplitude is not");
            }
            Ok(())
        })?;
        if waiting.len() >= steps.count().ilog2() as usize {
            misuse!("{} bits are no short group for {} steps", waiting.len(), steps.count());
        }
        steps
            .0
            .write(&mut hasher.state, amplitudes.iter().flat_map(|both| &both[..parts]).copied());
        hasher.update_bits(waiting);
        Ok(hasher)
    }
}

impl io::Write for SchemeHasher {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.update(data);
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

// The state stays out of logs, since it reveals the message.
impl fmt::Debug for SchemeHasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SchemeHasher").field("scheme", &self.scheme).finish_non_exhaustive()
    }
}
