//! What the kernel is held against: the core's peak, and plain loops.

use std::hint::black_box;

use qhfm::{Backend, Hasher, Params, Walk};

/// Enough independent chains of each kind to hide the latency, and few enough for 16 registers.
const CHAINS: usize = 7;

/// Does only products and sums at the back end's width, as many of each, and gives their count.
pub(crate) fn peak_operations(backend: Backend, rounds: usize) -> usize {
    match backend.name() {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: holding a `Backend` proves that the CPU has its instructions.
        "avx512" => unsafe { x86::avx512(rounds) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: as above.
        "avx2" => unsafe { x86::avx2(rounds) },
        _ => chains(
            rounds,
            Pair([1.0; 2]),
            |a, b| Pair([a.0[0] * b.0[0], a.0[1] * b.0[1]]),
            |a, b| Pair([a.0[0] + b.0[0], a.0[1] + b.0[1]]),
        ),
    }
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Pair([f64; 2]);

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::CHAINS;

    /// In assembly, so that no operation waits for another. Chains in 16 registers reach only four
    /// fifths of a Zen 5's peak.
    macro_rules! peak {
        ($name:ident, $feature:literal, $class:ident, $one:expr) => {
            #[target_feature(enable = $feature)]
            pub(super) fn $name(rounds: usize) -> usize {
                let one = $one;
                for _ in 0..rounds {
                    // SAFETY: it touches only its own registers.
                    unsafe {
                        std::arch::asm!(
                            ".rept {pairs}",
                            "vmulpd {product}, {one}, {one}",
                            "vaddpd {sum}, {one}, {one}",
                            ".endr",
                            pairs = const CHAINS,
                            one = in($class) one,
                            product = out($class) _,
                            sum = out($class) _,
                            options(nomem, nostack),
                        );
                    }
                }
                rounds * 2 * CHAINS * size_of_val(&one) / size_of::<f64>()
            }
        };
    }
    peak!(avx512, "avx512f", zmm_reg, _mm512_set1_pd(1.0));
    peak!(avx2, "avx2", ymm_reg, _mm256_set1_pd(1.0));
}

#[inline(always)]
fn chains<V: Copy>(
    rounds: usize,
    one: V,
    mul: impl Fn(V, V) -> V,
    add: impl Fn(V, V) -> V,
) -> usize {
    let one = black_box(one);
    let mut chains = black_box([[one; 2]; CHAINS]);
    for _ in 0..rounds {
        for [product, sum] in &mut chains {
            *product = mul(*product, one);
            *sum = add(*sum, one);
        }
    }
    black_box(chains);
    rounds * 2 * CHAINS * size_of::<V>() / size_of::<f64>()
}

/// The specification's loops as they are written, node by node.
pub(crate) struct PlainLoops {
    coins: [(f64, f64); 2],
    state: Vec<[f64; 8]>,
}

impl PlainLoops {
    pub(crate) fn new(params: Params) -> Self {
        let angles = params.angles();
        let cos_sin = |angle| {
            let start = qhfm::Angles::new(angles.theta0(), angles.theta1(), angle).unwrap();
            let [_, _, cos, sin, ..] = Walk::on_line(start).unwrap().amplitudes()[0];
            (cos, sin)
        };
        let state = Walk::on_ring(params.nodes(), angles).unwrap().amplitudes();
        let mut loops = Self { coins: [angles.theta0(), angles.theta1()].map(cos_sin), state };

        // A yardstick that did other work would measure nothing.
        loops.update(b"the same work");
        let square_sum = |site: &[f64; 8]| site.iter().fold(0.0, |sum, value| sum + value * value);
        let probabilities: Vec<f64> = loops.state.iter().map(square_sum).collect();
        assert_eq!(
            probabilities,
            Hasher::new(params).unwrap().update("the same work").probabilities()
        );
        loops
    }

    pub(crate) fn update(&mut self, bytes: &[u8]) {
        const SOURCE: [[usize; 8]; 2] = [[4, 0, 6, 2, 0, 4, 2, 6], [2, 0, 6, 4, 0, 2, 4, 6]];
        let (nodes, state) = (self.state.len(), &mut self.state);
        let mut next = state.clone();
        let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |shift| byte >> shift & 1));
        for bit in bits.map(usize::from) {
            let (cos, sin) = self.coins[bit];
            for (node, site) in next.iter_mut().enumerate() {
                let ahead = &state[if node + 1 == nodes { 0 } else { node + 1 }];
                let behind = &state[if node == 0 { nodes - 1 } else { node - 1 }];
                for row in 0..8 {
                    let from = if row < 4 { ahead } else { behind };
                    let pair = SOURCE[bit][row] & 6;
                    let (a, b) = (from[pair], from[pair + 1]);
                    site[row] = if row % 2 == 0 { cos * a + sin * b } else { sin * a - cos * b };
                }
            }
            std::mem::swap(state, &mut next);
        }
    }
}
