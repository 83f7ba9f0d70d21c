//! What the benchmark holds the kernel against: the core's peak, and plain loops.

use std::hint::black_box;

use super::backend::with_simd;
use super::coins::{FIRST_MOVER, LiteralCoins, SOURCE};
use super::simd::{ROWS, Simd};
use super::{Backend, Site};
use crate::params::Angles;

/// Enough independent chains of each kind to hide the latency, and few enough for 16 registers.
const CHAINS: usize = 7;

/// Does only products and sums, as many of each, and gives their count in doubles.
pub(crate) fn peak_operations(backend: Backend, rounds: usize) -> usize {
    with_simd!(backend, |simd| run_chains(simd, rounds));
    rounds * 2 * CHAINS * backend.lanes()
}

fn run_chains<S: Simd>(simd: S, rounds: usize) {
    simd.enable(
        #[inline(always)]
        || {
            let one = simd.splat(black_box(1.0));
            let mut chains = black_box([[one; 2]; CHAINS]);
            for _ in 0..rounds {
                for [product, sum] in &mut chains {
                    *product = simd.mul(*product, one);
                    *sum = simd.add(*sum, one);
                }
            }
            black_box(chains);
        },
    );
}

/// The specification's loops as they are written, from amplitudes to probabilities, node by node.
pub(crate) fn plain_loops(angles: &Angles, mut state: Vec<Site>, bytes: &[u8]) -> Vec<f64> {
    let coins = LiteralCoins::new(angles);
    let nodes = state.len();
    let mut next = state.clone();
    let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |shift| byte >> shift & 1));
    for bit in bits.map(usize::from) {
        let (cos, sin) = coins.cos_sin[bit];
        for (node, site) in next.iter_mut().enumerate() {
            let ahead = &state[if node + 1 == nodes { 0 } else { node + 1 }];
            let behind = &state[if node == 0 { nodes - 1 } else { node - 1 }];
            for row in 0..ROWS {
                let from = if row < FIRST_MOVER { ahead } else { behind };
                let pair = SOURCE[bit][row] & 6;
                let (a, b) = (from[pair], from[pair + 1]);
                site[row] = if row % 2 == 0 { cos * a + sin * b } else { sin * a - cos * b };
            }
        }
        std::mem::swap(&mut state, &mut next);
    }
    state.iter().map(|site| site.iter().fold(0.0, |sum, value| sum + value * value)).collect()
}
