//! The checks on a custom set of parameters.

use super::{Angles, Params, Rounding};
use crate::error::{Error, Parameter};

pub(super) const MAX_NODES: usize = 65_535;

pub(crate) const NODES: Parameter = Parameter::new("nodes", "odd, from 3 to 65535");

/// Collects a custom set of parameters. What is not set keeps QHFM-264's value.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct ParamsBuilder {
    unchecked: Params,
}

impl ParamsBuilder {
    /// The size of the ring: odd, from 3 to 65,535.
    pub fn nodes(mut self, nodes: usize) -> Self {
        self.unchecked.nodes = nodes;
        self
    }

    /// The bits that each node gives the digest: from 1 to 32.
    pub fn bits_per_node(mut self, bits_per_node: u32) -> Self {
        self.unchecked.bits_per_node = bits_per_node;
        self
    }

    /// The decimal digits kept of each probability: from 1 to 15, with 10^digits > 2^bits_per_node.
    pub fn digits(mut self, digits: u32) -> Self {
        self.unchecked.digits = digits;
        self
    }

    /// θ0, θ1 and α.
    pub fn angles(mut self, angles: Angles) -> Self {
        self.unchecked.angles = angles;
        self
    }

    /// How scaled probabilities become integers.
    pub fn rounding(mut self, rounding: Rounding) -> Self {
        self.unchecked.rounding = rounding;
        self
    }

    /// Gives the parameters, or an error that names the first one out of range.
    pub fn build(self) -> Result<Params, Error> {
        let nodes = self.unchecked.nodes;
        NODES.require(nodes % 2 == 1 && (3..=MAX_NODES).contains(&nodes), nodes)?;
        self.unchecked.cut().check()?;
        self.unchecked.angles.check_for_hash()?;
        Ok(self.unchecked)
    }
}
