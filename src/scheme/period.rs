//! Guesses the nodes of a walk from its matrices. A wrong guess costs only speed.

use crate::kernel::general::Rows;

const MAX_WIDTH: usize = 64;
const SAMPLED_ROWS: usize = 256;

/// Each amplitude's. Nodes that share a coin lie where the rows' weights repeat.
pub(super) fn likely_nodes(matrices: &[Rows]) -> Vec<u32> {
    let size = matrices[0].size();
    let repeats = |width: usize| {
        let in_matrix = |rows: &Rows| {
            let weights = |row: usize| rows.entries(row..row + 1).iter().map(|entry| entry.2);
            let sample = 0..size.min(SAMPLED_ROWS);
            sample.filter(|&row| weights(row).eq(weights((row + width) % size))).count()
        };
        matrices.iter().map(in_matrix).sum::<usize>()
    };
    let widths = (1..=MAX_WIDTH.min(size / 2)).filter(|&width| size.is_multiple_of(width));
    // The narrowest of the best.
    let width = widths.rev().max_by_key(|&width| repeats(width)).unwrap_or(1);
    (0..size).map(|index| (index / width) as u32).collect()
}
