//! The parts of a step: the coin, the routing of its outputs, and the move.

use super::site::{Column, ROWS};
use crate::kernel::backends::Simd;
use crate::params::Angles;
use crate::params::angles::{COS_QUARTER_PI, SIN_THIRD_PI};

/// After the coin for `bit`, row `j` takes the value of row `SOURCE[bit][j]`.
pub(super) const SOURCE: [[usize; ROWS]; 2] = [[4, 1, 6, 3, 0, 5, 2, 7], [2, 1, 6, 5, 0, 3, 4, 7]];

/// The first of the rows that then move on by one site.
pub(super) const FIRST_MOVER: usize = 4;

/// The coins for a 0 and for a 1.
pub(super) trait Coins<S: Simd>: Copy {
    /// Gives `[cos * a + sin * b, sin * a - cos * b]`.
    fn toss(self, simd: S, bit: usize, a: S::Vector, b: S::Vector) -> [S::Vector; 2];

    /// Tosses the coin on each of a column's four pairs of rows.
    #[inline(always)]
    fn toss_column(self, simd: S, bit: usize, rows: Column<S>) -> Column<S> {
        let [r0, r1] = self.toss(simd, bit, rows[0], rows[1]);
        let [r2, r3] = self.toss(simd, bit, rows[2], rows[3]);
        let [r4, r5] = self.toss(simd, bit, rows[4], rows[5]);
        let [r6, r7] = self.toss(simd, bit, rows[6], rows[7]);
        [r0, r1, r2, r3, r4, r5, r6, r7]
    }
}

/// Any angles, as the specification writes them: six operations a pair.
#[derive(Clone, Copy)]
pub(super) struct LiteralCoins {
    pub(super) cos_sin: [(f64, f64); 2],
}

impl LiteralCoins {
    pub(super) fn new(angles: &Angles) -> Self {
        Self { cos_sin: [angles.theta0, angles.theta1].map(|angle| (angle.cos, angle.sin)) }
    }
}

impl<S: Simd> Coins<S> for LiteralCoins {
    #[inline(always)]
    fn toss(self, simd: S, bit: usize, a: S::Vector, b: S::Vector) -> [S::Vector; 2] {
        let (cos, sin) = self.cos_sin[bit];
        let (cos, sin) = (simd.splat(cos), simd.splat(sin));
        [simd.add(simd.mul(cos, a), simd.mul(sin, b)), simd.sub(simd.mul(sin, a), simd.mul(cos, b))]
    }
}

/// The paper's angles in four operations a pair.
///
/// For π/4, cos = sin, so the outputs share their products. For π/3, cos = 1/2, so twice the
/// result needs no product by it. The caller halves the state once for each 1 bit.
#[derive(Clone, Copy)]
pub(super) struct DoubledCoins;

impl<S: Simd> Coins<S> for DoubledCoins {
    #[inline(always)]
    fn toss(self, simd: S, bit: usize, a: S::Vector, b: S::Vector) -> [S::Vector; 2] {
        if bit == 0 {
            let cos = simd.splat(COS_QUARTER_PI);
            let (a, b) = (simd.mul(cos, a), simd.mul(cos, b));
            [simd.add(a, b), simd.sub(a, b)]
        } else {
            let sin = simd.splat(2.0 * SIN_THIRD_PI);
            [simd.add(a, simd.mul(sin, b)), simd.sub(simd.mul(sin, a), b)]
        }
    }
}

/// Costs nothing where `bit` is a constant: it only renames registers.
#[inline(always)]
pub(super) fn route<T: Copy>(bit: usize, rows: [T; ROWS]) -> [T; ROWS] {
    let mut routed = rows;
    for row in 0..ROWS {
        routed[row] = rows[SOURCE[bit][row]];
    }
    routed
}

/// A pair of rows stays or moves as one, so its next coin can be tossed before the move. This is
/// how far two such steps then move the value that ends in `row`: 0, 1 or 2 sites.
#[inline(always)]
pub(super) fn moves(later_bit: usize, row: usize) -> usize {
    SOURCE[later_bit][row] / FIRST_MOVER + row / FIRST_MOVER
}
