//! Guesses the nodes of a walk from its matrices. A wrong guess costs only speed.

use crate::kernel::general::{Entry, Rows};
use crate::memory::{self, Fallible};

const MAX_WIDTH: usize = 64;
const SAMPLED_ROWS: usize = 256;

/// Each guess has each amplitude's node. From one node to the next, the rows of a walk repeat
/// their weights, or how far off their columns are, or both.
pub(super) fn likely_nodes(matrices: &[Rows]) -> Fallible<Vec<Vec<u32>>> {
    let size = matrices[0].size();
    let distance = |&(row, column, _): &Entry| (size as u32 + column - row) % size as u32;
    let mut widths = vec![period(matrices, |entry| entry.2), period(matrices, distance)];
    widths.dedup();
    let nodes = |width| memory::collected((0..size).map(|index| (index / width) as u32));
    widths.iter().map(nodes).collect()
}

/// The least of those after which this property of the entries most often repeats.
fn period<T: PartialEq>(matrices: &[Rows], property: impl Fn(&Entry) -> T) -> usize {
    let size = matrices[0].size();
    let repeats = |width: usize, rows: &Rows| {
        let of_row = |row: usize| rows.entries(row..row + 1).iter().map(&property);
        let sample = 0..size.min(SAMPLED_ROWS);
        sample.filter(|&row| of_row(row).eq(of_row((row + width) % size))).count()
    };
    let widths = (1..=MAX_WIDTH.min(size / 2)).filter(|&width| size.is_multiple_of(width));
    let score = |&width: &usize| matrices.iter().map(|rows| repeats(width, rows)).sum::<usize>();
    widths.rev().max_by_key(score).unwrap_or(1)
}
