//! One message on its way through a scheme.

use std::ops::Deref;

use super::Planned;
use crate::float_mode::in_default_mode;
use crate::kernel::general::sparse::State;

/// The bits handed to the kernel at a time.
const PIECE_BITS: usize = 1024;

/// It borrows its scheme, or shares in owning it.
#[derive(Clone)]
pub(crate) struct Run<S> {
    scheme: S,
    state: State,
    /// The latest bits, and how many of them still wait for the rest of their group.
    pending: (u32, u32),
}

impl<S: Deref<Target = Planned>> Run<S> {
    pub(super) fn new(scheme: S) -> Self {
        Self { state: scheme.start.clone(), scheme, pending: (0, 0) }
    }

    pub(crate) fn update(&mut self, bytes: &[u8]) -> &mut Self {
        for piece in bytes.chunks(PIECE_BITS / 8) {
            if self.scheme.bits_per_step == 1 {
                let mut choices = [[0; 8]; PIECE_BITS / 8];
                choices.iter_mut().zip(piece).for_each(|(bits, &byte)| *bits = spread(byte));
                self.scheme.steps.take(&mut self.state, choices[..piece.len()].as_flattened());
            } else {
                self.take(piece.iter().copied(), 8);
            }
        }
        self
    }

    pub(crate) fn update_bits(&mut self, bits: &[bool]) -> &mut Self {
        bits.chunks(PIECE_BITS).for_each(|piece| self.take(piece.iter().map(|&bit| bit.into()), 1));
        self
    }

    /// Takes numbers of `width` bits, with at most `PIECE_BITS` in all.
    fn take(&mut self, numbers: impl Iterator<Item = u8>, width: u32) {
        let (mut choices, mut count) = ([0; PIECE_BITS], 0);
        let (per_step, (mut pending, mut held)) = (self.scheme.bits_per_step, self.pending);
        for number in numbers {
            (pending, held) = (pending << width | u32::from(number), held + width);
            while held >= per_step {
                held -= per_step;
                choices[count] = (pending >> held & ((1 << per_step) - 1)) as u8;
                count += 1;
            }
        }
        self.pending = (pending, held);
        self.scheme.steps.take(&mut self.state, &choices[..count]);
    }

    /// Ends the message: zeros fill a last short group of bits.
    pub(crate) fn probabilities(&mut self) -> Vec<f64> {
        if self.pending.1 > 0 {
            self.take([0].into_iter(), self.scheme.bits_per_step - self.pending.1);
        }
        let Planned { steps, nodes, node_count, .. } = &*self.scheme;
        let mut probabilities = vec![0.0; *node_count];
        in_default_mode(|| {
            for (&node, amplitude) in nodes.iter().zip(steps.amplitudes(&self.state)) {
                probabilities[node as usize] += amplitude * amplitude;
            }
        });
        probabilities
    }

    pub(crate) fn digest(&mut self) -> Vec<u8> {
        let mut digest = vec![0; self.scheme.digest_size()];
        crate::extraction::extract(self.scheme.cut, &self.probabilities(), &mut digest);
        digest
    }
}

/// A byte for each bit, the most significant first.
fn spread(byte: u8) -> [u8; 8] {
    (u64::from(byte).wrapping_mul(0x8040_2010_0804_0201) >> 7 & 0x0101_0101_0101_0101).to_le_bytes()
}

#[cfg(feature = "rayon")]
impl<S: Deref<Target = Planned> + Clone + Send + Sync> crate::batch::Worker for Run<S> {
    fn digest_size(&self) -> usize {
        self.scheme.digest_size()
    }

    fn bytes_between_polls(&self) -> usize {
        const LOADS_AND_STORES: usize = 1 << 23;
        (LOADS_AND_STORES / 8 / self.scheme.steps.cost).max(1)
    }

    fn rewind_to(&mut self, fresh: &Self) {
        self.scheme.steps.rewind(&mut self.state, &fresh.state);
        self.pending = fresh.pending;
    }

    fn feed(&mut self, bytes: &[u8]) {
        self.update(bytes);
    }

    fn finish(&mut self, digest: &mut [u8]) {
        crate::extraction::extract(self.scheme.cut, &self.probabilities(), digest);
    }
}
