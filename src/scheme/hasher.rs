//! One message on its way through a scheme.

use std::{fmt, io};

use super::Scheme;
use super::choices::{Chooser, PIECE_BITS};
use crate::extraction::to_hex;
#[cfg(feature = "python")]
use crate::float_mode::in_default_mode;
use crate::kernel::general::State;
use crate::memory::{self, Fallible, TryClone};

/// Hashes a message that comes in chunks, of bytes or of bits, in constant memory. It comes from
/// [`Scheme::hasher`].
#[derive(Clone)]
pub struct SchemeHasher {
    scheme: Scheme,
    state: State,
    chooser: Chooser,
}

impl SchemeHasher {
    pub(crate) fn new(scheme: &Scheme) -> Fallible<Self> {
        let chooser = Chooser::new(scheme.bits_per_step());
        Ok(Self { scheme: scheme.clone(), state: scheme.start().try_clone()?, chooser })
    }

    /// Appends bytes, each with its most significant bit first.
    pub fn update(&mut self, data: impl AsRef<[u8]>) -> &mut Self {
        let (plan, room) = (&self.scheme.steps().0, &mut [0; PIECE_BITS]);
        for piece in data.as_ref().chunks(PIECE_BITS / 8) {
            plan.take(&mut self.state, self.chooser.of_bytes(piece, room));
        }
        self
    }

    /// Appends any number of bits. Whole bytes may still follow.
    pub fn update_bits(&mut self, bits: &[bool]) -> &mut Self {
        let (plan, room) = (&self.scheme.steps().0, &mut [0; PIECE_BITS]);
        for piece in bits.chunks(PIECE_BITS) {
            plan.take(&mut self.state, self.chooser.of_bits(piece, room));
        }
        self
    }

    /// Forgets the message so far.
    pub fn reset(&mut self) {
        self.scheme.steps().0.rewind(&mut self.state, self.scheme.start());
        self.chooser = Chooser::new(self.scheme.bits_per_step());
    }

    /// The digest of the message so far. More may be appended afterwards: the zeros that fill a last
    /// short group of bits do not become part of the message.
    pub fn digest(&self) -> Vec<u8> {
        memory::or_abort(self.try_digest())
    }

    pub(crate) fn try_digest(&self) -> Fallible<Vec<u8>> {
        let mut digest = memory::filled(0, self.scheme.digest_size())?;
        self.scheme.write_digest(&self.try_probabilities()?, &mut digest);
        Ok(digest)
    }

    /// The digest in lower-case hex.
    pub fn hexdigest(&self) -> String {
        memory::or_abort(to_hex(&self.digest()))
    }

    /// The probability of each node, from which the digest is made.
    pub fn probabilities(&self) -> Vec<f64> {
        memory::or_abort(self.try_probabilities())
    }

    pub(crate) fn try_probabilities(&self) -> Fallible<Vec<f64>> {
        let mut ended = None;
        if let Some(choice) = self.chooser.last() {
            self.scheme.steps().0.take(ended.insert(self.state.try_clone()?), &[choice]);
        }
        let mut probabilities = memory::filled(0.0, self.scheme.nodes())?;
        self.scheme.write_probabilities(ended.as_ref().unwrap_or(&self.state), &mut probabilities);
        Ok(probabilities)
    }

    /// The scheme that it hashes with.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }
}

impl TryClone for SchemeHasher {
    fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { scheme: self.scheme.clone(), state: self.state.try_clone()?, ..*self })
    }
}

#[cfg(feature = "python")]
impl SchemeHasher {
    /// Each amplitude's two parts, and the bits that wait for the rest of their group.
    pub(crate) fn progress(&self) -> Fallible<(Vec<[f64; 2]>, Vec<bool>)> {
        let plan = &self.scheme.steps().0;
        let mut amplitudes = memory::filled([0.0; 2], plan.size())?;
        let places = amplitudes.iter_mut().flat_map(|amplitude| &mut amplitude[..plan.parts()]);
        // The sum makes each zero +0, whatever the back end.
        in_default_mode(|| {
            places.zip(plan.read(&self.state)).for_each(|(at, part)| *at = part + 0.0)
        });
        Ok((amplitudes, self.chooser.waiting()))
    }

    /// Carries on from `progress`.
    pub(crate) fn resume(
        scheme: &Scheme,
        amplitudes: &[[f64; 2]],
        waiting: &[bool],
    ) -> Result<Self, crate::Error> {
        use crate::Error;

        let (steps, mut hasher) = (scheme.steps(), Self::new(scheme)?);
        let parts = steps.0.parts();
        in_default_mode(|| {
            steps.check_state(amplitudes.as_flattened(), 2)?;
            if parts == 1 && amplitudes.iter().any(|amplitude| amplitude[1] != 0.0) {
                misuse!("the scheme is real, but an amplitude is not");
            }
            Ok(())
        })?;
        if waiting.len() >= scheme.bits_per_step() as usize {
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
