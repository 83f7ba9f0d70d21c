//! Whether U†U is the identity, in time that goes with U's nonzeros.
//!
//! The product itself could be dense. So a few fixed, irregular vectors go through U†U - I, as in
//! Freivalds' check, and the column that each points to is then worked out whole.

use super::limits::{TOLERANCE, hint_for};
use crate::error::Error;
use crate::kernel::general::{Poll, Rows};
use crate::memory::{self, Fallible};

const PROBES: usize = 4;

/// An entry of U†U, and its distance from the identity's.
struct Deviation {
    row: usize,
    column: usize,
    size: f64,
}

/// `index` is the matrix's number among the steps.
pub(super) fn check(index: usize, matrix: &Rows, poll: Poll) -> Result<(), Error> {
    let Deviation { row, column, size } = deviation(matrix, poll)?;
    if size.is_nan() || size > TOLERANCE {
        let fault = if row == column {
            format!("the squared length of column {row} is off 1")
        } else {
            let (first, second) = (row.min(column), row.max(column));
            format!("the inner product of columns {first} and {second} is off 0")
        };
        let hint = hint_for(size);
        refuse!(
            "steps[{index}] is not unitary: {fault} by {size:.2e}, and {TOLERANCE:e} is \
             allowed{hint}"
        );
    }
    Ok(())
}

/// The worst that it finds.
fn deviation(matrix: &Rows, poll: Poll) -> Result<Deviation, Error> {
    let (len, parts) = (matrix.real_size(), matrix.parts);
    let mut lengths = memory::filled(-1.0, len)?;
    for row in 0..len {
        matrix.read_real_row(row, |column, weight| lengths[column] += weight * weight);
    }
    let (mut suspects, mut seed) = (vec![largest(&lengths)], 0_u64);
    for _ in 0..PROBES {
        poll()?;
        let probe = memory::collected((0..len).map(|_| irregular(&mut seed)))?;
        suspects.push(largest(&residual(matrix, &probe)?));
    }
    let mut worst = Deviation { row: 0, column: 0, size: 0.0 };
    for column in suspects {
        poll()?;
        let mut unit = memory::filled(0.0, len)?;
        unit[column] = 1.0;
        let entries = residual(matrix, &unit)?;
        let sizes = entries.chunks(parts).map(|entry| entry.iter().map(|part| part * part).sum());
        let squares: Vec<f64> = memory::collected(sizes)?;
        let row = largest(&squares);
        let size = squares[row].sqrt();
        if size.abs().total_cmp(&worst.size.abs()).is_gt() {
            worst = Deviation { row, column: column / parts, size };
        }
    }
    Ok(worst)
}

/// (UᵀU - I) times a vector.
fn residual(matrix: &Rows, vector: &[f64]) -> Fallible<Vec<f64>> {
    let mut result = memory::collected(vector.iter().map(|value| -value))?;
    for row in 0..vector.len() {
        let mut image = 0.0;
        matrix.read_real_row(row, |column, weight| image += weight * vector[column]);
        matrix.read_real_row(row, |column, weight| result[column] += weight * image);
    }
    Ok(result)
}

/// The first of the largest sizes. NaN, from an overflow, is larger than any.
fn largest(values: &[f64]) -> usize {
    (0..values.len()).rev().max_by_key(|&index| values[index].abs().to_bits()).unwrap_or(0)
}

/// Between 1 and 2 in size, with either sign: the top bits of Knuth's 64-bit congruential generator.
fn irregular(seed: &mut u64) -> f64 {
    *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    f64::from_bits(*seed & 1 << 63 | 1.0_f64.to_bits() | *seed << 1 >> 12)
}
