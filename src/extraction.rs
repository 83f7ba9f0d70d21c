//! From probabilities to the digest's bytes.

use crate::float_mode::in_default_mode;
use crate::memory::{self, Fallible};
use crate::params::cut::{Cut, Rounding};

/// A block for each probability.
pub(crate) fn extract(cut: Cut, probabilities: &[f64], digest: &mut [u8]) {
    in_default_mode(|| cut_blocks(cut, probabilities, digest));
}

fn cut_blocks(cut: Cut, probabilities: &[f64], digest: &mut [u8]) {
    let (scale, width) = (10_i64.pow(cut.digits) as f64, cut.bits_per_node);
    let block = |probability| round(probability * scale, cut.rounding) & ((1 << width) - 1);
    let blocks = probabilities.iter().map(block);
    if width == 8 {
        // The general packing would slow short keys by a few per cent.
        digest.iter_mut().zip(blocks).for_each(|(byte, block)| *byte = block as u8);
    } else {
        pack(blocks.rev(), width, digest);
    }
}

pub(crate) fn to_hex(digest: &[u8]) -> Fallible<String> {
    let nibbles = digest.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    let digits = memory::collected(nibbles.map(|nibble| b"0123456789abcdef"[usize::from(nibble)]))?;
    Ok(String::from_utf8(digits).expect("they are ASCII"))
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
