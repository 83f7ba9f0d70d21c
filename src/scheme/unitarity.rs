//! Whether U†U is the identity, in time that goes with U's nonzeros.
//!
//! The product itself could be dense. So a few fixed, irregular vectors go through U†U - I, as in
//! Freivalds' check, and the column that each points to is then worked out whole.

use crate::kernel::general::sparse::Rows;

const PROBES: usize = 4;

/// An entry of U†U, and its distance from the identity's.
pub(super) struct Deviation {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) size: f64,
}

/// The worst that it finds. `parts` is as for `Matrix::to_real`.
pub(super) fn deviation(matrix: &Rows, parts: usize) -> Deviation {
    let mut lengths = vec![-1.0; matrix.len()];
    for &(column, weight) in (0..matrix.len()).flat_map(|row| matrix.row(row)) {
        lengths[column as usize] += weight * weight;
    }
    let (mut suspects, mut seed) = (vec![largest(&lengths)], 0_u64);
    for _ in 0..PROBES {
        let probe: Vec<f64> = (0..matrix.len()).map(|_| irregular(&mut seed)).collect();
        suspects.push(largest(&residual(matrix, &probe)));
    }
    let in_column = |column: usize| {
        let mut unit = vec![0.0; matrix.len()];
        unit[column] = 1.0;
        let entries = residual(matrix, &unit);
        let sizes = entries.chunks(parts).map(|entry| entry.iter().map(|part| part * part).sum());
        let squares: Vec<f64> = sizes.collect();
        let row = largest(&squares);
        Deviation { row, column: column / parts, size: squares[row].sqrt() }
    };
    let worse = |a: Deviation, b: Deviation| {
        if b.size.abs().total_cmp(&a.size.abs()).is_gt() { b } else { a }
    };
    suspects.into_iter().map(in_column).reduce(worse).expect("there are suspects")
}

/// (UᵀU - I) times a vector.
fn residual(matrix: &Rows, vector: &[f64]) -> Vec<f64> {
    let mut result: Vec<f64> = vector.iter().map(|value| -value).collect();
    for row in (0..matrix.len()).map(|index| matrix.row(index)) {
        let image: f64 = row.iter().map(|&(column, weight)| weight * vector[column as usize]).sum();
        for &(column, weight) in row {
            result[column as usize] += weight * image;
        }
    }
    result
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
