//! The parameters that turn probabilities into a digest, which schemes have too.

use crate::error::{Error, Parameter};

pub(crate) const BITS_PER_NODE: Parameter = Parameter::new("bits_per_node", "from 1 to 32");
pub(crate) const DIGITS: Parameter =
    Parameter::new("digits", "from 1 to 15, with 10^digits > 2^bits_per_node");

/// How a scaled probability becomes an integer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// Down, as the paper says.
    #[default]
    Floor,
    /// To nearest with halves up, as the authors' program does.
    Nearest,
}

/// How a probability becomes a block of the digest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub(crate) bits_per_node: u32,
    pub(crate) digits: u32,
    pub(crate) rounding: Rounding,
}

impl Cut {
    pub(crate) fn check(self) -> Result<(), Error> {
        let Self { bits_per_node, digits, .. } = self;
        BITS_PER_NODE.require((1..=32).contains(&bits_per_node), bits_per_node)?;
        DIGITS.require((1..=15).contains(&digits), digits)?;
        DIGITS.require(
            10_u64.pow(digits) > 1 << bits_per_node,
            format_args!("{digits} with bits_per_node = {bits_per_node}"),
        )
    }
}
