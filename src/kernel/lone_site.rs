//! A cheaper last column for rings of 17, 25 and 33 sites on AVX-512.

use std::arch::x86_64::*;

use super::avx512::Avx512;
use super::coins::{FIRST_MOVER, SOURCE};
use super::simd::{Column, ROWS, Simd};
use super::small_ring::LaneEnds;
use crate::params::angles::{COS_QUARTER_PI, SIN_THIRD_PI};

/// A ring of 8k + 1 sites has one site in its last column, at the end of lane 0. Held with a row
/// in each lane, it costs 7 operations a step in place of 16.
pub(super) struct LoneSite([__m512d; 2]);

impl LoneSite {
    /// The row in each lane of the first vector just after a toss.
    const ROW_IN_LANE: [usize; ROWS] = [4, 5, 0, 1, 2, 3, 6, 7];
    /// The lane of each row just after a toss.
    const TOSSED_LANE: [usize; ROWS] = [2, 3, 4, 5, 0, 1, 6, 7];
    /// The lane of each row between steps, counted across both vectors. Movers arrive in the
    /// first two lanes of each, which is where one cheap shuffle can put two of them.
    const RESTING_LANE: [usize; ROWS] = [2, 3, 4, 5, 0, 1, 8, 9];

    /// The coin and the routing. Each output is ±cos times one input, plus sin times its partner.
    #[inline(always)]
    fn toss(&self, simd: Avx512, bit: usize) -> __m512d {
        let source = |lane: usize| SOURCE[bit][Self::ROW_IN_LANE[lane]];
        let own = simd.shuffle(self.0, |lane| Self::RESTING_LANE[source(lane)]);
        let partner = simd.shuffle(self.0, |lane| Self::RESTING_LANE[source(lane) ^ 1]);
        let (cos, sin) = [(COS_QUARTER_PI, COS_QUARTER_PI), (1.0, 2.0 * SIN_THIRD_PI)][bit];
        let signed_cos = simd.shuffle([simd.splat(cos), simd.splat(-cos)], |lane| lane % 2 * 8);
        simd.add(simd.mul(signed_cos, own), simd.mul(simd.splat(sin), partner))
    }
}

impl LaneEnds<Avx512> for LoneSite {
    #[inline(always)]
    fn load(simd: Avx512, _: usize, rest: &[Column<Avx512>]) -> Self {
        let mut vectors = [simd.splat(0.0); 2];
        for (row, place) in rest[0].into_iter().zip(Self::RESTING_LANE) {
            let vector = &mut vectors[place / 8];
            *vector = simd.shuffle([*vector, row], |lane| if lane == place % 8 { 8 } else { lane });
        }
        Self(vectors)
    }

    #[inline(always)]
    fn pass(
        &mut self,
        simd: Avx512,
        bit: usize,
        last: Column<Avx512>,
        _: Column<Avx512>,
    ) -> Column<Avx512> {
        let tossed = self.toss(simd, bit);
        let mut entering = last;
        for row in FIRST_MOVER..ROWS {
            let source = |lane| if lane == 1 { 8 + Self::TOSSED_LANE[row] } else { (lane + 7) % 8 };
            entering[row] = simd.shuffle([last[row], tossed], source);
        }
        // SAFETY: `simd` proves that the CPU has AVX-512.
        self.0 = unsafe {
            [
                _mm512_mask_unpacklo_pd(tossed, 0b11, last[4], last[5]),
                _mm512_unpacklo_pd(last[6], last[7]),
            ]
        };
        entering
    }

    #[inline(always)]
    fn store(self, simd: Avx512, rest: &mut [Column<Avx512>]) {
        for (row, place) in rest[0].iter_mut().zip(Self::RESTING_LANE) {
            *row = simd.shuffle(self.0, |_| place);
        }
    }
}
