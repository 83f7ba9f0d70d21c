//! Steps on a ring so small that registers hold much or all of it.
//!
//! The state is loaded once for a block of bytes, and each bit branches to its own unrolled step.

use super::coins::{Coins, DoubledCoins, join, route, wrap_movers};
use super::simd::{Column, Simd};

/// Walks `bytes` with the doubled coins, holding the first `N` columns whole.
pub(super) fn walk<S: Simd, const N: usize, E: LaneEnds<S>>(
    simd: S,
    columns: &mut [Column<S>],
    long_lanes: usize,
    bytes: &[u8],
) {
    simd.enable(
        #[inline(always)]
        || {
            let (stored, rest) = columns.split_first_chunk_mut::<N>().expect("N columns or more");
            let mut state = *stored;
            let mut ends = E::load(simd, long_lanes, rest);
            for chunk in bytes.chunks(8) {
                let mut word = left_aligned(chunk);
                for _ in 0..8 * chunk.len() {
                    if word >> 63 == 1 {
                        step(simd, 1, &mut state, &mut ends);
                    } else {
                        step(simd, 0, &mut state, &mut ends);
                    }
                    word <<= 1;
                }
            }
            *stored = state;
            ends.store(simd, rest);
        },
    );
}

#[inline(always)]
fn left_aligned(chunk: &[u8]) -> u64 {
    match chunk.try_into() {
        Ok(whole) => u64::from_be_bytes(whole),
        Err(_) => chunk.iter().rfold(0, |word, &byte| word >> 8 | u64::from(byte) << 56),
    }
}

#[inline(always)]
fn step<S: Simd, const N: usize>(
    simd: S,
    bit: usize,
    state: &mut [Column<S>; N],
    ends: &mut impl LaneEnds<S>,
) {
    let last = route(bit, DoubledCoins.toss_column(simd, bit, state[N - 1]));
    let mut own = route(bit, DoubledCoins.toss_column(simd, bit, state[N - 2]));
    let entering = ends.pass(simd, bit, last, own);
    state[N - 1] = join(last, own);
    for index in (1..N - 1).rev() {
        let behind = route(bit, DoubledCoins.toss_column(simd, bit, state[index - 1]));
        state[index] = join(own, behind);
        own = behind;
    }
    state[0] = join(own, entering);
}

/// What lies between the end of one lane and the start of the next.
pub(super) trait LaneEnds<S: Simd> {
    /// `rest` is the columns that are not held whole.
    fn load(simd: S, long_lanes: usize, rest: &[Column<S>]) -> Self;

    /// Takes the movers of the last two whole columns, and gives those that enter the first.
    fn pass(&mut self, simd: S, bit: usize, last: Column<S>, before_last: Column<S>) -> Column<S>;

    fn store(self, simd: S, rest: &mut [Column<S>]);
}

pub(super) struct PlainSeam<S: Simd>(S::Seam);

impl<S: Simd> LaneEnds<S> for PlainSeam<S> {
    #[inline(always)]
    fn load(simd: S, long_lanes: usize, _: &[Column<S>]) -> Self {
        Self(simd.seam(long_lanes))
    }

    #[inline(always)]
    fn pass(&mut self, simd: S, _: usize, last: Column<S>, before_last: Column<S>) -> Column<S> {
        wrap_movers(simd, self.0, last, before_last)
    }

    #[inline(always)]
    fn store(self, _: S, _: &mut [Column<S>]) {}
}
