//! Steps on a ring of any size, three for each trip through memory.
//!
//! Three steps need only one exchange between neighbouring columns, after the second coin. The two
//! other moves become part of the address that each result is stored at.

use super::coins::{Coins, FIRST_MOVER, moves, route};
use super::site::{Column, ROWS};
use crate::kernel::backends::Simd;

/// Columns past the ring's last one, which catch what moves off the end of a lane.
pub(super) const OVERFLOW_COLUMNS: usize = 2;

/// A ring's columns, with their overflow, and all that a step needs to change them.
pub(super) struct Sweeper<'a, S: Simd, C> {
    pub(super) simd: S,
    pub(super) coins: C,
    pub(super) seam: S::Seam,
    pub(super) columns: &'a mut [Column<S>],
}

impl<S: Simd, C: Coins<S>> Sweeper<'_, S, C> {
    pub(super) fn walk(&mut self, bytes: &[u8]) {
        // One jump for three bits: a branch on each would be mispredicted half of the time.
        let sweeps = [
            Self::three_steps::<0, 0, 0>,
            Self::three_steps::<0, 0, 1>,
            Self::three_steps::<0, 1, 0>,
            Self::three_steps::<0, 1, 1>,
            Self::three_steps::<1, 0, 0>,
            Self::three_steps::<1, 0, 1>,
            Self::three_steps::<1, 1, 0>,
            Self::three_steps::<1, 1, 1>,
        ];
        let (mut pending, mut count) = (0_usize, 0);
        for &byte in bytes {
            pending = pending << 8 | usize::from(byte);
            count += 8;
            while count >= 3 {
                count -= 3;
                sweeps[pending >> count & 7](self);
            }
        }
        for shift in (0..count).rev() {
            self.step(pending >> shift & 1 == 1);
        }
    }

    pub(super) fn step(&mut self, bit: bool) {
        if bit { self.one_step::<1>() } else { self.one_step::<0>() }
    }

    fn one_step<const BIT: usize>(&mut self) {
        self.simd.enable(
            #[inline(always)]
            move || {
                let Self { simd, coins, seam, .. } = *self;
                let columns = &mut *self.columns;
                let len = ring_len(columns);
                for index in (0..len).rev() {
                    let rows = route(BIT, coins.toss_column(simd, BIT, columns[index]));
                    columns[index][..FIRST_MOVER].copy_from_slice(&rows[..FIRST_MOVER]);
                    columns[index + 1][FIRST_MOVER..].copy_from_slice(&rows[FIRST_MOVER..]);
                }
                for row in FIRST_MOVER..ROWS {
                    wrap_overflow(simd, seam, columns, row, 1);
                }
            },
        );
    }

    fn three_steps<const FIRST: usize, const SECOND: usize, const THIRD: usize>(&mut self) {
        self.simd.enable(
            #[inline(always)]
            move || {
                let Self { simd, coins, seam, .. } = *self;
                let columns = &mut *self.columns;
                let len = ring_len(columns);

                // Downwards, so that results overwrite only columns that have been read.
                let last = two_tosses(simd, coins, [FIRST, SECOND], columns[len - 1]);
                let mut own = two_tosses(simd, coins, [FIRST, SECOND], columns[len - 2]);
                let entering = wrap_movers(simd, seam, last, own);
                finish(simd, coins, [SECOND, THIRD], join(last, own), &mut columns[len - 1..]);
                let mut rest = &mut columns[..=len];
                while let Some([unread, targets @ ..]) = rest.last_chunk_mut::<4>() {
                    let behind = two_tosses(simd, coins, [FIRST, SECOND], *unread);
                    finish(simd, coins, [SECOND, THIRD], join(own, behind), targets);
                    own = behind;
                    rest.split_off_last_mut();
                }
                finish(simd, coins, [SECOND, THIRD], join(own, entering), columns);

                for row in 0..ROWS {
                    wrap_overflow(simd, seam, columns, row, moves(THIRD, row));
                }
            },
        );
    }
}

/// The assertion lets the compiler drop the bounds checks of a whole sweep.
#[inline(always)]
fn ring_len<T>(columns: &[T]) -> usize {
    assert!(columns.len() >= 2 + OVERFLOW_COLUMNS);
    columns.len() - OVERFLOW_COLUMNS
}

/// The first step and the second coin. The movers in the result belong to the next column.
#[inline(always)]
fn two_tosses<S: Simd>(
    simd: S,
    coins: impl Coins<S>,
    bits: [usize; 2],
    rows: Column<S>,
) -> Column<S> {
    let rows = route(bits[0], coins.toss_column(simd, bits[0], rows));
    coins.toss_column(simd, bits[1], rows)
}

/// The rest of the second step, and the third, for the column at `columns[0]`.
#[inline(always)]
fn finish<S: Simd>(
    simd: S,
    coins: impl Coins<S>,
    bits: [usize; 2],
    rows: Column<S>,
    columns: &mut [Column<S>],
) {
    let rows = route(bits[1], coins.toss_column(simd, bits[1], route(bits[0], rows)));
    for row in 0..ROWS {
        columns[moves(bits[1], row)][row] = rows[row];
    }
}

/// A site after the move: its own rows that stay, and the movers of the site behind it.
#[inline(always)]
fn join<T: Copy>(own: [T; ROWS], behind: [T; ROWS]) -> [T; ROWS] {
    [own[0], own[1], own[2], own[3], behind[4], behind[5], behind[6], behind[7]]
}

/// The movers that enter the first column, from those that leave the last two.
#[inline(always)]
fn wrap_movers<S: Simd>(
    simd: S,
    seam: S::Seam,
    last: Column<S>,
    before_last: Column<S>,
) -> Column<S> {
    let mut entering = last;
    for row in FIRST_MOVER..ROWS {
        entering[row] = simd.wrap(seam, last[row], before_last[row]);
    }
    entering
}

/// Brings what `row` moved past the end of each lane to the start of the next lane.
#[inline(always)]
fn wrap_overflow<S: Simd>(
    simd: S,
    seam: S::Seam,
    columns: &mut [Column<S>],
    row: usize,
    moves: usize,
) {
    let len = ring_len(columns);
    // Downwards: a value passes right through a lane of one site.
    for index in (0..moves).rev() {
        columns[index][row] =
            simd.wrap(seam, columns[len + index][row], columns[len + index - 1][row]);
    }
}
