//! Any controlled quantum walk: its steps, and the hash that is built on them.

/// Returns the error for a scheme that can't be, with a reason as `format!` takes it.
macro_rules! refuse {
    ($($reason:tt)*) => {
        return Err(Error::InvalidScheme { reason: format!($($reason)*) })
    };
}

/// The same for choices or a state that don't fit the steps.
macro_rules! misuse {
    ($($reason:tt)*) => {
        return Err(Error::InvalidInput { reason: format!($($reason)*) })
    };
}

mod builder;
pub(crate) mod choices;
mod hasher;
pub(crate) mod limits;
mod matrix;
mod period;
mod steps;
mod unitarity;

use std::fmt;
use std::sync::Arc;

pub use builder::{Nodes, SchemeBuilder};
pub use hasher::SchemeHasher;
pub use matrix::Matrix;
pub use steps::Steps;

use crate::extraction::extract;
use crate::float_mode::in_default_mode;
use crate::kernel::Backend;
use crate::kernel::general::{Complex, State};
use crate::memory;
use crate::params::cut::{Cut, Rounding};

/// A hash from any controlled quantum walk: the message picks one unitary matrix at each step, and
/// the digest is made from the nodes' probabilities as QHFM's is.
///
/// With 2^k matrices, k bits pick one, the first bit the most significant. **Zeros fill a last short
/// group**, so a message collides with itself plus those zeros. The digest depends on the doubles
/// given and on nothing else. Like QHFM, a scheme is for research, and protects nothing:
/// collisions are known for walks on rings and tori, and take seconds to find.
///
/// It has at most 2^20 amplitudes, and 2^22 nonzeros in all its steps. A clone is cheap.
#[derive(Clone)]
pub struct Scheme(Arc<Planned>);

struct Planned {
    name: String,
    cut: Cut,
    steps: Steps,
    start: State,
    /// The node of each part of each amplitude that the kernel keeps.
    nodes: Vec<u32>,
    node_count: usize,
}

impl Scheme {
    /// Takes 2, 4, 8, ... or 256 steps, the state at the start, and the amplitudes' nodes.
    pub fn builder(
        steps: impl IntoIterator<Item = Matrix>,
        start: impl IntoIterator<Item = impl Into<Complex>>,
        nodes: impl Into<Nodes>,
    ) -> SchemeBuilder {
        let start = start.into_iter().map(Into::into).collect();
        SchemeBuilder::new(steps.into_iter().collect(), start, nodes.into())
    }

    /// Starts a message that comes in chunks.
    pub fn hasher(&self) -> SchemeHasher {
        memory::or_abort(SchemeHasher::new(self))
    }

    /// The digest of bytes, each with its most significant bit first.
    pub fn digest(&self, data: impl AsRef<[u8]>) -> Vec<u8> {
        self.hasher().update(data).digest()
    }

    /// The digest in lower-case hex.
    pub fn hexdigest(&self, data: impl AsRef<[u8]>) -> String {
        self.hasher().update(data).hexdigest()
    }

    /// The probability of each node, from which the digest is made.
    pub fn probabilities(&self, data: impl AsRef<[u8]>) -> Vec<f64> {
        self.hasher().update(data).probabilities()
    }

    /// The digest of any number of bits.
    pub fn digest_of_bits(&self, bits: &[bool]) -> Vec<u8> {
        self.hasher().update_bits(bits).digest()
    }

    /// The same in lower-case hex.
    pub fn hexdigest_of_bits(&self, bits: &[bool]) -> String {
        self.hasher().update_bits(bits).hexdigest()
    }

    /// The probability of each node after any number of bits.
    pub fn probabilities_of_bits(&self, bits: &[bool]) -> Vec<f64> {
        self.hasher().update_bits(bits).probabilities()
    }

    /// Its matrices, to apply to any state.
    pub fn steps(&self) -> &Steps {
        &self.0.steps
    }

    /// What it is called.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// How many nodes there are.
    pub fn nodes(&self) -> usize {
        self.0.node_count
    }

    /// The bits that each node gives the digest.
    pub fn bits_per_node(&self) -> u32 {
        self.0.cut.bits_per_node
    }

    /// The decimal digits kept of each probability.
    pub fn digits(&self) -> u32 {
        self.0.cut.digits
    }

    /// How scaled probabilities become integers.
    pub fn rounding(&self) -> Rounding {
        self.0.cut.rounding
    }

    /// The digest's length in bits.
    pub fn digest_bits(&self) -> usize {
        self.nodes() * self.bits_per_node() as usize
    }

    /// The digest's length in bytes, with zero bits in front to fill the first.
    pub fn digest_size(&self) -> usize {
        self.digest_bits().div_ceil(8)
    }

    /// The back end that it runs on.
    pub fn backend(&self) -> Backend {
        self.0.steps.backend()
    }
}

impl Scheme {
    pub(crate) fn start(&self) -> &State {
        &self.0.start
    }

    pub(crate) fn bits_per_step(&self) -> u32 {
        self.steps().count().ilog2()
    }

    pub(crate) fn write_probabilities(&self, state: &State, probabilities: &mut [f64]) {
        probabilities.fill(0.0);
        in_default_mode(|| {
            for (&node, part) in self.0.nodes.iter().zip(self.steps().0.read(state)) {
                probabilities[node as usize] += part * part;
            }
        });
    }

    pub(crate) fn write_digest(&self, probabilities: &[f64], digest: &mut [u8]) {
        extract(self.0.cut, probabilities, digest);
    }
}

impl fmt::Debug for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scheme")
            .field("name", &self.name())
            .field("backend", &self.backend())
            .finish_non_exhaustive()
    }
}
