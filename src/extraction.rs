//! From probabilities to the digest's bytes.

use crate::error::{Error, Parameter};
use crate::float_mode::in_default_mode;
use crate::params::Rounding;

pub(crate) const BITS_PER_NODE: Parameter = Parameter::new("bits_per_node", "from 1 to 32");
pub(crate) const DIGITS: Parameter =
    Parameter::new("digits", "from 1 to 15, with 10^digits > 2^bits_per_node");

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

    /// A block for each probability.
    pub(crate) fn extract(self, probabilities: &[f64], digest: &mut [u8]) {
        in_default_mode(|| self.cut_blocks(probabilities, digest));
    }

    fn cut_blocks(self, probabilities: &[f64], digest: &mut [u8]) {
        let (scale, width) = (10_i64.pow(self.digits) as f64, self.bits_per_node);
        let block = |probability| round(probability * scale, self.rounding) & ((1 << width) - 1);
        let blocks = probabilities.iter().map(block);
        if width == 8 {
            // The general packing would slow short keys by a few per cent.
            digest.iter_mut().zip(blocks).for_each(|(byte, block)| *byte = block as u8);
        } else {
            pack(blocks.rev(), width, digest);
        }
    }
}

pub(crate) fn to_hex(digest: &[u8]) -> String {
    let nibbles = digest.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    nibbles.map(|nibble| char::from(b"0123456789abcdef"[usize::from(nibble)])).collect()
}

fn pack(mut from_the_end: impl Iterator<Item = u64>, width: u32, digest: &mut [u8]) {
    let (mut pending, mut count) = (0_u64, 0);
    for byte in digest.iter_mut().rev() {
        while count < 8 {
            // Past the first block come the zero bits in front.
            pending |= from_the_end.next().unwrap_or(0) << count;
            count += width;
        }
        *byte = pending as u8;
        pending >>= 8;
        count -= 8;
    }
}

/// `value` is not negative, and x86 converts to a signed integer much faster.
fn round(value: f64, rounding: Rounding) -> u64 {
    let whole = value as i64;
    match rounding {
        Rounding::Floor => whole as u64,
        Rounding::Nearest => whole as u64 + u64::from(value - whole as f64 >= 0.5),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nearest_rounds_a_half_up_and_nothing_less() {
        assert_eq!(round(2.5, Rounding::Nearest), 3);
        assert_eq!(round(0.5_f64.next_down(), Rounding::Nearest), 0);
        assert_eq!(round(2.5, Rounding::Floor), 2);
    }
}
