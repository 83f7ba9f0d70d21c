//! From probabilities to the digest's bytes.

use crate::params::{Params, Rounding};

pub(crate) fn extract(params: &Params, probabilities: &[f64]) -> Vec<u8> {
    let scale = 10_u64.pow(params.digits()) as f64;
    let width = params.bits_per_node() as usize;
    let mut digest = Vec::with_capacity(params.digest_size());
    // The zero bits in front are pending from the start.
    let (mut pending, mut count) = (0_u64, 8 * params.digest_size() - params.digest_bits());
    for probability in &probabilities[..params.blocks()] {
        let block = round(probability * scale, params.rounding()) & ((1 << width) - 1);
        pending = pending << width | block;
        count += width;
        while count >= 8 {
            count -= 8;
            digest.push((pending >> count) as u8);
        }
    }
    digest
}

fn round(value: f64, rounding: Rounding) -> u64 {
    match rounding {
        Rounding::Floor => value as u64,
        Rounding::Nearest => value.round() as u64,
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
