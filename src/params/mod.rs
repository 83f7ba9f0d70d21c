//! Validated parameters and the named instances.

pub(crate) mod angles;
pub(crate) mod builder;
pub(crate) mod cut;
pub(crate) mod name;
mod trigonometry;

pub use angles::Angles;
pub use builder::ParamsBuilder;
use cut::Cut;
pub use cut::Rounding;

use crate::error::{Error, Parameter};

pub(crate) const DIGEST_BITS: Parameter = Parameter::new("bits", "from 1 to 524280");

/// Everything, besides the message, that a digest depends on. The default is QHFM-264.
/// Every named instance has known collisions.
///
/// Every set has a name, which `to_string` writes and `parse` reads in any letter case.
///
/// ```
/// use qhfm::Params;
///
/// assert_eq!("QHFM-120".parse(), Ok(Params::QHFM_120));
/// let custom = Params::builder().nodes(65).build()?;
/// assert_eq!(custom.to_string(), "qhfm:nodes=65");
/// assert_eq!(custom.digest_bits(), 520);
/// # Ok::<(), qhfm::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    nodes: usize,
    bits_per_node: u32,
    digits: u32,
    angles: Angles,
    rounding: Rounding,
    qhfmx: bool,
}

impl Params {
    /// 37 nodes of 8 bits.
    pub const QHFM_296: Self = Self::paper(37, 8);
    /// 33 nodes of 8 bits.
    pub const QHFM_264: Self = Self::paper(33, 8);
    /// 17 nodes of 13 bits.
    pub const QHFM_221: Self = Self::paper(17, 13);
    /// 25 nodes of 8 bits.
    pub const QHFM_200: Self = Self::paper(25, 8);
    /// 15 nodes of 13 bits.
    pub const QHFM_195: Self = Self::paper(15, 13);
    /// 17 nodes of 8 bits.
    pub const QHFM_136: Self = Self::paper(17, 8);
    /// 15 nodes of 8 bits.
    pub const QHFM_120: Self = Self::paper(15, 8);
    /// This project's variant, not the paper's: QHFM-264 after a fixed prefix, cut to 32 bytes.
    /// It suits short keys, and makes no claim of security.
    pub const QHFMX_256: Self = Self { qhfmx: true, ..Self::QHFM_264 };

    /// The paper's seven instances, and then this project's variant.
    pub const INSTANCES: &[Self] = &[
        Self::QHFM_296,
        Self::QHFM_264,
        Self::QHFM_221,
        Self::QHFM_200,
        Self::QHFM_195,
        Self::QHFM_136,
        Self::QHFM_120,
        Self::QHFMX_256,
    ];

    const fn paper(nodes: usize, bits_per_node: u32) -> Self {
        Self {
            nodes,
            bits_per_node,
            digits: 8,
            angles: Angles::PAPER,
            rounding: Rounding::Floor,
            qhfmx: false,
        }
    }

    /// Starts a custom set from QHFM-264's values.
    pub fn builder() -> ParamsBuilder {
        ParamsBuilder::default()
    }

    /// The smallest ring of 8-bit blocks whose digest has at least `bits` bits, up to 524,280.
    ///
    /// A generic birthday search on `bits` bits takes about 2^(`bits`/2) tries. That is the most
    /// that a collision can cost, and the known collisions cost far less.
    pub fn for_digest_bits(bits: usize) -> Result<Self, Error> {
        DIGEST_BITS.require((1..=8 * builder::MAX_NODES).contains(&bits), bits)?;
        Self::builder().nodes(bits.div_ceil(8).max(3) | 1).build()
    }

    /// The size of the ring: the paper's n.
    pub const fn nodes(&self) -> usize {
        self.nodes
    }

    /// The bits that each node gives the digest: the paper's m.
    pub const fn bits_per_node(&self) -> u32 {
        self.bits_per_node
    }

    /// The decimal digits kept of each probability: the paper's l.
    pub const fn digits(&self) -> u32 {
        self.digits
    }

    /// θ0, θ1 and α.
    pub const fn angles(&self) -> Angles {
        self.angles
    }

    /// How scaled probabilities become integers.
    pub const fn rounding(&self) -> Rounding {
        self.rounding
    }

    /// The digest's length in bits.
    pub const fn digest_bits(&self) -> usize {
        self.blocks() * self.bits_per_node as usize
    }

    /// The digest's length in bytes, with zero bits in front to fill the first.
    pub const fn digest_size(&self) -> usize {
        self.digest_bits().div_ceil(8)
    }

    /// How many nodes reach the digest. `qhfmx-256` drops the last, which the others predict.
    pub(crate) const fn blocks(&self) -> usize {
        self.nodes - self.qhfmx as usize
    }

    pub(crate) const fn cut(&self) -> Cut {
        Cut { bits_per_node: self.bits_per_node, digits: self.digits, rounding: self.rounding }
    }

    pub(crate) const fn is_qhfmx(&self) -> bool {
        self.qhfmx
    }
}

impl Default for Params {
    fn default() -> Self {
        Self::QHFM_264
    }
}
