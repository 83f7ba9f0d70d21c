//! Correctly rounded cosines and sines, in integer arithmetic.
//!
//! Taylor's series gives a lower and an upper bound. If both round to the same double, so does the
//! true value; if not, the precision is doubled. That ends, since the cosine and sine of a rational
//! number other than 0 are irrational (Lindemann), and so never lie halfway between two doubles.

use num_bigint::BigUint;

const FIRST_PRECISION: u64 = 96;
const FRACTION_BITS: u64 = 52;
/// The smallest subnormal is 2^-1074.
const MAX_SHIFT: u64 = 1074;

/// `angle` is strictly between 0 and π/2.
pub(super) fn cos_sin(angle: f64) -> (f64, f64) {
    // The angle is significand / 2^shift.
    let (exponent, fraction) = (angle.to_bits() >> 52, angle.to_bits() & ((1 << 52) - 1));
    let significand = fraction | u64::from(exponent > 0) << 52;
    let shift = MAX_SHIFT + 1 - exponent.max(1);
    let round = |power: u64, factor: u64, factor_shift: u64| {
        let mut precision = FIRST_PRECISION;
        loop {
            let square = (BigUint::from(significand).pow(2) << precision) >> (2 * shift);
            let [low, high] = series(&square, power, precision)
                .map(|bound| nearest_double(bound * factor, precision + factor_shift));
            if low == high {
                return f64::from_bits(low);
            }
            precision *= 2;
        }
    };
    // As x times sin(x)/x, a tiny sine needs no more precision than any other.
    (round(0, 1, 0), round(1, significand, shift))
}

/// Bounds on the sum of (-x²)^k / (2k + `power`)!, which is cos x for 0 and sin(x)/x for 1. All
/// numbers count units of 2^-`precision`, and `square` is x² rounded down.
///
/// Each term is short by less than 2 units. The first is exact, and the second is short by less
/// than 1/2 + 1. From then on the divisor is 12 or more, x² < 2.5 and no term exceeds 1.25, so an
/// error below 2 leads to one below (2 · 2.5 + 1.25) / 12 + 1. The terms left out alternate and
/// shrink, so they add up to less than the first of them, which is below 2 units too.
fn series(square: &BigUint, power: u64, precision: u64) -> [BigUint; 2] {
    let mut term = BigUint::from(1_u8) << precision;
    let mut sums = [BigUint::ZERO, BigUint::ZERO];
    let mut count = 0;
    while term != BigUint::ZERO {
        sums[count as usize % 2] += &term;
        count += 1;
        term = ((term * square) >> precision) / ((2 * count + power - 1) * (2 * count + power));
    }
    // The least cosine, 2^-52, is far above the error, so the lower bound is positive.
    let (sum, error) = (&sums[0] - &sums[1], 2 * (count + 1));
    [&sum - error, sum + error]
}

/// The bits of the double nearest to `value` / 2^`shift`, which is positive and below 2.
/// A half rounds up, which does as well as any rule for a bound.
fn nearest_double(value: BigUint, shift: u64) -> u64 {
    // Scaled by 2^kept, the result is a whole number of at most 53 bits.
    let kept = (shift + FRACTION_BITS + 1 - value.bits()).min(MAX_SHIFT);
    let halves = u64::try_from((value << (kept + 1)) >> shift).expect("54 bits at most");
    // The leading bit, and any carry from rounding, add to the exponent as they should.
    ((MAX_SHIFT - kept) << FRACTION_BITS) + halves.div_ceil(2)
}
