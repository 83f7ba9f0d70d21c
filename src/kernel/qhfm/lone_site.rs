//! A cheaper last column for rings of 17, 25 and 33 sites on AVX-512.

use super::coins::SOURCE;
use super::site::{Column, ROWS};
use super::small_ring::LaneEnds;
use crate::kernel::backends::intrinsics::*;
use crate::kernel::backends::{Avx512, Simd};
use crate::params::angles::{COS_QUARTER_PI, SIN_THIRD_PI};

/// After the second toss, by its bit: the two rows that go on come first, and the two that go back
/// come last. One cheap shuffle can then replace each two.
const ROW_IN_LANE: [[usize; ROWS]; 2] = [[5, 7, 0, 2, 4, 6, 1, 3], [6, 7, 2, 3, 4, 5, 0, 1]];
/// The inverse, but with the rows that have come back in the first two lanes of a second vector.
const LANE_OF_ROW: [[usize; ROWS]; 2] = [[2, 8, 3, 9, 4, 0, 5, 1], [8, 9, 2, 3, 4, 5, 0, 1]];

/// A ring of 8k + 1 sites has one site in its last column, at the end of lane 0. Held with a row
/// in each lane, it costs 11 operations for two steps, in place of 32.
pub(super) struct LoneSite(__m512d);

impl LoneSite {
    /// The doubled coin and the routing. Each output is plus or minus one input's term, plus its
    /// partner's.
    #[inline(always)]
    fn toss(&self, simd: Avx512, bit: usize, row_in: impl Fn(usize) -> usize) -> __m512d {
        let source = |lane| SOURCE[bit][row_in(lane)];
        let rows = if bit == 0 { simd.mul(simd.splat(COS_QUARTER_PI), self.0) } else { self.0 };
        let own = simd.shuffle([rows; 2], source);
        let partner = simd.shuffle([rows; 2], |lane| source(lane) ^ 1);
        let partner =
            if bit == 0 { partner } else { simd.mul(simd.splat(2.0 * SIN_THIRD_PI), partner) };
        let signs = simd.shuffle([simd.splat(1.0), simd.splat(-1.0)], |lane| source(lane) % 2 * 8);
        // A product by 1 or -1 is exact, so fusing it changes no bit.
        // SAFETY: `simd` proves that the CPU has AVX-512.
        unsafe { _mm512_fmadd_pd(signs, own, partner) }
    }
}

impl LaneEnds<Avx512> for LoneSite {
    #[inline(always)]
    fn load(simd: Avx512, _: usize, columns: &[Column<Avx512>]) -> Self {
        let mut rows = simd.splat(0.0);
        for (row, &vector) in columns[columns.len() - 1].iter().enumerate() {
            rows = simd.shuffle([rows, vector], |lane| if lane == row { 8 } else { lane });
        }
        Self(rows)
    }

    #[inline(always)]
    fn first_toss(&mut self, simd: Avx512, bit: usize) {
        self.0 = self.toss(simd, bit, |lane| lane);
    }

    #[inline(always)]
    fn toss_and_pass(
        &mut self,
        simd: Avx512,
        bit: usize,
        whole: &[Column<Avx512>],
    ) -> Column<Avx512> {
        let tossed = self.toss(simd, bit, |lane| ROW_IN_LANE[bit][lane]);
        let [on_a, on_b, .., back_a, back_b] = ROW_IN_LANE[bit];
        let (first, last) = (whole[0], whole[whole.len() - 1]);
        let mut entering = first;
        entering[on_a] = into_first_column(simd, last[on_a], tossed, 0);
        entering[on_b] = into_first_column(simd, last[on_b], tossed, 1);
        entering[back_a] = into_last_column(simd, first[back_a], tossed, 6);
        entering[back_b] = into_last_column(simd, first[back_b], tossed, 7);
        // SAFETY: `simd` proves that the CPU has AVX-512.
        let arrived = unsafe {
            [
                _mm512_mask_unpacklo_pd(tossed, 0b11, last[on_a], last[on_b]),
                _mm512_unpackhi_pd(first[back_a], first[back_b]),
            ]
        };
        self.0 = simd.shuffle(arrived, |row| LANE_OF_ROW[bit][row]);
        entering
    }

    #[inline(always)]
    fn store(&self, simd: Avx512, columns: &mut [Column<Avx512>]) {
        let (first, last) = (columns[0], columns.len() - 1);
        for (row, vector) in columns[last].iter_mut().enumerate() {
            *vector = into_last_column(simd, first[row], self.0, row);
        }
    }
}

/// Each lane takes the end of the lane before it. Lane 0 ends in the lone site's `slot`.
#[inline(always)]
fn into_first_column(simd: Avx512, last: __m512d, lone: __m512d, slot: usize) -> __m512d {
    simd.shuffle([last, lone], |lane| if lane == 1 { 8 + slot } else { (lane + 7) % 8 })
}

/// Each lane takes the start of the lane after it, but lane 0 takes the lone site's `slot`.
#[inline(always)]
fn into_last_column(simd: Avx512, first: __m512d, lone: __m512d, slot: usize) -> __m512d {
    simd.shuffle([first, lone], |lane| if lane == 0 { 8 + slot } else { (lane + 1) % 8 })
}
