//! Steps on a ring so small that registers hold much or all of it.
//!
//! The state is loaded once for a block of bytes, and each bit branches to its own unrolled code.
//! Two steps move two rows by two sites, four rows by one, and two not at all. So the whole layout
//! turns by one site with them: then two rows go on, two go back, and only those need a shuffle.

use super::coins::{Coins, DoubledCoins, moves, route};
use super::site::{Column, ROWS};
use crate::kernel::backends::Simd;

/// Walks `bytes` with the doubled coins, holding the first `N` columns whole. Gives the turn.
pub(super) fn walk<S: Simd, const N: usize, E: LaneEnds<S>>(
    simd: S,
    columns: &mut [Column<S>],
    long_lanes: usize,
    bytes: &[u8],
) -> usize {
    simd.enable(
        #[inline(always)]
        || {
            let whole = *columns.first_chunk::<N>().expect("N columns or more");
            let mut ring = SmallRing { simd, whole, ends: E::load(simd, long_lanes, columns) };
            for chunk in bytes.chunks(8) {
                let mut word = left_aligned(chunk);
                for _ in 0..4 * chunk.len() {
                    let second = word >> 62 & 1 == 1;
                    if word >> 63 == 1 {
                        ring.two_steps(1, second);
                    } else {
                        ring.two_steps(0, second);
                    }
                    word <<= 2;
                }
            }
            columns[..N].copy_from_slice(&ring.whole);
            ring.ends.store(simd, columns);
        },
    );
    4 * bytes.len()
}

#[inline(always)]
fn left_aligned(chunk: &[u8]) -> u64 {
    match chunk.try_into() {
        Ok(whole) => u64::from_be_bytes(whole),
        Err(_) => chunk.iter().rfold(0, |word, &byte| word >> 8 | u64::from(byte) << 56),
    }
}

struct SmallRing<S: Simd, const N: usize, E> {
    simd: S,
    whole: [Column<S>; N],
    ends: E,
}

impl<S: Simd, const N: usize, E: LaneEnds<S>> SmallRing<S, N, E> {
    /// The branch comes after the first toss, which keeps the core busy if it is mispredicted.
    #[inline(always)]
    fn two_steps(&mut self, first: usize, second: bool) {
        self.ends.first_toss(self.simd, first);
        self.toss(first);
        if second { self.toss_and_move(1) } else { self.toss_and_move(0) }
    }

    #[inline(always)]
    fn toss(&mut self, bit: usize) {
        for column in &mut self.whole {
            *column = route(bit, DoubledCoins.toss_column(self.simd, bit, *column));
        }
    }

    #[inline(always)]
    fn toss_and_move(&mut self, bit: usize) {
        self.toss(bit);
        let tossed = self.whole;
        let entering = self.ends.toss_and_pass(self.simd, bit, &tossed);
        for row in 0..ROWS {
            for index in 0..N {
                self.whole[index][row] = match (index + 1).checked_sub(moves(bit, row)) {
                    Some(source) if source < N => tossed[source][row],
                    _ => entering[row],
                };
            }
        }
    }
}

/// What lies between the end of one lane and the start of the next.
pub(super) trait LaneEnds<S: Simd> {
    fn load(simd: S, long_lanes: usize, columns: &[Column<S>]) -> Self;

    fn first_toss(&mut self, _simd: S, _bit: usize) {}

    /// Takes the whole columns after their second toss. Gives the rows that go on as they enter
    /// the first column, and those that go back as they enter the last.
    fn toss_and_pass(&mut self, simd: S, bit: usize, whole: &[Column<S>]) -> Column<S>;

    /// Writes the columns that are not held whole, once the others are in `columns`.
    fn store(&self, _simd: S, _columns: &mut [Column<S>]) {}
}

/// The lanes join directly, and every column is held whole.
pub(super) struct PlainSeam<S: Simd> {
    on: S::Seam,
    back: S::Seam,
}

impl<S: Simd> LaneEnds<S> for PlainSeam<S> {
    #[inline(always)]
    fn load(simd: S, long_lanes: usize, _: &[Column<S>]) -> Self {
        Self { on: simd.seam(long_lanes), back: simd.seam_back(long_lanes) }
    }

    #[inline(always)]
    fn toss_and_pass(&mut self, simd: S, bit: usize, whole: &[Column<S>]) -> Column<S> {
        let last = whole.len() - 1;
        let mut entering = whole[0];
        for (row, vector) in entering.iter_mut().enumerate() {
            match moves(bit, row) {
                0 => *vector = simd.wrap_back(self.back, whole[0][row], whole[1][row]),
                2 => *vector = simd.wrap(self.on, whole[last][row], whole[last - 1][row]),
                _ => {}
            }
        }
        entering
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::super::layout::Layout;
    use super::super::sweep::{OVERFLOW_COLUMNS, Sweeper};
    use super::*;
    use crate::kernel::backends::{Backend, with_simd};

    /// Only AVX-512 uses this file, so on most CPUs nothing else would run it.
    #[test]
    fn it_walks_as_sweeps_do() {
        for backend in Backend::available() {
            with_simd!(backend, |simd| compare(simd));
        }
    }

    fn compare<S: Simd>(simd: S) {
        let bytes = b"more than one word of steps";
        for long_lanes in 1..=S::LANES {
            let sites = 2 * S::LANES + long_lanes;
            let mut held = Layout::new(S::LANES, sites, &[[1.0; 8]], |_| OVERFLOW_COLUMNS).unwrap();
            let mut swept = held.clone();
            let columns = &mut held.columns_mut::<S>()[..3];
            let turn = walk::<S, 3, PlainSeam<S>>(simd, columns, long_lanes, bytes);
            held.turn_by(turn);
            let (seam, columns) = (simd.seam(long_lanes), swept.columns_mut::<S>());
            Sweeper { simd, coins: DoubledCoins, seam, columns }.walk(bytes);
            assert_eq!(BTreeMap::from_iter(held.sites()), BTreeMap::from_iter(swept.sites()));
        }
    }
}
