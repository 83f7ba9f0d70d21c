//! Steps by dense matrices, with rows across the lanes and each weight stored once.
//!
//! A *panel* is as many tiles of rows as the registers can keep sums for. It is stored column by
//! column, and each column meets one amplitude, copied to every lane. So each row's products are
//! added in the specification's order. The state is in `Layout::by_parts`.

mod products;

use std::ops::Range;

use super::Poll;
use super::doubles::Doubles;
use super::rows::Rows;
use crate::error::Error;
use crate::kernel::backends::{Backend, Simd, with_simd};
use crate::memory::Growing;
pub(super) use products::Passage;
use products::{Block, SUMS};

/// The doubles in a row of the smallest matrix that is no faster in the sparse kernel.
const MIN_ROW_LEN: usize = 16;
/// The weights that several states take from the first-level cache before the next are fetched.
const BLOCK_BYTES: usize = 16 << 10;

struct Panel {
    tiles: Range<usize>,
    /// Those before and after have only zeros, as in a matrix of blocks.
    columns: Range<usize>,
}

pub(super) struct Dense {
    backend: Backend,
    /// Of a weight: 1 if all are real, even if the state is not.
    parts: usize,
    /// The doubles from an amplitude's real part to its imaginary part.
    plane: usize,
    /// Each with its weights: by column, then by tile, then by part, then by lane.
    panels: Vec<(Panel, Doubles)>,
}

impl Dense {
    /// With more than a third of zeros in the panels, the sparse kernel tends to be faster.
    pub(super) fn suits(backend: Backend, matrix: &Rows) -> bool {
        let (size, lanes) = (matrix.size(), backend.lanes());
        let area = |panel: Panel| panel.rows(lanes, size).len() as u64 * panel.columns.len() as u64;
        let (stored, nonzeros) =
            (panels(matrix, lanes).map(area).sum::<u64>(), matrix.entries(0..size).len());
        size * parts_of(matrix) >= MIN_ROW_LEN && 2 * stored <= 3 * nonzeros as u64
    }

    pub(super) fn new(backend: Backend, matrix: &Rows, poll: Poll) -> Result<Self, Error> {
        let (size, lanes, parts) = (matrix.size(), backend.lanes(), parts_of(matrix));
        let mut filled = Vec::new();
        for panel in panels(matrix, lanes) {
            poll()?;
            let column_len = panel.tiles.len() * parts * lanes;
            let (rows, mut weights) =
                (panel.rows(lanes, size), Doubles::zeros(panel.columns.len() * column_len)?);
            for &(row, column, value) in matrix.entries(rows.clone()) {
                let (row, column) =
                    (row as usize - rows.start, column as usize - panel.columns.start);
                let at = column * column_len + row / lanes * parts * lanes + row % lanes;
                for (part, weight) in [value.re, value.im].into_iter().enumerate().take(parts) {
                    weights.as_mut()[at + part * lanes] = weight;
                }
            }
            filled.try_push((panel, weights))?;
        }
        Ok(Self { backend, parts, plane: size.next_multiple_of(lanes), panels: filled })
    }

    pub(super) fn bytes(&self) -> usize {
        self.panels.iter().map(|(_, weights)| size_of_val(weights.as_ref())).sum()
    }

    /// A state's one passage, or one for each part if the matrix is real and the state is not.
    #[cfg(feature = "rayon")]
    pub(super) fn passages<'a>(
        &self,
        (now, next): Passage<'a>,
    ) -> impl Iterator<Item = Passage<'a>> {
        now.chunks(self.parts * self.plane).zip(next.chunks_mut(self.parts * self.plane))
    }

    /// The order of the panels changes no bit. Going `backwards` every other time starts on those
    /// that are still in the cache.
    pub(super) fn run_one(&self, (now, next): Passage, backwards: bool) {
        if now.len() == self.parts * self.plane {
            return self.run(&mut [(now, next)], backwards);
        }
        let ((x, y), (re, im)) = (now.split_at(self.plane), next.split_at_mut(self.plane));
        self.run(&mut [(x, re), (y, im)], backwards);
    }

    #[inline(never)]
    pub(super) fn run(&self, passages: &mut [Passage], backwards: bool) {
        with_simd!(self.backend, |simd| simd.enable(
            #[inline(always)]
            || {
                for index in 0..self.panels.len() {
                    let index = if backwards { self.panels.len() - 1 - index } else { index };
                    match self.parts {
                        1 => self.run_panel::<_, 1>(simd, index, passages),
                        _ => self.run_panel::<_, 2>(simd, index, passages),
                    }
                }
            }
        ))
    }

    #[inline(always)]
    fn run_panel<S: Simd, const PARTS: usize>(
        &self,
        simd: S,
        index: usize,
        passages: &mut [Passage],
    ) {
        let ((Panel { tiles, columns }, weights), plane) = (&self.panels[index], self.plane);
        let stride = tiles.len() * PARTS * S::LANES;
        let width =
            if passages.len() > 1 { BLOCK_BYTES / size_of::<[S::Vector; SUMS]>() } else { plane };
        let mut first = columns.start;
        while first < columns.end {
            let end = columns.end.min(first + width);
            let block = Block::<PARTS> {
                weights: &weights.as_ref()[(first - columns.start) * stride..],
                stride,
                tiles: tiles.clone(),
                columns: first..end,
                is_first: first == columns.start,
                plane,
            };
            block.add_products(simd, passages);
            first = end;
        }
    }
}

impl Panel {
    fn rows(&self, lanes: usize, size: usize) -> Range<usize> {
        self.tiles.start * lanes..size.min(self.tiles.end * lanes)
    }
}

fn parts_of(matrix: &Rows) -> usize {
    1 + usize::from(matrix.entries(0..matrix.size()).iter().any(|entry| entry.2.im != 0.0))
}

/// Of nearly equal heights, since a low one would wait for its own sums.
fn panels(matrix: &Rows, lanes: usize) -> impl Iterator<Item = Panel> {
    let tiles = matrix.size().div_ceil(lanes);
    let count = tiles.div_ceil(SUMS / parts_of(matrix));
    let start = move |index: usize| index * (tiles / count) + index.min(tiles % count);
    (0..count).map(move |index| {
        let mut panel = Panel { tiles: start(index)..start(index + 1), columns: 0..0 };
        let entries = matrix.entries(panel.rows(lanes, matrix.size()));
        let columns = entries.iter().map(|entry| entry.1 as usize);
        panel.columns = columns.clone().min().unwrap_or(0)..columns.max().unwrap_or(0) + 1;
        panel
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Either kernel gives the same bits, so no other test sees which one runs.
    #[test]
    fn it_takes_full_matrices_and_large_blocks_and_leaves_the_rest() {
        let suits = |size: u32, has: fn(u32, u32) -> bool| {
            let places = (0..size * size).map(|at| (at / size, at % size));
            let entries: Vec<_> =
                places.filter(|at| has(at.0, at.1)).map(|at| (at.0, at.1, 0.5.into())).collect();
            Dense::suits(Backend::fastest(), &Rows::new(size as usize, &entries, 1).unwrap())
        };
        assert!(suits(16, |_, _| true) && suits(256, |row, column| row / 64 == column / 64));
        assert!(!suits(15, |_, _| true) && !suits(64, |row, column| row / 2 == column / 2));
        assert!(!suits(64, |row, column| row % 2 == column % 2));
    }
}
