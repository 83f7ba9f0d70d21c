//! Steps on subnormal amplitudes, without a subnormal product.
//!
//! Ahead of the wave, on the line or on a ring of thousands of nodes, amplitudes fade into the
//! subnormals and stay there. Intel's cores take over a hundred cycles for each such product. So
//! the state is *lifted* by an exact power of two, and each product is rounded as it would have
//! been down there. Sums need no care: where they would be subnormal, they are exact.

use super::coins::{Coins, LiteralCoins};
use super::{Ring, power_of_two};
use crate::kernel::backends::intrinsics::*;
use crate::kernel::backends::{Avx2, Avx512, Kind, Simd};

const LIFT: i64 = 128;
/// What lifting adds to the bits of a normal number.
const LIFT_BITS: u64 = (LIFT as u64) << 52;
/// The smallest normal number, lifted. From here to its double, numbers are spaced as the lifted
/// subnormals are, so adding it to a smaller value rounds that value as underflow does.
const FLOOR: f64 = power_of_two(LIFT - 1022);

/// Walks `bytes`, if the back end has the instructions. Tells whether it did.
pub(super) fn walk(ring: &mut Ring, bytes: &[u8]) -> bool {
    match ring.backend.0 {
        Kind::Avx512(simd) => walk_on(simd, ring, bytes),
        Kind::Avx2(simd) => walk_on(simd, ring, bytes),
        Kind::Portable(_) => return false,
    }
    true
}

fn walk_on<S: LiftedProduct>(simd: S, ring: &mut Ring, bytes: &[u8]) {
    ring.map_amplitudes(simd, lift);
    ring.sweeper(simd, LiftedCoins(ring.coins)).walk(bytes);
    ring.map_amplitudes(simd, lower);
}

/// Works on the bits, as a product would stall.
#[inline(always)]
fn lift(amplitude: f64) -> f64 {
    let bits = amplitude.abs().to_bits();
    let lifted = if amplitude.abs() < f64::MIN_POSITIVE {
        f64::from_bits(bits | FLOOR.to_bits()) - FLOOR
    } else {
        f64::from_bits(bits + LIFT_BITS)
    };
    lifted.copysign(amplitude)
}

#[inline(always)]
fn lower(lifted: f64) -> f64 {
    let size = lifted.abs();
    let bits = if size < FLOOR {
        (size + FLOOR).to_bits() - FLOOR.to_bits()
    } else {
        size.to_bits() - LIFT_BITS
    };
    f64::from_bits(bits).copysign(lifted)
}

#[derive(Clone, Copy)]
struct LiftedCoins(LiteralCoins);

impl<S: LiftedProduct> Coins<S> for LiftedCoins {
    #[inline(always)]
    fn toss(self, simd: S, bit: usize, a: S::Vector, b: S::Vector) -> [S::Vector; 2] {
        let (cos, sin) = self.0.cos_sin[bit];
        [
            simd.add(simd.product(cos, a), simd.product(sin, b)),
            simd.sub(simd.product(sin, a), simd.product(cos, b)),
        ]
    }
}

trait LiftedProduct: Simd {
    /// `factor` is not negative. Below `FLOOR`, the fused operation gives the product its one rounding.
    fn product(self, factor: f64, value: Self::Vector) -> Self::Vector;
}

impl LiftedProduct for Avx512 {
    #[inline(always)]
    fn product(self, factor: f64, value: __m512d) -> __m512d {
        let (factor, floor) = (self.splat(factor), self.splat(FLOOR));
        // SAFETY: `self` proves that the CPU has AVX-512.
        unsafe {
            let size = _mm512_abs_pd(value);
            let normal = self.mul(factor, size);
            let underflows = _mm512_cmp_pd_mask::<_CMP_LT_OQ>(normal, floor);
            let result =
                _mm512_mask_sub_pd(normal, underflows, _mm512_fmadd_pd(factor, size, floor), floor);
            let sign = _mm512_xor_si512(_mm512_castpd_si512(value), _mm512_castpd_si512(size));
            _mm512_castsi512_pd(_mm512_or_si512(_mm512_castpd_si512(result), sign))
        }
    }
}

impl LiftedProduct for Avx2 {
    #[inline(always)]
    fn product(self, factor: f64, value: __m256d) -> __m256d {
        let (factor, floor) = (self.splat(factor), self.splat(FLOOR));
        // SAFETY: `self` proves that the CPU has AVX2 and FMA.
        unsafe {
            let size = _mm256_andnot_pd(self.splat(-0.0), value);
            let underflows = _mm256_cmp_pd::<_CMP_LT_OQ>(self.mul(factor, size), floor);
            let offset = _mm256_and_pd(underflows, floor);
            let result = self.sub(_mm256_fmadd_pd(factor, size, offset), offset);
            _mm256_or_pd(result, _mm256_xor_pd(value, size))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lifting_is_exact_and_lowering_undoes_it() {
        let edge = f64::MIN_POSITIVE;
        for size in [0.0, 5e-324, 3e-310, edge.next_down(), edge, edge.next_up(), 0.7] {
            for value in [size, -size] {
                assert_eq!(lift(value).to_bits(), (value * power_of_two(LIFT)).to_bits());
                assert_eq!(lower(lift(value)).to_bits(), value.to_bits());
            }
        }
    }
}
